"""Turn an instance into data for the abstract models."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..problem.arguments import check_class
from ..problem.arrays import Array, Floats, Indices, Mask
from ..problem.declaration import Keys, parameters_of
from ..problem.errors import InputError, quoted, suggestion
from ..problem.fields import ITEM_KEYS, MACHINE_KEYS, OVERRIDE_KEYS, USE_KEYS
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import RULES_ON_NET_SUPPLY, Shop
from ..problem.size_caps import MAX_CYCLE_ENTRIES, MAX_MODEL_SEGMENTS, MAX_NUMBER
from .caps import largest_lots, most_to_make, segment_range
from .checksum import chord_checksum
from .chords import chord_data
from .formulations import CYCLES, THESIS, formulation_named
from .lot_rules import most_above_cover, optional_lots
from .spans import suits_cycles
from .supply_levels import cycle_data, entries_in_tables

PyomoData = dict[None, dict[str, Any]]
ProductionCap = float | Mapping[str, float] | None
_Owner = tuple[str, ...]
"""An index without its period: an item, an item and route, a resource, or () for the one machine."""

_SEGMENTS_IF_CERTAIN = 3  # β's two kinks cut the range in three


def pyomo_data(
    instance: Instance,
    segments: int = 40,
    *,
    start: Plan | None = None,
    production_cap: ProductionCap = None,
    formulation: str = THESIS,
) -> PyomoData:
    """Make data for `beta_model().create_instance`, or for `gamma_model()` if the measure is γ or δ.

    The supply levels of a `start` plan become extra breakpoints, so the model is exact for that plan.
    `production_cap` raises the most that an item can make in all: one number, or a number by item's name.
    The caps of its components rise with it. `formulation` must be the model's.
    """
    formulation = formulation_named(formulation)
    return {
        None: model_data(shop_of(instance), segments, formulation, start=start, production_cap=production_cap)
    }


def model_data(
    shop: Shop,
    segments: int,
    formulation: str,
    *,
    start: Plan | None = None,
    production_cap: ProductionCap = None,
) -> dict[str, Any]:
    """Give the data of each set and parameter, by its name."""
    check_model_size(shop, segments, formulation)
    asked = _asked_caps(shop.instance.item_names, production_cap)
    planned = None
    if start is not None:
        check_class("start", start, Plan)
        planned = shop.supply(start)
        free_lots = (start.production - shop.firm_plan.production).clip(0)
        asked = np.maximum(asked, free_lots.sum(axis=1))
    cap = most_to_make(shop, asked)
    lowest, highest = segment_range(shop, cap)
    chords = chord_data(shop, segments, _has_segments(shop, formulation), (lowest, highest), planned)
    if formulation == CYCLES:
        chords |= cycle_data(shop, segments, highest - lowest, planned)
    return {
        **problem_data(shop),
        "made_for_formulation": {None: formulation},
        "source_instance": {None: shop.instance},
        "largest_lot": _by_lot(shop, largest_lots(shop, cap)),
        **chords,
        "chord_checksum": {None: chord_checksum(chords)},
    }


def _has_segments(shop: Shop, formulation: str) -> Mask:
    """By item. The others have cycles."""
    return ~suits_cycles(shop) if formulation == CYCLES else np.ones(shop.items, bool)


def check_model_size(shop: Shop, segments: int, formulation: str) -> None:
    """Raise `InputError` for a wrong number of `segments`, or for a model too large to build."""
    if isinstance(segments, bool) or not isinstance(segments, Integral) or segments < 2:
        raise InputError(f"segments must be a whole number, 2 or more, not {quoted(segments)}")
    is_uncertain = shop.demand.std[_has_segments(shop, formulation), 1:] > 0
    uncertain = int(np.count_nonzero(is_uncertain))
    certain = is_uncertain.size - uncertain
    _check_size(uncertain * segments + certain * _SEGMENTS_IF_CERTAIN, MAX_MODEL_SEGMENTS, "segments")
    if formulation == CYCLES:
        _check_size(entries_in_tables(shop, segments), MAX_CYCLE_ENTRIES, "entries in its cycles' tables")


def could_have_cycles(shop: Shop, segments: int) -> bool:
    """Tell whether the `cycles` formulation would differ from the thesis's, and be within its limit."""
    return 0 < entries_in_tables(shop, segments) <= MAX_CYCLE_ENTRIES


def _check_size(size: int, most: int, what: str) -> None:
    if size > most:
        raise InputError(
            f"the piecewise model would have about {size:,} {what}, more than the limit of {most:,}; "
            "use --method decomposition, or fewer --segments"
        )


