"""Past demand from a table, in any shape that a forecast may have."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError
from ...problem.size_caps import MAX_HISTORY_CELLS, MAX_ITEMS
from ..cells.columns import value_column
from ..cells.units import Span
from ..layout.buckets import regular_calendar
from ..layout.calendar import UNEVEN
from ..layout.layout import Layout
from ..reading import Reading
from .forecast import Forecast, check_repeats, demand_layout, without_totals


@dataclass(frozen=True)
class History:
    """`demand` is items × periods, and NaN where the table has no figure. Returns make it negative."""

    layout: Layout
    demand: Array


def read_history(reading: Reading, listed_items: Collection[str] = ()) -> History:
    if not reading.has("history"):
        raise InputError("the history must be a path or a pandas DataFrame, not None")
    layout, name, short = demand_layout(reading, "history", ("sales", "mean"))
    table, count = layout.table, len(layout.calendar.keys)
    column = None
    if layout.column is None:
        is_named = name or table.is_named("mean") or table.is_named("quantity")
        has_quantity = any(word.startswith(("qty", "quantity", "menge", "units")) for word in table.words)
        column = None if is_named or has_quantity else table.column("sales", first_wins=True)
        column = value_column(table, "mean", name) if column is None else column
    for t in short:
        table.remarks.append(
            f"Period {layout.calendar.labels[t]} is left out, as the rows cover only a part of it."
        )
    layout = _with_absent_periods(
        layout.only(range(len(layout.names)), sorted(set(range(count)) - set(short)))
    )
    items, periods = len(layout.names), len(layout.calendar.keys)
    if items > MAX_ITEMS + 1 or items * periods > MAX_HISTORY_CELLS:
        raise InputError(
            f"{table.name}: {items:,} items × {periods:,} periods are more than the limit of "
            f"{MAX_ITEMS:,} items and {MAX_HISTORY_CELLS:,} item-periods; keep fewer, or use a longer "
            "--bucket"
        )
    sales, _ = without_totals(Forecast(layout, [], layout.values(column)), listed_items)
    layout, raw = (
        sales.layout,
        np.fmax(sales.raw, 0 * sales.raw) if reading.options.demand.clip_negative else sales.raw,
    )
    check_repeats(layout, reading)
    is_known = (
        (layout.total(~np.isnan(raw)) > 0) | layout.is_bucketed | bool(reading.options.demand.missing_as_zero)
    )
    return History(layout, np.where(is_known, layout.total(np.nan_to_num(raw)), np.nan))


def _with_absent_periods(layout: Layout) -> Layout:
    """A long table has no row at all for a week in which nothing was sold."""
    old = layout.calendar
    if old.remark != UNEVEN or not old.is_dated or layout.column is not None:
        return layout
    for length in map(Span, ("quarter", "month", "week")):
        calendar = regular_calendar(old.dates[0], old.dates[-1], length)
        if set(old.keys) <= set(calendar.keys):
            own = dict(zip(old.keys, old.labels, strict=True))
            labels = [own.get(key, label) for key, label in zip(calendar.keys, calendar.labels, strict=True)]
            layout.table.remarks.append(f"{len(labels) - len(own):,} periods have no row at all.")
            position = np.array([calendar.keys.index(key) for key in old.keys])
            calendar = replace(calendar, labels=labels, names_ends=old.names_ends)
            return replace(layout, calendar=calendar, period=position[layout.period])
    return layout
