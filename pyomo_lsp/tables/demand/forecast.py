"""Read mean demand from the forecast table."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import InputError, blaming, quoted
from ...problem.formatting import counted
from ...problem.size_caps import MAX_ITEM_PERIODS, MAX_ITEMS, check_size
from ..cells.cell import cell_of, text_of
from ..cells.columns import mean_columns
from ..cells.dialect import flag_with
from ..cells.figure_words import is_forecast
from ..cells.spellings import spelling
from ..layout.calendar import Key
from ..layout.layout import Layout
from ..layout.names import positions
from ..layout.repeats import advice, note_added_rows
from ..options import DemandOptions, ImportOptions
from ..reading import Reading
from .customer_orders import order_columns, ordered_demand
from .demand_layout import demand_layout
from .totals import total_records

# Each item may have a row of totals, so the limits hold only once those are out.
_MOST_NAMES = 2 * MAX_ITEMS + 1
_MOST_FIGURES = 3 * MAX_ITEM_PERIODS


@dataclass(frozen=True)
class Forecast:
    """`raw` has each record's mean as the table gives it, and NaN where it is blank.

    It is the average of `columns`, in a long table. `before` has the period ahead of the first, if any.
    `ordered` has customers' orders as items × periods, if they stand beside the forecast.
    """

    layout: Layout
    columns: list[int]
    raw: Floats
    before: Layout | None = None
    ordered: Floats | None = None

    @property
    def column(self) -> int | None:
        return self.columns[0] if self.columns else None

    @property
    def mean(self) -> Floats:
        """This is the demand to plan for, as items × periods."""
        return self.at_least_ordered(self.predicted)

    def at_least_ordered(self, mean: Floats) -> Floats:
        return mean if self.ordered is None else np.maximum(mean, self.ordered)

    @property
    def predicted(self) -> Floats:
        """This is the mean without regard to `ordered`. Order lines are net of returns."""
        if self.layout.is_bucketed:
            return np.maximum(self.layout.total(np.nan_to_num(self.raw)), 0)
        return self.layout.total(np.fmax(self.raw, 0))


def read_forecast(reading: Reading, listed_items: Collection[str]) -> Forecast:
    """`listed_items` are the `case_key`s of the item table's names."""
    whole, heading, short, _ = demand_layout(reading, "forecast", ("mean",), listed_items)
    table = whole.table
    options = reading.options.demand
    columns = mean_columns(table, heading) if whole.column is None else []
    orders = order_columns(whole, columns)
    periods = _chosen_periods(whole, options)
    for t in sorted(set(short) & set(periods)):
        table.warnings.append(f"the rows seem to cover only a part of period {whole.calendar.labels[t]}.")
    if len(whole.names) > _MOST_NAMES or len(whole.names) * len(periods) > _MOST_FIGURES:
        _check_size(whole, periods)
    forecast = _in_periods(whole, columns, periods, listed_items)
    layout = forecast.layout
    _check_size(layout, periods)
    _warn_of_earlier_lines(whole, columns, periods[0])
    check_repeats(layout, reading.options)
    if orders:
        ordered = ordered_demand(layout, orders, forecast.mean)
        is_ordered = ordered[layout.item, layout.period] > 0  # near periods may have orders and no forecast
        raw = np.where(np.isnan(forecast.raw) & is_ordered, 0, forecast.raw)
        forecast = replace(forecast, raw=raw, ordered=ordered)
    _check_figures(forecast, options)
    _check_missing_rows(layout, options)
    return forecast


def _check_size(layout: Layout, periods: range) -> None:
    with blaming(layout.table.name):
        check_size(len(layout.names), len(periods))


def _warn_of_earlier_lines(whole: Layout, columns: list[int], first: int) -> None:
    """Unlike a forecast's past periods, order lines from before the plan may still have to be delivered."""
    table = whole.table
    count = np.count_nonzero(whole.period < first)
    if count and whole.is_bucketed and columns and not is_forecast(table.headings[columns[0]]):
        table.warnings.append(
            f"--start leaves out {counted(int(count), 'line')} from before {whole.calendar.labels[first]}. "
            "If any is still to be delivered, write 'Past due' for its date, and it comes off the opening "
            "stock."
        )


def _read(layout: Layout, columns: list[int]) -> Forecast:
    raw = np.mean([layout.values(c) for c in columns], axis=0) if columns else layout.values()
    return Forecast(layout, columns, raw)