def _asked_caps(names: Sequence[str], given: ProductionCap) -> Floats:
    """Check the caller's caps, and give them by item; 0 where she asks for none."""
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
    """Give the part of the data that states the instance, without what only the approximation needs."""
    return {
        "ITEMS": {None: list(shop.instance.item_names)},
        "PERIODS": {None: list(range(1, shop.periods + 1))},
        "ROUTES": {None: _makers(shop) if shop.is_routed else []},
        **_key_data(shop, ITEM_KEYS, "", [(_items(shop), shop.instance)]),
        **_machine_data(shop),
        **_promise_data(shop),
        **_lot_data(shop),
        **_bill_data(shop),
        **_group_data(shop),
        **_carry_over_data(shop),
        **_store_data(shop),
    }


def _key_data(
    shop: Shop, keys: Keys, prefix: str, holders: Sequence[tuple[list[_Owner], Any]]
) -> dict[str, Any]:
    """Give the parameters that hold keys as they are. Each holder has a field with its owners' values."""
    data: dict[str, Any] = defaultdict(dict)
    for name, key, parameter in parameters_of(keys, prefix):
        for owners, holder in holders:
            if (held := getattr(holder, key.field)) is None:
                continue
            values = np.asarray(held, float)
            is_given = ~np.isnan(values)
            if parameter.is_sparse:
                is_given &= values != key.absent
            indices = _with_periods(shop, owners) if key.kind.is_by_period else owners
            data[name] |= _entries(indices, values, is_given)
    return data


def _machine_data(shop: Shop) -> dict[str, Any]:
    """The models have components of their own for one machine, which need no resource in their index."""
    if not shop.is_routed:
        return _key_data(shop, MACHINE_KEYS, "", [([()], shop.resources[0])])
    routes = {
        (item, route.name): route
        for item, own in zip(shop.instance.item_names, shop.instance.routes, strict=True)
        for route in own
    }
    uses = {(name, *maker): use for maker, route in routes.items() for name, use in route.uses.items()}
    return {
        "RESOURCES": {None: [resource.name for resource in shop.resources]},
        "ROUTE_USES": {None: list(uses)},
        **_key_data(shop, MACHINE_KEYS, "resource_", [([(own.name,)], own) for own in shop.resources]),
        **_key_data(shop, OVERRIDE_KEYS, "route_", [([maker], route) for maker, route in routes.items()]),
        **_key_data(shop, USE_KEYS, "route_", [([index], use) for index, use in uses.items()]),
    }


def _promise_data(shop: Shop) -> dict[str, Any]:
    service = shop.instance.service
    cells = _with_periods(shop, _items(shop))
    least_supply, least_net_supply = _least_supplies(shop)
    is_never_short = shop.never_short & ~shop.is_only_used
    for_no_shortage = np.where(is_never_short[:, None], shop.supply_for_no_shortage, -np.inf)
    return {
        "measure": {None: service.measure},
        "target": {None: service.target or -np.inf},
        "target_is_for_each_item": {None: 1} if service.scope == "separate" else {},
        "floor": _finite(_items(shop), shop.floor),
        "demand_so_far": _finite(cells, shop.demand.mean[:, 1:]),
        "service_weight": _finite(cells, shop.measure.weight(shop.instance.demand_mean)),
        "least_supply": _finite(cells, least_supply),
        "least_net_supply": _finite(cells, least_net_supply),
        "supply_for_no_shortage": _finite(cells, for_no_shortage),
    }


def _group_data(shop: Shop) -> dict[str, Any]:
    names = shop.instance.item_names
    targets = shop.group_targets
    return {
        "GROUPS": {None: [target.group for target in targets]},
        "group_target": {target.group: target.level for target in targets},
        "item_group": {names[item]: target.group for target in targets for item in target.items},
    }


def _least_supplies(shop: Shop) -> tuple[Floats, Floats]:
    """By item and period: what the rules ask of the supply for sale, and of a component's net supply."""
    for_sale = np.full((shop.items, shop.periods), -np.inf)
    net = for_sale.copy()
    for rule, least in shop.supply_rules.items():
        is_on_net = shop.bill.is_component[:, None] & (rule in RULES_ON_NET_SUPPLY)
        np.maximum(net, least, out=net, where=is_on_net)
        np.maximum(for_sale, least, out=for_sale, where=~is_on_net & ~shop.is_only_used[:, None])
    return for_sale, net


def _bill_data(shop: Shop) -> dict[str, Any]:
    bill = shop.bill
    names = shop.instance.item_names
    parents = _makers_at(shop, bill.parent, bill.route)
    lines = [(*parent, names[item]) for parent, item in zip(parents, bill.component, strict=True)]
    components = [item for tier in bill.tiers[1:] for item in tier]
    return {
        "COMPONENTS": {None: [names[item] for item in components]},
        "SPARE_PARTS": {None: [names[item] for item in components if shop.is_sold[item]]},
        "BILL": {None: lines},
        "component_quantity": dict(zip(lines, bill.quantity.tolist(), strict=True)),
    }


