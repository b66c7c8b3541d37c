"""The cost of a choice of setups, by an LP that restarts from the choice before. It only guides a search."""

from collections import deque
from functools import lru_cache, partial

import numpy as np

from ....problem.arrays import Array
from ....solvers.lp import SwitchedLp
from ...plant.limit_rows import LimitRows
from ...plant.plant import Plant
from .cycle_blocks import Cycle, block_of, cycles_between

Setups = tuple[tuple[int, ...], ...]
"""Each item's setup periods, in order."""

_PRICES_KEPT, _SOLVES_BETWEEN_UPDATES = 64, 16


class SetupLp:
    """Hard limits may be exceeded at a price, so that the search can pass through plans that break them.

    Each solve's prices bound the cost of every other choice, which rules out most without a solve.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant, self.rows, self.lp = plant, LimitRows(plant.limits, plant.money_unit), SwitchedLp()
        self.solves = 0
        self._block = lru_cache(20_000)(partial(block_of, plant, self.rows))
        self._room = np.append(self.rows.left(), np.zeros(plant.cells))
        self._excess = self.rows.priced_excess()
        self.set_penalty(1.0)

    def set_penalty(self, penalty: float) -> None:
        self._penalty = penalty
        self._recent_prices = deque([np.zeros(len(self._room))], _PRICES_KEPT)
        self._reset()
        self._adopt_prices()

    @property
    def work(self) -> float:
        return self.solves * (0.3 + len(self._room) / 150) + 0.25 * self._block.cache_info().misses

    def _reset(self) -> None:
        self.lp.reset(np.full(len(self._room), -np.inf), self._room)
        self._count = self.rows.add_excess(self.lp, self._penalty, self.rows.hard)
        self._columns: dict[Cycle, Array] = {}
        self._active: list[Cycle] = []

    def cost(self, setups: Setups, cutoff: float) -> float:
        """Infinite if it is above `cutoff`."""
        cutoff /= self.plant.money_unit
        if (sum(map(self._item_priced, range(len(setups)), setups)) - self._worth).max() >= cutoff:
            return np.inf
        self._switch_to(
            [c for k, own in enumerate(setups) for c in cycles_between(k, own, self.plant.periods)]
        )
        value, duals = self.lp.solve_below(cutoff)
        self.solves += 1
        if len(duals):
            self._recent_prices.append(np.maximum(-duals, 0))
        if value < cutoff or self.solves % _SOLVES_BETWEEN_UPDATES == 0:
            self._adopt_prices()
        return value * self.plant.money_unit

    def _adopt_prices(self) -> None:
        prices, periods, block = np.column_stack(self._recent_prices), self.plant.periods, self._block
        priced = lru_cache(None)(lambda cycle: block(cycle).least_priced(prices))
        self._item_priced = lru_cache(None)(lambda k, own: sum(map(priced, cycles_between(k, own, periods))))
        self._worth = self._room @ prices
        excess = self._excess
        gain = np.zeros((len(excess.cost), prices.shape[1]))
        np.add.at(gain, excess.column, -excess.value[:, None] * prices[excess.row])
        self._worth += np.nan_to_num(excess.most, posinf=0) @ np.maximum(gain - excess.cost[:, None], 0)

    def _switch_to(self, cycles: list[Cycle]) -> None:
        if len(self._columns) > 20 + 1.5 * len(cycles):
            self._reset()  # idle columns slow every solve
        if new := [cycle for cycle in cycles if cycle not in self._columns]:
            blocks = list(map(self._block, new))
            sizes = [len(block.cost) for block in blocks]
            self.lp.add_columns(
                np.concatenate([block.cost for block in blocks]),
                np.repeat([block.rows for block in blocks], sizes, axis=0),
                np.concatenate([block.entries for block in blocks]),
                *np.zeros((2, sum(sizes))),
            )
            for cycle, size in zip(new, sizes, strict=True):
                self._columns[cycle], self._count = self._count + np.arange(size), self._count + size
        off, on = set(self._active).difference(cycles), set(cycles).difference(self._active)
        self.lp.switch([self._columns[c] for c in sorted(off)], [self._columns[c] for c in sorted(on)])
        self._active = cycles

    def read(self) -> tuple[Array, Array, bool]:
        """The setups and lots of the last finite cost, and whether they exceed a hard limit."""
        plant, values = self.plant, self.lp.values()
        setup, made = np.zeros(plant.known.shape, bool), np.zeros(plant.known.shape)
        for cycle in self._active:
            k, start, _ = cycle
            if start >= 0:
                setup[k, start], made[k, start] = True, self._block(cycle).made @ values[self._columns[cycle]]
        lots = np.diff(np.maximum.accumulate(made, axis=1), prepend=0)
        return setup[:, None], lots[:, None], bool(values[: len(self.rows.hard)].sum() > 1e-3)