def _in_periods(whole: Layout, columns: list[int], periods: range, listed_items: Collection[str]) -> Forecast:
    """Read the `periods` that are planned, without totals. The other periods help to tell those."""
    count, length = whole.shape
    if len(periods) == length:
        return without_totals(_read(whole, columns), listed_items)
    first = max(periods[0] - 1, 0)
    found = None
    if count * length <= _MOST_FIGURES:
        with suppress(InputError):  # the periods that are not planned may hold anything
            found = _read(whole, columns)
    if found is None:
        found = without_totals(_read(whole.only(range(count), periods), columns), listed_items)
        items = positions(found.layout.names, whole.names).tolist()
        return replace(found, before=whole.only(items, [first]) if periods[0] else None)
    found = without_totals(found, listed_items)
    layout = found.layout
    items = list(range(len(layout.names)))
    before = layout.only(items, [first]) if periods[0] else None
    return Forecast(layout.only(items, periods), columns, found.raw[np.isin(layout.period, periods)], before)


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
    """A bucket, or a period that is named by its last day, also goes by any date within it."""
    calendar = layout.calendar
    meant: list[Key] = []
    if label in calendar.key_of:
        meant.append(calendar.key_of[label])
    elif found := spelling(label):
        meant.extend(found.moments.values())
    matches = {calendar.keys.index(key) for key in meant if key in calendar.keys}
    if matches or not (layout.is_bucketed or calendar.names_ends):
        return matches
    holding = calendar.locate([key for key in meant if isinstance(key, datetime)])
    return {t for t in holding.tolist() if 0 <= t < len(calendar.keys)}


def without_totals(forecast: Forecast, listed_items: Collection[str]) -> Forecast:
    """Drop the rows of totals. Any other row must name its item."""
    layout = forecast.layout
    is_total = total_records(layout, forecast.raw, listed_items)
    if is_total.any():
        items = np.ones(len(layout.names), bool)  # one may have no record in these periods
        items[layout.item[is_total]] = False
        items[layout.item[~is_total]] = True
        layout = layout.records(~is_total).only(np.flatnonzero(items).tolist(), range(layout.shape[1]))
        forecast = replace(forecast, layout=layout, raw=forecast.raw[~is_total])
    item_column = layout.table.column_of("item")
    if "" in layout.names and item_column is not None:
        record = int(np.argmax(layout.item == layout.names.index("")))
        raise InputError(f"{layout.place(record, item_column)}: the item's name is blank; fill it in")
    return forecast


def check_repeats(layout: Layout, options: ImportOptions) -> None:
    if layout.is_bucketed or not layout.has_repeats:
        return
    if not options.demand.sum_repeats:
        layout.refuse_repeats(advice(layout))
    repeats = len(layout.row) - layout.filled_cells
    figures = "1 figure is" if repeats == 1 else f"{repeats:,} figures are"
    layout.table.remarks.append(f"{figures} added to others for the same item and period.")
    is_named = options.headings.item_column is not None or layout.table.has_named("item")
    note_added_rows(layout, item_is_named=is_named)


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
    check(is_blank, "blank", _fix_for_blanks(layout, is_blank), is_allowed=options.missing_as_zero)
    is_negative = forecast.raw < 0
    if layout.is_bucketed:  # a return is no fault while its period's sales cover it
        is_negative &= layout.total(np.nan_to_num(forecast.raw))[layout.item, layout.period] < 0
    fix = "correct it, or use --clip-negative"
    if is_negative.any() and not (forecast.raw > 0).any():
        fix = "none is positive, so if demand is booked as negative here, change the signs"
        layout.table.warnings.append(f"no demand is left after --clip-negative: {fix}.")
    check(is_negative, "negative", fix, is_allowed=options.clip_negative)


def _fix_for_blanks(layout: Layout, is_blank: Mask) -> str:
    """A row of a wide table that has a name and no figure at all may be a footnote."""
    fix = "fill it in, or use --missing-as-zero"
    if layout.column is None or not is_blank.any():
        return fix
    first = is_blank.argmax()
    column = layout.table.column_of("item")
    if column is None or not is_blank[layout.item == layout.item[first]].all():
        return fix
    heading = layout.table.headings[column]
    flag = flag_with("--exclude", heading, [layout.names[layout.item[first]]])
    return f"if the row is no item, {f'give {flag}' if heading else 'delete it'}; or else {fix}"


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
