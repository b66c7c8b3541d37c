"""The steps that the dynamic programmes are made of: a lot, a period's cost, and the way back.

If `is_stretched`, lots and cumulative production may leave their ranges as far as rounding a true plan to the
grid could make them. The innermost loops count from 0 through slices: Numba then knows that no index is
negative, and is twice as fast.
"""

from math import inf
from typing import NamedTuple

from ....compiling.arrays import Floats1, Indices1, Unsigned1
from .arguments import ABOVE, BELOW, Paths, Subproblems, Tables

_ROUNDING = 1e-12
_WIDEST_PRICE_RATIO = 1e8


class Lot(NamedTuple):
    """One route in one period."""

    setup_price: float
    unit_price: float
    least: float
    most: float
    is_stretched: bool


class Turn(NamedTuple):
    """The points that one class can still be at, which are the states from `first_state` on."""

    points: Floats1
    before: Floats1
    after: Floats1
    source: Indices1
    first_state: int


def lot_of(subproblems: Subproblems, line: int, route: int, t: int, price: float, is_stretched: bool) -> Lot:
    """`price` is that of making it at all."""
    return Lot(
        setup_price=price,
        unit_price=subproblems.unit_price[line, route, t],
        least=subproblems.least_lot[line, route, t],
        most=subproblems.most_lot[line, route, t],
        is_stretched=is_stretched,
    )


def make_lot(turn: Turn, lot: Lot, points: Floats1, begin: int, queue: Unsigned1) -> None:
    """The turn has some of the item's `points`, from `begin` on."""
    end = begin + len(turn.points)
    if end == begin:
        return
    if _is_any_size(lot, points[begin], points[end - 1]):
        _make_any_lot(turn, lot)
    else:
        _make_limited_lot(turn, lot, points[max(begin - 1, 0)], points[min(end, len(points) - 1)], queue)


def _is_any_size(lot: Lot, lowest: float, highest: float) -> bool:
    """Whether a running minimum will do. With too dear units it would lose the setup's digits."""
    keeps_digits = abs(lot.unit_price) * highest <= _WIDEST_PRICE_RATIO * abs(lot.setup_price)
    return lot.least <= 0 and lot.most >= highest - lowest and keeps_digits


def _make_any_lot(turn: Turn, lot: Lot) -> None:
    """Lower the values after the turn by those that one lot reaches from the values before it."""
    points = turn.points
    before = turn.before
    after = turn.after
    source = turn.source
    setup_price = lot.setup_price
    unit_price = lot.unit_price
    least = inf
    origin = 0
    for point in range(len(points)):
        worth = unit_price * points[point]
        if before[point] - worth < least:
            least = before[point] - worth
            origin = point
        if least + worth + setup_price < after[point]:
            after[point] = least + worth + setup_price
            source[point] = turn.first_state + origin


def _make_limited_lot(turn: Turn, lot: Lot, below_first: float, above_last: float, queue: Unsigned1) -> None:
    """The same for a lot in a range, by a sliding minimum. The two points are those beside the turn's."""
    points = turn.points
    before = turn.before
    after = turn.after
    source = turn.source
    setup_price = lot.setup_price
    unit_price = lot.unit_price
    least = lot.least
    most = lot.most
    is_stretched = lot.is_stretched
    # The queue holds the points in reach whose values rise, so that its head is the window's minimum.
    head = tail = entering = 0
    last = len(points) - 1
    below_start = below_first
    for point in range(len(points)):
        end = points[point]
        above_end = points[point + 1] if point < last else above_last

        # Points come into reach once the lot from them is large enough.
        while entering <= point:
            start = points[entering]
            if end - start < least - _ROUNDING * end and not (
                is_stretched and _may_be_as_large(below_start, start, end, above_end, least)
            ):
                break
            entered = before[entering]
            if entered < inf:
                while tail > head:
                    held = queue[tail - 1]
                    if before[held] + unit_price * (start - points[held]) <= entered:
                        break
                    tail -= 1
                queue[tail] = entering
                tail += 1
            entering += 1
            below_start = start

        # They leave it once the lot from them is too large.
        while tail > head:
            origin = queue[head]
            start = points[origin]
            if end - start <= most + _ROUNDING * end or (
                is_stretched
                and origin < point
                and _may_be_as_small(start, points[origin + 1], points[point - 1], end, most)
            ):
                reached = before[origin] + unit_price * (end - start) + setup_price
                if reached < after[point]:
                    after[point] = reached
                    source[point] = turn.first_state + origin
                break
            head += 1


