"""Read what is already there or under way: stock, demand that is past due, open orders and firm lots."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import InputError, listed, quoted
from ..cells.columns import value_column
from ..cells.table import Table
from ..layout.calendar import Calendar
from ..layout.item_column import column_of_numbers
from ..layout.layout import Layout
from ..layout.names import owners, positions
from ..layout.rows import drop_footnotes, drop_totals, fill_down
from ..lines.cancelled import drop_cancelled, remark_on_states
from ..lines.columns import Purpose, item_of_lines
from ..lines.dates import due_column
from ..lines.no_goods import drop_lines_without_goods
from ..lines.not_open import drop_not_open, warn_of_stock_that_is_not_free
from ..lines.open_quantity import Part, quantity_columns, warn_of_unused_parts, what_is_left
from ..lines.stock_units import units_of_items
from ..lines.units import has_units, unit_factors
from ..options import Headings
from ..reading import Reading
from .due_dates import dated_rows, periods_due
from .item_table import refuse_negative

DECIMALS = 9
"""Sums are rounded to these, so that 0.1 + 0.2 is saved as 0.3."""

FirmLots = dict[tuple[int, int], list[float | None]]
"""The `firm_lots` of each item and route that has any."""


class _Lines(NamedTuple):
    """These are the rows of planned items, the item of each, and the column of quantities."""

    rows: Indices
    owner: Indices
    column: int

    def part(self, kept: Mask) -> "_Lines":
        return _Lines(self.rows[kept], self.owner[kept], self.column)


def read_stock(reading: Reading, names: Sequence[str]) -> Floats:
    """Give each item's stock, summed over locations; NaN for an item that has no row."""
    table = reading.tables["stock"]
    item = _item_column(reading, table, names)
    column = _quantity_column(table, "initial_inventory", "quantity")
    _tidy(table, item, column)
    lines = _lines(table, item, names, column)
    quantity = with_further_stock(table, lines.rows, table.numbers(lines.rows, lines.column))
    quantity = quantity * _unit_factors(reading, table, lines, names)
    warn_of_stock_that_is_not_free(table)
    _remark(table, np.isnan(quantity), "without a quantity, and taken as 0")
    stock = np.bincount(lines.owner, np.nan_to_num(quantity), len(names)).round(DECIMALS)
    return np.where(np.bincount(lines.owner, minlength=len(names)) > 0, stock, np.nan)


def with_further_stock(table: Table, rows: Indices, stock: Floats) -> Floats:
    """Add the other columns that the user named as stock, as a table may have one for each place."""
    for column in table.named_columns("initial_inventory"):
        table.used[column] = "initial_inventory"
        more = table.numbers(rows, column)
        stock = np.where(np.isnan(stock), more, stock + np.nan_to_num(more)).round(DECIMALS)
    return stock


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
    lines = _open_lines(reading, table, names, Purpose.SUPPLY, "quantity", "receipts")
    named = lines.column if table.has_named("quantity") else None
    del table.used[lines.column]
    left = what_is_left(table, lines.rows, Purpose.SUPPLY, named)
    if left:
        lines = lines._replace(column=left.column)
    table.used[lines.column] = "quantity"
    warn_of_unused_parts(table, lines.column)
    quantity = left.values if left else table.numbers(lines.rows, lines.column)
    quantity = _checked(table, lines, quantity) * _unit_factors(reading, table, lines, names)
    date = _date_column(table, Purpose.SUPPLY, "due")
    is_kept = quantity > 0  # a line of which nothing is left needs no date
    is_kept[is_kept] = dated_rows(table, lines.rows[is_kept], date)
    lines = lines.part(is_kept)
    quantity = quantity[is_kept]
    period = periods_due(table, lines.rows, date, calendar)
    _remark(table, period < 0, "overdue, and taken to arrive in the first period")
    _remark(table, period >= periods, "due after the last period, and ignored")
    kept = period < periods
    receipts = np.zeros((len(names), periods))
    np.add.at(receipts, (lines.owner[kept], period[kept].clip(0)), quantity[kept])
    return receipts.round(DECIMALS)


