"""Tell from a heading what a column counts of an order line: the whole, what is done or what is left."""

import re
from enum import IntEnum

from ..cells.common_words import FOR_QUANTITY
from ..cells.measures import CURRENCY, spaced
from ..cells.order_fields import is_order_number
from ..cells.table import Table
from ..cells.units import unit_of
from ..cells.vocabulary import ROLES, field_of, is_of_a_line
from .columns import Purpose, heading_text


class LinePart(IntEnum):
    """This is the part of a line that a column counts."""

    OPEN = 1
    TO_DELIVER = 2  # open too, but in some ERPs only what the next posting will take
    ORDERED = 3
    TO_MAKE = 4  # in ERPNext and Odoo, the whole of a work order
    DONE = 5


_QUANTITY = rf"{FOR_QUANTITY}|qte|anzahl|stuck|cant|quantita|qta|quantidade|aantal|units|pieces|pcs|volume"
_FILLER = re.compile(
    rf"\b({_QUANTITY}|total|line|item|product|of|the|in|de|already|bereits|still|noch|yet|so far|to date|sum"
    r"|base|stock|each|eaches|sku|bun|bme|uom|unit|as per)\b|(?<=\w)menge\b"
)
_PARTS = {
    LinePart.OPEN: r"((order|po|so|deliver) )?(open|remain(ing|der)?|rem|outstanding|o s|pending|left"
    r"|balance|bal|due|residual|un(fulfilled|filled|delivered|shipped|received)|not (delivered|shipped"
    r"|received)|offene?|rest|ausstehende?|reste|restante?|reliquat|ouverte|pendiente|abierta|residu[oa]"
    r"|openstaand)( (order|due|to \w+( \w+)?|an? \w+|liefer|bestell|auftrags|entrega|entregar|recibir))?",
    LinePart.TO_DELIVER: r"to (deliver|ship|receive|fulfill?|be (delivered|shipped|received))|zu liefern(de)?"
    r"|a (livrer|recevoir|expedier)|(por|a) (entregar|recibir|enviar)|da (consegnare|evadere|ricevere)",
    LinePart.ORDERED: r"((sales|purchase|work) )?(order(ed)?|ord|po|so|requested|required|planned|target"
    r"|scheduled|original|bestell(te?)?|auftrags|soll|gesamt|commandee?|pedid[oa]|ordinat[oa]|besteld)|",
    LinePart.TO_MAKE: r"(to )?(manufacture|produce)|to (make|build)|a (produire|fabriquer)|a producir"
    r"|zu produzieren(de)?",
}
_HANDED_OVER = (
    r"deliver(ed)?|dlvd|received|rec ?d|rcv ?d|servid[oa]|fulfill?ed( received)?|filled|done|(aus)?geliefert"
    r"|(aus)?gelieferte|livree?|recue?|entregad[oa]|recibid[oa]|consegnat[oa]|evas[oa]|ricevut[oa]|geleverd"
    r"|ontvangen"
)
_DONE = {
    Purpose.DEMAND: rf"{_HANDED_OVER}|shipped( received)?|di?e?spatched|sent|issued|versandte?|versendete?"
    r"|expediee?|enviad[oa]|spedit[oa]|verzonden",
    Purpose.SUPPLY: rf"{_HANDED_OVER}|manufactured|produced|made|built|complete[d]?|finished|reported|gr"
    r"|goods (receipt|received)|(confirmed )?yield|output|good|erhaltene?|eingegangene?|wareneingangs?|we|gut"
    r"|gefertigte?|produzierte?|fertig(e|gestellte?|gemeldete?)?|(ruck)?gemeldete?|produite?|fabriquee?"
    r"|receptionnee?|producid[oa]|fabricad[oa]|terminad[oa]|prodott[oa]|geproduceerd",
}
_ONLY_WITH_A_QUANTITY = ("", "open balance", "due", "target")  # or else money, or a date
_OF_A_LEDGER = re.compile(r"in (qty|quantity)|(qty|quantity) in")
_IN_BRACKETS = re.compile(r"(?<=\S)\s?[(\[]([^()\[\]]*)[)\]]$")
_NO_UNIT = re.compile(rf"{CURRENCY.pattern}|%|val|wert|amount|price|cost|lcy|date")
_IN_STOCK_UNITS = re.compile(
    r"\b(base|basis\w*|sku|bun|bme|stock(keeping)?|inventory|lager\w*)\b"
    r"|\bin (pieces|pcs|each|eaches|stuck)\b"
)


def says_quantity(table: Table, column: int) -> bool:
    return bool(re.search(rf"\b({_QUANTITY})\b|menge\b", heading_text(table, column)))


def is_in_stock_units(table: Table, column: int) -> bool:
    """Tell whether a heading is like "Qty in Stock UOM" or "Quantity (Base)"."""
    return says_quantity(table, column) and bool(_IN_STOCK_UNITS.search(heading_text(table, column)))


def part_in(table: Table, column: int, purpose: Purpose) -> LinePart | None:
    if table.words[column] == "deliveryquantity" and is_of_a_line(table.headings[column]):
        return LinePart.DONE  # in Odoo; elsewhere it may be what is to come
    heading = _without_unit(field_of(table.headings[column]))
    rest = " ".join(_FILLER.sub("", spaced(heading)).split())
    if not says_quantity(table, column) and (rest in _ONLY_WITH_A_QUANTITY or is_order_number(heading)):
        return None
    if _OF_A_LEDGER.fullmatch(spaced(heading)):
        return None
    if re.fullmatch(_DONE[Purpose.DEMAND if purpose.is_demand else Purpose.SUPPLY], rest):
        return LinePart.DONE
    return next((part for part, words in _PARTS.items() if re.fullmatch(words, rest)), None)


def _without_unit(heading: str) -> str:
    """Take off "(kg)" or SAP's "(GMEIN)", but not "(value)" or "(days)"."""
    found = _IN_BRACKETS.search(heading)
    if found is None or _NO_UNIT.search(found[1].lower()) or unit_of(heading).span:
        return heading
    return heading[: found.start()]


def quantity_columns(table: Table, purpose: Purpose) -> dict[LinePart, list[int]]:
    """Give the spare columns by the part that they count. Those in the line's own unit go first."""
    done = table.named_columns("received")
    found = {LinePart.DONE: done} if done else {}
    for column in table.spare_numbers():
        part = None if column in done else part_in(table, column, purpose)
        if part and not (done and part is LinePart.DONE):
            found.setdefault(part, []).append(column)
    for columns in found.values():
        columns.sort(key=lambda c: (is_in_stock_units(table, c), table.words[c] not in ROLES["quantity"]))
    return found
