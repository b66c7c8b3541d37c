"""Tell which of an item's rows are stock in different places, and so add up."""

import re
from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Floats
from ...problem.errors import InputError, quoted
from ..cells.measures import spaced
from ..cells.table import Table
from ..cells.units_of_measure import kind_and_size
from ..cells.vocabulary import ROLES
from ..lines.columns import DECIMALS, heading_text, unnamed_columns
from ..lines.dates import DateKind, date_columns
from ..lines.not_open import warn_of_counted
from ..lines.stock_units import item_unit_column
from ..options import Headings
from .item_lines import ItemLines
from .item_table import ItemTable

_PLACE = re.compile(
    r"warehouse|whse?\b|\bwh\b|location|\bs?loc\b|storage|\b(stores?|bins?|site|plant|depot|branch|shelf"
    r"|rack|zone)\b|\b(dc|area|room|tank|silo|facility|place|building|aisle|stockroom)\b|^(batch|lot|charge"
    r"|serial)( (no|number|id))?$|lager$|lager(ort|platz|haus)|\bwerk\b|standort|entrepot|magasin"
    r"|emplacement|almacen|bodega|ubicacion|magazzino|magazijn|locatie|deposito|armazem"
)
_OF_STOCK = re.compile(r"status|state|type|category|warehouse|location|lager|bestandsart")
_NOT_FREE = re.compile(
    r"\b(blocked|quarantin\w+|inspection|hold|rejected|damaged|expired|scrap|gesperrt|sperr\w+)\b"
    r"|^(partners?|virtual locations) "  # where Odoo books the other side of each move
)
_OF_A_ROUTE = (*ROLES["machine"], *ROLES["route"], *ROLES["operation"], "supplier", "vendor", "lieferant")


def stock_over_places(
    items: ItemTable, column: int, by_row: Floats, names: Sequence[str], *, has_stores: bool
) -> Floats | None:
    """Give each item's sum, or None where its rows only repeat one figure. `by_row` is by `items.rows`."""
    table = items.table
    has_stock = np.nan_to_num(by_row) != 0
    is_repeated = np.bincount(items.owner, minlength=1)[items.owner] > 1
    if not (is_repeated & has_stock).any():
        return None
    telling = [c for c in range(len(table.headings)) if table.words[c] and _tells_rows_apart(items, c)]
    named = table.named_columns("location")
    places = named or [c for c in telling if _is_place(table, c)]
    may_be_for_space = has_stores and not named and column not in telling
    if places and not may_be_for_space:
        return _summed(items, places, by_row, len(names))
    if np.bincount(items.owner[has_stock]).max() == 1 or column in telling:
        return None
    unclear = [c for c in telling if c not in table.used and not table.is_numeric(c)]
    if unclear and not places and set(table.words).isdisjoint(_OF_A_ROUTE):
        heading = table.headings[unclear[0]]
        position = int(np.argmax(is_repeated & has_stock))
        raise InputError(
            f"{table.place(items.rows[position], column)}: item {quoted(names[items.owner[position]])} has "
            f"a row for each {quoted(heading)}, with the same stock; add it up with --column "
            f'location="{heading}", or count it once with --ignore-column "{heading}"'
        )
    table.warnings.append(
        "an item's stock is counted once although its row is repeated; if the rows are for places, add them "
        "up with --column location=HEADING."
    )
    return None


def warn_of_rows_that_are_no_stock(table: Table, lines: ItemLines) -> None:
    """The rows of a table of stock are all added up, but some may be blocked, or for other days."""
    for column in unnamed_columns(table, Headings()):
        if _OF_STOCK.search(heading_text(table, column)):
            texts = sorted(text for text in table.distinct_texts(column) if _NOT_FREE.search(spaced(text)))
            if texts:
                warn_of_counted(table, column, texts)
    if table.words[lines.column] not in ROLES["initial_inventory"]:  # plain quantities may be movements
        return
    for column, kind in date_columns(table).items():
        days = set(zip(lines.owner.tolist(), table.cells[lines.rows, column].tolist(), strict=True))
        if kind is DateKind.PLAIN and len(days) > len(set(lines.owner.tolist())):
            heading = table.headings[column]
            table.warnings.append(
                f"an item's rows for several days are added up; if each is its whole stock, choose one, as "
                f'in --only "{heading}={table.texts(column)[-1]}", or else say so with --ignore-column.'
            )


def _is_place(table: Table, column: int) -> bool:
    heading = heading_text(table, column)
    is_a_figure = re.search(r"cost|qty|quantity|space|capacity|size|time|\bstock\b(?! loc)|on hand", heading)
    return bool(_PLACE.search(heading)) and not is_a_figure


def _tells_rows_apart(items: ItemTable, column: int) -> bool:
    pairs = set(zip(items.owner.tolist(), items.table.cells[items.rows, column].tolist(), strict=True))
    return len(pairs) > len(set(items.owner.tolist()))


def _refuse_mixed_units(items: ItemTable) -> None:
    table = items.table
    if (column := item_unit_column(table)) is None:
        return
    first: dict[int, str] = {}
    texts = table.texts(column)
    for row, item in zip(items.rows.tolist(), items.owner.tolist(), strict=True):
        if texts[row] and kind_and_size(first.setdefault(item, texts[row])) != kind_and_size(texts[row]):
            raise InputError(
                f"{table.place(row, column)}: stock in {quoted(texts[row])} cannot be added to that in "
                f"{quoted(first[item])} on an earlier row; give all of an item's rows one unit"
            )


def _summed(items: ItemTable, places: list[int], by_row: Floats, count: int) -> Floats:
    """A place counts once, although it may have a row for each of the item's machines."""
    table = items.table
    has_routes = not set(table.words).isdisjoint(_OF_A_ROUTE)
    _refuse_mixed_units(items)
    rows = np.flatnonzero(~np.isnan(by_row))
    if has_routes:
        keys = [(items.owner[n], *table.cells[items.rows[n], places], by_row[n]) for n in rows]
        rows = np.array(list(dict(zip(keys, rows, strict=True)).values()), int)
    table.remarks.append(f"An item's stock is added up over its rows for each {table.title(places[0])}.")
    stock = np.bincount(items.owner[rows], by_row[rows], count).round(DECIMALS)
    return np.where(np.bincount(items.owner[rows], minlength=count) > 0, stock, np.nan)
