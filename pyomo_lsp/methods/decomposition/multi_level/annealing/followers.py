"""Setups that hold no lot, and are there only because a row asks for them whenever another one is made."""

from dataclasses import dataclass

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from .....solvers.sparse import Entries
from ....plant.plant import Plant
from ....plant.terms import Quantity

_NONE = -1


@dataclass(frozen=True)
class Followers:
    """Pairs of flat positions among the setups, from rows that say `leader` ≤ `follower`.

    No move changes both. So annealing leaves the followers out, and each leader pays for its own.
    """

    plant: Plant
    leader: Indices
    follower: Indices

    @classmethod
    def of(cls, plant: Plant) -> "Followers":
        rows = plant.rows
        terms = rows.entries(Quantity.SETUP)
        is_tie = (rows.term_count == 2) & (rows.room == 0) & (terms.row_totals(len(rows)) == 0)
        terms = terms.only(is_tie[terms.row])
        is_empty = (plant.is_open & ~plant.must_set_up & (plant.most_lot == 0)).flat[terms.column]

        def by_row(where: Mask) -> Indices:
            setups = np.full(len(rows), _NONE)
            setups[terms.row[where]] = terms.column[where]
            return setups

        leader = by_row((terms.value > 0) & ~is_empty)
        follower = by_row((terms.value < 0) & is_empty)
        is_pair = (leader != _NONE) & (follower != _NONE)
        return cls(plant, leader[is_pair], follower[is_pair])

    def setup_terms(self) -> Entries:
        """The rows' terms in setups, and the followers' again as their leaders'."""
        rows = self.plant.rows
        passed_on = rows.of_variables(Quantity.SETUP, self.follower).in_columns(self.leader)
        return Entries.joined([rows.entries(Quantity.SETUP), passed_on])

    def setup_cost(self) -> Floats:
        """Infinite where no move may set up."""
        plant = self.plant
        cost = np.where(plant.on_plain_routes(plant.is_open | plant.must_set_up), plant.setup_cost, np.inf)
        np.add.at(cost.reshape(-1), self.leader, plant.setup_cost.flat[self.follower])
        return np.where(self.without(np.ones(plant.shape, bool)), cost, np.inf)

    def without(self, setup: Mask) -> Mask:
        setup = setup.copy()
        setup.flat[self.follower] = False
        return setup

    def added_to(self, setup: Mask) -> Mask:
        setup = setup.copy()
        setup.flat[self.follower[setup.flat[self.leader]]] = True
        return setup
