"""Turn an instance into data for the abstract models."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..problem.arrays import Array
from ..problem.errors import InputError, quoted, suggestion
from ..problem.fields import InstanceFields
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.size_caps import MAX_MODEL_SEGMENTS, MAX_NUMBER
from .breakpoints import breakpoints, distinct, highest_supply, largest_lots, most_to_make

PyomoData = dict[None, dict[str, Any]]
ProductionCap = float | Mapping[str, float] | None

CHORDS = ("width", "base_stock", "stock_slope", "base_shortage", "shortage_slope")


def check_model_size(shop: Shop, segments: int) -> None:
    if isinstance(segments, bool) or not isinstance(segments, Integral) or segments < 2:
        raise InputError(f"segments must be a whole number, 2 or more, not {quoted(segments)}")
    uncertain = int((shop.demand.std[:, 1:] > 0).sum())
    size = uncertain * segments + 3 * (shop.items * shop.periods - uncertain)
    if size > MAX_MODEL_SEGMENTS:
        raise InputError(
            f"the piecewise model would have {size:,} segments, more than the limit of "
            f"{MAX_MODEL_SEGMENTS:,}; use --method decomposition, or fewer --segments"
        )


def pyomo_data(
    instance: Instance,
    segments: int = 40,
    *,
    start: Plan | None = None,
    production_cap: ProductionCap = None,
) -> PyomoData:
    """Data for `beta_model().create_instance`, or for `gamma_model()` if the measure is γ or δ.

    The supply levels of a `start` plan become extra breakpoints, so the model is exact for that plan.
    `production_cap` raises the most that an item can make in all: one number, or a number by item's name.
    """
    check_model_size(shop_of(instance), segments)
    shop = shop_of(instance)
    cap = most_to_make(shop, _asked_caps(instance, production_cap))
    chords = _segment_data(shop, segments, highest_supply(shop, cap), start)
    data = {
        **problem_data(shop),
        "source_instance": {None: instance},
        "largest_lot": _by_lot(shop, largest_lots(shop, cap)),
        **chords,
        "chord_checksum": {None: chord_checksum(chords)},
    }
    return {None: data}


def chord_checksum(tables: Mapping[str, Mapping[Any, float]]) -> str:
    """Of the data, or of a model's parameters by name."""
    checksum = hashlib.sha256()
    for name in CHORDS:
        checksum.update(np.sort(np.fromiter(tables.get(name, {}).values(), float)).tobytes())
    return checksum.hexdigest()


def _asked_caps(instance: Instance, given: ProductionCap) -> Array:
    names = instance.item_names
    by_name = given if isinstance(given, Mapping) else dict.fromkeys(names, 0 if given is None else given)
    known = set(names)
    for name, cap in by_name.items():
        if name not in known:
            raise InputError(
                f"production_cap: there is no item {quoted(name)}; {suggestion(str(name), names)}"
            )
        if isinstance(cap, bool) or not isinstance(cap, Real) or not 0 <= float(cap) <= MAX_NUMBER:
            raise InputError(f"production_cap must be a number from 0 to {MAX_NUMBER:g}, not {quoted(cap)}")
    return np.array([by_name.get(name, 0) for name in names], float)


def problem_data(shop: Shop) -> dict[str, Any]:
    """The part of the data that states the instance, without what only the approximation needs."""
    instance, service = shop.instance, shop.instance.service
    names, periods = instance.item_names, range(1, shop.periods + 1)
    cells = [(name, t) for name in names for t in periods]
    by_cell = {
        **{
            key: getattr(instance, key) for key in ("holding_cost", "setup_cost", "unit_cost", "backlog_cost")
        },
        **{key: getattr(instance, key) for key in ("setup_time", "unit_time")},
        "orders_arriving": _unless_zero(instance.receipts),
        "known_arrivals": _unless_zero(shop.known_supply - instance.initial_inventory[:, None]),
        "demand_so_far": shop.demand.mean[:, 1:],
        "service_weight": shop.measure.weight(instance.demand_mean),
        "least_supply": np.max(
            [np.full((shop.items, shop.periods), -np.inf), *shop.supply_rules.values()], axis=0
        ),
        "supply_for_no_shortage": np.where(shop.never_short[:, None], shop.supply_for_no_shortage, np.nan),
    }
    by_item = {
        "initial_inventory": instance.initial_inventory,
        "floor": shop.floor,
        "item_min_service": instance.min_service,
        "item_lead_time": _unless_zero(instance.lead_time),
        "item_pack": _unless_zero(instance.lot_multiple),
    }
    return {
        "ITEMS": {None: list(names)},
        "PERIODS": {None: list(periods)},
        "measure": {None: service.measure},
        "target": {None: service.target or -np.inf},
        "target_is_for_each_item": {None: 1} if service.scope == "separate" else {},
        **{key: _finite(names, values) for key, values in by_item.items()},
        **{key: _finite(cells, table) for key, table in by_cell.items()},
        **_lot_data(shop),
        **(_route_data(shop) if instance.routes else _machine_data(shop, list(periods), "")),
    }


