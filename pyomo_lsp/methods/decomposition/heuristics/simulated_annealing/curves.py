"""Tabulate every cycle that an item can have, and every row's excess, as a curve of annealing's LP.

Its rows are the linking rows, then one for each item and period that keeps a lot in its range, then the cost.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from .....problem.arrays import Floats, Indices, divided
from .....solvers.sparse import Entries
from ....compiling.records import table_of
from ....plant.cycles import OPENING, Cycles
from ....plant.lp_rows import LpRows
from ....plant.plant import Plant
from ....plant.terms import Quantity
from ...pricing.columns import Columns
from .kernels.arguments import AT_THE_ROOM, Curve, Curves

# A cycle has points at these normal scores of its demand, and at its last periods' mean demands.
# Most cycles end above the mean. Coarser chords there misjudge plans by more than the best ones differ.
_SCORES = np.array([-2.4, -1.8, -1.3, -0.9, -0.6, -0.3, 0, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.45, 1.75, 2.1, 2.6])
_LAST_MEANS = 4
_POINTS = len(_SCORES) + _LAST_MEANS + 2
_SAME_POINT = 1e-6  # of a period's demand
_NO_WIDTH = 1e-6  # units of a row: so that each row's curve has all its points
_FAR = 1e4  # units of a row: where its curve ends
_DEARER_FOR_A_LOT = 10  # a negative lot must never pay for easing a row


@dataclass(frozen=True)
class _Part:
    """Some curves: `amount` has a line of rising points for each, and `use` a value at each point."""

    amount: Floats
    use: Entries


class CurveTables:
    """Hard rows may be passed at a penalty, so that the search can go through plans that break them.

    The items that have some of the `whole_plans`, which are in the order of their items, are rigid.
    """

    def __init__(self, plant: Plant, whole_plans: Columns) -> None:
        self._plant = plant
        self._lp_rows = LpRows(plant.rows, plant.money_unit)
        self.rows = self._lp_rows.count + plant.cells
        parts = [self._of_rows()]
        of_cycle = np.zeros((plant.items, 1 + plant.periods, 1 + plant.periods), int)
        line, end = np.triu_indices(1 + plant.periods)
        for item in range(plant.items):
            of_cycle[item, line, end] = self.rows + item * len(end) + np.arange(len(end))
            parts.append(self._of_cycles(item, line + OPENING, end))
        rigid, first_plan = np.unique(whole_plans.item, return_index=True)
        of_cycle[rigid, 0, plant.periods] = sum(len(part.amount) for part in parts) + first_plan
        self.curves = _joined([*parts, self._of_whole_plans(whole_plans)], of_cycle)

    def set_penalty(self, penalty: float) -> None:
        """In money, for each unit by which a hard row is passed."""
        curves = self.curves
        cost = np.asarray(curves.curves)["stop_term"][: self.rows] - 1
        per_unit = np.where(np.arange(self.rows) < self._lp_rows.count, penalty, _DEARER_FOR_A_LOT * penalty)
        per_unit = np.maximum(per_unit, curves.slope[cost, AT_THE_ROOM - 1])
        curves.slope[cost, 0] = -per_unit
        curves.use[cost, 0] = per_unit * _FAR
        curves.slope[cost, AT_THE_ROOM] = per_unit
        curves.use[cost, AT_THE_ROOM + 1] = curves.use[cost, AT_THE_ROOM] + per_unit * _FAR

    def priced_cycles(self, prices: Floats) -> Floats:
        """The least that each costs at those prices of the linking rows, in the shape of `of_cycle`."""
        plant = self._plant
        curves = self.curves
        by_row = np.concatenate([self._lp_rows.duals(prices), np.zeros(plant.cells), [1.0]])
        table = np.asarray(curves.curves)
        curve = np.repeat(np.arange(len(table)), table["stop_term"] - table["first_term"])
        terms = csr_array((by_row[curves.term_row], (curve, np.arange(len(curve)))), (len(table), len(curve)))
        cost = (terms @ curves.use).min(axis=1)[curves.of_cycle]
        may_begin = np.pad(plant.is_open[:, 0], ((0, 0), (1, 0)), constant_values=True)
        is_cycle = np.triu(np.ones(cost.shape[1:], bool)) & may_begin[..., None]
        is_cycle[:, 0, 1:] &= plant.least_cumulative <= 0
        return np.where(is_cycle, cost, np.inf)

    def _of_rows(self) -> _Part:
        """The amount is a row's use less its limit. A price on excess counts as more overtime."""
        plant = self._plant
        lp_rows = self._lp_rows
        excess = lp_rows.excess
        overtime = np.zeros(self.rows)
        overtime_cost = np.zeros(self.rows)
        np.add.at(overtime, excess.entries.row, excess.most[excess.entries.column])
        np.maximum.at(
            overtime_cost, excess.entries.row, excess.cost[excess.entries.column] / -excess.entries.value
        )
        lot_range = (plant.most_lot - plant.least_lot)[:, 0] / plant.quantity_unit[:, None]
        width = np.append(np.full(lp_rows.count, _FAR), lot_range).clip(_NO_WIDTH, _FAR)
        overtime = overtime.clip(_NO_WIDTH, _FAR)

        amount = np.repeat((overtime + _FAR)[:, None], _POINTS, axis=1)
        amount[:, : AT_THE_ROOM + 1] = np.column_stack([-width - _FAR, -width, np.zeros(self.rows), overtime])
        row = np.arange(self.rows)
        limit = np.append(lp_rows.left(), np.zeros(plant.cells))
        use = [
            Entries(row, row, -amount - limit[:, None]),
            Entries(np.full(self.rows, self.rows), row, amount.clip(0) * overtime_cost[:, None]),
        ]
        return _Part(amount, Entries.joined(use))

    def _of_whole_plans(self, plans: Columns) -> _Part:
        plant = self._plant
        cost = Entries(np.full(len(plans), self.rows), np.arange(len(plans)), plans.cost / plant.money_unit)
        use = Entries.joined([self._lp_rows.scaled(plans.use(plant.rows)), cost]).merged()
        at_each_point = np.repeat(use.value[:, None], _POINTS, axis=1)
        return _Part(np.zeros((len(plans), _POINTS)), Entries(use.row, use.column, at_each_point))

    def _of_cycles(self, item: int, start: Indices, end: Indices) -> _Part:
        """The amount is cumulative production, in periods of demand."""
        plant = self._plant
        real = np.flatnonzero(end > 0)  # an opening cycle has no periods if the first has a setup
        cycles = Cycles(plant, np.full(len(real), item), start[real].clip(0), end[real])
        has_lot = start[real] != OPENING
        means = cycles.at_last_means(_LAST_MEANS)
        points = np.column_stack([cycles.least, means, cycles.at_scores(_SCORES), cycles.most])
        points = points.clip(cycles.least[:, None], cycles.most[:, None]) * has_lot[:, None]
        unit = plant.quantity_unit[item]
        points = _distinct_first(points, _SAME_POINT * unit)

        only_route = np.zeros(len(real), int)
        unit_cost, unit_use = cycles.of_one_unit_more(only_route, only_route)
        setup_cost = np.where(has_lot, plant.setup_cost[item, 0, cycles.start], 0)
        cost = cycles.stock_cost(points) + points * unit_cost[:, None] + setup_cost[:, None]
        setups = plant.rows.of_variables(Quantity.SETUP, item * plant.periods + cycles.start)
        setups = setups.only(has_lot[setups.column])
        linking = [
            # Exact where the last period's mean is met, so backlog carried through a setup may be overstated.
            cycles.curved_use(points, exact_at=means[:, 0] * has_lot),
            Entries(unit_use.row, unit_use.column, unit_use.value[:, None] * points[unit_use.column]),
            Entries(setups.row, setups.column, np.repeat(setups.value[:, None], _POINTS, axis=1)),
        ]

        # What is made in a cycle comes off the next lot.
        first_lot_row = self._lp_rows.count + item * plant.periods
        own = np.flatnonzero(has_lot)
        followed = np.flatnonzero(has_lot & cycles.is_followed)
        least_lot = plant.least_lot[item, 0, cycles.start[own], None]
        use = [
            self._lp_rows.scaled(Entries.joined(linking)),
            Entries(first_lot_row + cycles.start[own], own, (least_lot - points[own]) / unit),
            Entries(first_lot_row + cycles.end[followed], followed, points[followed] / unit),
            Entries(np.full(len(real), self.rows), np.arange(len(real)), cost / plant.money_unit),
        ]
        amount = np.zeros((len(end), _POINTS))
        amount[real] = points / unit
        return _Part(amount, Entries.joined(use).merged().in_columns(real))


