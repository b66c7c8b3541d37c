"""A cell is text or a number."""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, Self

from ...problem.errors import InputError
from ...problem.size_caps import MAX_TABLE_CELLS, MAX_TABLE_ROWS

Cell = str | float
Rows = list[tuple[Cell, ...]]
Score = Callable[[Rows], int]
"""How well the best of these rows would serve as a header."""

UNCALCULATED = "is a formula without a value; open the file in a spreadsheet, let it calculate and save it"

IN_ERROR = "is a spreadsheet's error, not a value; correct its formula or type the value"

_ERROR = re.compile(
    r"#[¡¿]?[^\W\d][\w/.]{1,20}[!?]"  # #REF!, #DIV/0!, #¿NOMBRE?
    r"|#([^\W\d]/[^\W\d]|NV|ND|SAKNAS|YOK|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|GETTING_DATA)"  # #N/A
    r"|(Err|Fehler):\d{3}",  # LibreOffice's own
    re.IGNORECASE,
)
_LONGEST_QUANTITY = 10**15  # longer whole numbers are codes, whose digits a float would lose
_MOST_SHARED = 200_000


class Formula(str):
    """This formula was never calculated. It stays text, so that it cannot pass for a blank or for 0."""


class Shown(str):
    """This is a number as its format shows it, such as the code P00110. `value` is the number itself."""

    value: float

    @classmethod
    def of(cls, value: float, text: str) -> Self:
        cell = cls(text)
        cell.value = float(value)
        return cell


class Percentage(Shown):
    """This is 0.05 shown as 5%. It is a number only where the text 5% is one."""


class Amount(Shown):
    """This is a number with its unit, such as 30 min. Its text has the point as its decimal mark."""

    @property
    def unit(self) -> str:
        return self.partition(" ")[2]

    @classmethod
    def in_unit(cls, value: float, unit: str) -> Self:
        number = re.sub(r"\.\d{3}$", r"\g<0>0", f"{value:.12g}")  # 1.125 could be over a thousand
        return cls.of(value, f"{number} {unit}")


class Labelled(float):
    """This number's format adds a `unit` that is no time, such as kg or pcs/h."""

    unit: str


class Month(str):
    """This is a date whose format hides the day."""


def is_error(cell: Cell) -> bool:
    """Recognise #N/A, #REF! and the like, in any language."""
    return isinstance(cell, str) and _ERROR.fullmatch(cell) is not None


def may_hold_errors(text: str) -> bool:
    """This is a quick test of many cells together, for what every error has."""
    return any(mark in text for mark in ("#", "r:", "R:"))


def cell_of(value: Any) -> Cell:
    """Turn any value of a workbook or a data frame into a cell. What is missing becomes ""."""
    if isinstance(value, str):
        return value.strip()
    if type(value) is float:
        return value if value == value else ""
    if value is None or (isinstance(value, float | datetime) and value != value):  # NaN or NaT
        return ""
    if isinstance(value, Decimal) and not value.is_finite():
        return "" if value.is_nan() else str(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return (
            str(value)
            if isinstance(value, int | Decimal) and abs(value) > _LONGEST_QUANTITY
            else float(value)
        )
    if isinstance(value, timedelta):
        return str(Amount.in_unit(value.total_seconds(), "sec"))  # as a bare number it would mean nothing
    if isinstance(value, datetime) and value.time() != time():
        return value.isoformat(" ", "minutes")
    if isinstance(value, date):
        return value.isoformat().partition("T")[0]
    return str(value)


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def cell_name(row_number: int, column: int) -> str:
    """Name a cell as a spreadsheet does: column 1 of row 3 is B3."""
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(column + 1)}{row_number}"


def filled_texts(row: Iterable[Cell]) -> list[str]:
    return [text_of(cell) for cell in row if cell != ""]


def shared(cells: list[Any], seen: dict[Any, Any]) -> Iterator[Any]:
    """Give one object for cells that are equal. With repeated names and dates, that halves the memory."""
    look_up = seen.setdefault if len(seen) < _MOST_SHARED else seen.get
    return map(look_up, cells, cells)


def check_extent(rows: int, cells: int) -> None:
    for count, most, what in ((rows, MAX_TABLE_ROWS, "rows"), (cells, MAX_TABLE_CELLS, "cells")):
        if count > most:
            raise InputError(
                f"the table has more {what} than the limit of {most:,}; keep only what is to be planned"
            )
