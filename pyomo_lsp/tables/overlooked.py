"""Warn of the columns that were not used, although they look as if they changed the plan."""

import re
from collections.abc import Iterator

from .cells.numbers import is_number
from .cells.table import Table
from .cells.total_words import is_summary
from .cells.units import duration, plain
from .cells.vocabulary import ROLES
from .production.bill.in_force import is_set
from .production.item_data import KEYS
from .production.routes import ROUTE_COLUMNS

_LOOKS_LIKE = {  # the first that fits a heading counts
    "shelf_life": r"shelf.?life|haltbar|expir|best.?before|use.?by|perempt|caduc|\b(mhd|dlc|sled)\b",
    "max_cover": r"max.*(cover|reichweite|(day|week|month)s?\W.*(supply|stock))",
    "yield": r"yield|ausbeute|rendement|rendimiento",
    "scrap": r"scrap|waste|\bloss|reject|ausschuss|schwund|rebut|perte|merma",
    "min_service": r"service.?level|fill.?rate|servicegrad|taux de service|nivel de servicio",
    "lead_time": (
        r"lead|liefer(zeit|frist)|vorlauf|durchlauf|beschaff|delai|plazo|"
        r"deliv\w*\.? ?time|\blt\b|plifz|dzeit"
    ),
    "safety_stock": r"safety|buffer|sicherheit|securite|seguridad|eisbe",
    "lot_multiple": r"pack|multipl|round|rundung|carton|pallet|\bcase|\bbox|increment|bstrf",
    "max_lot": r"max\w*\W*(lot|batch|order|qty|quantity|run|los)|bstma",
    "min_lot": (
        r"\blot|batch|\bmoq|\beoq|losgr|min\w*\W*(order|qty|quantity|run)|mindest|"
        r"(?<!back)order ?(qty|quantity)|bstmi"
    ),
    "past_due": r"past|overdue|back ?(log|order)|arrear",
    "initial_inventory": r"stock|invent|on.?hand|bestand|existenc|avail|balance|giacenz|voorraad|\bsoh|labst",
    "setup_time": r"set.?up|change.?over|rust|reglage|prepara",
    "unit_time": r"time(?! taken|stamp| ?zone)|zeit|temps|tiempo|tempo|cycle|takt|hours|minutes|\b(hrs?|mins"
    r"|secs?)\b",
    "rate": r"(?<!conversion )(?<!exchange )(?<!tax )\brate\b|speed|throughput|per (hour|min)|/h",
}
_COST_LOOKS_LIKE = {
    "holding_cost": r"hold|carry|storage|possession|lagerkost",
    "setup_cost": r"set.?up|change.?over|ordering|rust|cost per (order|run|lot)",
    "backlog_cost": r"back.?(log|order)|shortage|stock.?out|penalt|fehlmeng",
}
_IN_A_BILL_LOOKS_LIKE = {
    "scrap": _LOOKS_LIKE["scrap"],
    "yield": _LOOKS_LIKE["yield"],
    "base_quantity": r"bas(e|is)\W*(q|menge)|batch|lot\W*size|losgr|^per$|output|makes",
    "valid_to": r"(valid|effect|gultig).*(to|until|bis|end)|expir",
    "valid_from": r"valid|effect|gultig",
    "bill_version": r"altern|\balt\b|version|variant",
    "phantom": r"phantom|dummy",
    "level": r"level|stufe|niveau|nivel",
}
_UNDER_WAY = re.compile(r"on.?order|open.?order|transit|\bwip\b|receipt")
_NO_ITEM_DATA = re.compile(r"project|balance")
_FREE = re.compile(r"unrestricted|avail|free|frei|disponible")
_SPOKEN_FOR = re.compile(r"reserv|allocat|committed|blocked|quarantin|inspection|gesperrt")
_CHANGES_MACHINE_TIME = re.compile(
    r"efficien|utili[sz]|\boee\b|availab|down.?time|maint|shut.?down|shifts|nutzungsgrad|wartung|stillstand"
    r"|(number|no\.?|count) of (machines|lines)|\bmachines\b"
)
_MONEY = re.compile("cost|price|value|kosten|preis|wert|cout|possession")
_OVERFLOW = re.compile(rf"{_MONEY.pattern}|overflow|rent|rate|fee|penalt|miete|cout|prix|precio|[$€£]")


