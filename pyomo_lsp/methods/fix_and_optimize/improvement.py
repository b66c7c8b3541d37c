"""Improvement passes: free some setups, re-solve from the best plan, keep what is better."""

from collections.abc import Iterator

import numpy as np

from ...problem.arrays import Array
from ...solvers.linear import Request
from ..run import Run
from .setups import Setups
from .views import View

_GAIN = 1e-6


class Improver:
    """Searches on the `coarse` view, and accepts a plan only on the `fine` one, which equals the model."""

    def __init__(self, coarse: View, fine: View, run: Run) -> None:
        self.coarse, self.fine, self.run = coarse, fine, run
        self.model = fine.piecewise.problem
        self.problems = {view: view.shrink(self.model) for view in {coarse, fine}}
        self.best: Array | None = None
        self.objective = np.inf

    def offer(self, values: Array) -> bool:
        """Size the lots for these setups on the fine view, and keep the outcome if it is the best."""
        fine = self.fine
        near = fine.project(values)
        sizing = self.problems[fine].fixing(fine.setup, near[fine.setup].round())
        # Even after the limit, a plan that is in hand deserves its last LP.
        clock = self.run.clock if self.best is not None else self.run.clock.grace(0.5)
        for problem in [sizing.fixing(fine.switch, near[fine.switch])] + [sizing] * (self.best is None):
            solve = self.run.solver.solve if self.best is None else self.run.solver.attempt
            outcome = solve(problem, fine.unit, clock, Request(self.run.options.gap / 10))
            if outcome.values is not None:
                return self.keep(fine.expand(outcome.values))
        return False

    def keep(self, values: Array) -> bool:
        objective = self.model.objective(values)
        if self.best is not None and objective >= self.objective - _GAIN * abs(self.objective):
            return False
        self.best, self.objective = values, objective
        return True

    def improve(self) -> None:
        """Repeat each kind of pass until a whole round of its neighbourhoods brings nothing."""
        neighbourhoods = list(_neighbourhoods(self.coarse.setups, self.run.options.window))
        for deep_backlog in [False] + [True] * bool(self.coarse.switch.size):
            step = fruitless = 0
            while fruitless < len(neighbourhoods) and not self.run.clock.expired():
                name, free = neighbourhoods[step % len(neighbourhoods)]
                self.run.report(f"improving {name}", model_objective=self.objective)
                waiting = len(neighbourhoods) - step % len(neighbourhoods)
                improved = self._search(free, deep_backlog, self.run.share(1 / max(waiting, 3)))
                step, fruitless = step + 1, 1 if improved else fruitless + 1

    def _search(self, free: Array, deep_backlog: bool, run: Run) -> bool:
        assert self.best is not None
        coarse = self.coarse
        start = coarse.project(self.best)
        held = coarse.switch[~(free[coarse.setup_of_switch] & deep_backlog)]
        held = np.concatenate([coarse.setup[~free], held])
        problem = self.problems[coarse].fixing(held, start[held].round())
        request = Request(run.options.gap, start=start, subproblem=True)
        values = run.solver.attempt(problem, coarse.unit, run.clock, request).values
        if values is None:
            return False
        return self.keep(coarse.expand(values)) if coarse is self.fine else self.offer(coarse.expand(values))


def _neighbourhoods(setups: Setups, window: int) -> Iterator[tuple[str, Array]]:
    """Overlapping time windows, then single items."""
    periods, period = setups.periods, setups.period
    window = min(window, periods)
    for first in [*range(0, periods - window, max(window // 2, 1)), periods - window]:
        yield f"periods {first + 1}–{first + window}", (first <= period) & (period < first + window)
    for k in np.unique(setups.item):
        yield f"item {k + 1}", setups.item == k
