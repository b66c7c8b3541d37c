"""Read each machine's capacity and overtime, by period."""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import InputError, listed, quoted
from ..cells.columns import value_column
from ..cells.table import Table
from ..cells.units import MACHINE_TIMES, SECONDS, Span, span_in, unit_of
from ..layout.alignment import sunday_hint, warn_of_own_sundays, warn_of_sundays
from ..layout.calendar import Calendar
from ..layout.layout import Layout
from ..layout.local_time import warn_of_utc
from ..lines.columns import DECIMALS
from ..reading import Reading, checked_amount
from .carry_over import SetupColumns
from .conversion import Units
from .item_table import refuse_negative
from .period_tables import Figures, filled, is_finer, layout_by_period, looked_up

Machines = dict[str, dict[str, Any]]
"""By name, with the instance's keys. One that the table does not name is ""."""

_DAY = np.timedelta64(1, "D")
_LONG_WEEKEND = 3 * _DAY  # a daily calendar may start or end this far inside a period
_LEAST_DAYS = 1e-9  # keeps a period without any price from dividing by 0


def shared_machine(reading: Reading) -> dict[str, Any]:
    """Give the keys of a machine as the flags alone state them."""
    given = reading.options.machines
    machine = {"capacity": None if reading.has("capacity") else reading.options.sources.capacity}
    if given.overtime is not None:
        is_unlimited = str(given.overtime).lower() in ("unlimited", "inf")
        machine["overtime"] = None if is_unlimited else checked_amount("--overtime", given.overtime)
    if given.overtime_cost is not None:
        machine["overtime_cost"] = checked_amount("--overtime-cost", given.overtime_cost)
    if given.carry_over:
        machine["carry_over"] = True
    return machine


def read_machines(reading: Reading, forecast: Layout, units: Units, covered: int) -> Machines:
    """The table must cover the first `covered` periods. Later ones that it lacks get the usual capacity."""
    table = reading.tables["capacity"]
    setups = SetupColumns(table)  # first, so that a column of 0 and 1 is not taken for a capacity
    layout = layout_by_period(reading, table, forecast.calendar, "machine", ("capacity", "overtime"))
    found = _read_figures(reading, layout, units)
    shared = shared_machine(reading)
    machines: Machines = {name: shared | keys for name, keys in setups.by_machine(layout).items()}
    for figures in found:
        if figures.key != "capacity":
            fallback = shared.get(figures.key) or 0
            figures = replace(figures, values=np.where(np.isnan(figures.values), fallback, figures.values))
        for name, series in zip(layout.names, _by_period(figures, forecast, covered), strict=True):
            machines[name][figures.key] = series
    return machines


def _read_figures(reading: Reading, layout: Layout, units: Units) -> list[Figures]:
    """Read the capacity and any overtime. This also settles the unit of capacity in `units`."""
    table = layout.table
    others = {key: table.column(key, first_wins=True) for key in ("overtime_cost", "overtime")}
    column = value_column(table, "capacity") if layout.column is None else None
    stated = _stated_unit(table, column)
    if stated and not reading.options.times.capacity_unit:
        units.machine = stated
    own_units = units.in_calendar(layout.calendar)
    if column is None:
        found = [Figures("capacity", layout, None, layout.values())]
    else:
        found = [_converted("capacity", layout, column, own_units)]
        units.machine = own_units.machine
    return found + [_converted(key, layout, c, own_units) for key, c in others.items() if c is not None]


def _converted(key: str, layout: Layout, column: int, units: Units) -> Figures:
    rows, position = np.unique(layout.row, return_inverse=True)
    values = units.converted(key, layout.table, rows, column)
    refuse_negative(layout.table, rows, column, values)
    return Figures(key, layout, column, values[position])


def _stated_unit(table: Table, column: int | None) -> Span | None:
    """Look in the column's heading, and else in a column of units, the corner, a label or the title."""
    texts = _unit_columns(table)
    if column is None:
        texts.append(table.headings[0])
        first_cells = table.texts(0)
        if len(first_cells) == 1:
            texts += first_cells
    elif own := unit_of(table.headings[column]).span:
        return own
    spans = (unit_of(text).span for text in chain(texts, *table.title_rows))
    return next((span for span in spans if span and span.name in MACHINE_TIMES), None)


