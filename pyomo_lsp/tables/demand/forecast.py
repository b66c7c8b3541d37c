"""Read mean demand from the forecast table."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import InputError, blaming, listed, quoted
from ...problem.size_caps import MAX_ITEMS, check_size
from ..cells.cell import cell_of, text_of
from ..cells.columns import mean_columns
from ..cells.spellings import spelling
from ..cells.vocabulary import is_total, mentions_total
from ..layout.calendar import Key
from ..layout.layout import Layout
from ..layout.names import case_key
from ..options import DemandOptions
from ..reading import Reading
from .demand_layout import demand_layout

_ROUNDING_IN_A_TOTAL = 2e-3  # a total of rounded figures may be off by this share


@dataclass(frozen=True)
class Forecast:
    """`raw` has each record's mean as the table gives it, and NaN where it is blank.

    It is the average of `columns`, in a long table. `before` has the period ahead of the first, if any.
    """

    layout: Layout
    columns: list[int]
    raw: Floats
    before: Layout | None = None

    @property
    def column(self) -> int | None:
        return self.columns[0] if self.columns else None

    @property
    def mean(self) -> Floats:
        """This is items × periods. Order lines are net of returns."""
        if self.layout.is_bucketed:
            return np.maximum(self.layout.total(np.nan_to_num(self.raw)), 0)
        return self.layout.total(np.fmax(self.raw, 0))


def read_forecast(reading: Reading, listed_items: Collection[str]) -> Forecast:
    """`listed_items` are the `case_key`s of the item table's names."""
    whole, heading, short, _ = demand_layout(reading, "forecast", ("mean",))
    table = whole.table
    options = reading.options.demand
    columns = mean_columns(table, heading) if whole.column is None else []
    periods = _chosen_periods(whole, options)
    for t in sorted(set(short) & set(periods)):
        table.warnings.append(f"the rows seem to cover only a part of period {whole.calendar.labels[t]}.")
    count = len(whole.names)
    layout = whole.only(range(count), periods) if len(periods) < len(whole.calendar.keys) else whole
    with blaming(table.name):
        # One row too many may yet turn out to be a total.
        check_size(MAX_ITEMS if count == MAX_ITEMS + 1 else count, len(periods))
    raw = np.mean([layout.values(c) for c in columns], axis=0) if columns else layout.values()
    forecast, items = without_totals(Forecast(layout, columns, raw), listed_items)
    check_repeats(forecast.layout, options)
    _check_figures(forecast, options)
    _check_missing_rows(forecast.layout, options)
    if periods[0] == 0:
        return forecast
    return replace(forecast, before=whole.only(items, [periods[0] - 1]))


def _chosen_periods(layout: Layout, options: DemandOptions) -> range:
    labels = layout.calendar.labels
    name = layout.table.name
    extent = f"the periods run from {labels[0]} to {labels[-1]}"
    first = 0
    if options.start is not None:
        start = text_of(cell_of(options.start))
        matches = _periods_called(layout, start)
        if len(matches) != 1:
            raise InputError(f"{name}: --start {quoted(start)} does not name one period; {extent}")
        first = matches.pop()
    left = len(labels) - first
    if options.horizon is not None and options.horizon > left:
        raise InputError(
            f"{name}: --horizon {options.horizon} is more than the {left} periods there are; {extent}"
        )
    return range(first, first + (options.horizon or left))


def _periods_called(layout: Layout, label: str) -> set[int]:
    """A bucket also goes by any date within it."""
    calendar = layout.calendar
    meant: list[Key] = []
    if label in calendar.key_of:
        meant.append(calendar.key_of[label])
    elif found := spelling(label):
        meant.extend(found.moments.values())
    matches = {calendar.keys.index(key) for key in meant if key in calendar.keys}
    if matches or not layout.is_bucketed:
        return matches
    holding = calendar.locate([key for key in meant if isinstance(key, datetime)])
    return {t for t in holding.tolist() if 0 <= t < len(calendar.keys)}


