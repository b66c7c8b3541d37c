"""Lot-for-lot MRP: the lots that a wanted supply takes on every level of the bill, and what they then lack.

It keeps every rule on lots, and knows nothing of machines. Lots are items × routes × periods, by their start.
"""

from dataclasses import dataclass

import numpy as np

from ..problem.arrays import Floats, Indices
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.tolerance import shortfall, to_packs

DUST = 1e-9
"""The share of a cumulative amount that is only rounding: far less than the exact check lets pass."""


@dataclass(frozen=True)
class Explosion:
    """`lack` is by item and period: how much must have come from outside by then, since no lot can."""

    lots: Floats
    lack: Floats

    @property
    def plan(self) -> Plan:
        return Plan.by_route(self.lots)


class LotRoom:
    """What may be added to some lots: in each place nothing, or whole packs from `least` to `most`."""

    def __init__(self, shop: Shop, lots: Floats) -> None:
        least, most = (size[:, :, None] for size in shop.lot_range)
        is_open = shop.is_free & shop.arrivals.is_in_time(shop.periods)[:, None] & (least <= most)
        self.pack = shop.instance.lot_multiple
        self.least: Floats = np.where(lots > 0, 0.0, least)
        self.most: Floats = np.where(is_open, shortfall(most, lots, DUST), 0.0)
        # A route that takes no components can lack none.
        self._routes_in_turn = np.argsort(shop.bill.takes_components, axis=1, kind="stable")

    def covering(self, items: Indices, needed: Floats) -> Floats:
        """The latest lots that start as much as is `needed` by each period. What is late is made up."""
        most = self.most[items].sum(axis=1)
        needed = needed.copy()
        for t in reversed(range(1, needed.shape[1])):
            needed[:, t - 1] = np.maximum(needed[:, t - 1], needed[:, t] - most[:, t])
        lots = np.zeros(self.most[items].shape)
        made = np.zeros(len(items))
        for t in range(needed.shape[1]):
            for route in self._routes_in_turn[items].T:
                missing = shortfall(needed[:, t], made, DUST)
                lot = to_packs(np.maximum(missing, self.least[items, route, t]), self.pack[items], np.ceil)
                lot = np.where(missing > 0, np.minimum(lot, self.most[items, route, t]), 0)
                lots[np.arange(len(items)), route, t] = lot
                made += lot
        return lots

    def within(self, items: Indices, allowed: Floats) -> Floats:
        """The earliest lots that start no more on a route than is `allowed` by each period."""
        lots = np.zeros(allowed.shape)
        made = np.zeros(allowed.shape[:2])
        for t in range(allowed.shape[2]):
            left = np.minimum(shortfall(allowed[:, :, t], made, DUST), self.most[items, :, t])
            lot = to_packs(left, self.pack[items, None], np.floor)
            lots[:, :, t] = np.where(shortfall(self.least[items, :, t], lot, DUST) > 0, 0, lot)
            made += lots[:, :, t]
        return lots


def explode(shop: Shop, wanted: Floats) -> Explosion:
    """The lots for a `wanted` net supply by item and period, if all that they lack is brought in."""
    return _exploded(shop, wanted, shop.firm_plan.route_production, is_lack_brought_in=True)


def further_lots(shop: Shop, wanted: Floats, lots: Floats) -> Floats:
    """What to add to `lots` if nothing is brought in. Parents' lots may be too early for their components."""
    return _exploded(shop, wanted, lots, is_lack_brought_in=False).lots - lots


def _exploded(shop: Shop, wanted: Floats, given: Floats, *, is_lack_brought_in: bool) -> Explosion:
    bill = shop.bill
    room = LotRoom(shop, given)
    supply = shop.gross_supply(Plan.by_route(given))
    most_arriving = shop.arrivals.of(room.most.sum(axis=1)).cumsum(axis=1)
    lots = given.copy()
    lack = np.zeros(supply.shape)
    level_of_line = bill.level[bill.component]
    for level, tier in enumerate(bill.tiers):
        taken = bill.only(level_of_line == level).taken(lots)[tier].cumsum(axis=1)
        needed = np.maximum.accumulate(shortfall(wanted[tier] + taken, supply[tier], DUST), axis=1)
        lack[tier] = np.maximum.accumulate(shortfall(needed, most_arriving[tier], DUST), axis=1)
        if is_lack_brought_in:
            needed = shortfall(needed, lack[tier], DUST)
        arrival = np.minimum(shop.arrivals.due(tier[:, None], np.arange(shop.periods)), shop.periods - 1)
        to_start = np.take_along_axis(needed, arrival, axis=1) / shop.instance.yields[tier, None]
        lots[tier] += room.covering(tier, to_start)
    return Explosion(lots, lack)
