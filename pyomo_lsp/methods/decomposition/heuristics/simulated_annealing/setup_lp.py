"""The cost of a choice of setups, by an LP that restarts from the choice before. It only guides a search."""

from collections import deque
from collections.abc import Callable
from functools import cache, lru_cache, partial

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from .....solvers.lp import SwitchedLp
from .....solvers.sparse import Entries
from .... import effort
from ....plant.cycles import OPENING
from ....plant.lp_rows import LpRows
from ....plant.plant import Plant
from .cycle_blocks import Block, Cycle, block_of, cycles_between

Setups = tuple[tuple[int, ...], ...]
"""Each item's setup periods, in order."""

_BLOCKS_KEPT = 20_000
_PRICES_KEPT = 64
_SOLVES_BETWEEN_UPDATES = 16
_SPARE_BLOCKS = 20  # idle columns slow every solve, so the LP has at most these and half the active ones
_SPARE_SHARE = 0.5
_NO_EXCESS = 1e-3


class SetupLp:
    """Hard rows may be passed at a penalty, so that the search can go through plans that break them."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._rows = LpRows(plant.rows, plant.money_unit)
        self._lp = SwitchedLp()
        self._solves = 0
        self._block = lru_cache(_BLOCKS_KEPT)(partial(block_of, plant, self._rows))
        self._row_upper = np.append(self._rows.left(), np.zeros(plant.cells))
        self.set_penalty(1.0)

    def set_penalty(self, penalty: float) -> None:
        self._penalty = penalty
        self._recent_prices = deque([np.zeros(len(self._row_upper))], _PRICES_KEPT)
        self._reset()
        self._update_bounds()

    @property
    def work(self) -> float:
        new_blocks = self._block.cache_info().misses
        return (
            self._solves * effort.of_annealing_lp(len(self._row_upper)) + new_blocks * effort.ANNEALING_BLOCK
        )

    def cost(self, setups: Setups, cutoff: float = np.inf) -> float:
        """Infinite if it is above `cutoff`. It leaves out the plant's fixed cost."""
        cutoff /= self._plant.money_unit
        if self._bounds.of(setups) >= cutoff:
            return np.inf
        periods = self._plant.periods
        self._switch_to(
            [cycle for item, own in enumerate(setups) for cycle in cycles_between(item, own, periods)]
        )
        value, duals = self._lp.solve_below(cutoff)
        self._solves += 1
        if len(duals):
            self._recent_prices.append(np.maximum(-duals, 0))
        if value < cutoff or self._solves % _SOLVES_BETWEEN_UPDATES == 0:
            self._update_bounds()
        return value * self._plant.money_unit

    def passes_limits(self) -> bool:
        """Whether the plan of the last finite cost passes a hard row."""
        return bool(self._lp.values()[self._artificial].sum() > _NO_EXCESS)

    def read(self) -> tuple[Mask, Floats]:
        """The setups and lots of the last finite cost."""
        values = self._lp.values()
        setup = np.zeros(self._plant.shape, bool)
        cumulative = np.zeros(self._plant.shape)
        for cycle in self._active:
            item, start, _ = cycle
            if start != OPENING:
                setup[item, 0, start] = True
                cumulative[item, 0, start] = self._block(cycle).cumulative @ values[self._columns[cycle]]
        return setup, np.diff(np.maximum.accumulate(cumulative, axis=2), prepend=0)

    def _reset(self) -> None:
        self._lp.reset(np.full(len(self._row_upper), -np.inf), self._row_upper)
        self._artificial = self._rows.add_excess(self._lp, self._penalty, self._rows.hard)
        self._columns: dict[Cycle, Indices] = {}
        self._active: list[Cycle] = []

    def _switch_to(self, cycles: list[Cycle]) -> None:
        if len(self._columns) > _SPARE_BLOCKS + (1 + _SPARE_SHARE) * len(cycles):
            self._reset()
        if new := [cycle for cycle in cycles if cycle not in self._columns]:
            self._add(new)
        off = sorted(set(self._active).difference(cycles))
        on = sorted(set(cycles).difference(self._active))
        self._lp.switch([self._columns[cycle] for cycle in off], [self._columns[cycle] for cycle in on])
        self._active = cycles

    def _add(self, cycles: list[Cycle]) -> None:
        """Switched off."""
        costs = []
        entries = []
        count = 0
        for cycle in cycles:
            block = self._block(cycle)
            self._columns[cycle] = self._lp.column_count + count + np.arange(len(block.cost))
            costs.append(block.cost)
            entries.append(block.entries(first_column=count))
            count += len(block.cost)
        self._lp.add_columns(np.concatenate(costs), Entries.joined(entries), upper=0)

    def _update_bounds(self) -> None:
        prices = np.column_stack(self._recent_prices)
        excess = self._rows.excess
        gain = np.zeros((len(excess.cost), prices.shape[1]))
        np.add.at(gain, excess.entries.column, -excess.entries.value[:, None] * prices[excess.entries.row])
        worth_of_excess = np.nan_to_num(excess.most, posinf=0) @ np.maximum(gain - excess.cost[:, None], 0)
        self._bounds = _LagrangianBounds(
            self._block, self._plant.periods, prices, self._row_upper @ prices + worth_of_excess
        )


class _LagrangianBounds:
    """Each earlier solve's prices bound the cost of every other choice, which rules out most without a solve.

    `prices` has a column for each solve, and `worth` is that of the rows' limits at each.
    """

    def __init__(self, block: Callable[[Cycle], Block], periods: int, prices: Floats, worth: Floats) -> None:
        of_cycle = cache(lambda cycle: block(cycle).least_priced(prices))
        self._of_item = cache(lambda item, setups: sum(map(of_cycle, cycles_between(item, setups, periods))))
        self._worth = worth

    def of(self, setups: Setups) -> float:
        priced = sum(map(self._of_item, range(len(setups)), setups))
        return float((priced - self._worth).max())
