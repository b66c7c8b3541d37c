"""A caller's constraints on several of a plant's setups and lots, as a family of linking rows."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, eye_array, hstack, kron, vstack

from ..methods.plant.linking_rows import MATERIAL, RESERVE, Family
from ..methods.plant.plant import Plant
from ..methods.plant.scaling import with_family
from ..methods.plant.terms import Quantity
from ..problem.arrays import Floats
from ..solvers.sparse import Entries

CALLERS = "caller's"

_NO_SOLUTION = 2  # `linprog`'s status


@dataclass(frozen=True)
class Rows:
    """Σ setup terms + Σ lot terms ≤ `limit`. A term's column is a flat position in the plant's lots."""

    setups: Entries
    lots: Entries
    limit: Floats

    def __len__(self) -> int:
        return len(self.limit)

    def added_to(self, plant: Plant) -> Plant:
        if not len(self):
            return plant
        terms = {Quantity.SETUP: self.setups, Quantity.LOT: self.lots}
        # The `Ceiling` sees to `most_useful`.
        return with_family(plant, Family(CALLERS, self.limit, terms, may_ask_for_production=True))

    def most_excess_by_setups(self) -> Floats:
        """By how much each row is passed without lots, with just the setups that strain it."""
        return self.setups.only(self.setups.value > 0).row_totals(len(self)) - self.limit

    def tightened(self, plant: Plant) -> "Rows":
        """With each big-M cut to the most that its row can be passed by, for plans below `most_useful`.

        A row is kept to a share of its largest term, so a big-M would let it be broken unnoticed.
        """
        largest = np.minimum(plant.largest_lot.clip(0), plant.most_useful[:, None, None])
        by_lots = self.lots.only(self.lots.value > 0).times(largest.ravel()).row_totals(len(self))
        most_excess = by_lots + self.most_excess_by_setups()
        cut_at = np.where(most_excess > 0, most_excess, np.inf)[self.setups.row]
        cut = self.setups.value.clip(-cut_at, cut_at)
        taken_off = np.bincount(self.setups.row, (self.setups.value - cut).clip(0), len(self))
        return Rows(Entries(self.setups.row, self.setups.column, cut), self.lots, self.limit - taken_off)


def contradict_each_other(plant: Plant, rows: Rows) -> bool:
    """Whether the rows have no solution at any height, even with setups and packs in fractions."""
    count = plant.possible_setups
    own = hstack([rows.setups.matrix((len(rows), count)), rows.lots.matrix((len(rows), count))])
    lots_so_far = kron(eye_array(plant.items), np.tile(np.tri(plant.periods), plant.routes))
    cumulative = hstack([csr_array((plant.cells, count)), lots_so_far]).tocsr()
    most = plant.most_cumulative.ravel()
    is_capped = np.isfinite(most)
    lower = [plant.must_set_up, np.where(plant.must_set_up, plant.least_lot, 0)]
    upper = [plant.may_set_up, plant.room_for_lot]
    on_materials, room = _material_rows(plant, cumulative)
    found = linprog(
        np.zeros(2 * count),
        A_ub=vstack([own, -cumulative, cumulative[is_capped], on_materials]),
        b_ub=np.concatenate([rows.limit, -plant.implied_least_cumulative.ravel(), most[is_capped], room]),
        bounds=np.column_stack([np.ravel(lower), np.ravel(upper)]),
    )
    return bool(found.status == _NO_SOLUTION)


def _material_rows(plant: Plant, cumulative: csr_array) -> tuple[csr_array, Floats]:
    """State the bill's rows and their limits in setups and lots, as `cumulative` states production so far."""
    rows = plant.rows
    numbers = np.ravel([rows[name] for name in (MATERIAL, RESERVE) if name in rows.families]).astype(int)
    numbers = numbers[np.isfinite(rows.room[numbers])]
    by_cumulative = rows.entries(Quantity.CUMULATIVE).matrix((len(rows), plant.cells)).tocsr()[numbers]
    count = plant.possible_setups
    by_lot = rows.of_lots(np.arange(count)).matrix((len(rows), count)).tocsr()[numbers]
    return by_cumulative @ cumulative + hstack([csr_array(by_lot.shape), by_lot]), rows.room[numbers]
