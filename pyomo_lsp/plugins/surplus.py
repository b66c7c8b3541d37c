"""What it costs to make a unit that is never sold. That sets a limit to how much a good plan can make."""

from dataclasses import dataclass

import numpy as np

from ..methods.plant.linking_rows import COVER, MATERIAL, STORES
from ..methods.plant.plant import Plant
from ..methods.plant.schedule import cumulative_production
from ..methods.plant.terms import PRODUCTION
from ..problem.arrays import Floats, Mask, divided, sums_to_the_end
from ..problem.arrivals import Arrivals

_ROUNDING = 1e-12  # of the terms of a price


@dataclass(frozen=True)
class Surplus:
    """Prices are of a unit that is held to the end. They and `room` are items × routes × periods."""

    plant: Plant
    price_from_stock: Floats
    """If the unit's components would otherwise lie in stock."""
    price: Floats
    """If they are made for it. The two are the same for an item without components."""
    worth: Floats
    """Items × periods: the least `price` of a component by then. It never rises, and is 0 for a product."""
    room: Floats
    """The most that a lot can be, by its own limits and by what there can be of its components."""

    @classmethod
    def of(cls, plant: Plant) -> "Surplus":
        held = sums_to_the_end(plant.holding_cost)
        size = np.abs(plant.unit_cost) + held[:, None]
        from_stock = _without_rounding(plant.unit_cost + held[:, None], size)
        arrivals = Arrivals(plant.lead_time, np.ones(plant.items))
        price = from_stock
        worth = np.zeros(held.shape)
        for tier in reversed(plant.bill.tiers[1:]):
            counts = plant.may_set_up[tier] & (price[tier] >= 0)
            worth[tier] = _least_so_far(np.where(counts, price[tier], np.inf).min(axis=1), held[tier])
            price = _without_rounding(from_stock + arrivals.by_arrival(plant.bill.content(worth)), size)
        return cls(plant, from_stock, price, worth, _room(plant, arrivals))

    @property
    def is_rewarded(self) -> Mask:
        """Where more always lowers the cost."""
        return self.price < 0

    @property
    def is_tempting(self) -> Mask:
        """Where more lowers the cost, or makes room, as long as components are left over."""
        return (self.price_from_stock < 0) | self.makes_room

    @property
    def makes_room(self) -> Mask:
        """Where more takes components out of a store, or from under their `max_cover`."""
        plant = self.plant
        rows = plant.rows
        is_a_limit = np.zeros(len(rows), bool)
        for name in rows.families.keys() & {STORES, COVER}:
            is_a_limit[rows[name]] = np.isfinite(rows.limit[rows[name]])
        eases_one = np.zeros(plant.items, bool)
        for quantity in PRODUCTION:
            terms = rows.entries(quantity)
            easing = terms.column[is_a_limit[terms.row] & (terms.value < 0)]
            eases_one[np.unravel_index(easing, quantity.shape(*plant.shape))[0]] = True
        return np.broadcast_to((eases_one & ~plant.is_outlet)[:, None, None], plant.shape)

    def affordable(self, cost: float, lots: Mask) -> Floats:
        """By item: the most of those `lots` that a plan of this cost can make, beyond what parents take.

        Put the fall in `worth` on each material row as its price. A plan's cost is then at least a constant,
        plus each product's lots at their `price`, plus what is left of each component at its last `worth`.
        """
        plant = self.plant
        is_rewarded = self.is_rewarded
        gain = (self.price - self.worth[:, None])[is_rewarded]
        rewards = gain @ self.room[is_rewarded] + plant.setup_cost.clip(max=0).sum()
        saved_by_selling = (plant.holding_cost * (plant.demand.mean[:, 1:] - plant.known_supply)).sum()
        budget = max(cost - plant.fixed_cost - rewards + saved_by_selling + self._worth_of_known_stock(), 0)

        counts = lots & plant.may_set_up & ~is_rewarded
        price = np.where(plant.bill.is_component[:, None, None], self.worth[:, None, -1:], self.price)
        return divided(budget, np.where(counts, price, np.inf).min(axis=(1, 2)), np.inf)

    def _worth_of_known_stock(self) -> float:
        is_component = self.plant.bill.is_component
        if not is_component.any():
            return 0.0
        rows = self.plant.rows
        fall = -np.diff(self.worth[is_component], append=0)
        return float((fall * rows.limit[rows[MATERIAL][is_component]]).sum())


def _without_rounding(price: Floats, size: Floats) -> Floats:
    return np.where(np.abs(price) <= _ROUNDING * size, 0.0, price)


def _least_so_far(price: Floats, held: Floats) -> Floats:
    """Until a first lot can arrive there is only stock, which is worth at least what holding it costs."""
    least = np.minimum.accumulate(price, axis=1)
    first = np.where(np.isfinite(least), least, 0).max(axis=1, keepdims=True)
    return np.where(np.isfinite(least), least, np.maximum(first, held))


def _room(plant: Plant, arrivals: Arrivals) -> Floats:
    bill = plant.bill
    room = plant.room_for_lot
    for level in reversed(range(1, len(bill.tiers))):
        lines = bill.of_components_on(level)
        known = (plant.rows.limit + plant.rows.tolerance)[plant.rows[MATERIAL]]
        most = (known + cumulative_production(room)).clip(0)
        by_start = np.full(plant.shape, np.inf)
        np.minimum.at(by_start, (lines.parent, lines.route), most[lines.component] / lines.quantity[:, None])
        room = np.minimum(room, arrivals.by_arrival(by_start, np.inf))
    return room
