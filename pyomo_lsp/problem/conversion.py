"""Between the file format's keys and an instance's fields, as the keys' declarations say."""

import math
from collections.abc import Collection, Iterator, Mapping
from copy import copy
from functools import lru_cache
from typing import Any

import numpy as np

from .arrays import Array, Floats, Mask, read_only
from .declaration import LEFT_OUT, Key, Keys, Kind, in_order
from .fields import (
    ITEM_KEYS,
    MACHINE_KEYS,
    RESOURCE_KEYS,
    ROUTE_KEYS,
    SERVICE_KEYS,
    STORE_KEYS,
    TOP_KEYS,
    USE_KEYS,
    InstanceFields,
    Service,
)
from .routing import Resource, Route, Store, Use
from .schema import InstanceData, RouteData, Section, ServiceData, first_with_demand

# Released files have the keys in this order. A new key needs no place here: it is written after these.
_ITEM_ORDER = (
    "name", "description", "demand_mean", "demand_std", "cumulative_std", "holding_cost", "setup_cost",
    "setup_time", "unit_time", "unit_cost", "backlog_cost", "receipts", "firm_lots", "safety_stock",
    "initial_inventory", "min_service", "min_alpha", "lead_time", "lot_multiple", "min_lot", "max_lot",
    "distribution",
)  # fmt: skip
_TOP_ORDER = ("name", "periods", *MACHINE_KEYS, "resources", "service")

_FIRST_VERSION_WITHOUT_TARGET = 2
_LARGEST_WRITTEN_WHOLE = 1e15  # above this a float's last digits mean nothing


def instance_fields(parsed: InstanceData) -> dict[str, Any]:
    """Turn a checked file into the arguments of `Instance`."""
    items = parsed.items
    periods = len(first_with_demand(parsed).demand_mean)
    fields = _fields(parsed, TOP_KEYS, periods)
    for key in ITEM_KEYS.values():
        if key.kind is not Kind.SECTION:
            fields[key.field] = _held_for_items(key, [getattr(item, key.name) for item in items], periods)
    return fields | {
        "periods": tuple(parsed.periods or _numbered(periods)),
        "demand_std": _single_period_std(fields["demand_std"], fields["cumulative_std"]),
        "service": Service(**_fields(parsed.service or ServiceData(), SERVICE_KEYS, periods)),
        "resources": tuple(
            Resource(**_fields(own, RESOURCE_KEYS, periods)) for own in parsed.resources or ()
        ),
        "stores": tuple(Store(**_fields(own, STORE_KEYS, periods)) for own in parsed.stores or ()),
        "routes": tuple(tuple(_route(own, periods) for own in item.routes) for item in items if item.routes),
    }


def left_out_fields(instance: InstanceFields) -> Iterator[tuple[str, Any]]:
    """Give each field that is `LEFT_OUT`, with what it holds for a file without its key."""
    items = len(instance.item_names)
    periods = len(instance.periods)
    for key in TOP_KEYS.values():
        if getattr(instance, key.field) is LEFT_OUT:
            yield key.field, _held(key, key.default, periods)
    for key in ITEM_KEYS.values():
        if getattr(instance, key.field) is LEFT_OUT:
            yield key.field, _held_for_items(key, [key.default] * items, periods)


def _fields(section: Section, keys: Keys, periods: int) -> dict[str, Any]:
    """Sections within the section are left to the caller."""
    return {
        key.field: _held(key, getattr(section, name), periods)
        for name, key in keys.items()
        if key.kind is not Kind.SECTION
    }


def _route(route: RouteData, periods: int) -> Route:
    uses = {name: Use(**_fields(use, USE_KEYS, periods)) for name, use in route.uses.items()}
    return Route(uses=uses, **_fields(route, ROUTE_KEYS, periods))


def _held(key: Key, value: Any, periods: int) -> Any:
    """Turn one value of a file into that of a field. Numbers by period become a read-only array."""
    if value is None:
        value = key.null_means
    if value is None or not (key.kind.is_by_period and key.kind.is_numeric):
        return value
    return read_only(np.array(value, float)) if isinstance(value, list) else _constant(value, periods)


@lru_cache(maxsize=1024)
def _constant(number: float, periods: int) -> Floats:
    """Routes repeat a few numbers many times, and making an array for each would slow loading down."""
    return np.broadcast_to(number + 0.0, periods)  # the sum makes a float, and turns -0.0 into 0.0


def _held_for_items(key: Key, values: list[Any], periods: int) -> Array | tuple[Any, ...]:
    """Numbers become a read-only array by item, or of items × periods."""
    if not key.kind.is_numeric:
        # A default that can be changed in place must not be shared by all items of all instances.
        return tuple(copy(key.null_means) if value is None else value for value in values)
    shape = (len(values), periods) if key.kind.is_by_period else (len(values),)
    absent = key.absent if key.kind is Kind.WHOLE_PERIODS else float(key.absent)
    given = [item for item, value in enumerate(values) if value is not None and value != absent]
    if not given:
        return np.broadcast_to(absent, shape)  # takes no memory
    table = np.full(shape, absent)
    for item in given:
        table[item] = values[item]
    return read_only(table)


def _single_period_std(demand_std: Floats, cumulative_std: Floats) -> Floats:
    """Without `demand_std`, an item gets the deviation that each period adds. All are items × periods."""
    if not np.isnan(demand_std).any():
        return demand_std
    added = np.sqrt(np.diff(np.nan_to_num(cumulative_std) ** 2, prepend=0))
    return read_only(np.where(np.isnan(demand_std), added, demand_std))


