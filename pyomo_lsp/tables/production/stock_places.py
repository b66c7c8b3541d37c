"""Add up an item's stock where the item table has a row for each place that holds some."""

import re
from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Floats
from ...problem.errors import InputError, quoted
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from ..lines.columns import heading_text
from .item_table import ItemTable
from .supply import DECIMALS

_PLACE = re.compile(
    r"warehouse|whse?\b|\bwh\b|location|\bs?loc\b|storage|\b(stores?|bins?|site|plant|depot|branch|shelf"
    r"|rack|zone)\b|\b(dc|area|room|tank|silo|facility|place|building|aisle|stockroom)\b|^(batch|lot|charge"
    r"|serial)( (no|number|id))?$|lager$|lager(ort|platz|haus)|\bwerk\b|standort|entrepot|magasin"
    r"|emplacement|almacen|bodega|ubicacion|magazzino|magazijn|locatie|deposito|armazem"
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


def _is_place(table: Table, column: int) -> bool:
    heading = heading_text(table, column)
    is_a_figure = re.search(r"cost|qty|quantity|space|capacity|size|time|\bstock\b(?! loc)|on hand", heading)
    return bool(_PLACE.search(heading)) and not is_a_figure


def _tells_rows_apart(items: ItemTable, column: int) -> bool:
    pairs = set(zip(items.owner.tolist(), items.table.cells[items.rows, column].tolist(), strict=True))
    return len(pairs) > len(set(items.owner.tolist()))


def _summed(items: ItemTable, places: list[int], by_row: Floats, count: int) -> Floats:
    """A place counts once, although it may have a row for each of the item's machines."""
    table = items.table
    has_routes = not set(table.words).isdisjoint(_OF_A_ROUTE)
    first_rows: dict[object, int] = {}
    for n, row in enumerate(items.rows.tolist()):
        first_rows.setdefault((items.owner[n], *table.cells[row, places], by_row[n]) if has_routes else n, n)
    rows = np.array([n for n in first_rows.values() if not np.isnan(by_row[n])], int)
    table.remarks.append(f"An item's stock is added up over its rows for each {table.title(places[0])}.")
    stock = np.bincount(items.owner[rows], by_row[rows], count).round(DECIMALS)
    return np.where(np.bincount(items.owner[rows], minlength=count) > 0, stock, np.nan)
