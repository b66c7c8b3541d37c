"""What a node of the search has decided."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....problem.arrays import Array
from ...plant.limits import Charges
from ...plant.plant import Plant
from .columns import Columns

FREE, CLOSED, FORCED = -1, 0, 1


@dataclass(frozen=True)
class Branch:
    """Single setups, and ranges for lots and for what is made by each period, bind each item's plans.

    Counts of setups, Σ `counted` × setup ≤ `most`, are rows of the master. Their prices follow those of
    the plant's limits in every vector of prices.
    """

    plant: Plant
    setup: Array
    least_lot: Array
    most_lot: Array
    least_made: Array
    most_made: Array
    counted: Array
    most: Array

    @classmethod
    def root(cls, plant: Plant) -> "Branch":
        setup = np.where(plant.must_set_up, FORCED, np.where(plant.is_open, FREE, CLOSED)).astype(np.int8)
        least = least_made(plant)
        no_counts = np.zeros((0, *setup.shape), np.int8), np.zeros(0)
        return cls(plant, setup, plant.least_lot, plant.largest_lot, least, plant.most_made, *no_counts)

    def deciding(self, where: Any, value: Any) -> "Branch":
        setup = self.setup.copy()
        setup[where] = value
        return replace(self, setup=setup)

    def limiting(self, where: tuple[int, ...], **ends: float) -> "Branch":
        """`ends` name some of the four ranges."""
        changed: dict[str, Any] = {key: np.array(getattr(self, key)) for key in ends}
        for key, end in ends.items():
            changed[key][where] = (max if key.startswith("least") else min)(changed[key][where], end)
        return replace(self, **changed)

    def counting(self, counted: Array, most: float) -> "Branch":
        return replace(
            self, counted=np.concatenate([self.counted, [counted]]), most=np.append(self.most, most)
        )

    def allows(self, plans: Columns, parent: "Branch") -> Array:
        """Of plans that `parent` allows."""
        k, slack = plans.item, 1 + 1e-12
        allowed = ~(self.setup[k] == ~plans.setup).any(axis=(1, 2))
        if self.least_made is not parent.least_made or self.most_made is not parent.most_made:
            least = np.where(self.least_made > parent.least_made, self.least_made, 0)
            allowed &= ((plans.made * slack >= least[k]) & (plans.made <= self.most_made[k] * slack)).all(
                axis=1
            )
        if self.least_lot is not parent.least_lot or self.most_lot is not parent.most_lot:
            fits = (plans.lots * slack >= self.least_lot[k]) & (plans.lots <= self.most_lot[k] * slack)
            allowed &= (fits | ~plans.setup).all(axis=(1, 2))
        return allowed

    def fitted(self, prices: Array) -> Array:
        """An ancestor's prices, with 0 for the newer counts."""
        return np.append(prices, np.zeros(len(self.plant.limits) + len(self.most) - len(prices)))

    def charges(self, prices: Array) -> Charges:
        limits = self.plant.limits
        charges = limits.charges(prices)
        if not self.most.size:
            return charges
        return replace(
            charges, setup=charges.setup + np.einsum("c,ckrt->krt", prices[len(limits) :], self.counted)
        )

    def worth(self, prices: Array, *, with_costs: bool = True) -> float:
        """What comes off the items' least priced costs to give a bound."""
        limits = self.plant.limits
        counts = float(prices[len(limits) :] @ self.most)
        return limits.worth(prices, with_costs=with_costs) + counts - self.plant.fixed_cost * with_costs


def least_made(plant: Plant) -> Array:
    """No backlog can pass the shortage that is allowed in all.

    This cuts off plans that only a mix could use.
    """
    limits, demand = plant.limits, plant.demand
    allowed = (limits.room + limits.tolerance)[limits.shortage_rows]
    opening = np.zeros(plant.items)
    if not plant.measure.is_convex:
        # Shortage counts new backorders only, and is sure not to be negative only if demand keeps its order.
        keeps_order, opening = demand.keeps_order(), np.maximum(-plant.known[:, 0], 0)
        allowed[:, :-1] += 0 if keeps_order.all() else np.inf
        allowed[~keeps_order] = np.inf
    least = demand.mean[:, 1:] - plant.known - (allowed.min(axis=1) + opening)[:, None]
    return np.maximum(plant.least_made, least)
