"""Settle what a forecast's or a history's lines mean, before they are laid out."""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Floats, Indices
from ..cells.measures import likeliest_demand
from ..cells.order_fields import is_order_number
from ..cells.spellings import names_a_period
from ..cells.statistics import is_statistic
from ..cells.table import Table
from ..cells.vocabulary import ROLES, word
from ..layout.figures import is_figure
from ..layout.rows import drop_footnotes, drop_lines, fill_down
from ..lines.cancelled import cancelled_quantity_columns, drop_cancelled, remark_on_states
from ..lines.columns import Purpose, item_of_lines, put_numbers
from ..lines.dates import date_columns, due_column
from ..lines.no_goods import drop_lines_without_goods
from ..lines.not_open import drop_not_open
from ..lines.open_quantity import Left, Part, quantity_columns, warn_of_unused_parts, what_is_left
from ..lines.ranges import check_ranges_are_periods, range_columns, spread_ranges
from ..lines.stock_units import units_of_items
from ..lines.units import has_units, unit_factors
from ..options import Headings, TableRole
from ..reading import Reading
from .ledger import drop_other_movements

_FORECASTS = set(ROLES["mean"]) - set(ROLES["quantity"])


def read_order_lines(reading: Reading, role: TableRole) -> Headings:
    """Leave the rows that are demand, and give the user's headings with those that the lines settle."""
    headings = reading.options.headings
    table = reading.tables[role]
    bucket = reading.options.demand.bucket
    purpose = Purpose(role)
    is_wide = not headings.period_column and len(list(filter(names_a_period, table.headings))) > 1
    are_lines = not is_wide and (bool(bucket) or _look_like_orders(table))
    if are_lines and headings.item_column is None:
        headings = replace(headings, item_column=item_of_lines(table))
    if are_lines:
        drop_lines_without_goods(table, _found(table, "item", headings.item_column))
    if bucket or are_lines or purpose is Purpose.PAST_DEMAND:
        drop_cancelled(table, headings, purpose)
    if purpose is Purpose.PAST_DEMAND:
        drop_other_movements(table, headings)
    if are_lines:
        drop_not_open(table, headings, purpose)
    if bucket or are_lines or purpose is Purpose.PAST_DEMAND:
        remark_on_states(table, headings)
    if is_wide:
        if reading.options.demand.sum_repeats:
            periods = [c for c, heading in enumerate(table.headings) if names_a_period(heading)]
            _convert_units(reading, table, headings, periods)
        return headings
    left = None
    if are_lines and purpose is Purpose.DEMAND and _FORECASTS.isdisjoint(table.words):
        left = _open_lines(table, headings)
    if left:
        headings = replace(headings, mean_column=table.headings[left.column])
    quantity = left.column if left else _quantity_column(table, headings, purpose)
    if quantity is not None:
        _convert_units(reading, table, headings, [quantity, *_going_with(table, quantity)], left)
    if are_lines:
        headings = _with_due_date(table, headings, purpose)
    return _with_ranges_spread(table, headings, bucket, quantity)


def _look_like_orders(table: Table) -> bool:
    """A forecast may have a status too, but a draft of it is still the forecast."""
    if not _FORECASTS.isdisjoint(table.words):
        return False
    has_orders = any(map(is_order_number, table.headings))
    return has_orders or (table.has_usual("status", "due") and table.has_usual("quantity"))


def _found(table: Table, role: str, heading: str | None) -> int | None:
    """Find a column, and leave it for the layout to find again."""
    before = dict(table.used)
    column = table.column(role, heading, first_wins=True)
    table.used = before
    return column


def _named_quantity(table: Table, headings: Headings) -> int | None:
    if headings.mean_column is not None:  # it may name a key figure instead
        own = word(headings.mean_column)
        return _found(table, "mean", headings.mean_column) if own in table.words else None
    return next((c for role in ("mean", "quantity", "sales") for c in table.named_columns(role)), None)


def _quantity_column(table: Table, headings: Headings, purpose: Purpose) -> int | None:
    named = _named_quantity(table, headings)
    if named is not None or headings.mean_column is not None:
        return named
    numbers = table.spare_numbers()
    sales = [numbers[n] for n in likeliest_demand([table.headings[c] for c in numbers])]
    forecasts = [c for c in numbers if table.words[c] in _FORECASTS]
    found = sales + forecasts if purpose is Purpose.PAST_DEMAND else forecasts + sales
    return next(iter(found or (numbers if len(numbers) == 1 else [])), None)


