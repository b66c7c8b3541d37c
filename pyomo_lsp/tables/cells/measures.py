"""Tell from a heading, such as "Qty shipped" or "Net value", whether past sales are in units or in money."""

import re
from collections.abc import Sequence
from enum import IntEnum

from .common_words import FOR_FORECAST, FOR_QUANTITY
from .units import plain
from .vocabulary import ROLES, word

CURRENCY = re.compile(
    r"[$€£¥₹]|\b(usd|eur|euros?|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|brl|mxn|dollars?)\b"
)
_MONEY = re.compile(
    r"revenue|turnover|price|profit|margin|discount|\b(costs?|cogs|tax|vat|gmv)\b|(line|order) ?total"
    r"|umsatz|betrag|erlos|preis|kosten|(netto|brutto|waren|auftrags|gesamt)wert"
    r"|montant|chiffre|\b(prix|import[eo])\b|ingresos|facturacion|precio"
    r"|fatturato|prezzo|ricavi|omzet|bedrag|receita|faturamento"
)
_FRENCH_TURNOVER = re.compile(r"\bca\b")  # or California, or cases
_AMOUNT = re.compile(r"\b(amount|amt|value|val|wert|valeur|valore?|waarde)\b")
_OF_MONEY = re.compile(r"\b(net|gross|sales?|total|line|order|invoiced?|extended|ext|netto|nette?|neto|lc)\b")
_SALES = re.compile(r"\b(sales?|verkauf|ventes?|ventas?|vendite|vendas|verkoop)\b")
_HOW_MANY = rf"{FOR_QUANTITY}|quantit(ies|es|a)|anzahl|quantidade|aantal"
_PIECES = r"stuck(zahl)?|units|pcs|pieces|qte|qta|qtd|stk|unites|unidades|uds|pezzi|stuks"
_BULK = r"volume|cases|cartons|boxes|pallets|kg|tons|tonnes|litres|liters"
_QUANTITY = re.compile(rf"{_HOW_MANY}|absatz|\b({_PIECES}|unit sales)\b")
BULK = re.compile(rf"\b({_BULK})\b")
_DEMAND = r"demand[ae]?|demanded|bedarfs?|nachfrage"
_SOLD = (
    r"sold|sales?|consum(ed|ption)|usage|used|absatz|verkaufs?|verkaufte?|verbrauchs?|ventes?|vendue?s?"
    r"|ventas?|vendid[oa]s?|vendit[ae]|vendut[aeio]|vendas|verkoop|verkocht"
)
_ORDERED = (
    r"order(ed|s)?|ord|requested|required|bestell(te?)?|auftrags?|commandee?s?|commande|pedid[oa]s?"
    r"|ordinat[aeio]|besteld"
)
_SHIPPED = (
    r"ship(ped|ments?)?|deliver(ed|y)|dispatched|despatched|invoiced?|bill(ed|ing)|issue[ds]?|out|picked"
    r"|fulfilled|liefer|gelieferte?|faktura|fakturierte?|abgangs?|sorties?|livree?s?|facturee?s?|salidas?"
    r"|entregad[oa]s?|facturad[oa]s?|consegnat[ae]|geleverd"
)
_NEUTRAL = (
    rf"{_HOW_MANY}|{_PIECES}|{_BULK}|unit"
    r"|total|sum|net|gross|actuals?|historical|past|customer|line|items?|product|packs|number|no|base|uom|ea"
    r"|each|daily|weekly|monthly|per|day|week|month|of|in|de|gesamt|ist|kunden(?=\w)|\d{1,4}"
)
_KNOWN = re.compile(rf"({_DEMAND}|{_SOLD}|{_ORDERED}|{_SHIPPED}|{_NEUTRAL}){{1,3}}")
"""A heading with any other word may count something else. Words run together, as in "Liefermenge"."""
_IN_ALL = re.compile(r"^((net|gross|total|actual|past|historical|customer|items|packs|number|\w+ly) )+")
_IN_UNITS = re.compile(
    rf"{_DEMAND}|sold|consumption|usage|verbrauch|ordered|shipped|shipments|delivered|invoiced|billed|issued"
    r"|issues|out|geliefert|abgang|sorties?|salidas?"
)
"""These need no unit. "Order", "Invoice" or "Delivery" alone is the number of a document."""
_NO_DEMAND = re.compile(
    rf"{FOR_FORECAST}|budget|\bplan|target|last year|prior|previous|vorjahr|\b(ly|py|ytd)\b"
    r"|stock\b|on ?hand|inventory|bestand|availab|balance|\bopen|offen|remain|\brest|outstanding|back ?order"
    r"|return|retour|devuel|cancel|storn|annul|reject|scrap|receiv|receipt|purchas|produced|zugang|\bin$"
    r"|re ?order|replenish|produ[ck]tion|\b(lot|batch|safety|lost|unmet|customers|kunden|moq|eoq)\b"
    r"|\b(per(?! (day|week|month))|pro|par|por|min|max|pack|avg|std|mean)\b|%"
)


