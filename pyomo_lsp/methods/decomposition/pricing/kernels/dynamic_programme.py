"""The dynamic programme: an item's cheapest path through its grid, period by period and route by route.

The state is cumulative production Q, which never falls. With f_t for a period's priced stock and shortage,

    V_t(Q) = f_t(Q) + min( V_{t−1}(Q),  setup price + min over Q' ≤ Q of V_{t−1}(Q') + unit price × (Q − Q') )

This is the recursion of Wagner and Whitin (1958) on a grid, since with uncertain demand a lot no longer ends
where stock runs out. The inner minimum is a running one, so the work is linear in periods and points.

If `is_stretched`, lots and cumulative production may leave their ranges as far as rounding a true plan to the
grid could make them. The innermost loops count from 0 through slices: Numba then knows that no index is
negative, and is twice as fast.
"""

from math import inf
from typing import NamedTuple

from .....problem.arrays import Array
from ....compiling.arrays import Floats1, Indices1, Unsigned1
from .arguments import (
    ABOVE,
    BELOW,
    NO_SETUP,
    Paths,
    Subproblems,
    Tables,
    Workspace,
)

_ROUNDING = 1e-12
_WIDEST_PRICE_RATIO = 1e8


class _Lot(NamedTuple):
    """One route in one period."""

    setup_price: float
    unit_price: float
    least: float
    most: float
    is_stretched: bool


class _Turn(NamedTuple):
    """The points that one class can still be at, which are the states from `first_state` on."""

    points: Floats1
    before: Floats1
    after: Floats1
    source: Indices1
    first_state: int


def cheapest_paths(
    tables: Tables, subproblems: Subproblems, is_stretched: bool, workspace: Workspace, paths: Paths
) -> None:
    """Fill in `paths` for each line and class. The last class also takes the plans with more setups."""
    classes = paths.priced.shape[1]
    for line in range(len(subproblems.item)):
        final_value = _forwards(tables, subproblems, line, classes, is_stretched, workspace)
        size = len(final_value) // classes
        for setups in range(classes):
            least = inf
            state = -1
            for candidate in range(setups * size, (setups + 1) * size):
                if final_value[candidate] < least:
                    least = final_value[candidate]
                    state = candidate
            paths.priced[line, setups] = least
            if state >= 0:
                _backwards(tables, subproblems, workspace.source, state, paths, line, setups)


def _forwards(
    tables: Tables,
    subproblems: Subproblems,
    line: int,
    classes: int,
    is_stretched: bool,
    workspace: Workspace,
) -> Floats1:
    """Returns the least priced cost of ending in each state."""
    _, routes, periods = subproblems.setup_price.shape
    points = _points_of(tables, subproblems.item[line])
    size = len(points)
    states = classes * size
    value = workspace.value
    now = 0
    then = states
    _fill(value[: 2 * states], inf)
    value[0] = 0.0
    begin = 0  # the points below have been ruled out
    reached = 1  # the classes from here on have no plan yet
    for t in range(periods):
        for route in range(routes):
            must_set_up = subproblems.must_set_up[line, route, t]
            lot = _Lot(
                setup_price=subproblems.setup_price[line, route, t],
                unit_price=subproblems.unit_price[line, route, t],
                least=subproblems.least_lot[line, route, t],
                most=subproblems.most_lot[line, route, t],
                is_stretched=is_stretched,
            )
            if lot.setup_price == inf and not must_set_up:
                continue
            sources = (t * routes + route) * states

            # Without a setup, each state stays as it is.
            for setups in range(min(reached + 1, classes)):
                first = setups * size + begin
                stop = (setups + 1) * size
                _fill(workspace.source[sources + first : sources + stop], -1)
                if setups < reached and not must_set_up:
                    _copy(value[now + first : now + stop], value[then + first : then + stop])
                else:
                    _fill(value[then + first : then + stop], inf)

            # With one, it goes on to the next class and to any point that a lot reaches.
            for setups in range(reached):
                origin = setups * size
                target = min(setups + 1, classes - 1) * size
                turn = _Turn(
                    points=points[begin:],
                    before=value[now + origin + begin : now + origin + size],
                    after=value[then + target + begin : then + target + size],
                    source=workspace.source[sources + target + begin : sources + target + size],
                    first_state=origin + begin,
                )
                if _is_any_size(lot, points[size - 1]):
                    _make_any_lot(turn, lot)
                else:
                    _make_limited_lot(turn, lot, points[max(begin - 1, 0)], workspace.queue)
            now, then = then, now
            reached = min(reached + 1, classes)

        while begin < size and _is_too_low(
            points, begin, subproblems.least_cumulative[line, t], is_stretched
        ):
            begin += 1
        end = size
        while end > begin and _is_too_high(
            points, end - 1, subproblems.most_cumulative[line, t], is_stretched
        ):
            end -= 1
        for setups in range(reached):
            own = value[now + setups * size : now + (setups + 1) * size]
            _add_period(tables, subproblems, line, t, own, begin, end)
            _fill(own[end:], inf)
    for setups in range(classes):
        _fill(value[now + setups * size : now + setups * size + begin], inf)
    return value[now : now + states]


