"""How much of each item the search must allow for, when a caller's rows can ask for more than any demand.

Pricing looks no higher than a plant's `top`. A bound or a verdict of infeasibility is therefore true only if
some best plan stays below it. Here that is proven from the rows where it can be, and else from a plan's cost.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ..methods.plant.plant import Plant
from ..problem.arrays import Floats, divided
from ..problem.tolerance import to_packs
from .rows import Rows

_CLOSE_ENOUGH = 20  # a proven ceiling of up to so many times the likely one is used at once


@dataclass(frozen=True)
class Ceiling:
    """By item. Some best plan makes at most `proven`, which may be infinite. `likely` is at most that."""

    likely: Floats
    proven: Floats
    is_unbounded: bool
    """The objective rewards lots that nothing limits."""

    @classmethod
    def of(cls, plant: Plant, rows: Rows) -> "Ceiling":
        possible = np.minimum(plant.room_for_lot.sum(axis=(1, 2)), plant.most_made[:, -1])
        own = np.minimum(_for_its_own_sake(plant), possible)
        if np.isinf(own).any():
            return cls(own, own, is_unbounded=True)
        asked, pull = _demands_of(rows, plant)
        proven = _least_fixed_point(own + asked, pull, possible)
        likely = np.minimum(own + asked + np.where(pull.any(axis=1), (own + asked).sum(), 0), proven)
        likely = np.where(proven <= _CLOSE_ENOUGH * likely, proven, likely)
        return cls(to_packs(likely, plant.pack, np.ceil), to_packs(proven, plant.pack, np.ceil), False)


def _net_price(plant: Plant) -> Floats:
    """Of a unit in each lot, if it is never sold."""
    return plant.unit_cost + plant.holding_cost[:, None, ::-1].cumsum(axis=2)[..., ::-1]


def _for_its_own_sake(plant: Plant) -> Floats:
    """Demand, least supplies, forced lots, and lots that the objective rewards."""
    is_rewarded = _net_price(plant) < 0
    forced = np.where(plant.gains_by_setup & plant.may_set_up, plant.least_lot, 0)
    least = plant.least_made[:, -1]
    needed = np.maximum(plant.top, np.where(least > 0, least + plant.least_lot.max(axis=(1, 2)), 0))
    return needed + np.where(is_rewarded, plant.room_for_lot, forced).sum(axis=(1, 2))


def _demands_of(rows: Rows, plant: Plant) -> tuple[Floats, Floats]:
    """The most that the rows can ask of each item: `asked` + `pull` @ what each item makes.

    A row asks for an item if more of that item eases it. At worst the item has to make up the whole row
    alone, with its least useful lot.
    """
    eases = np.where(plant.may_set_up & (rows.per_lot < 0), -rows.per_lot, np.inf).min(axis=(2, 3))
    units_a_miss = 1 / eases  # rows × items
    by_setups = np.maximum(rows.per_setup.clip(0).sum(axis=(1, 2, 3)) - rows.size, 0)
    rounding = plant.least_lot.max(axis=(1, 2)) + plant.pack
    asked = by_setups @ units_a_miss + np.count_nonzero(units_a_miss, axis=0) * rounding
    strain = csr_array(np.where(plant.may_set_up, rows.per_lot.clip(0), 0).reshape(-1, plant.setup_cost.size))
    by_lot = (csr_array(units_a_miss.T) @ strain).tocoo()  # items × lots
    pull = np.zeros((plant.items, plant.items))
    np.maximum.at(pull, (by_lot.row, by_lot.col // (plant.routes * plant.periods)), by_lot.data)
    return asked, pull


def _least_fixed_point(base: Floats, pull: Floats, possible: Floats) -> Floats:
    """Of made = min(base + pull @ made, possible); `possible` for the items that a circle keeps raising."""

    def raised(made: Floats) -> Floats:
        is_endless = (pull[:, np.isinf(made)] > 0).any(axis=1)
        with np.errstate(over="ignore"):
            return np.minimum(
                np.where(is_endless, np.inf, base + pull @ np.nan_to_num(made, posinf=0)), possible
            )

    made, rounds = np.minimum(base, possible), 0
    while (is_rising := (higher := raised(made)) > made).any():
        rounds += 1
        # Without a circle, a chain has been followed to its end by now.
        made = np.where(is_rising, possible if rounds > len(base) else higher, made)
    return made


def affordable(plant: Plant, rows: Rows, cost: float) -> Floats:
    """If the best plans cost at most `cost`, one of them makes no more of each item than this.

    Beyond what it makes for its own sake, it needs only lots that ease a row, and those have a price.
    """
    price = _net_price(plant)
    rewards = (price[price < 0] * plant.room_for_lot[price < 0]).sum() + plant.setup_cost.clip(max=0).sum()
    saved_by_selling = (plant.holding_cost * (plant.demand.mean[:, 1:] - plant.known)).sum()
    budget = max(cost - plant.fixed_cost - rewards + saved_by_selling, 0)
    eases_a_row = plant.may_set_up & (rows.per_lot < 0).any(axis=0) & (price >= 0)
    cheapest = np.where(eases_a_row, price, np.inf).min(axis=(1, 2))
    return to_packs(_for_its_own_sake(plant) + divided(budget, cheapest, np.inf), plant.pack, np.ceil)
