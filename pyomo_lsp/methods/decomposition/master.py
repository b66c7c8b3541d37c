"""The master LP, which mixes plans so that together they keep the limits."""

from dataclasses import dataclass

import numpy as np

from ...problem.loss import Array
from ...solvers.clock import Clock
from ...solvers.lp import GrowingLp
from ..limit_rows import LimitRows
from ..plant import Plant
from .branch import Branch
from .columns import Columns
from .pricing import OutOfTime

FIRST_PENALTY, LAST_PENALTY = 3e2, 1e8


@dataclass(frozen=True)
class Mix:
    """The LP's answer. `worth` is the priced cost of each group's plans in it."""

    value: float
    weights: Array
    prices: Array
    worth: Array
    exceeds_limits: bool

    def is_improved_by(self, priced: Array, group: Array, money_unit: float) -> Array:
        worth = self.worth[group]
        return priced < worth - 1e-7 * money_unit - 1e-10 * np.abs(worth)


class Master:
    """Each of `groups` mixes its own plans. An item with a floor must be a group on its own."""

    def __init__(self, plant: Plant, groups: int) -> None:
        self.plant, self.groups = plant, groups
        self.rows, self.lp = LimitRows(plant), GrowingLp()

    def reset(self, branch: Branch) -> None:
        """Rows: the plant's limits, one for each group, then the branch's counts of setups."""
        self._branch, self.penalty = branch, FIRST_PENALTY
        counts, ones = len(branch.most), np.ones(self.groups)
        upper = np.concatenate([self.rows.room(), ones, branch.most])
        self.lp.reset(
            np.concatenate([np.full(self.rows.count, -np.inf), ones, np.full(counts, -np.inf)]), upper
        )
        self._count_rows = np.arange(len(upper) - counts, len(upper))
        self._hard = np.arange(self.rows.is_hard.sum() + counts)
        self._first = self.rows.add_excess(self.lp, self.penalty, self._count_rows)

    def raise_penalty(self) -> bool:
        """Make exceeding a limit dearer; False if it is already as dear as the LP's precision allows."""
        if self.penalty >= LAST_PENALTY:
            return False
        self.penalty *= 30
        self.lp.set_costs(self._hard, np.full(len(self._hard), self.penalty))
        return True

    def add(self, columns: Columns, group: Array) -> None:
        count, periods = columns.load.shape
        limits = np.empty((count, periods + 2), int)
        limits[:, :-1], limits[:, -1] = np.arange(periods + 1), periods + 1 + columns.item
        rows, entries = self.rows.entries(
            limits, np.column_stack([columns.load, columns.shortage, columns.shortage])
        )
        counts = (self._branch.counted[:, columns.item] * columns.setup).sum(axis=2).T
        self.lp.add_columns(
            columns.cost / self.plant.money_unit,
            np.column_stack([rows, self.rows.count + group, np.tile(self._count_rows, (count, 1))]),
            np.column_stack([entries, np.ones(count), counts]),
            np.zeros(count),
            np.full(count, np.inf),
        )

    def thin(self, reduced_cost: Array, mix: Mix) -> Array:
        """Drop the least promising plans from an LP that has grown slow; returns the positions kept."""
        keep = (6 if self.groups < 300 else 2) * (self.groups + self.rows.count)
        if len(reduced_cost) < 2 * keep + 200:
            return np.arange(len(reduced_cost))
        order = np.argsort(np.where(mix.weights > 0, -np.inf, reduced_cost), kind="stable")
        self.lp.drop_columns(self._first + np.sort(order[keep:]))
        return np.sort(order[:keep])

    def solve(self, clock: Clock) -> Mix | None:
        """None if the LP fails numerically."""
        solution = self.lp.solve(clock)
        if solution is None:
            if clock.expired():
                raise OutOfTime
            return None
        money = self.plant.money_unit
        return Mix(
            solution.objective * money,
            solution.values[self._first :],
            np.append(
                self.rows.prices(solution.duals), np.maximum(-solution.duals[self._count_rows], 0) * money
            ),
            solution.duals[self.rows.count :][: self.groups] * money,
            bool(solution.values[self._hard].sum() > 1e-8),
        )
