"""Checks that concern more than one key of an instance. Each names the item, the key and the fix."""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate, pairwise

import numpy as np
from pydantic import BaseModel

from .demand import DISTRIBUTIONS
from .errors import InputError, blaming, quoted, suggestion
from .schema import InstanceData, ItemData, MachineData, RouteData, UseData
from .size_caps import check_routing, check_size
from .tolerance import shortfall, to_packs


def check_consistency(parsed: InstanceData) -> None:
    first = parsed.items[0]
    check_size(len(parsed.items), len(first.demand_mean))
    _check_lengths(parsed, first)
    _check_service(parsed)
    _check_names("item", (item.name for item in parsed.items))
    _check_resources(parsed)
    resources = [resource.name for resource in parsed.resources or ()]
    for item in parsed.items:
        with blaming(f"item {quoted(item.name)}"):
            _check_lengths(item, first)
            _check_demand(item)
            _check_routes(item, resources, first)


def _check_lengths(section: BaseModel, first: ItemData) -> None:
    for key, values in vars(section).items():
        is_series = isinstance(values, list) and key not in ("items", "routes", "resources")
        if is_series and len(values) != len(first.demand_mean):
            raise InputError(
                f"{key} has {len(values)} values, but demand_mean of item {quoted(first.name)} has "
                f"{len(first.demand_mean)}; give one per period"
            )


def _check_names(what: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"{what} name {quoted(name)} is repeated; give each {what} a name of its own")


def _check_service(parsed: InstanceData) -> None:
    service = parsed.service
    if service and service.target is not None and "measure" not in service.model_fields_set:
        raise InputError("service: the key 'measure' is missing; add it")


def _given(section: BaseModel, keys: Iterable[str]) -> list[str]:
    return [key for key in keys if key in section.model_fields_set and getattr(section, key) is not None]


def _check_resources(parsed: InstanceData) -> None:
    if parsed.resources is None:
        return
    for key in _given(parsed, MachineData.model_fields):
        raise InputError(f"{key} and resources are two ways to give capacity; move {key} into a resource")
    _check_names("resource", (resource.name for resource in parsed.resources))
    for resource in parsed.resources:
        with blaming(f"resource {quoted(resource.name)}"):
            _check_lengths(resource, parsed.items[0])
    routes = [item.routes or [] for item in parsed.items]
    uses = max((len(route.uses) for own in routes for route in own), default=1)
    periods = len(parsed.items[0].demand_mean)
    check_routing(len(parsed.resources), len(routes), max(map(len, routes)), uses, periods)


def _check_demand(item: ItemData) -> None:
    if item.demand_std is None and item.cumulative_std is None:
        raise InputError(
            "the key 'demand_std' is missing; add it (0 for certain demand), or 'cumulative_std'"
        )
    if item.demand_std is not None and item.cumulative_std is not None:
        raise InputError("demand_std and cumulative_std both give the deviation; keep one")
    for t, (before, after) in enumerate(pairwise(item.cumulative_std or ())):
        if after < before:
            raise InputError(
                f"cumulative_std falls from {before:g} to {after:g} in period {t + 2}; it is the deviation "
                "of all demand up to a period, so use demand_std for single periods"
            )
    if not DISTRIBUTIONS[item.distribution].may_be_negative:
        key = "demand_std" if item.cumulative_std is None else "cumulative_std"
        deviations = np.broadcast_to(getattr(item, key), len(item.demand_mean))
        for t, (mean, deviation) in enumerate(zip(accumulate(item.demand_mean), deviations, strict=True)):
            if mean:
                break
            if deviation:
                raise InputError(
                    f"{key} is {deviation:g} in period {t + 1}, but there is no demand up to then, and "
                    f"{item.distribution} demand is never negative; set it to 0 there"
                )


def _check_routes(item: ItemData, resources: list[str], first: ItemData) -> None:
    if not resources:
        if item.routes is not None:
            raise InputError(
                "routes need the instance's resources; list the machines there, in place of capacity"
            )
        return _check_lots(item, item)
    if not item.routes:
        raise InputError("it has no route; with resources, every item needs routes")
    for key in _given(item, (*UseData.model_fields, "firm_lots")):
        raise InputError(f"{key} and routes do not go together; move {key} into the routes")
    _check_names("route", (route.name for route in item.routes))
    for route in item.routes:
        with blaming(f"route {quoted(route.name)}"):
            _check_lengths(route, first)
            _check_lots(item, route)
            for name, use in route.uses.items():
                if name not in resources:
                    raise InputError(f"there is no resource {quoted(name)}; {suggestion(name, resources)}")
                _check_lengths(use, first)


def _check_lots(item: ItemData, route: ItemData | RouteData) -> None:
    if item.setup_cost is None and route.setup_cost is None:
        raise InputError("the key 'setup_cost' is missing; add it")
    least, most = item.min_lot if route.min_lot is None else route.min_lot, route.max_lot or item.max_lot
    if most is None:
        return
    if least > most:
        raise InputError(f"min_lot {least:g} is above max_lot {most:g}; lower the one or raise the other")
    pack = np.array(item.lot_multiple or 0.0)
    if shortfall(np.maximum(to_packs(np.array(least), pack, np.ceil), pack), np.array(most)):
        raise InputError(
            f"no multiple of lot_multiple {pack:g} lies between min_lot {least:g} and max_lot {most:g}; "
            "widen that range"
        )
