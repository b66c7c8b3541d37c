"""Write into each line of demand what is left of it, in the unit of its item's stock."""

import numpy as np

from ...problem.arrays import Floats, Indices
from ..cells.measures import likeliest_demand
from ..cells.statistics import is_statistic
from ..cells.table import Table
from ..cells.vocabulary import ROLES, word
from ..layout.figures import is_figure
from ..layout.rows import drop_footnotes, drop_lines, fill_down
from ..lines.cancelled import cancelled_quantity_columns
from ..lines.columns import Purpose, item_column, peek, put_numbers
from ..lines.dates import warn_of_actual_dates
from ..lines.open_quantity import Left, knows_what_is_done, warn_of_unused_parts, what_is_left
from ..lines.parts import LinePart, quantity_columns
from ..lines.unit_columns import stock_unit_column
from ..lines.units import has_units, unit_factors
from ..options import Headings
from ..reading import Reading

FORECASTS = set(ROLES["mean"]) - set(ROLES["quantity"])
"""Headings under which a figure is a forecast, and no order."""


def _named_quantity(table: Table, headings: Headings) -> int | None:
    if headings.mean_column is not None:  # it may name a key figure instead
        own = word(headings.mean_column)
        return peek(table, "mean", headings.mean_column) if own in table.words else None
    return next((c for role in ("mean", "quantity", "sales") for c in table.named_columns(role)), None)


def demand_column(table: Table, headings: Headings, purpose: Purpose) -> int | None:
    named = _named_quantity(table, headings)
    if named is not None or headings.mean_column is not None:
        return named
    numbers = table.spare_numbers()
    sales = [numbers[n] for n in likeliest_demand([table.headings[c] for c in numbers])]
    forecasts = [c for c in numbers if table.words[c] in FORECASTS]
    found = sales + forecasts if purpose is Purpose.PAST_DEMAND else forecasts + sales
    return next(iter(found or (numbers if len(numbers) == 1 else [])), None)


def is_beside_what_is_left(table: Table, quantity: int, purpose: Purpose) -> bool:
    """The layout would take "Remaining" before "Qty sold", as it would in open orders."""
    left = quantity_columns(table, purpose).get(LinePart.OPEN, [])
    return purpose is Purpose.DEMAND and bool(left) and quantity not in left


def columns_like(table: Table, quantity: int) -> list[int]:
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


def drop_finished_lines(table: Table, headings: Headings) -> Left | None:
    """Drop the lines of which nothing is left, and give what is of the others. None means all of each."""
    if not FORECASTS.isdisjoint(table.words):
        return None
    named = _named_quantity(table, headings)
    left = None
    if not _has_one_quantity(table) and (named is not None or headings.mean_column is None):
        before = dict(table.used), list(table.remarks)
        left = what_is_left(table, _all_rows(table), Purpose.DEMAND, named)
        if left and (left.values == 0).all():
            table.used, table.remarks = before
            table.warnings.append("nothing is left of any line, so the whole quantities are read as demand.")
            return None
    column = left.column if left else demand_column(table, headings, Purpose.DEMAND)
    if column is not None:
        warn_of_unused_parts(table, column, Purpose.DEMAND)
        if not knows_what_is_done(table, column, Purpose.DEMAND):
            warn_of_actual_dates(table, Purpose.DEMAND)
    if left is None:
        return None
    if (is_done := left.values == 0).any():
        table.remarks.append(f"Rows of which nothing is left are ignored: {np.count_nonzero(is_done):,}.")
        drop_lines(table, is_done, headings.item_column)
    return Left(left.column, left.values[~is_done])


def _has_one_quantity(table: Table) -> bool:
    """The layout finds such a column itself, unless it is called "Stock qty" beside its "Stock UOM"."""
    parts = quantity_columns(table, Purpose.DEMAND)
    wholes = parts.pop(LinePart.ORDERED, [])
    is_of_stock = (
        bool(wholes)
        and table.words[wholes[0]] not in ROLES["quantity"]
        and stock_unit_column(table) is not None
    )
    return len(wholes) <= 1 and not (parts or is_of_stock or cancelled_quantity_columns(table))


def convert_units(
    reading: Reading, table: Table, headings: Headings, columns: list[int], left: Left | None = None
) -> None:
    """Write the `columns` anew in the units of the stock, with what is `left` in place of the first."""
    factors = _unit_factors(reading, table, headings, columns[0])
    if left:
        put_numbers(table, left.column, left.values)
    if factors is not None and (factors != 1).any():
        if reading.has("std") or reading.has("cumulative_std"):
            table.warnings.append(
                "its units are converted, so the table of deviations must be in the stock's."
            )
        for column in columns:
            put_numbers(table, column, table.numbers(np.arange(len(factors)), column) * factors)


def _unit_factors(reading: Reading, table: Table, headings: Headings, column: int) -> Floats | None:
    if not has_units(table, column):
        return None
    item = item_column(table, headings)
    if any(is_figure(table, c) for c in table.spare_columns() if c != item and not table.is_numeric(c)):
        return None  # each figure may have a unit of its own
    rows = _all_rows(table)
    if item is not None:
        fill_down(table, item)
    return unit_factors(reading, table, rows, column, table.texts(item))
