"""The improvement passes of fix-and-optimize (Helber and Sahling 2010).

Each step frees some setups, fixes the others as they are in the best solution, and solves again.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...solvers.linear import LinearProblem, Request
from ..run import Run
from .parameters import FixAndOptimizeParameters
from .setups import Setups
from .subproblems import attempt, solve
from .views import View


class Neighbourhood(NamedTuple):
    name: str
    is_free: Mask
    """By setup."""


def neighbourhoods(setups: Setups, window: int, step_share: float) -> Iterator[Neighbourhood]:
    """Yield time windows that begin `step_share` of a window apart, and then single items."""
    yield from _windows(setups, window, step_share)
    yield from _single_items(setups)


def _windows(setups: Setups, window: int, step_share: float) -> Iterator[Neighbourhood]:
    window = min(window, setups.periods)
    step = max(int(step_share * window), 1)
    last_start = setups.periods - window
    for first in [*range(0, last_start, step), last_start]:
        is_inside = (first <= setups.period) & (setups.period < first + window)
        yield Neighbourhood(f"periods {first + 1}–{first + window}", is_inside)


def _single_items(setups: Setups) -> Iterator[Neighbourhood]:
    for item in np.unique(setups.item):
        yield Neighbourhood(f"item {item + 1}", setups.item == item)


def _windows_in_doubt(windows: Iterable[Neighbourhood], in_doubt: Mask) -> Iterator[Neighbourhood]:
    for name, is_inside in windows:
        if (is_inside & in_doubt).any():
            yield Neighbourhood(name, is_inside & in_doubt)


def related_items(setups: Setups) -> Iterator[Neighbourhood]:
    """Yield each parent with each of its components.

    Alone, a parent's lot cannot move before its components' lots, nor theirs after it.
    """
    for parent, component in setups.bill:
        is_either = (setups.item == parent) | (setups.item == component)
        yield Neighbourhood(f"items {parent + 1} and {component + 1}", is_either)


class Improver:
    """This holds the best solution, by the model's columns.

    It searches on the `coarse` view, and accepts a solution only on the `fine` one, which equals the model.
    The two may be one.
    """

    def __init__(self, coarse: View, fine: View, run: Run, parameters: FixAndOptimizeParameters) -> None:
        self._coarse = coarse
        self._fine = fine
        self._run = run
        self._parameters = parameters
        self._model = fine.piecewise.problem
        self.fine_problem = fine.shrink(self._model)
        self._coarse_problem = self.fine_problem if coarse is fine else coarse.shrink(self._model)
        self.best: Floats | None = None
        self.objective = np.inf
        has_many_packs = len(fine.packs) > parameters.most_free_packs_with_a_bill
        self._holds_packs = bool(fine.setups.bill) and has_many_packs
        self._has_slow_steps = bool(fine.setups.bill) or fine.piecewise.is_tight
        self._sized_last: Floats = np.empty(0)

    def improve(self, in_doubt: Mask | None = None) -> None:
        """Search without deep backlog first, which is much faster, and then with it.

        With a bill or with cycles, small neighbourhoods come first, since a whole window is slow to search.
        The very first free only the setups `in_doubt`, which a tight relaxation has left fractional.
        """
        coarse = self._coarse
        setups = coarse.setups
        window = self._run.options.window
        step = self._parameters.window_step
        around = list(neighbourhoods(setups, window, step))
        if in_doubt is not None:
            self._go_round(list(_windows_in_doubt(_windows(setups, window, step), in_doubt)), coarse)
        if self._has_slow_steps:
            self._go_round(list(_single_items(setups)), coarse)
        around = [*related_items(setups), *around]
        self._go_round(around, coarse)
        if coarse.switch.size:
            self._go_round(around, coarse, frees_switches=True)
        if coarse.is_relaxed:
            self._go_round(around, self._fine)

    def offer(self, values: Floats | None) -> bool:
        """Take a solution that was found on the coarse view, if any, and tell whether it is the best."""
        if values is None:
            return False
        return self.keep(values) if self._coarse is self._fine else self.size_and_keep(values)

    def size_and_keep(self, values: Floats) -> bool:
        """Size the lots for these setups on the fine view, and keep the outcome if it is the best."""
        fine = self._fine
        run = self._run
        near = fine.project(values)
        held = self._held(fine, np.ones(len(fine.setup), bool))
        choices = near[np.concatenate([held, fine.switch])].round()
        # Most fruitless searches end at the choices that they began with, whose lots are sized already.
        if self.best is not None and np.array_equal(choices, self._sized_last):
            return False
        with_setups = self.fine_problem.fixing(held, near[held].round())
        with_switches = self._close_to(near, with_setups.fixing(fine.switch, near[fine.switch]), fine)
        request = Request(
            gap=run.options.gap / self._parameters.sizing_gap_ratio, tight=fine.piecewise.is_tight
        )
        if self.best is not None:
            sized = attempt(with_switches, fine, run, request)
        else:
            # There is nothing to fall back on, so this gets more time and a second try.
            run = run.grace(self._parameters.sizing_grace_seconds)
            sized = solve(with_switches, fine, run, request)
            if sized is None:
                sized = solve(with_setups, fine, run, request)
        if sized is None:
            return False
        self._sized_last = choices
        return self.keep(fine.expand(sized))

    def keep(self, values: Floats) -> bool:
        """Keep a solution of the model if it is the best, and tell whether it is."""
        objective = self._model.objective(values)
        least_gain = self._parameters.least_gain * abs(self.objective)
        if self.best is not None and objective >= self.objective - least_gain:
            return False
        self.best = values
        self.objective = objective
        return True

    def _held(self, view: View, is_held: Mask) -> Indices:
        """Give the columns that are fixed with these setups."""
        return view.integers_of(is_held) if self._holds_packs else view.setup[is_held]

    def _close_to(self, values: Floats, problem: LinearProblem, view: View) -> LinearProblem:
        """In a model with very many supply levels, keep those of the fixed cycles near the present ones."""
        if view.paths.levels <= self._parameters.levels_in_a_relaxation:
            return problem
        return problem.fixing(view.paths.far_from(values, problem, self._parameters.level_reach), 0)

    def _go_round(self, around: list[Neighbourhood], view: View, *, frees_switches: bool = False) -> None:
        """Search the neighbourhoods in turn, until none of them can improve the best solution."""
        turn = 0
        exhausted = 0
        while exhausted < len(around) and not self._run.clock.expired():
            neighbourhood = around[turn]
            self._run.report(f"improving {neighbourhood.name}", model_objective=self.objective)
            shares = max(len(around) - turn, self._parameters.fewest_time_shares)
            if self._has_slow_steps:
                shares = min(shares, self._parameters.most_time_shares)
            if self._search(
                neighbourhood.is_free, view, self._run.share(1 / shares), frees_switches=frees_switches
            ):
                exhausted = 1  # only this one is known to hold nothing better than the new solution
            else:
                exhausted += 1
            turn = (turn + 1) % len(around)

    def _search(self, is_free: Mask, view: View, run: Run, *, frees_switches: bool) -> bool:
        assert self.best is not None
        start = view.project(self.best)
        held_switches = view.switch[~is_free[view.setup_of_switch]] if frees_switches else view.switch
        held = np.concatenate([self._held(view, ~is_free), held_switches])
        problem = self.fine_problem if view is self._fine else self._coarse_problem
        problem = self._close_to(start, problem.fixing(held, start[held].round()), view)
        is_tight = view.piecewise.is_tight
        gap = run.options.gap / (self._parameters.step_gap_ratio if is_tight else 1)
        values = attempt(problem, view, run, Request(gap=gap, start=start, subproblem=True, tight=is_tight))
        if values is None:
            return False
        return (
            self.keep(view.expand(values)) if view is self._fine else self.size_and_keep(view.expand(values))
        )
