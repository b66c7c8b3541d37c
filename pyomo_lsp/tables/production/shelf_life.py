"""Read how long a lot may last. Unlike a lead time, that is rounded down to whole periods."""

import numpy as np

from ...problem.arrays import Floats, Indices
from ...problem.errors import InputError, quoted
from ...problem.size_caps import MAX_PERIODS
from ..cells.table import Table
from ..cells.units import DAYS, Span, duration, unit_of
from .conversion import Units
from .item_table import refuse_negative

_SHORT_MONTHS = 5 / 360  # planners count 30 days to a month, so 90 days are three
_MOST_EASED = 0.5  # of a period, so that many whole months do not gain one
_ROUNDING = 1e-9


def read_shelf_life(table: Table, rows: Indices, column: int, units: Units) -> Floats:
    """Give the whole periods that each row's item keeps, or NaN. ERPs write 0 for goods that do not spoil."""
    periods = _in_periods("shelf_life", table, rows, column, units)
    whole = _rounded_down(periods, units.period)
    for row in rows[(periods > 0) & (whole == 0)]:
        name = table.texts(table.column_of("item"))[row]
        length = f" of {units.period.count:g} {units.period.name}" if units.period else ""
        raise InputError(
            f"{table.place(row, column)}: {f'item {quoted(name)}' if name else 'the item'} keeps for less "
            f"than a period{length}, so no lot would last through its own; plan in shorter periods, or write "
            "'1 period' there if it is made fresh within each"
        )
    if (periods == 0).any():
        table.remarks.append(f"A 0 in {table.title(column)} means no limit.")
    table.remarks.append(f"{table.title(column)} gives max_cover: its whole periods, less the lot's own.")
    return np.where(periods == 0, np.nan, whole)


def read_max_cover(table: Table, rows: Indices, column: int, units: Units) -> Floats:
    """Give each row's `max_cover`, or NaN."""
    periods = _in_periods("max_cover", table, rows, column, units)
    if (periods == 0).any():
        table.warnings.append(
            f"a 0 in {table.title(column)} lets a lot cover only its own period; if it means no limit, leave "
            "the cell blank."
        )
    return _rounded_down(periods, units.period)


def _in_periods(role: str, table: Table, rows: Indices, column: int, units: Units) -> Floats:
    periods = units.converted(role, table, rows, column)
    refuse_negative(table, rows, column, periods)
    is_bare = [
        not (isinstance(cell, str) and duration(cell)) for cell in table.cells[rows[periods > 0], column]
    ]
    if any(is_bare) and not unit_of(table.headings[column]).span:
        doubt = f"{table.title(column)} states no unit, so it is taken as periods"
        if role == "shelf_life" and units.period != Span("day"):  # most are in days
            table.warnings.append(f"{doubt}; to settle it, head it 'Shelf life (days)', or '(periods)'.")
        else:
            table.remarks.append(f"{doubt}.")
    return periods


def _rounded_down(periods: Floats, length: Span | None) -> Floats:
    """A time that outlasts any plan, such as 99999 days, is no limit."""
    if length and DAYS.get(length.name, 0) >= DAYS["month"]:
        periods = periods + np.minimum(periods * _SHORT_MONTHS, _MOST_EASED)
    return np.where(periods > MAX_PERIODS, np.nan, np.floor(periods + _ROUNDING))
