"""Read customers' orders that stand beside a forecast. They use it up, so the larger of the two counts."""

import re

import numpy as np

from ...problem.arrays import Floats
from ...problem.errors import InputError, listed, quoted
from ..cells.figure_words import (
    FIRM_ORDERS,
    are_any_orders,
    are_customer_orders,
    are_some_orders,
    is_forecast,
    may_number_an_order,
)
from ..cells.grid import Picked
from ..cells.measures import spaced
from ..cells.table import Table
from ..cells.vocabulary import ROLES, word
from ..layout.layout import Layout

ROLE = "customer_orders"

_FORECAST = "Forecast"
_ORDERS = "Customer orders"
_MOST_TYPES = 4
_ROWS_SAMPLED = 200
_USED_UP = re.compile(r"\b(net|remaining|unconsumed|open|rest(prognose|bedarf)?|netto\w*)\b")
_MAY_BE_ORDERS = ("booked", "committed", "confirmed")  # or stock that is set aside


def spread_line_types(layout: Layout) -> None:
    """Where dated lines are forecasts or customers' orders by their type, give each type a column.

    Then both can be added up by period before they are compared.
    """
    table = layout.table
    is_plain = layout.column is None and not any(map(is_forecast, table.headings))
    quantities = [c for c in table.spare_numbers() if table.words[c] in (*ROLES["mean"], *ROLES["quantity"])]
    if not is_plain or len(quantities) != 1:
        return
    for column in table.spare_columns():
        if not table.words[column] or len(set(table.cells[:_ROWS_SAMPLED, column])) > _MOST_TYPES:
            continue
        types = table.distinct_texts(column)
        forecasts = list(filter(is_forecast, types))
        orders = [own for own in types if are_any_orders(own) or word(own) == "order"]
        if len(forecasts) == 1 and orders and len(orders) + 1 == len(types):
            _spread(table, column, quantities[0], forecasts[0])
            return


def _spread(table: Table, types: int, quantity: int, forecast: str) -> None:
    rows = np.arange(len(table.cells))
    is_predicted = np.array(table.texts(types), object) == forecast
    table.remarks.append(f"Lines are a {quoted(_FORECAST)} or {quoted(_ORDERS)} by {table.title(types)}.")
    picked = Picked(rows, np.full(len(rows), quantity))
    table.spread(rows, (types, quantity), {_FORECAST: picked, _ORDERS: picked})
    table.cells[~is_predicted, -2] = "0"
    table.cells[is_predicted, -1] = "0"
    if word(_ORDERS) in map(word, table.dialect.ignored):
        table.words[-1] = ""


def order_columns(layout: Layout, mean: list[int]) -> list[int]:
    """Find the columns of customers' orders, and mark them as used. `mean` has those of the forecast."""
    table = layout.table
    columns = table.named_columns(ROLE)
    if not columns and mean:
        left_alone = {*table.dialect.ignored, *(h for named in table.dialect.columns.values() for h in named)}
        spare = [c for c in table.spare_numbers() if table.words[c] not in map(word, left_alone)]
        if layout.is_bucketed or not is_forecast(table.headings[mean[0]]):
            spare = [c for c in spare if not may_number_an_order(table.headings[c])]
        if _is_a_forecast(table, mean):
            columns = _recognised(table, spare)
        else:
            _warn_of_unused(table, spare)
    table.used.update(dict.fromkeys(columns, "customer orders"))
    return columns


def _is_a_forecast(table: Table, mean: list[int]) -> bool:
    """Beside a plain quantity, such as an order line's, orders are something else."""
    own = table.words[mean[0]]
    return own not in ROLES["quantity"] and not are_customer_orders(table.headings[mean[0]])


def _warn_of_unused(table: Table, spare: list[int]) -> None:
    for heading in filter(are_customer_orders, (table.headings[c] for c in spare)):
        table.warnings.append(
            f"column {quoted(heading)} is ignored; if the demand is a forecast, let the larger count with "
            f'--column {ROLE}="{heading}", or else say so with --ignore-column.'
        )


def _recognised(table: Table, spare: list[int]) -> list[int]:
    columns = [c for c in spare if are_customer_orders(table.headings[c])]
    if columns:
        return columns
    for c in spare:
        heading = table.headings[c]
        if table.words[c] == FIRM_ORDERS:
            raise InputError(
                f"{table.place(None, c)} could be customers' orders or lots that are already fixed; say "
                f'which with --column {ROLE}="{heading}" or --column firm_lots="{heading}"'
            )
        if table.words[c] == "openorders":
            table.warnings.append(
                f"{table.title(c)} is taken for supply; if these are customers' orders, give "
                f'--column {ROLE}="{heading}".'
            )
        elif table.words[c] in _MAY_BE_ORDERS:
            table.warnings.append(
                f"column {table.title(c)} is ignored; if these are customers' orders, let the larger count "
                f'with --column {ROLE}="{heading}", or else say so with --ignore-column.'
            )
        elif are_some_orders(heading) and not columns:
            columns = [c]
            table.warnings.append(
                f"{table.title(c)} is taken for customers' orders; confirm it with "
                f'--column {ROLE}="{heading}", or give --ignore-column "{heading}".'
            )
    return columns


def ordered_demand(layout: Layout, columns: list[int], forecast: Floats) -> Floats:
    """Give the orders as items × periods, and say where they exceed the `forecast`.

    Of several columns one is likely a part of another, as confirmed orders are, so the largest counts.
    """
    table = layout.table
    ordered = np.max([layout.total(np.nan_to_num(layout.values(c))) for c in columns], axis=0)
    headings = [table.headings[c] for c in columns]
    ignoring = " ".join(f'--ignore-column "{heading}"' for heading in headings)
    table.remarks.append(
        f"The larger of the forecast and {listed(headings)} is the demand: the orders in "
        f"{np.count_nonzero(ordered > forecast):,} of {forecast.size:,} item-periods. The deviation stays "
        f"the forecast's. {ignoring} plans the forecast alone."
    )
    mean = table.column_of("mean")
    if mean is not None and _USED_UP.search(spaced(table.headings[mean])):
        table.warnings.append(
            f"if the orders are already taken off {table.title(mean)}, the demand is their sum; add a column "
            "with it, and name that with --mean-column."
        )
    return ordered
