"""Cycles: runs of periods from one arrival up to the next, over which what an item has made is constant."""

from functools import cached_property

import numpy as np

from ...problem.arrays import Array, ragged
from .plant import Plant


class Cycles:
    """Cycle c is item `item[c]` in the periods from `start[c]` up to, but not including, `end[c]`.

    A *level* is what has been made by then. `levels` has a line of trial levels for each cycle.
    """

    def __init__(self, plant: Plant, item: Array, start: Array, end: Array) -> None:
        self.plant, self.item, self.start, self.end = plant, item, start, end
        self._cycle, self._period = ragged(start, end)
        self._item = item[self._cycle]
        self._first_cell = (end - start).cumsum() - (end - start)
        self._known = plant.known[self._item, self._period]
        self.least = plant.least_made[item, end - 1]
        self.most = np.maximum(np.minimum(plant.top[item], plant.most_made[item, start]), self.least)
        self.continues = end < plant.periods

    @classmethod
    def of(cls, plant: Plant, setup: Array) -> "Cycles":
        item, start = np.nonzero(setup.any(axis=1))
        is_last = np.append(item[1:] != item[:-1], True)
        return cls(plant, item, start, np.where(is_last, plant.periods, np.roll(start, -1)))

    def level_at(self, scores: Array) -> Array:
        """The levels that meet each cycle's last demand with those chances, as normal scores."""
        return self.plant.quantile_level(self.item, self.end - 1, scores)

    def stock_cost(self, levels: Array) -> Array:
        cost = self.plant.stock_cost(self._item[:, None], self._period[:, None], levels[self._cycle])
        return np.add.reduceat(cost, self._first_cell)

    def shortage(self, levels: Array, exact_at: Array | None = None) -> Array:
        """The shortage; or, given `exact_at`, a convex function that is never below it and equal there."""
        total = np.zeros(levels.shape)
        for (lag, sign), cells in zip(self.plant.measure.parts, self._counted, strict=True):
            cycle, known = self._cycle[cells], self._known[cells, None]
            demand = self.plant.demand[self._item[cells], self._period[cells] + 1 - lag, None]
            if sign > 0 or exact_at is None:
                part = demand.backlog(known + levels[cycle])
            else:
                supply = known + exact_at[cycle]
                added, chance = demand.tail(supply)
                part = np.maximum(demand.mean - supply, 0) + added - chance * (levels - exact_at)[cycle]
            total += sign * np.add.reduceat(part, np.searchsorted(cycle, np.arange(len(levels))))
        return total

    @cached_property
    def _counted(self) -> list[Array]:
        """The cells of each of the measure's parts. At one supply, those of neighbouring periods cancel."""
        cells = np.arange(len(self._cycle))
        if self.plant.measure.is_convex:
            return [cells] * len(self.plant.measure.parts)
        changes = (np.diff(self._cycle) != 0) | (np.diff(self._known) != 0)
        return [cells[np.append(changes, True)], cells[np.append(True, changes)]]

    def nearest_kink(self, level: Array) -> Array:
        """The closest level in each cycle that just meets a certain demand, or else its own `level`."""
        plant, cells = self.plant, (self._item, self._period)
        demand = plant.demand[self._item, self._period + 1]
        kinks = np.stack([np.where(demand.std == 0, demand.mean, -np.inf), plant.wanted[cells]]) - self._known
        distance = np.abs(kinks - level[self._cycle])
        kink, distance = np.where(distance[0] <= distance[1], *kinks), distance.min(axis=0)
        closest = np.lexsort((distance, self._cycle))[self._first_cell]
        return np.where(np.isfinite(distance[closest]), kink[closest], level)

    def per_level(self, route: Array, next_route: Array) -> tuple[Array, Array, Array]:
        """The cost of a unit more, and the limits and amounts that it uses. It comes off the next lot."""
        plant, limits = self.plant, self.plant.limits
        own, following = (self.item, route, self.start), (self.item, next_route, self.end % plant.periods)
        return (
            plant.unit_cost[own] - plant.unit_cost[following] * self.continues,
            np.hstack([limits.row[own], limits.row[following]]),
            np.hstack([limits.per_lot[own], -limits.per_lot[following] * self.continues[:, None]]),
        )

    def last_means(self, count: int) -> Array:
        """The levels that just meet mean demand up to each of a cycle's last periods, the latest first."""
        item, periods = (
            self.item[:, None],
            np.maximum(self.end[:, None] - np.arange(count), self.start[:, None]),
        )
        return (
            self.plant.demand.mean[item, periods]
            - self.plant.known[item, np.maximum(periods - 1, self.start[:, None])]
        )
