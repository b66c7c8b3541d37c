"""A `Layout` says which item and period each figure belongs to, whether its table is wide or long."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import InputError, quoted
from ..cells.table import Table
from .calendar import Calendar


@dataclass(frozen=True, kw_only=True)
class Layout:
    """A record is one item in one period. `row`, `item` and `period` are by record.

    So is `column`, in a wide table; a long one has none. A table without an item column has the one
    item "". `past_due` has the rows of a long table that stand before all periods. Where machines or stores
    take the place of items, `owner` is what messages call them.
    """

    table: Table
    names: list[str]
    calendar: Calendar
    row: Indices
    item: Indices
    period: Indices
    column: Indices | None = None
    past_due: Table | None = None
    is_bucketed: bool = False
    owner: str = "item"

    def values(self, column: int | None = None, *, percent: bool = False) -> Floats:
        """Give each record's figure in `column`, or in its own."""
        columns = self.column if column is None else column
        assert columns is not None
        return self.table.numbers(self.row, columns, percent=percent)

    def place(self, record: int | np.integer, column: int | None) -> str:
        own = self.column[record] if column is None and self.column is not None else column
        return self.table.place(self.row[record], own or 0)

    def subject(self, item: int, period: int) -> str:
        owner = f"{self.owner} {quoted(self.names[item])} in " if self.names[item] else ""
        return f"{owner}period {self.calendar.labels[period]}"

    def subject_of(self, record: int | np.integer) -> str:
        return self.subject(self.item[record], self.period[record])

    def only(self, items: Sequence[int], periods: Sequence[int]) -> "Layout":
        """Keep the records of these items and periods, numbered in the order given."""
        item = _renumbered(items, len(self.names))[self.item]
        period = _renumbered(periods, len(self.calendar.keys))[self.period]
        names = [self.names[k] for k in items]
        renumbered = replace(
            self, names=names, calendar=self.calendar.part(periods), item=item, period=period
        )
        return renumbered.records((item >= 0) & (period >= 0))

    def records(self, kept: Mask | Indices) -> "Layout":
        column = None if self.column is None else self.column[kept]
        return replace(
            self, row=self.row[kept], item=self.item[kept], period=self.period[kept], column=column
        )

    def without_unused_items(self) -> "Layout":
        return self.only(np.flatnonzero(np.bincount(self.item)).tolist(), range(len(self.calendar.keys)))

    @staticmethod
    def earlier(keys: Indices) -> Indices:
        """Count for each record how many before it have the same key."""
        order = np.argsort(keys, kind="stable")
        earlier = np.empty(len(keys), int)
        earlier[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
        return earlier

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.names), len(self.calendar.keys)

    @property
    def cell(self) -> Indices:
        """This is each record's item and period, as one number."""
        return self.item * len(self.calendar.keys) + self.period

    @cached_property
    def filled_cells(self) -> int:
        """This counts the items and periods that have a record."""
        cells = np.sort(self.cell)
        return int(np.count_nonzero(np.diff(cells, prepend=-1)))

    @property
    def has_repeats(self) -> bool:
        return self.filled_cells < len(self.row)

    def total(self, values: Floats | Mask) -> Floats:
        """Add `values` by record up into items × periods. For a mask, that counts the records."""
        items, periods = self.shape
        return np.bincount(self.cell, values, items * periods).reshape(items, periods).astype(float)

    def counts(self) -> Floats:
        """Count the records, as items × periods."""
        return self.total(np.ones(len(self.row)))

    def has_any(self, records: Mask) -> Mask:
        """Tell, as items × periods, which have any of these records."""
        return self.total(records) > 0

    def refuse_repeats(self, fix: str) -> None:
        repeated = np.flatnonzero(self.counts()[self.item, self.period] > 1)
        if not repeated.size:
            return
        first, again = np.flatnonzero(self.cell == self.cell[repeated[0]])[:2]
        if not self.names[self.item[first]] and "--" not in fix:
            option = "--item-column" if self.owner == "item" else f"--column {self.owner}=HEADING"
            fix += f", or name the {self.owner} column with {option}"
        raise InputError(
            f"{self.place(again, self.table.column_of('period'))}: {self.subject_of(first)} is repeated "
            f"from row {self.table.row_numbers[self.row[first]]}; {fix}"
        )


def _renumbered(kept: Sequence[int], count: int) -> Indices:
    """Give each of `count` things its position in `kept`, or −1."""
    number = np.full(count, -1)
    number[list(kept)] = range(len(kept))
    return number
