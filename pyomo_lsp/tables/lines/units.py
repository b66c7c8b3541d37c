"""Bring the lines of one item into one unit, so that boxes are not added to pieces."""

import re
from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Floats, Indices
from ...problem.errors import InputError, listed, quoted
from ..cells.bill_vocabulary import BILL_ROLES
from ..cells.measures import CURRENCY
from ..cells.numbers import BLANKS
from ..cells.table import Table
from ..cells.units_of_measure import PIECES, is_known, is_pack, measure_of
from ..cells.vocabulary import ROLES
from ..layout.names import case_key, numbered
from .columns import distinct_texts, heading_text

_UNIT = re.compile(
    r"((sales|order|purchase|line|qty|quantity|item|product|entry) )?"
    r"(u ?o ?m|u m|um|unit of measure(ment)?|units?( of entry)?)( code)?|[ob]un|su|vrkme|meins|v?me|bme"
    r"|(verkaufs|bestell)?(mengen|mass)?einheit(encode)?|(code )?unite( de (mesure|vente))?|udm"
    r"|unidad( de medida)?|unita( di misura)?|eenheid"
)
_SURELY_A_UNIT = re.compile(r"u ?o ?m|measure|mengeneinheit|mesure|medida|misura")
_IN_STOCK_UNITS = re.compile(
    r"\b(base|basis\w*|sku|bun|bme|stock(keeping)?|inventory|lager\w*)\b|\bin (pieces|pcs|each|eaches"
    r"|stuck)\b"
)
_QUANTITY = re.compile(r"qty|quantit|menge|cantidad|qte")
_ON_HAND = re.compile(r"(stock|inventory) (qty|quantity)|(qty|quantity) in (stock|inventory)|lagermenge")
_FACTOR = re.compile(
    r"((u ?o ?m|units?) )?(conv(ersion)?( (factor|ratio))?|factor)|(qty|quantity) per (unit of measure"
    r"|u ?o ?m)|umrechnung(sfaktor)?|faktor|menge pro einheit|(facteur|factor|fattore) d[ei] conversione?"
)
_PIECES_IN_A_PACK = re.compile(
    r"(units|pieces|pcs|each|eaches|qty|quantity|stuck|stk|unites|unidades|piezas) (per|pro|je|par|por"
    r"|in) (?P<pack>\w+)|(?P<sized>pack|case|box|carton) (size|qty|quantity|pack)"
)
_SAME_FACTOR = 0.01  # quantities in two units are each rounded
_DECIMALS = 9

UnitsOfItems = dict[str, tuple[str, str]]
"""By an item's `case_key`: the unit that it is planned in, and the table that says so."""


def is_in_stock_units(table: Table, column: int) -> bool:
    """Tell whether a heading is like "Qty in Stock UOM" or "Quantity (Base)"."""
    heading = heading_text(table, column)
    return bool(_IN_STOCK_UNITS.search(heading) and _QUANTITY.search(heading))


def _names_the_stock_unit(table: Table, column: int) -> bool:
    """A plain "Stock qty" does not: it may be what is on hand."""
    return is_in_stock_units(table, column) and not _ON_HAND.fullmatch(heading_text(table, column))


def _is_converted(table: Table, column: int) -> bool:
    """Beside a plain quantity, the unit of the line is that one's."""
    has_plain = any(table.words[c] in ROLES["quantity"] for c in table.spare_numbers() if c != column)
    return _names_the_stock_unit(table, column) or (is_in_stock_units(table, column) and has_plain)


def unit_column(table: Table) -> int | None:
    """A plain "Unit" may be a part of the company, so its cells must show it."""
    if named := table.named_columns("unit"):
        return named[0]
    for column in table.spare_columns():
        heading = heading_text(table, column)
        if not table.words[column] or not _UNIT.fullmatch(heading) or table.is_numeric(column):
            continue
        texts = distinct_texts(table, column)
        has_money = any(CURRENCY.search(text.lower()) for text in texts)  # the rows are several figures
        if not has_money and (_SURELY_A_UNIT.search(heading) or any(map(is_known, texts))):
            return column
    return None