def overlooked(role: str, table: Table) -> Iterator[str]:
    if role == "bom":
        yield from _overlooked_in_bill(table)
    if role == "stores":
        yield from _overlooked_in_stores(table)
    if role in ("capacity", "routes"):
        yield from _overlooked_machine_time(table)
    if role in ("forecast", "items", "routes", "stock"):
        yield from _overlooked_item_keys(role, table)


def _in_words(heading: str) -> str:
    """Unlike `spaced`, this keeps the slash of a rate."""
    return plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading))


def _figures(table: Table) -> list[int]:
    """Give the spare columns that hold numbers, shares or times."""
    return [
        c for c in table.spare_columns() if table.words[c] and (table.is_numeric(c) or _has_units(table, c))
    ]


def _has_units(table: Table, column: int) -> bool:
    first = str(next(cell for cell in table.cells[:, column] if cell != ""))
    return bool(duration(first)) or (first.endswith("%") and is_number(first.removesuffix("%")))


def _overlooked_in_stores(table: Table) -> Iterator[str]:
    for c in table.spare_numbers():
        if _OVERFLOW.search(plain(table.headings[c])):
            yield _ignored(
                table, c, "overflow_cost", f'use it with --column overflow_cost="{table.headings[c]}"'
            )


def _overlooked_machine_time(table: Table) -> Iterator[str]:
    for c in _figures(table):
        if _CHANGES_MACHINE_TIME.search(_in_words(table.headings[c])):
            yield (
                f"column {table.title(c)} is ignored, but may change the machine's time; work it into the "
                "figures, or say so with --ignore-column."
            )


def _overlooked_item_keys(role: str, table: Table) -> Iterator[str]:
    for c in _figures(table):
        heading = table.headings[c]
        text = _in_words(heading)
        if role == "forecast" and _NO_ITEM_DATA.search(text):
            continue
        if role != "forecast" and _UNDER_WAY.search(text):
            yield f"column {table.title(c)} is ignored, as it has no dates; give open orders with --orders."
        elif role in ("items", "stock") and _SPOKEN_FOR.search(text):
            if _is_free_stock(table):
                continue
            yield (
                f"column {table.title(c)} is ignored, so that stock counts as free; take it off unless its "
                "orders are in the demand, or say so with --ignore-column."
            )
        elif role == "items" and table.words[c] in ROLES["space"]:
            yield f"column {table.title(c)} is ignored, as there are no stores; give them with --stores."
        elif (key := _likely_key(table.words[c], text)) and (role != "stock" or key == "initial_inventory"):
            yield _ignored(table, c, key, _remedy(role, table, key, heading))


def _is_free_stock(table: Table) -> bool:
    stock = table.column_of("initial_inventory")
    return stock is not None and bool(_FREE.search(table.words[stock]))


def _remedy(role: str, table: Table, key: str, heading: str) -> str:
    if role == "routes" and key not in ROUTE_COLUMNS:
        return "a route has none of its own, so move it to the item table"
    remedy = f'use it with --column {key}="{heading}"'
    is_another_view = _FREE.search(plain(heading))  # of the same stock
    if key == "initial_inventory" and not is_another_view and (stock := table.column_of(key)) is not None:
        remedy += f', add it by giving --column {key}="{table.headings[stock]}" as well'
    return remedy


def _overlooked_in_bill(table: Table) -> Iterator[str]:
    for c in table.spare_columns():
        text = plain(table.headings[c])
        roles = [role for role, pattern in _IN_A_BILL_LOOKS_LIKE.items() if re.search(pattern, text)]
        if roles and table.words[c] and any(map(is_set, set(table.texts(c)))) and not _MONEY.search(text):
            yield _ignored(table, c, roles[0], f'use it with --column {roles[0]}="{table.headings[c]}"')


def _ignored(table: Table, column: int, role: str, remedy: str) -> str:
    return (
        f"column {table.title(column)} is ignored, but looks like {role.replace('_', ' ')}; {remedy}, "
        "or say so with --ignore-column."
    )


def _likely_key(word: str, text: str) -> str | None:
    """`word` and `text` are one heading, without and with its spaces."""
    for key in KEYS:
        if word in ROLES[key] and key != "value":
            return key
    if _MONEY.search(text):
        return next((key for key, pattern in _COST_LOOKS_LIKE.items() if re.search(pattern, text)), None)
    if is_summary(text) and " " not in text:
        return None
    return next((key for key, pattern in _LOOKS_LIKE.items() if re.search(pattern, text)), None)
