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
    """One period's lots, as items × routes. `on_hand` is by item, and has that period's open orders in it.

    Lower levels go first, since a lot without a lead time serves its parents at once. Within a level, items
    draw in their order.
    """
    bill = shop.bill
    lots = planned.copy()
    left = on_hand.astype(float)
    lots_held_up = np.zeros(shop.items, int)
    arrives_at_once = np.where(shop.arrivals.lead_time == 0, shop.arrivals.yields, 0.0)
    rounding = TOLERANCE * bill.taken(planned[:, :, None])[:, 0]  # or a hair's lack would cost a whole pack
    first_line = np.searchsorted(bill.parent * bill.routes + bill.route, np.arange(planned.size + 1))
    for tier in reversed(bill.tiers):
        for place, route in np.argwhere(bill.takes_components[tier] & (planned[tier] > 0)):
            item = tier[place]
            owner = item * bill.routes + route
            lines = slice(first_line[owner], first_line[owner + 1])
            components = bill.component[lines]
            quantities = bill.quantity[lines]
            is_lacking = quantities * planned[item, route] > left[components] + rounding[components]
            if is_lacking.any():
                lots_held_up[components[is_lacking]] += 1
                possible = (left[components] / quantities).min()
                is_dust = possible <= TOLERANCE * planned[item, route]
                lots[item, route] = 0.0 if is_dust else _within_lot_rules(shop, item, route, possible)
            left[components] -= quantities * lots[item, route]
        left[tier] += arrives_at_once[tier] * lots[tier].sum(axis=1)
    return Release(lots, int(np.count_nonzero(lots < planned)), lots_held_up)


def _within_lot_rules(shop: Shop, item: int, route: int, most: float) -> float:
    """In whole packs, and nothing if that is less than the least lot."""
    least_lot, _ = shop.lot_range
    lot = float(to_packs(np.array(most), shop.instance.lot_multiple[item], np.floor))
    return lot if lot >= least_lot[item, route] else 0.0
