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

_MOST_ROWS = 1_048_576
_MOST_FORMATTED_CELLS = 100_000  # formats triple the time to write
_AMOUNT, _WHOLE = "#,##0.00;[Red]-#,##0.00;0", "#,##0;[Red]-#,##0;0"


class Share(float):
    """A number that is shown as a percentage."""


class Marked(float):
    """A number that is shown shaded."""


@dataclass(frozen=True)
class Sheet:
    """The first row is a header, and so is each after an empty one. `widths` are the first columns'."""

    rows: Sequence[Sequence[Any]]
    widths: Sequence[int] = (14,)


def as_text(name: str) -> str:
    """With an apostrophe in front, a spreadsheet does not take a CSV cell for a formula."""
    return (
        f"'{name}"
        if name.lstrip().startswith(("=", "+", "-", "@", "'")) or name[:1] in ("\t", "\r")
        else name
    )


def as_date(label: str) -> date | str:
    with suppress(ValueError):
        if re.fullmatch(r"(19|2\d)\d\d-\d\d-\d\d( \d\d:\d\d)?", label):
            return (date if len(label) == 10 else datetime).fromisoformat(label)
    return label


def width_for(texts: Iterable[str]) -> int:
    return min(max(max(map(len, texts), default=0) + 3, 12), 50)


def save_csv(rows: Iterable[Sequence[Any]], path: Path) -> None:
    """The byte-order mark tells Excel that the text is UTF-8."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str | bool):
        return as_text(value) if isinstance(value, str) else str(value).lower()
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

    rows, bold, shade = sheet.rows, Font(bold=True), PatternFill("solid", fgColor="FDE9C8")
    is_small, target.freeze_panes = sum(map(len, rows)) <= _MOST_FORMATTED_CELLS, "B2"
    for column in range(max(map(len, rows))):
        width = sheet.widths[column] if column < len(sheet.widths) else 14
        target.column_dimensions[get_column_letter(column + 1)].width = width

    def styled(value: Any, is_header: bool) -> Any:
        is_number = isinstance(value, float) and (value == 0 or abs(value) >= 0.1)
        if not (isinstance(value, str | date | Share | Marked) or (is_number and (is_small or value < 0))):
            return value
        cell = WriteOnlyCell(
            target,
            _escaped(value) if isinstance(value, str) else value if isinstance(value, date) else float(value),
        )
        if isinstance(value, str):  # never a formula
            cell.data_type, cell.number_format = "s", "@" if len(value) < 255 else "General"
            cell.quotePrefix = as_text(value) != value
        elif isinstance(value, float):
            cell.number_format = "0.00%" if isinstance(value, Share) else _AMOUNT if value % 1 else _WHOLE
        if isinstance(value, Marked):
            cell.fill = shade
        if is_header:
            cell.font = bold
        return cell

    for number, row in enumerate(rows):
        is_header = number == 0 or not rows[number - 1]
        target.append([None if value == "" else styled(value, is_header) for value in row])


def _escaped(text: str) -> str:
    """XML cannot hold control characters; workbooks spell them as _x0001_."""
    return re.sub(
        r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]",
        lambda found: f"_x{ord(found[0]):04X}_",
        text[:32_000],
    )
