"""A cycle as a block of LP columns: one for its lowest supply, then a chord up to each further level."""

from dataclasses import dataclass

import numpy as np

from ...problem.loss import Array
from ..cycles import Cycles
from ..limit_rows import LimitRows

Cycle = tuple[int, int, int]
"""Item, first period and end. Period −1 starts the cycle that lives on opening stock."""

_AROUND_LAST = np.array([-2.2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2.3])


@dataclass(frozen=True)
class Block:
    """After the limits comes a row for each item and period, which keeps its lot from going negative."""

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


def block_of(limits: LimitRows, cycle: Cycle) -> Block:
    (k, start, end), plant = cycle, limits.plant
    first, last, follows = max(start, 0), min(end, plant.periods - 1), end < plant.periods
    cycles = Cycles(plant, *np.array([[k], [first], [max(end, 1)]]))
    levels = plant.opening[k, None, None] if start < 0 else _levels(cycles)
    # For β this overstates backlog that is carried through a setup, which keeps the chords convex.
    shortage = cycles.shortage(levels, None if start < 0 else cycles.through.mean)
    cost, shortage, made = (
        np.diff(total[0], prepend=0) * (end > 0)
        for total in (cycles.holding_cost(levels), shortage, levels - plant.opening[k])
    )
    own_load = made * plant.unit_time[k, first]
    if start >= 0:
        cost[0] += plant.setup_cost[k, start]
        own_load[0] += plant.setup_time[k, start]
    use = np.column_stack([own_load, -made * plant.unit_time[k, last] * follows, shortage, shortage])
    rows, entries = limits.entries(np.array([first, last, plant.periods, plant.periods + 1 + k]), use)
    rows = np.append(rows, limits.count + k * plant.periods + np.array([first, last]))
    entries = np.hstack([entries, np.outer(made / plant.quantity_unit[k], [-1, follows])])
    return Block(cost / plant.money_unit, rows, entries, made)


def _levels(cycles: Cycles) -> Array:
    plant, k, through = cycles.plant, cycles.item[0], cycles.through
    means = plant.demand.mean[k, cycles.start[0] : cycles.end[0]][-4:]
    around = through.mean[0] + through.std[0] * _AROUND_LAST
    levels = np.concatenate([cycles.least, means, around, plant.top[k, None]])
    return np.unique(levels.clip(cycles.least[0], plant.top[k]))[None]
