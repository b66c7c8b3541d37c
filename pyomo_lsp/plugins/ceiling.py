"""How much of each item the search must allow for, when a caller's rows can ask for more than any demand.

Pricing looks no higher than a plant's `most_useful`. A bound or a verdict of infeasibility is therefore true
only if some best plan stays below it. That is proven from the rows if it can be, and else from a cost.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ..methods.plant.plant import Plant
from ..problem.arrays import Floats, Indices, divided
from ..problem.tolerance import to_packs
from .rows import Rows

_CLOSE_ENOUGH = 20  # a proven ceiling of up to so many times the likely one is used at once


@dataclass(frozen=True)
class Ceiling:
    """By item. Some best plan makes at most `proven`, which may be infinite. `likely` is at most that."""

    likely: Floats
    proven: Floats
    is_unbounded: bool = False
    """The objective rewards lots that nothing limits."""

    @classmethod
    def of(cls, plant: Plant, rows: Rows) -> "Ceiling":
        possible = np.minimum(plant.room_for_lot.sum(axis=(1, 2)), plant.most_cumulative[:, -1])
        own = np.minimum(_for_its_own_sake(plant), possible)
        if np.isinf(own).any():
            return cls(likely=own, proven=own, is_unbounded=True)
        asked, pull = _demands_of(rows, plant)
        unpulled = own + asked
        proven = _least_fixed_point(unpulled, pull, possible)
        is_pulled = np.diff(pull.indptr) > 0
        likely = np.minimum(np.where(is_pulled, unpulled + unpulled.sum(), unpulled), proven)
        likely = np.where(proven <= _CLOSE_ENOUGH * likely, proven, likely)
        return cls(likely=to_packs(likely, plant.pack, np.ceil), proven=to_packs(proven, plant.pack, np.ceil))


def _net_price(plant: Plant) -> Floats:
    """Of a unit in each lot, if it is never sold."""
    held_to_the_end = np.flip(np.flip(plant.holding_cost, 1).cumsum(axis=1), 1)
    return plant.unit_cost + held_to_the_end[:, None]


def _for_its_own_sake(plant: Plant) -> Floats:
    """Demand, least supplies, forced lots, and lots that the objective rewards."""
    is_rewarded = _net_price(plant) < 0
    forced = np.where(plant.gains_by_setup & plant.may_set_up, plant.least_lot, 0)
    least = plant.least_cumulative[:, -1]
    needed = np.maximum(plant.most_useful, np.where(least > 0, least + plant.least_lot.max(axis=(1, 2)), 0))
    return needed + np.where(is_rewarded, plant.room_for_lot, forced).sum(axis=(1, 2))


def _demands_of(rows: Rows, plant: Plant) -> tuple[Floats, csr_array]:
    """The most that the rows can ask of each item: `asked` + `pull` @ what each item makes.

    A row asks for an item if more of that item eases it. At worst the item has to make up the whole row
    alone, with its least useful lot.
    """
    lots = rows.lots.only(plant.may_set_up.flat[rows.lots.column])
    lots_an_item = plant.routes * plant.periods
    easing = lots.only(lots.value < 0)
    units_a_miss = _largest(
        easing.column // lots_an_item, easing.row, -1 / easing.value, (plant.items, len(rows))
    )

    rounding = plant.least_lot.max(axis=(1, 2)) + plant.pack
    asked = units_a_miss @ rows.most_excess_by_setups().clip(0) + np.diff(units_a_miss.indptr) * rounding

    straining = lots.only(lots.value > 0)
    by_lot = (units_a_miss @ straining.matrix((len(rows), plant.possible_setups))).tocoo()
    return asked, _largest(by_lot.row, by_lot.col // lots_an_item, by_lot.data, (plant.items, plant.items))


def _largest(row: Indices, column: Indices, value: Floats, shape: tuple[int, int]) -> csr_array:
    """A matrix with the largest of the values, all above 0, that meet in each place."""
    places, place = np.unique(np.ravel_multi_index((row, column), shape), return_inverse=True)
    largest = np.zeros(len(places))
    np.maximum.at(largest, place, value)
    return csr_array((largest, np.unravel_index(places, shape)), shape)


def _least_fixed_point(base: Floats, pull: csr_array, possible: Floats) -> Floats:
    """Of made = min(base + pull @ made, possible); `possible` for the items that a circle keeps raising."""
    made = np.minimum(base, possible)
    rounds = 0
    while True:
        higher = np.minimum(base + pull @ made, possible)
        is_rising = higher > made
        if not is_rising.any():
            return made
        rounds += 1
        # Without a circle, a chain has been followed to its end by now.
        made = np.where(is_rising, possible if rounds > len(base) else higher, made)


def affordable(plant: Plant, rows: Rows, cost: float) -> Floats:
    """If the best plans cost at most `cost`, one of them makes no more of each item than this.

    Beyond what it makes for its own sake, it needs only lots that ease a row, and those have a price.
    """
    price = _net_price(plant)
    rewards = (price[price < 0] * plant.room_for_lot[price < 0]).sum() + plant.setup_cost.clip(max=0).sum()
    saved_by_selling = (plant.holding_cost * (plant.demand.mean[:, 1:] - plant.known_supply)).sum()
    budget = max(cost - plant.fixed_cost - rewards + saved_by_selling, 0)
    eases_a_row = np.zeros(plant.shape, bool)
    eases_a_row.flat[rows.lots.column[rows.lots.value < 0]] = True
    cheapest = np.where(eases_a_row & plant.may_set_up & (price >= 0), price, np.inf).min(axis=(1, 2))
    return to_packs(_for_its_own_sake(plant) + divided(budget, cheapest, np.inf), plant.pack, np.ceil)
