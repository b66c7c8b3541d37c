"""Call the dynamic programme for a chunk of items."""

from dataclasses import dataclass, replace

import numpy as np

from ....problem.arrays import Array
from ...plant.limits import Charges
from ...run import Run
from .branch import CLOSED, FORCED, Branch
from .kernels.dispatch import KERNELS
from .kernels.dynamic_programme import cheapest_paths
from .tables import Tables


@dataclass(frozen=True)
class Terms:
    """The prices and the rules that items face, a line each, in the order that the programme takes them."""

    shortage_price: Array
    setup_price: Array
    unit_price: Array
    skip_price: Array
    least_lot: Array
    most_lot: Array
    low: Array
    high: Array

    @classmethod
    def of(cls, branch: Branch, charges: Charges, items: slice, cost_weight: float) -> "Terms":
        plant, setup = branch.plant, branch.setup[items]
        setup_price = cost_weight * plant.setup_cost[items] + charges.setup[items]
        ranges = (branch.least_lot, branch.most_lot, branch.least_made, branch.most_made)
        return cls(
            charges.shortage[items],
            np.where((setup == CLOSED) | (branch.most_lot[items] < 0), np.inf, setup_price),
            cost_weight * plant.unit_cost[items] + charges.lot[items],
            np.where(setup == FORCED, np.inf, 0.0),
            *(ends[items] for ends in ranges),
        )

    def __getitem__(self, lines: Array) -> "Terms":
        return Terms(*(values[lines] for values in vars(self).values()))

    def __add__(self, more: "Terms") -> "Terms":
        return Terms(*map(np.concatenate, zip(vars(self).values(), vars(more).values(), strict=True)))

    def deciding(self, position: Array, is_made: Array) -> "Terms":
        """With one setup of each line forced or closed."""
        at = (np.arange(self.setup_price[0].size) == position[:, None]).reshape(self.setup_price.shape)
        closed, forced = at & ~is_made[:, None, None], at & is_made[:, None, None]
        setup_price = np.where(closed, np.inf, self.setup_price)
        return replace(self, setup_price=setup_price, skip_price=np.where(forced, np.inf, self.skip_price))

    def with_setups(self, setup: Array) -> "Terms":
        closed, forced = np.where(setup, self.setup_price, np.inf), np.where(setup, np.inf, 0.0)
        return replace(self, setup_price=closed, skip_price=forced)


@dataclass(frozen=True)
class Paths:
    """By item and class.

    `lots` is −1 where there is no setup; `stock_cost` and `shortage` are the tables'.
    """

    lots: Array
    priced: Array
    stock_cost: Array
    shortage: Array


@dataclass(frozen=True)
class Programme:
    """If `is_stretched`, lots and levels may break their ranges as far as rounding a true plan's could."""

    tables: Tables
    is_stretched: bool
    cost_weight: float
    run: Run

    def solve(self, items: Array, terms: Terms, classes: int = 1) -> Paths:
        """Class n has the plans with n setups, and the last those with any more."""
        tables, grid = self.tables, self.tables.grid
        count, routes, periods = terms.setup_price.shape
        size = int((grid.first[1:] - grid.first[:-1]).max())
        states = classes * size
        lots, totals = np.empty((count, classes, routes, periods)), np.empty((count, classes, 3))
        arguments = [
            *(count, periods, routes, classes, int(self.is_stretched), self.cost_weight, items),
            *(grid.first, grid.levels, tables.curved, tables.cost, tables.shortage, tables.straight),
            *vars(terms).values(),
            *(np.empty(2 * states), np.empty(size, np.uint32), np.empty(periods * routes * states, np.int64)),
            *(lots, totals),
        ]
        KERNELS.call(cheapest_paths, arguments, count * periods * routes * states, self.run)
        return Paths(lots, *totals.transpose(2, 0, 1))
