"""Tell the user how the tables were understood, and what was assumed or left out."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..problem.arrays import Floats
from ..problem.errors import listed, quoted
from ..problem.formatting import amount, counted, percent
from ..problem.instance import Instance, shop_of
from ..problem.shop import Shop
from ..problem.warning_kinds import WarningKind, warning_of
from .cells.table import Table
from .cells.units import duration, plain
from .cells.vocabulary import ROLES, is_summary
from .layout.calendar import UNEVEN, Calendar
from .production.bill.in_force import is_set
from .production.item_data import KEYS
from .production.routes import ROUTE_COLUMNS
from .reading import Reading

_LOOKS_LIKE = {  # the first that fits a heading counts
    "shelf_life": r"shelf.?life|haltbar|expir|best.?before|use.?by|perempt|caduc|\b(mhd|dlc|sled)\b",
    "max_cover": r"max.*(cover|reichweite|(day|week|month)s?\W.*(supply|stock))",
    "yield": r"yield|ausbeute|rendement|rendimiento",
    "scrap": r"scrap|waste|\bloss|reject|ausschuss|schwund|rebut|perte|merma",
    "lead_time": (
        r"lead|liefer(zeit|frist)|vorlauf|durchlauf|beschaff|delai|plazo|"
        r"deliv\w* ?time|\blt\b|plifz|dzeit"
    ),
    "safety_stock": r"safety|buffer|sicherheit|securite|seguridad|eisbe",
    "lot_multiple": r"pack|multipl|round|rundung|carton|pallet|\bcase|\bbox|increment|bstrf",
    "max_lot": r"max\w*\W*(lot|batch|order|qty|quantity|run|los)|bstma",
    "min_lot": (
        r"\blot|batch|\bmoq|\beoq|losgr|min\w*\W*(order|qty|quantity|run)|mindest|"
        r"order ?(qty|quantity)|bstmi"
    ),
    "past_due": r"past|overdue|back ?(log|order)|arrear",
    "initial_inventory": r"stock|invent|on.?hand|bestand|existenc|avail|balance|giacenz|voorraad|\bsoh|labst",
    "setup_time": r"set.?up|change.?over|rust|reglage|prepara",
    "unit_time": r"time|zeit|temps|tiempo|tempo|cycle|takt|hours|minutes|\b(hrs?|mins|secs?)\b",
    "rate": r"\brate\b|speed|throughput|per (hour|min)|/h",
}
_IN_A_BILL_LOOKS_LIKE = {
    "scrap": _LOOKS_LIKE["scrap"],
    "yield": _LOOKS_LIKE["yield"],
    "base_quantity": r"bas(e|is)\W*(q|menge)|batch|lot\W*size|losgr|^per$",
    "valid_to": r"(valid|effect|gultig).*(to|until|bis|end)|expir",
    "valid_from": r"valid|effect|gultig",
    "bill_version": r"altern|\balt\b|version|variant",
    "phantom": r"phantom|dummy",
    "level": r"level|stufe|niveau|nivel",
}
_UNDER_WAY = re.compile(r"on.?order|open.?order|transit|\bwip\b|receipt")
_MONEY = re.compile("cost|price|value|kosten|preis|wert")
_OVERFLOW = re.compile(rf"{_MONEY.pattern}|overflow|rent|rate|fee|penalt|miete|cout|prix|precio|[$€£]")
_MANY = ("period column", "item column", "sample path")  # these are counted, and not listed
_MOST_SHOWN = 8


def report(
    reading: Reading, calendar: Calendar, closing: Iterable[str], log: Callable[[str], None] | None
) -> None:
    """Give `log` the summary, with the `closing` lines after the tables'. Without it, warn of each doubt."""
    demand_table = next(iter(reading.tables.values()))
    if calendar.remark == UNEVEN:
        demand_table.warnings.append(calendar.remark)
    elif calendar.remark:
        demand_table.remarks.append(calendar.remark)
    doubts = [
        f"{table.name}: {doubt}"
        for role, table in reading.tables.items()
        for doubt in dict.fromkeys([*table.warnings, *_overlooked(role, table)])
    ]
    if log is None:
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=3)
        return
    lines = [line for role, table in reading.tables.items() for line in _describe_table(role, table)]
    for line in (*lines, *closing, *_defaults(reading.defaults)):
        log(line)
    for doubt in doubts:
        log(warning_of(WarningKind.TABLE, f"Warning: {doubt}"))


def _describe_table(role: str, table: Table) -> Iterator[str]:
    uses = Counter(table.used.values())
    form = f"{table.form}, header in row {table.header_row}"
    if uses["item column"]:
        form += ", items across"
    elif uses["period column"]:
        form += ", wide layout"
    elif uses["period"]:
        form += ", long layout"
    title = "Bill" if role == "bom" else role.replace("_", " ").capitalize()
    yield f"{title} table: {table.name} ({form})"
    used = [f"{table.title(c)} as {use}" for c, use in sorted(table.used.items()) if use not in _MANY]
    used += [f"{uses[use]:,} {use}s" for use in _MANY if uses[use]]
    yield f"  columns used: {', '.join(used)}"
    if spare := table.spare_columns():
        yield f"  columns ignored: {listed([table.headings[c] or c + 1 for c in spare], 20)}"
    yield from (f"  {remark}" for remark in dict.fromkeys(table.remarks))


