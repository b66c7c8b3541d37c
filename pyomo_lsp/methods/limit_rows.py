"""A plant's limits as scaled rows of an LP, with columns for exceeding them."""

from collections.abc import Sequence

import numpy as np

from ..problem.loss import Array
from ..solvers.lp import GrowingLp
from .plant import Plant


class LimitRows:
    """The finite limits, as an LP's first rows."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        finite = np.isfinite(plant.limit)
        self.limits = np.flatnonzero(finite)
        self.count = len(self.limits)
        self.row = np.maximum(finite.cumsum() - 1, 0)
        self.scale = finite / plant.limit_unit
        self.is_hard = np.isinf(plant.excess_price[self.limits])

    def room(self, use: Array | float = 0.0) -> Array:
        return (self.plant.limit - use)[self.limits] * self.scale[self.limits]

    def entries(self, limits: Array, use: Array) -> tuple[Array, Array]:
        """Rows and coefficients for columns that take `use` of `limits`; infinite limits get 0."""
        return self.row[limits], use * self.scale[limits]

    def priced_excess(self) -> tuple[Array, Array, Array, Array]:
        """The columns for exceeding soft limits: each entry's row, column and value, and their costs."""
        plant, soft = self.plant, np.flatnonzero(~self.is_hard)
        price = (plant.excess_price * plant.limit_unit)[self.limits[soft]] / plant.money_unit
        if plant.worst_excess_only:
            return soft, np.zeros(len(soft), int), -price[:1] / price, price[:1]
        return soft, np.arange(len(soft)), -np.ones(len(soft)), price

    def add_excess(self, lp: GrowingLp, penalty: float, more_hard_rows: Sequence[int] | Array = ()) -> int:
        """Add the columns for exceeding limits, hard ones first at `penalty`. Returns how many there are."""
        hard = np.append(np.flatnonzero(self.is_hard), more_hard_rows)
        _add_unbounded(lp, np.full(len(hard), penalty), hard[:, None], -np.ones((len(hard), 1)))
        if self.is_hard.all():
            return len(hard)
        rows, _, entries, cost = self.priced_excess()
        _add_unbounded(lp, cost, rows.reshape(len(cost), -1), entries.reshape(len(cost), -1))
        return len(hard) + len(cost)

    def prices(self, duals: Array) -> Array:
        """What one more unit of each limit would save, in the plant's own units."""
        prices = np.zeros(len(self.scale))
        prices[self.limits] = np.maximum(-duals[: self.count], 0)
        return prices * self.scale * self.plant.money_unit


def _add_unbounded(lp: GrowingLp, cost: Array, rows: Array, entries: Array) -> None:
    lp.add_columns(cost, rows, entries, np.zeros(len(cost)), np.full(len(cost), np.inf))
