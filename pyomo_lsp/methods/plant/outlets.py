"""A component that is also sold is two items of the plant: itself, and an *outlet* that has its demand."""

from typing import Any

import numpy as np

from ...problem.arrays import Array, Indices
from ...problem.demand.demand import Demand
from ...problem.shop import Shop


class Outlets:
    """An outlet's lots release the component for sale, one for one, at once and for nothing.

    Outlets come after the shop's own items. Tables go in by the shop's item, and come out by the plant's.
    """

    def __init__(self, shop: Shop) -> None:
        self.component: Indices = np.flatnonzero(shop.bill.is_component & shop.is_sold)
        self.item: Indices = shop.items + np.arange(len(self.component))
        self.shape = (shop.items + len(self.item), shop.has_route.shape[1], shop.periods)
        """The plant's."""
        self.seller: Indices = np.arange(shop.items)
        """By the shop's item: the plant's item that has its demand."""
        self.seller[self.component] = self.item

    def __len__(self) -> int:
        return len(self.item)

    def of_making(self, table: Array, of_outlets: Any = 0) -> Array:
        """What concerns an item's lots stays with it."""
        if not len(self):
            return table
        return np.concatenate([table, np.full((len(self), *table.shape[1:]), of_outlets, table.dtype)])

    def of_selling(self, table: Array, left_behind: Any = 0) -> Array:
        """What concerns its demand goes to its outlet."""
        if not len(self):
            return table
        moved = self.of_both(table)
        moved[self.component] = left_behind
        return moved

    def of_both(self, table: Array) -> Array:
        return self.of_making(table, table[self.component])

    def demand(self, demand: Demand) -> Demand:
        kind = demand.kind if isinstance(demand.kind, int) else self.of_both(demand.kind)
        return Demand(self.of_selling(demand.mean), self.of_selling(demand.std), kind)

    def on_first_route(self) -> Array:
        """The plant's items × routes × periods: where an outlet has a lot."""
        has_lot = np.zeros(self.shape, bool)
        has_lot[self.item, 0] = True
        return has_lot
