"""A table with its header found: columns by role, cells as numbers, and the place of each."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, blaming, listed, quoted
from ...problem.limits import MAX_NUMBER
from .header import find_header
from .numbers import BLANKS, DECIMAL_MARKS, marks_shown, readings
from .sources import Cell, Source, check_extent, read_source, text_of
from .vocabulary import ROLES, word


@dataclass(frozen=True)
class Dialect:
    """The user's word on what a file leaves open."""

    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    ignored: tuple[str, ...] = ()


class Table:
    """`used` records each column's role, and `remarks` what else the user should be told."""

    def __init__(self, table: Any, role: str, dialect: Dialect, named: Collection[str] = ()) -> None:
        words = {word(name) for name in named}
        source = read_source(table, role, dialect.encoding, lambda rows: find_header(rows, words)[1])
        self.name, self.form, self.dialect, self.separator = (
            source.name,
            source.form,
            dialect,
            source.separator,
        )
        self.used: dict[int, str] = {}
        self.remarks: list[str] = []
        self._marks: dict[int, set[int]] = {}
        first = 0 if source.has_header_first and source.rows else find_header(source.rows, words)[0]
        if first < 0:
            raise InputError(f"{self.name}: the table is empty")
        self.header_row = first + 1
        self.headings = [text_of(cell) for cell in source.rows[first]]
        self._take_body(source, first)
        ignored = {word(name) for name in dialect.ignored}
        self.words = ["" if word(heading) in ignored else word(heading) for heading in self.headings]

    def _take_body(self, source: Source, first: int) -> None:
        header, width = source.rows[first], len(self.headings)
        kept = [
            r
            for r in range(first + 1, len(source.rows))
            if (row := source.rows[r]) != header and row.count("") < len(row)
        ]
        if not kept:
            raise InputError(f"{self.name}: there are no rows under the header in row {self.header_row}")
        with blaming(self.name):
            check_extent(len(kept), len(kept) * width)
        self.row_numbers = np.array(kept) + 1
        self.cells = np.full((len(kept), width), "", object)
        for line, r in zip(self.cells, kept, strict=True):
            row = source.rows[r]
            if source.separator and len(row) > width and any(row[width:]):
                raise InputError(
                    f"{self.name}: row {r + 1} has {len(row)} cells, but the header has {width}; "
                    f"put quotation marks around any cell that holds {source.separator!r}"
                )
            line[: len(row)] = row[:width]

    def keep_rows(self, kept: Array) -> None:
        if not kept.any():
            raise InputError(
                f"{self.name}: there are no rows with data under the header in row {self.header_row}"
            )
        self.cells, self.row_numbers = self.cells[kept], self.row_numbers[kept]

    def place(self, row: int | np.integer | None, column: int) -> str:
        """A `row` of None is the header."""
        number = self.header_row if row is None else self.row_numbers[row]
        return f"{self.name}: row {number}, column {self.title(column)}"

    def title(self, column: int) -> str:
        return quoted(self.headings[column]) if self.headings[column] else str(column + 1)

    def spare_columns(self) -> list[int]:
        return [c for c in range(len(self.headings)) if c not in self.used and (self.cells[:, c] != "").any()]

    def column(self, role: str, name: str | None = None, *, first_wins: bool = False) -> int | None:
        """The column called `name`, or else the one with a usual name for `role`; it is marked as used."""
        wanted = ROLES[role] if name is None else [word(name)]
        found = [
            c for key in wanted for c, own in enumerate(self.words) if own == key != "" and c not in self.used
        ]
        if name is not None and not found:
            raise InputError(
                f"{self.name}: there is no column {quoted(name)}; the columns are {listed(self.headings, 12)}"
            )
        if name in self.headings:
            found = [c for c in found if self.headings[c] == name] or found
        if first_wins:
            found = [c for c in found if self.words[c] == self.words[found[0]]]
        if len(found) > 1:
            flag = f"--{role}-column" if role in ("item", "period", "mean", "std") else "--ignore-column"
            raise InputError(
                f"{self.place(None, found[0])} and column {self.title(found[1])} could both be the {role}; "
                f"rename one, or choose with {flag}"
            )
        if found:
            self.used[found[0]] = role
        return found[0] if found else None

    def column_of(self, role: str) -> int | None:
        return next((column for column, use in self.used.items() if use == role), None)

    def texts(self, column: int) -> list[str]:
        return list(map(text_of, self.cells[:, column]))

    def is_numeric(self, column: int) -> bool:
        sample = [cell for cell in self.cells[:200, column] if text_of(cell).lower() not in BLANKS]
        return Counter(readings(text_of(cell)) != (None, None) for cell in sample)[True] > len(sample) / 2

    def numbers(self, rows: Array, columns: Array | int, *, percent: bool = False) -> Array:
        """The cells' values; NaN where they are blank."""
        columns = np.broadcast_to(columns, rows.shape)
        values, known = np.empty(len(rows)), dict[tuple[Cell, int], float]()
        for n, key in enumerate(zip(self.cells[rows, columns].tolist(), columns.tolist(), strict=True)):
            if (value := known.get(key)) is None:
                try:
                    value = self._number(*key, percent)
                except InputError as error:
                    raise InputError(f"{self.place(rows[n], key[1])}: {quoted(key[0])} {error}") from None
                if len(known) < 100_000:
                    known[key] = value
            values[n] = value
        return values

    def _number(self, cell: Cell, column: int, percent: bool) -> float:
        value = cell
        if isinstance(value, str):
            is_percent = percent and value.endswith("%")
            point, comma = readings(value[:-1] if is_percent else value)
            if point is not None and comma is not None and point != comma:
                value = (point, comma)[self._decimal_mark(value, column, (point, comma))]
            elif (only := comma if point is None else point) is not None:
                value = only
            elif value.lower() in BLANKS:
                return np.nan
            elif value.startswith("="):
                raise InputError(
                    "is a formula without a value; open the file in a spreadsheet and save it again"
                )
            else:
                raise InputError("is not a number; correct it")
            value = round(value / 100, 15) if is_percent else value
        if abs(value) > MAX_NUMBER:
            raise InputError(f"is larger than the limit of {MAX_NUMBER:g}; use larger units")
        return value

    def _decimal_mark(self, text: str, column: int, values: tuple[float, float]) -> int:
        """For 1.200 or 1,200: ask its column, then the other columns, then the user, then the separator."""
        if column not in self._marks:
            self._marks[column] = marks_shown(self.cells[:, column]) or self._marks_of_file
        marks = self._marks[column]
        if len(marks) == 1:
            return next(iter(marks))
        if self.dialect.decimal:
            return DECIMAL_MARKS[self.dialect.decimal]
        # Where the decimal mark is a comma, spreadsheets separate cells with something else.
        if not marks and self.separator == "," and ("." in text or self._has_hundreds):
            return 0
        raise InputError(
            f"could be {values[0]:g} or {values[1]:g}, and the rest of the file does not settle it; "
            "say which with --decimal point or --decimal comma"
        )

    def _figures(self) -> set[Cell]:
        columns = [c for c in range(len(self.headings)) if self.used.get(c) not in ("item", "period")]
        return set(self.cells[:, columns].ravel())

    @cached_property
    def _marks_of_file(self) -> set[int]:
        return marks_shown(self._figures())

    @cached_property
    def _has_hundreds(self) -> bool:
        """Whether "1,200" stands among whole numbers such as 980."""
        return any(re.fullmatch(r"[1-9]\d\d", text_of(cell)) for cell in self._figures())
