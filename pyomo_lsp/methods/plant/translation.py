"""The door to the searches: from an instance to a plant, and between their plans."""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Floats, Mask, sums_to_the_end
from ...problem.bill import Bill
from ...problem.ceilings import most_needed, most_useful
from ...problem.instance import Instance, shop_of
from ...problem.plan import Plan
from ...problem.shop import Shop
from ...problem.tolerance import shortfall, to_packs
from .carry_over import allowed_modes, modes_of
from .cover import Cover
from .families import fixed_plan, linking_rows
from .modes import CARRIED_IN, PAYING, WITH_A_LOT, Mode, Modes
from .net_supply import NetSupply
from .outlets import Outlets
from .plant import SCORES, Plant
from .scaling import DUST, with_units
from .schedule import Schedule

_HIGH_DEMAND = 3  # deviations above the mean
_NEEDED_A_DEMAND = 3  # where rules ask for more than this many times the demand, they set the scale
_DIGITS = 12  # of a reported lot: the rest is the rounding left by taking differences of supply
_TINY = 1e-200
_OFF_PACK = 1e-7  # of a pack


def plant_of(instance: Instance, known_cost: float = np.inf) -> Plant:
    """With the `known_cost` of some plan, it may leave out dearer ones."""
    return with_units(unscaled_plant(shop_of(instance), known_cost))


def unscaled_plant(shop: Shop, known_cost: float = np.inf) -> Plant:
    """For a caller who changes it before giving its rows their units."""
    instance = shop.instance
    outlets = Outlets(shop)
    by_period = (outlets.shape[0], shop.periods)
    quantity_unit = _quantity_unit(shop)
    lot_multiple = instance.yields * instance.lot_multiple
    pack = np.where(lot_multiple > DUST * quantity_unit, lot_multiple, instance.yields * _only_size(shop))
    cover = Cover.of(shop, outlets, pack)
    modes = modes_of(shop, outlets, cover.binds_on_arrival)
    net = _net_supply(shop, outlets, modes)
    demand = outlets.demand(shop.demand)
    known_supply = _known_supply(shop, outlets)
    least_supply = outlets.of_selling(
        np.where(shop.is_only_used[:, None], -np.inf, shop.least_supply), -np.inf
    )
    missing = to_packs(shortfall(least_supply, known_supply), outlets.of_making(pack)[:, None], np.ceil)
    ceiling = most_useful(shop, known_cost)
    for_sale = np.maximum(
        demand[outlets.item, 1:].ample() - known_supply[outlets.item], missing[outlets.item]
    )
    releases = outlets.on_first_route()
    is_free = outlets.of_making(shop.arrivals.by_arrival(shop.is_free, False))
    may_make = (is_free & cover.may_arrive[:, None]) | releases
    least_lot, most_lot = _lot_range(shop, outlets, modes, may_make)
    return Plant(
        measure=shop.measure,
        rows=linking_rows(shop, outlets, modes, net, cover, outlets.of_both(quantity_unit)),
        fixed_cost=_fixed_cost(shop),
        bill=net.bill,
        is_most_useful_proven=ceiling.is_proven,
        weight=outlets.of_selling(shop.weight),
        most_useful=outlets.of_making(
            to_packs(instance.yields * ceiling.amounts, pack, np.ceil), for_sale.max(axis=1)
        ),
        quantity_unit=outlets.of_both(quantity_unit),
        pack=outlets.of_making(pack),
        lead_time=net.lead_time,
        is_outlet=net.is_outlet,
        modes=modes,
        demand=demand,
        quantiles=demand[:, :, None].at_score(SCORES),
        known_supply=known_supply,
        holding_cost=outlets.of_both(instance.holding_cost),
        backlog_cost=outlets.of_selling(instance.backlog_cost),
        wanted_supply=np.broadcast_to(-np.inf, by_period),
        wanted_price=np.broadcast_to(0.0, by_period),
        least_cumulative=np.maximum.accumulate(missing, axis=1),
        most_cumulative=cover.most_cumulative,
        setup_cost=setup_costs(shop, modes, shop.setup_cost),
        unit_cost=modes.widened(unit_costs(shop, shop.unit_cost, instance.holding_cost)),
        may_set_up=allowed_modes(shop, outlets, modes, may_make),
        must_set_up=modes.widened(releases, [Mode.PAID]),
        least_lot=least_lot,
        most_lot=most_lot,
    )


