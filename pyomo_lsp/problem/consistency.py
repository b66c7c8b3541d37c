"""Checks that concern more than one key of an instance. Each names the item, the key and the fix."""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import pairwise

import numpy as np

from .demand import DISTRIBUTIONS
from .dialect import missing, worded
from .errors import InputError, blaming, quoted, suggestion
from .fields import ITEM_KEYS, MACHINE_KEYS, STORE_KEYS, TOP_KEYS, USE_KEYS
from .schema import InstanceData, ItemData, RouteData, Section, first_with_demand
from .size_caps import MIN_COMPONENT_QUANTITY, check_groups, check_routing, check_size, check_stores
from .tolerance import shortfall, to_packs

_BY_PERIOD = {name for name, key in {**TOP_KEYS, **ITEM_KEYS, **STORE_KEYS}.items() if key.kind.is_by_period}


def check_consistency(parsed: InstanceData) -> None:
    first = first_with_demand(parsed)
    check_size(len(parsed.items), len(first.demand_mean))
    _check_lengths(parsed, first)
    _check_service(parsed)
    _check_names("item", (item.name for item in parsed.items))
    _check_resources(parsed, first)
    names = dict.fromkeys(item.name for item in parsed.items)
    resources = [resource.name for resource in parsed.resources or ()]
    for item in parsed.items:
        with blaming(f"item {quoted(item.name)}"):
            _check_lengths(item, first)
            _check_demand(item)
            _check_routes(item, resources, first)
            _check_components(item, names)
    _check_groups(parsed)
    _check_stores(parsed, first)
    _check_initial_setups(parsed)


def _check_lengths(section: Section, first: ItemData) -> None:
    for key, values in vars(section).items():
        if isinstance(values, list) and key in _BY_PERIOD and len(values) != len(first.demand_mean):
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
    has_level = service and (service.target is not None or service.groups)
    if has_level and "measure" not in service.model_fields_set:
        raise InputError(f"service: {missing('measure')}")


def _check_groups(parsed: InstanceData) -> None:
    targets = (parsed.service and parsed.service.groups) or {}
    check_groups(len(targets))
    groups = dict.fromkeys(item.group for item in parsed.items if item.group)
    for name in targets:
        if name not in groups:
            fix = suggestion(name, groups) if groups else "give items a 'group'"
            raise InputError(f"service: groups: no item is in the group {quoted(name)}; {fix}")


def _check_stores(parsed: InstanceData, first: ItemData) -> None:
    stores = parsed.stores or []
    check_stores(len(stores))
    _check_names("store", (store.name for store in stores))
    names = dict.fromkeys(store.name for store in stores)
    used = set()
    for item in parsed.items:
        for name in item.space or ():
            if name not in names:
                fix = suggestion(name, names) if names else "list it in the instance's 'stores'"
                raise InputError(f"item {quoted(item.name)}: space: there is no store {quoted(name)}; {fix}")
            used.add(name)
    for store in stores:
        with blaming(f"store {quoted(store.name)}"):
            _check_lengths(store, first)
            if store.name not in used:
                raise InputError("no item takes space in it; give its items a 'space', or leave it out")


def _check_initial_setups(parsed: InstanceData) -> None:
    if parsed.resources is None:
        _check_initial_setup(parsed, parsed.items)
    for resource in parsed.resources or ():
        with blaming(f"resource {quoted(resource.name)}"):
            _check_initial_setup(resource, parsed.items)


def _check_initial_setup(machine: Section, items: list[ItemData]) -> None:
    name = machine.initial_setup
    if name is None:
        return
    if not machine.carry_over:
        true = worded(file="true", python="True")
        raise InputError(f"initial_setup {quoted(name)} needs carry_over; set that to {true}")
    routes_of = {item.name: item.routes for item in items}
    if name not in routes_of:
        raise InputError(f"initial_setup: there is no item {quoted(name)}; {suggestion(name, routes_of)}")
    if routes_of[name] and not any(machine.name in route.uses for route in routes_of[name]):
        raise InputError(
            f"initial_setup: item {quoted(name)} does not run on this resource, as none of its routes uses "
            "it; name an item that does"
        )


def _given(section: Section, keys: Iterable[str]) -> list[str]:
    return [key for key in keys if key in section.model_fields_set and getattr(section, key) is not None]


