"""A `Table` has its header found: it gives columns by role, cells as numbers, and the place of each."""

import re
from collections.abc import Collection, Mapping
from copy import copy
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ...problem.arrays import Array, Floats, Indices, Mask
from ...problem.errors import InputError, blaming, listed, quoted
from .bill_vocabulary import BILL_ROLES
from .cell import UNCALCULATED, Cell, Formula, cell_name, check_extent, filled_texts, text_of
from .dialect import Dialect, values_meant
from .header import find_header
from .numbers import BLANKS, DECIMAL_MARKS, Mark, Readings, is_number, marks_shown, number_in
from .sources import Source, read_source
from .spellings import spelling
from .two_rows import read_header
from .vocabulary import FIRST_CHOICE, KNOWN_WORDS, ROLES, word

_GUARD = re.compile(r"^'(?=\s*[-=+@'])")  # what keeps a spreadsheet from taking a name for a formula
_KEY_ROLES = ("item", "period", "mean", "quantity", "due", "start", "machine", "store")
"""These get a column with their usual name even if the user named it for another role in another table."""
_MAY_SHARE_A_COLUMN = ("service_weight",)
"""A column that is named for one of these keeps its other role, as a unit cost does."""
_FILTER = "filter"
_ROLES_WITH_A_FLAG = ("item", "period", "mean", "std")
_MAY_BE_EMPTY = ("orders", "firm", "stock")
_NO_FIGURES = ("item", "period", "parent", "component", "level", "bill_version")
_ROWS_SAMPLED = 200
_MOST_REMEMBERED = 100_000  # cells whose value is kept for the next that is like them


class Picked(NamedTuple):
    """These are the cells that make up a new column. Row −1 is a blank."""

    rows: Indices
    columns: Indices


