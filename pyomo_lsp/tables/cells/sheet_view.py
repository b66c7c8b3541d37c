"""What a sheet shows of a table beyond its values: hidden rows and columns, units in formats, 1904 dates."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta

import numpy as np

from ...problem.errors import InputError, listed
from .books.sheet import Sheet
from .cell import Amount, Cell, Labelled, cell_of, text_of
from .grid import Grid
from .header import most_periods
from .spellings import EXCEL_DATES
from .units import Span, span_in, unit_of
from .units_of_measure import is_unit
from .vocabulary import ROLES, word

_EPOCH_OF_1904 = datetime(1904, 1, 1)
_DAYS_BEFORE_1904 = 1462  # in the usual count
_DATE_USES = ("period", "due", "start", "until", "valid_from", "valid_to")
_RATES = (
    "holding_cost", "backlog_cost", "overtime_cost", "overflow_cost", "rate", "unit_time", "capacity",
    "overtime",
)  # fmt: skip
_IN_THOUSANDS = re.compile(r"k|(tsd|mio)\b.*|[ktm] ?([€$£]|eur|usd|gbp|chf)|[€$£] ?[km]", re.IGNORECASE)
_ROWS_SAMPLED = 200


class SheetView:
    """This puts into the `table` what its sheet shows, and tells the user what that hides."""

    def __init__(self, table: Grid, sheet: Sheet, role: str) -> None:
        self._counts_from_1904 = sheet.counts_from_1904
        self._hidden_columns = set(sheet.hidden_columns)
        self._hidden_and_used: dict[int, str] = {}
        self._remark_on_hidden = ""
        table.remarks += sheet.remarks
        table.warnings += sheet.warnings
        if not sheet.title:
            return
        hidden = table.row_numbers[np.isin(table.row_numbers - 1, sheet.hidden_rows)]
        if hidden.size:
            table.remarks.append(
                f"Rows that are hidden or filtered out are read too: {listed(hidden.tolist())}. "
                "--only and --exclude choose rows."
            )
        if self._counts_from_1904 and role != "bom":
            self._date_headings(table)
        for column, own in enumerate(table.words):
            if role == "bom":
                _show_units(table, column)
            elif any(own in ROLES[rate] for rate in _RATES):
                _put_unit_in_heading(table, column)

    def note_use(self, table: Grid, columns: list[int]) -> None:
        """Keep one remark up to date that names the hidden columns which are read."""
        if not self._hidden_columns or not len(table.cells):
            return
        in_file = table.origin(np.zeros(len(columns), int), np.array(columns, int)).columns.tolist()
        for column, own in zip(columns, in_file, strict=True):
            if own in self._hidden_columns:
                self._hidden_and_used[own] = table.headings[column]
        if self._hidden_and_used:
            if self._remark_on_hidden in table.remarks:
                table.remarks.remove(self._remark_on_hidden)
            headings = [heading for _, heading in sorted(self._hidden_and_used.items())]
            self._remark_on_hidden = f"Hidden columns are read too: {listed(headings)}."
            table.remarks.append(self._remark_on_hidden)

    def writer(self, table: Grid, column: int) -> Callable[[Cell], str]:
        """Give the way to write a column's cells as text. A number may be a date that has lost its format."""
        has_dates = table.used.get(column) in _DATE_USES or any(
            table.words[column] in ROLES[role] for role in ("period", "due", "start")
        )
        return _as_date_from_1904 if self._counts_from_1904 and has_dates else text_of

    def _date_headings(self, table: Grid) -> None:
        """Under a first column of periods, numbers as headings are items."""
        if next(filter(None, table.words), "") in ROLES["period"]:
            return
        for column, heading in enumerate(table.headings):
            if heading.isdecimal() and table.words[column]:
                date = _as_date_from_1904(float(heading))
                if not date.isdecimal():
                    table.headings[column] = date
                    table.words[column] = word(date)


def unit_under_periods(table: Grid) -> str | None:
    """Give the time that the formats of a wide table show, such as the h of 40 h."""
    periods = most_periods(table.headings)
    first_cell: dict[Span | None, tuple[int, int]] = {}
    for column in periods if len(periods) > 1 else ():
        for row, cell in enumerate(table.cells[:, column].tolist()):
            if isinstance(cell, Amount):
                first_cell.setdefault(span_in(cell.unit), (row, column))
    if not first_cell:
        return None
    (span, _), *others = first_cell.items()
    for other, (row, column) in others:
        raise InputError(f"{table.place(row, column)} is in {other}, and other cells in {span}; use one unit")
    table.remarks.append(f"Its cells are shown in {span}.")
    return str(span)


def warn_of_thousands(table: Grid) -> None:
    """1.5 shown as 1.5 k€ is right as it is if all costs are in thousands, which one table cannot tell."""
    for column in table.used:
        for row, cell in enumerate(table.cells[:_ROWS_SAMPLED, column].tolist()):
            if isinstance(cell, Labelled) and _IN_THOUSANDS.fullmatch(cell.unit):
                table.warnings.append(
                    f"row {table.row_numbers[row]} of column {table.title(column)} shows {cell:g} "
                    f"{cell.unit}, and is read as {cell:g}; unless all such figures are in {cell.unit}, type "
                    "them in full."
                )
                return


def _as_date_from_1904(cell: Cell) -> str:
    if isinstance(cell, float) and EXCEL_DATES.start <= cell + _DAYS_BEFORE_1904 < EXCEL_DATES.stop:
        return text_of(cell_of(_EPOCH_OF_1904 + timedelta(minutes=round(cell * 24 * 60))))
    return text_of(cell)


def _show_units(table: Grid, column: int) -> None:
    """A bill's quantity may have its own unit, as in 250 g."""
    for row, cell in enumerate(table.cells[:, column].tolist()):
        if isinstance(cell, Labelled) and is_unit(cell.unit):
            table.cells[row, column] = Amount.in_unit(cell, cell.unit)


def _put_unit_in_heading(table: Grid, column: int) -> None:
    """A cost that is shown as 5 €/year is one for a year, unless its heading says otherwise."""
    units = {cell.unit for cell in table.cells[:, column].tolist() if isinstance(cell, Labelled)}
    stated = unit_of(table.headings[column])
    if not any(unit_of(unit).per for unit in units) or stated.per:
        return
    if len(units) == 1:
        table.headings[column] += f" ({units.pop()})"
    else:
        table.warnings.append(
            f"the formats in column {table.title(column)} show several units ({listed(sorted(units))}), "
            "which are not converted; give all its cells in one."
        )
