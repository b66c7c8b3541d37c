"""The door to the searches: from an instance to a plant, and between their plans."""

import numpy as np

from ...problem.arrays import Floats
from ...problem.instance import Instance, shop_of
from ...problem.plan import Plan
from ...problem.shop import Shop
from ...problem.tolerance import shortfall, to_packs
from .families import linking_rows
from .plant import SCORES, Plant, Schedule
from .scaling import DUST, with_units

_HIGH_DEMAND = 3  # deviations above the mean
_NEEDED_A_DEMAND = 3  # where rules ask for more than this many times the demand, they set the scale
_DIGITS = 12  # of a reported lot: the rest is the rounding left by taking differences of supply
_TINY = 1e-200
_OFF_PACK = 1e-7  # of a pack


def plant_of(instance: Instance) -> Plant:
    return with_units(unscaled_plant(shop_of(instance)))


def unscaled_plant(shop: Shop) -> Plant:
    """For a caller who changes it before giving its rows their units."""
    instance = shop.instance
    by_period = (shop.items, shop.periods)
    by_lot = shop.setup_cost.shape
    quantity_unit = _quantity_unit(shop)
    pack = np.where(instance.lot_multiple > DUST * quantity_unit, instance.lot_multiple, _only_size(shop))
    missing = to_packs(shortfall(shop.least_supply, shop.known_supply), pack[:, None], np.ceil)
    least_lot, most_lot = shop.lot_range
    firm = shop.firm_plan
    return Plant(
        measure=shop.measure,
        rows=linking_rows(shop),
        fixed_cost=float((shop.setup_cost * firm.route_setup + shop.unit_cost * firm.route_production).sum()),
        weight=shop.weight,
        most_useful=to_packs(shop.most_needed, pack, np.ceil),
        quantity_unit=quantity_unit,
        pack=pack,
        demand=shop.demand,
        quantiles=shop.demand[:, :, None].at_score(SCORES),
        known_supply=shop.known_supply,
        holding_cost=instance.holding_cost,
        backlog_cost=instance.backlog_cost,
        wanted_supply=np.broadcast_to(-np.inf, by_period),
        wanted_price=np.broadcast_to(0.0, by_period),
        least_cumulative=np.maximum.accumulate(missing, axis=1),
        most_cumulative=np.broadcast_to(np.inf, by_period),
        setup_cost=shop.arrivals.by_arrival(shop.setup_cost),
        unit_cost=shop.arrivals.by_arrival(shop.unit_cost),
        may_set_up=shop.arrivals.by_arrival(shop.is_free, False),
        must_set_up=np.broadcast_to(False, by_lot),
        least_lot=np.broadcast_to(least_lot[:, :, None], by_lot),
        most_lot=np.broadcast_to(most_lot[:, :, None], by_lot),
    )


def _quantity_unit(shop: Shop) -> Floats:
    high_demand = shop.demand.mean[:, -1] + _HIGH_DEMAND * shop.demand.std[:, -1]
    need = np.maximum(high_demand, shop.most_needed / _NEEDED_A_DEMAND)
    return np.where(need > 0, need / shop.periods, 1.0)


def _only_size(shop: Shop) -> Floats:
    """Where an item's lots can have only one size, that is its pack; elsewhere 0."""
    least, most = shop.lot_range
    is_as_first = (least == most) & (least == least[:, :1])
    return np.where((is_as_first | ~shop.has_route).all(axis=1), least[:, 0], 0.0)


def schedule_of(instance: Instance, plant: Plant, plan: Plan) -> Schedule:
    """The plan's free lots that arrive in time."""
    arrivals = shop_of(instance).arrivals
    setup = arrivals.by_arrival(plan.route_setup > 0, False) & plant.may_set_up
    return plant.assess(setup, np.where(setup, arrivals.of(plan.route_production), 0))


def plan_of(instance: Instance, schedule: Schedule) -> Plan:
    """With the firm lots."""
    shop = shop_of(instance)
    free_lots = _tidied(shop.arrivals.lots_for(schedule.lots), instance.lot_multiple[:, None, None])
    return Plan.by_route(free_lots + shop.firm_plan.route_production)


def _tidied(lots: Floats, pack: Floats) -> Floats:
    """In whole packs, and to so many digits unless that would take a lot off its packs."""
    lots = to_packs(np.maximum(lots, 0), pack, np.rint)
    scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(np.maximum(lots, _TINY))))
    rounded = (lots * scale).round() / scale
    keeps_packs = (pack == 0) | (np.abs(rounded - lots) <= _OFF_PACK * pack)
    return np.where((scale >= 1) & keeps_packs, rounded, lots)