def _going_with(table: Table, quantity: int) -> list[int]:
    """Give the other columns that are in the unit of the `quantity`."""
    statistics = [
        c
        for c in table.spare_numbers()
        if table.words[c] in ROLES["std"]
        or (is_statistic(table.headings[c]) and table.words[c] not in ROLES["cv"])
    ]
    return [c for c in statistics + cancelled_quantity_columns(table) if c != quantity]


def _all_rows(table: Table) -> Indices:
    drop_footnotes(table)
    return np.arange(len(table.cells))


def _open_lines(table: Table, headings: Headings) -> Left | None:
    """Drop the lines of which nothing is left, and give what is of the others. None means all of each."""
    named = _named_quantity(table, headings)
    parts = quantity_columns(table, Purpose.DEMAND)
    has_one_quantity = parts.keys() <= {Part.ORDERED} and len(parts.get(Part.ORDERED, [])) < 2
    has_one_quantity = has_one_quantity and not cancelled_quantity_columns(table)
    left = None
    if not has_one_quantity and (named is not None or headings.mean_column is None):
        before = dict(table.used), list(table.remarks)
        left = what_is_left(table, _all_rows(table), Purpose.DEMAND, named)
        if left and (left.values == 0).all():
            table.used, table.remarks = before
            table.warnings.append("nothing is left of any line, so the whole quantities are read as demand.")
            return None
    column = left.column if left else _quantity_column(table, headings, Purpose.DEMAND)
    if column is not None:
        warn_of_unused_parts(table, column)
    if left is None:
        return None
    if (is_done := left.values == 0).any():
        table.remarks.append(f"Rows of which nothing is left are ignored: {np.count_nonzero(is_done):,}.")
        drop_lines(table, is_done, headings.item_column)
    return Left(left.column, left.values[~is_done])


def _convert_units(
    reading: Reading, table: Table, headings: Headings, columns: list[int], left: Left | None = None
) -> None:
    """Write the `columns` anew in the units of the stock, with what is `left` in place of the first."""
    factors = _unit_factors(reading, table, headings, columns[0])
    if left:
        put_numbers(table, left.column, left.values)
    if factors is not None and (factors != 1).any():
        for column in columns:
            put_numbers(table, column, table.numbers(np.arange(len(factors)), column) * factors)


def _unit_factors(reading: Reading, table: Table, headings: Headings, column: int) -> Floats | None:
    if not has_units(table):
        return None
    item = _found(table, "item", headings.item_column)
    if any(is_figure(table, c) for c in table.spare_columns() if c != item and not table.is_numeric(c)):
        return None  # each figure may have a unit of its own
    rows = _all_rows(table)
    if item is not None:
        fill_down(table, item)
    return unit_factors(table, rows, column, table.texts(item), units_of_items(reading))


def _with_due_date(table: Table, headings: Headings, purpose: Purpose) -> Headings:
    if headings.period_column is not None or table.is_named("period") or table.is_named("until"):
        return headings
    column = next(iter(table.named_columns("due")), None)
    if column is None:
        column = due_column(table, purpose)
    if column is None and not table.has_usual("period") and len(dates := date_columns(table)) == 1:
        [column] = dates
    return headings if column is None else replace(headings, period_column=table.headings[column])


def _with_ranges_spread(
    table: Table, headings: Headings, bucket: str | None, quantity: int | None
) -> Headings:
    is_named = headings.period_column is not None or table.is_named("period")
    found = range_columns(table, _found(table, "period", headings.period_column) if is_named else None)
    if found is None:
        return headings
    first, last = found
    drop_footnotes(table)
    if not bucket:
        check_ranges_are_periods(table, first, last)
        return (
            headings if table.has_usual("period") else replace(headings, period_column=table.headings[first])
        )
    if (item := _found(table, "item", headings.item_column)) is not None:
        fill_down(table, item)
    numbers = table.spare_numbers() if quantity is None else [quantity, *_going_with(table, quantity)]
    deviations = [c for c in numbers if table.words[c] in ROLES["std"]]
    amounts = [c for c in numbers if c not in (*deviations, first, last, item)]
    spread_ranges(table, first, last, bucket, amounts=amounts, deviations=deviations)
    return replace(headings, period_column=table.headings[first])
