"""A solved relaxation, and the plans that can be read off it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....problem.arrays import Array
from ..pricing.branch import Branch
from ..pricing.columns import Columns


@dataclass(frozen=True)
class Blend:
    """Plans of single items, with weights that add up to 1 for each item."""

    plans: Columns
    weights: Array

    def mean(self, per_plan: Array) -> Array:
        """Each item's weighted mean of a table with a line per plan."""
        order, starts = self._by_item
        return np.add.reduceat((per_plan.T * self.weights).T[order], starts)

    @cached_property
    def _by_item(self) -> tuple[Array, Array]:
        """The plans by item, the heaviest first; and where each item's start."""
        order = np.lexsort((-self.weights, self.plans.item))
        return order, np.flatnonzero(np.diff(self.plans.item[order], prepend=-1))

    @cached_property
    def share(self) -> Array:
        """How much of each setup is made."""
        return self.mean(self.plans.setup)

    @cached_property
    def is_split(self) -> Array:
        return np.abs(self.share - 0.5) < 0.5 - 1e-6

    @cached_property
    def heaviest(self) -> Columns:
        order, starts = self._by_item
        return self.plans[order[starts]]

    def rounded(self) -> tuple[Array, Array]:
        """The setups of each item's heaviest plan, with the mean lots of its plans that have them."""
        setup = self.heaviest.setup
        alike = (self.plans.setup == setup[self.plans.item]).all(axis=(1, 2))[:, None, None]
        return setup, self.mean(self.plans.lots * alike) / self.mean(alike)


@dataclass(frozen=True)
class Node:
    """`bound` holds at `prices`, and is infinite if the branch has no plan.

    `value` is the cost of the `blend`; a node that was cut off has none.
    """

    branch: Branch
    bound: float
    prices: Array
    value: float = np.inf
    blend: Blend | None = None
    exceeds_limits: bool = False
