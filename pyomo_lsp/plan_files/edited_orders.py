"""A saved workbook has its lots in the sheet "plan" and again in "orders". Notice edits in the latter."""

from contextlib import suppress

import numpy as np

from ..problem.arrays import Floats, Mask
from ..problem.errors import InputError, quoted
from ..problem.formatting import amount, counted
from ..problem.shop import Shop
from ..problem.tolerance import SAVED_ROUNDING
from ..tables.cells.dialect import Dialect
from ..tables.cells.sources import InBook
from ..tables.cells.table import Table
from .table_reader import doubt_about_due_dates, lots_in, table_of_lots

_ORDERS = "orders"
_PLANNED_LOTS = "planned lots"  # in the sheet "records"


def doubt_about_orders(
    saved: InBook, sheet: str, lots: Floats, shop: Shop, decimal: str | None
) -> str | None:
    """`lots` are those of the `sheet`. Give None if the orders agree with them, or are as they were saved."""
    path, book, _ = saved
    if sheet.casefold() == _ORDERS or _ORDERS not in map(str.casefold, book.titles):
        return None
    advice = f'To use the orders, give "{path}#{_ORDERS}"; to keep to the {sheet}, give "{path}#{sheet}".'
    try:
        table = table_of_lots(InBook(path, book, _ORDERS), shop, decimal)
        ordered = lots_in(table, shop)
    except InputError as error:
        if len(book.sheet(_ORDERS).rows) > 1:
            return f"the sheet {_ORDERS!r} is not read, and seems to be edited ({error}). {advice}"
        ordered = np.zeros(lots.shape)
    else:
        if doubt := doubt_about_due_dates(table, shop):
            return f"the sheet {_ORDERS!r} is not read, and seems to be edited: {doubt} {advice}"
    differing = np.argwhere(~_are_same(ordered, lots))
    if not differing.size or _is_only_plan_edited(InBook(path, book, "records"), lots, ordered, shop):
        return None
    item, route, period = differing[0]
    return (
        f"the sheet {_ORDERS!r} is not read, and differs from {quoted(sheet)} in "
        f"{counted(len(differing), 'lot')}: "
        f"{quoted(shop.instance.item_names[item])} in {shop.instance.periods[period]} has "
        f"{amount(ordered[item, route, period])} there, not {amount(lots[item, route, period])}. {advice}"
    )


def _is_only_plan_edited(records: InBook, lots: Floats, ordered: Floats, shop: Shop) -> bool:
    """The sheet "records" still has each item's lots as they were saved."""
    with suppress(InputError):
        dialect = Dialect(only={"figure": [_PLANNED_LOTS]})
        table = Table(records, "plan", dialect, shop.instance.periods)
        if len(table.cells) != shop.items or len(table.headings) < shop.periods:
            return False
        rows, columns = np.indices((shop.items, shop.periods)).reshape(2, -1)
        saved = table.numbers(rows, columns + len(table.headings) - shop.periods).reshape(shop.items, -1)
        is_kept = _are_same(ordered.sum(axis=1), saved)
        is_edited = ~_are_same(lots.sum(axis=1), saved)
        differs = ~_are_same(ordered, lots).all(axis=1)
        return bool(is_kept.all() and is_edited[differs].all())
    return False


def _are_same(lots: Floats, others: Floats) -> Mask:
    return np.isclose(lots, others, SAVED_ROUNDING, SAVED_ROUNDING)
