"""Save an instance as a plant workbook, with a note on each heading."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from math import ceil
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.styles.fonts import DEFAULT_FONT
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from ...io.files import PathLike, atomically
from ...problem.declaration import Key, Kind
from ...problem.demand import DISTRIBUTIONS
from ...problem.errors import InputError, blaming, quoted
from ...problem.instance import Instance
from ...problem.measures import MEASURES
from ...problem.parsing import SCOPES
from .contents import Contents, PeriodHeading, Row, Share
from .heading_notes import note_on, note_on_key
from .sheet_formats import (
    BY_PERIOD,
    ITEM_LISTINGS,
    ITEMS,
    MACHINES,
    ROUTES,
    SETTINGS,
    SheetFormat,
    heading_of,
)

# Excel's limits.
_MOST_ROWS = 1_048_576
_MOST_LETTERS = 32_767
_MOST_LETTERS_AS_TEXT = 254  # a longer cell in the text format shows as ####
_DIGITS_WRITTEN = 16  # by openpyxl, where a float may need 17
# With more than these, the unpacked workbook could be past the limit on files that are read.
_MOST_CELLS = 2_000_000
_MOST_LETTERS_IN_ALL = 10_000_000

# In characters.
_NARROWEST = 11
_WIDEST = 45
_MARGIN = 3
_LETTERS_IN_A_NOTE_LINE = 42
# In pixels.
_NOTE_WIDTH = 320
_NOTE_LINE = 20

_TEXT = "@"
_PERCENT = "0.0#%"
_DATE = "yyyy-mm-dd"
_BOLD = Font(name=DEFAULT_FONT.name, size=DEFAULT_FONT.size, bold=True)
_RIGHT = Alignment(horizontal="right")
_INDENTED = Alignment(horizontal="left", indent=1)
_SHADE = PatternFill("solid", fgColor="DDEBF7")
_CHOICES = {
    Kind.SWITCH: ("yes", "no"),
    Kind.MEASURE: tuple(MEASURES),
    Kind.SCOPE: SCOPES,
    Kind.DISTRIBUTION: tuple(DISTRIBUTIONS),
}
_LISTED_ON = {"item": ITEMS, "parent": ITEMS, "component": ITEMS, "initial_setup": ITEMS, "machine": MACHINES}
_SPARE_ROWS = 500  # that have a drop-down too, for what the planner adds


def write_workbook(instance: Instance, path: PathLike, time_unit: str | None = None) -> None:
    """An instance does not know the `time_unit` of its machines, but the settings can state it."""
    with blaming(path):
        _check_cells(instance.demand_mean.size)
        contents = Contents(instance, time_unit)
        _check_limits(contents)
    with atomically(path) as temporary, temporary.open("wb") as file:
        book = Workbook(write_only=True)
        for form in contents.sheets:
            _SheetWriter(book.create_sheet(form.title), form, contents).write()
        book.save(file)


def _check_cells(cells: int) -> None:
    _check(cells, _MOST_CELLS, "the workbook would have {:,} cells or more")


def _check_limits(contents: Contents) -> None:
    rows = [row for own in contents.sheets.values() for row in own]
    _check_cells(sum(len(row.cells) + len(row.by_period) for row in rows))
    for form, own in contents.sheets.items():
        _check(len(own) + 1, _MOST_ROWS, f"the sheet {form.title!r} would have {{:,}} rows")
    texts = [
        *contents.periods,
        *(cell for row in rows for cell in row.cells.values() if isinstance(cell, str)),
    ]
    _check(sum(map(len, texts)), _MOST_LETTERS_IN_ALL, "the workbook would have {:,} letters")
    longest = max(texts, key=_letters)
    with blaming(quoted(longest)):
        _check(_letters(longest), _MOST_LETTERS, "its cell would have {:,} letters")


def _letters(text: str) -> int:
    """Excel counts a rare letter, such as an emoji, as two."""
    return len(text.encode("utf-16-le")) // 2


def _check(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"{what.format(count)}, and the limit is {most:,}; save the instance as .json")


class _SheetWriter:
    def __init__(self, target: Any, form: SheetFormat, contents: Contents) -> None:
        self._target = target
        self._form = form
        self._contents = contents
        self._rows = contents.sheets[form]
        self._columns = _columns(form, self._rows)
        self._periods = contents.periods if form.has_periods else []

    def write(self) -> None:
        self._target.freeze_panes = f"{get_column_letter(self._frozen_columns() + 1)}2"
        for number, column in enumerate(self._columns, start=1):
            self._prepare(get_column_letter(number), column)
        for number, period in enumerate(self._periods, start=len(self._columns) + 1):
            self._target.column_dimensions[get_column_letter(number)].width = _width([period])
        header = [self._heading(heading_of(column), self._note(column)) for column in self._columns]
        header += [self._heading(period, note_on(self._form, "period")) for period in self._periods]
        self._align(header)
        self._target.append(header)
        for number, row in enumerate(self._rows, start=2):
            cells = [self._cell(value) for value in (*map(row.cells.get, self._columns), *row.by_period)]
            if self._form is SETTINGS:
                self._explain_setting(row, cells, number)
            self._target.append(cells)

    def _align(self, header: list[Any]) -> None:
        """A heading stands over its numbers, and clear of the numbers before it."""
        are_numbers = [self._has_numbers(column) for column in self._columns] + [True] * len(self._periods)
        for n, cell in enumerate(header):
            if are_numbers[n]:
                cell.alignment = _RIGHT
            elif n and are_numbers[n - 1]:
                cell.alignment = _INDENTED

    def _has_numbers(self, column: str) -> bool:
        if column in self._form.keys:
            return self._form.keys[column].kind.is_numeric
        return column in self._form.others and self._form not in (SETTINGS, BY_PERIOD)

    def _frozen_columns(self) -> int:
        return len(self._columns) if self._form.has_periods else 1

    def _note(self, column: str) -> str:
        keys = [own.key for own in ITEM_LISTINGS if own.form is self._form]
        return note_on(self._form, column) or note_on_key(keys[0])

    def _prepare(self, letter: str, column: str) -> None:
        """Give a column its width, and the format and the drop-down for what will be typed into it."""
        dimension = self._target.column_dimensions[letter]
        texts = [cell for row in self._rows if isinstance(cell := row.cells.get(column), str)]
        dimension.width = _width([column, *texts])
        key = self._form.keys.get(column)
        if column in self._form.labels or (key and key.kind in (Kind.NAME, Kind.TEXT)):
            dimension.number_format = _TEXT  # so that 007 stays 007
        elif key and key.kind.is_fraction:
            dimension.number_format = _PERCENT
        cells = f"{letter}2:{letter}{min(len(self._rows) + _SPARE_ROWS, _MOST_ROWS)}"
        if key:
            self._offer_choices(key, cells)
        if (source := _LISTED_ON.get(column, self._form)) is not self._form:
            last = len(self._contents.sheets[source]) + _SPARE_ROWS
            self._offer(f"{source.title}!$A$2:$A${last}", cells, insists=False)

    def _explain_setting(self, row: Row, cells: list[Any], number: int) -> None:
        cells[0].comment = _comment(
            note_on_key(row.key) if row.key else note_on(SETTINGS, row.cells["setting"])
        )
        if not hasattr(cells[1], "alignment"):
            cells[1] = WriteOnlyCell(self._target, cells[1])
        cells[1].alignment = Alignment(horizontal="left")
        if row.key:
            self._offer_choices(row.key, f"B{number}")

    def _offer_choices(self, key: Key, cells: str) -> None:
        if key.kind in _CHOICES:
            self._offer(f'"{",".join(_CHOICES[key.kind])}"', cells, insists=True)

    def _offer(self, source: str, cells: str, *, insists: bool) -> None:
        choices = DataValidation(
            "list", formula1=source, allow_blank=True, showErrorMessage=insists, sqref=cells
        )
        self._target.data_validations.append(choices)

    def _heading(self, text: str, note: str) -> Any:
        cell = self._cell(text)
        cell.font = _BOLD
        cell.fill = _SHADE
        cell.comment = _comment(note)
        return cell

    def _cell(self, value: Any) -> Any:
        """Most numbers are left as they are, which is far quicker than making a cell of each."""
        if isinstance(value, PeriodHeading) and (day := _date_in(value)):
            cell = WriteOnlyCell(self._target, day)
            cell.number_format = _DATE
        elif isinstance(value, str):
            cell = WriteOnlyCell(self._target, str(value))
            cell.data_type = "s"  # never a formula or an error
            cell.number_format = _TEXT if len(value) <= _MOST_LETTERS_AS_TEXT else "General"
            cell.quotePrefix = value.startswith(("=", "+", "-", "@", "'"))  # nor once it has been edited
        elif isinstance(value, Share) or (value and float(f"{value:.{_DIGITS_WRITTEN}g}") != value):
            cell = WriteOnlyCell(self._target, repr(float(value)))
            cell.data_type = "n"
            if isinstance(value, Share):
                cell.number_format = _PERCENT
        else:
            return value
        return cell


def _columns(form: SheetFormat, rows: Sequence[Row]) -> list[str]:
    """The keys that are in use come first, and the others are there to be filled in."""
    used = {column for row in rows for column in row.cells}
    if form is BY_PERIOD:
        return [column for column in form.columns if column in used]
    if form.keys:
        always = {*form.labels, *(ROUTES.keys if form is ROUTES else ())}
        return sorted(form.columns, key=lambda column: column not in used | always)
    return sorted(form.columns, key=lambda column: column == "route")


def _width(texts: Iterable[str]) -> int:
    return min(max(max(map(len, texts)) + _MARGIN, _NARROWEST), _WIDEST)


def _comment(note: str) -> Comment:
    lines = ceil(len(note) / _LETTERS_IN_A_NOTE_LINE) + 1
    return Comment(note, "pyomo-lsp", height=lines * _NOTE_LINE, width=_NOTE_WIDTH)


def _date_in(label: str) -> date | None:
    """Spreadsheets disagree on the dates of 1900, and know no earlier ones."""
    if re.fullmatch(r"20[0-9]{2}-[0-9]{2}-[0-9]{2}", label):
        with suppress(ValueError):
            return date.fromisoformat(label)
    return None
