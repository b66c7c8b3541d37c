"""From an instance to a plant, and between their plans."""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Array, divided
from ...problem.instance import Instance, shop_of
from ...problem.plan import Plan
from ...problem.shop import Shop
from ...problem.tolerance import TOLERANCE, shortfall, to_packs
from .limits import CAPACITY, FLOORS, SERVICE, Limits
from .plant import SCORES, Plant, Schedule

_TOLERANCE = 2e-8
_FINER_FOR_SERVICE = 0.1
_DUST = 1e-7


def plant_of(instance: Instance) -> Plant:
    return with_units(unscaled_plant(instance))


def unscaled_plant(instance: Instance) -> Plant:
    shop = shop_of(instance)
    routes, lead, firm = shop, shop.arrivals, shop.firm_plan
    unit, cells = _quantity_unit(shop), (shop.items, shop.periods)
    least, most = (np.broadcast_to(size[:, :, None], shop.is_free.shape) for size in shop.lot_range)
    pack = np.where(instance.lot_multiple > _DUST * unit, instance.lot_multiple, _fixed_size(shop))
    missing = to_packs(shortfall(shop.least_supply, shop.known_supply), pack[:, None], np.ceil)
    return Plant(
        measure=shop.measure,
        limits=_limits(shop),
        fixed_cost=float(
            (routes.setup_cost * firm.route_setup + routes.unit_cost * firm.route_production).sum()
        ),
        demand=shop.demand,
        quantiles=shop.demand[:, :, None].at_score(SCORES),
        weight=shop.weight,
        known=shop.known_supply,
        holding_cost=instance.holding_cost,
        backlog_cost=instance.backlog_cost,
        wanted=np.broadcast_to(-np.inf, cells),
        wanted_price=np.broadcast_to(0.0, cells),
        least_made=np.maximum.accumulate(missing, axis=1),
        most_made=np.broadcast_to(np.inf, cells),
        top=to_packs(shop.most_needed, pack, np.ceil),
        quantity_unit=unit,
        pack=pack,
        setup_cost=lead.by_arrival(routes.setup_cost),
        unit_cost=lead.by_arrival(routes.unit_cost),
        may_set_up=lead.by_arrival(shop.is_free, False),
        must_set_up=np.broadcast_to(False, least.shape),
        least_lot=least,
        most_lot=most,
    )


def _quantity_unit(shop: Shop) -> Array:
    need = np.maximum(shop.demand.mean[:, -1] + 3 * shop.demand.std[:, -1], shop.most_needed / 3)
    return np.where(need > 0, need / shop.periods, 1.0)


def _fixed_size(shop: Shop) -> Array:
    """Where an item's lots can have only one size, that is its pack."""
    least, most = shop.lot_range
    is_fixed = (((least == most) & (least == least[:, :1])) | ~shop.has_route).all(axis=1)
    return np.where(is_fixed, least[:, 0], 0.0)


def _limits(shop: Shop) -> Limits:
    routes, lead, target = shop, shop.instance.lead_time, shop.aggregate_target
    capacity = np.arange(shop.capacity.size).reshape(shop.capacity.shape)
    service, floors = np.array([capacity.size]), capacity.size + 1 + np.arange(shop.items)
    # A level of 1 is kept through `least_made`, which needs no price.
    total = (1 - target) * shop.weight.sum() if target and target < 1 else np.inf
    has_floor = np.isfinite(shop.floor) & ~shop.never_short
    own = np.where(has_floor, (1 - np.maximum(shop.floor, 0)) * shop.weight, np.inf)
    free = np.maximum(shop.capacity - shop.firm_load, -shop.overtime)
    start = np.maximum(np.arange(shop.periods) - lead[:, None], 0)
    per_setup, per_lot = (
        np.ascontiguousarray(np.moveaxis(shop.arrivals.by_arrival(time), 3, 2))
        for time in (routes.setup_time, routes.unit_time)
    )
    weight, no_more = np.append(shop.weight.sum(), shop.weight), np.zeros(1 + shop.items)
    finite = np.where(np.isinf(shop.overtime), 0, shop.overtime) + np.nan_to_num(shop.capacity, posinf=0)
    return Limits(
        {CAPACITY: capacity, SERVICE: service, FLOORS: floors},
        np.concatenate([free.ravel(), [total], own]),
        np.append(shop.overtime, no_more),
        np.append(shop.overtime_cost, no_more),
        np.full(capacity.size + len(weight), np.inf),
        np.ones(capacity.size + len(weight)),
        _TOLERANCE * np.append(finite, _FINER_FOR_SERVICE * weight),
        routes.resource_used[:, :, None] * shop.periods + start[:, None, :, None],
        per_setup,
        per_lot,
        shortage_rows=np.column_stack([service.repeat(shop.items), floors]),
    )


