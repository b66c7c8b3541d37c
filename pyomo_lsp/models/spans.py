"""The network of the `cycles` formulation: the spans into which a plan can cut an item's horizon.

A *cycle* lasts from the arrival of one free lot to that of the next. A *span* is a cycle, or a part of one.
Each cycle up to the item's `longest_span` is a span of its own. A longer one is a span of that length, and
then spans of one period each. So no cycle is cut off, and that length decides only how tight the model is.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..problem.arrays import Indices, Mask, divided
from ..problem.shop import Shop

_LONGEST_SPAN = 8  # an item's entries in the model grow with the cube of this


class Span(NamedTuple):
    """The periods `first` … `last`, which count from 1. No free lot arrives after the first of them."""

    item: str
    first: int
    last: int
    opens: int
    """1 if it begins a cycle, and 0 if it goes on with one, or with the opening stock."""
    closes: int
    """1 if a new cycle or the end of the horizon follows it."""

    @property
    def periods(self) -> range:
        return range(self.first, self.last + 1)


def free_lot_can_arrive(shop: Shop) -> Mask:
    """By item and period."""
    return np.any(shop.arrivals.by_arrival(shop.is_free, False), axis=1)


def suits_cycles(shop: Shop) -> Mask:
    """By item. A component's supply falls whenever a parent is made, so it has no level to keep."""
    has_demand = shop.demand.ample()[:, -1] > 0
    return ~shop.bill.is_component & has_demand & free_lot_can_arrive(shop).any(axis=1)


def longest_span(shop: Shop) -> Indices:
    """By item: a period more than the cycle of its economic order quantity, or of its least lot."""
    instance = shop.instance
    demand = instance.demand_mean.mean(axis=1)
    setup_cost = shop.setup_cost.mean(axis=2).max(axis=1)
    economic = np.sqrt(divided(2 * setup_cost, instance.holding_cost.mean(axis=1) * demand, np.inf))
    least = divided(instance.yields * shop.lot_slack, demand, np.inf)
    periods = np.ceil(np.maximum(economic, least)) + 1
    return np.minimum(periods, min(_LONGEST_SPAN, shop.periods)).astype(int)


def all_spans(item: str, can_open: Mask, longest: int) -> Iterator[Span]:
    """List the spans of an item. `can_open` is by period."""
    periods = len(can_open)
    for first in range(1, periods + 1):
        yield from spans_beginning(item, first, periods, longest, can_open=can_open[first - 1])


def spans_beginning(item: str, first: int, periods: int, longest: int, *, can_open: bool) -> Iterator[Span]:
    """List those that begin in period `first`, of a horizon of so many `periods`."""
    if can_open:
        for last in range(first, min(first + longest, periods + 1)):
            yield Span(item, first, last, opens=1, closes=1)
        if first + longest <= periods:
            yield Span(item, first, first + longest - 1, opens=1, closes=0)
    yield Span(item, first, first, opens=0, closes=1)
    if first < periods:
        yield Span(item, first, first, opens=0, closes=0)


def path_through(item: str, opens_cycle: list[bool], exists: Callable[[Span], bool]) -> Iterator[Span]:
    """Cut the horizon into spans, given by period whether a cycle begins. Each is as long as it can be."""
    periods = len(opens_cycle)
    first = 1
    while first <= periods:
        end_of_cycle = next((t for t in range(first, periods) if opens_cycle[t]), periods)
        candidates = (
            Span(item, first, last, opens=int(opens_cycle[first - 1]), closes=int(last == end_of_cycle))
            for last in range(end_of_cycle, first - 1, -1)
        )
        span = next(filter(exists, candidates))
        yield span
        first = span.last + 1
