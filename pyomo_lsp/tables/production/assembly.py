"""Put an instance's data together from all tables but the demand's."""

from typing import Any

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed
from ..cells.vocabulary import ROLES
from ..layout.layout import Layout
from ..reading import Reading
from .capacity import Machines, read_machines, shared_machine
from .conversion import Units
from .item_data import KEYS, ItemData
from .item_table import ItemTable
from .routes import TIMES, RouteRows
from .supply import past_due_rows, read_firm, read_receipts, read_stock


def item_table(reading: Reading) -> ItemTable | None:
    table = reading.tables.get("items")
    return ItemTable(table, reading.item_heading(table)) if table else None


def assembled_data(
    reading: Reading, layout: Layout, items: ItemTable | None, mean: Array, column: int | None, covered: int
) -> dict[str, Any]:
    """In the instance format, but for the items' demand.

    `layout` has the items and periods, of which the tables must cover the first `covered`. `mean` is about a
    period's demand by item, and `column` that of the demand in a long table.
    """
    units = Units(reading, layout.calendar)
    machines = read_machines(reading, layout, units, covered) if reading.has("capacity") else {}
    routing = _routing(reading, layout, items, machines, units)
    data = ItemData(reading, layout, items, units, mean)
    series = _item_series(data, routing, column)
    only_listed = items.names[0] if items and len(items.keys) == 1 else ""
    entries = [_entry(name or only_listed or "item", k, series) for k, name in enumerate(layout.names)]
    for role in ("description", "distribution"):
        for entry, text in zip(entries, data.texts(role), strict=True):
            entry |= {role: text} if text else {}
    if routing:
        times = {key: [entry.pop(key) for entry in entries] for key in TIMES}
        for entry, routes in zip(entries, routing.routes(times), strict=True):
            entry["routes"] = routes
    _add_firm_lots(data, entries)
    return {
        "periods": layout.calendar.labels,
        **_machine_keys(reading, machines, routing),
        "frozen_periods": reading.options.machines.frozen_periods or 0,
        "service": {
            "measure": reading.options.service.measure or "beta",
            "target": reading.options.service.target,
            "scope": reading.options.service.scope or "aggregate",
        },
        "cover_demand": reading.options.service.cover_demand or False,
        "items": entries,
    }


def _routing(
    reading: Reading, layout: Layout, items: ItemTable | None, machines: Machines, units: Units
) -> RouteRows | None:
    """With several machines and no table of routes, the item table may say which makes each item."""
    table, named = reading.tables.get("routes"), [name for name in machines if name]
    if table is None and len(machines) > 1:
        if not items or not (
            set(items.table.words) & set(ROLES["machine"]) or items.table.is_named("machine")
        ):
            raise InputError(
                f"{reading.tables['capacity'].name}: there are {len(machines)} capacities for a period "
                f"({listed(named)}); keep the one machine's, or say which makes each item with --routes"
            )
        table = items.table
    if table and len(machines) == 1 and "machine" not in reading.tables["capacity"].used.values():
        named = []
    return RouteRows(reading, table, layout.names, named, units) if table else None


def _item_series(data: ItemData, routing: RouteRows | None, column: int | None) -> dict[str, Array]:
    reading, layout = data.reading, data.layout
    series: dict[str, Array] = {}
    for role in (role for role in KEYS if role not in ("past_due", "value")):
        needed = routing.lacks(role) if routing else True
        given = data.given(role, needed)
        if role == "initial_inventory" and reading.has("stock"):
            stock = read_stock(reading, layout.names)[:, None]
            if not np.isnan(given).all():
                reading.tables["stock"].warnings.append(
                    "it takes the place of the other table's opening stock."
                )
            given = np.where(np.isnan(stock), given, stock)
        if (
            role == "backlog_cost"
            and reading.shared.backlog_cost is None
            and (ratio := reading.shared.backlog_ratio)
        ):
            if count := np.count_nonzero(np.isnan(given[:, 0])):
                reading.defaults.append(
                    f"backlog_cost {ratio:g} × holding_cost (--backlog-ratio) for {count:,} items"
                )
            given = np.where(np.isnan(given), ratio * series["holding_cost"], given)
        series[role] = data.completed(role, given, needed)
    late = np.nan_to_num(data.given("past_due")[:, 0]) + past_due_rows(layout, column)
    if late.any():
        series["initial_inventory"] = (series["initial_inventory"] - late[:, None]).round(9)
        layout.table.remarks.append(
            f"Demand that is past due comes off the opening stock of {np.count_nonzero(late):,} items."
        )
    receipts = data.series("receipts")
    receipts = np.where(np.isnan(receipts), reading.shared.receipts or 0, receipts)
    if reading.has("orders"):
        receipts = receipts + read_receipts(reading, layout.names, layout.calendar)
    return series | {"receipts": np.where(receipts.any(axis=1, keepdims=True), receipts, np.nan)}


def _entry(name: str, k: int, series: dict[str, Array]) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": name}
    for key, table in series.items():
        if not np.isnan((values := table[k])[0]):
            entry[key] = values if (values != values[0]).any() else float(values[0])
    return entry


def _add_firm_lots(data: ItemData, entries: list[dict[str, Any]]) -> None:
    reading, layout, given = data.reading, data.layout, data.series("firm_lots")
    lots = {
        (int(k), 0): [None if np.isnan(lot) else lot for lot in given[k].tolist()]
        for k in np.flatnonzero(~np.isnan(given).all(axis=1))
    }
    routes = (
        [[route["name"] for route in entry["routes"]] for entry in entries]
        if "routes" in entries[0]
        else None
    )
    for k, _ in lots:
        if routes and len(routes[k]) > 1:
            raise InputError(
                f"{layout.table.name}: item {entries[k]['name']!r} has several routes; give "
                "its firm lots with --firm"
            )
    if reading.has("firm"):
        lots |= read_firm(reading, layout.names, layout.calendar, routes)
    for (k, r), own in lots.items():
        (entries[k]["routes"][r] if routes else entries[k])["firm_lots"] = own


def _machine_keys(reading: Reading, machines: Machines, routing: RouteRows | None) -> dict[str, Any]:
    shared = next(iter(machines.values()), shared_machine(reading))
    if routing is None:
        return shared
    if (
        len(routing.machines) > 1
        and not set(routing.machines) <= set(machines)
        and shared["capacity"] is not None
    ):
        reading.defaults.append(f"the same capacity for each of {len(routing.machines)} machines")
    return {"resources": [{"name": name, **machines.get(name, shared)} for name in routing.machines]}
