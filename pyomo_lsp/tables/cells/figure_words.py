"""Tell what a heading or a row's label says of its figures: a forecast, customers' orders, or stock."""

import re

from .common_words import FOR_FORECAST, FOR_QUANTITY
from .measures import BULK, Measure, measure_of, spaced
from .vocabulary import word

FIRM_ORDERS = "firmorders"
"""These are customers' orders to some planners, and firm lots to others."""
FORECAST = re.compile(FOR_FORECAST)
_ANOTHER = re.compile(
    r"\b(last(year|month|week)?|prev(ious\w*)?|prior(year)?|old|[lp]y|errors?|accuracy|bias|std(dev|ev)?"
    r"|dev(iation)?|vorjahr\w*|n 1|anterior)\b"
)
_GROSS = re.compile(
    r"(total )?gross (req\w*|demand|needs?)|gr|(total )?req(uirement|mt|t)s?|brutto ?bedarfe?|gesamtbedarf"
    r"|besoins? bruts?|bb|(necesidad|requerimiento|requisito|necessidade)e?s? brut[ao]s?"
    r"|fabbisogn[oi] lord[oi]|bruto ?behoefte"
)
_SUPPLY = re.compile(
    r"receipts?|on hand|availab|\bnet req|planned order|releases?|inventory|\bstock|balance"
    r"|\b(mps|atp|pab|poh)\b|master (production )?schedule|bestand|zugang|nettobedarf|planauftr|verfugbar"
    r"|reception|besoins? nets?|ordres?\b|lancement|disponib|recepcion|inventario"
    r"|\bnet[ao]s\b|lanzamiento|giacenza|voorraad"
)
_QUANTITY = rf"({FOR_QUANTITY}|quantities|units|pcs|volume|stuck)"
_STATE = r"(open|firm|confirmed|booked|committed|actual|total|offene|feste|bestatigte)"
_CUSTOMER_ORDERS = re.compile(
    rf"({_QUANTITY} )?({_STATE} )*("
    r"(customers?( s)?|cust|sales|client) ?orders?|(booked|confirmed|committed|actual) orders|bookings"
    r"|orders (booked|confirmed|committed|on hand|in hand|from customers)|order (book|backlog)"
    r"|(booked|confirmed|committed|firm) demand|kunden ?(auftrage?|auftraege|bestellungen|bedarfe?)"
    r"|kundenauftrags(menge|bestand)|auftrags ?bestand|commandes? (clients?|fermes|confirmees)"
    r"|carnet de commandes|pedidos? (de |en )?(clientes?|ventas?|firmes?|confirmados)|cartera de pedidos"
    r"|ordini (dei )?client[ei]|ordini confermati|portafoglio ordini|klant ?orders|verkooporders"
    rf")( ({_STATE}|{_QUANTITY}))*|({_STATE}|{_QUANTITY} on) so( {_QUANTITY})?|so {_QUANTITY}"
)
_ORDERS = re.compile(
    rf"({_QUANTITY} )?(orders|ordered|auftrage|auftraege|commandes|pedidos|ordini)( {_QUANTITY})?"
    rf"|order {_QUANTITY}|auftragsmenge"
)
_ONE_ORDER = re.compile(r"(order|auftrag|commande client|pedido( de)? \w+)$")
_CIRCUMSTANCE = re.compile(
    r"((is|on|avg|mean|unit|fuel) )?(temp(eratur[ea]?)?|promo(tion)?|holiday|feiertag|aktion|price|preis|prix"
    r"|precio|discount|rabatt|cpi|unemployment|rain(fall)?|weekday|work(ing)? ?days|arbeitstage)"
    r"( (flag|c|f|index|rate))?|\w+ flag"
)


def is_forecast(heading: str) -> bool:
    """Last month's forecast and a forecast's error are none."""
    rest, count = FORECAST.subn(" ", spaced(heading))  # the words may run together
    return count > 0 and not _ANOTHER.search(rest)


def is_gross_requirement(label: str) -> bool:
    return bool(_GROSS.fullmatch(_without_brackets(label)))


def is_supply(label: str) -> bool:
    """Recognise the other rows of an MRP record: receipts, projected stock and planned orders."""
    return bool(_SUPPLY.search(spaced(label)))


def are_customer_orders(heading: str) -> bool:
    """Planned orders, purchase orders and the number or the value of orders are none."""
    return bool(_CUSTOMER_ORDERS.fullmatch(spaced(heading)) or _CUSTOMER_ORDERS.fullmatch(_in_units(heading)))


def are_some_orders(heading: str) -> bool:
    """Such a heading does not say whose orders they are."""
    return bool(_ORDERS.fullmatch(_in_units(heading)))


def are_any_orders(heading: str) -> bool:
    """Tell whether these are, or may be, the orders of customers."""
    return are_customer_orders(heading) or are_some_orders(heading) or word(heading) == FIRM_ORDERS


def may_number_an_order(heading: str) -> bool:
    """Under "Sales order", order lines have the number of a document."""
    return bool(_ONE_ORDER.search(spaced(heading)))


def names_the_demand(heading: str) -> bool:
    """Tell "Weekly units" from the name of an item, which may be "Wall units" or "Boxes"."""
    is_bulk = BULK.fullmatch(spaced(heading))
    return measure_of(heading) <= Measure.SALES and not is_bulk


def is_circumstance(heading: str) -> bool:
    """Recognise what a table of sales holds to explain them, such as the weather or a price."""
    return bool(_CIRCUMSTANCE.fullmatch(_without_brackets(heading)))


def _without_brackets(label: str) -> str:
    return spaced(re.sub(r"\(.*\)|\[.*\]", "", label))


def _in_units(heading: str) -> str:
    is_other = measure_of(heading) in (Measure.MONEY, Measure.AMOUNT) or re.search(
        r"\d|count|#|\b[LP]Y\b", heading
    )
    return "" if is_other else _without_brackets(heading)
