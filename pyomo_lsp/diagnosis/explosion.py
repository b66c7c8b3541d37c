"""Lot-for-lot MRP: the lots that a wanted supply takes on every level of the bill, and what they then lack.

It keeps every rule on lots, and the `hours` that it is given by resource and period, which may be infinite.
Lots are items × routes × periods, by their start.
"""

from dataclasses import dataclass

import numpy as np

from ..problem.arrays import Floats, Indices
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.tolerance import shortfall, to_packs
from .machines import Machines

DUST = 1e-9
"""The share of a cumulative amount that is only rounding: far less than the exact check lets pass."""

_DUST_OF_ALL_STEPS = 10 * DUST  # the steps from a need to its lots may each leave some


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

    def __init__(self, shop: Shop, lots: Floats, hours: Floats) -> None:
        least, most = (size[:, :, None] for size in shop.lot_range)
        is_open = shop.is_free & shop.arrivals.is_in_time(shop.periods)[:, None] & (least <= most)
        self.machines = Machines(shop, lots, hours)
        self.pack = shop.instance.lot_multiple
        self.least: Floats = np.where(lots > 0, 0.0, least)
        self.most: Floats = np.where(is_open, shortfall(most, lots, DUST), 0.0)
        # A route that takes no components can lack none.
        self._routes_in_turn = np.argsort(shop.bill.takes_components, axis=1, kind="stable")

    def covering(self, items: Indices, needed: Floats) -> Floats:
        """The latest lots that start as much as is `needed` by each period. What is late is made up.

        They have yet to be `levelled`.
        """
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

    def levelled(self, items: Indices, lots: Floats) -> tuple[Floats, Floats]:
        """Move what the machines cannot hold to earlier periods, and book the lots.

        Also give, by item and route, what finds no room even in the first period.
        """
        lots = lots.copy()
        moved = np.zeros(lots.shape[:2])
        if not self.machines.can_bind:
            return lots, moved
        for t in reversed(range(lots.shape[2])):
            asked = lots[:, :, t] + moved
            at_least = np.where(asked > 0, np.maximum(asked, self.least[items, :, t]), 0)
            lots[:, :, t] = self._booked(items, at_least, t)
            moved = shortfall(asked, lots[:, :, t], DUST)
        return lots, moved

    def within(self, items: Indices, allowed: Floats) -> Floats:
        """The earliest lots that start no more on a route than is `allowed` by each period."""
        lots = np.zeros(allowed.shape)
        made = np.zeros(allowed.shape[:2])
        for t in range(allowed.shape[2]):
            lots[:, :, t] = self._booked(items, shortfall(allowed[:, :, t], made, DUST), t)
            made += lots[:, :, t]
        return lots

    def _booked(self, items: Indices, asked: Floats, period: int) -> Floats:
        """As much of those lots of one period as can be, which then takes its time on the machines."""
        lots = self._rounded_down(items, np.minimum(asked, self.most[items, :, period]), period)
        lots = self._rounded_down(items, self.machines.most_that_fits(items, lots, period), period)
        self.machines.book(items, lots, period)
        return lots

    def _rounded_down(self, items: Indices, lots: Floats, period: int) -> Floats:
        lots = to_packs(lots, self.pack[items, None], np.floor)
        return np.where(shortfall(self.least[items, :, period], lots, DUST) > 0, 0, lots)


def unlimited(shop: Shop) -> Floats:
    """The hours for an explosion that ignores the machines."""
    return np.full(shop.capacity.shape, np.inf)


def all_hours(shop: Shop) -> Floats:
    return shop.capacity + shop.overtime


def explode(shop: Shop, wanted: Floats, hours: Floats) -> Explosion:
    """The lots for a `wanted` net supply by item and period, if all that they lack is brought in."""
    return _exploded(shop, wanted, shop.firm_plan.route_production, hours, is_lack_brought_in=True)


def further_lots(shop: Shop, wanted: Floats, lots: Floats, hours: Floats) -> Floats:
    """What to add to `lots` if nothing is brought in. They may be too early for components and machines."""
    return _exploded(shop, wanted, lots, hours, is_lack_brought_in=False).lots - lots


def _exploded(
    shop: Shop, wanted: Floats, given: Floats, hours: Floats, *, is_lack_brought_in: bool
) -> Explosion:
    """Add to the `given` lots from the products down, so that each level meets a need that is known."""
    bill = shop.bill
    room = LotRoom(shop, given, hours)
    supply = shop.gross_supply(Plan.by_route(given))
    most_arriving = shop.arrivals.of(room.most.sum(axis=1)).cumsum(axis=1)
    lots = given.copy()
    lack = np.zeros(supply.shape)
    for level, tier in enumerate(bill.tiers):
        taken = bill.of_components_on(level).taken(lots)[tier].cumsum(axis=1)
        needed = np.maximum.accumulate(shortfall(wanted[tier] + taken, supply[tier], DUST), axis=1)
        brought_in = _lack(needed, most_arriving[tier]) if is_lack_brought_in else np.zeros(())
        to_arrive = shortfall(needed, brought_in, DUST)
        arrival = np.minimum(shop.arrivals.due(tier[:, None], np.arange(shop.periods)), shop.periods - 1)
        to_start = np.take_along_axis(to_arrive, arrival, axis=1) / shop.instance.yields[tier, None]
        room.machines.turn_to(level)
        added, left_over = room.levelled(tier, room.covering(tier, to_start))
        if not is_lack_brought_in:
            first_open = (room.most[tier] > 0).argmax(axis=2)
            added += left_over[:, :, None] * (np.arange(shop.periods) == first_open[:, :, None])
        lots[tier] += added
        lack[tier] = _lack(needed, shop.arrivals.of((lots - given).sum(axis=1))[tier].cumsum(axis=1))
    return Explosion(lots, lack)


def _lack(needed: Floats, arrived: Floats) -> Floats:
    return np.maximum.accumulate(shortfall(needed, arrived, _DUST_OF_ALL_STEPS), axis=1)
