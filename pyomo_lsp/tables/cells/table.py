"""A `Table` has its header found: it gives columns by role, cells as numbers, and the place of each."""

from collections.abc import Collection
from itertools import chain
from typing import Any

import numpy as np

from ...problem.arrays import Mask
from ...problem.errors import InputError, listed, quoted
from .banners import follow_banners
from .bill_vocabulary import BILL_ROLES
from .body import take_body
from .cell import IN_ERROR, UNCALCULATED, Formula, filled_texts, is_error
from .dialect import Dialect, values_meant
from .grid import FILTER
from .header import find_header, most_periods
from .order_fields import fill_order_fields
from .roles import Roles
from .sheet_view import unit_under_periods
from .side_by_side import join_side_by_side
from .sources import read_source
from .table_below import leave_out_table_below
from .two_rows import read_header
from .vocabulary import ROLES, word
from .worded_periods import bare_periods

_MAY_LIST_ORDERS = ("forecast", "history", "orders", "firm")
_LISTS_THAT_ADD_UP = ("stock", "orders", "firm")


class Table(Roles):
    """This is the table that a file or a data frame holds, less the rows that the user leaves out.

    `title_rows` have the texts above the header. `repeated_header_rows` are as the file counts. `figures`
    says what a period's column holds, where a period has several. `Grid` has the other attributes.
    """

    def __init__(self, table: Any, role: str, dialect: Dialect, named: Collection[str] = ()) -> None:
        """`table` is a path or a data frame. `named` are headings that help to find the header."""
        known = set(map(word, chain(named, dialect.filters, *dialect.columns.values())))
        if role == "bom":
            known.update(*BILL_ROLES.values())
        elif role == "stores":
            known.update(ROLES["store"], ROLES["space"])
        source = read_source(table, role, dialect.encoding, lambda rows: find_header(rows, known).score)
        first = 0 if source.has_header_first and source.rows else find_header(source.rows, known).row
        if first < 0:
            raise InputError(f"{source.name}: the table is empty")
        for cell in source.rows[first]:
            if isinstance(cell, Formula):
                raise InputError(f"{source.name}: row {first + 1}: {quoted(cell)} {UNCALCULATED}")
        header = read_header(source.rows, first, source.sheet.merges if source.sheet else ())
        body = take_body(source, _with_bare_periods(header.headings, known, dialect), header.last)
        super().__init__(source, role, dialect, first + 1, body)
        self.figures = header.figures
        self.repeated_header_rows = body.repeated_header_rows
        self.title_rows = [texts for row in source.rows[:first] if (texts := filled_texts(row))]
        if role == "capacity" and (unit := unit_under_periods(self)):
            self.title_rows.append([unit])  # where a wide table states its unit
        self._check_headings()
        if header.last and not self.figures:
            follow_banners(self, source.rows[header.last - 1], role)
        if role == "bom":  # there a row depends on those above it, so its reader chooses later
            return
        if len(self.cells):
            join_side_by_side(self, known)
        if role in _LISTS_THAT_ADD_UP:
            leave_out_table_below(self)
        if role in _MAY_LIST_ORDERS and (remark := fill_order_fields(self.headings, self.cells)):
            self.remarks.append(remark)
        self.keep_rows(self.chosen_rows())

    def _check_headings(self) -> None:
        """A heading that is an error hides what its column is, which beside periods is one of them."""
        for column, heading in enumerate(self.headings):
            if not (is_error(heading) and self.words[column] and self.is_numeric(column)):
                continue
            if most_periods(self.headings[max(column - 1, 0) : column + 2]):
                raise InputError(
                    f"{self.place(None, column)}: the heading {IN_ERROR}, or leave the column out with "
                    f"--ignore-column {quoted(heading)}"
                )
            self.warnings.append(f"the heading of column {column + 1} is the error {quoted(heading)}.")

    def chosen_rows(self, but_for: Collection[int] = ()) -> Mask:
        """Tell which rows --only and --exclude leave. --only leaves the columns `but_for` to the caller."""
        chosen = np.ones(len(self.cells), bool)
        for option, filters in (("--only", self.dialect.only), ("--exclude", self.dialect.exclude)):
            for heading, values in filters.items():
                if word(heading) not in self.words:
                    continue
                column = self.words.index(word(heading))
                kept = self._passing(option, column, values, chosen)
                if option == "--only" and column in but_for:
                    continue
                self.used[column] = FILTER
                self._warn_of_absent_values(option, column, values)
                self.remarks.append(f"{option} leaves {kept.sum():,} of {len(kept):,} rows.")
                chosen[chosen] = kept
        return chosen

    def _passing(self, option: str, column: int, values: list[str], rows: Mask) -> Mask:
        """Tell which of the `rows` pass one filter."""
        texts = np.array(self.texts(column), object)[rows].tolist()
        distinct = list(dict.fromkeys(texts))
        meant = values_meant(values, distinct)
        self._refuse_undecided(column, texts, distinct, rows)
        matching = {text for text in distinct if text.casefold() in meant}
        if texts and not matching:
            absence = f"has no {listed(values)}, only {listed(distinct, 8)}"
            if option == "--only":
                raise InputError(f"{self.place(None, column)} {absence}")
            self.warnings.append(f"--exclude leaves nothing out, as column {self.title(column)} {absence}.")
        is_match = np.array([text in matching for text in texts], bool)
        return is_match if option == "--only" else ~is_match

    def _warn_of_absent_values(self, option: str, column: int, values: list[str]) -> None:
        """One of several values may be misspelt, or only be found in another table."""
        if len(values_meant(values, ())) == 1:
            return
        distinct = list(dict.fromkeys(self.texts(column)))
        meant = values_meant(values, distinct)
        present = set(map(str.casefold, distinct))
        absent = [value for value in meant if value and value not in present]
        if absent and not present.isdisjoint(meant):
            self.warnings.append(
                f"{option} names {listed(absent)}, which no row has in column {self.title(column)}; "
                f"it has {listed(distinct, 8)}."
            )

    def _refuse_undecided(self, column: int, texts: list[str], distinct: list[str], rows: Mask) -> None:
        """A row cannot be chosen by an error, unless a filter names that."""
        filters = chain(self.dialect.only.items(), self.dialect.exclude.items())
        given = [
            value for heading, values in filters if word(heading) == self.words[column] for value in values
        ]
        meant = values_meant(given, distinct)
        for text in distinct:
            if is_error(text) and text.casefold() not in meant:
                place = self.place(np.flatnonzero(rows)[texts.index(text)], column)
                raise InputError(
                    f"{place}: {quoted(text)} {IN_ERROR}, "
                    f"or leave such rows out with --exclude {quoted(f'{self.headings[column]}={text}')}"
                )


def _with_bare_periods(headings: list[str], named: Collection[str], dialect: Dialect) -> list[str]:
    """A heading that the user gives in a flag must stay as it is."""
    ignored = set(map(word, dialect.ignored))
    pairs = list(zip(headings, bare_periods(headings), strict=True))
    if any(heading != bare and word(heading) in named for heading, bare in pairs):
        return headings
    return [heading if word(heading) in ignored else bare for heading, bare in pairs]