def _lot_data(shop: Shop) -> dict[str, Any]:
    arrived = shop.known_supply - shop.instance.initial_inventory[:, None]
    least = shop.lot_range[0][:, :, None]
    by_covered_lot = _by_lot(shop, most_above_cover(shop))
    return {
        "known_arrivals": _entries(_with_periods(shop, _items(shop)), arrived, arrived != 0),
        "smallest_free_lot": _by_lot(shop, np.where(shop.is_free & (least > 0), least, np.nan)),
        "firm_lot_size": _by_lot(shop, np.where(shop.is_free, np.nan, shop.firm_plan.route_production)),
        "COVER_SLOTS": {None: list(by_covered_lot)},
        "most_above_cover": by_covered_lot,
        "OPTIONAL_LOTS": {None: _lots_where(shop, optional_lots(shop))},
    }


def _carry_over_data(shop: Shop) -> dict[str, Any]:
    carry_over = shop.carry_over
    machines = [shop.resources[resource].name for resource in carry_over.resource]
    makers = _makers_at(shop, carry_over.item, carry_over.route)
    return {
        "CARRY_MACHINES": {None: list(dict.fromkeys(machines))},
        "CARRY_USES": {None: [(machine, *maker) for machine, maker in zip(machines, makers, strict=True)]},
        "CARRY_ITEMS": {None: list(dict.fromkeys(maker[0] for maker in makers))},
        "CARRY_SLOTS": {None: _with_periods(shop, list(dict.fromkeys(makers)))},
        "INITIAL_SETUPS": {None: _lots_where(shop, carry_over.may_be_carried(1))},
    }


def _store_data(shop: Shop) -> dict[str, Any]:
    storage = shop.storage
    places = _with_periods(shop, [(name,) for name in storage.names])
    pairs = [(store, item) for store in storage.names for item in shop.instance.item_names]
    space = _entries(pairs, storage.size, storage.size > 0)
    overflow_cost = _finite(places, storage.overflow_cost)
    return {
        "STORES": {None: list(storage.names)},
        "STORE_USES": {None: list(space)},
        "OVERFLOW_SLOTS": {None: list(overflow_cost)},
        "item_space": space,
        "store_capacity": dict(zip(places, storage.capacity.ravel().tolist(), strict=True)),
        "overflow_cost": overflow_cost,
    }


def _items(shop: Shop) -> list[_Owner]:
    return [(name,) for name in shop.instance.item_names]


def _makers(shop: Shop) -> list[_Owner]:
    """List what makes lots: each item and route, or on one machine each item."""
    return [
        (name,) if route is None else (name, route)
        for item, name in enumerate(shop.instance.item_names)
        for route in shop.route_names(item)
    ]


def _makers_at(shop: Shop, items: Indices, routes: Indices) -> list[_Owner]:
    makers = _makers(shop)
    number = (shop.has_route.cumsum() - 1).reshape(shop.has_route.shape)
    return [makers[maker] for maker in number[items, routes]]


def _lots_where(shop: Shop, is_meant: Mask) -> list[tuple[Any, ...]]:
    """List the indices of a mask of items × routes × periods."""
    items, routes, periods = np.nonzero(is_meant)
    makers = _makers_at(shop, items, routes)
    return [(*maker, period + 1) for maker, period in zip(makers, periods.tolist(), strict=True)]


def _with_periods(shop: Shop, owners: list[_Owner]) -> list[tuple[Any, ...]]:
    return [(*owner, t) for owner in owners for t in range(1, shop.periods + 1)]


def _by_lot(shop: Shop, table: Floats) -> dict[Any, float]:
    """Give the finite entries of a table of items × routes × periods."""
    return _finite(_with_periods(shop, _makers(shop)), table[shop.has_route])


def _finite(indices: Sequence[tuple[Any, ...]], values: Floats) -> dict[Any, float]:
    return _entries(indices, values, np.isfinite(values))


def _entries(indices: Sequence[tuple[Any, ...]], values: Floats, is_given: Array) -> dict[Any, float]:
    """`values` and `is_given` may have any shape, with an entry for each index."""
    triples = zip(indices, values.ravel().tolist(), is_given.ravel().tolist(), strict=True)
    return {_pyomo_index(index): value for index, value, is_kept in triples if is_kept}


def _pyomo_index(index: tuple[Any, ...]) -> Any:
    if len(index) > 1:
        return index
    return index[0] if index else None
