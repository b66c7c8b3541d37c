"""Put an instance's data together from all tables but the demand's."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...problem.arrays import Floats
from ...problem.errors import InputError, listed, quoted
from ..layout.layout import Layout
from ..lines.columns import DECIMALS
from ..reading import Reading
from .bill.bill_table import BillTable
from .capacity import Machines, read_machines, shared_machine
from .carry_over import settle_initial_setups
from .components import add_components, note_purchases, unit_times
from .conversion import Units
from .groups import checked_weights, read_groups
from .item_data import NUMBER_KEYS, TEXT_KEYS, ItemData
from .item_table import ItemTable
from .make_or_buy import check_make_or_buy
from .routes import TIMES, RouteRows
from .space import read_space
from .stores import read_stores
from .supply import FirmLots, past_due_rows, read_firm, read_receipts, read_stock

Entry = dict[str, Any]
"""One item, in the instance format."""


def item_table(reading: Reading) -> ItemTable | None:
    table = reading.tables.get("items")
    return ItemTable(table, reading.item_heading(table)) if table else None


def assembled_data(
    reading: Reading, layout: Layout, items: ItemTable | None, mean: Floats, column: int | None, covered: int
) -> dict[str, Any]:
    """Give all of the instance format but the items' demand.

    `layout` has the items and periods, of which the tables must cover the first `covered`. `mean` is about a
    period's demand by item, and `column` that of the demand in a long table. The components that a bill adds
    follow the items of `layout`.
    """
    sold = len(layout.names)
    bill = BillTable(reading, layout, items) if reading.has("bom") else None
    if bill:
        layout = replace(layout, names=bill.names)
        mean = bill.requirement(mean)
        if items:
            items.match(bill.names)
    units = Units(reading, layout.calendar)
    machines = read_machines(reading, layout, units, covered) if reading.has("capacity") else {}
    routing = _routing(reading, layout, items, machines, units, bill)
    data = ItemData(reading, layout, items, units, mean)
    entries = _entries(data, _item_series(data, routing, bill, column, sold))
    if routing:
        _add_routes(routing, entries)
    if bill:
        add_components(bill, entries)
        if items:
            check_make_or_buy(items, entries)
    _add_firm_lots(data, entries)
    groups = read_groups(data, sold)
    stores = read_stores(reading, layout, units, covered) if reading.has("stores") else []
    _add_own(entries, "group", groups.of_item)
    _add_own(entries, "space", read_space(data, stores))
    service = reading.options.service
    return {
        "periods": layout.calendar.labels,
        **_machine_keys(reading, machines, routing, [entry["name"] for entry in entries]),
        "stores": [store.entry for store in stores] or None,
        "frozen_periods": reading.options.machines.frozen_periods or 0,
        "service": {
            "measure": service.measure or "beta",
            "target": service.target,
            "scope": service.scope or "aggregate",
            "groups": groups.targets or None,
        },
        "cover_demand": service.cover_demand or False,
        "items": entries,
    }


def _routing(
    reading: Reading,
    layout: Layout,
    items: ItemTable | None,
    machines: Machines,
    units: Units,
    bill: BillTable | None,
) -> RouteRows | None:
    """With several machines and no table of routes, the item table may say which makes each item."""
    table = reading.tables.get("routes")
    named = [name for name in machines if name]
    if table is None and len(machines) > 1:
        if not items or not (items.table.has_usual("machine") or items.table.is_named("machine")):
            raise InputError(
                f"{reading.tables['capacity'].name}: there are {len(machines)} capacities for a period "
                f"({listed(named)}); keep the one machine's, or say which makes each item with --routes"
            )
        table = items.table
    if table is None:
        return None
    if len(machines) == 1 and reading.tables["capacity"].column_of("machine") is None:
        named = []
    may_be_bought = ~bill.has_components if bill else np.zeros(len(layout.names), bool)
    routing = RouteRows(reading, table, layout.names, named, units, may_be_bought)
    if bill:
        note_purchases(bill, table, routing.has_no_row)
    return routing


def _item_series(
    data: ItemData, routing: RouteRows | None, bill: BillTable | None, column: int | None, sold: int
) -> dict[str, Floats]:
    """Give each item key as items × periods, with NaN where an item is not to have it."""
    series: dict[str, Floats] = {}
    for role in NUMBER_KEYS:
        needed = routing.lacks(role) if routing else True
        if role == "unit_time" and bill and not routing:
            given = unit_times(data, bill.is_part)
        else:
            given = data.given(role, needed)
        if role == "initial_inventory":
            given = _with_stock_table(data, given)
        elif role == "backlog_cost":
            given = _with_backlog_ratio(data.reading, given, series["holding_cost"])
        elif role == "yield":
            given = _with_scrap(data, given)
        elif role == "max_cover":
            # A lot that keeps for n periods covers its own and n − 1 more.
            given = np.fmin(given, data.given("shelf_life") - 1)
        elif role == "service_weight":
            given = checked_weights(data, given, sold)
        series[role] = data.completed(role, given, needed)
    series["initial_inventory"] = _less_past_due(data, series["initial_inventory"], column)
    series["receipts"] = _receipts(data)
    return series


def _with_scrap(data: ItemData, yields: Floats) -> Floats:
    """An item without a yield may have its scrap."""
    left = (1 - data.given("scrap")).round(DECIMALS)
    for k in np.flatnonzero(left[:, 0] <= 0):
        raise InputError(f"item {quoted(data.names[k])}: its scrap must be below 100%")
    for k in np.flatnonzero((yields[:, 0] < 1) & (left[:, 0] < 1) & ~np.isclose(yields[:, 0], left[:, 0])):
        raise InputError(
            f"item {quoted(data.names[k])}: its yield and its scrap do not add up to 100%; keep one, or "
            "leave a column out with --ignore-column"
        )
    return np.fmin(yields, left)


def _with_stock_table(data: ItemData, given: Floats) -> Floats:
    reading = data.reading
    if not reading.has("stock"):
        return given
    stock = read_stock(reading, data.layout.names)[:, None]
    if not np.isnan(given).all():
        reading.tables["stock"].warnings.append("it takes the place of the other table's opening stock.")
    return np.where(np.isnan(stock), given, stock)


def _with_backlog_ratio(reading: Reading, given: Floats, holding_cost: Floats) -> Floats:
    ratio = reading.shared.backlog_ratio
    if not ratio or reading.shared.backlog_cost is not None:
        return given
    if count := np.count_nonzero(np.isnan(given[:, 0])):
        reading.defaults.append(
            f"backlog_cost {ratio:g} × holding_cost (--backlog-ratio) for {count:,} items"
        )
    return np.where(np.isnan(given), ratio * holding_cost, given)


def _less_past_due(data: ItemData, stock: Floats, column: int | None) -> Floats:
    late = np.nan_to_num(data.given("past_due")[:, 0]) + past_due_rows(data.layout, column)
    if not late.any():
        return stock
    data.layout.table.remarks.append(
        f"Demand that is past due comes off the opening stock of {np.count_nonzero(late):,} items."
    )
    return (stock - late[:, None]).round(DECIMALS)


def _receipts(data: ItemData) -> Floats:
    reading = data.reading
    receipts = data.series("receipts")
    receipts = np.where(np.isnan(receipts), reading.shared.receipts or 0, receipts)
    if reading.has("orders"):
        receipts = receipts + read_receipts(reading, data.layout.names, data.layout.calendar)
    return np.where(receipts.any(axis=1, keepdims=True), receipts, np.nan)


def _entries(data: ItemData, series: dict[str, Floats]) -> list[Entry]:
    # A forecast of one series need not name it.
    only_listed = data.items.names[0] if data.items and len(data.items.keys) == 1 else ""
    entries = [_entry(name or only_listed or "item", k, series) for k, name in enumerate(data.layout.names)]
    for role in TEXT_KEYS:
        _add_own(entries, role, data.texts(role))
    return entries


def _add_own(entries: list[Entry], key: str, values: Sequence[Any]) -> None:
    """An item whose value is empty goes without the key."""
    for entry, value in zip(entries, values, strict=True):
        if value:
            entry[key] = value


def _entry(name: str, k: int, series: dict[str, Floats]) -> Entry:
    entry: Entry = {"name": name}
    for key, by_item in series.items():
        values = by_item[k]
        if not np.isnan(values[0]):
            entry[key] = values if (values != values[0]).any() else float(values[0])
    return entry


def _add_routes(routing: RouteRows, entries: list[Entry]) -> None:
    """An item's own times move into those of its routes that have none."""
    times = {key: [entry.pop(key) for entry in entries] for key in TIMES}
    for entry, routes in zip(entries, routing.routes(times), strict=True):
        entry["routes"] = routes


