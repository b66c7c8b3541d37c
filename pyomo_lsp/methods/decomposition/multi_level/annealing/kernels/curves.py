"""An end item's stock and shortage over a cycle, from its tables."""

from math import inf

from .arguments import NONE, Curves, Rows, State
from .journal import add_use


def cheapest_aim(curves: Curves, rows: Rows, end_item: int, start: int, end: int) -> float:
    """The cumulative production that suits a cycle best, if shortage costs its rows' prices."""
    length = end - start
    is_remembered = length < curves.best_point.shape[2]
    best = curves.best_point[end_item, start, length] if is_remembered else NONE
    if best == NONE:
        price = 0.0
        for place in range(curves.shortage_rows.shape[1]):
            price += (
                curves.shortage_weights[end_item, place] * rows.price[curves.shortage_rows[end_item, place]]
            )
        least = inf
        for point in range(curves.first_point[end_item], curves.first_point[end_item + 1]):
            cost = curves.cost[end, point] - curves.cost[start, point]
            cost += price * (curves.shortage[end, point] - curves.shortage[start, point])
            if cost < least:
                least = cost
                best = point
        if is_remembered:
            curves.best_point[end_item, start, length] = best
    return curves.points[best]


def book_stock(state: State, item: int) -> float:
    """Bring its stock cost and its shortage up to its lots. Returns the change in cost."""
    curves = state.curves
    plan = state.plan
    end_item = state.items.end_item[item]
    periods = state.lots.periods
    low = curves.first_point[end_item]
    last = curves.first_point[end_item + 1] - 1
    cost = 0.0
    shortage = 0.0
    cumulative = 0.0
    start = 0
    for end in range(1, periods + 1):
        cumulative += plan.lots[item, end - 1]
        if end < periods and plan.route[item, end] == NONE:
            continue
        high = last
        while high > low + 1:
            middle = (low + high) // 2
            if curves.points[middle] < cumulative:
                low = middle
            else:
                high = middle
        part = (cumulative - curves.points[low]) / (curves.points[high] - curves.points[low])
        for point, weight in ((low, 1 - part), (high, part)):
            cost += weight * (curves.cost[end, point] - curves.cost[start, point])
            shortage += weight * (curves.shortage[end, point] - curves.shortage[start, point])
        plan.aimed_until[item, start] = end  # a later setup may have got no lot
        start = end

    change = cost - plan.stock_cost[item]
    for place in range(curves.shortage_rows.shape[1]):
        more = curves.shortage_weights[end_item, place] * (shortage - plan.shortage[item])
        change += add_use(state, curves.shortage_rows[end_item, place], more)
    plan.stock_cost[item] = cost
    plan.shortage[item] = shortage
    return change
