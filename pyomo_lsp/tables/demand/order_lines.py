"""Settle what a forecast's or a history's lines mean, before they are laid out."""

from dataclasses import replace

from ..cells.order_fields import is_order_number
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from ..layout.period_columns import period_columns
from ..layout.rows import drop_footnotes, fill_down
from ..lines.cancelled import drop_cancelled, remark_on_states
from ..lines.columns import Purpose, item_column, item_of_lines, peek
from ..lines.dates import due_column
from ..lines.no_goods import drop_lines_without_goods
from ..lines.not_open import drop_not_open
from ..lines.ranges import check_ranges_are_periods, range_columns, spread_ranges
from ..options import Headings, TableRole
from ..reading import Reading
from .ledger import drop_other_movements
from .line_quantities import (
    FORECASTS,
    columns_like,
    convert_units,
    demand_column,
    drop_finished_lines,
    is_beside_what_is_left,
)


def read_order_lines(reading: Reading, role: TableRole) -> Headings:
    """Leave the rows that are demand, and give the user's headings with those that the lines settle."""
    headings = reading.options.headings
    table = reading.tables[role]
    bucket = reading.options.demand.bucket
    purpose = Purpose(role)
    periods = _periods_across(table, headings)
    are_orders = not periods and (bool(bucket) or _look_like_orders(table))
    if are_orders:
        headings = replace(headings, item_column=headings.item_column or item_of_lines(table))
        drop_lines_without_goods(table, item_column(table, headings))
    if are_orders or bucket or purpose is Purpose.PAST_DEMAND:
        _drop_what_is_no_demand(table, headings, purpose, are_orders=are_orders)
    if periods:
        convert_units(reading, table, headings, periods)
        return headings

    left = drop_finished_lines(table, headings) if are_orders and purpose is Purpose.DEMAND else None
    quantity = left.column if left else demand_column(table, headings, purpose)
    if quantity is not None:
        if left or (are_orders and is_beside_what_is_left(table, quantity, purpose)):
            headings = replace(headings, mean_column=table.headings[quantity])
        convert_units(reading, table, headings, [quantity, *columns_like(table, quantity)], left)
    if are_orders:
        headings = _with_due_date(table, headings, purpose)
    return _with_ranges_spread(table, headings, purpose, bucket, quantity)


def _periods_across(table: Table, headings: Headings) -> list[int]:
    if headings.period_column is not None or table.is_named("period"):
        return []
    return period_columns(table, item_column(table, headings))


def _drop_what_is_no_demand(table: Table, headings: Headings, purpose: Purpose, *, are_orders: bool) -> None:
    drop_cancelled(table, headings, purpose)
    if purpose is Purpose.PAST_DEMAND:
        drop_other_movements(table, headings)
    if are_orders and not _is_forecast(table):
        drop_not_open(table, headings, purpose)
    remark_on_states(table, headings)


def _is_forecast(table: Table) -> bool:
    """A forecast may have a status too, but a draft of it is still the forecast."""
    return not FORECASTS.isdisjoint(table.words) and not any(map(is_order_number, table.headings))


def _look_like_orders(table: Table) -> bool:
    if not FORECASTS.isdisjoint(table.words):
        return False
    has_orders = any(map(is_order_number, table.headings))
    return has_orders or (table.has_usual("status", "due") and table.has_usual("quantity"))


def _with_due_date(table: Table, headings: Headings, purpose: Purpose) -> Headings:
    if headings.period_column is not None or table.is_named("period") or table.is_named("until"):
        return headings
    column = next(iter(table.named_columns("due")), None)
    if column is None:
        column = due_column(table, purpose)
    return headings if column is None else replace(headings, period_column=table.headings[column])


def _with_ranges_spread(
    table: Table, headings: Headings, purpose: Purpose, bucket: str | None, quantity: int | None
) -> Headings:
    is_named = headings.period_column is not None or table.is_named("period")
    # A history that has a date of sale goes by that, whatever else began and ended.
    has_own = is_named or (purpose is Purpose.PAST_DEMAND and table.has_usual("period"))
    found = range_columns(table, peek(table, "period", headings.period_column) if has_own else None)
    if found is None:
        return headings
    first, last = found
    drop_footnotes(table)
    if not bucket:
        check_ranges_are_periods(table, first, last)
        return (
            headings if table.has_usual("period") else replace(headings, period_column=table.headings[first])
        )
    if (item := item_column(table, headings)) is not None:
        fill_down(table, item)
    numbers = table.spare_numbers() if quantity is None else [quantity, *columns_like(table, quantity)]
    deviations = [c for c in numbers if table.words[c] in ROLES["std"]]
    amounts = [c for c in numbers if c not in (*deviations, first, last, item)]
    spread_ranges(table, first, last, bucket, amounts=amounts, deviations=deviations)
    return replace(headings, period_column=table.headings[first])
