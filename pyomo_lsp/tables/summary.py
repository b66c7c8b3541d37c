"""Tell the user how the tables were understood, and what was assumed or left out."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..problem.errors import listed
from ..problem.formatting import amount, percent
from ..problem.instance import Instance, shop_of
from ..problem.warning_kinds import WarningKind, warning_of
from .cells.table import Table
from .cells.units import duration, plain
from .cells.vocabulary import ROLES, is_summary
from .layout.calendar import UNEVEN, Calendar
from .production.item_data import KEYS
from .reading import Reading

_LOOKS_LIKE = {  # the first that fits a heading counts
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
_MANY = ("period column", "item column", "sample path")


def report(
    reading: Reading, calendar: Calendar, closing: Iterable[str], log: Callable[[str], None] | None
) -> None:
    first = next(iter(reading.tables.values()))
    if calendar.remark:
        (first.warnings if calendar.remark == UNEVEN else first.remarks).append(calendar.remark)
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
    layout = ", wide layout" if uses["period column"] else ", long layout" * bool(uses["period"])
    layout = ", items across" if uses["item column"] else layout
    title = role.replace("_", " ").capitalize()
    yield f"{title} table: {table.name} ({table.form}, header in row {table.header_row}{layout})"
    used = [f"{table.title(c)} as {use}" for c, use in sorted(table.used.items()) if use not in _MANY]
    yield f"  columns used: {', '.join(used + [f'{uses[use]:,} {use}s' for use in _MANY if uses[use]])}"
    if spare := table.spare_columns():
        yield f"  columns ignored: {listed([table.headings[c] or c + 1 for c in spare], 20)}"
    yield from (f"  {remark}" for remark in dict.fromkeys(table.remarks))


def _overlooked(role: str, table: Table) -> Iterator[str]:
    """Ignored columns that look as if they mattered."""
    if role not in ("forecast", "items", "routes", "stock"):
        return
    for c in table.spare_columns():
        heading = table.headings[c]
        if not table.words[c] or not (table.is_numeric(c) or duration(str(table.cells[0, c]))):
            continue
        text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading))
        if role != "forecast" and re.search(r"on.?order|open.?order|transit|\bwip\b|receipt", text):
            yield f"column {table.title(c)} is ignored, as it has no dates; give open orders with --orders."
            continue
        keys = [key for key in KEYS if table.words[c] in ROLES[key] and key != "value"]
        if not re.search("cost|price|value|kosten|preis|wert", text) and not (
            is_summary(text) and " " not in text
        ):
            keys += [key for key, pattern in _LOOKS_LIKE.items() if re.search(pattern, text)]
        if keys and (role != "stock" or keys[0] == "initial_inventory"):
            yield (
                f"column {table.title(c)} is ignored, but looks like "
                f"{keys[0].replace('_', ' ')}; use it with "
                f'--column {keys[0]}="{heading}", or say so with --ignore-column.'
            )


def _defaults(defaults: list[str]) -> Iterator[str]:
    absent: dict[str, list[str]] = {}
    for line in defaults:
        if found := re.fullmatch(r"(\w+) none (for .*)", line):
            absent.setdefault(found[2], []).append(found[1])
        else:
            yield f"Default: {line}"
    yield from (f"Default: no {', '.join(keys)} {count}" for count, keys in absent.items())


def describe_instance(instance: Instance, uncertainty: str) -> Iterator[str]:
    periods, service, shop = instance.periods, instance.service, shop_of(instance)
    yield f"Items: {len(instance.item_names):,} ({listed(instance.item_names)})"
    yield f"Periods: {len(periods):,} ({periods[0]} to {periods[-1]})"
    yield f"Standard deviation: {uncertainty}"
    if instance.resources:
        yield f"Machines: {len(shop.resources):,} ({listed([resource.name for resource in shop.resources])})"
    low, high = (
        "unlimited" if np.isinf(end) else amount(end) for end in (shop.capacity.min(), shop.capacity.max())
    )
    yield f"Capacity per period: {low if low == high else f'{low} to {high}'}"
    target = f"{percent(service.target)}, {service.scope}" if service.target else "without a target"
    yield f"Service: {service.measure} {target}. The {shop.measure.title} is {shop.measure.meaning}."
