"""Read what is already there or under way: stock, demand that is past due, open orders and firm lots."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import InputError, listed, quoted
from ..cells.columns import value_column
from ..cells.table import Table
from ..cells.units import plain
from ..layout.calendar import Calendar
from ..layout.layout import Layout
from ..layout.names import owners, positions
from ..layout.rows import drop_footnotes, drop_totals, fill_down
from ..reading import Reading
from .due_dates import periods_due
from .item_table import refuse_negative

DECIMALS = 9
"""Sums are rounded to these, so that 0.1 + 0.2 is saved as 0.3."""

FirmLots = dict[tuple[int, int], list[float | None]]
"""The `firm_lots` of each item and route that has any."""

_CLOSED = re.compile(
    r"closed|cancel|complete|done|finished|received$|storn|erledigt|abgeschl|annul|termin[ae]|cerrad"
)
_STILL_OPEN = re.compile("open|remain|outstanding|offen|rest")


class _Lines(NamedTuple):
    """These are the rows of planned items, the item of each, and the column of quantities."""

    rows: Indices
    owner: Indices
    column: int


def read_stock(reading: Reading, names: Sequence[str]) -> Floats:
    """Give each item's stock, summed over locations; NaN for an item that has no row."""
    table = reading.tables["stock"]
    lines = _lines(reading, table, names, "initial_inventory", "quantity")
    quantity = table.numbers(lines.rows, lines.column)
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
    date = table.needed_column("due", "period")
    lines = _without_closed(table, _lines(reading, table, names, "quantity", "receipts"))
    quantity = _less_received(table, lines, _quantities(table, lines))
    period = periods_due(table, lines.rows, date, calendar)
    _remark(table, period < 0, "overdue, and taken to arrive in the first period")
    _remark(table, period >= periods, "due after the last period, and ignored")
    kept = period < periods
    receipts = np.zeros((len(names), periods))
    np.add.at(receipts, (lines.owner[kept], period[kept].clip(0)), quantity[kept])
    return receipts.round(DECIMALS)


def _without_closed(table: Table, lines: _Lines) -> _Lines:
    status = table.column("status", first_wins=True)
    if status is None:
        return lines
    is_open = np.array([not _CLOSED.match(plain(text)) for text in table.texts(status)], bool)[lines.rows]
    _remark(table, ~is_open, "closed or cancelled, and ignored")
    return lines._replace(rows=lines.rows[is_open], owner=lines.owner[is_open])


def _less_received(table: Table, lines: _Lines, quantity: Floats) -> Floats:
    if _STILL_OPEN.search(table.words[lines.column]) or table.is_named("quantity"):
        return quantity
    received = table.column("received", first_wins=True)
    if received is None:
        return quantity
    return np.maximum(quantity - np.nan_to_num(table.numbers(lines.rows, received)), 0)


def read_firm(
    reading: Reading, names: Sequence[str], calendar: Calendar, routes: list[list[str]] | None
) -> FirmLots:
    """Read the table of firm lots. `routes` has the names of each item's, if the items have routes."""
    table = reading.tables["firm"]
    periods = len(calendar.keys)
    date = table.needed_column("start", "period")
    route_column = table.first_column("route", "machine") if routes else None
    lines = _lines(reading, table, names, "quantity", "production", "firm_lots")
    quantity = _quantities(table, lines)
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
        own[period[n]] = (own[period[n]] or 0) + float(quantity[n])
    return lots


def _route_called(name: str, routes: list[str]) -> int:
    """Give its position, or −1. An item's only route needs no name."""
    if not name and len(routes) <= 1:
        return 0
    return int(positions([name], routes)[0])


def _lines(reading: Reading, table: Table, names: Sequence[str], *roles: str) -> _Lines:
    """The quantities are in the column of the first of the `roles` that the table has."""
    item = table.column("item", reading.item_heading(table), first_wins=True)
    if item is None and len(names) > 1:
        item = table.needed_column("item")
    column = table.first_column(*roles)
    if column is None:
        column = value_column(table, roles[0])
    drop_footnotes(table)
    drop_totals(table, column)
    if item is not None:
        fill_down(table, item)
    owner = owners(table, item, names) if len(table.cells) else np.empty(0, int)
    rows = np.flatnonzero(owner >= 0)
    return _Lines(rows, owner[rows], column)


def _remark(table: Table, rows: Mask, what: str) -> None:
    if count := np.count_nonzero(rows):
        table.remarks.append(f"{count:,} {'row is' if count == 1 else 'rows are'} {what}.")


def _quantities(table: Table, lines: _Lines) -> Floats:
    values = table.numbers(lines.rows, lines.column)
    refuse_negative(table, lines.rows, lines.column, values)
    for row in lines.rows[np.isnan(values)]:
        raise InputError(f"{table.place(row, lines.column)}: the quantity is blank; fill it in")
    return values
