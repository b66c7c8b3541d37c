"""A sentence for each constraint that a plan breaks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Mask
from .errors import quoted
from .formatting import amount
from .measures import service_level
from .plan import Plan
from .shop import RULES_ON_NET_SUPPLY, Shop
from .tolerance import TOLERANCE, falls_short, shortfall, to_packs


def missed_service(shop: Shop, shortage: Floats) -> Iterator[str]:
    """`shortage` is each item's, over the horizon."""
    for target in shop.joint_targets:
        level = target.reached(shortage)
        if level < target.level - TOLERANCE:
            whose = "" if target.group is None else f" of group {quoted(target.group)}"
            yield f"The service level{whose} is {level:.4%}, below the target of {100 * target.level:g}%."
    item_levels = service_level(shortage, shop.weight)
    for item in np.flatnonzero(item_levels < shop.floor - TOLERANCE):
        rule = "min_service" if shop.instance.min_service[item] == shop.floor[item] else "target"
        yield (
            f"Item {quoted(shop.instance.item_names[item])} has a service level of {item_levels[item]:.4%}, "
            f"below its {rule} of {100 * shop.floor[item]:g}%."
        )


def missing_supply(shop: Shop, plan: Plan, rule: str) -> Floats:
    """By item and period: how far the plan is from one of the shop's `supply_rules`."""
    supply = shop.net_supply(plan) if rule in RULES_ON_NET_SUPPLY else shop.supply(plan)
    # Where a rule asks for a supply of 0, its tolerance is a share of the backlog that is made up.
    opening_backlog = -shop.lowest_supply[:, None]
    missing = shortfall(shop.supply_rules[rule], supply, TOLERANCE)
    return np.where(missing > TOLERANCE * opening_backlog, missing, 0.0)


def missed_supply(shop: Shop, plan: Plan) -> Iterator[str]:
    """Name the worst period of each rule and item."""
    for rule in shop.supply_rules:
        missing = missing_supply(shop, plan, rule)
        for item in np.flatnonzero(missing.any(axis=1)):
            name = quoted(shop.instance.item_names[item])
            worst = missing[item].argmax()
            short = amount(missing[item, worst])
            if rule == "cover_demand":
                yield f"Item {name} ends {short} short of demand, against cover_demand."
            else:
                more = _more_periods(int(np.count_nonzero(missing[item])) - 1)
                period = shop.instance.periods[worst]
                yield f"Item {name} is {short} short of its {rule} in period {period}{more}."


def _more_periods(count: int, state: str = "short") -> str:
    if not count:
        return ""
    return f", and {state} in {count} more {'period' if count == 1 else 'periods'}"


def broken_rules(shop: Shop, plan: Plan, load: Floats) -> Iterator[str]:
    """Name what no plan may do, however short of its promises that leaves it.

    `load` is the plan's, as resources × periods.
    """
    room = shop.capacity + shop.overtime
    for resource, period in np.argwhere(falls_short(room, load)):
        place = resource, period
        limit = "capacity and overtime" if shop.overtime[place] else "capacity"
        yield (
            f"Period {shop.place(resource, period)} has a load of {amount(load[place])}, which is "
            f"{amount(load[place] - room[place])} over its {limit} of {amount(room[place])}."
        )
    yield from _missing_components(shop, plan)
    yield from _overfull_stores(shop, plan)
    yield from _wrongly_carried(shop, plan)
    for fault in _lot_faults(shop, plan):
        figures = np.broadcast_to(fault.figure, fault.is_wrong.shape)
        for item, route, period in np.argwhere(fault.is_wrong):
            lot = item, route, period
            yield (
                f"Item {shop.lot_name(item, route)} has a lot of {amount(plan.route_production[lot])} in "
                f"period {shop.instance.periods[period]}{fault.ending.format(amount(figures[lot]))}."
            )


def _missing_components(shop: Shop, plan: Plan) -> Iterator[str]:
    """Name the first period in which each component runs out."""
    missing = shop.lowest_supply[:, None] - shop.net_supply(plan)
    for item in np.flatnonzero((missing > 0).any(axis=1)):
        periods = np.flatnonzero(missing[item] > 0)
        yield (
            f"Item {quoted(shop.instance.item_names[item])} is {amount(missing[item, periods[0]])} short of "
            f"what its parents' lots take in period {shop.instance.periods[periods[0]]}"
            f"{_more_periods(len(periods) - 1)}."
        )


