"""What a node of the search has decided."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...problem.loss import Array
from ..plant import Plant
from .columns import Columns

FREE, CLOSED, FORCED = -1, 0, 1


@dataclass(frozen=True)
class Branch:
    """Single setups and ranges (item, period, least, most) of supply bind each item's plans.

    Counts of setups, Σ `counted` × setup ≤ `most`, are rows of the master. Their prices follow those of
    the plant's limits in every vector of prices.
    """

    setup: Array
    counted: Array
    most: Array
    ranges: tuple[tuple[int, int, float, float], ...] = ()

    @classmethod
    def root(cls, plant: Plant) -> "Branch":
        setup = np.where(plant.largest_lot > 0, FREE, CLOSED).astype(np.int8)
        return cls(setup, np.zeros((0, *setup.shape), np.int8), np.zeros(0))

    def deciding(self, items: Any, periods: Any, value: Any) -> "Branch":
        setup = self.setup.copy()
        setup[items, periods] = value
        return replace(self, setup=setup)

    def limiting(self, item: int, period: int, least: float, most: float) -> "Branch":
        return replace(self, ranges=(*self.ranges, (item, period, least, most)))

    def counting(self, counted: Array, most: float) -> "Branch":
        return replace(
            self, counted=np.concatenate([self.counted, [counted]]), most=np.append(self.most, most)
        )

    def allows(self, columns: Columns) -> Array:
        allowed = ~(self.setup[columns.item] == ~columns.setup).any(axis=1)
        for item, period, least, most in self.ranges:
            supply = columns.supply[:, period]
            allowed &= (columns.item != item) | ((least <= supply) & (supply <= most))
        return allowed

    def surcharge(self, prices: Array) -> Array:
        """What the counts add to the price of each setup."""
        return np.einsum("c,ckt->kt", prices[len(prices) - len(self.most) :], self.counted)

    def priced(self, columns: Columns, prices: Array) -> Array:
        priced = columns.priced(prices)
        if self.most.size:
            priced += np.einsum("ct,ct->c", self.surcharge(prices)[columns.item], columns.setup)
        return priced
