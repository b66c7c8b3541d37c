"""The table with one row an item."""

from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed, quoted
from ..cells.table import Table
from ..cells.vocabulary import KNOWN_WORDS
from ..layout.names import case_key, near_miss, owners
from ..layout.rows import drop_footnotes


class ItemTable:
    def __init__(self, table: Table, item_name: str | None) -> None:
        self.table = table
        column = table.column("item", item_name, first_wins=True)
        unknown = [c for c in table.spare_columns() if table.words[c] not in KNOWN_WORDS]
        if column is None and unknown and len(table.cells) > 1:
            column = next((c for c in unknown if not table.is_numeric(c)), unknown[0])
            table.used[column] = "item"
        drop_footnotes(table)
        self.column, self.names = (
            column,
            table.texts(column) if column is not None else [""] * len(table.cells),
        )
        self.keys = set(map(case_key, self.names))

    def match(self, names: Sequence[str]) -> None:
        """Settle which row is whose. `rows` are those of planned items, and `owner` has the item of each."""
        table = self.table
        found = owners(table, self.column, names)
        self.rows = np.flatnonzero(found >= 0)
        self.owner = found[self.rows]
        if self.keys == {""}:  # without names, its one row holds for all
            self.rows, self.owner = np.zeros(len(names), int), np.arange(len(names))
        if unlisted := [names[k] for k in np.setdiff1d(np.arange(len(names)), self.owner)]:
            table.warnings.append(
                f"items that are not in this table get the shared values: {listed(unlisted)}."
            )

    def by_item(self, values: Array, column: int, names: Sequence[str], blank: object = np.nan) -> Array:
        """`values` has one for each of `rows`. An item's rows must agree."""
        result = np.full(len(names), blank, values.dtype)
        result[self.owner[::-1]] = values[::-1]
        kept = result[self.owner]
        for n in np.flatnonzero((kept != values) & ((kept == kept) | (values == values))):
            first, is_stock = (
                self.rows[np.argmax(self.owner == self.owner[n])],
                self.table.used[column] == "initial_inventory",
            )
            raise InputError(
                f"{self.table.place(self.rows[n], column)}: item {quoted(names[self.owner[n]])} is "
                f"repeated from row {self.table.row_numbers[first]} with another value; remove one, or "
                "choose rows with --only" + ", or give the table as --stock to add them up" * is_stock
            )
        return result

    def refuse_missing(self, k: int, names: Sequence[str], role: str, column: int, option: str) -> None:
        rows = self.rows[self.owner == k]
        place = self.table.place(rows[0], column) if rows.size else self.table.name
        cause = f"has no {role}" if rows.size else f"is not in this table{near_miss(names[k], self.names)}"
        raise InputError(f"{place}: item {quoted(names[k])} {cause}; add it, or give a value with {option}")

    def spread(self, role: str, names: Sequence[str]) -> Array | None:
        """A deviation, or its ratio to the mean, which every item must then have."""
        if (column := self.table.column(role)) is None:
            return None
        values = self.table.numbers(self.rows, column, percent=role == "cv")
        refuse_negative(self.table, self.rows, column, values)
        values = self.by_item(values, column, names)
        for k in np.flatnonzero(np.isnan(values)).tolist():
            self.refuse_missing(k, names, role, column, "--cv")
        return values


def refuse_negative(table: Table, rows: Array, column: int, values: Array) -> None:
    for n in np.flatnonzero(values < 0):
        raise InputError(
            f"{table.place(rows[n], column)}: must be 0 or more, not {quoted(table.cells[rows[n], column])}"
        )