def _overfull_stores(shop: Shop, plan: Plan) -> Iterator[str]:
    """Name the worst period of each store whose capacity is hard."""
    storage = shop.storage
    if not storage.names:
        return
    space = storage.space(shop.expected_stock(plan))
    excess = storage.excess(space)
    for store in np.flatnonzero(excess.any(axis=1)):
        worst = store, excess[store].argmax()
        more = _more_periods(int(np.count_nonzero(excess[store])) - 1, "over")
        yield (
            f"Store {quoted(storage.names[store])} holds {amount(space[worst])} in period "
            f"{shop.instance.periods[worst[1]]}, which is {amount(excess[worst])} over its capacity of "
            f"{amount(storage.capacity[worst])}{more}."
        )


def _wrongly_carried(shop: Shop, plan: Plan) -> Iterator[str]:
    carry_over = shop.carry_over
    carried = plan.route_carried > 0
    if not carried.any():
        return
    periods = shop.instance.periods
    for item, route, period in np.argwhere(carried & ~carry_over.is_kept[:, :, None]):
        yield (
            f"Item {shop.lot_name(item, route)} is carried into period {periods[period]}, but uses no "
            "machine with carry_over."
        )
    for resource, period in np.argwhere(carry_over.count(carried) > 1):
        yield f"More than one setup is carried into period {shop.place(resource, period)}."
    is_unprepared = carried & carry_over.is_kept[:, :, None] & ~carry_over.could_be_carried(plan)
    for item, route, period in np.argwhere(is_unprepared):
        yield (
            f"Item {shop.lot_name(item, route)} is carried into period {periods[period]}, but the machine "
            "was not left set up for it."
        )


class _LotFault(NamedTuple):
    """A sentence's `ending` may quote a `figure`. The arrays broadcast to items × routes × periods."""

    ending: str
    is_wrong: Mask
    figure: Floats | float = 0.0


def _lot_faults(shop: Shop, plan: Plan) -> list[_LotFault]:
    lots = plan.route_production
    firm = shop.firm_lots
    least = shop.min_lot[:, :, None]
    most = shop.max_lot[:, :, None]
    pack = shop.instance.lot_multiple[:, None, None]
    is_chosen = (lots > 0) & np.isnan(firm)
    is_frozen = np.arange(shop.periods) < shop.instance.frozen_periods
    breaks_a_pack = np.abs(lots - to_packs(lots, pack, np.rint)) > TOLERANCE * pack
    return [
        _LotFault(" without a setup", (lots > 0) & (plan.route_setup == 0) & (plan.route_carried == 0)),
        _LotFault(", where firm_lots has {}", falls_short(lots, firm) | falls_short(firm, lots), firm),
        _LotFault(", which is one of the frozen_periods", is_chosen & is_frozen),
        _LotFault(
            ", which takes components but arrives after the last period",
            is_chosen & shop.would_hide_components,
        ),
        _LotFault(", below its min_lot of {}", is_chosen & falls_short(lots, least), least),
        _LotFault(", above its max_lot of {}", is_chosen & falls_short(most, lots), most),
        _LotFault(", which is no multiple of its lot_multiple of {}", is_chosen & breaks_a_pack, pack),
        *_cover_faults(shop, plan, is_chosen),
    ]


def _cover_faults(shop: Shop, plan: Plan, is_chosen: Mask) -> Iterator[_LotFault]:
    if np.isinf(shop.instance.max_cover).all():
        return
    limit = shop.cover_limit(shop.taken(plan).cumsum(axis=1))
    # The tolerance is a share of all that has come in, which an opening backlog would hide.
    backlog = -shop.lowest_supply[:, None]
    excess = shop.arrivals.by_start(shortfall(shop.gross_supply(plan) + backlog, limit + backlog, TOLERANCE))
    ending = ", which brings supply {} above what its max_cover allows"
    yield _LotFault(ending, is_chosen & (excess[:, None] > 0), excess[:, None])
