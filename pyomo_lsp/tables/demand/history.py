"""Read past demand from a table, in any shape that a forecast may have."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ...problem.arrays import Floats
from ...problem.errors import InputError
from ...problem.size_caps import MAX_HISTORY_CELLS, MAX_ITEMS
from ..layout.buckets import cut_short, without_gaps
from ..layout.calendar import UNEVEN, Calendar
from ..layout.layout import Layout
from ..lines.cancelled import less_cancelled
from ..options import ImportOptions
from ..reading import Reading
from .demand_layout import demand_layout
from .forecast import Forecast, check_repeats, without_totals
from .ledger import as_demand
from .quantities import explain_choice, quantity_column, warn_of_money
from .still_to_come import real_periods


@dataclass(frozen=True)
class History:
    """`demand` is items × periods, and NaN where the table has no figure. Returns make it negative."""

    layout: Layout
    demand: Floats


def read_history(reading: Reading, listed_items: Collection[str] = ()) -> History:
    if not reading.has("history"):
        raise InputError("the history must be a path or a pandas DataFrame, not None")
    options = reading.options.demand
    layout, heading, short, unbucketed = demand_layout(reading, "history", ("sales", "mean"), listed_items)
    column = quantity_column(layout.table, heading) if layout.column is None else None
    layout = _with_absent_periods(_without_periods(layout, short))
    _check_size(layout)
    sales = without_totals(Forecast(layout, [], layout.values(column)), listed_items)
    layout = sales.layout
    if np.isnan(sales.raw).all() and not options.missing_as_zero:
        raise InputError(
            f"{layout.place(0, column)}: the demand is blank here and in all other rows; fill it in"
        )
    raw = _quantities(layout, column, sales.raw, reading.options)
    check_repeats(layout, reading.options)
    demand = layout.total(np.nan_to_num(raw))
    with_blanks = np.where(layout.has_any(~np.isnan(raw)), demand, np.nan)
    real = real_periods(layout.table, layout.calendar, with_blanks, missing_as_zero=options.missing_as_zero)
    has_days_to_come = real < layout.shape[1] or np.isnan(raw[layout.period == real - 1]).any()
    if real < layout.shape[1]:
        layout = layout.only(range(len(layout.names)), range(real))
    if layout.is_bucketed and has_days_to_come and not options.missing_as_zero:
        layout = _without_periods(layout, _under_way(layout.calendar, unbucketed, column))
    if not layout.is_bucketed and not options.missing_as_zero:
        demand = with_blanks
    return History(layout, demand[:, : layout.shape[1]])


def _quantities(layout: Layout, column: int | None, values: Floats, options: ImportOptions) -> Floats:
    """Turn the records' `values` into demand, with returns below 0."""
    clips_negative = options.demand.clip_negative
    if column is not None:
        if options.headings.mean_column is None:
            explain_choice(layout.table, column)
            warn_of_money(layout.table, column, values)
        values = less_cancelled(layout, column, values)
    values = as_demand(layout, values, clips_negative=clips_negative)
    return np.maximum(values, 0) if clips_negative else values


def _under_way(buckets: Calendar, unbucketed: Layout, column: int | None) -> list[int]:
    """Give the last bucket if its sales stop early, where the rows go on with days that are still to come."""
    days = np.unique(unbucketed.period[np.nan_to_num(unbucketed.values(column)) != 0])
    bucket = buckets.locate(unbucketed.calendar.keys)[days]
    last = len(buckets.keys) - 1
    if last not in bucket:
        return []
    with_sales = unbucketed.calendar.part(days[(bucket >= 0) & (bucket <= last)].tolist())
    return [t for t in cut_short(with_sales, buckets) if t == last]


def _without_periods(layout: Layout, short: list[int]) -> Layout:
    if not short:
        return layout
    labels = layout.calendar.labels
    for t in short:
        layout.table.remarks.append(f"Period {labels[t]} is left out, as the rows cover only a part of it.")
    return layout.only(range(len(layout.names)), [t for t in range(len(labels)) if t not in short])


def _check_size(layout: Layout) -> None:
    items, periods = layout.shape
    if items > MAX_ITEMS + 1 or items * periods > MAX_HISTORY_CELLS:  # one may yet turn out to be a total
        raise InputError(
            f"{layout.table.name}: {items:,} items × {periods:,} periods are more than the limit of "
            f"{MAX_ITEMS:,} items and {MAX_HISTORY_CELLS:,} item-periods; keep fewer, or use a longer "
            "--bucket"
        )


def _with_absent_periods(layout: Layout) -> Layout:
    """A long table has no row at all for a week in which nothing was sold."""
    old = layout.calendar
    if old.remark != UNEVEN or layout.column is not None:
        return layout
    calendar = without_gaps(old)
    if absent := len(calendar.keys) - len(old.keys):
        layout.table.remarks.append(f"{absent:,} periods have no row at all.")
    position = {key: t for t, key in enumerate(calendar.keys)}
    moved = np.array([position[key] for key in old.keys])
    return replace(layout, calendar=calendar, period=moved[layout.period])
