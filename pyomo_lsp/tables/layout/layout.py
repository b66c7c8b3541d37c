"""Which item and period each figure of a table belongs to, whether the table is wide or long."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, quoted
from ..cells.table import Table
from .calendar import Calendar


@dataclass(frozen=True)
class Layout:
    """A record is one item in one period. In a wide table each record has its own `column`.

    A table without an item column has the one item "". `past_due` has the rows of a long table that
    stand before all periods.
    """

    table: Table
    names: list[str]
    calendar: Calendar
    row: Array
    item: Array
    period: Array
    column: Array | None
    past_due: Table | None = None
    is_bucketed: bool = False

    def values(self, column: int | None = None, *, percent: bool = False) -> Array:
        """Each record's figure in `column`, or in its own."""
        columns = self.column if column is None else column
        assert columns is not None
        return self.table.numbers(self.row, columns, percent=percent)

    def place(self, record: int | np.integer, column: int | None) -> str:
        own = self.column[record] if column is None and self.column is not None else column
        return self.table.place(self.row[record], own or 0)

    def subject(self, item: int, period: int) -> str:
        owner = f"item {quoted(self.names[item])} in " if self.names[item] else ""
        return f"{owner}period {self.calendar.labels[period]}"

    def only(self, items: Sequence[int], periods: Sequence[int]) -> "Layout":
        """The records of these items and periods, numbered in the order given."""
        new_item, new_period = np.full(len(self.names), -1), np.full(len(self.calendar.keys), -1)
        new_item[list(items)], new_period[list(periods)] = range(len(items)), range(len(periods))
        item, period, names = new_item[self.item], new_period[self.period], [self.names[k] for k in items]
        renumbered = replace(
            self, names=names, calendar=self.calendar.part(periods), item=item, period=period
        )
        return renumbered.records((item >= 0) & (period >= 0))

    def records(self, kept: Array) -> "Layout":
        column = None if self.column is None else self.column[kept]
        return replace(
            self, row=self.row[kept], item=self.item[kept], period=self.period[kept], column=column
        )

    @property
    def cell(self) -> Array:
        """Each record's item and period, as one number."""
        return self.item * len(self.calendar.keys) + self.period

    @property
    def has_repeats(self) -> bool:
        return len(np.unique(self.cell)) < len(self.row)

    def total(self, values: Array) -> Array:
        """Items × periods: the sum of each one's records."""
        shape = len(self.names), len(self.calendar.keys)
        return np.bincount(self.cell, values, shape[0] * shape[1]).reshape(shape)

    def refuse_repeats(self, fix: str) -> None:
        repeated = np.flatnonzero(self.total(np.ones(len(self.row)))[self.item, self.period] > 1)
        if repeated.size:
            k, t = self.item[repeated[0]], self.period[repeated[0]]
            first, again = np.flatnonzero((self.item == k) & (self.period == t))[:2]
            key = self.table.column_of("period")
            fix += "" if self.names[k] else ", or name the item column with --item-column"
            raise InputError(
                f"{self.place(again, key)}: {self.subject(k, t)} is repeated "
                f"from row {self.table.row_numbers[self.row[first]]}; {fix}"
            )
