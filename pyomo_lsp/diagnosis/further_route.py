"""Linking rows for a plant whose items can also be brought in, on a route of their own."""

from dataclasses import replace

import numpy as np

from ..methods.plant.linking_rows import COVER, MATERIAL, RESERVE, STORES, LinkingRows
from ..methods.plant.terms import BY_ROUTE, Quantity, Terms
from ..problem.arrays import Floats
from ..solvers.sparse import Entries


def with_a_further_route(rows: LinkingRows, space: Floats | None = None) -> LinkingRows:
    """Each item gets a last route, whose lots count as its supply, but take no time and no components.

    `space` is stores × items, for the components: their rows do not tell it apart from what they take.
    """
    items, routes, periods = rows.shape
    shape = (items, routes + 1, periods)
    moved_to = np.arange(items * (routes + 1) * periods).reshape(shape)[:, :routes].ravel()
    terms = dict(rows.terms)
    for quantity in terms.keys() & BY_ROUTE:
        terms[quantity] = Terms.of(shape, len(rows), terms[quantity].entries.in_columns(moved_to))
    if MATERIAL in rows.families:
        # What parents take now depends on the route.
        own = _own_supply(rows, space)
        takes = Entries.joined([rows.entries(Quantity.CUMULATIVE), own.negated()])
        on_route = moved_to.reshape(rows.shape)
        by_route = [takes.in_columns(on_route[:, route].ravel()) for route in range(routes)]
        by_route.append(rows.entries(Quantity.ROUTE_CUMULATIVE).in_columns(moved_to))
        terms[Quantity.ROUTE_CUMULATIVE] = Terms.of(shape, len(rows), Entries.joined(by_route))
        terms[Quantity.CUMULATIVE] = Terms.of((items, periods), len(rows), own)
    return replace(rows, shape=shape, terms=terms)


def _own_supply(rows: LinkingRows, space: Floats | None) -> Entries:
    """The terms in cumulative production that count an item itself, and not what it takes."""
    cumulative = rows.entries(Quantity.CUMULATIVE)
    sign = np.zeros(len(rows))
    for name, of_own_supply in ((MATERIAL, -1), (RESERVE, -1), (COVER, 1)):
        if name in rows.families:
            sign[rows[name]] = of_own_supply
    own = [cumulative.only(cumulative.value * sign[cumulative.row] > 0)]
    if space is not None:
        store, item = np.nonzero(space)
        periods = rows.shape[2]
        cells = item[:, None] * periods + np.arange(periods)
        sizes = space[store, item].repeat(periods)
        own.append(Entries(rows[STORES][store].ravel(), cells.ravel(), sizes))
    return Entries.joined(own)
