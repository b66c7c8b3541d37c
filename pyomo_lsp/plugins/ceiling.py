"""How much of each item the search must allow for, when a caller's rows can ask for more than any demand.

Pricing looks no higher than a plant's `most_useful`. A bound or a verdict of infeasibility is therefore true
only if some best plan stays below it. That is proven from the rows if it can be, and else from a cost.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ..methods.plant.linking_rows import MATERIAL, RESERVE
from ..methods.plant.plant import Plant
from ..problem.arrays import Floats, Indices, Mask
from ..problem.tolerance import ROUNDING, shortfall, to_packs
from .rows import Rows
from .surplus import Surplus

_CLOSE_ENOUGH = 20  # a proven ceiling of up to so many times the likely one is used at once


@dataclass(frozen=True)
class Ceiling:
    """By item. Some best plan makes at most `proven`, and if there is any plan, one makes at most `enough`.

    Both may be infinite. `likely` is at most `proven`.
    """

    likely: Floats
    enough: Floats
    proven: Floats
    is_unbounded: bool = False
    """The objective rewards lots that nothing limits."""

    @classmethod
    def of(cls, plant: Plant, rows: Rows) -> "Ceiling":
        surplus = Surplus.of(plant)
        possible = np.minimum(surplus.room.sum(axis=(1, 2)), plant.most_cumulative[:, -1])
        own = np.minimum(_for_its_own_sake(plant, surplus.room, surplus.is_rewarded), possible)
        if np.isinf(own).any():
            return cls(likely=own, enough=own, proven=own, is_unbounded=True)
        asked, pull = _demands_of(rows, plant)
        with_parents = pull + plant.bill.most_usage.T
        unpulled = own + asked
        may_be_forced = surplus.is_rewarded | surplus.makes_room
        with_room_made = _for_its_own_sake(plant, surplus.room, may_be_forced) + asked
        enough = _least_fixed_point(with_room_made, with_parents, possible)
        with_surplus = _for_its_own_sake(plant, surplus.room, surplus.is_tempting) + asked
        proven = _least_fixed_point(with_surplus, with_parents, possible)

        is_pulled = np.diff(pull.indptr) > 0
        guess = _with_what_parents_take(plant, np.where(is_pulled, unpulled + unpulled.sum(), unpulled))
        likely = np.minimum(np.maximum(guess, plant.most_useful), proven)
        likely = np.where(proven <= _CLOSE_ENOUGH * likely, proven, likely)
        likely, enough, proven = to_packs(np.array([likely, enough, proven]), plant.pack, np.ceil)
        return cls(likely, enough, proven)


def still_holds(plain: Plant, changed: Plant, rows: Rows) -> bool:
    """Whether the `most_useful` of the instance's own plant is proven for what the caller has made of it.

    It is, as long as the caller gives no new reason to make a lot or to keep a setup.
    """
    return bool(
        plain.is_most_useful_proven
        and not (rows.lots.value < 0).any()
        and np.array_equal(changed.gains_by_setup, plain.gains_by_setup)
        and not (changed.least_lot > plain.least_lot).any()
        and np.array_equal(changed.least_cumulative, plain.least_cumulative)
        and np.allclose(changed.holding_cost, plain.holding_cost, rtol=ROUNDING, atol=0)
        and not shortfall(plain.unit_cost, changed.unit_cost)[changed.may_set_up].any()
    )


def _for_its_own_sake(plant: Plant, room: Floats, pays: Mask) -> Floats:
    """Demand, least supplies, forced lots, and all the `room` of the lots where more `pays`."""
    forced = np.where(plant.gains_by_setup & plant.may_set_up, plant.least_lot, 0)
    least_lot = plant.least_lot.max(axis=(1, 2))
    least = plant.least_cumulative[:, -1]
    needed = np.maximum(plant.most_useful, np.where(least > 0, least + least_lot, 0))
    if len(plant.bill):  # what parents' free lots take is added later
        room_in_rows = np.minimum(*(plant.rows.room[plant.rows[name]] for name in (MATERIAL, RESERVE)))
        missing = (-room_in_rows).max(axis=1).clip(0)
        needed = np.where(plant.bill.is_component, missing + least_lot + plant.pack, needed)
    return needed + np.where(pays, room, forced).sum(axis=(1, 2))


def _with_what_parents_take(plant: Plant, own: Floats) -> Floats:
    made = own.copy()
    for tier in plant.bill.tiers[1:]:
        made[tier] += plant.bill.most_taken(made)[tier]
    return made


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

    Beyond what it makes for its own sake and for parents, it needs only lots that ease a row or use up
    components, and those have a price.
    """
    surplus = Surplus.of(plant)
    may_be_wanted = surplus.is_tempting
    may_be_wanted.flat[rows.lots.column[rows.lots.value < 0]] = True
    own = _for_its_own_sake(plant, surplus.room, surplus.is_rewarded)
    paid_for = surplus.affordable(cost, may_be_wanted)
    return to_packs(_with_what_parents_take(plant, own + paid_for), plant.pack, np.ceil)
