"""A cell is text or a number."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

from ...problem.errors import InputError
from ...problem.size_caps import MAX_TABLE_CELLS, MAX_TABLE_ROWS

Cell = str | float
Rows = list[tuple[Cell, ...]]
Score = Callable[[Rows], int]
"""How well the best of these rows would serve as a header."""

UNCALCULATED = "is a formula without a value; open the file in a spreadsheet, let it calculate and save it"


class Formula(str):
    """One that was never calculated. It stays text, so that it cannot pass for a blank or for 0."""


def cell_of(value: Any) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if value is None or (isinstance(value, float | datetime) and value != value):
        return ""
    if isinstance(value, Decimal) and not value.is_finite():
        return "" if value.is_nan() else str(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        # Long whole numbers are codes, whose digits a float would lose.
        return str(value) if isinstance(value, int | Decimal) and abs(value) > 10**15 else float(value)
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.12g} sec"
    if isinstance(value, datetime) and value.time() != time():
        return f"{value:%Y-%m-%d %H:%M}"
    return value.isoformat()[:10] if isinstance(value, date) else str(value)


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def check_extent(rows: int, cells: int) -> None:
    for count, most, what in ((rows, MAX_TABLE_ROWS, "rows"), (cells, MAX_TABLE_CELLS, "cells")):
        if count > most:
            raise InputError(
                f"the table has more {what} than the limit of {most:,}; keep only what is to be planned"
            )
