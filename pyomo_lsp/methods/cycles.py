"""Cycles: runs of periods from one setup up to the next, over which an item's supply is constant."""

import numpy as np

from ..problem.loss import Array
from .plant import Plant


class Cycles:
    """Cycle c is item `item[c]` in the periods from `start[c]` up to, but not including, `end[c]`."""

    def __init__(self, plant: Plant, item: Array, start: Array, end: Array) -> None:
        self.plant, self.item, self.start, self.end = plant, item, start, end
        length = end - start
        self._first_cell = length.cumsum() - length
        self._cycle = np.repeat(np.arange(len(item)), length)
        periods = np.arange(length.sum()) - (self._first_cell - start)[self._cycle]
        self.cells = item[self._cycle], periods
        self._demand = plant.demand[self.cells[0], periods + 1, None]
        self.before, self.through = plant.demand[item, start, None], plant.demand[item, end, None]
        self.least = np.maximum(plant.least_supply[item, end - 1], plant.opening[item])
        self.continues = end < plant.periods

    @classmethod
    def of(cls, plant: Plant, setup: Array) -> "Cycles":
        item, start = np.nonzero(setup)
        is_last = np.append(item[1:] != item[:-1], True)
        return cls(plant, item, start, np.where(is_last, plant.periods, np.roll(start, -1)))

    def spread(self, levels: Array) -> Array:
        """Each cycle's level, repeated for its `cells`."""
        return levels[self._cycle]

    def holding_cost(self, levels: Array) -> Array:
        """`levels` has a line of trial supplies for each cycle."""
        stock = self._demand.stock(self.spread(levels))
        return np.add.reduceat(self.plant.holding_cost[self.cells][:, None] * stock, self._first_cell)

    def shortage(self, levels: Array, exact_at: Array | None = None) -> Array:
        """The shortage; or, given `exact_at`, a convex function that is never below it and equal there."""
        if not self.plant.measure.counts_once:
            return np.add.reduceat(self._demand.backlog(self.spread(levels)), self._first_cell)
        if exact_at is None:
            return self.plant.measure.shortage(levels, self.through, self.before)
        tangent = self.before.backlog(exact_at) - self.before.shortfall_chance(exact_at) * (levels - exact_at)
        return self.through.backlog(levels) - tangent

    def nearest_kink(self, level: Array) -> Array:
        """The closest certain cumulative demand in each cycle, or else its own `level`."""
        mean, own = self._demand.mean[:, 0], self.spread(level)
        distance = np.where(self._demand.std[:, 0] == 0, np.abs(mean - own), np.inf)
        closest = np.lexsort((distance, self._cycle))[self._first_cell]
        return np.where(np.isfinite(distance[closest]), mean[closest], level)

    def limits_used(self) -> Array:
        """For each cycle: its first period's capacity, the next cycle's, the total shortage, its item's."""
        periods = self.plant.periods
        following = np.minimum(self.end, periods - 1)
        return np.stack([self.start, following, np.full(len(self.item), periods), periods + 1 + self.item], 1)

    def unit_times(self) -> tuple[Array, Array]:
        """One more unit of supply adds to this cycle's lot and takes from the next one's."""
        times = self.plant.unit_time[self.item[:, None], self.limits_used()[:, :2]]
        return times[:, 0], -times[:, 1] * self.continues
