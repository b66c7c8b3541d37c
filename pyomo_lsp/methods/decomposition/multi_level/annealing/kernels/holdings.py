"""The rows' terms in cumulative production and in stock, as stores and shelf lives have them."""

from .arguments import NONE, Holdings, Item, State
from .curves import point_below
from .journal import add_use


def book_holdings(state: State, holdings: Holdings) -> float:
    """Bring those of the items that the move has touched up to their lots. Returns the change in cost."""
    change = 0.0
    for item in state.touched_items[: state.counts[0].touched_items]:
        own = state.items[item]
        cumulative = 0.0
        counted_until = 0
        for position in range(own.first_holding, own.stop_holding):
            term = holdings.terms[position]
            while counted_until <= term.period:
                cumulative += state.cells[item, counted_until].lot
                counted_until += 1
            if term.is_on_stock:
                use = term.per_unit * _stock(state, holdings, own, term.period, cumulative)
            elif term.route == NONE:
                use = term.per_unit * cumulative
            else:
                use = term.per_unit * _made_on(state, item, term.route, term.period)
            if use != term.use:
                change += add_use(state, term.row, use - term.use)
                term.use = use
    return change


def close_holdings(state: State, holdings: Holdings, is_kept: bool) -> None:
    """End the move, and undo it unless it `is_kept`."""
    for item in state.touched_items[: state.counts[0].touched_items]:
        for position in range(state.items[item].first_holding, state.items[item].stop_holding):
            term = holdings.terms[position]
            if is_kept:
                term.use_before = term.use
            else:
                term.use = term.use_before


def _stock(state: State, holdings: Holdings, own: Item, period: int, cumulative: float) -> float:
    low = point_below(state, own.first_point, own.stop_point - 1, cumulative)
    high = low + 1
    part = (cumulative - state.points[low]) / (state.points[high] - state.points[low])
    return (1 - part) * holdings.stock[period, low] + part * holdings.stock[period, high]


def _made_on(state: State, item: int, route: int, period: int) -> float:
    made = 0.0
    for t in range(period + 1):
        if state.cells[item, t].route == route:
            made += state.cells[item, t].lot
    return made
