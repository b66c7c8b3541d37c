"""A table with its header found: columns by role, cells as numbers, and the place of each."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, blaming, listed, quoted
from .cell import UNCALCULATED, Cell, Formula, check_extent, text_of
from .header import find_header
from .numbers import BLANKS, DECIMAL_MARKS, marks_shown, number_in, readings
from .sources import Source, read_source
from .spellings import spelling
from .two_rows import read_header
from .vocabulary import FIRST_CHOICE, KNOWN_WORDS, ROLES, word

_GUARD = re.compile(r"^'(?=\s*[-=+@'])")  # what keeps a spreadsheet from taking a name for a formula
_KEY_ROLES = ("item", "period", "mean", "quantity", "due", "start", "machine")


@dataclass(frozen=True)
class Dialect:
    """The user's word on what a file leaves open.

    `columns` has headings by role, and `only` values by heading.
    """

    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    ignored: tuple[str, ...] = ()
    columns: Mapping[str, list[str]] = field(default_factory=dict)
    only: Mapping[str, list[str]] = field(default_factory=dict)


class Table:
    """`used` records each column's role, and `remarks` and `warnings` what else the user should be told."""

    def __init__(self, table: Any, role: str, dialect: Dialect, named: Collection[str] = ()) -> None:
        words = {word(name) for names in (named, dialect.only, *dialect.columns.values()) for name in names}
        source = read_source(table, role, dialect.encoding, lambda rows: find_header(rows, words)[1])
        self.name, self.form, self.separator = source.name, source.form, source.separator
        self.dialect, self.used, self.remarks, self.warnings = (
            dialect,
            dict[int, str](),
            list[str](),
            list[str](),
        )
        self._marks: dict[int, set[int]] = {}
        self._origins: dict[int, tuple[Array, Array]] = {}
        first = 0 if source.has_header_first and source.rows else find_header(source.rows, words)[0]
        if first < 0:
            raise InputError(f"{self.name}: the table is empty")
        header = read_header(source.rows, first)
        self.header_row, self.headings, self.figures = first + 1, header.headings, header.figures
        for cell in source.rows[first]:
            if isinstance(cell, Formula):
                raise InputError(f"{self.name}: row {self.header_row}: {quoted(cell)} {UNCALCULATED}")
        self._take_body(source, header.last, may_be_empty=role in ("orders", "firm", "stock"))
        ignored = {word(name) for name in dialect.ignored}
        self.words = ["" if word(heading) in ignored else word(heading) for heading in self.headings]
        self.title_rows = [text_of(cell) for row in source.rows[:first] for cell in row if cell != ""]
        self._keep_only()

    def _take_body(self, source: Source, first: int, *, may_be_empty: bool) -> None:
        header = source.rows[first]
        kept = [
            r
            for r in range(first + 1, len(source.rows))
            if (row := source.rows[r]) != header and row.count("") < len(row)
        ]
        if not kept and not may_be_empty:
            raise InputError(f"{self.name}: there are no rows under the header in row {self.header_row}")
        if _has_row_names(source, self.headings, kept):
            self.headings.insert(0, "")
        width = len(self.headings)
        with blaming(self.name):
            check_extent(len(kept), len(kept) * width)
        self.row_numbers = np.array(kept, int) + 1
        self.cells = np.full((len(kept), width), "", object)
        for line, r in zip(self.cells, kept, strict=True):
            row = source.rows[r]
            if source.separator and len(row) > width and any(row[width:]):
                raise InputError(
                    f"{self.name}: row {r + 1} has {len(row)} cells, but the header has {width}; "
                    f"put quotation marks around any cell that holds {source.separator!r}"
                )
            line[: len(row)] = row[:width]

    def _keep_only(self) -> None:
        for heading, values in self.dialect.only.items():
            if word(heading) in self.words:
                column, wanted = self.words.index(word(heading)), {value.casefold() for value in values}
                kept = np.array([text.casefold() in wanted for text in self.texts(column)], bool)
                if len(kept) and not kept.any():
                    found = listed(list(dict.fromkeys(self.texts(column))), 8)
                    raise InputError(f"{self.place(None, column)} has no {listed(values)}, only {found}")
                self.used[column] = "filter"
                self.remarks.append(f"--only leaves {kept.sum():,} of {len(kept):,} rows.")
                self.keep_rows(kept)

    def set_aside(self, rows: Array) -> "Table":
        """Take some rows out, as a table of their own."""
        other = copy(self)
        other.keep_rows(rows)
        self.keep_rows(~rows)
        return other

    def spread(
        self, rows: Array, dropped: Collection[int], figures: Mapping[str, tuple[Array, Array]]
    ) -> None:
        """Keep `rows`, and add a column for each figure from those rows and columns. Row −1 is blank."""
        kept, titles = (
            [c for c in range(len(self.headings)) if c not in dropped],
            np.array(self.headings, object),
        )
        for n, (own_rows, columns) in enumerate(figures.values(), len(kept)):
            self._origins[n] = self.row_numbers[np.where(own_rows < 0, rows, own_rows)], titles[columns]
        added = [np.where(r < 0, "", self.cells[r, c]) for r, c in figures.values()]
        self.cells, self.row_numbers = (
            np.column_stack([self.cells[rows][:, kept], *added]),
            self.row_numbers[rows],
        )
        self.headings = [self.headings[c] for c in kept] + list(figures)
        self.words = [self.words[c] for c in kept] + list(map(word, figures))
        self.used, self._marks = {kept.index(c): use for c, use in self.used.items() if c in kept}, {}

    def keep_rows(self, kept: Array) -> None:
        if len(kept) and not kept.any():
            raise InputError(
                f"{self.name}: there are no rows with data under the header in row {self.header_row}"
            )
        self.cells, self.row_numbers = self.cells[kept], self.row_numbers[kept]

    def place(self, row: int | np.integer | None, column: int) -> str:
        """A `row` of None is the header."""
        if row is not None and column in self._origins:
            numbers, titles = self._origins[column]
            return f"{self.name}: row {numbers[row]}, column {quoted(titles[row])}"
        number = self.header_row if row is None else self.row_numbers[row]
        return f"{self.name}: row {number}, column {self.title(column)}"

    def title(self, column: int) -> str:
        return quoted(self.headings[column]) if self.headings[column] else str(column + 1)

    def spare_columns(self) -> list[int]:
        return [c for c in range(len(self.headings)) if c not in self.used and (self.cells[:, c] != "").any()]

    def column(self, role: str, name: str | None = None, *, first_wins: bool = False) -> int | None:
        """The column called `name`, or named for `role`, or with a usual name for it; it is
        marked as used.
        """
        found = self._called(self.dialect.columns.get(role, []) if name is None else [name])[
            : 1 if name is None else None
        ]
        if name is not None and not found:
            raise InputError(
                f"{self.name}: there is no column {quoted(name)}; the columns are {listed(self.headings, 12)}"
            )
        if not (found := found or self._usual(role, first_wins)):
            return None
        if role == "mean":  # fable keeps the demand's own name for its distributions, as text
            found = [c for c in found if self.is_numeric(c)] or found
        if len(found) > 1:
            flag = f"--{role}-column" if role in ("item", "period", "mean", "std") else "--ignore-column"
            raise InputError(
                f"{self.place(None, found[0])} and column {self.title(found[1])} could both be the {role}; "
                f"rename one, or choose with {flag}"
            )
        self.used[found[0]] = role
        return found[0]

    def first_column(self, *roles: str) -> int | None:
        """For the first of the roles that the table has. A column that the user named comes before all."""
        named = [role for role in roles if self.is_named(role)]
        return next(
            (c for role in (*named, *roles) if (c := self.column(role, first_wins=True)) is not None), None
        )

    def needed_column(self, *roles: str) -> int:
        if (column := self.first_column(*roles)) is None:
            raise InputError(
                f"{self.name}: row {self.header_row} ({listed(self.headings, 8)}) has no {roles[0]} column; "
                f"name it with --column {roles[0]}=HEADING"
            )
        return column

    def is_named(self, role: str) -> bool:
        return bool(self._called(self.dialect.columns.get(role, [])))

    def _called(self, names: list[str]) -> list[int]:
        free = [c for c in range(len(self.headings)) if c not in self.used]
        exact = [c for name in names for c in free if self.headings[c].casefold() == name.casefold()]
        exact = [c for c in exact if self.headings[c] in names] or exact
        return exact or [c for name in names for c in free if self.words[c] == word(name) != ""]

    def _usual(self, role: str, first_wins: bool) -> list[int]:
        taken = self._called([name for names in self.dialect.columns.values() for name in names])
        free = [c for c, own in enumerate(self.words) if own in ROLES[role] and c not in self.used]
        found = [c for c in free if c not in taken] or (free if role in _KEY_ROLES else [])
        found.sort(key=lambda c: ROLES[role].index(self.words[c]))
        if found and not first_wins and self.words[found[0]] in FIRST_CHOICE[role]:
            return [c for c in found if self.words[c] in FIRST_CHOICE[role]]
        return [c for c in found if self.words[c] == self.words[found[0]]]

    def column_of(self, role: str) -> int | None:
        return next((column for column, use in self.used.items() if use == role), None)

    def texts(self, column: int) -> list[str]:
        cells = self.cells[:, column].tolist()
        if Formula in set(map(type, cells)):
            row = list(map(type, cells)).index(Formula)
            raise InputError(f"{self.place(row, column)}: {quoted(cells[row])} {UNCALCULATED}")
        texts = list(map(text_of, cells))
        if self.separator and any(text[:1] == "'" for text in set(texts)):
            return [_GUARD.sub("", text) for text in texts]
        return texts

    def is_numeric(self, column: int) -> bool:
        sample = [cell for cell in self.cells[:200, column] if text_of(cell).lower() not in BLANKS]
        is_number = (isinstance(cell, Formula) or readings(text_of(cell)) != (None, None) for cell in sample)
        return Counter(is_number)[True] > len(sample) / 2

    def numbers(self, rows: Array, columns: Array | int, *, percent: bool = False) -> Array:
        """The cells' values; NaN where they are blank."""
        columns = np.broadcast_to(columns, rows.shape)
        values, known = np.empty(len(rows)), dict[tuple[Cell, int], float]()
        for n, key in enumerate(zip(self.cells[rows, columns].tolist(), columns.tolist(), strict=True)):
            if (value := known.get(key)) is None:
                try:
                    value = number_in(key[0], percent, partial(self._decimal_mark, key[1]))
                except InputError as error:
                    raise InputError(f"{self.place(rows[n], key[1])}: {quoted(key[0])} {error}") from None
                if len(known) < 100_000:
                    known[key] = value
            values[n] = value
        return values

    def _decimal_mark(self, column: int, text: str, values: tuple[float, float]) -> int:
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


def _has_row_names(source: Source, headings: list[str], rows: list[int]) -> bool:
    """R writes no heading over its row names, so that every row is one cell longer than the header."""
    is_longer = bool(source.separator and rows) and all(
        len(source.rows[r]) == len(headings) + 1 for r in rows
    )
    starts_with_a_key = word(headings[0]) in KNOWN_WORDS - set(ROLES["mean"])
    return (
        is_longer
        and not starts_with_a_key
        and all(source.rows[r][-1] and spelling(text_of(source.rows[r][0])) for r in rows)
    )
