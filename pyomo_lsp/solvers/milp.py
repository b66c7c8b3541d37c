"""Pick a MILP solver by name, and make its answers safe to use."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from ..problem.arrays import Array
from ..problem.errors import SolverError
from ..problem.tolerance import UNLIMITED
from .big_m import is_sound, tightened
from .clock import Clock
from .linear import LinearProblem, Outcome, Request, Settings

_OWN_NAMES = {
    "highs": ("highs", "appsi_highs"),
    "gurobi": (
        "gurobi",
        "appsi_gurobi",
        "gurobi_direct",
        "gurobi_persistent",
        "gurobi_direct_v2",
        "gurobi_persistent_v2",
    ),
}


class _Backend(Protocol):
    def solve(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome: ...

    def close(self) -> None: ...


class MilpSolver:
    """The named solver and no other: raises `SolverError` at once if it is missing."""

    def __init__(self, name: str, settings: Settings) -> None:
        self.name = name
        self.family = next((own for own, names in _OWN_NAMES.items() if name in names), name)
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
        count = len(self.failures)
        kept = f"{count:,} subproblem{'s' * (count > 1)} failed, and the search went on from the plan in hand"
        stops = [f"{self.name} stopped at its {limit}." for limit in self.limits_met]
        return [f"{kept}: {self.failures[0]}.", *stops] if count else stops

    def attempt(self, problem: LinearProblem, unit: Array, clock: Clock, request: Request) -> Outcome:
        """Like `solve`, for when there is a plan that a failure must not lose."""
        try:
            return self.solve(problem, unit, clock, request)
        except SolverError as error:
            self.failures.append(str(error))
            return Outcome("stopped")

    def solve(self, problem: LinearProblem, unit: Array, clock: Clock, request: Request) -> Outcome:
        """Solve with each continuous variable measured in its `unit`. Values in and out are unscaled."""
        unit = np.where(problem.integer, 1.0, unit)
        problem = tightened(problem, unit)
        outcome = self._scaled(problem, unit, clock, request)
        if outcome.status == "infeasible_or_unbounded":
            without_costs = replace(problem, cost=0 * problem.cost, money=None)
            any_solution = self._scaled(without_costs, unit, clock, Request(1.0))
            is_unbounded = any_solution.values is not None
            return Outcome(
                "unbounded"
                if is_unbounded
                else "stopped"
                if any_solution.status == "stopped"
                else "infeasible"
            )
        if outcome.values is None or outcome.status == "unbounded":
            return replace(outcome, values=None)
        return replace(outcome, values=self._sound(problem, unit, clock, outcome.values))

    def _sound(self, problem: LinearProblem, unit: Array, clock: Clock, raw: Array) -> Array:
        """A binary of 1e-9 counts as 0, yet a large coefficient makes it matter. Then size the rest again."""
        values = np.where(problem.integer, raw.round(), raw) + 0.0
        if is_sound(problem, unit, values):
            return values
        whole = np.flatnonzero(problem.integer)
        for choice in (
            values[whole],
            np.ceil(raw[whole] - 1e-14),
            np.maximum(values[whole], 1),
            np.floor(raw[whole]),
        ):
            fixed = replace(problem, money=None).fixing(whole, choice).without_fixed_terms()
            found = self._scaled(fixed, unit, clock.grace(0.5), Request(0.0)).values
            if found is not None and is_sound(problem, unit, found):
                return found
        raise SolverError(
            f"{self.name} gave a solution that breaks the model, whose numbers span too many orders of "
            "magnitude; use smaller big-M coefficients, or bound the variables that they switch"
        )

    def _scaled(self, problem: LinearProblem, unit: Array, clock: Clock, request: Request) -> Outcome:
        if clock.expired():
            return Outcome("stopped")
        scaled, money = problem.scaled(unit)
        listener = request.on_solution
        request = replace(
            request,
            start=None if request.start is None else request.start / unit,
            on_solution=(lambda values: listener(values * unit)) if listener else None,
        )
        self.has_run = True
        outcome = self._backend.solve(scaled, clock, request)
        if outcome.status == "stopped" and request.node_limit is None:
            if outcome.limit is None:
                clock.signals.ran_out = True
            else:
                self.limits_met[outcome.limit] = None
        values, bound = outcome.values, outcome.bound
        return replace(
            outcome,
            values=None if values is None else (values * unit).clip(problem.lower, problem.upper),
            bound=bound * money if bound is not None and abs(bound) < UNLIMITED else None,
        )


def _backend(name: str, settings: Settings) -> _Backend:
    if name == "highs":
        from .highs import Highs

        return Highs(settings)
    if name == "gurobi":
        try:
            from .gurobi import Gurobi
        except ImportError:
            raise SolverError(
                "Gurobi is not installed; install gurobipy (the extra 'gurobi'), "
                "or use HiGHS (--solver highs), which needs no licence"
            ) from None
        return Gurobi(settings)
    from .other import PyomoSolver

    return PyomoSolver(name, settings)
