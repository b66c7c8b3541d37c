"""The rolling pass: chapter 3 of Sidhu (2024)."""

import numpy as np

from ...problem.loss import Array
from ...solvers.linear import Request
from ..run import Run
from .horizon import first_periods
from .views import View


def rolling_pass(view: View, run: Run) -> Array | None:
    """Solve ever longer horizons, keeping the setups that came out 1. Returns the model's values."""
    periods, window = view.setup.shape[1], run.options.window
    horizons = [*range(window, periods, window), periods]
    chosen = np.empty(0, int)
    gap = max(run.options.gap, 0.01) if run.options.improve else run.options.gap
    for step, horizon in enumerate(horizons):
        if run.clock.expired():
            return None
        run.report(f"rolling pass, periods 1–{horizon}")
        clock = run.clock.share(1 / (len(horizons) - step))
        free = view.shrink(first_periods(view.piecewise, horizon))
        fixed = free.fixing(chosen, 1)
        # A view's switches allow deep backlog, which is slow to search and is left to the later passes.
        attempts = (
            [fixed.fixing(view.switch, 1)] * bool(view.switch.size) + [fixed] + [free] * bool(chosen.size)
        )
        for problem in attempts:
            outcome = run.solver.solve(problem, view.unit, clock, Request(gap))
            if outcome.status != "infeasible":
                break
        if outcome.values is not None:
            columns = view.setup[:, :horizon]
            chosen = columns[outcome.values[columns] > 0.5]
        elif outcome.status == "infeasible":
            chosen = chosen[:0]
    return None if outcome.values is None else view.expand(outcome.values)