def without_totals(forecast: Forecast, listed_items: Collection[str]) -> tuple[Forecast, list[int]]:
    """Drop the rows of totals, and also give the items that are left."""
    layout = forecast.layout
    raw = forecast.raw
    totals = _totals(layout, raw, listed_items)
    items = sorted(set(range(len(layout.names))) - set(totals))
    if totals:
        names = [layout.names[k] for k in totals]
        layout.table.remarks.append(f"Rows of totals are ignored: {listed(names)}.")
        raw = raw[~np.isin(layout.item, totals)]
        layout = layout.only(items, range(len(layout.calendar.keys)))
    item_column = layout.table.column_of("item")
    if "" in layout.names and item_column is not None:
        record = int(np.argmax(layout.item == layout.names.index("")))
        raise InputError(f"{layout.place(record, item_column)}: the item's name is blank; fill it in")
    return Forecast(layout, forecast.columns, raw), items


def _totals(layout: Layout, raw: Floats, listed_items: Collection[str]) -> list[int]:
    """Find the items that say they are totals. One that may be a true item's name must also add up."""
    suspects = [
        k for k, name in enumerate(layout.names) if not name or mentions_total(name) or is_total(name)
    ]
    if not suspects or len(layout.names) == 1:
        return []
    demand = layout.total(np.nan_to_num(raw))
    of_items = demand.copy()
    of_items[suspects] = 0
    above = np.pad(of_items.cumsum(axis=0), ((1, 0), (0, 0)))  # row k is the sum of the items above k
    totals = []
    for previous, k in zip([0, *suspects], suspects, strict=False):
        grand_total = above[-1]
        subtotal = above[k] - above[previous]
        adds_up = demand[k].any() and any(
            np.allclose(demand[k], total, rtol=_ROUNDING_IN_A_TOTAL) for total in (grand_total, subtotal)
        )
        if adds_up or (is_total(layout.names[k]) and case_key(layout.names[k]) not in listed_items):
            totals.append(k)
    return totals if len(totals) < len(layout.names) else []


def check_repeats(layout: Layout, options: DemandOptions) -> None:
    if layout.is_bucketed or not layout.has_repeats:
        return
    if not options.sum_repeats:
        fix = "remove one, or add them up with --sum-repeats"
        if layout.calendar.is_dated and layout.calendar.days == 1:
            fix += " or --bucket"
        layout.refuse_repeats(fix)
    repeats = len(layout.row) - len(np.unique(layout.cell))
    layout.table.remarks.append(f"{repeats:,} figures are added to others for the same item and period.")


def _check_figures(forecast: Forecast, options: DemandOptions) -> None:
    layout = forecast.layout

    def check(wrong: Mask, fault: str, fix: str, *, is_allowed: bool) -> None:
        if not wrong.any():
            return
        if not is_allowed:
            n = wrong.argmax()
            place = layout.place(n, forecast.column)
            raise InputError(f"{place}: the demand of {layout.subject_of(n)} is {fault}; {fix}")
        layout.table.remarks.append(f"{np.count_nonzero(wrong):,} {fault} demands count as 0.")

    is_blank = np.isnan(forecast.raw)
    check(is_blank, "blank", "fill it in, or use --missing-as-zero", is_allowed=options.missing_as_zero)
    is_negative = forecast.raw < 0
    if layout.is_bucketed:  # a return is no fault while its period's sales cover it
        is_negative &= layout.total(np.nan_to_num(forecast.raw))[layout.item, layout.period] < 0
    check(is_negative, "negative", "correct it, or use --clip-negative", is_allowed=options.clip_negative)


def _check_missing_rows(layout: Layout, options: DemandOptions) -> None:
    if layout.is_bucketed:
        return
    missing = np.argwhere(layout.counts() == 0)
    if not len(missing):
        return
    if not options.missing_as_zero:
        flags = "--missing-as-zero or --bucket" if layout.calendar.is_dated else "--missing-as-zero"
        raise InputError(
            f"{layout.table.name}: the row for {layout.subject(*missing[0])} is missing; add it, "
            f"or use {flags}"
        )
    layout.table.remarks.append(f"{len(missing):,} missing demands count as 0.")
