"""A saved workbook has its lots in the sheet "plan" and again in "orders". Notice edits in the latter."""

from contextlib import suppress

import numpy as np

from ..io.files import read_bytes
from ..problem.arrays import Floats
from ..problem.errors import InputError, quoted
from ..problem.formatting import amount, counted
from ..problem.shop import Shop
from ..tables.cells.dialect import Dialect
from ..tables.cells.table import Table
from ..tables.cells.workbook import Workbook
from .table_reader import lots_in, table_of_lots

_ORDERS = "orders"
_PLANNED_LOTS = "planned lots"  # in the sheet "records"
_SAME_LOT = 1e-9  # a spreadsheet saves 15 digits


def doubt_about_orders(path: str, sheet: str, lots: Floats, shop: Shop, decimal: str | None) -> str | None:
    """`lots` are those of the `sheet`. Give None if the orders agree with them, or are as they were saved."""
    book = Workbook(read_bytes(path))
    if sheet.casefold() == _ORDERS or _ORDERS not in map(str.casefold, book.titles):
        return None
    advice = f'To use the orders, give "{path}#{_ORDERS}"; to keep to the {sheet}, give "{path}#{sheet}".'
    try:
        ordered = lots_in(table_of_lots(f"{path}#{_ORDERS}", shop, decimal), shop)
    except InputError as error:
        if len(book.sheet(_ORDERS).rows) > 1:
            return f"the sheet {_ORDERS!r} is not read, and seems to be edited ({error}). {advice}"
        ordered = np.zeros(lots.shape)
    differing = np.argwhere(~np.isclose(ordered, lots, _SAME_LOT, _SAME_LOT))
    if not differing.size or _is_only_plan_edited(path, lots, ordered, shop):
        return None
    item, route, period = differing[0]
    return (
        f"the sheet {_ORDERS!r} is not read, and differs from {quoted(sheet)} in "
        f"{counted(len(differing), 'lot')}: "
        f"{quoted(shop.instance.item_names[item])} in {shop.instance.periods[period]} has "
        f"{amount(ordered[item, route, period])} there, not {amount(lots[item, route, period])}. {advice}"
    )


def _is_only_plan_edited(path: str, lots: Floats, ordered: Floats, shop: Shop) -> bool:
    """The sheet "records" still has each item's lots as they were saved."""
    with suppress(InputError):
        dialect = Dialect(only={"figure": [_PLANNED_LOTS]})
        table = Table(f"{path}#records", "plan", dialect, shop.instance.periods)
        if len(table.cells) != shop.items or len(table.headings) < shop.periods:
            return False
        rows, columns = np.indices((shop.items, shop.periods)).reshape(2, -1)
        saved = table.numbers(rows, columns + len(table.headings) - shop.periods).reshape(shop.items, -1)
        is_kept = np.isclose(ordered.sum(axis=1), saved, _SAME_LOT, _SAME_LOT)
        is_edited = ~np.isclose(lots.sum(axis=1), saved, _SAME_LOT, _SAME_LOT)
        differs = ~np.isclose(ordered, lots, _SAME_LOT, _SAME_LOT).all(axis=1)
        return bool(is_kept.all() and is_edited[differs].all())
    return False
