"""Pick a MILP solver by name."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from ..problem.errors import SolverError
from ..problem.loss import Array
from .clock import Clock
from .linear import LinearProblem, Outcome, Request, Settings


class _Backend(Protocol):
    def solve(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome: ...


class MilpSolver:
    """The named solver and no other: raises `SolverError` at once if it is missing."""

    def __init__(self, name: str, settings: Settings) -> None:
        self.name = name
        self.has_run = False
        self._backend = _backend(name, settings)

    def solve(self, problem: LinearProblem, unit: Array, clock: Clock, request: Request) -> Outcome:
        """Solve with each variable measured in its `unit`. Values in and out are unscaled."""
        if clock.expired():
            return Outcome("stopped")
        scaled, money = problem.scaled(unit)

        def unscaled(values: Array) -> Array:
            values = (values * unit).clip(problem.lower, problem.upper)
            return np.where(problem.integer, values.round(), values)

        listener = request.on_solution
        request = replace(
            request,
            start=None if request.start is None else request.start / unit,
            on_solution=(lambda values: listener(unscaled(values))) if listener else None,
        )
        self.has_run = True
        outcome = self._backend.solve(scaled, clock, request)
        if outcome.status == "stopped" and request.node_limit is None:
            clock.signals.ran_out = True
        return Outcome(
            outcome.status,
            None if outcome.values is None else unscaled(outcome.values),
            outcome.bound * money if outcome.bound is not None and abs(outcome.bound) < 1e30 else None,
            outcome.iterations,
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