def _check_resources(parsed: InstanceData, first: ItemData) -> None:
    if parsed.resources is None:
        return
    for key in _given(parsed, MACHINE_KEYS):
        if key in ("carry_over", "initial_setup"):
            raise InputError(f"with resources, each has its own {key}; move {key} into a resource")
        raise InputError(f"{key} and resources are two ways to give capacity; move {key} into a resource")
    _check_names("resource", (resource.name for resource in parsed.resources))
    for resource in parsed.resources:
        with blaming(f"resource {quoted(resource.name)}"):
            _check_lengths(resource, first)
    routes_by_item = [item.routes or [] for item in parsed.items]
    check_routing(
        resources=len(parsed.resources),
        items=len(parsed.items),
        routes=max(map(len, routes_by_item)),
        uses=max((len(route.uses) for routes in routes_by_item for route in routes), default=1),
        periods=len(first.demand_mean),
    )


def _check_components(item: ItemData, names: Collection[str]) -> None:
    for owner in (item, *(item.routes or ())):
        route = "" if owner is item else f"route {quoted(owner.name)}: "
        for name, quantity in (owner.components or {}).items():
            if 0 < quantity < MIN_COMPONENT_QUANTITY:
                raise InputError(
                    f"{route}components: {quantity:g} of {quoted(name)} is below the limit of "
                    f"{MIN_COMPONENT_QUANTITY:g}; count that item in a smaller unit, or leave it out"
                )
            if name not in names:
                raise InputError(
                    f"{route}components: there is no item {quoted(name)}; {suggestion(name, names)}"
                )


def _check_demand(item: ItemData) -> None:
    if item.demand_mean is None:
        if np.any(item.demand_std) or item.cumulative_std is not None:
            raise InputError(f"{missing('demand_mean')}, or leave the deviation out too")
        return
    if item.demand_std is None and item.cumulative_std is None:
        raise InputError(f"{missing('demand_std')} (0 for certain demand), or 'cumulative_std'")
    if item.demand_std is not None and item.cumulative_std is not None:
        raise InputError("demand_std and cumulative_std both give the deviation; keep one")
    for period, (before, after) in enumerate(pairwise(item.cumulative_std or ()), start=2):
        if after < before:
            raise InputError(
                f"cumulative_std falls from {before:g} to {after:g} in period {period}; it is the "
                "deviation of all demand up to a period, so use demand_std for single periods"
            )
    if not DISTRIBUTIONS[item.distribution].may_be_negative:
        _check_no_deviation_before_demand(item)


def _check_no_deviation_before_demand(item: ItemData) -> None:
    key = "demand_std" if item.cumulative_std is None else "cumulative_std"
    deviations = np.broadcast_to(getattr(item, key), len(item.demand_mean))
    for period, (mean, deviation) in enumerate(zip(item.demand_mean, deviations, strict=True), start=1):
        if mean:
            return
        if deviation:
            raise InputError(
                f"{key} is {deviation:g} in period {period}, but there is no demand up to then, and "
                f"{item.distribution} demand is never negative; set it to 0 there"
            )


def _check_routes(item: ItemData, resources: list[str], first: ItemData) -> None:
    if not resources:
        if item.routes is not None:
            raise InputError(
                "routes need the instance's resources; list the machines there, in place of capacity"
            )
        _check_lots(item, item)
        return
    if not item.routes:
        raise InputError("it has no route; with resources, every item needs routes")
    for key in _given(item, (*USE_KEYS, "firm_lots")):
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
        raise InputError(missing("setup_cost"))
    least = item.min_lot if route.min_lot is None else route.min_lot
    most = route.max_lot or item.max_lot
    if most is None:
        return
    if least > most:
        raise InputError(f"min_lot {least:g} is above max_lot {most:g}; lower the one or raise the other")
    pack = np.array(item.lot_multiple or 0.0)
    smallest_lot = np.maximum(to_packs(np.array(least), pack, np.ceil), pack)
    if shortfall(smallest_lot, np.array(most)):
        raise InputError(
            f"no multiple of lot_multiple {pack:g} lies between min_lot {least:g} and max_lot {most:g}; "
            "widen that range"
        )
