"""How much of each item the search must allow for, when a caller's rows can ask for more than any demand.

Pricing looks no higher than a plant's `top`. A bound or a verdict of infeasibility is therefore true only if
some best plan stays below it. Here that is proven from the rows where it can be, and else from a plan's cost.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, eye_array, hstack, kron, vstack

from ...problem.arrays import Floats, divided
from ...problem.tolerance import to_packs
from ..decomposition.pricing.branch import least_made
from ..plant.plant import Plant

_CLOSE_ENOUGH = 20  # a proven ceiling of up to so many times the likely one is used at once
_NO_SOLUTION = 2  # `linprog`'s status


@dataclass(frozen=True)
class Rows:
    """per_setup · setups + per_lot · lots ≤ size. The factors are rows × items × routes × periods."""

    per_setup: Floats
    per_lot: Floats
    size: Floats


@dataclass(frozen=True)
class Ceiling:
    """By item. Some best plan makes at most `proven`, which may be infinite. `likely` is at most that."""

    likely: Floats
    proven: Floats
    is_unbounded: bool
    """The objective rewards lots that nothing limits."""

    @classmethod
    def of(cls, plant: Plant, rows: Rows) -> "Ceiling":
        largest = np.where(plant.may_set_up, plant.largest_lot.clip(0), 0)
        possible = np.minimum(largest.sum(axis=(1, 2)), plant.most_made[:, -1])
        own = np.minimum(_for_its_own_sake(plant, largest), possible)
        if np.isinf(own).any():
            return cls(own, own, is_unbounded=True)
        asked, pull = _demands_of(rows, plant)
        proven = _least_fixed_point(own + asked, pull, possible)
        likely = np.minimum(own + asked + np.where(pull.any(axis=1), (own + asked).sum(), 0), proven)
        likely = np.where(proven <= _CLOSE_ENOUGH * likely, proven, likely)
        return cls(to_packs(likely, plant.pack, np.ceil), to_packs(proven, plant.pack, np.ceil), False)


def _for_its_own_sake(plant: Plant, largest: Floats) -> Floats:
    """Demand, least supplies, forced lots, and lots that the objective rewards."""
    holding_to_the_end = plant.holding_cost[:, None, ::-1].cumsum(axis=2)[..., ::-1]
    is_rewarded = plant.unit_cost + holding_to_the_end < 0
    forced = np.where(plant.gains_by_setup & plant.may_set_up, plant.least_lot, 0)
    least = plant.least_made[:, -1]
    needed = np.maximum(plant.top, np.where(least > 0, least + plant.least_lot.max(axis=(1, 2)), 0))
    return needed + np.where(is_rewarded, largest, forced).sum(axis=(1, 2))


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


def affordable(plant: Plant, cost: float) -> Floats:
    """No plan that costs at most `cost` makes more of an item than this. What it ends with costs holding."""
    is_rewarded = plant.may_set_up & (plant.unit_cost < 0)
    rewards = (plant.unit_cost[is_rewarded] * plant.largest_lot[is_rewarded].clip(0)).sum()
    budget = cost - plant.fixed_cost - plant.setup_cost.clip(max=0).sum() - rewards
    price = np.where(plant.may_set_up, plant.unit_cost.clip(0), np.inf).min(axis=(1, 2))
    sold = np.maximum(plant.demand.mean[:, -1] - plant.known[:, -1], 0)
    return to_packs(sold + divided(budget, price + plant.holding_cost[:, -1], np.inf), plant.pack, np.ceil)


def contradict_each_other(plant: Plant, rows: Rows) -> bool:
    """Whether the rows have no solution at any height, even with setups and packs in fractions."""
    count, (least, most) = plant.setup_cost.size, (least_made(plant).ravel(), plant.most_made.ravel())
    so_far = kron(eye_array(plant.items), np.tile(np.tri(plant.periods), plant.routes))
    made = hstack([csr_array((plant.cells, count)), so_far]).tocsr()
    own = csr_array(np.hstack([rows.per_setup.reshape(-1, count), rows.per_lot.reshape(-1, count)]))
    is_capped = np.isfinite(most)
    low = [plant.must_set_up, np.where(plant.must_set_up, plant.least_lot, 0)]
    high = [plant.may_set_up, np.where(plant.may_set_up, plant.largest_lot.clip(0), 0)]
    found = linprog(
        np.zeros(2 * count),
        A_ub=vstack([own, -made, made[is_capped]]),
        b_ub=np.concatenate([rows.size, -least, most[is_capped]]),
        bounds=np.column_stack([np.ravel(low), np.ravel(high)]),
    )
    return bool(found.status == _NO_SOLUTION)
