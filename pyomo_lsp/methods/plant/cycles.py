"""Cycles: runs of periods from one arrival up to the next, over which cumulative production is constant."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...problem.arrays import Floats, Indices, Mask, ragged
from ...solvers.sparse import Entries
from .plant import Plant
from .terms import Quantity

OPENING = -1
"""In place of a first period, for the cycle in which an item has made nothing yet."""


class Cycles:
    """Cycle c is item `item[c]` in the periods from `start[c]` up to, but not including, `end[c]`.

    A cycle's cumulative production lies between its `least` and its `most`. Methods take `points`, which has
    a line of trial values of it for each cycle, and answer in the same shape. In `Entries`, a column is a
    cycle. A *cell* is one period of one cycle.
    """

    def __init__(self, plant: Plant, item: Indices, start: Indices, end: Indices) -> None:
        self.plant = plant
        self.item = item
        self.start = start
        self.end = end
        self.least = plant.least_cumulative[item, end - 1]
        most = np.minimum(plant.most_useful[item], plant.most_cumulative[item, start])
        self.most = np.maximum(most, self.least)
        self.is_followed: Mask = end < plant.periods

        self._cycle, self._period = ragged(start, end)
        self._item = item[self._cycle]
        self._first_cell = (end - start).cumsum() - (end - start)
        self._known_supply = plant.known_supply[self._item, self._period]

    @classmethod
    def of(cls, plant: Plant, setup: Mask) -> "Cycles":
        """Those that the setups begin, by item and then in order."""
        item, start = np.nonzero(setup.any(axis=1))
        is_last = np.append(item[1:] != item[:-1], True)
        return cls(plant, item, start, np.where(is_last, plant.periods, np.roll(start, -1)))

    def __len__(self) -> int:
        return len(self.item)

    # Points worth trying.

    def at_scores(self, scores: Floats) -> Floats:
        """Those that meet demand up to each cycle's last period with those chances, as normal scores."""
        return self.plant.cumulative_at(self.item, self.end - 1, scores)

    def at_last_means(self, count: int) -> Floats:
        """Those that just meet mean demand up to each of a cycle's last periods, the latest first."""
        item = self.item[:, None]
        start = self.start[:, None]
        stops = np.maximum(self.end[:, None] - np.arange(count), start)
        known_supply = self.plant.known_supply[item, np.maximum(stops - 1, start)]
        return self.plant.demand.mean[item, stops] - known_supply

    def nearest_kink(self, cumulative: Floats) -> Floats:
        """The closest that just meets a certain demand or a wanted supply; or else `cumulative` itself."""
        demand = self.plant.demand[self._item, self._period + 1]
        meets_demand = np.where(demand.std == 0, demand.mean, -np.inf) - self._known_supply
        meets_want = self.plant.wanted_supply[self._item, self._period] - self._known_supply
        own = cumulative[self._cycle]
        kink = np.where(np.abs(meets_demand - own) <= np.abs(meets_want - own), meets_demand, meets_want)
        closest = kink[np.lexsort((np.abs(kink - own), self._cycle))[self._first_cell]]
        return np.where(np.isfinite(closest), closest, cumulative)

    # What is curved in cumulative production.

    def stock_cost(self, points: Floats) -> Floats:
        by_cell = self.plant.stock_cost(self._item[:, None], self._period[:, None], points[self._cycle])
        return np.add.reduceat(by_cell, self._first_cell)

    def shortage(self, points: Floats, exact_at: Floats | None = None) -> Floats:
        """Over the cycle. Given `exact_at`, by cycle, a convex function that is no less, and equal there."""
        total = np.zeros(points.shape)
        for position, cells in enumerate(self._cells_that_count):
            by_cell = self._part_of_shortage(position, cells, points, exact_at)
            total += np.add.reduceat(by_cell, self._cycle[cells].searchsorted(np.arange(len(self))))
        return total

    def curved_use(self, points: Floats, exact_at: Floats | None = None) -> Entries:
        """What the cycles' stock and shortage use of the linking rows, at each point."""
        return Entries.joined(self._curved_uses(points, exact_at))

    def _curved_uses(self, points: Floats, exact_at: Floats | None) -> Iterator[Entries]:
        rows = self.plant.rows
        terms = rows.of_variables(Quantity.TOTAL_SHORTAGE, self.item)
        shortage = self.shortage(points, exact_at)
        yield Entries(terms.row, terms.column, terms.value[:, None] * shortage[terms.column])

        if Quantity.SHORTAGE in rows.terms:
            terms = self._terms_of_cells(Quantity.SHORTAGE)
            parts = range(len(self.plant.measure.parts))
            by_cell = sum(self._part_of_shortage(part, terms.column, points, exact_at) for part in parts)
            yield Entries(terms.row, self._cycle[terms.column], terms.value[:, None] * by_cell)

        if Quantity.STOCK in rows.terms:
            terms = self._terms_of_cells(Quantity.STOCK)
            cells = terms.column
            demand = self.plant.demand[self._item[cells], self._period[cells] + 1, None]
            stock = demand.stock(self._known_supply[cells, None] + points[self._cycle[cells]])
            yield Entries(terms.row, self._cycle[cells], terms.value[:, None] * stock)

    def _part_of_shortage(
        self, position: int, cells: Indices, points: Floats, exact_at: Floats | None
    ) -> Floats:
        part = self.plant.measure.parts[position]
        cycle = self._cycle[cells]
        known_supply = self._known_supply[cells, None]
        demand = self.plant.demand[self._item[cells], self._period[cells] + 1 - part.lag, None]
        if exact_at is None:
            return part.at(demand, known_supply + points[cycle])
        return part.convex_at(demand, known_supply + points[cycle], known_supply + exact_at[cycle, None])

    @cached_property
    def _cells_that_count(self) -> list[Indices]:
        """For each part of the measure."""
        supply_changes = (np.diff(self._cycle) != 0) | (np.diff(self._known_supply) != 0)
        return self.plant.measure.uncancelled(supply_changes)

    def _terms_of_cells(self, quantity: Quantity) -> Entries:
        return self.plant.rows.of_variables(quantity, self._item * self.plant.periods + self._period)

    # What is linear in it.

    def use_by_cumulative(self) -> Entries:
        """What a unit of cumulative production uses of the linking rows, apart from its lot."""
        if Quantity.CUMULATIVE not in self.plant.rows.terms:
            return Entries.none()
        return self._terms_of_cells(Quantity.CUMULATIVE).in_columns(self._cycle)

    def of_one_unit_more(self, route: Indices, next_route: Indices) -> tuple[Floats, Entries]:
        """Its cost and its use. It is made on `route`, and comes off the next lot, on `next_route`."""
        plant = self.plant
        followed = np.flatnonzero(self.is_followed)
        own_lot = np.ravel_multi_index((self.item, route, self.start), plant.shape)
        next_lot = np.ravel_multi_index(
            (self.item[followed], next_route[followed], self.end[followed]), plant.shape
        )
        cost = plant.unit_cost.flat[own_lot]
        cost[followed] -= plant.unit_cost.flat[next_lot]
        # On one route the two changes cancel, from the next lot on.
        until = np.where(route == next_route, self.end, plant.periods)
        uses = [
            plant.rows.of_lots(own_lot, until),
            plant.rows.of_lots(next_lot, until[followed]).negated().in_columns(followed),
            self.use_by_cumulative(),
        ]
        return cost, Entries.joined(uses)
