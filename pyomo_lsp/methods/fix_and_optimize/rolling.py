"""A first solution from ever longer horizons.

On this package's models it is the rolling pass of chapter 3 of Sidhu (2024), which leaves later periods out.
On any other model it is relax-and-fix, which relaxes their setups.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...problem.arrays import Floats, Indices
from ...solvers.linear import LinearProblem, Outcome, Request
from ..run import Run
from .horizon import first_periods
from .parameters import FixAndOptimizeParameters
from .views import View


def _no_columns() -> Indices:
    return np.empty(0, int)


@dataclass(frozen=True)
class _Fixings:
    """The view's columns of the setups that earlier horizons have settled."""

    at_one: Indices = field(default_factory=_no_columns)
    at_zero: Indices = field(default_factory=_no_columns)


def rolling_pass(view: View, run: Run, parameters: FixAndOptimizeParameters) -> Floats | None:
    """Solve ever longer horizons, each with the setups of the last. Returns the model's values by column."""
    gap = run.options.gap
    if run.options.improve:
        gap = max(gap, parameters.rolling_gap)
        run = run.share(parameters.rolling_share)
    periods = view.setups.periods
    horizons = [*range(run.options.window, periods, run.options.window), periods]

    fixings = _Fixings()
    outcome = Outcome("stopped")
    for step, horizon in enumerate(horizons):
        if run.clock.expired():
            return None
        run.report(f"rolling pass, periods 1–{horizon}")
        clock = run.clock.share(1 / (len(horizons) - step))
        for problem in _ever_freer(view, horizon, fixings):
            outcome = run.solver.solve(problem, view.unit, clock, Request(gap, tight=view.piecewise.is_tight))
            if outcome.status != "infeasible":
                break
        if outcome.values is not None:
            fixings = _settled(view, horizon, outcome.values)
        elif outcome.status == "infeasible":
            fixings = _Fixings()
    return None if outcome.values is None else view.expand(outcome.values)


def _ever_freer(view: View, horizon: int, fixings: _Fixings) -> Iterator[LinearProblem]:
    """State one horizon with all its fixings, and then with fewer in case they leave no solution."""
    free = view.shrink(first_periods(view.piecewise, view.setups, horizon))
    with_the_ones = free.fixing(fixings.at_one, 1)
    if view.switch.size or fixings.at_zero.size:
        # A switch at 0 allows deep backlog, which is slow to search and is left to the later passes.
        yield with_the_ones.fixing(view.switch, 1).fixing(fixings.at_zero, 0)
    yield with_the_ones
    if fixings.at_one.size:
        yield free


def _settled(view: View, horizon: int, values: Floats) -> _Fixings:
    """Keep the setups that came out 1. Relax-and-fix has seen the later periods, so it keeps the 0s too."""
    columns = view.setup[view.setups.period < horizon]
    is_set_up = values[columns] > 0.5
    if view.setups.are_all_own:
        return _Fixings(at_one=columns[is_set_up])
    return _Fixings(at_one=columns[is_set_up], at_zero=columns[~is_set_up])
