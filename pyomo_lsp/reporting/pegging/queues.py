"""First in, first out, for one item at a time.

All that an item ever has stands in one queue, in the order of arrival: opening stock, and then each period's
open orders and lots. A unit's *place* is the quantity ahead of it. What is issued is counted along the same
queue, so a lot and a use meet where their places overlap.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices
from ...problem.plan import Plan
from ...problem.shop import Shop


class Use(StrEnum):
    LOT = "lot"
    OPENING_BACKLOG = "opening backlog"
    LATE_DEMAND = "late demand"
    DEMAND = "demand"
    SAFETY_STOCK = "safety stock"
    LEFT_OVER = "left over"
    PAST_HORIZON = "past the horizon"
    SCRAP = "scrap"


USES = tuple(Use)
"""Arrays hold a use as its position here."""
NO_PERIOD = -1


class Issues(NamedTuple):
    """Where an item's queue goes. Issue i has the places from `edges[i]` up to `edges[i + 1]`."""

    edges: Floats
    use: Indices
    period: Indices
    """That of the demand, or in which the parent's lot starts."""
    parent: Indices
    """This and the next two hold only for a lot."""
    route: Indices
    wanted: Floats
    """More than the lot gets, where a plan breaks the material rule."""


class Queues:
    """`lot_begins` and `lot_ends` are the places of what arrives of each lot, as items × periods × routes."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self._shop = shop
        self._lots = plan.route_production
        instance = shop.instance
        items = np.arange(shop.items)[:, None]

        arriving = self._lots.transpose(0, 2, 1) * shop.arrivals.yields[:, None, None]
        so_far = np.pad(arriving.reshape(shop.items, -1).cumsum(axis=1), ((0, 0), (1, 0)))
        known = np.maximum(instance.initial_inventory, 0)[:, None] + instance.receipts.cumsum(axis=1)
        due = shop.arrivals.due(items, np.arange(shop.periods))
        known_ahead = known[items, np.minimum(due, shop.periods - 1), None]
        self.lot_begins: Floats = known_ahead + so_far[:, :-1].reshape(arriving.shape)
        self.lot_ends: Floats = known_ahead + so_far[:, 1:].reshape(arriving.shape)
        lots_in_time = shop.arrivals.is_in_time(shop.periods).sum(axis=1) * arriving.shape[2]
        self._end_of_horizon = known[:, -1] + so_far[items[:, 0], lots_in_time]

        # Both are cumulative and count the opening backlog. Demand gets only what no later lot needs.
        backlog = -shop.lowest_supply[:, None]
        self._demanded = shop.demand.mean + backlog
        self._served = np.clip(shop.supply(plan) + backlog, 0, self._demanded[:, 1:])

        self._lines = np.argsort(shop.bill.component, kind="stable")
        self._first_line = np.searchsorted(shop.bill.component[self._lines], np.arange(shop.items + 1))

    def issues(self, item: int) -> Issues:
        """In each period parents come first, in the instance's order, and then the oldest demand."""
        bill = self._shop.bill
        lines = self._lines[self._first_line[item] : self._first_line[item + 1]]
        taken = bill.quantity[lines] * self._lots[bill.parent[lines], bill.route[lines]].T
        start, line = np.nonzero(taken)
        sold, sold_in, demanded_in = self._sales(item)
        sale_use = np.select(
            [demanded_in == NO_PERIOD, demanded_in < sold_in],
            [USES.index(Use.OPENING_BACKLOG), USES.index(Use.LATE_DEMAND)],
            USES.index(Use.DEMAND),
        )
        in_turn = np.argsort(np.concatenate([start, sold_in]), kind="stable")
        closing = [USES.index(use) for use in (Use.SAFETY_STOCK, Use.LEFT_OVER, Use.PAST_HORIZON)]

        def column(of_lots: Indices, of_sales: Indices, at_the_close: list[int]) -> Indices:
            return np.append(np.concatenate([of_lots, of_sales])[in_turn], at_the_close)

        no_lot = np.zeros(len(sold), int)
        issued = np.append(0, np.concatenate([taken[start, line], sold])[in_turn].cumsum())
        return Issues(
            edges=self._edges(item, issued),
            use=column(np.full(len(line), USES.index(Use.LOT)), sale_use, closing),
            period=column(start, demanded_in, [NO_PERIOD] * len(closing)),
            parent=column(bill.parent[lines[line]], no_lot, [0] * len(closing)),
            route=column(bill.route[lines[line]], no_lot, [0] * len(closing)),
            wanted=np.diff(issued),
        )

    def _sales(self, item: int) -> tuple[Floats, Indices, Indices]:
        """Quantities, each with the period in which it is served and that in which it was demanded."""
        served = self._served[item]
        demanded = self._demanded[item]
        cuts = np.unique(np.concatenate([[0], served, np.minimum(demanded, served[-1])]))
        ends = cuts[1:]
        return np.diff(cuts), np.searchsorted(served, ends), np.searchsorted(demanded, ends) - 1

    def _edges(self, item: int, issued: Floats) -> Floats:
        """Those of the issues, and then of the safety stock, what is left over and what arrives too late."""
        safety_stock = max(self._shop.instance.safety_stock[item, -1], 0)
        end = self._end_of_horizon[item]
        in_time = np.minimum(np.append(issued, issued[-1] + safety_stock), end)
        return np.append(in_time, [end, self.lot_ends[item, -1, -1]])
