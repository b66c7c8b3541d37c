"""The models' caps on production, from which come the big-Ms and the ends of the last segments.

A cap is by item. It counts the units that free lots start over the whole horizon.
"""

import numpy as np

from ..problem.arrays import Floats
from ..problem.ceilings import most_needed, most_useful
from ..problem.errors import InputError, quoted
from ..problem.shop import Shop
from ..problem.tolerance import UNLIMITED, to_packs

_HEADROOM = 2  # twice what is ever of use leaves room for a caller's minimum lots
_SURPLUS_AT_ANY_COSTS = 10  # times what is of use: costs are mutable, so a surplus may come to pay


def most_to_make(shop: Shop, asked: Floats) -> Floats:
    """Find each item's cap, which is at least what the caller has `asked`, and what its parents' caps take.

    An item without demand gets one unit, since without a segment its `supply` would be a constant.
    """
    instance = shop.instance
    of_use = np.maximum(most_needed(shop), shop.demand[:, -1].ample() / instance.yields)
    surplus = _surplus(shop, of_use)
    most = np.maximum(_HEADROOM * np.maximum(of_use, surplus), asked)
    cap = to_packs(np.where(most > 0, most, 1.0), instance.lot_multiple, np.ceil)

    # Headroom is not given again on each level, where it would double the big-Ms each time.
    wanted = np.maximum(shop.demand[:, 1:].ample(), shop.least_by_all_rules).max(axis=1)
    besides_free_lots = wanted - shop.lowest_supply + shop.firm_taken[:, -1]
    for tier in shop.bill.tiers[1:]:
        need = (shop.bill.most_taken(cap) + besides_free_lots) / instance.yields + surplus + shop.lot_slack
        cap[tier] = to_packs(np.maximum(cap, need), instance.lot_multiple, np.ceil)[tier]
    _check_is_finite(shop, cap)
    return cap


def _check_is_finite(shop: Shop, cap: Floats) -> None:
    is_too_large = shop.bill.is_component & ~(cap < UNLIMITED)  # an overflow can leave NaN
    if is_too_large.any():
        name = quoted(shop.instance.item_names[is_too_large.argmax()])
        raise InputError(
            f"item {name}: its parents can take more than {UNLIMITED:g} of it, which no MILP solver can "
            "hold; check the quantities of the bill, or count it in larger units"
        )


def _surplus(shop: Shop, of_use: Floats) -> Floats:
    """What a parent may make only to use up components. `most_useful` alone can be too large for a big-M."""
    if not len(shop.bill):
        return np.zeros(shop.items)
    may_pay = np.maximum(most_useful(shop).amounts, _SURPLUS_AT_ANY_COSTS * of_use)
    return np.minimum(_uses_up_components(shop), may_pay)


def _uses_up_components(shop: Shop) -> Floats:
    """By item: how much of it would take the known stock and one more lot of any component, however deep."""
    bill = shop.bill
    known = shop.known_supply[:, -1] - shop.lowest_supply + _cleared_again_and_again(shop)
    made = np.zeros(shop.items)
    for level in reversed(range(1, len(bill.tiers))):
        lines = bill.of_components_on(level)
        on_hand = known + shop.instance.yields * (made + shop.lot_slack)
        np.maximum.at(made, lines.parent, on_hand[lines.component] / lines.quantity)
    return np.where(made > 0, made + shop.lot_slack, 0.0)


def _cleared_again_and_again(shop: Shop) -> Floats:
    """By item: a cover or a store can make parents use up its leftovers in every period, not just once."""
    demand = shop.demand[:, 1:]
    above_mean = (np.maximum(demand.ample(), shop.least_by_all_rules) - demand.mean).max(axis=1).clip(0)
    is_limited = (shop.cover_until[:, 0] < shop.periods) | shop.storage.size.any(axis=0)
    return np.where(is_limited, shop.periods * (above_mean + shop.instance.yields * shop.lot_slack), 0.0)


def largest_lots(shop: Shop, cap: Floats) -> Floats:
    """Find the big-M, as items × routes × periods."""
    _, max_lot = shop.lot_range
    free = np.minimum(cap[:, None], max_lot)[:, :, None]
    return np.where(shop.is_free, free, shop.firm_plan.route_production)


def segment_range(shop: Shop, cap: Floats) -> tuple[Floats, Floats]:
    """Find the least and the most supply that outside demand can draw on, each as items × periods."""
    starting = np.where(shop.is_free, largest_lots(shop, cap), 0.0).sum(axis=1)
    arrived = shop.arrivals.of(starting).cumsum(axis=1)
    highest = shop.known_supply + np.minimum(arrived, (shop.instance.yields * cap)[:, None])
    lowest = np.where(shop.bill.is_component[:, None], shop.lowest_supply[:, None], shop.known_supply)
    return lowest, np.where(shop.is_only_used[:, None], lowest, highest)