def _distinct_first(points: Floats, least_step: float) -> Floats:
    """Each line sorted, without points that are too near the one before. The last repeats to fill it."""
    points = np.sort(points)
    is_distinct = np.diff(points, prepend=-np.inf) > least_step
    highest = np.where(is_distinct, points, -np.inf).max(axis=1, keepdims=True)
    return np.sort(np.where(is_distinct, points, highest))


def _joined(parts: list[_Part], of_cycle: Indices) -> Curves:
    amount = np.concatenate([part.amount for part in parts])
    firsts = np.cumsum([0, *(len(part.amount) for part in parts)])
    use = Entries.joined(
        Entries(part.use.row, first + part.use.column, part.use.value)
        for part, first in zip(parts, firsts[:-1], strict=True)
    )
    use = use.only(np.argsort(use.column, kind="stable"))
    ends = use.column.searchsorted(np.arange(len(amount) + 1))
    width = np.diff(amount)
    points = 1 + np.count_nonzero(width, axis=1)
    return Curves(
        curves=table_of(Curve, len(amount), points=points, first_term=ends[:-1], stop_term=ends[1:]),
        amount=amount,
        width=width,
        term_row=use.row.astype(np.uint32),
        use=use.value,
        slope=divided(np.diff(use.value), width[use.column], 0.0),
        of_cycle=of_cycle,
    )
