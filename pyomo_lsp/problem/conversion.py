"""Between the file format's keys and an instance's arrays."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from .arrays import Array
from .routing import Resource, Route, Use
from .schema import VERSION_1_KEYS, InstanceData, ItemData, MachineData, RouteData, ServiceData

_REQUIRED = np.nan
_ITEM_SERIES = {
    "demand_mean": _REQUIRED,
    "demand_std": _REQUIRED,
    "cumulative_std": np.nan,
    "holding_cost": _REQUIRED,
    "setup_cost": np.nan,
    "setup_time": 0.0,
    "unit_time": 1.0,
    "unit_cost": 0.0,
    "backlog_cost": 0.0,
    "receipts": 0.0,
    "firm_lots": np.nan,
    "safety_stock": -np.inf,
}
"""Each key, with what its array holds where an item leaves it out."""
_ITEM_NUMBERS = {
    "initial_inventory": 0.0,
    "min_service": -np.inf,
    "min_alpha": -np.inf,
    "lead_time": 0,
    "lot_multiple": 0.0,
    "min_lot": 0.0,
    "max_lot": np.inf,
}
_ALWAYS_LISTS = ("demand_mean", "cumulative_std", "firm_lots")


def instance_fields(parsed: InstanceData) -> dict[str, Any]:
    items, horizon = parsed.items, len(parsed.items[0].demand_mean)
    arrays = {key: _table(items, key, absent, (horizon,)) for key, absent in _ITEM_SERIES.items()}
    arrays |= {key: _table(items, key, absent, ()) for key, absent in _ITEM_NUMBERS.items()}
    if (is_cumulative := ~np.isnan(arrays["cumulative_std"])).any():
        added = np.sqrt(np.diff(np.nan_to_num(arrays["cumulative_std"]) ** 2, prepend=0))
        arrays["demand_std"] = _read_only(np.where(is_cumulative, added, arrays["demand_std"]))
    return {
        "name": parsed.name or "instance",
        "item_names": tuple(item.name for item in items),
        "descriptions": tuple(item.description or "" for item in items),
        "distributions": tuple(item.distribution for item in items),
        "periods": tuple(parsed.periods or _numbered(horizon)),
        "service": dict(parsed.service or ServiceData()),  # type: ignore[call-arg]
        "cover_demand": parsed.cover_demand,
        "frozen_periods": parsed.frozen_periods,
        "resources": tuple(Resource(r.name, **_machine(r, horizon)) for r in parsed.resources or ()),
        "routes": tuple(tuple(_route(r, horizon) for r in item.routes) for item in items if item.routes),
        **_machine(parsed, horizon),
        **arrays,
    }


def _read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array


def _table(items: list[ItemData], key: str, absent: float, shape: tuple[int, ...]) -> Array:
    values = [getattr(item, key) for item in items]
    given = [k for k, value in enumerate(values) if value is not None and value != absent]
    if not given:
        return np.broadcast_to(absent, (len(items), *shape))  # takes no memory
    table = np.full((len(items), *shape), absent)
    for k in given:
        table[k] = values[k]
    return _read_only(table)


def _series(value: Any, horizon: int) -> Any:
    return None if value is None else np.broadcast_to(np.array(value, float), horizon)


def _machine(data: MachineData, horizon: int) -> dict[str, Array]:
    values = {key: getattr(data, key) for key in MachineData.model_fields}
    return {key: _series(np.inf if value is None else value, horizon) for key, value in values.items()}


def _route(data: RouteData, horizon: int) -> Route:
    uses = {
        name: Use(_series(use.setup_time, horizon), _series(use.unit_time, horizon))
        for name, use in data.uses.items()
    }
    series = {key: _series(getattr(data, key), horizon) for key in ("setup_cost", "unit_cost", "firm_lots")}
    return Route(data.name, uses, min_lot=data.min_lot, max_lot=data.max_lot, **series)


def instance_data(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The file's content for an instance's fields, in the oldest format version that can hold them."""
    data: dict[str, Any] = {"format_version": format_version(fields), "name": fields["name"]}
    if fields["periods"] != _numbered(len(fields["periods"])):
        data["periods"] = list(fields["periods"])
    data |= _settings(fields)
    data["items"] = items = [{"name": name} for name in fields["item_names"]]
    for key, (used, values) in _item_keys(fields).items():
        for k in np.flatnonzero(used).tolist():
            items[k][key] = _plain(values[k], key)
    return data


def format_version(fields: Mapping[str, Any]) -> int:
    keys = {*_settings(fields), *(key for key, (used, _) in _item_keys(fields).items() if np.any(used))}
    return 1 if keys <= VERSION_1_KEYS and fields["service"].target is not None else 2


def _settings(fields: Mapping[str, Any]) -> dict[str, Any]:
    data = _machine_data(fields)
    if fields["resources"]:
        data["resources"] = [{"name": r.name, **_machine_data(vars(r))} for r in fields["resources"]]
    service = {
        key: value for key, value in asdict(fields["service"]).items() if value not in (None, "aggregate")
    }
    if service != {"measure": "beta"}:
        data["service"] = service
    return data | {key: fields[key] for key in ("cover_demand", "frozen_periods") if fields[key]}


def _machine_data(fields: Mapping[str, Any]) -> dict[str, Any]:
    data = {"capacity": _plain(fields["capacity"])} if np.isfinite(fields["capacity"]).all() else {}
    if fields["overtime"].any():
        data["overtime"] = _plain(fields["overtime"]) if np.isfinite(fields["overtime"]).all() else None
    return data | (
        {"overtime_cost": _plain(fields["overtime_cost"])} if fields["overtime_cost"].any() else {}
    )


def _item_keys(fields: Mapping[str, Any]) -> dict[str, tuple[Any, Any]]:
    """For each key of an item: which items need it, and every item's value."""
    keys = {"description": ([bool(text) for text in fields["descriptions"]], fields["descriptions"])}
    for key, absent in {**_ITEM_SERIES, **_ITEM_NUMBERS}.items():
        used = (fields[key] != absent) & ~np.isnan(fields[key])
        keys[key] = used.reshape(len(used), -1).any(axis=1), fields[key]
    keys["demand_std"] = [not is_used for is_used in keys["cumulative_std"][0]], fields["demand_std"]
    keys["distribution"] = [name != "normal" for name in fields["distributions"]], fields["distributions"]
    return keys | {"routes": ([True] * len(fields["routes"]), fields["routes"])}


def _route_data(route: Route) -> dict[str, Any]:
    data = {
        key: _plain(value, key) for key, value in vars(route).items() if value is not None and key != "uses"
    }
    uses = {name: {key: _plain(time) for key, time in vars(use).items()} for name, use in route.uses.items()}
    return data | ({"uses": uses} if uses else {})


def _plain(value: Any, key: str = "") -> Any:
    """As JSON holds it: whole numbers without a point, and one number for a constant series."""
    if isinstance(value, str):
        return value
    if isinstance(value, tuple):
        return list(map(_route_data, value))
    values = np.atleast_1d(value).astype(float)
    is_list = key in _ALWAYS_LISTS or (values != values[0]).any()
    numbers = [
        None if x != x else int(x) if x.is_integer() and abs(x) < 1e15 else x
        for x in values[: None if is_list else 1].tolist()
    ]
    return numbers if is_list else numbers[0]


def _numbered(horizon: int) -> tuple[str, ...]:
    return tuple(str(t + 1) for t in range(horizon))