def stock_unit_column(table: Table) -> int | None:
    usual = [c for c, own in enumerate(table.words) if own in BILL_ROLES["stock_unit"]]
    if "stockkeepingunit" in table.words:  # in SAP; elsewhere that is the item
        column = table.words.index("stockkeepingunit")
        usual += [column] if any(map(is_known, distinct_texts(table, column))) else []
    return next((c for c in table.named_columns("stock_unit") + usual if not table.is_numeric(c)), None)


def has_units(table: Table) -> bool:
    is_named = table.is_named("unit_factor") or table.is_named("stock_quantity")
    return is_named or unit_column(table) is not None or stock_unit_column(table) is not None


def unit_factors(
    table: Table, rows: Indices, column: int, items: Sequence[str], known: UnitsOfItems
) -> Floats:
    """Give what the quantity of each of `rows`, in `column`, is to be multiplied by.

    `items` are by row. An item that is not `known` yet is added, with the unit that it has here.
    """
    unit = unit_column(table)
    stock_unit = stock_unit_column(table)
    is_converted = _is_converted(table, column) and not table.is_named("unit_factor")
    factors = np.ones(len(rows)) if is_converted else _stated_factors(table, rows, column, unit, items)
    if unit is None and stock_unit is None:
        return np.nan_to_num(factors, nan=1)
    place = stock_unit if unit is None else unit
    assert place is not None
    table.used[place] = "unit"
    if stock_unit is not None:
        table.used[stock_unit] = "stock_unit"
    own_units = np.array(table.texts(place), object)[rows]
    stock_units = np.array(table.texts(stock_unit), object)[rows]
    for item, own in set(zip(items, stock_units.tolist(), strict=True)):
        if own.lower() not in BLANKS:
            known.setdefault(case_key(item), (own, f"its column {table.title(stock_unit or 0)}"))
    units = np.where(np.isnan(factors), own_units, stock_units).tolist()
    return np.nan_to_num(factors, nan=1) * _to_one_unit(table, rows, place, items, units, known)


def _stated_factors(
    table: Table, rows: Indices, column: int, unit: int | None, items: Sequence[str]
) -> Floats:
    """Give each row's factor into the unit of its stock, and NaN where the table has none."""
    spare = [c for c in table.spare_numbers() if c != column]
    headings = {c: heading_text(table, c) for c in spare}
    stated = table.named_columns("unit_factor")
    totals = table.named_columns("stock_quantity")
    if unit is not None and not stated and not totals:
        stated = [c for c in spare if _FACTOR.fullmatch(headings[c])]
        if stated and headings[stated[0]] in ("factor", "faktor"):  # it may be one for the season
            factors = table.numbers(rows, stated[0])
            stated = stated if _is_one_for_each_unit(table, rows, unit, items, factors) else []
        totals = [c for c in spare if is_in_stock_units(table, c)]
    if stated:
        return _noted(table, rows, stated[0], table.numbers(rows, stated[0]))
    for total in totals:
        factors = _from_totals(table, rows, total, column)
        is_sure = table.is_named("stock_quantity") or _names_the_stock_unit(table, total)
        if is_sure or _is_one_for_each_unit(table, rows, unit, items, factors):
            return _noted(table, rows, total, factors)
    for pack in spare:
        if unit is not None and (found := _PIECES_IN_A_PACK.fullmatch(headings[pack])):
            factors = _from_packs(table, rows, pack, unit, found["pack"])
            if not np.isnan(factors).all():
                return _noted(table, rows, pack, factors)
    return np.full(len(rows), np.nan)


def _from_totals(table: Table, rows: Indices, total: int, column: int) -> Floats:
    """The total in the stock's unit goes with the ordered quantity, where `column` has only the open one."""
    ordered = next((c for c, use in table.used.items() if use == "part of the order"), column)
    says_open = re.search("open|outstanding|remain", heading_text(table, total))
    own = table.numbers(rows, column if says_open else ordered)
    return np.divide(table.numbers(rows, total), own, out=np.full(len(rows), np.nan), where=own != 0)