class Table:
    """This holds the `cells` under a header, as rows × columns. Rows and columns count from 0.

    `words` are the `headings` in a form to compare, and empty for a column that is to be ignored.
    `title_rows` have the texts above the header. `header_row`, `repeated_header_rows` and `row_numbers` are
    as the file counts. `used` records each column's role, and `remarks` and `warnings` what else the user
    should be told.
    """

    def __init__(self, table: Any, role: str, dialect: Dialect, named: Collection[str] = ()) -> None:
        """`table` is a path or a data frame. `named` are headings that help to find the header."""
        known = set(map(word, chain(named, dialect.filters, *dialect.columns.values())))
        if role == "bom":
            known.update(*BILL_ROLES.values())
        elif role == "stores":
            known.update(ROLES["store"], ROLES["space"])
        source = read_source(table, role, dialect.encoding, lambda rows: find_header(rows, known).score)
        self.name = source.name
        self.form = source.form
        self.separator = source.separator
        self.sheet = source.sheet
        self.dialect = dialect
        self.used: dict[int, str] = {}
        self.remarks: list[str] = []
        self.warnings: list[str] = []
        self._marks: dict[int, set[Mark]] = {}
        self._origins: dict[int, tuple[Indices, Array]] = {}  # an added column's row numbers and headings

        first = 0 if source.has_header_first and source.rows else find_header(source.rows, known).row
        if first < 0:
            raise InputError(f"{self.name}: the table is empty")
        header = read_header(source.rows, first)
        self.header_row = first + 1
        self.headings = header.headings
        self.figures = header.figures
        for cell in source.rows[first]:
            if isinstance(cell, Formula):
                raise InputError(f"{self.name}: row {self.header_row}: {quoted(cell)} {UNCALCULATED}")
        self.title_rows = [texts for row in source.rows[:first] if (texts := filled_texts(row))]

        self._take_body(source, header.last, may_be_empty=role in _MAY_BE_EMPTY)
        ignored = {word(name) for name in dialect.ignored}
        self.words = ["" if word(heading) in ignored else word(heading) for heading in self.headings]
        if role != "bom":  # there a row depends on those above it, so its reader chooses later
            self.keep_rows(self.chosen_rows())

    def _take_body(self, source: Source, last_of_header: int, *, may_be_empty: bool) -> None:
        """Take the rows under the header, but for blank ones and those that repeat it."""
        header = source.rows[last_of_header]
        kept = [
            r
            for r, row in enumerate(source.rows)
            if r > last_of_header and row != header and row.count("") < len(row)
        ]
        self.repeated_header_rows = [
            r + 1 for r, row in enumerate(source.rows) if r > last_of_header and row == header
        ]
        if not kept and not may_be_empty:
            raise InputError(f"{self.name}: there are no rows under the header in row {self.header_row}")
        if _has_row_names(source, self.headings, kept):
            self.headings.insert(0, "")
        width = len(self.headings)
        with blaming(self.name):
            check_extent(len(kept), len(kept) * width)
        self.row_numbers: Indices = np.array(kept, int) + 1
        self.cells: Array = np.full((len(kept), width), "", object)
        for line, r in zip(self.cells, kept, strict=True):
            row = source.rows[r]
            if source.separator and len(row) > width and any(row[width:]):
                raise InputError(
                    f"{self.name}: row {r + 1} has {len(row)} cells, but the header has {width}; "
                    f"put quotation marks around any cell that holds {source.separator!r}"
                )
            line[: len(row)] = row[:width]

    # Changing the rows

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
                self.used[column] = _FILTER
                self.remarks.append(f"{option} leaves {kept.sum():,} of {len(kept):,} rows.")
                chosen[chosen] = kept
        return chosen

    def _passing(self, option: str, column: int, values: list[str], rows: Mask) -> Mask:
        """Tell which of the `rows` pass one filter."""
        texts = np.array(self.texts(column), object)[rows].tolist()
        distinct = list(dict.fromkeys(texts))
        meant = values_meant(values, distinct)
        matching = {text for text in distinct if text.casefold() in meant}
        if texts and not matching:
            absence = f"has no {listed(values)}, only {listed(distinct, 8)}"
            if option == "--only":
                raise InputError(f"{self.place(None, column)} {absence}")
            self.warnings.append(f"--exclude leaves nothing out, as column {self.title(column)} {absence}.")
        is_match = np.array([text in matching for text in texts], bool)
        return is_match if option == "--only" else ~is_match

    def keep_rows(self, kept: Mask) -> None:
        if kept.all():
            return
        if not kept.any():
            raise InputError(
                f"{self.name}: there are no rows with data under the header in row {self.header_row}"
            )
        self.cells = self.cells[kept]
        self.row_numbers = self.row_numbers[kept]

    def set_aside(self, rows: Mask) -> "Table":
        """Take some rows out, as a table of their own."""
        other = copy(self)
        other.keep_rows(rows)
        self.keep_rows(~rows)
        return other

    def spread(self, rows: Indices, dropped: Collection[int], figures: Mapping[str, Picked]) -> None:
        """Keep only `rows`, take the `dropped` columns out, and add a column for each figure."""
        kept = [c for c in range(len(self.headings)) if c not in dropped]
        headings = np.array(self.headings, object)
        added = []
        for column, picked in enumerate(figures.values(), start=len(kept)):
            is_blank = picked.rows < 0
            added.append(np.where(is_blank, "", self.cells[picked.rows, picked.columns]))
            row_numbers = self.row_numbers[np.where(is_blank, rows, picked.rows)]
            self._origins[column] = row_numbers, headings[picked.columns]
        self.cells = np.column_stack([self.cells[rows][:, kept], *added])
        self.row_numbers = self.row_numbers[rows]
        self.headings = [self.headings[c] for c in kept] + list(figures)
        self.words = [self.words[c] for c in kept] + list(map(word, figures))
        self.used = {kept.index(c): use for c, use in self.used.items() if c in kept}
        self._marks = {}

    # Naming places

    def place(self, row: int | np.integer | None, column: int) -> str:
        """Name a cell as the file has it, for a message. A `row` of None is the header."""
        if row is not None and column in self._origins:
            numbers, headings = self._origins[column]
            return f"{self.name}: row {numbers[row]}, column {quoted(headings[row])}"
        number = self.header_row if row is None else self.row_numbers[row]
        place = f"{self.name}: row {number}, column {self.title(column)}"
        if self.sheet is None or self._origins:
            return place
        return f"{place} (cell {cell_name(number, column)})"

    def title(self, column: int) -> str:
        return quoted(self.headings[column]) if self.headings[column] else str(column + 1)

    # Finding columns

    def column(self, role: str, name: str | None = None, *, first_wins: bool = False) -> int | None:
        """Find the column called `name`, or named for `role`, or with a usual name, and mark it as used.

        Two usual names for the role are an error, unless the more usual one `first_wins`.
        """
        if role in _MAY_SHARE_A_COLUMN and (shared := self._shared_column(role)) is not None:
            return shared
        if name is None:
            found = self.named_columns(role)[:1] or self._usual(role, first_wins)
        elif not (found := self._called([name])):
            raise InputError(
                f"{self.name}: there is no column {quoted(name)}; the columns are {listed(self.headings, 12)}"
            )
        if not found:
            return None
        if role == "mean":  # fable keeps the demand's own name for its distributions, as text
            found = [c for c in found if self.is_numeric(c)] or found
        if len(found) > 1:
            flag = f"--{role}-column" if role in _ROLES_WITH_A_FLAG else "--ignore-column"
            raise InputError(
                f"{self.place(None, found[0])} and column {self.title(found[1])} could both be the {role}; "
                f"rename one, or choose with {flag}"
            )
        self.used[found[0]] = role
        return found[0]

    def _shared_column(self, role: str) -> int | None:
        """Find the column that is named for `role` although it has another use."""
        if self.is_named(role):
            return None
        named = {word(name) for name in self.dialect.columns.get(role, [])}
        column = next((c for c in self.used if self.words[c] in named), None)
        if column is not None:
            self.remarks.append(f"{self.title(column)} is the {role} too.")
        return column

    def first_column(self, *roles: str) -> int | None:
        """Find the first of the roles that the table has. A column that the user named comes before all."""
        named = [role for role in roles if self.is_named(role)]
        for role in (*named, *roles):
            if (column := self.column(role, first_wins=True)) is not None:
                return column
        return None

    def needed_column(self, *roles: str) -> int:
        column = self.first_column(*roles)
        if column is None:
            raise InputError(
                f"{self.name}: row {self.header_row} ({listed(self.headings, 8)}) has no {roles[0]} column; "
                f"name it with --column {roles[0]}=HEADING"
            )
        return column

    def column_of(self, role: str) -> int | None:
        """Give the column that is already used for `role`."""
        return next((column for column, use in self.used.items() if use == role), None)

    def is_named(self, role: str) -> bool:
        """Tell whether the user named a column for `role` that is still free."""
        return bool(self.named_columns(role))

    def has_named(self, role: str) -> bool:
        """Tell whether the table has a heading that the user named for `role`, free or not."""
        return any(word(name) in self.words for name in self.dialect.columns.get(role, []))

    def named_columns(self, role: str) -> list[int]:
        """Give the free columns that the user named for `role`."""
        return self._called(self.dialect.columns.get(role, []))

    def has_usual(self, *roles: str) -> bool:
        """Tell whether any heading is a usual one for any of the roles."""
        return any(not set(self.words).isdisjoint(ROLES[role]) for role in roles)

    def spare_columns(self) -> list[int]:
        """Give the columns that have no role yet, and are not blank."""
        return [c for c in range(len(self.headings)) if c not in self.used and (self.cells[:, c] != "").any()]

    def spare_numbers(self) -> list[int]:
        """Give the spare columns that hold numbers, have a heading, and are not to be ignored."""
        return [c for c in self.spare_columns() if self.words[c] and self.is_numeric(c)]

    def _called(self, names: list[str]) -> list[int]:
        """Match free columns exactly, or else in any case, or else by their words."""
        free = [c for c in range(len(self.headings)) if self.used.get(c, _FILTER) == _FILTER]
        in_any_case = [c for name in names for c in free if self.headings[c].casefold() == name.casefold()]
        exact = [c for c in in_any_case if self.headings[c] in names]
        by_word = [c for name in names for c in free if self.words[c] and self.words[c] == word(name)]
        return exact or in_any_case or by_word

    def _usual(self, role: str, first_wins: bool) -> list[int]:
        named = [names for own, names in self.dialect.columns.items() if own not in _MAY_SHARE_A_COLUMN]
        taken = self._called([name for names in named for name in names])
        usual = [c for c, own in enumerate(self.words) if own in ROLES[role]]
        filters = [c for c in usual if self.used.get(c) == _FILTER and role in _KEY_ROLES]
        # A column that --only has left with one value tells no rows apart, so any other goes first.
        free = [c for c in usual if c not in self.used or (c in filters and not self._is_pinned(c))]
        found = [c for c in free if c not in taken]
        if not found and role in _KEY_ROLES:
            found = free or (filters if role == "item" else [])
        found.sort(key=lambda c: ROLES[role].index(self.words[c]))
        if found and not first_wins and self.words[found[0]] in FIRST_CHOICE[role]:
            return [c for c in found if self.words[c] in FIRST_CHOICE[role]]
        return [c for c in found if self.words[c] == self.words[found[0]]]

    def _is_pinned(self, column: int) -> bool:
        is_chosen_by = self.words[column] in map(word, self.dialect.only)
        return is_chosen_by and len(set(self.cells[:, column])) == 1

    # Reading cells

    def texts(self, column: int | None) -> list[str]:
        """Give each row's text. A column that is not there is blank throughout."""
        if column is None:
            return [""] * len(self.cells)
        cells = self.cells[:, column].tolist()
        kinds = list(map(type, cells))
        if Formula in kinds:
            row = kinds.index(Formula)
            raise InputError(f"{self.place(row, column)}: {quoted(cells[row])} {UNCALCULATED}")
        texts = list(map(text_of, cells))
        if self.separator and any(text.startswith("'") for text in set(texts)):
            return [_GUARD.sub("", text) for text in texts]
        return texts

    def is_numeric(self, column: int) -> bool:
        """Tell whether most of the first cells that are not blank are numbers."""
        sample = [cell for cell in self.cells[:_ROWS_SAMPLED, column] if text_of(cell).lower() not in BLANKS]
        numbers = [cell for cell in sample if isinstance(cell, Formula) or is_number(text_of(cell))]
        return len(numbers) > len(sample) / 2

    def numbers(self, rows: Indices, columns: Indices | int, *, percent: bool = False) -> Floats:
        """Give the cells' values, and NaN where they are blank. With `percent`, 5% is 0.05."""
        columns = np.broadcast_to(columns, rows.shape)
        values = np.empty(len(rows))
        known: dict[tuple[Cell, int], float] = {}
        for n, key in enumerate(zip(self.cells[rows, columns].tolist(), columns.tolist(), strict=True)):
            value = known.get(key)
            if value is None:
                cell, column = key
                try:
                    value = number_in(cell, percent, partial(self._decimal_mark, column))
                except InputError as error:
                    raise InputError(f"{self.place(rows[n], column)}: {quoted(cell)} {error}") from None
                if len(known) < _MOST_REMEMBERED:
                    known[key] = value
            values[n] = value
        return values

    def number_like(self, column: int, text: str) -> float:
        """Read a number that stands outside the cells, with the decimal mark of the `column`."""
        try:
            return number_in(text, False, partial(self._decimal_mark, column))
        except InputError as error:
            raise InputError(f"{self.name}: {quoted(text)} in the title {error}") from None

    def _decimal_mark(self, column: int, text: str, values: Readings) -> Mark:
        """For 1.200 or 1,200, ask its column, then the other columns, then the user, then the separator."""
        if column not in self._marks:
            self._marks[column] = marks_shown(self.cells[:, column]) or self._marks_of_file
        marks = self._marks[column]
        if len(marks) == 1:
            return next(iter(marks))
        if self.dialect.decimal:
            return DECIMAL_MARKS[self.dialect.decimal]
        # Where the decimal mark is a comma, spreadsheets separate cells with something else.
        if not marks and self.separator == "," and ("." in text or self._has_hundreds):
            return "point"
        raise InputError(
            f"could be {values.point:g} or {values.comma:g}, and the rest of the file does not settle it; "
            "say which with --decimal point or --decimal comma"
        )

    def _distinct_figures(self) -> set[Cell]:
        columns = [c for c in range(len(self.headings)) if self.used.get(c) not in _NO_FIGURES]
        return set(self.cells[:, columns].ravel())

    @cached_property
    def _marks_of_file(self) -> set[Mark]:
        return marks_shown(self._distinct_figures())

    @cached_property
    def _has_hundreds(self) -> bool:
        """Tell whether "1,200" stands among whole numbers such as 980."""
        return any(re.fullmatch(r"[1-9]\d\d", text_of(cell)) for cell in self._distinct_figures())


def _has_row_names(source: Source, headings: list[str], kept: list[int]) -> bool:
    """R writes no heading over its row names, so that every row is one cell longer than the header."""
    if not source.separator or not kept:
        return False
    first = word(headings[0])
    if first in KNOWN_WORDS and first not in ROLES["mean"]:
        return False
    rows = (source.rows[r] for r in kept)
    return all(len(row) == len(headings) + 1 and row[-1] and spelling(text_of(row[0])) for row in rows)
