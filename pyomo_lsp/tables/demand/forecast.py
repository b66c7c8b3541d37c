"""Mean demand from the forecast table."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, blaming, listed, quoted
from ...problem.size_caps import MAX_ITEMS, check_size
from ..cells.cell import cell_of, text_of
from ..cells.columns import mean_columns
from ..cells.spellings import spelling
from ..cells.vocabulary import is_total, mentions_total
from ..layout.buckets import bucketed, cut_short, refuse_order_lines, with_cases_joined
from ..layout.calendar import Calendar
from ..layout.figures import by_figure
from ..layout.layout import Layout
from ..layout.names import case_key
from ..layout.shapes import read_layout, with_items_across
from ..options import TableRole
from ..reading import Reading


@dataclass(frozen=True)
class Forecast:
    """`raw` has each record's mean as the table gives it, and NaN where it is blank.

    It is the average of `columns`, in a long table. `before` has the period ahead of the first, if any.
    """

    layout: Layout
    columns: list[int]
    raw: Array
    before: Layout | None = None

    @property
    def column(self) -> int | None:
        return self.columns[0] if self.columns else None

    @property
    def mean(self) -> Array:
        """By item and period. Order lines are net of returns."""
        if self.layout.is_bucketed:
            return np.maximum(self.layout.total(np.nan_to_num(self.raw)), 0)
        return self.layout.total(np.fmax(self.raw, 0))


def demand_layout(
    reading: Reading, role: TableRole, roles: tuple[str, ...]
) -> tuple[Layout, str | None, list[int]]:
    """In periods; with the heading of the figures if that is known, and the buckets that are cut short."""
    table, name, bucket = (
        reading.tables[role],
        reading.options.headings.mean_column,
        reading.options.demand.bucket,
    )
    layout = read_layout(
        table,
        reading.options.headings.item_column,
        reading.options.headings.period_column,
        whole_days=bool(bucket),
    )
    if name is None:
        layout = with_items_across(layout, *roles, "quantity", "sales", "std")
    layout, name = by_figure(layout, name, roles)
    if not bucket:
        refuse_order_lines(layout)
        return with_cases_joined(layout), name, []
    added = bucketed(layout, bucket)
    return with_cases_joined(added), name, cut_short(layout.calendar, added.calendar)


def read_forecast(reading: Reading, listed_items: Collection[str]) -> Forecast:
    whole, name, short = demand_layout(reading, "forecast", ("mean",))
    table, start = whole.table, reading.options.demand.start
    columns = mean_columns(table, name) if whole.column is None else []
    periods = _chosen_periods(
        whole, None if start is None else text_of(cell_of(start)), reading.options.demand.horizon
    )
    for t in set(short) & set(periods):
        table.warnings.append(f"the rows seem to cover only a part of period {whole.calendar.labels[t]}.")
    layout = (
        whole.only(range(len(whole.names)), periods) if len(periods) < len(whole.calendar.keys) else whole
    )
    with blaming(table.name):
        # One row too many may yet turn out to be a total.
        check_size(len(layout.names) - (len(layout.names) == MAX_ITEMS + 1), len(periods))
    raw = np.mean([layout.values(c) for c in columns], axis=0) if columns else layout.values()
    forecast, items = without_totals(Forecast(layout, columns, raw), listed_items)
    _check(forecast, reading)
    return replace(forecast, before=whole.only(items, [periods[0] - 1]) if periods[0] else None)


def without_totals(forecast: Forecast, listed_items: Collection[str]) -> tuple[Forecast, list[int]]:
    """Also the items that are left."""
    layout, raw, items = forecast.layout, forecast.raw, list(range(len(forecast.layout.names)))
    if totals := _totals(layout, raw, listed_items):
        layout.table.remarks.append(
            f"Rows of totals are ignored: {listed([layout.names[k] for k in totals])}."
        )
        raw, items = raw[~np.isin(layout.item, totals)], sorted(set(items) - set(totals))
        layout = layout.only(items, range(len(layout.calendar.keys)))
    item_column = layout.table.column_of("item")
    if "" in layout.names and item_column is not None:
        record = int(np.argmax(layout.item == layout.names.index("")))
        raise InputError(f"{layout.place(record, item_column)}: the item's name is blank; fill it in")
    return Forecast(layout, forecast.columns, raw), items


def check_repeats(layout: Layout, reading: Reading) -> None:
    if layout.is_bucketed or not layout.has_repeats:
        return
    if not reading.options.demand.sum_repeats:
        is_daily = layout.calendar.is_dated and layout.calendar.days == 1
        layout.refuse_repeats("remove one, or add them up with --sum-repeats" + " or --bucket" * is_daily)
    repeats = len(layout.row) - len(np.unique(layout.cell))
    layout.table.remarks.append(f"{repeats:,} figures are added to others for the same item and period.")


def _check(forecast: Forecast, reading: Reading) -> None:
    layout, raw = forecast.layout, forecast.raw
    check_repeats(layout, reading)
    is_negative = raw < 0
    if layout.is_bucketed:
        is_negative &= layout.total(np.nan_to_num(raw))[layout.item, layout.period] < 0
    for wrong, is_allowed, flag, fault, fix in (
        (np.isnan(raw), reading.options.demand.missing_as_zero, "--missing-as-zero", "blank", "fill it in"),
        (is_negative, reading.options.demand.clip_negative, "--clip-negative", "negative", "correct it"),
    ):
        if wrong.any() and not is_allowed:
            n = int(wrong.argmax())
            raise InputError(
                f"{layout.place(n, forecast.column)}: the demand of "
                f"{layout.subject(layout.item[n], layout.period[n])} is {fault}; {fix}, or use {flag}"
            )
        if wrong.any():
            layout.table.remarks.append(f"{wrong.sum():,} {fault} demands count as 0.")
    if not layout.is_bucketed and (missing := layout.total(np.ones(len(raw))) == 0).any():
        if not reading.options.demand.missing_as_zero:
            raise InputError(
                f"{layout.table.name}: the row for "
                f"{layout.subject(*np.argwhere(missing)[0])} is missing; add it, "
                "or use --missing-as-zero" + " or --bucket" * layout.calendar.is_dated
            )
        layout.table.remarks.append(f"{missing.sum():,} missing demands count as 0.")


def _chosen_periods(layout: Layout, start: str | None, horizon: int | None) -> range:
    calendar, first = layout.calendar, 0
    extent = f"the periods run from {calendar.labels[0]} to {calendar.labels[-1]}"
    if start is not None:
        found = spelling(start)
        meant = list(
            [calendar.key_of[start]] if start in calendar.key_of else found.moments.values() if found else []
        )
        matches = {calendar.keys.index(key) for key in meant if key in calendar.keys}
        if not matches and layout.is_bucketed:
            matches = _holding(calendar, [key for key in meant if not isinstance(key, int | str)])
        if len(matches) != 1:
            raise InputError(
                f"{layout.table.name}: --start {quoted(start)} does not name one period; {extent}"
            )
        first = matches.pop()
    if horizon is not None and first + horizon > len(calendar.keys):
        left = len(calendar.keys) - first
        raise InputError(
            f"{layout.table.name}: --horizon {horizon} is more than the {left} periods there are; {extent}"
        )
    return range(first, first + horizon if horizon else len(calendar.keys))


def _holding(calendar: Calendar, dates: list) -> set[int]:
    return {t for t in calendar.locate(dates).tolist() if 0 <= t < len(calendar.keys)}


def _totals(layout: Layout, raw: Array, listed_items: Collection[str]) -> list[int]:
    """The rows that say they are totals. One that may be an item's name must also add up."""
    suspects = [
        k for k, name in enumerate(layout.names) if not name or mentions_total(name) or is_total(name)
    ]
    if not suspects or len(layout.names) == 1:
        return []
    demand = layout.total(np.nan_to_num(raw))
    is_item = ~np.isin(np.arange(len(demand)), suspects)
    running = np.vstack([np.zeros(demand.shape[1]), (demand * is_item[:, None]).cumsum(axis=0)])
    totals = []
    for previous, k in zip([0, *suspects], suspects, strict=False):
        sums = (running[-1], running[k] - running[previous])
        adds_up = demand[k].any() and any(np.allclose(demand[k], total, rtol=2e-3) for total in sums)
        if adds_up or (is_total(layout.names[k]) and case_key(layout.names[k]) not in listed_items):
            totals.append(k)
    return totals if len(totals) < len(layout.names) else []