class Measure(IntEnum):
    """Of several figures, the one that comes first here is the demand."""

    DEMAND = 1
    QUANTITY = 2
    SOLD = 3
    ORDERED = 4  # by customers, or else from a supplier
    SHIPPED = 5
    ACTUAL = 6
    VOLUME = 7
    SALES = 8  # which may be units or money
    SOME_QUANTITY = 9  # of something that the heading's other words may change
    AMOUNT = 10  # units, or more often money
    MONEY = 11
    OTHER = 12

    @property
    def is_in_units(self) -> bool:
        return self < Measure.SALES or self is Measure.SOME_QUANTITY


_STAGES = (
    (Measure.DEMAND, re.compile(_DEMAND)),
    (Measure.SHIPPED, re.compile(rf"\b({_SHIPPED})|(qty|quantity|units)({_SHIPPED})")),
    (Measure.ORDERED, re.compile(_ORDERED)),
    (Measure.SOLD, re.compile(_SOLD)),
)
"""The first that a heading names is its own: a "Sales order qty" is ordered."""


def spaced(heading: str) -> str:
    """Give a heading as plain words, however it joins them."""
    return " ".join(re.findall(r"[^\W_]+|[$€£¥₹%]", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))))


def measure_of(heading: str) -> Measure:
    text = spaced(heading)
    own = word(heading)
    counts_units = bool(_QUANTITY.search(text))
    if _MONEY.search(text) or (_FRENCH_TURNOVER.search(text) and not counts_units and not _stage(text)):
        return Measure.MONEY
    if _NO_DEMAND.search(text):
        return Measure.OTHER
    if CURRENCY.search(text):
        return Measure.AMOUNT if own in ROLES["sales"] else Measure.MONEY
    if counts_units:
        return _of_a_quantity(text, own)
    if _AMOUNT.search(text):
        return Measure.MONEY if _OF_MONEY.search(text) else Measure.AMOUNT
    return _without_a_unit(text, own)


def _is_known(text: str) -> bool:
    return all(map(_KNOWN.fullmatch, text.split()))


def _stage(text: str) -> Measure | None:
    return next((measure for measure, words in _STAGES if words.search(text)), None)


def _of_a_quantity(text: str, own: str) -> Measure:
    if _QUANTITY.fullmatch(own):
        return Measure.QUANTITY
    return (_stage(text) or Measure.VOLUME) if _is_known(text) else Measure.SOME_QUANTITY


def _without_a_unit(text: str, own: str) -> Measure:
    if _is_known(text) and BULK.search(text):
        return _stage(text) or Measure.VOLUME
    bare = _IN_ALL.sub("", text)
    if _SALES.fullmatch(bare) or (own in ROLES["sales"] and _SALES.search(text)):
        return Measure.SALES
    if any(_IN_UNITS.fullmatch(name) for name in (bare, own)):
        return _stage(bare) or Measure.OTHER
    if re.fullmatch(rf"\w+ ({_DEMAND})", text):
        return Measure.SOME_QUANTITY
    return Measure.ACTUAL if own in ROLES["sales"] else Measure.OTHER


def likeliest_demand(headings: Sequence[str]) -> list[int]:
    """Give the positions of the headings that are the likeliest to be past demand, if any may be."""
    measures = list(map(measure_of, headings))
    best = min(measures, default=Measure.OTHER)
    found = [n for n, measure in enumerate(measures) if measure == best]
    return found if best < Measure.AMOUNT else [n for n in found if word(headings[n]) in ROLES["sales"]]


def are_units_and_money(headings: Sequence[str]) -> bool:
    """Such headings name figures, and no items."""
    measures = set(map(measure_of, headings))
    has_money = not measures.isdisjoint((Measure.SALES, Measure.AMOUNT, Measure.MONEY))
    return has_money and any(measure.is_in_units for measure in measures)
