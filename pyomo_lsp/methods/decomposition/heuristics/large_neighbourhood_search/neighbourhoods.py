"""Improve the best plan by solving parts of it again as MILPs, on the user's solver."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from .....solvers.linear import Request
from .... import effort
from ....plant.linking_rows import CAPACITY
from ....plant.plant import Plant
from ....plant.schedule import Schedule
from ....run import Run
from ...incumbent import Incumbent
from .cycle_model import CycleModel
from .cycle_options import CycleChooser


class _Kind(Enum):
    WINDOW = "a span of periods for some items"
    CYCLES = "the most promising cycles anywhere"


class _Outcome(NamedTuple):
    is_better: bool
    is_finished: bool


class Neighbourhoods:
    """Two kinds are drawn at random. Each grows while the solver finishes it, and else shrinks."""

    def __init__(self, plant: Plant, prices: Floats, run: Run) -> None:
        self.failures = 0
        """In a row."""
        self._plant = plant
        self._prices = prices
        self._parameters = parameters = run.parameters
        self._rng = np.random.default_rng(run.options.seed)
        self._budget = effort.Budget()
        is_on_highs = run.solver.family == "highs"
        self._most_columns = parameters.most_columns if is_on_highs else parameters.most_columns_off_highs
        size = np.clip(
            parameters.first_neighbourhood_share * plant.cells,
            parameters.least_neighbourhood,
            parameters.first_neighbourhood,
        )
        self._size = dict.fromkeys(_Kind, float(size))

    @property
    def stalls(self) -> int:
        """Runs of failures since it last found a better plan."""
        return self.failures // self._parameters.failures_a_stall

    def search(self, best: Incumbent, work: float) -> None:
        self._budget.grant(work)
        while self._budget.is_left and best.is_worth_improving:
            self.failures = 0 if self.step(best) else self.failures + 1

    def step(self, best: Incumbent) -> bool:
        """Solve one MILP, and say whether it gave a better plan."""
        parameters = self._parameters
        kind = _Kind.CYCLES if self._rng.random() < parameters.chance_of_cycles else _Kind.WINDOW
        items = self._choose_items(best.best)
        if kind is _Kind.WINDOW:
            outcome = self._solve(best, items, self._window(len(items)), new_cycles=parameters.most_columns)
        else:
            everywhere = np.ones((len(items), self._plant.periods), bool)
            outcome = self._solve(best, items, everywhere, new_cycles=int(self._size[kind]))
        growth = parameters.neighbourhood_growth if outcome.is_finished else -parameters.neighbourhood_growth
        size = self._size[kind] * (1 + growth)
        self._size[kind] = float(
            np.clip(size, parameters.least_neighbourhood, parameters.largest_neighbourhood)
        )
        return outcome.is_better

    def _solve(self, best: Incumbent, items: Indices, is_free: Mask, new_cycles: int) -> _Outcome:
        """`is_free` is those items × periods: where their setups may change."""
        run = best.run
        schedule = best.best
        part = best.for_part(schedule, items)
        current = part.plant.assess(schedule.setup[items], schedule.lots[items])
        chooser = CycleChooser(part.plant, current, self._prices)
        options = chooser.promising(is_free, new_cycles, self._most_columns, self._rng)
        model = CycleModel(part.plant, current, is_free, options)
        request = Request(
            self._parameters.neighbourhood_gap,
            start=model.start,
            node_limit=self._parameters.neighbourhood_nodes,
            subproblem=True,
        )
        outcome = run.solver.attempt(model.problem, np.ones(len(model.start)), run.clock, request)
        self._budget.spend(effort.of_neighbourhood_milp(len(model.start), outcome.iterations))

        is_better = False
        if outcome.values is not None:
            setup, lots = model.read(outcome.values)
            # Without packs, the polish has already found the best lots for the same setups.
            has_other_packs = part.plant.pack.any() and not np.allclose(lots, current.lots)
            is_new = has_other_packs or not np.array_equal(setup, current.setup)
            if is_new and part.try_setups(setup, lots):
                is_better = best.take_part(schedule, items, part.best)
        return _Outcome(is_better, is_finished=outcome.status != "stopped")

    def _choose_items(self, schedule: Schedule) -> Indices:
        """As many as the model has room for, in random order."""
        order = self._rng.permutation(self._plant.items)
        cycles = 1 + np.count_nonzero(schedule.setup, axis=(1, 2))
        fitting = cycles[order].cumsum().searchsorted(self._most_columns // self._parameters.columns_a_cycle)
        return order[: max(int(fitting), 1)]

    def _window(self, items: int) -> Mask:
        """A span of periods for the first items, more often where capacity is dear."""
        rows = self._plant.rows
        periods = self._plant.periods
        size = self._size[_Kind.WINDOW]
        length = min(periods, self._rng.choice(self._parameters.window_lengths))
        item_count = int(np.clip(round(size / length), 1, items))
        length = int(np.clip(size // item_count, length, periods))

        worth = (self._prices * rows.unit)[rows[CAPACITY]].sum(axis=0)
        odds = worth + (worth.mean() or 1)
        middle = self._rng.choice(periods, p=odds / odds.sum())
        first = int(np.clip(middle - length // 2, 0, periods - length))
        is_free = np.zeros((items, periods), bool)
        is_free[:item_count, first : first + length] = True
        return is_free