def with_units(plant: Plant) -> Plant:
    """Give each limit its unit, and lift those that no plan can reach."""
    limits, unit = plant.limits, plant.quantity_unit[:, None, None]
    # Lots that a prohibitive time cuts down to dust would only set the scale wrongly.
    is_open = plant.is_open & (plant.largest_lot > _DUST * unit)
    typical, most = (
        np.where(is_open, np.minimum(plant.largest_lot, size), 0) for size in (unit, plant.top[:, None, None])
    )
    users = np.bincount(
        limits.row.ravel(),
        ((limits.per_setup + limits.per_lot > 0) & is_open[..., None]).ravel(),
        len(limits),
    )
    users += np.bincount(limits.shortage_rows.ravel(), minlength=len(limits))
    load = divided(limits.use(is_open, typical, plant.weight), users, 0.0)
    scale = np.clip(divided(np.abs(limits.size), users, 0.0), 1e-4 * load, load)
    scale = np.where(scale > 0, scale, np.where(limits.tolerance > 0, limits.tolerance / _TOLERANCE, 1.0))
    is_ample = np.zeros(len(limits), bool)
    at = limits[CAPACITY]
    is_ample[at] = (limits.use(is_open, most, plant.weight) <= limits.size)[at]
    is_ample[
        limits.row[(plant.may_set_up & ~(is_open & (plant.largest_lot >= plant.top[:, None, None])))]
    ] = False
    is_ample |= np.isinf(limits.overtime) & (limits.overtime_price == 0)
    return plant.within(replace(limits, unit=scale, size=np.where(is_ample, np.inf, limits.size)))


def within_tolerance(plant: Plant) -> Plant:
    """With each limit wider by half of what the exact check lets pass."""
    limits = plant.limits
    whole = limits.tolerance / _TOLERANCE
    whole[limits.shortage_rows] /= _FINER_FOR_SERVICE
    return plant.within(replace(limits, size=limits.size + TOLERANCE / 2 * whole))


def schedule_of(instance: Instance, plant: Plant, plan: Plan) -> Schedule:
    """The plan's free lots that arrive in time."""
    setup = shop_of(instance).arrivals.by_arrival(plan.route_setup > 0, False) & plant.may_set_up
    return plant.assess(setup, shop_of(instance).arrivals.of(plan.route_production) * setup)


def plan_of(instance: Instance, schedule: Schedule) -> Plan:
    """Lots to 12 digits, which hides the rounding left by taking differences of supply."""
    lots = to_packs(np.maximum(schedule.lots, 0), instance.lot_multiple[:, None, None], np.rint)
    digits = 10.0 ** (11 - np.floor(np.log10(np.maximum(lots, 1e-200))))
    rounded = (lots * digits).round() / digits
    is_near = np.abs(rounded - lots) <= 1e-7 * instance.lot_multiple[:, None, None]
    lots = np.where((digits >= 1) & (is_near | (instance.lot_multiple == 0)[:, None, None]), rounded, lots)
    return Plan.by_route(
        shop_of(instance).arrivals.lots_for(lots) + shop_of(instance).firm_plan.route_production
    )