def _finite(keys: Any, values: Array) -> dict[Any, float]:
    pairs = zip(keys, values.ravel().tolist(), strict=True)
    return {key: value for key, value in pairs if abs(value) < np.inf}


def _unless_zero(values: Array) -> Array:
    return np.where(values == 0, np.nan, values)


def _routes(instance: InstanceFields) -> list[tuple[str, str]]:
    pairs = zip(instance.item_names, instance.routes, strict=False)
    return [(name, route.name) for name, routes in pairs for route in routes]


def _by_lot(shop: Shop, table: Array) -> dict[Any, float]:
    ways = _routes(shop.instance) or zip(shop.instance.item_names)
    return _finite([(*way, t + 1) for way in ways for t in range(shop.periods)], table[shop.has_route])


def _lot_data(shop: Shop) -> dict[str, Any]:
    return {
        "ROUTES": {None: _routes(shop.instance)},
        "smallest_free_lot": _by_lot(shop, _unless_zero(shop.lot_range[0][:, :, None] * shop.is_free)),
        "firm_lot_size": _by_lot(shop, np.where(shop.is_free, np.nan, shop.firm_plan.route_production)),
    }


def _machine_data(shop: Shop, places: list[Any], prefix: str) -> dict[str, Any]:
    overtime = zip(places, shop.overtime.ravel().tolist(), strict=True)
    return {
        f"{prefix}capacity": dict(zip(places, shop.capacity.ravel().tolist(), strict=True)),
        f"{prefix}overtime_cost": _finite(places, shop.overtime_cost),
        f"{prefix}most_overtime": {place: most for place, most in overtime if most},
    }


def _route_data(shop: Shop) -> dict[str, Any]:
    instance, data = shop.instance, defaultdict[str, Any](dict)
    names, periods, uses = [resource.name for resource in instance.resources], range(1, shop.periods + 1), []
    for k, routes in zip(instance.item_names, instance.routes, strict=True):
        for route in routes:
            series: list[tuple] = [
                ((k, route.name), key, getattr(route, key)) for key in ("setup_cost", "unit_cost")
            ]
            for name, use in route.uses.items():
                uses.append((name, k, route.name))
                series += [(uses[-1], key, values) for key, values in vars(use).items()]
            for index, key, values in series:
                if values is not None:
                    data[f"route_{key}"] |= _finite([(*index, t) for t in periods], values)
    machines = _machine_data(shop, [(name, t) for name in names for t in periods], "resource_")
    return {"RESOURCES": {None: names}, "ROUTE_USES": {None: uses}, **data, **machines}


def _segment_data(shop: Shop, segments: int, highest: Array, start: Plan | None) -> dict[str, Any]:
    data: dict[str, Any] = defaultdict(dict)
    planned = None if start is None else shop.supply(start)
    for k, t in np.ndindex(highest.shape):
        points = breakpoints(shop, k, t, float(highest[k, t]), segments)
        if planned is not None:
            points = distinct(np.append(points, max(planned[k, t], points[0])))
        widths = np.diff(points)
        cell = (shop.instance.item_names[k], t + 1)
        keys = [(*cell, number + 1) for number in range(len(widths))]
        data["segment_count"][cell] = len(widths)
        data["width"].update(zip(keys, widths.tolist(), strict=True))
        for name, values in (
            ("stock", shop.demand[k, t + 1].stock(points)),
            ("shortage", shop.measure.shortage(points, shop.demand, np.array(k), np.array(t))),
        ):
            slopes = np.diff(values) / widths
            slopes[np.abs(slopes) < 1e-13] = 0  # rounding noise, which only upsets solvers
            data[f"base_{name}"][cell] = float(values[0])
            data[f"{name}_slope"].update(zip(keys, slopes.tolist(), strict=True))
    return {**data, "SEGMENTS": {None: list(data["width"])}}
