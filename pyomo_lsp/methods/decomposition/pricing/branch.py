"""What a node of the search has decided."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....problem.arrays import Floats, Indices, Mask
from ....solvers.sparse import Entries
from ...plant.linking_rows import Family, LinkingRows
from ...plant.plant import Plant
from ...plant.terms import Quantity
from .columns import Columns
from .kernels.arguments import RANGE_SLACK

SETUP_COUNTS = "setup counts"
"""The family of linking rows that branching adds."""

Place = tuple[int, ...]


class SetupCount(NamedTuple):
    """The row `sign` × the number of some setups ≤ `limit`. `setups` is flat."""

    setups: Mask
    sign: float
    limit: float


@dataclass(frozen=True)
class Branch:
    """A plant's rules and rows, with the decisions on top. The arrays have the shapes of the plant's.

    Decisions on one item bind its pricing. Those on several are `counts`: linking rows after the plant's own,
    so that a branch's prices begin with those of its ancestors.
    """

    plant: Plant
    may_set_up: Mask
    must_set_up: Mask
    least_lot: Floats
    most_lot: Floats
    least_cumulative: Floats
    most_cumulative: Floats
    counts: tuple[SetupCount, ...] = ()

    @classmethod
    def root(cls, plant: Plant) -> "Branch":
        return cls(
            plant=plant,
            may_set_up=plant.is_open | plant.must_set_up,
            must_set_up=plant.must_set_up,
            least_lot=plant.least_lot,
            most_lot=plant.largest_lot,
            least_cumulative=plant.implied_least_cumulative,
            most_cumulative=plant.most_cumulative,
        )

    def deciding(self, where: Place | Indices, is_set_up: Mask | bool) -> "Branch":
        """With some setups forced or closed: one by its place, or all those of some items."""
        may_set_up = self.may_set_up.copy()
        must_set_up = self.must_set_up.copy()
        may_set_up[where] = must_set_up[where] = is_set_up
        return replace(self, may_set_up=may_set_up, must_set_up=must_set_up)

    def with_lot_at_most(self, lot: Place, most: float) -> "Branch":
        return replace(self, most_lot=_with(self.most_lot, lot, min(self.most_lot[lot], most)))

    def with_lot_at_least(self, lot: Place, least: float) -> "Branch":
        forced = self.deciding(lot, True)
        return replace(forced, least_lot=_with(self.least_lot, lot, max(self.least_lot[lot], least)))

    def with_cumulative_at_most(self, cell: Place, most: float) -> "Branch":
        lowered = _with(self.most_cumulative, cell, min(self.most_cumulative[cell], most))
        return replace(self, most_cumulative=lowered)

    def with_cumulative_at_least(self, cell: Place, least: float) -> "Branch":
        raised = _with(self.least_cumulative, cell, max(self.least_cumulative[cell], least))
        return replace(self, least_cumulative=raised)

    def with_count_at_most(self, setups: Mask, most: float) -> "Branch":
        return replace(self, counts=(*self.counts, SetupCount(setups.ravel(), 1.0, most)))

    def with_count_at_least(self, setups: Mask, least: float) -> "Branch":
        return replace(self, counts=(*self.counts, SetupCount(setups.ravel(), -1.0, -least)))

    @cached_property
    def rows(self) -> LinkingRows:
        if not self.counts:
            return self.plant.rows
        setups, sign, limit = map(np.array, zip(*self.counts, strict=True))
        row, variable = np.nonzero(setups)
        terms = {Quantity.SETUP: Entries(row, variable, sign[row])}
        return self.plant.rows.adding(Family(SETUP_COUNTS, limit.astype(float), terms))

    def allows(self, plans: Columns, ancestor: "Branch") -> Mask:
        """Of plans that `ancestor` allows."""
        item = plans.item
        is_allowed = np.all(
            np.where(plans.setup, self.may_set_up[item], ~self.must_set_up[item]), axis=(1, 2)
        )
        if self.least_cumulative is not ancestor.least_cumulative:
            raised = np.where(self.least_cumulative > ancestor.least_cumulative, self.least_cumulative, 0)
            is_allowed &= (plans.cumulative * RANGE_SLACK >= raised[item]).all(axis=1)
        if self.most_cumulative is not ancestor.most_cumulative:
            is_allowed &= (plans.cumulative <= self.most_cumulative[item] * RANGE_SLACK).all(axis=1)
        if self.least_lot is not ancestor.least_lot or self.most_lot is not ancestor.most_lot:
            fits = (plans.lots * RANGE_SLACK >= self.least_lot[item]) & (
                plans.lots <= self.most_lot[item] * RANGE_SLACK
            )
            is_allowed &= (fits | ~plans.setup).all(axis=(1, 2))
        return is_allowed

    def fitted(self, prices: Floats) -> Floats:
        """An ancestor's prices, with 0 for the newer rows."""
        return np.append(prices, np.zeros(len(self.plant.rows) + len(self.counts) - len(prices)))


def _with(table: Floats, place: Place, value: float) -> Floats:
    changed = np.array(table)
    changed[place] = value
    return changed
