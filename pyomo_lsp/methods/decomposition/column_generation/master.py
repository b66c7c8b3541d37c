"""The restricted master problem: an LP that combines the items' plans so that they keep the linking rows."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ....problem.arrays import Floats, Indices
from ....solvers.clock import OutOfTime
from ....solvers.lp import GrowingLp
from ....solvers.sparse import Entries
from ... import effort
from ...plant.linking_rows import FLOORS, LinkingRows
from ...plant.lp_rows import LpRows
from ...plant.plant import Plant
from ...run import Run
from ..pricing.columns import Columns
from .node import Combination

_HIGHEST_PENALTY = 1e8  # the LP's precision allows no more
_MONEY_GROWTH = 1e4
_MOST_MONEY = 1e30  # times the plant's
_LEAST_GAIN = 1e-7  # money, for a column to be worth adding
_ROUNDING = 1e-10
_NO_EXCESS = 1e-8
_NO_WEIGHT = 1e-9
_SPARE_COLUMNS = 200  # thinning a smaller LP is not worth its time


@dataclass(frozen=True)
class MasterSolution:
    """The duals of the linking rows are `prices`, and those of the convexity rows `group_prices`."""

    value: float
    prices: Floats
    group_prices: Floats
    passes_limits: bool


class _Added(NamedTuple):
    """Plans, and the column that each is part of, counted from the first column of plans."""

    plans: Columns
    column: Indices


class Master:
    """Its rows are the linking rows, and then a convexity row for each group of items.

    A column has one plan for each item of its group. Without `groups`, each item is its own. Groups keep the
    LP small however many items there are, and leave its optimum the same. Call `reset` first.
    """

    def __init__(self, plant: Plant, run: Run, groups: int | None = None) -> None:
        self.plant = plant
        self.work = 0.0
        self._run = run
        self._lp = GrowingLp()
        self._group = _grouped(plant, groups) if groups else np.arange(plant.items)
        self._groups = int(self._group.max()) + 1
        self.is_grouped = self._groups < plant.items
        self.rows = LpRows(plant.rows, plant.money_unit)

    def reset(self, rows: LinkingRows, money: float | None = None) -> None:
        """Begin without plans, under those linking rows."""
        self.rows = LpRows(rows, money or self.rows.money)
        self._penalty = self._run.parameters.first_penalty
        ones = np.ones(self._groups)
        self._lp.reset(np.append(np.full(self.rows.count, -np.inf), ones), np.append(self.rows.left(), ones))
        self._artificial = self.rows.add_excess(self._lp, self._penalty, self.rows.hard)
        self._first_column = self._lp.column_count
        self._added: list[_Added] = []
        self._weights = np.empty(0)

    @property
    def _column_count(self) -> int:
        return self._lp.column_count - self._first_column

    def add(self, plans: Columns) -> None:
        self._add(plans, self._column_of(plans))

    def add_improving(self, plans: Columns, solution: MasterSolution) -> bool:
        """Only the columns with a negative reduced cost. Says whether there were any."""
        if not len(plans):
            return False
        column = self._column_of(plans)
        priced = np.bincount(column, plans.priced(self.rows.rows.charges(solution.prices)))
        to_beat = np.empty(len(priced))
        to_beat[column] = solution.group_prices[self._group[plans.item]]
        improves = priced < to_beat - _LEAST_GAIN * self.rows.money - _ROUNDING * np.abs(to_beat)
        if not improves.any():
            return False
        is_kept = improves[column]
        self._add(plans[is_kept], np.flatnonzero(improves).searchsorted(column[is_kept]))
        return True

    def _column_of(self, plans: Columns) -> Indices:
        return self._group[plans.item] if self.is_grouped else np.arange(len(plans))

    def _add(self, plans: Columns, column: Indices) -> None:
        if not len(plans):
            return
        cost = np.bincount(column, plans.cost) / self.rows.money
        group = np.empty(len(cost), int)
        group[column] = self._group[plans.item]
        use = self.rows.without_dust(self.rows.scaled(plans.use(self.rows.rows))).in_columns(column)
        convexity = Entries.filled(self.rows.count + group, np.arange(len(cost)), 1.0)
        self._added.append(_Added(plans, self._column_count + column))
        self._lp.add_columns(cost, Entries.joined([use, convexity]))

    def solve(self) -> MasterSolution | None:
        """None if the LP fails numerically."""
        solution = self._lp.solve(self._run.clock)
        if solution is None:
            if self._run.clock.expired():
                raise OutOfTime
            return None
        self.work += effort.of_master_lp(solution.iterations, solution.nonzeros)
        self._weights = solution.values[self._first_column :]
        self._thin()
        return MasterSolution(
            value=solution.objective * self.rows.money + self.plant.fixed_cost,
            prices=self.rows.prices(solution.duals),
            group_prices=solution.duals[self.rows.count :] * self.rows.money,
            passes_limits=bool(solution.values[self._artificial].sum() > _NO_EXCESS),
        )

    def box_in(self, prices: Floats) -> None:
        """Let no hard row's price rise far above these in one solve (Marsten, Hogan and Blankenship 1975).

        This takes the place of the penalty, so `raise_penalty` then only widens the box.
        """
        parameters = self._run.parameters
        headroom = parameters.box_headroom * self._penalty / parameters.first_penalty
        highest = parameters.box_factor * self.rows.duals(prices)[self.rows.hard] + headroom
        self._lp.set_costs(self._artificial, np.minimum(highest, _HIGHEST_PENALTY))

    def raise_penalty(self) -> bool:
        """Make passing a hard row dearer; False if it is dearer than any cost can be."""
        if self._penalty < _HIGHEST_PENALTY:
            self._penalty *= self._run.parameters.penalty_growth
        elif self.rows.money < _MOST_MONEY * self.plant.money_unit:
            # Only prohibitive costs get here. Count in larger money.
            added = self._all_added()
            self.reset(self.rows.rows, _MONEY_GROWTH * self.rows.money)
            self._add(added.plans, added.column)
            self._penalty = _HIGHEST_PENALTY
        else:
            return False
        self._lp.set_costs(self._artificial, np.full(len(self._artificial), self._penalty))
        return True

    def combination(self) -> Combination | None:
        """That of the last solution, if there is one."""
        if not self._weights.size:
            return None
        plans, column = self._all_added()
        weights = np.pad(self._weights, (0, self._column_count - len(self._weights)))[column]
        is_used = weights > _NO_WEIGHT
        return Combination(plans[is_used], weights[is_used])

    def _all_added(self) -> _Added:
        plans = Columns.joined([added.plans for added in self._added])
        self._added = [_Added(plans, np.concatenate([added.column for added in self._added]))]
        return self._added[0]

    def _thin(self) -> None:
        """Drop the least promising columns from an LP that has grown slow."""
        parameters = self._run.parameters
        row_count = self._groups + self.rows.count
        keep = parameters.columns_kept_a_row * row_count
        if self.is_grouped:
            most = keep + row_count  # a group's columns are dense, and soon outdated by new prices
        else:
            if row_count < parameters.small_master_rows:
                keep *= 2
            most = 2 * keep + _SPARE_COLUMNS
        if self._column_count < most:
            return
        promise = np.where(self._weights > 0, -np.inf, self._lp.reduced_costs()[self._first_column :])
        is_kept = np.zeros(self._column_count, bool)
        is_kept[np.argsort(promise, kind="stable")[:keep]] = True
        self._lp.drop_columns(self._first_column + np.flatnonzero(~is_kept))
        self._weights = self._weights[is_kept]
        kept = np.flatnonzero(is_kept)
        self._added = [
            _Added(plans[is_kept[column]], kept.searchsorted(column[is_kept[column]]))
            for plans, column in self._added
            if is_kept[column].any()
        ]


def _grouped(plant: Plant, groups: int) -> Indices:
    """Runs of neighbouring items. One whose floor is a row of the master stays alone."""
    items = np.arange(plant.items)
    has_row = np.isfinite(plant.rows.limit[plant.rows[FLOORS]])
    _, group = np.unique(
        np.where(has_row, groups + items, items * groups // plant.items), return_inverse=True
    )
    return group


def at_a_vertex(plant: Plant, combination: Combination, run: Run) -> Combination:
    """Undo the grouping, so that no more items have several plans than there are binding rows."""
    plans = combination.plans
    is_open = combination.has_several_plans[plans.item]
    if not is_open.any():
        return combination
    settled = plans[~is_open]
    unsettled = plans[is_open]
    left = plant.rows.limit - settled.use(plant.rows).row_totals(len(plant.rows))
    items, position = np.unique(unsettled.item, return_inverse=True)
    part = plant.within(replace(plant.rows, limit=left)).part(items)
    master = Master(part, run)
    master.reset(part.rows)
    master.add(replace(unsettled, item=position))
    if master.solve() is None or (vertex := master.combination()) is None:
        return combination
    chosen = replace(vertex.plans, item=items[vertex.plans.item])
    return Combination(Columns.joined([settled, chosen]), np.append(np.ones(len(settled)), vertex.weights))
