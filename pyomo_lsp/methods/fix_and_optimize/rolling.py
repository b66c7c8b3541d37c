"""The rolling pass: chapter 3 of Sidhu (2024)."""

import numpy as np

from ...problem.arrays import Array
from ...solvers.linear import Request
from ..run import Run
from .horizon import first_periods
from .views import View


def rolling_pass(view: View, run: Run) -> Array | None:
    """Solve ever longer horizons, keeping the setups that came out 1. Returns the model's values.

    Where later periods are only relaxed, the earlier ones have seen them, and so their 0s are kept too.
    """
    setups, window = view.setups, run.options.window
    horizons = [*range(window, setups.periods, window), setups.periods]
    chosen = left_out = np.empty(0, int)
    gap = max(run.options.gap, 0.01) if run.options.improve else run.options.gap
    for step, horizon in enumerate(horizons):
        if run.clock.expired():
            return None
        run.report(f"rolling pass, periods 1–{horizon}")
        clock = run.clock.share(1 / (len(horizons) - step))
        free = view.shrink(first_periods(view.piecewise, setups, horizon))
        fixed = free.fixing(chosen, 1)
        # A view's switches allow deep backlog, which is slow to search and is left to the later passes.
        attempts = [fixed.fixing(view.switch, 1).fixing(left_out, 0)] * bool(
            view.switch.size or left_out.size
        )
        for problem in attempts + [fixed] + [free] * bool(chosen.size):
            outcome = run.solver.solve(problem, view.unit, clock, Request(gap))
            if outcome.status != "infeasible":
                break
        if outcome.values is not None:
            columns = view.setup[setups.period < horizon]
            is_made = outcome.values[columns] > 0.5
            chosen, left_out = columns[is_made], columns[~is_made & (not setups.are_all_own)]
        elif outcome.status == "infeasible":
            chosen = left_out = chosen[:0]
    return None if outcome.values is None else view.expand(outcome.values)
