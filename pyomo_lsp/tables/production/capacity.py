"""Each machine's capacity and overtime, by period."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed, quoted
from ..cells.columns import value_column
from ..cells.table import Table
from ..cells.units import SECONDS, Unit, span_in, unit_of
from ..layout.calendar import Calendar
from ..layout.layout import Layout
from ..layout.matching import matched
from ..layout.names import numbered
from ..layout.rows import drop_footnotes
from ..layout.shapes import find_layout, with_items_across
from ..reading import Reading, checked_amount
from .conversion import Units
from .item_table import refuse_negative

Machines = dict[str, dict[str, Any]]
"""By name, with the instance's keys. One that the table does not name is ""."""


def shared_machine(reading: Reading) -> dict[str, Any]:
    """What the flags say."""
    machine = {"capacity": None if reading.has("capacity") else reading.options.sources.capacity}
    if reading.options.machines.overtime is not None:
        is_unlimited = str(reading.options.machines.overtime).lower() in ("unlimited", "inf")
        machine["overtime"] = (
            None if is_unlimited else checked_amount("--overtime", reading.options.machines.overtime)
        )
    return machine | (
        {}
        if reading.options.machines.overtime_cost is None
        else {"overtime_cost": checked_amount("--overtime-cost", reading.options.machines.overtime_cost)}
    )


def read_machines(reading: Reading, forecast: Layout, units: Units, covered: int) -> Machines:
    """The table must cover the first `covered` periods. Later ones that it lacks get the usual capacity."""
    table, calendar = reading.tables["capacity"], forecast.calendar
    period = reading.period_heading(table)
    layout = find_layout(table, None, period, calendar.keys, owner="machine", whole_days=True)
    layout = (
        _for_all_periods(table, calendar)
        if layout is None
        else with_items_across(layout, "capacity", "overtime")
    )
    if (
        layout.names == [""]
        and layout.column is None
        and (column := table.column("item", first_wins=True)) is not None
    ):
        names, machine = numbered(table.texts(column))
        layout = replace(layout, names=names, item=machine[layout.row])
    columns = {key: table.column(key, first_wins=True) for key in ("overtime_cost", "overtime")}
    column = value_column(table, "capacity") if layout.column is None else None
    unit = _unit(table, column)
    if unit.span and not reading.options.times.capacity_unit:
        units.machine = unit.span
    own = units.in_calendar(layout.calendar)
    if column is None:
        values = {"capacity": layout.values()}
    else:
        values = {"capacity": _figures("capacity", layout, column, own)}
        units.machine = own.machine
    values |= {key: _figures(key, layout, c, own) for key, c in columns.items() if c is not None}
    machines: Machines = {name: shared_machine(reading) for name in layout.names}
    for key, figures in values.items():
        fallback = shared_machine(reading).get(key) or 0
        figures = figures if key == "capacity" else np.where(np.isnan(figures), fallback, figures)
        by_period = _by_period(layout, figures, columns.get(key, column), forecast, key, covered)
        for name, series in zip(layout.names, by_period, strict=True):
            machines[name][key] = series
    return machines


def _figures(key: str, layout: Layout, column: int, units: Units) -> Array:
    rows, position = np.unique(layout.row, return_inverse=True)
    values = units.converted(key, layout.table, rows, column)
    refuse_negative(layout.table, rows, column, values)
    return values[position]


def _unit(table: Table, column: int | None) -> Unit:
    """From the column's heading; or else a column of units, the corner, a label or the title."""
    texts = [] if column is None else [table.headings[column]]
    for c in table.spare_columns():
        if (
            len(cells := set(table.texts(c))) == 1
            and (span := span_in(*cells))
            and span.name in (*SECONDS, "shift")
        ):
            table.used[c] = "unit"
            texts += cells
        elif len(cells) > 1 and all((span := span_in(cell)) and span.name in SECONDS for cell in cells):
            raise InputError(f"{table.place(None, c)} has several units, {listed(sorted(cells))}; use one")
    if column is None:
        texts += [table.headings[0], *table.texts(0)[: len(table.cells) == 1]]
    stated = [unit for unit in map(unit_of, texts + table.title_rows) if unit.span]
    own = stated[:1] if column is not None and unit_of(texts[0]).span else []
    return next(
        (unit for unit in own + [u for u in stated if u.span and u.span.name in (*SECONDS, "shift")]), Unit()
    )


