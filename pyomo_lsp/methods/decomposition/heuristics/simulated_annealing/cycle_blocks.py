"""A cycle as a block of LP columns: one for its lowest point, then a chord up to each further one."""

from dataclasses import dataclass

import numpy as np

from .....problem.arrays import Floats, Indices
from .....solvers.sparse import Entries
from ....plant.cycles import OPENING, Cycles
from ....plant.lp_rows import LpRows
from ....plant.plant import Plant
from ....plant.terms import Quantity

Cycle = tuple[int, int, int]
"""Item, first period and end. One that starts at `OPENING` runs up to the item's first setup."""

# A block has points at these normal scores of the cycle's demand, and at its last periods' mean demands.
_SCORES = np.array([-2.2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2.3])
_LAST_MEANS = 4
_ONLY_ROUTE = np.zeros(1, int)


@dataclass(frozen=True)
class Block:
    """`values` is columns × `rows`. `cumulative` is what each column adds to cumulative production.

    After the linking rows, the LP has a row for each item and period that keeps its lot from being too small.
    """

    cost: Floats
    rows: Indices
    values: Floats
    cumulative: Floats

    def entries(self, first_column: int) -> Entries:
        column, position = self.values.nonzero()
        return Entries(self.rows[position], first_column + column, self.values[column, position])

    def least_priced(self, prices: Floats) -> Floats:
        """The block's least cost under each column of `prices`, which has a line for each row."""
        priced = self.values @ prices[self.rows] + self.cost[:, None]
        return priced[0] + np.minimum(priced[1:], 0).sum(axis=0)


def cycles_between(item: int, setups: tuple[int, ...], periods: int) -> list[Cycle]:
    return [(item, start, end) for start, end in zip((OPENING, *setups), (*setups, periods), strict=True)]


def block_of(plant: Plant, lp_rows: LpRows, cycle: Cycle) -> Block:
    item, start, end = cycle
    if end == 0:  # the first period has a setup
        return Block(cost=np.zeros(1), rows=np.empty(0, int), values=np.empty((1, 0)), cumulative=np.zeros(1))
    cycles = Cycles(plant, np.array([item]), np.array([max(start, 0)]), np.array([end]))
    if start == OPENING:
        return _opening_block(lp_rows, cycles)

    means = cycles.at_last_means(_LAST_MEANS)[0]
    points = np.concatenate([cycles.least, means, cycles.at_scores(_SCORES)[0], cycles.most])
    points = np.unique(points.clip(cycles.least[0], cycles.most[0]))[None]
    setups = np.zeros(points.size)
    setups[0] = 1  # the first column makes the setup, and the chords only add to its lot
    cumulative = np.diff(points[0], prepend=0)

    unit_cost, unit_use = cycles.of_one_unit_more(_ONLY_ROUTE, _ONLY_ROUTE)
    cost = np.diff(cycles.stock_cost(points)[0], prepend=0)
    cost += cumulative * unit_cost + setups * plant.setup_cost[item, 0, start]

    # Exact where the last period's mean demand is met, so backlog carried through a setup may be overstated.
    curved = lp_rows.scaled(cycles.curved_use(points, exact_at=means[:1]))
    linear = lp_rows.scaled(unit_use)
    variable = np.ravel_multi_index(([item], _ONLY_ROUTE, [start]), plant.shape)
    setup = lp_rows.scaled(plant.rows.of_variables(Quantity.SETUP, variable))
    first_lot_row = lp_rows.count + item * plant.periods
    unit = plant.quantity_unit[item]
    rows = [curved.row, linear.row, setup.row, np.array([first_lot_row + start])]
    values = [
        np.diff(curved.value, prepend=0).T,
        np.outer(cumulative, linear.value),
        np.outer(setups, setup.value),
        (setups * plant.least_lot[item, 0, start] - cumulative) / unit,
    ]
    if end < plant.periods:  # what is made here comes off the next lot
        rows.append(np.array([first_lot_row + end]))
        values.append(cumulative / unit)
    return Block(cost / plant.money_unit, np.concatenate(rows), np.column_stack(values), cumulative)


def _opening_block(lp_rows: LpRows, cycles: Cycles) -> Block:
    nothing = np.zeros((1, 1))
    use = lp_rows.scaled(cycles.curved_use(nothing))
    cost = cycles.stock_cost(nothing)[0] / cycles.plant.money_unit
    return Block(cost, rows=use.row, values=use.value.T, cumulative=np.zeros(1))
