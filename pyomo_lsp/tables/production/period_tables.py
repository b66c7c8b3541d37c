"""Lay out a table of machines or stores, and line its figures up with the plan's periods."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import InputError, listed
from ..cells.table import Table
from ..layout.alignment import aligned
from ..layout.calendar import Calendar
from ..layout.layout import Layout
from ..layout.local_time import warn_of_utc
from ..layout.matching import matched
from ..layout.names import numbered
from ..layout.rows import drop_footnotes
from ..layout.shapes import find_layout, with_items_across
from ..reading import Reading

_CLEARLY_SHORTER = 0.9  # four weeks are no finer than a month


@dataclass(frozen=True)
class Figures:
    """These are the `values` of one key, by record of `layout`. A wide table has no one `column`."""

    key: str
    layout: Layout
    column: int | None
    values: Floats


def layout_by_period(
    reading: Reading, table: Table, calendar: Calendar, owner: str, roles: Sequence[str]
) -> Layout:
    """In this layout, each `owner` takes the place of an item. `roles` are those of its figures."""
    period = reading.period_heading(table)
    whole_days = not calendar.is_within_days
    layout = find_layout(table, None, period, calendar.keys, owner=owner, whole_days=whole_days)
    if layout is None:
        layout = _for_all_periods(table, calendar, owner)
    elif table.column_of("capacity") is None:
        layout = with_items_across(layout, *roles)
    if layout.names == [""] and layout.column is None:
        column = table.column("item", first_wins=True)  # they may stand under "Name" or "ID"
        if column is not None:
            names, position = numbered(table.texts(column))
            layout = replace(layout, names=names, item=position[layout.row])
    return replace(layout, owner=owner)


def _for_all_periods(table: Table, calendar: Calendar, owner: str) -> Layout:
    drop_footnotes(table)
    column = table.column_of(owner)
    if column is None:
        column = table.column("item", first_wins=True)
    names, position = numbered(table.texts(column))
    if column is not None and names == [""] and len(position) > 1:
        raise InputError(f"{table.place(0, column)}: the {owner} is blank; fill it in")
    if len(names) < len(position):
        or_name = f", and name their column with --column {owner}=HEADING" if column is None else ""
        raise InputError(
            f"{table.name}: row {table.header_row} ({listed(table.headings, 8)}) has no period column; "
            f"name it with --column period=HEADING, or give one row for each {owner}{or_name}"
        )
    table.remarks.append("There are no periods, so each figure holds for every period.")
    count = len(calendar.keys)
    rows = np.arange(len(position)).repeat(count)
    periods = np.tile(np.arange(count), len(position))
    return Layout(table=table, names=names, calendar=calendar, row=rows, item=position[rows], period=periods)


def is_finer(own: Calendar, plan: Calendar) -> bool:
    if not (own.is_dated and plan.is_dated) or plan.is_within_days:
        return False
    return own.is_within_days or own.days < _CLEARLY_SHORTER * plan.days


def looked_up(figures: Figures, forecast: Layout, covered: int) -> tuple[Floats, Mask]:
    """Give owners × the forecast's periods, and the periods that have rows, as the first `covered` must."""
    calendar = forecast.calendar
    layout = aligned(figures.layout, calendar)
    warn_of_utc(layout.table, layout.calendar, calendar)
    has_rows = np.array([t < covered or key in layout.calendar.keys for t, key in enumerate(calendar.keys)])
    periods = np.flatnonzero(has_rows).tolist()
    part = replace(forecast, names=layout.names, calendar=calendar.part(periods))
    required = np.ones((len(layout.names), len(periods)), bool)
    found = np.zeros((len(layout.names), len(has_rows)))
    found[:, has_rows] = matched(
        layout, figures.column, part, figures.key, required=required, values=figures.values
    )
    return found, has_rows


def filled(found: Floats, has_rows: Mask) -> Floats:
    """A period without rows gets its owner's median."""
    return np.where(has_rows, found, np.median(found[:, has_rows], axis=1, keepdims=True))
