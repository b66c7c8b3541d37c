"""The shop floor of a replay: a lot starts only as far as its components are there."""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Indices
from ..problem.shop import Shop
from ..problem.tolerance import TOLERANCE, to_packs


class Release(NamedTuple):
    """`lots` is items × routes. `lots_held_up` is by item: how many of the lots that were cut lacked it."""

    lots: Floats
    lots_cut: int
    lots_held_up: Indices


def release(shop: Shop, planned: Floats, on_hand: Floats) -> Release:
    """One period's lots, as items × routes. `on_hand` is by item, and has that period's open orders in it."""
    bill = shop.bill
    lots = planned.copy()
    left = on_hand.astype(float)
    lots_held_up = np.zeros(shop.items, int)
    arrives_at_once = np.where(shop.arrivals.lead_time == 0, shop.arrivals.yields, 0.0)
    rounding = TOLERANCE * bill.taken(planned[:, :, None])[:, 0]  # or a hair's lack would cost a whole pack
    for items in _turns(shop):
        for place, route in np.argwhere(bill.takes_components[items] & (planned[items] > 0)):
            item = items[place]
            lines = bill.lines_of(item, route)
            components = bill.component[lines]
            quantities = bill.quantity[lines]
            is_lacking = quantities * planned[item, route] > left[components] + rounding[components]
            if is_lacking.any():
                lots_held_up[components[is_lacking]] += 1
                possible = (left[components] / quantities).min()
                is_dust = possible <= TOLERANCE * planned[item, route]
                lots[item, route] = 0.0 if is_dust else _within_lot_rules(shop, item, route, possible)
            left[components] -= quantities * lots[item, route]
        left[items] += arrives_at_once[items] * lots[items].sum(axis=1)
    return Release(lots, int(np.count_nonzero(lots < planned)), lots_held_up)


def _turns(shop: Shop) -> list[Indices]:
    """The order in which items draw on stock: from the products down, since those are nearest a customer.

    But components without a lead time come first, and from the bottom up, as their parents wait for them.
    """
    tiers = shop.bill.tiers
    serves_at_once = shop.bill.is_component & (shop.arrivals.lead_time == 0)
    first = [tier[serves_at_once[tier]] for tier in reversed(tiers)]
    return first + [tier[~serves_at_once[tier]] for tier in tiers]


def _within_lot_rules(shop: Shop, item: int, route: int, most: float) -> float:
    """In whole packs, and nothing if that is less than the least lot."""
    least_lot, _ = shop.lot_range
    lot = float(to_packs(np.array(most), shop.instance.lot_multiple[item], np.floor))
    return lot if lot >= least_lot[item, route] else 0.0
