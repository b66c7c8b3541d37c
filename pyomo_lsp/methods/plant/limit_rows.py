"""A plant's limits as scaled rows of an LP, with columns for exceeding them."""

from dataclasses import dataclass

import numpy as np

from ...problem.arrays import Array
from ...solvers.builder import Builder
from ...solvers.lp import GrowingLp
from .limits import Limits


@dataclass(frozen=True)
class Excess:
    """Columns for going past the limits' sizes: each entry's row, column and value; each
    column's cost and bound.
    """

    row: Array
    column: Array
    value: Array
    cost: Array
    most: Array


class LimitRows:
    """The finite limits, as an LP's first rows. Its costs are in multiples of `money`."""

    def __init__(self, limits: Limits, money: float) -> None:
        self.limits, self.money = limits, money
        finite = np.isfinite(limits.size)
        self.kept = np.flatnonzero(finite)
        self.count = len(self.kept)
        self.row = np.maximum(finite.cumsum() - 1, 0)
        self.scale = finite / limits.unit
        self.hard = np.flatnonzero(np.isfinite(limits.room[self.kept]))

    def left(self, use: Array | None = None, *, forgiving: bool = False) -> Array:
        """The rows' upper ends after `use`. If `forgiving`, they allow what it exceeds of hard limits."""
        limits = self.limits
        left = limits.size if use is None else limits.size - use
        if use is not None and forgiving:
            left = left + np.maximum(use - limits.room, 0)
        return left[self.kept] * self.scale[self.kept]

    def entries(self, limits: Array, use: Array) -> tuple[Array, Array]:
        """Rows and coefficients for columns that take `use` of `limits`; infinite limits get 0."""
        return self.row[limits], use * self.scale[limits]

    def put_use(self, model: Builder, at: tuple[Array, ...], setups: Array, lots: Array, unit: Array) -> None:
        """What the columns of the setups and lots `at` those places take. A lot counts in its `unit`."""
        limits = self.limits
        for columns, use in ((setups, limits.per_setup[at]), (lots, limits.per_lot[at] * unit[:, None])):
            rows, entries = self.entries(limits.row[at], use)
            model.put(rows, columns[:, None], entries)

    def priced_excess(self) -> Excess:
        """Overtime, and excess over the limits that have a price."""
        limits, unit = self.limits, self.limits.unit[self.kept]
        extra, price = limits.overtime[self.kept] / unit, limits.excess_price[self.kept] * unit / self.money
        overtime, soft = np.flatnonzero(extra), np.flatnonzero(np.isfinite(price))
        column, value, cost = np.arange(len(soft)), -np.ones(len(soft)), price[soft]
        if limits.worst_excess_only:
            column, value, cost = 0 * column, -cost[:1] / cost, cost[:1]
        return Excess(
            np.append(overtime, soft),
            np.append(np.arange(len(overtime)), len(overtime) + column),
            np.append(-np.ones(len(overtime)), value),
            np.append((limits.overtime_price[self.kept] * unit)[overtime] / self.money, cost),
            np.append(extra[overtime], cost + np.inf),
        )

    def add_excess(self, lp: GrowingLp, penalty: float, hard: Array) -> int:
        """Add columns for exceeding the `hard` rows at `penalty`, then the priced ones.

        Returns their number.
        """
        lp.add_columns(np.full(len(hard), penalty), hard[:, None], -np.ones((len(hard), 1)))
        excess = self.priced_excess()
        lp.add_columns(excess.cost, excess.row[:, None], excess.value[:, None], 0, excess.most, excess.column)
        return len(hard) + len(excess.cost)

    def prices(self, duals: Array) -> Array:
        """What one more unit of each limit would save, in the plant's own units."""
        prices = np.zeros(len(self.scale))
        prices[self.kept] = np.maximum(-duals[: self.count], 0)
        return np.minimum(prices * self.scale * self.money, self.limits.highest_price)
