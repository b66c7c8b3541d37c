"""What is already there or under way: stock, demand that is past due, open orders and firm lots."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed, quoted
from ..cells.columns import value_column
from ..cells.table import Table
from ..cells.units import plain
from ..layout.calendar import Calendar, Key, read_calendar
from ..layout.layout import Layout
from ..layout.names import owners, positions
from ..layout.rows import drop_footnotes, drop_totals, fill_down
from ..reading import Reading
from .item_table import refuse_negative

_CLOSED = re.compile(
    r"closed|cancel|complete|done|finished|received$|storn|erledigt|abgeschl|annul|termin[ae]|cerrad"
)


def _lines(reading: Reading, table: Table, names: Sequence[str], *roles: str) -> tuple[Array, Array, int]:
    """The rows of planned items, the item of each, and the column of quantities."""
    item = table.column("item", reading.item_heading(table), first_wins=True)
    if item is None and len(names) > 1:
        item = table.needed_column("item")
    column = table.first_column(*roles)
    column = value_column(table, roles[0]) if column is None else column
    drop_footnotes(table)
    drop_totals(table, column)
    if item is not None:
        fill_down(table, item)
    owner = owners(table, item, names) if len(table.cells) else np.empty(0, int)
    return np.flatnonzero(owner >= 0), owner[owner >= 0], column


def read_stock(reading: Reading, names: Sequence[str]) -> Array:
    """Summed over locations; NaN for an item that has no row."""
    table = reading.tables["stock"]
    rows, owner, column = _lines(reading, table, names, "initial_inventory", "quantity")
    _remark(table, np.isnan(quantity := table.numbers(rows, column)), "without a quantity, and taken as 0")
    stock = np.bincount(owner, np.nan_to_num(quantity), len(names)).round(9)
    return np.where(np.bincount(owner, minlength=len(names)) > 0, stock, np.nan)


def past_due_rows(layout: Layout, column: int | None) -> Array:
    """By item, from the rows of a long forecast whose period is "Past due"."""
    if (table := layout.past_due) is None or column is None:
        return np.zeros(len(layout.names))
    item = table.column_of("item")
    owner = np.zeros(len(table.cells), int) if item is None else positions(table.texts(item), layout.names)
    rows, column = np.flatnonzero(owner >= 0), table.headings.index(layout.table.headings[column])
    return np.bincount(owner[rows], np.nan_to_num(table.numbers(rows, column)), len(layout.names))


def read_receipts(reading: Reading, names: Sequence[str], calendar: Calendar) -> Array:
    """Items × periods."""
    table, periods = reading.tables["orders"], len(calendar.keys)
    date = table.needed_column("due", "period")
    rows, owner, column = _lines(reading, table, names, "quantity", "receipts")
    if (status := table.column("status", first_wins=True)) is not None:
        is_open = np.array([not _CLOSED.match(plain(text)) for text in table.texts(status)], bool)[rows]
        _remark(table, ~is_open, "closed or cancelled, and ignored")
        rows, owner = rows[is_open], owner[is_open]
    quantity = _quantities(table, rows, column)
    is_gross = not re.search(
        "open|remain|outstanding|offen|rest", table.words[column]
    ) and not table.is_named("quantity")
    if is_gross and (received := table.column("received", first_wins=True)) is not None:
        quantity = np.maximum(quantity - np.nan_to_num(table.numbers(rows, received)), 0)
    period = _periods(table, rows, date, calendar)
    _remark(table, period < 0, "overdue, and taken to arrive in the first period")
    _remark(table, period >= periods, "due after the last period, and ignored")
    kept = period < periods
    cell = (owner * periods + period.clip(0))[kept]
    return np.bincount(cell, quantity[kept], len(names) * periods).reshape(-1, periods).round(9)


def read_firm(
    reading: Reading, names: Sequence[str], calendar: Calendar, routes: list[list[str]] | None
) -> dict[tuple[int, int], list[float | None]]:
    """The `firm_lots` of each item and route that has any."""
    table, periods = reading.tables["firm"], len(calendar.keys)
    date = table.needed_column("start", "period")
    route = table.first_column("route", "machine") if routes else None
    rows, owner, column = _lines(reading, table, names, "quantity", "production", "firm_lots")
    quantity, period = _quantities(table, rows, column), _periods(table, rows, date, calendar)
    _remark(table, period >= periods, "to start after the last period, and ignored")
    if (early := table.row_numbers[rows[period < 0]]).size:
        table.warnings.append(
            f"lots that start before the first period are ignored (rows {listed(early.tolist())}); "
            "give those that are still under way with --orders."
        )
    typed = [""] * len(table.cells) if route is None else table.texts(route)
    lots: dict[tuple[int, int], list[float | None]] = {}
    for n in np.flatnonzero((period >= 0) & (period < periods)):
        k, name, r = int(owner[n]), typed[rows[n]], 0
        if routes and (name or len(routes[k]) > 1) and (r := int(positions([name], routes[k])[0])) < 0:
            raise InputError(
                f"{table.place(rows[n], column if route is None else route)}: item "
                f"{quoted(names[k])} has the routes {listed(routes[k])}; name one of them in a route column"
            )
        own = lots.setdefault((k, r), [None] * periods)
        own[period[n]] = (own[period[n]] or 0) + float(quantity[n])
    return lots


def _remark(table: Table, rows: Array, what: str) -> None:
    if count := int(rows.sum()):
        table.remarks.append(f"{count:,} {'row is' if count == 1 else 'rows are'} {what}.")


def _quantities(table: Table, rows: Array, column: int) -> Array:
    values = table.numbers(rows, column)
    refuse_negative(table, rows, column, values)
    for n in np.flatnonzero(np.isnan(values)):
        raise InputError(f"{table.place(rows[n], column)}: the quantity is blank; fill it in")
    return values


def _periods(table: Table, rows: Array, column: int, calendar: Calendar) -> Array:
    """Each row's period: −1 before the first, and the number of periods after the last."""
    labels = np.array(table.texts(column), object)[rows].tolist()
    if "" in labels:
        raise InputError(f"{table.place(rows[labels.index('')], column)}: the date is blank; fill it in")
    distinct = list(dict.fromkeys(labels))
    period = {label: t for t, label in enumerate(calendar.labels)}

    def place(label: str) -> str:
        return table.place(rows[labels.index(label)], column)

    if not set(distinct) <= set(period):
        own = read_calendar(distinct, place, table.dialect.date_order, calendar.keys)
        if own.is_dated and calendar.is_dated:
            period = dict(zip(own.key_of, _dated(calendar, list(own.key_of.values())).tolist(), strict=True))
        else:
            period = {label: _counted(calendar, key, place, label) for label, key in own.key_of.items()}
    return np.array([period[label] for label in labels], int)


