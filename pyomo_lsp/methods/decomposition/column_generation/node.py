"""A solved relaxation, and the plans that can be read off it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....problem.arrays import Array, Floats, Indices, Mask
from ..pricing.branch import Branch
from ..pricing.columns import Columns

WHOLE = 1e-6
"""A share this near to 0 or 1 is that."""


@dataclass(frozen=True)
class Combination:
    """A convex combination of plans for each item: the weights of an item's plans add up to 1."""

    plans: Columns
    weights: Floats

    def mean(self, by_plan: Array) -> Floats:
        """Each item's weighted mean of a table with a line for each plan."""
        weighted = (by_plan.T * self.weights).T
        return np.add.reduceat(weighted[self._order], self._first_of_item)

    @cached_property
    def _order(self) -> Indices:
        """The plans by item, the heaviest first."""
        return np.lexsort((-self.weights, self.plans.item))

    @cached_property
    def _first_of_item(self) -> Indices:
        return np.flatnonzero(np.diff(self.plans.item[self._order], prepend=-1))

    @cached_property
    def share(self) -> Floats:
        """Items × routes × periods: how much of each setup is made."""
        return self.mean(self.plans.setup)

    @cached_property
    def is_fractional(self) -> Mask:
        return (self.share > WHOLE) & (self.share < 1 - WHOLE)

    @cached_property
    def has_several_plans(self) -> Mask:
        """By item."""
        return np.bincount(self.plans.item) > 1

    @cached_property
    def lots(self) -> Floats:
        return self.mean(self.plans.lots)

    @cached_property
    def heaviest(self) -> Columns:
        return self.plans[self._order[self._first_of_item]]

    def rounded(self) -> tuple[Mask, Floats]:
        """The setups of each item's heaviest plan, with the mean lots of its plans that have those."""
        setup = self.heaviest.setup
        is_alike = (self.plans.setup == setup[self.plans.item]).all(axis=(1, 2), keepdims=True)
        return setup, self.mean(np.where(is_alike, self.plans.lots, 0)) / self.mean(is_alike)


@dataclass(frozen=True)
class Node:
    """`bound` is the Lagrangian bound at `prices`, and is infinite if the branch has no plan.

    `value` is the cost of the master's `combination`; a node that was cut off has none.
    """

    branch: Branch
    bound: float
    prices: Floats
    value: float = np.inf
    combination: Combination | None = None
    passes_limits: bool = False
    """Whether the combination needs the master's artificial columns."""
    bound_of_excluded: float = np.inf
    """A solve may narrow `branch` by reduced costs. This is the bound of the plans that it left out."""

    @property
    def solution(self) -> Combination:
        """The `combination` of a node that is known to have one."""
        assert self.combination is not None
        return self.combination