def _backwards(
    tables: Tables,
    subproblems: Subproblems,
    source: Indices1,
    state: int,
    paths: Paths,
    line: int,
    setups: int,
) -> None:
    """Note the lots and the functions along the path that ends in `state`."""
    _, routes, periods = subproblems.setup_price.shape
    item = subproblems.item[line]
    points = _points_of(tables, item)
    size = len(points)
    states = paths.priced.shape[1] * size
    for t in range(periods - 1, -1, -1):
        point = state % size
        is_curved = tables.curve_first[item, t] <= point < tables.curve_stop[item, t]
        side = BELOW if point < tables.curve_first[item, t] else ABOVE
        for function in range(tables.height.shape[2]):
            if is_curved:
                found = tables.curved[tables.curve_offset[item, t, function] + point]
            else:
                found = tables.height[item, t, function, side]
                found += tables.slope[item, t, function, side] * points[point]
            paths.functions[line, setups, function, t] = found
        for route in range(routes - 1, -1, -1):
            lot = NO_SETUP
            if subproblems.setup_price[line, route, t] < inf:
                origin = source[(t * routes + route) * states + state]
                if origin >= 0:
                    lot = points[state % size] - points[origin % size]
                    state = origin
            paths.lots[line, setups, route, t] = lot


def _points_of(tables: Tables, item: int) -> Floats1:
    return tables.points[tables.first_point[item] : tables.first_point[item + 1]]


def _fill(values: Array, value: float) -> None:
    for i in range(len(values)):
        values[i] = value


def _copy(values: Floats1, into: Floats1) -> None:
    for i in range(len(values)):
        into[i] = values[i]


def _is_any_size(lot: _Lot, highest: float) -> bool:
    """Whether a running minimum will do. With too dear units it would lose the setup's digits."""
    keeps_digits = abs(lot.unit_price) * highest <= _WIDEST_PRICE_RATIO * abs(lot.setup_price)
    return lot.least <= 0 and lot.most >= highest and keeps_digits


def _make_any_lot(turn: _Turn, lot: _Lot) -> None:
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


def _make_limited_lot(turn: _Turn, lot: _Lot, below_first: float, queue: Unsigned1) -> None:
    """The same for a lot in a range, by a sliding minimum. `below_first` is the point before the turn's."""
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

        # Points come into reach once the lot from them is large enough.
        while entering <= point:
            start = points[entering]
            if end - start < least - _ROUNDING * end and not (
                is_stretched
                and _may_be_as_large(below_start, start, end, points[min(point + 1, last)], least)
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


def _is_too_low(points: Floats1, point: int, least: float, is_stretched: bool) -> bool:
    """Whether no cumulative production of `least` or more can be rounded to that point."""
    if points[point] >= least * (1 - _ROUNDING):
        return False
    return not (is_stretched and point + 1 < len(points) and points[point + 1] > least * (1 + _ROUNDING))


def _is_too_high(points: Floats1, point: int, most: float, is_stretched: bool) -> bool:
    if points[point] <= most * (1 + _ROUNDING):
        return False
    return not (is_stretched and point > 0 and points[point - 1] < most * (1 - _ROUNDING))


def _add_period(
    tables: Tables, subproblems: Subproblems, line: int, t: int, value: Floats1, begin: int, end: int
) -> None:
    """Add f_t to the values of the points from `begin` up to `end`."""
    item = subproblems.item[line]
    points = _points_of(tables, item)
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