def _dated(calendar: Calendar, dates: list) -> Array:
    """A date in a week that the forecast skips belongs to the next."""
    period, edges = calendar.locate(dates), calendar.edges()
    since = (np.array(dates, "datetime64[m]") - edges[period.clip(0)]) / np.timedelta64(1, "D")
    return period + (
        (since >= calendar.days) & (calendar.days <= 7) & (period >= 0) & (period < len(calendar.keys))
    )


def _counted(calendar: Calendar, key: Key, place: Callable[[str], str], label: str) -> int:
    """Where the periods have no year."""
    keys = calendar.keys
    if key in keys:
        return keys.index(key)
    if isinstance(key, int) and isinstance(keys[0], int) and isinstance(keys[-1], int):
        cycle = {"week": 52, "month": 12}.get(calendar.length.name if calendar.length else "", 10**9)
        ahead = [(own - keys[0]) % cycle for own in (*keys, key) if isinstance(own, int)]
        is_before = ahead[-1] > ahead[-2] and cycle - ahead[-1] < ahead[-1] - ahead[-2]
        return -1 if is_before else int(np.searchsorted(ahead[:-1], ahead[-1]))
    cure = "give the forecast's periods their year" if isinstance(key, datetime) else "correct it"
    raise InputError(
        f"{place(label)}: {quoted(label)} is not a period like {quoted(calendar.labels[0])}; {cure}"
    )
