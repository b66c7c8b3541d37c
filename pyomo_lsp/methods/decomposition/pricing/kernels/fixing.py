"""Reduced-cost fixing by a pass in each direction (Irnich, Desaulniers, Desrosiers and Hadjar 2010).

The two passes give the least priced cost of any path through each state, and with and without each setup.
What only paths above a `limit` use is taken out of the subproblem. The backward pass is a forward one on the
grid's mirror image.
"""

from math import inf
from typing import NamedTuple

from ....compiling.arrays import Floats1, Indices1
from ....compiling.kernels.vectors import copy, fill
from .arguments import ONE_PACK, Subproblems, Tables, Workspace
from .steps import Lot, Turn, add_period, first_allowed, lot_of, make_lot, stop_of_allowed

_ROUNDING_IN_MIRROR = 1e-11  # of the grid's height


class Passes(NamedTuple):
    """For one line at a time."""

    mirror: Floats1
    """The distance of each point from the highest, rising."""
    to_go: Floats1
    """For each period, route and point: the least priced cost of all that follows the route's turn."""
    begin: Indices1
    """By period: the first point that it may end at."""
    end: Indices1


def fix_by_reduced_cost(
    tables: Tables,
    subproblems: Subproblems,
    line: int,
    limit: float,
    pack: float,
    is_stretched: bool,
    workspace: Workspace,
    passes: Passes,
) -> None:
    """Narrow the line's ranges, and close or force its setups. Some path must cost at most `limit`."""
    item = subproblems.item[line]
    points = tables.points[tables.first_point[item] : tables.first_point[item + 1]]
    find_costs_to_go(tables, subproblems, line, is_stretched, workspace, passes)
    _forwards(tables, subproblems, line, points, limit, is_stretched, workspace, passes)
    _narrow_ranges(subproblems, line, points, pack if is_stretched else inf, passes)


def find_costs_to_go(
    tables: Tables,
    subproblems: Subproblems,
    line: int,
    is_stretched: bool,
    workspace: Workspace,
    passes: Passes,
) -> None:
    """Fill in `passes`. A period has costs from the `begin` of the one before up to its own `end`."""
    item = subproblems.item[line]
    points = tables.points[tables.first_point[item] : tables.first_point[item + 1]]
    begin = 0
    end = 1
    for t in range(subproblems.setup_price.shape[2]):
        end = stop_of_allowed(points, begin, end, subproblems.most_cumulative[line, t], is_stretched)
        begin = first_allowed(points, begin, end, subproblems.least_cumulative[line, t], is_stretched)
        passes.begin[t] = begin
        passes.end[t] = end

    _, routes, periods = subproblems.setup_price.shape
    size = len(points)
    mirror = passes.mirror[:size]
    _copy_reversed(points, mirror)
    for point in range(size):
        mirror[point] = points[size - 1] - mirror[point]
    rounding = _ROUNDING_IN_MIRROR * points[size - 1]

    value = workspace.value[:size]
    fill(value, 0.0)
    for t in range(periods - 1, -1, -1):
        begin = passes.begin[t - 1] if t else 0
        end = passes.end[t]
        add_period(tables, subproblems, line, t, value, passes.begin[t], end)
        fill(value[begin : passes.begin[t]], inf)
        for route in range(routes - 1, -1, -1):
            first = (t * routes + route) * size
            to_go = passes.to_go[first + begin : first + end]
            copy(value[begin:end], to_go)
            lot = lot_of(subproblems, line, route, t, subproblems.setup_price[line, route, t], is_stretched)
            if lot.setup_price == inf:
                continue
            turn = Turn(
                points=mirror[size - end : size - begin],
                before=workspace.value[size + begin : size + end],
                after=value[begin:end],
                source=workspace.source[begin:end],
                first_state=0,
            )
            _copy_reversed(to_go, turn.before)
            if subproblems.must_set_up[line, route, t]:
                fill(turn.after, inf)
            else:
                copy(turn.before, turn.after)
            wider = Lot(
                lot.setup_price, lot.unit_price, lot.least - rounding, lot.most + rounding, is_stretched
            )
            make_lot(turn, wider, mirror, size - end, workspace.queue)
            copy(turn.after, turn.before)
            _copy_reversed(turn.before, turn.after)
        if t:
            fill(value[end : passes.end[t - 1]], inf)