def _may_be_as_large(below_start: float, start: float, end: float, above_end: float, least: float) -> bool:
    """Rounding a plan to the grid can change a lot by less than one cell at either end, but not at both."""
    return max(end - below_start, above_end - start) > least + _ROUNDING * end


def _may_be_as_small(start: float, above_start: float, below_end: float, end: float, most: float) -> bool:
    return min(below_end - start, end - above_start) < most - _ROUNDING * min(end, most)


def first_allowed(points: Floats1, begin: int, end: int, least: float, is_stretched: bool) -> int:
    """Of the points from `begin` up to `end`; or `end`, if none of them is."""
    while begin < end and _is_too_low(points, begin, least, is_stretched):
        begin += 1
    return begin


def stop_of_allowed(points: Floats1, begin: int, guess: int, most: float, is_stretched: bool) -> int:
    """Of the points from `begin` on. The search starts at the `guess`."""
    if not _is_too_high(points, len(points) - 1, most, is_stretched):
        return len(points)
    end = guess
    while not _is_too_high(points, min(end, len(points) - 1), most, is_stretched):
        end += 1
    while end > begin and _is_too_high(points, end - 1, most, is_stretched):
        end -= 1
    return end


def _is_too_low(points: Floats1, point: int, least: float, is_stretched: bool) -> bool:
    """Whether no cumulative production of `least` or more can be rounded to that point."""
    if points[point] >= least * (1 - _ROUNDING):
        return False
    return not (is_stretched and point + 1 < len(points) and points[point + 1] > least * (1 + _ROUNDING))


def _is_too_high(points: Floats1, point: int, most: float, is_stretched: bool) -> bool:
    if points[point] <= most * (1 + _ROUNDING):
        return False
    return not (is_stretched and point > 0 and points[point - 1] < most * (1 - _ROUNDING))


def add_period(
    tables: Tables, subproblems: Subproblems, line: int, t: int, value: Floats1, begin: int, end: int
) -> None:
    """Add f_t to the values of the points from `begin` up to `end`."""
    item = subproblems.item[line]
    points = tables.points[tables.first_point[item] : tables.first_point[item + 1]]
    first = min(max(tables.curve_first[item, t], begin), end)
    stop = min(max(tables.curve_stop[item, t], first), end)
    height_below = slope_below = height_above = slope_above = 0.0
    for function in range(tables.height.shape[2]):
        weight = subproblems.weight[line, t, function]
        height_below += weight * tables.height[item, t, function, BELOW]
        slope_below += weight * tables.slope[item, t, function, BELOW]
        height_above += weight * tables.height[item, t, function, ABOVE]
        slope_above += weight * tables.slope[item, t, function, ABOVE]
        offset = tables.curve_offset[item, t, function]
        _add_line(value[first:stop], 0.0, weight, tables.curved[offset + first : offset + stop])
    _add_line(value[begin:first], height_below, slope_below, points[begin:first])
    _add_line(value[stop:end], height_above, slope_above, points[stop:end])


def _add_line(values: Floats1, height: float, slope: float, at: Floats1) -> None:
    for i in range(len(values)):
        values[i] += height + slope * at[i]


def note_functions(
    tables: Tables, item: int, t: int, point: int, paths: Paths, line: int, setups: int
) -> None:
    """Those of a path that ends period `t` at that point."""
    for function in range(tables.height.shape[2]):
        paths.functions[line, setups, function, t] = function_at(tables, item, t, function, point)


def function_at(tables: Tables, item: int, t: int, function: int, point: int) -> float:
    if tables.curve_first[item, t] <= point < tables.curve_stop[item, t]:
        return tables.curved[tables.curve_offset[item, t, function] + point]
    side = BELOW if point < tables.curve_first[item, t] else ABOVE
    cumulative = tables.points[tables.first_point[item] + point]
    return tables.height[item, t, function, side] + tables.slope[item, t, function, side] * cumulative
