"""The time that an explosion has left on each resource, as it goes from one level of the bill to the next."""

import numpy as np

from ..problem.arrays import Floats, Indices, divided
from ..problem.plan import Plan
from ..problem.shop import Shop, largest_lot
from ..problem.tolerance import shortfall


class Machines:
    """`hours` is by resource and period, and `lots` have had their part of it.

    Levels that share a resource each get a share of it, since parents are of no use without components.
    """

    def __init__(self, shop: Shop, lots: Floats, hours: Floats) -> None:
        self.shop = shop
        self.can_bind = bool(np.isfinite(hours).any())
        self._has_setup = lots > 0
        if self.can_bind:
            self._left = shortfall(hours, shop.load(Plan.by_route(lots)))
            self._shares = _shares(shop)
            self._free = np.where(np.isinf(self._left), np.inf, 0.0)

    def turn_to(self, level: int) -> None:
        """Give a level its share of the time, on top of what the levels before it have not used."""
        if self.can_bind:
            self._free += self._shares[level, :, None] * np.nan_to_num(self._left, posinf=0)

    def most_that_fits(self, items: Indices, lots: Floats, period: int) -> Floats:
        """Cut lots, by item and route, to the time that is free.

        The longest runs go first, so that the fewest setups fill a resource.
        """
        if not self.can_bind:
            return lots
        resource, setup_time, unit_time = self._uses(items, lots, period)
        run_time = unit_time * lots[:, :, None]
        order = np.lexsort((-run_time.ravel(), resource.ravel()))
        time = (setup_time + run_time).ravel()[order]
        time_before = time.cumsum() - time
        sorted_resources = resource.ravel()[order]
        first_on_its_resource = sorted_resources.searchsorted(sorted_resources)
        queue_ahead = np.empty(resource.shape)
        queue_ahead.flat[order] = time_before - time_before[first_on_its_resource]
        room = np.maximum(self._free[resource, period] - queue_ahead, 0)
        fitting = largest_lot(room, setup_time, unit_time)
        return np.minimum(lots, fitting.min(axis=2).clip(0))

    def book(self, items: Indices, lots: Floats, period: int) -> None:
        if self.can_bind:
            resource, setup_time, unit_time = self._uses(items, lots, period)
            np.subtract.at(self._free[:, period], resource, setup_time + unit_time * lots[:, :, None])

    def _uses(self, items: Indices, lots: Floats, period: int) -> tuple[Indices, Floats, Floats]:
        """The resource, the setup time that is still to pay, and the unit time: items × routes × uses."""
        shop = self.shop
        needs_setup = (lots > 0) & ~self._has_setup[items, :, period]
        setup_time = np.where(needs_setup[:, :, None], shop.setup_time[items, :, :, period], 0)
        return shop.resource_used[items], setup_time, shop.unit_time[items, :, :, period]


def _shares(shop: Shop) -> Floats:
    """Levels × resources: each level's part of the load, if all that is needed is made lot for lot."""
    bill = shop.bill
    wanted = np.maximum(shop.demand.mean[:, -1], shop.least_by_all_rules.max(axis=1))
    made = (wanted - shop.lowest_supply + shop.firm_taken[:, -1]) / shop.instance.yields
    for tier in bill.tiers[1:]:
        made[tier] += (bill.most_taken(made) / shop.instance.yields)[tier]
    time = shop.setup_time.sum(axis=3) + shop.unit_time.mean(axis=3) * made[:, None, None]
    load = np.zeros((len(bill.tiers), len(shop.resources)))
    np.add.at(load, (bill.level[:, None, None], shop.resource_used), time)
    return divided(load, load.sum(axis=0), 1 / len(bill.tiers))
