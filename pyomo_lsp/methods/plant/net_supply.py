"""What free lots take of components, as terms in the plant's production."""

from dataclasses import dataclass, replace

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.bill import Bill
from ...solvers.sparse import Entries
from .terms import Quantity


@dataclass(frozen=True)
class NetSupply:
    """All is by the plant's items and routes. A *cell* is a flat position in items × periods."""

    bill: Bill
    has_route: Mask
    lead_time: Indices
    is_outlet: Mask
    periods: int

    def without_outlets(self) -> "NetSupply":
        """What has been released for sale then counts as not taken."""
        return replace(self, bill=self.bill.only(~self.is_outlet[self.bill.parent]))

    def taken(self, components: Mask) -> dict[Quantity, Entries]:
        """Up to each period, with a row for each cell.

        What all routes of a parent take counts by its cumulative production, and only the rest by route.
        """
        bill = self.bill.only(components[self.bill.component])
        on_every_route = bill.least_quantity(self.has_route)
        is_shared = (on_every_route > 0) & (bill.route == 0)
        is_more = bill.quantity > on_every_route
        route = bill.parent * bill.routes + bill.route
        return {
            Quantity.CUMULATIVE: self._of_lines(bill, is_shared, on_every_route, bill.parent),
            Quantity.ROUTE_CUMULATIVE: self._of_lines(bill, is_more, bill.quantity - on_every_route, route),
        }

    def made_less_taken(self, *, made: Entries, taken: Entries) -> dict[Quantity, Entries]:
        """The terms of rows that count what is made up to some cells, less what is taken up to others.

        The two have those cells as their columns.
        """
        if not len(taken) or not len(self.bill):
            return {Quantity.CUMULATIVE: made}
        items, routes = self.has_route.shape
        cells = items * self.periods
        by_row = taken.matrix((int(taken.row.max()) + 1, cells))
        terms = {}
        for quantity, by_cell in self.taken(np.isin(np.arange(items), taken.column // self.periods)).items():
            product = (by_row @ by_cell.matrix((cells, cells * routes))).tocoo()
            terms[quantity] = Entries(product.row.astype(int), product.col.astype(int), -product.data)
        return terms | {Quantity.CUMULATIVE: Entries.joined([made, terms[Quantity.CUMULATIVE]])}

    def _of_lines(self, bill: Bill, lines: Mask, quantity: Floats, owner: Indices) -> Entries:
        """In the cumulative production of each line's `owner`: its parent, or that one's route.

        The lots that have started by a period are those that arrive by a lead time later.
        """
        periods = self.periods
        period = np.arange(periods)
        row = bill.component[lines, None] * periods + period
        arrival = np.minimum(period + self.lead_time[bill.parent[lines], None], periods - 1)
        variable = owner[lines, None] * periods + arrival
        return Entries(row.ravel(), variable.ravel(), np.repeat(quantity[lines], periods))
