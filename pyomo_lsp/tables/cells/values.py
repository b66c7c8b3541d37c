"""Read a table's cells as texts or as numbers."""

import re
from collections.abc import Collection, Mapping
from functools import cached_property, partial

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import InputError, quoted
from .body import Body
from .books.sheet import Sheet
from .cell import (
    IN_ERROR,
    UNCALCULATED,
    Amount,
    Cell,
    Formula,
    filled_texts,
    is_error,
    may_hold_errors,
    text_of,
)
from .dialect import Dialect
from .grid import FILTER, Grid, Picked
from .merged import MergedCells
from .numbers import BLANKS, DECIMAL_MARKS, Mark, Readings, is_number, marks_shown, number_in
from .sheet_view import SheetView, warn_of_thousands
from .sources import Source
from .total_words import is_word_for_total

_GUARD = re.compile(r"^'(?=\s*[-=+@'])")  # what keeps a spreadsheet from taking a name for a formula
_NO_FIGURES = ("item", "period", "parent", "component", "level", "bill_version")
_MAY_HAVE_ERRORS = (FILTER, "component", "description")
"""The first two are checked once it is known which rows count. The last changes no plan."""
_ROWS_SAMPLED = 200


class Values(Grid):
    """This refuses a cell that cannot be read by its place."""

    def __init__(self, source: Source, role: str, dialect: Dialect, header_row: int, body: Body) -> None:
        super().__init__(source, role, dialect, header_row, body)
        sheet = source.sheet or Sheet("")
        self._marks: dict[int, set[Mark]] = {}
        self._with_errors: set[int] = set()  # columns whose texts were read before they had a use
        self._needed_rows: Indices | None = None  # as the file counts
        self._merged = MergedCells(self, sheet.merges, role)
        self._view = SheetView(self, sheet, role)

    def spread(self, rows: Indices, dropped: Collection[int], figures: Mapping[str, Picked]) -> None:
        width = len(self.headings)
        super().spread(rows, dropped, figures)
        self._marks = {}
        kept = [c for c in range(width) if c not in dropped]
        self._with_errors = {kept.index(c) for c in self._with_errors if c in kept}

    def need_only(self, rows: Indices) -> None:
        """Say that the other rows are not planned, so that an error among their texts does no harm."""
        self._needed_rows = self.row_numbers[rows]

    def texts(self, column: int | None) -> list[str]:
        """Give each row's text. A column that is not there is blank throughout."""
        if column is None:
            return [""] * len(self.cells)
        cells = self.cells[:, column].tolist()
        kinds = set(map(type, cells))
        if Formula in kinds:
            row = list(map(type, cells)).index(Formula)
            raise InputError(f"{self.place(row, column)}: {quoted(cells[row])} {UNCALCULATED}")
        if column in self.used:
            self._view.note_use(self, [column])
        if kinds == {str} and _are_plain(cells):
            return cells
        distinct = set(cells)
        if column in self.used:
            if self.used[column] not in _MAY_HAVE_ERRORS:
                self._refuse_errors(column, distinct)
        elif any(map(is_error, distinct)):
            self._with_errors.add(column)
        if kinds != {str}:
            as_text = self._view.writer(self, column)
            cells = list(map({cell: str(as_text(cell)) for cell in distinct}.__getitem__, cells))
        if self.separator and any(isinstance(cell, str) and cell.startswith("'") for cell in distinct):
            return [_GUARD.sub("", text) for text in cells]
        return cells

    def distinct_texts(self, column: int) -> set[str]:
        """Look at a column that may have no role. Unlike `texts`, this refuses nothing."""
        return set(map(text_of, set(self.cells[:, column])))

    def rows_holding(self, column: int, wanted: Collection[Cell]) -> Mask:
        cells = self.cells[:, column].tolist()
        return np.fromiter(map(wanted.__contains__, cells), bool, len(cells))

    def refuse_errors(self, column: int) -> None:
        """Refuse #N/A and the like in a column that was found to matter after its texts had been read."""
        self._refuse_errors(column, set(self.cells[:, column].tolist()))

    def check_used(self) -> None:
        """Once all is read, check the columns that were found to matter only after their cells had been."""
        for column in sorted(self._with_errors.intersection(self.used)):
            if self.used[column] not in _MAY_HAVE_ERRORS:
                self.refuse_errors(column)
        self._view.note_use(self, list(self.used))
        if self.sheet:
            warn_of_thousands(self)

    def _refuse_errors(self, column: int, distinct: Collection[Cell]) -> None:
        if errors := list(filter(is_error, distinct)):
            is_wrong = np.isin(self.cells[:, column], np.array(errors, object))
            if self._needed_rows is not None and self.used.get(column) != "item":
                is_wrong &= np.isin(self.row_numbers, self._needed_rows)
            for row in np.flatnonzero(is_wrong):
                raise InputError(f"{self.place(row, column)}: {quoted(self.cells[row, column])} {IN_ERROR}")

    def is_numeric(self, column: int) -> bool:
        """Tell whether most of the first cells that are not blank are numbers."""
        first = self.cells[:_ROWS_SAMPLED, column]
        sample = [cell for cell in first if text_of(cell).lower() not in BLANKS and not is_error(cell)]
        numbers = [cell for cell in sample if isinstance(cell, Formula | Amount) or is_number(text_of(cell))]
        return len(numbers) > len(sample) / 2

    def numbers(self, rows: Indices, columns: Indices | int, *, percent: bool = False) -> Floats:
        """Give the cells' values, and NaN where they are blank. With `percent`, 5% is 0.05."""
        columns = np.broadcast_to(columns, rows.shape)
        self._merged.settle(self, rows, columns)
        values = np.empty(len(rows))
        faults: dict[int, InputError] = {}
        order = np.argsort(columns, kind="stable")
        distinct, starts = np.unique(columns[order], return_index=True)
        for column, own in zip(distinct.tolist(), np.split(order, starts[1:]), strict=False):
            cells = self.cells[rows[own], column].tolist()
            value_of = dict.fromkeys(cells, np.nan)
            decimal_mark = partial(self._decimal_mark, column)
            for cell in value_of:
                try:
                    value_of[cell] = number_in(cell, percent, decimal_mark)
                except InputError as error:
                    places = own[np.array(cells, object) == cell].tolist()
                    place = next((n for n in places if not self._in_a_total(cell, rows[n])), None)
                    if place is not None:
                        faults[place] = error
                        break
            values[own] = list(map(value_of.__getitem__, cells))
        if faults:
            n = min(faults)
            cell = self.cells[rows[n], columns[n]]
            raise InputError(f"{self.place(rows[n], int(columns[n]))}: {quoted(cell)} {faults[n]}")
        self._view.note_use(self, distinct.tolist())
        return values

    def _in_a_total(self, cell: Cell, row: int) -> bool:
        """Tell whether the cell is a formula that has failed in a row of totals, which is not planned."""
        item = self.column_of("item")
        if item is None or not (isinstance(cell, Formula) or is_error(cell)):
            return False
        label = self.cells[row, item] or next(iter(filled_texts(self.cells[row])))
        return is_word_for_total(text_of(label))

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


def _are_plain(texts: list[str]) -> bool:
    """Rule out errors and guarded names at one go, as a million timestamps may all differ."""
    lines = "\n" + "\n".join(texts)
    return "\n'" not in lines and not may_hold_errors(lines)
