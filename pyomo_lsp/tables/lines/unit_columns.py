"""Find the columns that say which unit a line is in, and what that holds."""

import re

from ..cells.bill_vocabulary import BILL_ROLES
from ..cells.measures import CURRENCY
from ..cells.table import Table
from ..cells.units_of_measure import is_pack, is_unit_or_pack, kind_and_size
from .columns import heading_text
from .parts import is_in_stock_units

_UNIT = re.compile(
    r"((sales|order|purchase|line|qty|quantity|item|product|entry) )?"
    r"(u ?o ?m|u m|um|unit of measure(ment)?|units?( of entry)?)( code)?|[ob]un|su|vrkme|meins|v?me|bme"
    r"|(verkaufs|bestell)?(mengen|mass)?einheit(encode)?|(code )?unite( de (mesure|vente))?|ud ?m"
    r"|unidad( de medida)?|unita( di misura)?|eenheid"
)
_UNIT_OR_WRAPPING = re.compile(r"pack(aging|age)?( (type|unit))?|sold as|measure|gebinde")
_SURELY_A_UNIT = re.compile(r"u ?o ?m|measure|mengeneinheit|mesure|medida|misura")
_OF_A_TRADE = re.compile(r"sales|purchase|order|verkauf|bestell")
_FACTOR = re.compile(
    r"((u ?o ?m|units?) )?(conv(ersion)?( (factor|ratio))?|factor)|(qty|quantity) per (unit of measure"
    r"|u ?o ?m)|umrechnung(sfaktor)?|faktor|menge pro einheit|(facteur|factor|fattore) d[ei] conversione?"
)
_PIECES_IN_A_PACK = re.compile(
    r"(units|pieces|pcs|each|eaches|qty|quantity|stuck|stk|unites|unidades|piezas) (per|pro|je|par|por"
    r"|in) (?P<pack>\w+)|(?P<sized>pack|case|box|carton) (size|qty|quantity|pack)"
)


def unit_columns(table: Table) -> list[int]:
    """A plain "Unit" may be a part of the company, so its cells must show it."""
    is_converted = factor_column(table) is not None or any(
        is_in_stock_units(table, c) for c in table.spare_numbers()
    )
    found = []
    for column in table.spare_columns():
        heading = heading_text(table, column)
        is_unit = _UNIT.fullmatch(heading) or (is_converted and _UNIT_OR_WRAPPING.fullmatch(heading))
        if not table.words[column] or not is_unit or table.is_numeric(column):
            continue
        texts = table.distinct_texts(column)
        has_money = any(CURRENCY.search(text.lower()) for text in texts)  # the rows are several figures
        if not has_money and (_SURELY_A_UNIT.search(heading) or any(map(is_unit_or_pack, texts))):
            found.append(column)
    return table.named_columns("unit") or found


def is_of_a_trade(table: Table, column: int) -> bool:
    """Tell whether a unit is the one that an item is bought or sold in."""
    return bool(_OF_A_TRADE.match(table.words[column]))


def stock_unit_column(table: Table) -> int | None:
    usual = [c for c, own in enumerate(table.words) if own in BILL_ROLES["stock_unit"]]
    if "stockkeepingunit" in table.words:  # in SAP; elsewhere that is the item
        column = table.words.index("stockkeepingunit")
        usual += [column] if any(map(is_unit_or_pack, table.distinct_texts(column))) else []
    return next((c for c in table.named_columns("stock_unit") + usual if not table.is_numeric(c)), None)


def factor_column(table: Table) -> int | None:
    return next((c for c in table.spare_numbers() if _FACTOR.fullmatch(heading_text(table, c))), None)


def pack_columns(table: Table) -> dict[int, str]:
    """Give the columns such as "Units per box", each with its kind of pack, or "" for any."""
    packs = {}
    for column, own in enumerate(table.words):
        if own and (found := _PIECES_IN_A_PACK.fullmatch(heading_text(table, column))):
            pack = found["pack"] or found["sized"]
            if is_pack(pack):
                packs[column] = "" if found["sized"] == "pack" else kind_and_size(pack)[0]
    return packs