def setup_costs(shop: Shop, modes: Modes, by_start: Floats) -> Floats:
    """Only a setup that is a choice of mode counts although its lot arrives too late."""
    counts = shop.arrivals.is_in_time(shop.periods)[:, None] | shop.carry_over.is_kept[:, :, None]
    return modes.widened(modes.by_arrival(Outlets(shop).of_making(by_start * counts)), PAYING)


def _lot_range(shop: Shop, outlets: Outlets, modes: Modes, may_make: Mask) -> tuple[Floats, Floats]:
    """With carry-over a mode may be chosen where no lot can be made. Its lot is then 0."""
    least, most = ((shop.instance.yields[:, None] * size)[:, :, None] for size in shop.lot_range)
    least = np.broadcast_to(outlets.of_making(least), outlets.shape)
    most = np.broadcast_to(outlets.of_making(most, np.inf), outlets.shape)
    if not modes.has_carry_over:
        return least, most
    has_lot = modes.widened(may_make, WITH_A_LOT)
    return np.where(has_lot, modes.widened(least), 0.0), np.where(has_lot, modes.widened(most), 0.0)


def unit_costs(shop: Shop, per_unit_started: Floats, holding_cost: Floats) -> Floats:
    """A narrow table. The plant holds each component's gross supply, so a lot saves on what it takes."""
    if not len(shop.bill):
        return shop.arrivals.per_unit_arriving(per_unit_started)
    outlets = Outlets(shop)
    held_to_the_end = sums_to_the_end(holding_cost)
    own = shop.arrivals.per_unit_arriving(per_unit_started - shop.bill.content(held_to_the_end))
    return outlets.of_making(own, -held_to_the_end[outlets.component, None])


def _fixed_cost(shop: Shop) -> float:
    firm = fixed_plan(shop)
    of_firm_lots = (shop.setup_cost * firm.route_setup + shop.unit_cost * firm.route_production).sum()
    return float(of_firm_lots - (shop.instance.holding_cost * shop.firm_taken).sum())


def _known_supply(shop: Shop, outlets: Outlets) -> Floats:
    """An opening backlog is owed to customers, so it goes to the outlet."""
    if not len(outlets):
        return shop.known_supply
    owed = shop.lowest_supply[outlets.component, None]
    known = outlets.of_making(shop.known_supply, owed)
    known[outlets.component] -= owed
    return known


def _net_supply(shop: Shop, outlets: Outlets, modes: Modes) -> NetSupply:
    return NetSupply(
        bill=_in_every_mode(_bill_by_arrival(shop, outlets), modes),
        has_route=modes.widened(outlets.of_making(shop.has_route, np.arange(modes.routes) == 0)),
        lead_time=modes.lead_time,
        is_outlet=outlets.of_making(np.zeros(shop.items, bool), True),
        periods=shop.periods,
    )


def _in_every_mode(bill: Bill, modes: Modes) -> Bill:
    if not modes.has_carry_over:
        return bill
    mode, line = np.divmod(np.arange(modes.count * len(bill)), max(len(bill), 1))
    route = mode * modes.routes + bill.route[line]
    order = np.lexsort((route, bill.parent[line]))
    line = line[order]
    return replace(
        bill,
        parent=bill.parent[line],
        route=route[order],
        component=bill.component[line],
        quantity=bill.quantity[line],
        routes=modes.shape[1],
    )