def _unit_columns(table: Table) -> list[str]:
    """Give the text of each column that holds one unit throughout."""
    found = []
    for c in table.spare_columns():
        texts = sorted(set(table.texts(c)))
        if len(texts) == 1 and _is_one_of(texts[0], MACHINE_TIMES):
            table.used[c] = "unit"
            found.append(texts[0])
        elif len(texts) > 1 and all(_is_one_of(text, tuple(SECONDS)) for text in texts):
            raise InputError(f"{table.place(None, c)} has several units, {listed(texts)}; use one")
    return found


def _is_one_of(text: str, units: tuple[str, ...]) -> bool:
    span = span_in(text)
    return span is not None and span.name in units


def _by_period(figures: Figures, forecast: Layout, covered: int) -> Floats:
    """Give machines × the forecast's periods."""
    layout = figures.layout
    if is_finer(layout.calendar, forecast.calendar) or _are_shifts_of_days(layout, forecast.calendar):
        return filled(*_added_up(figures, forecast.calendar, covered))
    return filled(*looked_up(figures, forecast, covered))


def _added_up(figures: Figures, calendar: Calendar, covered: int) -> tuple[Floats, Mask]:
    """Each row is shared among the periods that it overlaps. A day that is not listed has no capacity."""
    layout = figures.layout
    table = layout.table
    own = layout.calendar
    if own.days > 1 or not _has_shifts(layout):
        layout.refuse_repeats("remove one")
    share, has_rows = _overlap(own, calendar)
    _refuse_faulty(figures, counts=share.sum(axis=1)[layout.period] > 0)
    for t in np.flatnonzero(~has_rows[:covered]):
        raise InputError(
            f"{table.name}: period {calendar.labels[t]} has no {figures.key}, or only a "
            f"part, as this table runs from {own.labels[0]} to {own.labels[-1]}; add it, or plan fewer "
            f"periods with --start and --horizon{sunday_hint(calendar)}"
        )
    warn_of_sundays(table, calendar)
    warn_of_own_sundays(table, own)
    warn_of_utc(table, own, calendar)
    if figures.key == "capacity":
        parts = own.length or "shifts"
        table.remarks.append(
            f"Its {parts} are added up into the periods; one that is blank or absent counts as 0."
        )
    total = layout.total(np.nan_to_num(figures.values)) @ share
    if figures.key == "overtime_cost":  # a price is averaged over the days that have one
        total = total / np.maximum(layout.total(figures.values > 0) @ share, _LEAST_DAYS)
    return total.round(DECIMALS), has_rows


def _are_shifts_of_days(layout: Layout, plan: Calendar) -> bool:
    are_days = plan.is_dated and layout.calendar.is_dated and plan.days == layout.calendar.days == 1
    return are_days and layout.has_repeats and _has_shifts(layout)


def _has_shifts(layout: Layout) -> bool:
    """Tell whether a day's rows are told apart, by a column of shifts or by their times."""
    table = layout.table
    if any(table.words[c] in ("shift", "schicht") for c in table.spare_columns()):
        return True
    texts = table.texts(table.column_of("period"))
    stamps = {(item, texts[row]) for item, row in zip(layout.item.tolist(), layout.row.tolist(), strict=True)}
    return len(stamps) == len(layout.row) and all(":" in text for text in texts)


def _overlap(fine: Calendar, coarse: Calendar) -> tuple[Floats, Mask]:
    """Give the share of each fine period (rows) in each coarse one, and the coarse ones that are spanned."""
    starts, ends = fine.extents()
    if fine.is_within_days:  # a night shift counts for the day on which it starts
        starts = starts.astype("datetime64[D]")
        ends = starts + _DAY
    edges = coarse.edges()
    overlap = np.minimum(ends[:, None], edges[1:]) - np.maximum(starts[:, None], edges[:-1])
    share = np.maximum(overlap / (ends - starts)[:, None], 0)
    is_spanned = (edges[:-1] + _LONG_WEEKEND >= starts[0]) & (edges[1:] - _LONG_WEEKEND <= ends[-1])
    return share, is_spanned


def _refuse_faulty(figures: Figures, counts: Mask) -> None:
    """A blank day is a day off, but a blank week is a fault."""
    layout = figures.layout
    is_faulty = figures.values < 0
    if layout.calendar.days > 1:
        is_faulty |= np.isnan(figures.values)
    for n in np.flatnonzero(is_faulty & counts):
        cell = layout.table.cells[layout.row[n], figures.column or 0]
        raise InputError(f"{layout.place(n, figures.column)}: {quoted(cell)} is no {figures.key}; correct it")
