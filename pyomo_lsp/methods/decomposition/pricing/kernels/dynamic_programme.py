"""The dynamic programme: an item's cheapest path through its grid, period by period and route by route.

The state is cumulative production Q, which never falls. With f_t for a period's priced stock and shortage,

    V_t(Q) = f_t(Q) + min( V_{t−1}(Q),  setup price + min over Q' ≤ Q of V_{t−1}(Q') + unit price × (Q − Q') )

This is the recursion of Wagner and Whitin (1958) on a grid, since with uncertain demand a lot no longer ends
where stock runs out. The inner minimum is a running one, so the work is linear in periods and points.
"""

from math import inf
from typing import NamedTuple

from ....compiling.arrays import Indices1
from ....compiling.kernels.vectors import copy, fill
from .arguments import NO_SETUP, Paths, Subproblems, Tables, Workspace
from .steps import (
    Turn,
    add_period,
    first_allowed,
    lot_of,
    make_lot,
    note_functions,
    stop_of_allowed,
)


def cheapest_paths(
    tables: Tables, subproblems: Subproblems, is_stretched: bool, workspace: Workspace, paths: Paths
) -> None:
    """Fill in `paths` for each line and class. The last class also takes the plans with more setups."""
    for line in range(len(subproblems.item)):
        cheapest_path(tables, subproblems, line, is_stretched, workspace, paths)


def cheapest_path(
    tables: Tables,
    subproblems: Subproblems,
    line: int,
    is_stretched: bool,
    workspace: Workspace,
    paths: Paths,
) -> int:
    """The same for one line. Returns the number of states that it went through."""
    classes = paths.priced.shape[1]
    item = subproblems.item[line]
    size = tables.first_point[item + 1] - tables.first_point[item]
    last = _forwards(tables, subproblems, line, classes, is_stretched, workspace)
    for setups in range(classes):
        least = inf
        state = -1
        for candidate in range(setups * size + last.begin, setups * size + last.end):
            if setups < last.classes and workspace.value[last.offset + candidate] < least:
                least = workspace.value[last.offset + candidate]
                state = candidate
        paths.priced[line, setups] = least
        if state >= 0:
            _backwards(tables, subproblems, workspace.source, state, paths, line, setups)
    return last.states_so_far


class _LastPeriod(NamedTuple):
    """Its values stand from `offset` on. They count for the first `classes`, from `begin` up to `end`."""

    offset: int
    classes: int
    begin: int
    end: int
    states_so_far: int


def _forwards(
    tables: Tables,
    subproblems: Subproblems,
    line: int,
    classes: int,
    is_stretched: bool,
    workspace: Workspace,
) -> _LastPeriod:
    """Find the least priced cost of ending in each state."""
    _, routes, periods = subproblems.setup_price.shape
    item = subproblems.item[line]
    points = tables.points[tables.first_point[item] : tables.first_point[item + 1]]
    size = len(points)
    states = classes * size
    value = workspace.value
    now = 0
    then = states
    value[0] = 0.0
    begin = 0  # only the points from here up to `end` are in the period's range, and have values
    end = 1
    reached = 1  # the classes from here on have no plan yet
    states_so_far = 0
    for t in range(periods):
        earlier_end = end
        end = stop_of_allowed(points, begin, end, subproblems.most_cumulative[line, t], is_stretched)
        for setups in range(reached):
            fill(value[now + setups * size + earlier_end : now + setups * size + end], inf)

        for route in range(routes):
            must_set_up = subproblems.must_set_up[line, route, t]
            lot = lot_of(subproblems, line, route, t, subproblems.setup_price[line, route, t], is_stretched)
            if lot.setup_price == inf and not must_set_up:
                continue
            sources = (t * routes + route) * states
            states_so_far += reached * (end - begin)

            # Without a setup, each state stays as it is.
            for setups in range(min(reached + 1, classes)):
                first = setups * size + begin
                stop = setups * size + end
                fill(workspace.source[sources + first : sources + stop], -1)
                if setups < reached and not must_set_up:
                    copy(value[now + first : now + stop], value[then + first : then + stop])
                else:
                    fill(value[then + first : then + stop], inf)

            # With one, it goes on to the next class and to any point that a lot reaches.
            for setups in range(reached):
                origin = setups * size
                target = min(setups + 1, classes - 1) * size
                turn = Turn(
                    points=points[begin:end],
                    before=value[now + origin + begin : now + origin + end],
                    after=value[then + target + begin : then + target + end],
                    source=workspace.source[sources + target + begin : sources + target + end],
                    first_state=origin + begin,
                )
                make_lot(turn, lot, points, begin, workspace.queue)
            now, then = then, now
            reached = min(reached + 1, classes)

        begin = first_allowed(points, begin, end, subproblems.least_cumulative[line, t], is_stretched)
        for setups in range(reached):
            own = value[now + setups * size : now + (setups + 1) * size]
            add_period(tables, subproblems, line, t, own, begin, end)
    return _LastPeriod(now, reached, begin, end, states_so_far)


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
    points = tables.points[tables.first_point[item] : tables.first_point[item + 1]]
    size = len(points)
    states = paths.priced.shape[1] * size
    for t in range(periods - 1, -1, -1):
        note_functions(tables, item, t, state % size, paths, line, setups)
        for route in range(routes - 1, -1, -1):
            lot = NO_SETUP
            if subproblems.setup_price[line, route, t] < inf:
                origin = source[(t * routes + route) * states + state]
                if origin >= 0:
                    lot = points[state % size] - points[origin % size]
                    state = origin
            paths.lots[line, setups, route, t] = lot
