"""A caller's constraints on several of a plant's setups and lots."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, eye_array, hstack, kron, vstack

from ..methods.decomposition.pricing.branch import least_made
from ..methods.plant.plant import Plant
from ..problem.arrays import Floats

_NO_SOLUTION = 2  # `linprog`'s status
_LOTS = (1, 2, 3)


@dataclass(frozen=True)
class Rows:
    """per_setup · setups + per_lot · lots ≤ size. The factors are rows × items × routes × periods."""

    per_setup: Floats
    per_lot: Floats
    size: Floats

    def tightened(self, plant: Plant) -> "Rows":
        """With each big-M cut to the most that its row can be passed by, for plans below the plant's `top`.

        A row is kept to a share of its largest term, so a big-M would let it be broken unnoticed.
        """
        largest = np.minimum(plant.largest_lot.clip(0), plant.top[:, None, None])
        by_lots = (self.per_lot.clip(0) * largest).sum(axis=_LOTS)
        most_excess = by_lots + (self.per_setup.clip(0).sum(axis=_LOTS) - self.size)
        cut_at = np.where(most_excess > 0, most_excess, np.inf)[:, None, None, None]
        per_setup = self.per_setup.clip(-cut_at, cut_at)
        return Rows(per_setup, self.per_lot, self.size - (self.per_setup - per_setup).clip(0).sum(axis=_LOTS))


def contradict_each_other(plant: Plant, rows: Rows) -> bool:
    """Whether the rows have no solution at any height, even with setups and packs in fractions."""
    count = plant.setup_cost.size
    least, most = least_made(plant).ravel(), plant.most_made.ravel()
    so_far = kron(eye_array(plant.items), np.tile(np.tri(plant.periods), plant.routes))
    made = hstack([csr_array((plant.cells, count)), so_far]).tocsr()
    own = csr_array(np.hstack([rows.per_setup.reshape(-1, count), rows.per_lot.reshape(-1, count)]))
    is_capped = np.isfinite(most)
    low = [plant.must_set_up, np.where(plant.must_set_up, plant.least_lot, 0)]
    high = [plant.may_set_up, plant.room_for_lot]
    found = linprog(
        np.zeros(2 * count),
        A_ub=vstack([own, -made, made[is_capped]]),
        b_ub=np.concatenate([rows.size, -least, most[is_capped]]),
        bounds=np.column_stack([np.ravel(low), np.ravel(high)]),
    )
    return bool(found.status == _NO_SOLUTION)