def _bill_by_arrival(shop: Shop, outlets: Outlets) -> Bill:
    """For each unit that arrives, and with a line for each outlet."""
    bill = shop.bill
    return replace(
        bill,
        parent=np.append(bill.parent, outlets.item),
        route=np.append(bill.route, np.zeros(len(outlets), int)),
        component=np.append(bill.component, outlets.component),
        quantity=np.append(bill.quantity / shop.instance.yields[bill.parent], np.ones(len(outlets))),
        level=outlets.of_making(bill.level),
    )


def _quantity_unit(shop: Shop) -> Floats:
    yields = shop.instance.yields
    flow = shop.demand.mean[:, -1] + _HIGH_DEMAND * shop.demand.std[:, -1]
    for tier in shop.bill.tiers[1:]:
        flow[tier] += shop.bill.most_taken(flow / yields)[tier]
    need = np.maximum(flow, yields * most_needed(shop) / _NEEDED_A_DEMAND)
    return np.where(need > 0, need / shop.periods, 1.0)


def _only_size(shop: Shop) -> Floats:
    """Where an item's lots can have only one size, that is its pack; elsewhere 0."""
    least, most = shop.lot_range
    is_as_first = (least == most) & (least == least[:, :1])
    return np.where((is_as_first | ~shop.has_route).all(axis=1), least[:, 0], 0.0)


def schedule_of(instance: Instance, plant: Plant, plan: Plan) -> Schedule:
    """The plan's free lots that arrive in time. Outlets release all that no later lot needs."""
    shop = shop_of(instance)
    outlets = Outlets(shop)
    modes = plant.modes
    paid = modes.by_arrival(outlets.of_making(plan.route_setup > 0, True))
    carried = modes.by_arrival(outlets.of_making(plan.route_carried > 0))
    released = (shop.supply(plan) - shop.lowest_supply[:, None])[outlets.component].clip(0)
    lots = outlets.of_making(shop.arrivals.of(plan.route_production), np.diff(released, prepend=0)[:, None])
    setup, lots = modes.assigned(paid, carried, np.where(modes.must_run, 0.0, lots))
    setup = setup & plant.may_set_up
    return plant.assess(setup, np.where(setup, lots, 0))


def plan_of(instance: Instance, schedule: Schedule) -> Plan:
    """With the firm lots. A setup without a lot is kept only where it can be carried on."""
    shop = shop_of(instance)
    if not shop.carry_over.is_kept.any():
        return Plan.by_route(_lots_started(shop, schedule.lots[: shop.items]))
    modes = _modes_in(shop, schedule)
    lots = _lots_started(shop, modes.total(schedule.lots[: shop.items]))
    paid, carried = (
        modes.by_start(modes.any_of(schedule.setup[: shop.items], counted))
        for counted in (PAYING, CARRIED_IN)
    )
    return Plan.by_route(lots, np.where(modes.is_kept[:, :, None], paid, lots > 0), carried)


def _modes_in(shop: Shop, schedule: Schedule) -> Modes:
    """Of the shop's own items, as far as it takes to read a schedule that has one further route at most."""
    nowhere = np.broadcast_to(False, shop.is_free.shape)
    has_all = schedule.setup.shape[1] >= len(Mode) * shop.has_route.shape[1]
    count = len(Mode) if has_all else len(WITH_A_LOT)
    return Modes(count, shop.arrivals.lead_time, shop.carry_over.is_kept, nowhere, nowhere)


def _lots_started(shop: Shop, arriving: Floats) -> Floats:
    free_lots = _tidied(shop.arrivals.lots_for(arriving), shop.instance.lot_multiple[:, None, None])
    return free_lots + shop.firm_plan.route_production


def _tidied(lots: Floats, pack: Floats) -> Floats:
    """In whole packs, and to so many digits unless that would take a lot off its packs."""
    lots = to_packs(np.maximum(lots, 0), pack, np.rint)
    scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(np.maximum(lots, _TINY))))
    rounded = (lots * scale).round() / scale
    keeps_packs = (pack == 0) | (np.abs(rounded - lots) <= _OFF_PACK * pack)
    return np.where((scale >= 1) & keeps_packs, rounded, lots)
