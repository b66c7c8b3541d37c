"""Solve a subproblem without the spans that its fixed setups rule out. A solver is slow to find those."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...problem.arrays import Floats
from ...solvers.clock import Clock
from ...solvers.linear import LinearProblem, Outcome, Request
from ..run import Run
from .views import View

_Solve = Callable[[LinearProblem, Floats, Clock, Request], Outcome]


def solve(problem: LinearProblem, view: View, run: Run, request: Request) -> Floats | None:
    """The problem, and the values that come back, are by the view's columns."""
    return _on_live_columns(run.solver.solve, problem, view, run.clock, request)


def attempt(problem: LinearProblem, view: View, run: Run, request: Request) -> Floats | None:
    """Do the same, but only note a solver's failure."""
    return _on_live_columns(run.solver.attempt, problem, view, run.clock, request)


def _on_live_columns(
    call: _Solve, problem: LinearProblem, view: View, clock: Clock, request: Request
) -> Floats | None:
    if not view.paths.levels:
        return call(problem, view.unit, clock, request).values
    problem = problem.fixing(view.paths.ruled_out(problem), 0)
    live = np.flatnonzero((problem.lower != 0) | (problem.upper != 0))
    if request.start is not None:
        request = replace(request, start=request.start[live])
    found = call(problem.with_only(live), view.unit[live], clock, request).values
    if found is None:
        return None
    values = np.zeros(len(problem.cost))
    values[live] = found
    return values