def _overlooked(role: str, table: Table) -> Iterator[str]:
    """Warn of ignored columns that look as if they mattered."""
    if role == "bom":
        yield from _overlooked_in_bill(table)
    if role == "stores":
        for c in table.spare_numbers():
            if _OVERFLOW.search(plain(table.headings[c])):
                remedy = f'use it with --column overflow_cost="{table.headings[c]}"'
                yield _ignored(table, c, "overflow_cost", remedy)
    if role not in ("forecast", "items", "routes", "stock"):
        return
    for c in table.spare_columns():
        heading = table.headings[c]
        if not table.words[c] or not (table.is_numeric(c) or duration(str(table.cells[0, c]))):
            continue
        text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading))
        if role != "forecast" and _UNDER_WAY.search(text):
            yield f"column {table.title(c)} is ignored, as it has no dates; give open orders with --orders."
            continue
        if role == "items" and table.words[c] in ROLES["space"]:
            yield f"column {table.title(c)} is ignored, as there are no stores; give them with --stores."
            continue
        key = _likely_key(table.words[c], text)
        if not key or (role == "stock" and key != "initial_inventory"):
            continue
        remedy = f'use it with --column {key}="{heading}"'
        if role == "routes" and key not in ROUTE_COLUMNS:
            remedy = "a route has none of its own, so move it to the item table"
        yield _ignored(table, c, key, remedy)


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
    if _MONEY.search(text) or (is_summary(text) and " " not in text):
        return None
    return next((key for key, pattern in _LOOKS_LIKE.items() if re.search(pattern, text)), None)


def _defaults(defaults: list[str]) -> Iterator[str]:
    """Keys that the same number of items lack share a line."""
    absent: dict[str, list[str]] = {}
    for line in defaults:
        if found := re.fullmatch(r"(\w+) none (for .*)", line):
            absent.setdefault(found[2], []).append(found[1])
        else:
            yield f"Default: {line}"
    yield from (f"Default: no {', '.join(keys)} {count}" for count, keys in absent.items())


def describe_instance(instance: Instance, uncertainty: str) -> Iterator[str]:
    periods = instance.periods
    service = instance.service
    shop = shop_of(instance)
    yield f"Items: {len(instance.item_names):,} ({listed(instance.item_names)})"
    if bill := shop.bill:
        parents = int(bill.takes_components.any(axis=1).sum())
        components = int(bill.is_component.sum())
        yield (
            f"Bill of materials: {counted(len(bill), 'line')} on {len(bill.tiers)} levels, with "
            f"{counted(parents, 'parent')} and {counted(components, 'component')}"
        )
    yield f"Periods: {len(periods):,} ({periods[0]} to {periods[-1]})"
    yield f"Standard deviation: {uncertainty}"
    if shop.is_routed:
        yield f"Machines: {len(shop.resources):,} ({listed([resource.name for resource in shop.resources])})"
    yield f"Capacity per period: {_range(shop.capacity)}"
    yield from _carry_over(shop)
    yield from _stores(shop)
    target = f"{percent(service.target)}, {service.scope}" if service.target else "without a target"
    if service.groups and not service.target:
        target = "by group"
    yield f"Service: {service.measure} {target}. The {shop.measure.title} is {shop.measure.meaning}."
    yield from _promises(instance)


def _carry_over(shop: Shop) -> Iterator[str]:
    machines = []
    for resource in shop.resources:
        if resource.carry_over:
            name = quoted(resource.name) if shop.is_routed else "the machine"
            item = quoted(resource.initial_setup) if resource.initial_setup else "nothing"
            machines.append(f"{name} (set up for {item})")
    if machines:
        yield f"Carry-over: {_first_of(machines)}"


def _stores(shop: Shop) -> Iterator[str]:
    storage = shop.storage
    stores = [
        f"{quoted(name)} ({counted(int((size > 0).sum()), 'item')}, room for {_range(capacity)}, "
        f"{'no overflow' if np.isinf(cost).all() else f'overflow at {_range(cost)}'})"
        for name, size, capacity, cost in zip(
            storage.names, storage.size, storage.capacity, storage.overflow_cost, strict=True
        )
    ]
    if stores:
        yield f"Stores: {_first_of(stores)}"


def _promises(instance: Instance) -> Iterator[str]:
    targets = instance.service.groups or {}
    sizes = Counter(filter(None, instance.item_groups))
    groups = []
    for name in dict.fromkeys([*targets, *sizes]):
        target = f", {percent(targets[name])}" if name in targets else ""
        groups.append(f"{quoted(name)} ({counted(sizes[name], 'item')}{target})")
    if groups:
        yield f"Groups: {_first_of(groups)}"
    if (instance.service_weight != 1).any():
        yield f"Service weights: {_range(instance.service_weight)}"
    cover = instance.max_cover[np.isfinite(instance.max_cover)]
    if cover.size:
        yield f"Max cover in periods: {_range(cover)}, for {counted(cover.size, 'item')}"


def _first_of(phrases: list[str]) -> str:
    more = len(phrases) - _MOST_SHOWN
    return ", ".join(phrases[:_MOST_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def _range(values: Floats) -> str:
    low = _amount(values.min())
    high = _amount(values.max())
    return low if low == high else f"{low} to {high}"


def _amount(value: float) -> str:
    return "unlimited" if np.isinf(value) else amount(value)
