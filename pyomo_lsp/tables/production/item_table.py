"""The table with one row an item."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import InputError, listed, quoted
from ..cells.bill_vocabulary import BILL_ROLES
from ..cells.table import Table
from ..cells.vocabulary import KNOWN_WORDS, ROLES
from ..layout.names import case_key, near_miss, owners
from ..layout.rows import drop_footnotes
from ..layout.total_rows import drop_totals


class ItemTable:
    """`names` has each row's item as typed, from `column`. Without that column the names are empty."""

    def __init__(self, table: Table, item_name: str | None) -> None:
        self.table = table
        self.column = _name_column(table, item_name)
        drop_footnotes(table)
        self.names = [""] * len(table.cells) if self.column is None else table.texts(self.column)
        self.keys = set(map(case_key, self.names))
        if len(self.keys) < len(self.names) and (stock := _stock_column(table)) is not None:
            drop_totals(table, stock)  # of an item's stock in several places
            self.names = table.texts(self.column)
        self._earlier_warnings = len(table.warnings)

    def match(self, names: Sequence[str]) -> None:
        """Settle which row is whose. `rows` are those of planned items, and `owner` has the item of each.

        The items with demand come first in `names`. A bill adds more, and the rows are then matched anew.
        """
        del self.table.warnings[self._earlier_warnings :]
        found = owners(self.table, self.column, names)
        self.rows: Indices = np.flatnonzero(found >= 0)
        self.owner: Indices = found[self.rows]
        self.table.need_only(self.rows)
        if self.keys == {""}:  # without names, its one row holds for all
            self._refuse_rows_that_differ()
            self.rows = np.zeros(len(names), int)
            self.owner = np.arange(len(names))
        if unlisted := [names[item] for item in np.setdiff1d(np.arange(len(names)), self.owner)]:
            self.table.warnings.append(
                f"items that are not in this table get the shared values: {listed(unlisted)}."
            )

    def part(self, kept: Mask) -> "ItemTable":
        """Give a view of only some of `rows`."""
        other = copy(self)
        other.rows = self.rows[kept]
        other.owner = self.owner[kept]
        return other

    def column_for_bill(self, role: str) -> int | None:
        """Find a column that counts only beside a bill. The caller marks it as used."""
        table = self.table
        usual = [c for c, own in enumerate(table.words) if own in BILL_ROLES[role] and c not in table.used]
        return next(iter(table.named_columns(role) or usual), None)

    def _refuse_rows_that_differ(self) -> None:
        cells = self.table.cells
        for row in np.flatnonzero((cells != cells[0]).any(axis=1)):
            raise InputError(
                f"{self.table.name}: rows {self.table.row_numbers[0]} and {self.table.row_numbers[row]} "
                "differ, but no column says which item each is for; add one with the heading 'item'"
            )

    def by_item(self, values: Floats, column: int, names: Sequence[str]) -> Floats:
        """Turn a value for each of `rows` into one for each item, or NaN. An item's rows must agree."""
        by_item = np.full(len(names), np.nan)
        by_item[self.owner[::-1]] = values[::-1]  # so that the first row is written last
        first = by_item[self.owner]
        agrees = (first == values) | (np.isnan(first) & np.isnan(values))
        for position in np.flatnonzero(~agrees):
            item = self.owner[position]
            first_row = self.rows[np.argmax(self.owner == item)]
            is_stock = self.table.used[column] == "initial_inventory"
            or_stock = ", or add them up over places with --column location=HEADING" if is_stock else ""
            raise InputError(
                f"{self.table.place(self.rows[position], column)}: item {quoted(names[item])} is "
                f"repeated from row {self.table.row_numbers[first_row]} with another value; remove one, or "
                f"choose rows with --only{or_stock}"
            )
        return by_item

    def refuse_missing(self, item: int, names: Sequence[str], role: str, column: int, option: str) -> None:
        rows = self.rows[self.owner == item]
        if rows.size:
            place = self.table.place(rows[0], column)
            cause = f"has no {role}"
        else:
            place = self.table.name
            cause = f"is not in this table{near_miss(names[item], self.names)}"
        raise InputError(
            f"{place}: item {quoted(names[item])} {cause}; add it, or give a value with {option}"
        )

    def spread(self, role: str, names: Sequence[str]) -> Floats | None:
        """Read by item a deviation, or its ratio to the mean, which every item must then have."""
        if (column := self.table.column(role)) is None:
            return None
        values = self.table.numbers(self.rows, column, percent=role == "cv")
        refuse_negative(self.table, self.rows, column, values)
        values = self.by_item(values, column, names)
        for item in np.flatnonzero(np.isnan(values)).tolist():
            self.refuse_missing(item, names, role, column, "--cv")
        return values


def _name_column(table: Table, heading: str | None) -> int | None:
    """Without a known heading, take the first unknown column, and one of text before one of numbers."""
    column = table.column("item", heading, first_wins=True)
    unknown = [spare for spare in table.spare_columns() if table.words[spare] not in KNOWN_WORDS]
    if column is None and unknown and len(table.cells) > 1:
        column = next((spare for spare in unknown if not table.is_numeric(spare)), unknown[0])
        table.used[column] = "item"
    return column


def _stock_column(table: Table) -> int | None:
    usual = [c for c in table.spare_numbers() if table.words[c] in ROLES["initial_inventory"]]
    return next(iter(table.named_columns("initial_inventory") + usual), None)


def refuse_negative(table: Table, rows: Indices, column: int, values: Floats) -> None:
    for position in np.flatnonzero(values < 0):
        row = rows[position]
        raise InputError(
            f"{table.place(row, column)}: must be 0 or more, not {quoted(table.cells[row, column])}"
        )
