"""Read what is already there or under way: stock, demand that is past due, open orders and firm lots."""

from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import InputError, listed, quoted
from ..cells.table import Table
from ..layout.calendar import Calendar
from ..layout.layout import Layout
from ..layout.names import positions
from ..lines.columns import DECIMALS, Purpose
from ..reading import Reading
from .due_dates import periods_due
from .item_lines import open_lines, stock_lines
from .stock_places import warn_of_rows_that_are_no_stock

FirmLots = dict[tuple[int, int], list[float | None]]
"""The `firm_lots` of each item and route that has any."""


def read_stock(reading: Reading, names: Sequence[str]) -> Floats:
    """Give each item's stock, summed over locations; NaN for an item that has no row."""
    table = reading.tables["stock"]
    lines = stock_lines(reading, table, names)
    quantity = lines.quantity
    warn_of_rows_that_are_no_stock(table, lines)
    _remark(table, np.isnan(quantity), "without a quantity, and taken as 0")
    stock = np.bincount(lines.owner, np.nan_to_num(quantity), len(names)).round(DECIMALS)
    return np.where(np.bincount(lines.owner, minlength=len(names)) > 0, stock, np.nan)


def past_due_rows(layout: Layout, column: int | None) -> Floats:
    """Give by item the demand in those rows of a long forecast whose period is "Past due"."""
    table = layout.past_due
    if table is None or column is None:
        return np.zeros(len(layout.names))
    item = table.column_of("item")
    owner = np.zeros(len(table.cells), int) if item is None else positions(table.texts(item), layout.names)
    rows = np.flatnonzero(owner >= 0)
    late = table.numbers(rows, table.headings.index(layout.table.headings[column]))
    return np.bincount(owner[rows], np.nan_to_num(late), len(layout.names)).astype(float)


def read_receipts(reading: Reading, names: Sequence[str], calendar: Calendar) -> Floats:
    """Give what the open orders bring, as items × periods."""
    table = reading.tables["orders"]
    periods = len(calendar.keys)
    lines, date = open_lines(reading, table, names, Purpose.SUPPLY, ("quantity", "receipts"))
    period = periods_due(table, lines.rows, date, calendar)
    _remark(table, period < 0, "overdue, and taken to arrive in the first period")
    _remark(table, period >= periods, "due after the last period, and ignored")
    kept = period < periods
    receipts = np.zeros((len(names), periods))
    np.add.at(receipts, (lines.owner[kept], period[kept].clip(0)), lines.quantity[kept])
    return receipts.round(DECIMALS)


def read_firm(
    reading: Reading, names: Sequence[str], calendar: Calendar, routes: list[list[str]] | None
) -> FirmLots:
    """Read the table of firm lots. `routes` has the names of each item's, if the items have routes."""
    table = reading.tables["firm"]
    periods = len(calendar.keys)
    route_column = table.first_column("route", "machine") if routes else None
    lines, date = open_lines(
        reading, table, names, Purpose.FIRM_LOTS, ("quantity", "production", "firm_lots")
    )
    period = periods_due(table, lines.rows, date, calendar)
    _remark(table, period >= periods, "to start after the last period, and ignored")
    if early := table.row_numbers[lines.rows[period < 0]].tolist():
        table.warnings.append(
            f"lots that start before the first period are ignored (rows {listed(early)}); "
            "give those that are still under way with --orders."
        )
    typed = table.texts(route_column)
    lots: FirmLots = {}
    for n in np.flatnonzero((period >= 0) & (period < periods)):
        k = int(lines.owner[n])
        row = lines.rows[n]
        r = _route_called(typed[row], routes[k]) if routes else 0
        if routes and r < 0:
            raise InputError(
                f"{table.place(row, lines.column if route_column is None else route_column)}: item "
                f"{quoted(names[k])} has the routes {listed(routes[k])}; name one of them in a route column"
            )
        own = lots.setdefault((k, r), [None] * periods)
        own[period[n]] = (own[period[n]] or 0) + float(lines.quantity[n])
    return lots


def _route_called(name: str, routes: list[str]) -> int:
    """Give its position, or −1. An item's only route needs no name."""
    if not name and len(routes) <= 1:
        return 0
    return int(positions([name], routes)[0])


def _remark(table: Table, rows: Mask, what: str) -> None:
    if count := np.count_nonzero(rows):
        table.remarks.append(f"{count:,} {'row is' if count == 1 else 'rows are'} {what}.")
