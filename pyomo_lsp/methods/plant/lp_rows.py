"""The linking rows as the first rows of an LP or MILP: scaled, and with columns for passing their limits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...problem.arrays import Floats, Indices
from ...solvers.builder import Builder
from ...solvers.lp import GrowingLp
from ...solvers.sparse import Entries
from .linking_rows import LinkingRows
from .terms import Quantity

_LEAST_TERM_IN_STOCK = 1e-6  # of the row's unit


@dataclass(frozen=True)
class Excess:
    """Columns for overtime and for priced excess, each with its cost and its upper bound."""

    entries: Entries
    cost: Floats
    most: Floats


class LpRows:
    """Only the rows with a finite limit are kept, each in its own unit. Costs are in multiples of `money`."""

    def __init__(self, rows: LinkingRows, money: float) -> None:
        self.rows = rows
        self.money = money
        self._is_kept = np.isfinite(rows.limit)
        self._kept = np.flatnonzero(self._is_kept)
        self._unit = rows.unit[self._kept]
        self.count = len(self._kept)
        self._number = np.zeros(len(rows), int)
        self._number[self._kept] = np.arange(self.count)
        self.hard: Indices = np.flatnonzero(np.isfinite(rows.room[self._kept]))

    def left(self, use: Floats | float = 0.0) -> Floats:
        """The rows' upper ends, after that use of the linking rows."""
        return (self.rows.limit - use)[self._kept] / self._unit

    def forgiven(self, use: Floats) -> Floats:
        """What `use` passes the hard rows by, within their tolerance, and an LP around it must allow too."""
        return np.maximum(use - self.rows.room, 0)[self._kept] / self._unit

    def scaled(self, entries: Entries) -> Entries:
        """From entries in the linking rows to entries in the LP."""
        kept = entries.only(self._is_kept[entries.row])
        value = (kept.value.T / self.rows.unit[kept.row]).T
        return Entries(self._number[kept.row], kept.column, value)

    def without_dust(self, entries: Entries) -> Entries:
        """Of entries in the LP. Expected stock can be all but 0, and such terms make HiGHS fail."""
        if Quantity.STOCK not in self.rows.terms:
            return entries
        is_on_stock = np.zeros(max(self.count, int(entries.row.max(initial=0)) + 1), bool)
        is_on_stock[: self.count] = self.rows.terms[Quantity.STOCK].count_by_row()[self._kept] > 0
        return entries.only(~is_on_stock[entries.row] | (np.abs(entries.value) >= _LEAST_TERM_IN_STOCK))

    def prices(self, duals: Floats) -> Floats:
        """What one more unit of each linking row's limit would save, in the plant's own units."""
        prices = np.zeros(len(self.rows))
        prices[self._kept] = np.maximum(-duals[: self.count], 0) / self._unit * self.money
        return np.minimum(prices, self.rows.highest_price)

    def duals(self, prices: Floats) -> Floats:
        """The reverse, but positive."""
        return prices[self._kept] * self._unit / self.money

    @cached_property
    def excess(self) -> Excess:
        rows = self.rows
        most_overtime = rows.overtime[self._kept] / self._unit
        overtime = np.flatnonzero(most_overtime)
        overtime_cost = (rows.overtime_price[self._kept] * self._unit / self.money)[overtime]

        excess_cost = rows.excess_price[self._kept] * self._unit / self.money
        soft = np.flatnonzero(np.isfinite(excess_cost))
        excess_cost = excess_cost[soft]
        if rows.worst_excess_only:
            # One column eases each row by as much as its cost would buy there.
            easing = Entries(soft, np.full(len(soft), len(overtime)), -excess_cost[:1] / excess_cost)
            excess_cost = excess_cost[:1]
        else:
            easing = Entries.filled(soft, len(overtime) + np.arange(len(soft)), -1.0)
        return Excess(
            entries=Entries.joined([Entries.filled(overtime, np.arange(len(overtime)), -1.0), easing]),
            cost=np.append(overtime_cost, excess_cost),
            most=np.append(most_overtime[overtime], np.full(len(excess_cost), np.inf)),
        )

    def add_excess(self, lp: GrowingLp, penalty: float, hard: Indices) -> Indices:
        """Add and return artificial columns that pass the `hard` rows at `penalty`. Then add `excess`."""
        artificial = lp.add_columns(
            np.full(len(hard), penalty), Entries.filled(hard, np.arange(len(hard)), -1.0)
        )
        lp.add_columns(self.excess.cost, self.excess.entries, upper=self.excess.most)
        return artificial

    def put_excess(self, model: Builder, start: Floats | float = 0.0) -> None:
        columns = model.columns(self.excess.cost, upper=self.excess.most, start=start)
        model.put_entries(self.excess.entries.in_columns(columns))

    def least_excess(self, use: Floats) -> Floats:
        """The values of the `excess` columns that go with that use."""
        entries = self.excess.entries
        values = np.zeros(len(self.excess.cost))
        np.maximum.at(values, entries.column, self.left(use)[entries.row] / entries.value)
        return np.minimum(values, self.excess.most)

    def put_setups(self, model: Builder, variables: Indices, columns: Indices) -> None:
        """Put the terms of those setups in the `columns`."""
        model.put_entries(self.scaled(self.rows.of_variables(Quantity.SETUP, variables)).in_columns(columns))

    def put_lots(self, model: Builder, variables: Indices, columns: Indices, unit: Floats) -> None:
        """Likewise. A lot counts in its `unit`."""
        model.put_entries(self.scaled(self.rows.of_lots(variables).times(unit)).in_columns(columns))
