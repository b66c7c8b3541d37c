"""Rows into CSV files and workbooks, where text stays text and dates are dates."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

from ..problem.errors import InputError

# In characters.
COLUMN_WIDTH = 14
_NARROWEST = 12
_WIDEST = 50
_MARGIN = 3

# Excel's limits.
_MOST_ROWS = 1_048_576
_MOST_LETTERS = 32_000
_MOST_LETTERS_AS_TEXT = 254  # a longer cell in the text format shows as ####

_MOST_FORMATTED_CELLS = 100_000  # formats triple the time to write
_LEAST_WITH_TWO_DECIMALS = 0.1  # a smaller number would lose its digits
_AMOUNT_FORMAT = "#,##0.00;[Red]-#,##0.00;0"
_WHOLE_FORMAT = "#,##0;[Red]-#,##0;0"
_SHARE_FORMAT = "0.00%"
_SHADE = "FDE9C8"


class Share(float):
    """A number that is shown as a percentage."""


class Marked(float):
    """A number that is shown shaded."""


@dataclass(frozen=True)
class Sheet:
    """The first row is a header, and so is each after an empty one. `widths` are the first columns'."""

    rows: Sequence[Sequence[Any]]
    widths: Sequence[int] = ()


def as_text(name: str) -> str:
    """With an apostrophe in front, a spreadsheet does not take a CSV cell for a formula."""
    is_risky = name.lstrip().startswith(("=", "+", "-", "@", "'")) or name.startswith(("\t", "\r"))
    return f"'{name}" if is_risky else name


def as_date(label: str) -> date | str:
    """A label in ISO form as a date, perhaps with its time; any other as it is."""
    if found := re.fullmatch(r"(19|2\d)\d\d-\d\d-\d\d(?P<time> \d\d:\d\d)?", label):
        with suppress(ValueError):
            return datetime.fromisoformat(label) if found["time"] else date.fromisoformat(label)
    return label


def width_for(texts: Iterable[str]) -> int:
    longest = max(map(len, texts), default=0)
    return min(max(longest + _MARGIN, _NARROWEST), _WIDEST)


def save_csv(rows: Iterable[Sequence[Any]], path: Path) -> None:
    """The byte-order mark tells Excel that the text is UTF-8."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return as_text(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    return f"{value:.12g}" if isinstance(value, float) else value


def save_workbook(sheets: Mapping[str, Sheet], path: Path) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for title, sheet in sheets.items():
        if len(sheet.rows) > _MOST_ROWS:
            raise InputError(f"the sheet {title!r} would have more than {_MOST_ROWS:,} rows; save it as .csv")
    for title, sheet in sheets.items():
        _fill(book.create_sheet(title), sheet)
    with path.open("wb") as file:
        book.save(file)


def _fill(target: Any, sheet: Sheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    rows = sheet.rows
    is_small = sum(map(len, rows)) <= _MOST_FORMATTED_CELLS
    bold = Font(bold=True)
    shade = PatternFill("solid", fgColor=_SHADE)
    target.freeze_panes = "B2"
    for column in range(max(map(len, rows))):
        width = sheet.widths[column] if column < len(sheet.widths) else COLUMN_WIDTH
        target.column_dimensions[get_column_letter(column + 1)].width = width

    def styled(value: Any, is_header: bool) -> Any:
        if isinstance(value, str):
            if not value:
                return None
            cell = WriteOnlyCell(target, _escaped(value))
            cell.data_type = "s"  # never a formula
            cell.number_format = "@" if len(value) <= _MOST_LETTERS_AS_TEXT else "General"
            cell.quotePrefix = as_text(value) != value
        elif isinstance(value, date):
            cell = WriteOnlyCell(target, value)
        elif isinstance(value, float) and _is_worth_a_format(value, is_small):
            cell = WriteOnlyCell(target, float(value))
            cell.number_format = _number_format(value)
            if isinstance(value, Marked):
                cell.fill = shade
        else:
            return value
        if is_header:
            cell.font = bold
        return cell

    for number, row in enumerate(rows):
        is_header = number == 0 or not rows[number - 1]
        target.append([styled(value, is_header) for value in row])


def _is_worth_a_format(value: float, is_small_sheet: bool) -> bool:
    """On a large sheet, only what must stand out is."""
    if isinstance(value, Share | Marked):
        return True
    is_legible = value == 0 or abs(value) >= _LEAST_WITH_TWO_DECIMALS
    return is_legible and (is_small_sheet or value < 0)


def _number_format(value: float) -> str:
    if isinstance(value, Share):
        return _SHARE_FORMAT
    return _WHOLE_FORMAT if value.is_integer() else _AMOUNT_FORMAT


def _escaped(text: str) -> str:
    """XML cannot hold control characters; workbooks spell them as _x0001_."""
    return re.sub(
        r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]",
        lambda found: f"_x{ord(found[0]):04X}_",
        text[:_MOST_LETTERS],
    )
