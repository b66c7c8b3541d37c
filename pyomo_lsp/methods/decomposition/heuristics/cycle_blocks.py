"""A cycle as a block of LP columns: one for its lowest level, then a chord up to each further one."""

from dataclasses import dataclass

import numpy as np

from ....problem.arrays import Array
from ...plant.cycles import Cycles
from ...plant.limit_rows import LimitRows
from ...plant.plant import Plant

Cycle = tuple[int, int, int]
"""Item, first period and end. Period −1 starts the cycle in which nothing is made yet."""

_AROUND_LAST = np.array([-2.2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2.3])
_ONLY_ROUTE = np.zeros(1, int)


@dataclass(frozen=True)
class Block:
    """After the limits comes a row for each item and period, which keeps its lot from getting too small."""

    cost: Array
    rows: Array
    entries: Array
    made: Array

    def least_priced(self, prices: Array) -> Array:
        """The block's least cost under each column of `prices`, which has a line for each row."""
        priced = self.entries @ prices[self.rows] + self.cost[:, None]
        return priced[0] + np.minimum(priced[1:], 0).sum(axis=0)


def cycles_between(item: int, setups: tuple[int, ...], periods: int) -> list[Cycle]:
    return [(item, *ends) for ends in zip((-1, *setups), (*setups, periods), strict=True)]


def block_of(plant: Plant, limit_rows: LimitRows, cycle: Cycle) -> Block:
    (k, start, end), limits, unit = cycle, plant.limits, plant.quantity_unit[cycle[0]]
    first, is_made = max(start, 0), start >= 0
    cycles = Cycles(plant, *np.array([[k], [first], [max(end, 1)]]))
    means = cycles.last_means(4)
    levels = np.hstack([cycles.least, means[0], cycles.level_at(_AROUND_LAST)[0], cycles.most])
    levels = np.unique(levels.clip(cycles.least[0], cycles.most[0]) * is_made)[None]
    # For β this overstates backlog that is carried through a setup, which keeps the chords convex.
    totals = cycles.stock_cost(levels), cycles.shortage(levels, means[:, :1] if is_made else None), levels
    cost, shortage, made = (np.diff(total[0], prepend=0) * (end > 0) for total in totals)
    is_first, (unit_cost, used, amount) = (
        is_made * np.eye(len(made))[0],
        cycles.per_level(_ONLY_ROUTE, _ONLY_ROUTE),
    )
    rows, entries = limit_rows.entries(
        np.concatenate([used[0], limits.row[k, 0, first], limits.shortage_rows[k]]),
        np.hstack(
            [
                made[:, None] * amount,
                np.outer(is_first, limits.per_setup[k, 0, first]),
                np.outer(shortage, [1, 1]),
            ]
        ),
    )
    lot_rows = limit_rows.count + k * plant.periods + np.array([first, end % plant.periods])
    lots = (
        np.column_stack([is_first * plant.least_lot[k, 0, first] - made, made * (end < plant.periods)]) / unit
    )
    cost += made * unit_cost + is_first * plant.setup_cost[k, 0, first]
    return Block(cost / plant.money_unit, np.append(rows, lot_rows), np.hstack([entries, lots]), made)