def _for_all_periods(table: Table, calendar: Calendar) -> Layout:
    drop_footnotes(table)
    column, count = table.column_of("machine"), len(calendar.keys)
    names, machine = numbered([""] * len(table.cells) if column is None else table.texts(column))
    if len(names) < len(machine):
        raise InputError(
            f"{table.name}: row {table.header_row} ({listed(table.headings, 8)}) has no period column; "
            "name it with --period-column, or give one row for each machine"
        )
    table.remarks.append("There are no periods, so each figure holds for every period.")
    rows = np.arange(len(machine)).repeat(count)
    return Layout(table, names, calendar, rows, machine[rows], np.tile(np.arange(count), len(machine)), None)


def _by_period(
    layout: Layout, values: Array, column: int | None, forecast: Layout, key: str, covered: int
) -> Array:
    own, calendar = layout.calendar, forecast.calendar
    is_finer = own.is_dated and calendar.is_dated and own.days < 0.9 * calendar.days
    if is_finer:
        found, has_rows = _added_up(layout, values, column, calendar, key, covered)
    else:
        has_rows = np.array([t < covered or period in own.keys for t, period in enumerate(calendar.keys)])
        part = replace(
            forecast, names=layout.names, calendar=calendar.part(np.flatnonzero(has_rows).tolist())
        )
        found = np.zeros((len(layout.names), len(has_rows)))
        found[:, has_rows] = matched(
            layout, column, part, key, np.ones((len(layout.names), has_rows.sum()), bool), values
        )
    return np.where(has_rows, found, np.median(found[:, has_rows], axis=1, keepdims=True))


def _added_up(
    layout: Layout, values: Array, column: int | None, calendar: Calendar, key: str, covered: int
) -> tuple[Array, Array]:
    """Each row is shared among the periods that it overlaps. A day that is not listed has no capacity."""
    table, own, day = layout.table, layout.calendar, np.timedelta64(1, "D")
    if own.days > 1 or not any(table.words[c] in ("shift", "schicht") for c in table.spare_columns()):
        layout.refuse_repeats("remove one")
    starts, edges = own.edges(), calendar.edges()
    starts, ends = (
        starts[:-1],
        np.minimum(starts[1:], starts[:-1] + int(np.ceil(own.days * 1.02 - 0.5)) * day),
    )
    overlap = np.minimum(ends[:, None], edges[1:]) - np.maximum(starts[:, None], edges[:-1])
    share = np.maximum(overlap / (ends - starts)[:, None], 0)
    for n in np.flatnonzero(
        (np.isnan(values) & (own.days > 1) | (values < 0)) & share.any(axis=1)[layout.period]
    ):
        raise InputError(
            f"{layout.place(n, column)}: "
            f"{quoted(table.cells[layout.row[n], column or 0])} is no {key}; correct it"
        )
    has_rows = (edges[:-1] + 3 * day >= starts[0]) & (edges[1:] - 3 * day <= ends[-1])
    for t in np.flatnonzero(~has_rows[:covered]):
        raise InputError(
            f"{table.name}: period {calendar.labels[t]} has no {key}, or only a "
            f"part, as this table runs from {own.labels[0]} to {own.labels[-1]}; add it, or plan fewer "
            "periods with --start and --horizon"
        )
    if key == "capacity":
        table.remarks.append(
            f"Its {own.length} are added up into the periods; one that is blank or absent counts as 0."
        )
    total = layout.total(np.nan_to_num(values)) @ share
    if key == "overtime_cost":  # a price is averaged over the days that have one
        total = total / np.maximum(layout.total(values > 0) @ share, 1e-9)
    return total.round(9), has_rows
