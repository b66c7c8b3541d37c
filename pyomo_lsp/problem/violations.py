"""A sentence for each constraint that a plan breaks."""

from collections.abc import Iterator

import numpy as np

from .arrays import Array
from .errors import quoted
from .formatting import amount
from .plan import Plan
from .shop import Shop
from .tolerance import TOLERANCE, falls_short, shortfall, to_packs


def missed_service(shop: Shop, level: float, item_levels: Array) -> Iterator[str]:
    instance, target = shop.instance, shop.aggregate_target
    if target and level < target - TOLERANCE:
        yield f"The service level is {level:.4%}, below the target of {100 * target:g}%."
    for k in np.flatnonzero(item_levels < shop.floor - TOLERANCE):
        rule = "min_service" if instance.min_service[k] == shop.floor[k] else "target"
        yield (
            f"Item {quoted(instance.item_names[k])} has a service level of {item_levels[k]:.4%}, "
            f"below its {rule} of {100 * shop.floor[k]:g}%."
        )


def missed_supply(shop: Shop, supply: Array) -> Iterator[str]:
    names, periods = shop.instance.item_names, shop.instance.periods
    for rule, least in shop.supply_rules.items():
        missing = shortfall(least, supply, TOLERANCE)
        for k in np.flatnonzero(missing.any(axis=1)):
            t, others = missing[k].argmax(), np.count_nonzero(missing[k]) - 1
            short = amount(missing[k, t])
            if rule == "cover_demand":
                yield f"Item {quoted(names[k])} ends {short} short of demand, against cover_demand."
            else:
                more = f", and short in {others} more period{'s' * int(others > 1)}" if others else ""
                yield f"Item {quoted(names[k])} is {short} short of its {rule} in period {periods[t]}{more}."


def broken_rules(shop: Shop, plan: Plan, load: Array) -> Iterator[str]:
    """What no plan may do, however short of its promises that leaves it."""
    room = shop.capacity + shop.overtime
    for resource, t in np.argwhere(falls_short(room, load)):
        limit = "capacity and overtime" if shop.overtime[resource, t] else "capacity"
        yield (
            f"Period {shop.place(resource, t)} has a load of {amount(load[resource, t])}, which is "
            f"{amount(load[resource, t] - room[resource, t])} over its {limit} of "
            f"{amount(room[resource, t])}."
        )
    for fault, is_wrong, figure in _lot_faults(shop, plan):
        for k, r, t in np.argwhere(is_wrong):
            own = amount(np.broadcast_to(figure, is_wrong.shape)[k, r, t])
            yield (
                f"Item {shop.lot_name(k, r)} has a lot of {amount(plan.route_production[k, r, t])} in period "
                f"{shop.instance.periods[t]}{fault.format(own)}."
            )


def _lot_faults(shop: Shop, plan: Plan) -> Iterator[tuple[str, Array, Array]]:
    """The end of a sentence, the lots that it is about, and the figure that it quotes."""
    lots, pack = plan.route_production, shop.instance.lot_multiple[:, None, None]
    firm, least, most = shop.firm_lots, shop.min_lot[:, :, None], shop.max_lot[:, :, None]
    is_chosen = (lots > 0) & np.isnan(firm)
    yield " without a setup", (lots > 0) & (plan.route_setup == 0), lots
    yield ", where firm_lots has {}", falls_short(lots, firm) | falls_short(firm, lots), firm
    yield ", which is one of the frozen_periods", is_chosen & ~shop.is_free, lots
    yield ", below its min_lot of {}", is_chosen & falls_short(lots, least), least
    yield ", above its max_lot of {}", is_chosen & falls_short(most, lots), most
    is_broken = np.abs(lots - to_packs(lots, pack, np.rint)) > TOLERANCE * pack
    yield ", which is no multiple of its lot_multiple of {}", is_chosen & is_broken, pack