def read_firm(
    reading: Reading, names: Sequence[str], calendar: Calendar, routes: list[list[str]] | None
) -> FirmLots:
    """Read the table of firm lots. `routes` has the names of each item's, if the items have routes."""
    table = reading.tables["firm"]
    periods = len(calendar.keys)
    route_column = table.first_column("route", "machine") if routes else None
    lines = _open_lines(reading, table, names, Purpose.FIRM_LOTS, "quantity", "production", "firm_lots")
    date = _date_column(table, Purpose.FIRM_LOTS, "start")
    lines = lines.part(dated_rows(table, lines.rows, date))
    quantity = _checked(table, lines, table.numbers(lines.rows, lines.column))
    quantity = (quantity * _unit_factors(reading, table, lines, names)).round(DECIMALS)
    warn_of_unused_parts(table, lines.column)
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


def _item_column(reading: Reading, table: Table, names: Sequence[str]) -> int | None:
    item = table.column("item", reading.item_heading(table) or item_of_lines(table), first_wins=True)
    if item is None and (item := column_of_numbers(table)) is not None:
        table.used[item] = "item"
    return table.needed_column("item") if item is None and len(names) > 1 else item


def _quantity_column(table: Table, *roles: str) -> int:
    """Take a column that is named for one of the `roles`, or else the open or the ordered quantity."""
    parts = quantity_columns(table, Purpose.SUPPLY)
    found = [c for part in sorted(parts) if part is not Part.DONE for c in parts[part]]
    has_own = any(map(table.is_named, roles)) or (roles[0] != "quantity" and table.has_usual(roles[0]))
    if found and not has_own:
        table.used[found[0]] = roles[0]
        return found[0]
    column = table.first_column(*roles)
    return value_column(table, roles[0]) if column is None else column


def _tidy(table: Table, item: int | None, column: int) -> None:
    drop_footnotes(table)
    drop_totals(table, column)
    if item is not None:
        fill_down(table, item)


def _lines(table: Table, item: int | None, names: Sequence[str], column: int) -> _Lines:
    owner = owners(table, item, names) if len(table.cells) else np.empty(0, int)
    rows = np.flatnonzero(owner >= 0)
    table.need_only(rows)
    return _Lines(rows, owner[rows], column)


def _open_lines(
    reading: Reading, table: Table, names: Sequence[str], purpose: Purpose, *roles: str
) -> _Lines:
    """Give the lines that are not cancelled, closed, stopped or drafts."""
    item = _item_column(reading, table, names)
    column = _quantity_column(table, *roles)
    drop_lines_without_goods(table, item, column)
    _tidy(table, item, column)
    drop_cancelled(table, Headings(), purpose)
    drop_not_open(table, Headings(), purpose)
    remark_on_states(table, Headings())
    return _lines(table, item, names, column)


def _date_column(table: Table, purpose: Purpose, role: str) -> int:
    is_named = table.is_named(role) or table.is_named("period")
    column = None if is_named else due_column(table, purpose)
    if column is None:
        return table.needed_column(role, "period")
    table.used[column] = role
    return column


def _unit_factors(reading: Reading, table: Table, lines: _Lines, names: Sequence[str]) -> Floats:
    if not has_units(table):
        return np.ones(len(lines.rows))
    items = [names[k] for k in lines.owner.tolist()]
    return unit_factors(table, lines.rows, lines.column, items, units_of_items(reading))


def _remark(table: Table, rows: Mask, what: str) -> None:
    if count := np.count_nonzero(rows):
        table.remarks.append(f"{count:,} {'row is' if count == 1 else 'rows are'} {what}.")


def _checked(table: Table, lines: _Lines, values: Floats) -> Floats:
    refuse_negative(table, lines.rows, lines.column, values)
    for row in lines.rows[np.isnan(values)]:
        raise InputError(f"{table.place(row, lines.column)}: the quantity is blank; fill it in")
    return values