def _add_firm_lots(data: ItemData, entries: list[Entry]) -> None:
    route_names = None
    if "routes" in entries[0]:
        route_names = [[route["name"] for route in entry["routes"]] for entry in entries]
    given = data.series("firm_lots")
    lots: FirmLots = {}
    for k in np.flatnonzero(~np.isnan(given).all(axis=1)).tolist():
        if route_names and len(route_names[k]) > 1:
            raise InputError(
                f"{data.layout.table.name}: item {entries[k]['name']!r} has several routes; give "
                "its firm lots with --firm"
            )
        lots[k, 0] = [None if np.isnan(lot) else lot for lot in given[k].tolist()]
    if data.reading.has("firm"):
        lots |= read_firm(data.reading, data.layout.names, data.layout.calendar, route_names)
    for (k, r), own in lots.items():
        owner = entries[k]["routes"][r] if route_names else entries[k]
        owner["firm_lots"] = own


def _machine_keys(
    reading: Reading, machines: Machines, routing: RouteRows | None, item_names: list[str]
) -> dict[str, Any]:
    shared = next(iter(machines.values()), shared_machine(reading))
    if routing is None:
        settle_initial_setups(reading, {next(iter(machines), ""): shared}, item_names)
        return shared
    count = len(routing.machines)
    all_have_their_own = set(routing.machines) <= set(machines)
    if count > 1 and not all_have_their_own and shared["capacity"] is not None:
        reading.defaults.append(f"the same capacity for each of {count} machines")
    resources = {name: {"name": name, **machines.get(name, shared)} for name in routing.machines}
    settle_initial_setups(reading, resources, item_names)
    return {"resources": list(resources.values())}