def instance_data(instance: InstanceFields) -> dict[str, Any]:
    """Give the file's content, in the oldest format version that can hold it."""
    top = _top_data(instance)
    first = [name for name in _TOP_ORDER if name in top]
    return {"format_version": format_version(instance), **in_order(top, first), "items": _item_data(instance)}


def format_version(instance: InstanceFields) -> int:
    """Find the oldest version that has all keys which the instance's file needs."""
    version = _FIRST_VERSION_WITHOUT_TARGET if instance.service.target is None else 1
    for name in _top_data(instance):
        version = max(version, TOP_KEYS[name].version)
    for key in ITEM_KEYS.values():
        if key.version > version and _items_that_have(key, instance).any():
            version = key.version
    routes = [route for own in instance.routes for route in own]
    for keys, parts in (
        (SERVICE_KEYS, [instance.service]),
        (RESOURCE_KEYS, instance.resources),
        (ROUTE_KEYS, routes),
        (USE_KEYS, [use for route in routes for use in route.uses.values()]),
    ):
        for name, key in keys.items():
            if key.version > version and any(_data(part, {name: key}) for part in parts):
                version = key.version
    return version


def _top_data(instance: InstanceFields) -> dict[str, Any]:
    data = _data(instance, TOP_KEYS)
    if instance.periods == _numbered(len(instance.periods)):
        del data["periods"]
    if instance.resources:
        data["resources"] = [_data(resource, RESOURCE_KEYS) for resource in instance.resources]
    if instance.stores:
        data["stores"] = [_data(store, STORE_KEYS) for store in instance.stores]
    if _data(instance.service, SERVICE_KEYS):
        data["service"] = _data(instance.service, SERVICE_KEYS, always=["measure"])
    return data


def _item_data(instance: InstanceFields) -> list[dict[str, Any]]:
    items: list[dict[str, Any]] = [{} for _ in instance.item_names]
    for name, key in in_order(ITEM_KEYS, _ITEM_ORDER).items():
        if key.kind is not Kind.SECTION:
            values = getattr(instance, key.field)
            for item in np.flatnonzero(_items_that_have(key, instance)).tolist():
                items[item][name] = _written(key, values[item])
    for entry, routes in zip(items, instance.routes, strict=False):  # one machine has no routes
        entry["routes"] = [_route_data(route) for route in routes]
    return items


def _items_that_have(key: Key, instance: InstanceFields) -> Mask:
    """Say by item whether the file needs the key."""
    if key.name == "demand_mean":
        return _items_whose_demand_is_written(instance)
    if key.name == "demand_std":
        is_cumulative = _items_that_have(ITEM_KEYS["cumulative_std"], instance)
        return _items_whose_demand_is_written(instance) & ~is_cumulative
    values = getattr(instance, key.field)
    absent = key.absent
    if not key.kind.is_numeric:
        return np.array([value != absent for value in values], bool)
    is_given = (values != absent) & ~np.isnan(values)
    return is_given.reshape(len(values), -1).any(axis=1)


def _items_whose_demand_is_written(instance: InstanceFields) -> Mask:
    """Older versions need it of every item, so it is left out only where there is a bill."""
    has_bill = any(instance.components) or any(route.components for own in instance.routes for route in own)
    has_demand = instance.demand_mean.any(axis=1) | instance.demand_std.any(axis=1)
    has_demand |= _items_that_have(ITEM_KEYS["cumulative_std"], instance)
    return has_demand if has_bill and has_demand.any() else np.ones(len(has_demand), bool)


def _route_data(route: Route) -> dict[str, Any]:
    data = _data(route, ROUTE_KEYS)
    if route.uses:
        times = ("setup_time", "unit_time")
        data["uses"] = {name: _data(use, USE_KEYS, always=times) for name, use in route.uses.items()}
    return data


def _data(part: Any, keys: Keys, always: Collection[str] = ()) -> dict[str, Any]:
    """Write the keys that are not at their defaults. Sections within the part are left to the caller."""
    data = {}
    for name, key in keys.items():
        if key.kind is Kind.SECTION:
            continue
        held = getattr(part, key.field)
        is_unlimited = key.null_means == np.inf and not np.isfinite(held).all()
        is_empty = key.kind is Kind.SHARES_BY_NAME and not held
        value = None if held is None or is_unlimited or is_empty else _written(key, held)
        if value != key.default or name in always:
            data[name] = value
    return data


def _written(key: Key, held: Any) -> Any:
    """Turn a field's value into that of a file, where a constant series is one number."""
    if not key.kind.is_numeric:
        if isinstance(held, Mapping):
            return {name: _json_number(float(number)) for name, number in held.items()}
        return list(held) if key.kind is Kind.LABELS else held
    if key.kind is Kind.SHARE:
        return float(held)  # a target of 1 has always been written as 1.0
    if not key.kind.is_by_period:
        return _json_number(float(held))
    values = np.atleast_1d(held).astype(float)
    if key.kind is Kind.SERIES and (values == values[0]).all():
        return _json_number(float(values[0]))
    return [_json_number(number) for number in values.tolist()]


def _json_number(number: float) -> float | None:
    """A whole number has no point, and NaN is null."""
    if number.is_integer() and abs(number) < _LARGEST_WRITTEN_WHOLE:
        return int(number)
    return None if math.isnan(number) else number


def _numbered(periods: int) -> tuple[str, ...]:
    return tuple(str(period + 1) for period in range(periods))
