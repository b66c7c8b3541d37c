"""An instance's tables, as the columns of data frames."""

from typing import Literal

import numpy as np

from .arrays import Floats, Indices
from .declaration import Key, Kind
from .fields import ITEM_KEYS, USE_KEYS
from .frames import Columns, by_period, texts
from .shop import Shop

InstanceTable = Literal["items", "demand", "resources", "routes", "bill", "stores"]


def _items(shop: Shop) -> Columns:
    """A column for each key that no other table has, so a new key needs no line here."""
    instance = shop.instance
    elsewhere = {"name", "firm_lots", *_demand_tables(shop), *(USE_KEYS if shop.is_routed else ())}
    columns = {"item": texts(instance.item_names), "total_demand": instance.demand_mean.sum(axis=1)}
    for name, key in ITEM_KEYS.items():
        if name in elsewhere:
            continue
        if key.kind.is_numeric:
            columns[name] = _one_number_each(key, getattr(instance, key.field))
        elif key.kind in (Kind.TEXT, Kind.DISTRIBUTION):
            columns[name] = texts(getattr(instance, key.field))
    first = ("item", "description", "group")
    return {name: columns[name] for name in (*first, *columns)}


def _one_number_each(key: Key, values: Floats) -> Floats:
    """NaN where the key is not set."""
    if key.kind.is_by_period:
        values = _typical(values)
    return values if key.null_means is None else np.where(values == key.null_means, np.nan, values)


def _typical(table: Floats) -> Floats:
    """The mean over the last axis. A constant stays exact, which its mean may not."""
    is_constant = (table == table[..., :1]).all(axis=-1)
    return np.where(is_constant, table[..., 0], table.mean(axis=-1))


def _demand_tables(shop: Shop) -> dict[str, Floats]:
    return {
        "demand_mean": shop.instance.demand_mean,
        "demand_std": shop.instance.demand_std,
        "cumulative_std": shop.demand.std[:, 1:],
        "receipts": shop.instance.receipts,
    }


def _demand(shop: Shop) -> Columns:
    return by_period("item", shop.instance.item_names, shop.instance.periods, **_demand_tables(shop))


def _resources(shop: Shop) -> Columns:
    return by_period(
        "resource",
        [resource.name for resource in shop.resources],
        shop.instance.periods,
        capacity=shop.capacity,
        overtime=shop.overtime,
        overtime_cost=shop.overtime_cost,
    )


def _routes(shop: Shop) -> Columns:
    """A route that uses nothing has one row, without a resource."""
    uses = np.ones(shop.has_route.shape, int)
    for item, own in enumerate(shop.instance.routes):
        uses[item, : len(own)] = [len(route.uses) for route in own]
    is_row = np.arange(shop.resource_used.shape[2]) < np.maximum(uses, 1)[:, :, None]
    items, routes, places = np.nonzero(is_row & shop.has_route[:, :, None])
    resources = texts([resource.name for resource in shop.resources])
    max_lot = shop.max_lot[items, routes]
    return {
        "item": texts(shop.instance.item_names)[items],
        "route": _route_names(shop, items, routes),
        "resource": np.where(
            uses[items, routes] > 0, resources[shop.resource_used[items, routes, places]], ""
        ),
        "setup_time": _typical(shop.setup_time[items, routes, places]),
        "unit_time": _typical(shop.unit_time[items, routes, places]),
        "setup_cost": _typical(shop.setup_cost[items, routes]),
        "unit_cost": _typical(shop.unit_cost[items, routes]),
        "min_lot": shop.min_lot[items, routes],
        "max_lot": np.where(np.isinf(max_lot), np.nan, max_lot),
    }


def _bill(shop: Shop) -> Columns:
    bill = shop.bill
    names = texts(shop.instance.item_names)
    return {
        "parent": names[bill.parent],
        "route": _route_names(shop, bill.parent, bill.route),
        "component": names[bill.component],
        "quantity": bill.quantity,
    }


def _route_names(shop: Shop, items: Indices, routes: Indices) -> object:
    return texts([shop.route_names(item)[route] or "" for item, route in zip(items, routes, strict=True)])


def _stores(shop: Shop) -> Columns:
    storage = shop.storage
    return by_period(
        "store",
        storage.names,
        shop.instance.periods,
        capacity=storage.capacity,
        overflow_cost=np.where(storage.is_hard, np.nan, storage.overflow_cost),
    )


INSTANCE_TABLES = {
    "items": _items,
    "demand": _demand,
    "resources": _resources,
    "routes": _routes,
    "bill": _bill,
    "stores": _stores,
}