def _is_one_for_each_unit(
    table: Table, rows: Indices, unit: int | None, items: Sequence[str], factors: Floats
) -> bool:
    """True factors are the same for all lines of an item in one unit, and 1 for lines in pieces."""
    units = np.array(table.texts(unit), object)[rows].tolist()
    first: dict[tuple[str, str], float] = {}
    for item, own, factor in set(zip(items, units, factors.round(_DECIMALS).tolist(), strict=True)):
        usual = first.setdefault((item, own), 1 if measure_of(own) == (PIECES, 1) else factor)
        if abs(factor - usual) > _SAME_FACTOR * abs(usual) or factor <= 0:
            return False
    return True


def _from_packs(table: Table, rows: Indices, column: int, unit: int, pack: str | None) -> Floats:
    """Under "Units per box", lines in boxes are multiplied and lines in pieces are not."""
    units = np.array(table.texts(unit), object)[rows].tolist()
    kinds = {own: measure_of(own)[0] for own in set(units)}
    packs = {own for own, kind in kinds.items() if is_pack(own) and pack in (None, kind, own.lower())}
    if len({kinds[own] for own in packs}) != 1:
        return np.full(len(rows), np.nan)
    factors = np.where([own in packs for own in units], table.numbers(rows, column), np.nan)
    return np.where([measure_of(own) == (PIECES, 1) for own in units], 1.0, factors)


def _noted(table: Table, rows: Indices, column: int, factors: Floats) -> Floats:
    for row in rows[factors < 0]:
        raise InputError(f"{table.place(row, column)}: a unit's factor must be above 0; correct it")
    factors = np.where(factors == 0, np.nan, factors)
    table.used[column] = "unit_factor"
    if count := np.count_nonzero(np.abs(factors - 1) > 0):
        table.remarks.append(
            f"{table.title(column)} converts {count:,} of {len(rows):,} rows to the unit of their stock."
        )
    return factors


def _to_one_unit(
    table: Table, rows: Indices, column: int, items: Sequence[str], units: list[str], known: UnitsOfItems
) -> Floats:
    """Weights and other measures convert among themselves. A blank unit is taken to be the item's own."""
    _, of_item = numbered(list(items))
    _, of_unit = numbered(units)
    _, first_rows, pair = np.unique(of_item * (of_unit.max(initial=0) + 1) + of_unit, True, True)
    factors = np.ones(len(first_rows))
    converted = []
    # An item in dozens and pieces is planned in pieces, and one in grams and kilograms in kilograms.
    is_odd_size = np.array([measure_of(units[first])[1] != 1 for first in first_rows], bool)
    for n in np.lexsort((first_rows, is_odd_size)).tolist():
        first = int(first_rows[n])
        item = items[first]
        if units[first].lower() in BLANKS:
            continue
        planned, source = known.setdefault(case_key(item), (units[first], table.name))
        kind, size = measure_of(units[first])
        planned_kind, planned_size = measure_of(planned)
        if kind == planned_kind:
            factors[n] = size / planned_size
            converted += [f"{item} to {planned}"] if size != planned_size else []
            continue
        clash = f"{quoted(item)} is in {quoted(units[first])} here, but in {quoted(planned)} "
        clash += "on another line" if source == table.name else f"in {source}"
        remedy = (
            "add a column 'Conversion factor' with what each line's unit holds, or name it with --column "
            f"unit_factor=HEADING; if the units are the same, say so with --ignore-column "
            f'"{table.headings[column]}"'
        )
        if source == table.name or (is_known(units[first]) and is_known(planned)):
            raise InputError(f"{table.place(rows[first], column)}: {clash}; {remedy}")
        table.warnings.append(f"{clash}; {remedy}.")
    if converted:
        table.remarks.append(f"Quantities are converted: {listed(converted)}.")
    return factors[pair]
