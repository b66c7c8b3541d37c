"""Pick a MILP solver by name, and make its answers safe to use."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from ..problem.arrays import Floats
from ..problem.errors import SolverError
from ..problem.tolerance import UNLIMITED
from .big_m import is_sound, tightened
from .clock import Clock
from .linear import LinearProblem, Outcome, Request, Settings

# Pyomo's names for the two solvers that are reached without Pyomo.
_FAMILIES = {
    "appsi_highs": "highs",
    "appsi_gurobi": "gurobi",
    "gurobi_direct": "gurobi",
    "gurobi_persistent": "gurobi",
    "gurobi_direct_v2": "gurobi",
    "gurobi_persistent_v2": "gurobi",
}
_SECONDS_TO_MEND = 0.5  # past the time limit, for each LP that may save a solution
_ROUNDING = 1e-14  # a binary below this is 0 even to a big-M


class _Backend(Protocol):
    def solve(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome: ...

    def close(self) -> None: ...


class MilpSolver:
    """This is the named solver and no other: it raises `SolverError` at once if that is missing."""

    def __init__(self, name: str, settings: Settings) -> None:
        self.name = name
        self.family = _FAMILIES.get(name, name)
        self.has_run = False
        self.failures: list[str] = []
        self.limits_met: dict[str, None] = {}
        """Those beside the time, each once."""
        self._backend = _backend(self.family, settings.with_log_file())

    def close(self) -> None:
        """Give back the licence."""
        self._backend.close()

    @property
    def warnings(self) -> list[str]:
        stops = [f"{self.name} stopped at its {limit}." for limit in self.limits_met]
        if not self.failures:
            return stops
        count = len(self.failures)
        subproblems = "1 subproblem" if count == 1 else f"{count:,} subproblems"
        return [
            f"{subproblems} failed, and the search went on from the plan in hand: {self.failures[0]}.",
            *stops,
        ]

    def attempt(self, problem: LinearProblem, unit: Floats, clock: Clock, request: Request) -> Outcome:
        """Solve, but only note a failure, for when there is a plan that it must not lose."""
        try:
            return self.solve(problem, unit, clock, request)
        except SolverError as error:
            self.failures.append(str(error))
            return Outcome("stopped")

    def solve(self, problem: LinearProblem, unit: Floats, clock: Clock, request: Request) -> Outcome:
        """Solve with each continuous variable measured in its `unit`, which is by column.

        Values in and out are unscaled. Those that come out keep the rows, and their integers are whole.
        """
        unit = np.where(problem.integer, 1.0, unit)
        problem = tightened(problem, unit)
        outcome = self._solve_scaled(problem, unit, clock, request)
        if outcome.status == "infeasible_or_unbounded":
            return self._infeasible_or_unbounded(problem, unit, clock)
        if outcome.values is None or outcome.status == "unbounded":
            return replace(outcome, values=None)
        return replace(outcome, values=self._made_sound(problem, unit, clock, outcome.values))

    def _infeasible_or_unbounded(self, problem: LinearProblem, unit: Floats, clock: Clock) -> Outcome:
        """Tell the two apart, by looking for any solution at all."""
        without_costs = replace(problem, cost=np.zeros(len(problem.cost)), money=None)
        outcome = self._solve_scaled(without_costs, unit, clock, Request(gap=1.0))
        if outcome.values is not None:
            return Outcome("unbounded")
        return Outcome("stopped" if outcome.status == "stopped" else "infeasible")

    def _made_sound(self, problem: LinearProblem, unit: Floats, clock: Clock, raw: Floats) -> Floats:
        """Round the integers, and size the rest again if that breaks a row.

        A binary of 1e-9 counts as 0 to a solver, yet a large coefficient makes it matter.
        """
        values = np.where(problem.integer, raw.round(), raw) + 0.0  # turns −0.0 into 0.0
        if is_sound(problem, unit, values):
            return values
        integers = np.flatnonzero(problem.integer)
        for rounded in _roundings(raw[integers]):
            fixed = replace(problem, money=None).fixing(integers, rounded).without_fixed_terms()
            found = self._solve_scaled(fixed, unit, clock.grace(_SECONDS_TO_MEND), Request(gap=0.0)).values
            if found is not None and is_sound(problem, unit, found):
                return found
        raise SolverError(
            f"{self.name} gave a solution that breaks the model, whose numbers span too many orders of "
            "magnitude; use smaller big-M coefficients, or bound the variables that they switch"
        )

    def _solve_scaled(self, problem: LinearProblem, unit: Floats, clock: Clock, request: Request) -> Outcome:
        if clock.expired():
            return Outcome("stopped")
        scaled, cost_unit = problem.scaled(unit)
        self.has_run = True
        outcome = self._backend.solve(scaled, clock, _in_units(request, unit))
        if outcome.status == "stopped" and request.node_limit is None:
            if outcome.limit is None:
                clock.signals.ran_out = True
            else:
                self.limits_met[outcome.limit] = None

        values = None
        if outcome.values is not None:
            values = (outcome.values * unit).clip(problem.lower, problem.upper)
        bound = None
        if outcome.bound is not None and abs(outcome.bound) < UNLIMITED:
            bound = outcome.bound * cost_unit
        return replace(outcome, values=values, bound=bound)


def _roundings(integers: Floats) -> Iterator[Floats]:
    """Yield the ways to make a solver's integers whole, the likeliest first."""
    nearest = integers.round() + 0.0
    yield nearest
    yield np.ceil(integers - _ROUNDING)
    yield np.maximum(nearest, 1)  # every switch on
    yield np.floor(integers)


def _in_units(request: Request, unit: Floats) -> Request:
    """Restate a request for the scaled problem."""
    if request.start is not None:
        request = replace(request, start=request.start / unit)
    if listener := request.on_solution:
        request = replace(request, on_solution=lambda values: listener(values * unit))
    return request


def _backend(family: str, settings: Settings) -> _Backend:
    """Each is imported only when it is asked for, since Gurobi may be missing and Pyomo is slow to load."""
    if family == "highs":
        from .highs import Highs

        return Highs(settings)
    if family == "gurobi":
        try:
            from .gurobi import Gurobi
        except ImportError:
            raise SolverError(
                "Gurobi is not installed; install gurobipy (the extra 'gurobi'), "
                "or use HiGHS (--solver highs), which needs no licence"
            ) from None
        return Gurobi(settings)
    from .other import PyomoSolver

    return PyomoSolver(family, settings)
