"""Read the sheet of open orders. Columns for a status or for what is received count as in an export."""

import math

from ...problem.errors import quoted
from ...problem.fields import ITEM_KEYS
from ...problem.formatting import counted
from ..cells.vocabulary import ROLES
from ..lines.cancelled import drop_cancelled, is_status, remark_on_states
from ..lines.columns import Purpose
from ..lines.not_open import drop_not_open
from ..lines.open_quantity import what_is_left
from ..options import Headings
from ..production.supply import DECIMALS
from .excerpt import Excerpt, advising_settings
from .ignored_columns import is_harmless
from .plant_sheet import PlantSheet
from .sheet_cells import Spot, addresses
from .sheet_formats import OPEN_ORDERS
from .workbook_entries import WorkbookEntries

_QUANTITY = 0  # its column in the excerpt
_SETTLE_IT = "to settle it, delete any row that should not count, and head that column 'notes'"


def read_open_orders(book: WorkbookEntries) -> None:
    sheet = book.sheets[OPEN_ORDERS]
    left = _what_is_to_arrive(book, sheet) if sheet.rows else {}
    items = [book.items.called(sheet.needed(row, "item")) for row in left]
    dates = [sheet.needed(row, "due") for row in left]
    periods = book.periods.due_in(dates)
    count = len(book.periods.labels)
    for item, period, (row, quantity) in zip(items, periods, left.items(), strict=True):
        if period < count:
            receipts = item.data.setdefault("receipts", [0.0] * count)
            before = receipts[max(period, 0)]
            receipts[max(period, 0)] = round(before + quantity, DECIMALS) if before else quantity
            item.inner.setdefault("receipts", {})[max(period, 0)] = sheet.needed(row, "quantity")
    if overdue := sum(period < 0 for period in periods):
        sheet.remarks.append(f"The first period gets {counted(overdue, 'overdue order')}.")
    if late := [date for date, period in zip(dates, periods, strict=True) if period >= count]:
        sheet.warnings.append(f"what is due after the last period is ignored: {addresses(late)}.")


def _what_is_to_arrive(book: WorkbookEntries, sheet: PlantSheet) -> dict[int, float]:
    """Give the quantity of each row that brings something."""
    if "quantity" not in sheet.columns:
        sheet.needed(sheet.rows[0], "quantity")
    further = [c for c in sheet.spare if sheet.filled_cells(c) and not is_harmless(sheet.heading(c).shown())]
    if not further:
        return _quantities(book, sheet, sheet.rows)
    columns = [sheet.columns["quantity"], *further]
    headings = list(map(sheet.heading, columns))
    table = Excerpt(headings, list(map(sheet.spots, columns)), book.key_reader.dialect)
    with advising_settings():
        drop_cancelled(table, Headings(), Purpose.SUPPLY)
        drop_not_open(table, Headings(), Purpose.SUPPLY)
        remark_on_states(table, Headings())
        rows = [table.spot(row, _QUANTITY).row for row in table.all_rows]
        quantities = _less_what_is_done(table, _quantities(book, sheet, rows)) if rows else {}
    for n, column in enumerate(further, start=1):
        if n in table.used or is_status(table, n) or not rows:
            sheet.spare.remove(column)
    sheet.remarks += [f"{_without_advice(remark)}." for remark in table.remarks]
    sheet.warnings += [f"{_without_advice(doubt)}; {_SETTLE_IT}." for doubt in table.warnings]
    return {row: quantity for row, quantity in quantities.items() if quantity}


def _less_what_is_done(table: Excerpt, ordered: dict[int, float]) -> dict[int, float]:
    for column, own in enumerate(table.words):
        if own in ROLES["received"]:
            table.refuse_errors(column)  # a column of nothing but errors would be passed over
    table.cells[:, _QUANTITY] = list(ordered.values())
    left = what_is_left(table, table.all_rows, Purpose.SUPPLY, None)
    if left is None:
        return ordered
    table.used.setdefault(left.column, "quantity")
    spots = [table.spot(row, left.column) for row in table.all_rows]
    return {spot.row: _checked(spot, value) for spot, value in zip(spots, left.values.tolist(), strict=True)}


def _quantities(book: WorkbookEntries, sheet: PlantSheet, rows: list[int]) -> dict[int, float]:
    spots = [sheet.needed(row, "quantity") for row in rows]
    values = book.key_reader.read(ITEM_KEYS["receipts"], sheet.heading(sheet.columns["quantity"]), spots)
    return {spot.row: _checked(spot, value) for spot, value in zip(spots, values, strict=True)}


def _checked(spot: Spot, quantity: object) -> float:
    if not isinstance(quantity, float) or not 0 <= quantity < math.inf:
        raise spot.fault(f"the quantity must be 0 or more, not {quoted(spot.shown())}")
    return quantity


def _without_advice(message: str) -> str:
    """The importer's advice is about flags."""
    return message.partition("; ")[0].removesuffix(".")