def _forwards(
    tables: Tables,
    subproblems: Subproblems,
    line: int,
    points: Floats1,
    limit: float,
    is_stretched: bool,
    workspace: Workspace,
    passes: Passes,
) -> None:
    """Decide the setups, and leave in `passes` the range of each period's points that are within `limit`."""
    _, routes, periods = subproblems.setup_price.shape
    size = len(points)
    value = workspace.value[:size]
    fill(value, inf)
    value[0] = 0.0
    begin = 0
    for t in range(periods):
        end = passes.end[t]
        for route in range(routes):
            lot = lot_of(subproblems, line, route, t, subproblems.setup_price[line, route, t], is_stretched)
            if lot.setup_price == inf:
                continue
            turn = Turn(
                points=points[begin:end],
                before=value[begin:end],
                after=workspace.value[size + begin : size + end],
                source=workspace.source[begin:end],
                first_state=0,
            )
            fill(turn.after, inf)
            make_lot(turn, lot, points, begin, workspace.queue)
            first = (t * routes + route) * size
            to_go = passes.to_go[first + begin : first + end]
            if _first_within(turn.after, to_go, limit) == len(to_go):
                if not subproblems.must_set_up[line, route, t]:
                    subproblems.setup_price[line, route, t] = inf
                    continue
            elif _first_within(turn.before, to_go, limit) == len(to_go):
                subproblems.must_set_up[line, route, t] = True
            if subproblems.must_set_up[line, route, t]:
                copy(turn.after, turn.before)
            else:
                _lower_to(turn.before, turn.after)

        last_turn = (t * routes + routes - 1) * size
        to_go = passes.to_go[last_turn : last_turn + size]
        fill(value[end:], inf)
        begin += _first_within(value[begin:end], to_go[begin:end], limit)
        while end > begin and value[end - 1] + to_go[end - 1] > limit:
            end -= 1
            value[end] = inf
        passes.begin[t] = begin
        passes.end[t] = end
        add_period(tables, subproblems, line, t, value, begin, end)


def _narrow_ranges(subproblems: Subproblems, line: int, points: Floats1, pack: float, passes: Passes) -> None:
    """A true plan is a mix of the grid's. So it is ruled out only if the points on both its sides are."""
    for t in range(subproblems.setup_price.shape[2]):
        lowest = passes.begin[t]
        highest = passes.end[t] - 1
        if highest < lowest:  # only by rounding
            return
        if lowest > 0 and points[lowest] - points[lowest - 1] > ONE_PACK * pack:
            lowest -= 1
        if highest + 1 < len(points) and points[highest + 1] - points[highest] > ONE_PACK * pack:
            highest += 1
        subproblems.least_cumulative[line, t] = max(subproblems.least_cumulative[line, t], points[lowest])
        subproblems.most_cumulative[line, t] = min(subproblems.most_cumulative[line, t], points[highest])


def _first_within(so_far: Floats1, to_go: Floats1, limit: float) -> int:
    """The first point whose path costs at most `limit`; or the number of points, if there is none."""
    for point in range(len(so_far)):
        if so_far[point] + to_go[point] <= limit:
            return point
    return len(so_far)


def _lower_to(values: Floats1, others: Floats1) -> None:
    for i in range(len(values)):
        values[i] = min(values[i], others[i])


def _copy_reversed(values: Floats1, into: Floats1) -> None:
    last = len(values) - 1
    for i in range(len(values)):
        into[i] = values[last - i]
