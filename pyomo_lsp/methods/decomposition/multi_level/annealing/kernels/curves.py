"""An end item's stock and shortage over a cycle, from its tables."""

from math import inf

from .arguments import NONE, Item, State
from .journal import add_use


def cheapest_aim(state: State, own: Item, start: int, end: int) -> float:
    """The cumulative production that suits a cycle best, if shortage costs its rows' prices."""
    length = end - start
    is_remembered = length < state.best_point.shape[2]
    best = state.best_point[own.end_item, start, length] if is_remembered else NONE
    if best == NONE:
        price = 0.0
        for place in range(state.shortage_terms.shape[1]):
            term = state.shortage_terms[own.end_item, place]
            price += term.per_unit * state.rows[term.row].price
        least = inf
        for point in range(own.first_point, own.stop_point):
            before = state.sums[start, point]
            after = state.sums[end, point]
            cost = after.cost - before.cost + price * (after.shortage - before.shortage)
            if cost < least:
                least = cost
                best = point
        if is_remembered:
            state.best_point[own.end_item, start, length] = best
    return state.points[best]


def point_below(state: State, low: int, high: int, cumulative: float) -> int:
    """Of the points from `low` to `high`, the lower of the two to interpolate between."""
    while high > low + 1:
        middle = (low + high) // 2
        if state.points[middle] < cumulative:
            low = middle
        else:
            high = middle
    return low


def book_stock(state: State, item: int) -> float:
    """Bring its stock cost and its shortage up to its lots. Returns the change in cost."""
    own = state.items[item]
    points = state.points
    periods = state.cells.shape[1]
    low = own.first_point
    cost = 0.0
    shortage = 0.0
    cumulative = 0.0
    start = 0
    for end in range(1, periods + 1):
        if end < periods and state.cells[item, end].route == NONE:
            continue
        cumulative += state.cells[item, start].lot
        low = point_below(state, low, own.stop_point - 1, cumulative)
        high = low + 1
        part = (cumulative - points[low]) / (points[high] - points[low])
        for point in range(low, high + 1):
            weight = part if point == high else 1 - part
            before = state.sums[start, point]
            after = state.sums[end, point]
            cost += weight * (after.cost - before.cost)
            shortage += weight * (after.shortage - before.shortage)
        state.cells[item, start].aimed_until = end  # a later setup may have got no lot
        start = end

    change = cost - own.stock_cost
    for place in range(state.shortage_terms.shape[1]):
        term = state.shortage_terms[own.end_item, place]
        change += add_use(state, term.row, term.per_unit * (shortage - own.shortage))
    own.stock_cost = cost
    own.shortage = shortage
    return change
