"""One LP that moves the lots of given setups along chords.

Chords of a convex function never understate it, so the answer truly meets the limits that the LP says it
meets. A concave part of the shortage is replaced by its tangent, which errs on the same side.
"""

import numpy as np

from ...problem.arrays import Array
from ...solvers.clock import Clock
from ...solvers.lp import GrowingLp, LpSolution
from ..plant.cycles import Cycles
from ..plant.limit_rows import LimitRows
from ..plant.plant import Plant, Schedule, made_by

_PENALTY = 1e7
_CORE, _NODES = 40, 60


class Sizing:
    """Moves are in each cycle's level and in its *side* lots. Its main lot is what those leave."""

    def __init__(self, plant: Plant, setup: Array, lots: Array) -> None:
        self.plant, self.setup, self.lp = plant, setup, GrowingLp(1e-9)
        self.cycles = cycles = Cycles.of(plant, setup)
        k, t = cycles.item, cycles.start
        route = np.where(setup, lots, -np.inf)[k, :, t].argmax(axis=1)
        self._side_cycle, side_route = np.nonzero(
            setup[k, :, t] & (np.arange(plant.routes) != route[:, None])
        )
        self._main, self._side = (k, route, t), (k[self._side_cycle], side_route, t[self._side_cycle])
        self._per_level = cycles.per_level(route, np.roll(route, -1))
        self._follows = np.roll(cycles.continues, 1)
        self._penalised = np.empty(0, int)
        self.prices: Array | None = None
        """Of the limits, in the last LP."""

    def level(self, lots: Array) -> Array:
        return made_by(lots)[self.cycles.item, self.cycles.start]

    def schedule(self, level: Array, lots: Array) -> Schedule:
        """With those levels, and the side lots of `lots`."""
        plant, cycles, main = self.plant, self.cycles, self._main
        made = np.zeros((plant.items, plant.periods))
        made[cycles.item, cycles.start] = level.clip(cycles.least, plant.most_made[cycles.item, cycles.start])
        level = np.maximum.accumulate(made, axis=1)[cycles.item, cycles.start]
        sized = np.zeros(lots.shape)
        sized[self._side] = lots[self._side].clip(plant.least_lot[self._side], plant.most_lot[self._side])
        lot = level - self._before(level) - self._by_cycle(sized[self._side])
        allowed = lot.clip(plant.least_lot[main], plant.most_lot[main])
        is_rounding = np.abs(allowed - lot) < 1e-8 * plant.quantity_unit[cycles.item]
        sized[main] = np.where(is_rounding, allowed, lot)
        return plant.assess(self.setup, sized)

    def _before(self, by_cycle: Array) -> Array:
        return np.roll(by_cycle, 1) * self._follows

    def _by_cycle(self, by_side_lot: Array) -> Array:
        return np.bincount(self._side_cycle, by_side_lot, len(self._follows))

    def step(
        self, current: Schedule, level: Array, points: Array, pack: Array, clock: Clock
    ) -> Schedule | None:
        """The best move within each cycle's sorted `points`, in whole packs where an item's
        `pack` is above 0.
        """
        plant, cycles = self.plant, self.cycles
        unit = np.where(pack > 0, pack, plant.quantity_unit)[cycles.item]
        rows = LimitRows(plant.limits, max(plant.money_unit, 1e-3 * abs(current.cost) / plant.cells))
        lot_row, has_row, first = self._begin(rows, current, points, unit)
        c = self._add_chords(rows, lot_row, has_row, level, points, unit)
        side = self._add_side_lots(rows, lot_row, current.lots, unit)
        if (solution := self.lp.solve(clock) if len(c) + len(side) else None) is None:
            return None
        self.prices, values = rows.prices(solution.duals), solution.values
        whole = first + np.flatnonzero(pack[cycles.item[np.append(c, side)]])
        if (np.abs(values[whole] - values[whole].round()) > 1e-7).any():
            slack = 2e-5 * abs(current.cost) / rows.money
            if (found := self._in_whole_packs(solution, whole, slack, clock)) is None:
                return None
            values = found
        values[whole] = values[whole].round()
        lots = current.lots.copy()
        lots[self._side] += values[first + len(c) :] * unit[side]
        return self.schedule(level + unit * np.bincount(c, values[first:][: len(c)], len(level)), lots)

    def _begin(
        self, rows: LimitRows, current: Schedule, points: Array, unit: Array
    ) -> tuple[Array, Array, int]:
        """After the limits, a main lot gets a row to keep it in its range, if it could leave that."""
        least, most, lot = (
            table[self._main] for table in (self.plant.least_lot, self.plant.most_lot, current.lots)
        )
        side = self._by_cycle(np.ones(len(self._side_cycle))) > 0
        may_fall = side | (points[:, 0] - self._before(points[:, -1]) < least)
        has_row = may_fall | (points[:, -1] - self._before(points[:, 0]) > most)
        lot_row = (rows.count + has_row.cumsum() - 1).clip(0)
        self.lp.reset(
            np.append(np.full(rows.count, -np.inf), ((least - lot) / unit)[has_row]),
            np.append(
                rows.left(current.use, forgiving=not current.violation), ((most - lot) / unit)[has_row]
            ),
        )
        too_small = lot_row[has_row & (lot < least)]
        self.lp.add_columns(
            np.full(len(too_small), 10 * _PENALTY), too_small[:, None], np.ones((len(too_small), 1))
        )
        hard = np.append(rows.hard, lot_row[has_row & (lot > most)])
        self._penalised = np.arange(len(too_small) + len(hard))
        return lot_row, has_row, len(too_small) + rows.add_excess(self.lp, _PENALTY, hard)

    def _add_chords(
        self, rows: LimitRows, lot_row: Array, has_row: Array, level: Array, points: Array, unit: Array
    ) -> Array:
        """A column for each chord; returns their cycles."""
        cycles, width = self.cycles, np.diff(points)
        c, piece = np.nonzero(width > 1e-13 * np.maximum(unit, np.abs(level))[:, None])
        size, (unit_cost, used, amount) = width[c, piece] / unit[c], self._per_level
        cost = np.diff(cycles.stock_cost(points))[c, piece] / size + (unit_cost * unit)[c]
        shortage = np.diff(cycles.shortage(points, level[:, None]))[c, piece] / size
        short_of = self.plant.limits.shortage_rows[cycles.item[c]]
        index, entries = rows.entries(
            np.hstack([used[c], short_of]),
            np.hstack([(amount * unit[:, None])[c], np.broadcast_to(shortage[:, None], short_of.shape)]),
        )
        index = np.column_stack([index, lot_row[c], np.roll(lot_row, -1)[c]])
        entries = np.column_stack([entries, has_row[c], -1.0 * (np.roll(has_row, -1) & cycles.continues)[c]])
        size = np.where(np.abs(size - size.round()) < 1e-9 * size, size.round(), size)
        is_up = points[c, piece] + width[c, piece] / 2 >= level[c]
        self.lp.add_columns(cost / rows.money, index, entries, -size * ~is_up, size * is_up)
        return c

    def _add_side_lots(self, rows: LimitRows, lot_row: Array, lots: Array, unit: Array) -> Array:
        """A column for moving work from a main lot to a side lot; returns their cycles."""
        plant, limits, c, side = self.plant, self.plant.limits, self._side_cycle, self._side
        main = tuple(index[c] for index in self._main)
        index, entries = rows.entries(
            np.hstack([limits.row[side], limits.row[main]]),
            np.hstack([limits.per_lot[side], -limits.per_lot[main]]) * unit[c, None],
        )
        self.lp.add_columns(
            (plant.unit_cost[side] - plant.unit_cost[main]) * unit[c] / rows.money,
            np.column_stack([index, lot_row[c]]),
            np.column_stack([entries, -np.ones(len(c))]),
            *(((end[side] - lots[side]) / unit[c]).round(9) for end in (plant.least_lot, plant.most_lot)),
        )
        return c

    def _in_whole_packs(self, solution: LpSolution, whole: Array, slack: float, clock: Clock) -> Array | None:
        """Few columns are fractional, so a MILP needs only those and the ones that are cheapest to move."""
        values = solution.values[whole]
        is_broken = np.abs(values - values.round()) > 1e-7
        order = np.argsort(np.where(is_broken, -1, np.abs(self.lp.reduced_costs()[whole])), kind="stable")
        core, held = np.split(order, [min(_CORE + 4 * is_broken.sum(), len(order))])
        self.lp.set_bounds(whole[held], values[held].round(), values[held].round())
        # With no excess to fall back on, the solver's rounding goes the way that keeps the limits.
        idle = self._penalised[solution.values[self._penalised] < 1e-9]
        self.lp.set_bounds(idle, np.zeros(len(idle)), np.zeros(len(idle)))
        return self.lp.solve_whole(whole[core], slack, _NODES, clock)
