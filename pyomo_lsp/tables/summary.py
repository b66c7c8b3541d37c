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
from .layout.calendar import UNEVEN, Calendar
from .layout.coverage import coverage
from .overlooked import overlooked
from .reading import Reading

_MANY = ("period column", "item column", "sample path")  # these are counted, and not listed
_MOST_SHOWN = 8


def report(
    reading: Reading, calendar: Calendar, closing: Iterable[str], log: Callable[[str], None] | None
) -> None:
    """Give `log` the summary, with the `closing` lines after the tables'. Without it, warn of each doubt."""
    for table in reading.tables.values():
        table.check_used()
    demand_table = next(iter(reading.tables.values()))
    if calendar.remark == UNEVEN:
        demand_table.warnings.append(calendar.remark)
    elif calendar.remark:
        demand_table.remarks.append(calendar.remark)
    if days := coverage(calendar):
        demand_table.remarks.append(days)
    doubts = [
        f"{table.name}: {doubt}"
        for role, table in reading.tables.items()
        for doubt in dict.fromkeys([*table.warnings, *overlooked(role, table)])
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
        lines = len(set(zip(bill.parent.tolist(), bill.component.tolist(), strict=True)))  # on any route
        components = int(bill.is_component.sum())
        yield (
            f"Bill of materials: {counted(lines, 'line')} on {len(bill.tiers)} levels, with "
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
