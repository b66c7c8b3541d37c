"""The cheapest path that keeps a floor, by enumeration (compare Carlyle, Royset and Wood 2008).

Such a path costs at least its priced cost, less the worth of the shortage that is allowed. So only the paths
that are nearly the cheapest at that price need be listed. A *stage* is one route in one period.
"""

from math import inf
from typing import NamedTuple

from ....compiling.arrays import Floats1, Indices1
from .arguments import NO_SETUP, SHORTAGE, Paths, Subproblems, Tables, Workspace
from .fixing import Passes, find_costs_to_go
from .steps import function_at, note_functions

_FIRST_STRETCH = 1 / 64  # of the way from the bound to the known plan
_STRETCH_GROWTH = 2
_ROUNDING = 1e-9

# Before a stage's first option, and the option without a setup. Any other is the point that a lot reaches.
_UNTRIED = -2
_STAY = -1


class FloorLines(NamedTuple):
    """By line, but for `most_steps`. The subproblems' weights include the `price`."""

    allowed: Floats1
    price: Floats1
    bound: Floats1
    """To begin with, and then the one that was proven."""
    most_steps: int


class Trail(NamedTuple):
    """By stage, and one more: where the path that is being tried stands before it."""

    point: Indices1
    option: Indices1
    priced: Floats1
    shortage: Floats1


def cheapest_within_floors(
    tables: Tables,
    subproblems: Subproblems,
    floors: FloorLines,
    workspace: Workspace,
    passes: Passes,
    trail: Trail,
    paths: Paths,
) -> None:
    """`paths` has a plan for each line that keeps its floor, priced without it. A cheaper takes its place.

    Each listing reaches further above the bound than the last, and proves that much if it ends.
    """
    for line in range(len(subproblems.item)):
        find_costs_to_go(tables, subproblems, line, False, workspace, passes)
        steps_left = floors.most_steps
        stretch = _FIRST_STRETCH * (paths.priced[line, 0] - floors.bound[line])
        while floors.bound[line] < paths.priced[line, 0] and steps_left > 0:
            limit = floors.bound[line] + stretch
            steps_left = _list_paths(
                tables, subproblems, floors, line, limit, steps_left, passes, trail, paths
            )
            if steps_left > 0:
                floors.bound[line] = min(limit, paths.priced[line, 0])
            stretch *= _STRETCH_GROWTH


def _list_paths(
    tables: Tables,
    subproblems: Subproblems,
    floors: FloorLines,
    line: int,
    limit: float,
    steps_left: int,
    passes: Passes,
    trail: Trail,
    paths: Paths,
) -> int:
    """Depth first, all that may cost less than `limit`. Returns the steps left, which are 0 if it gave up."""
    _, routes, periods = subproblems.setup_price.shape
    item = subproblems.item[line]
    worth = floors.price[line] * floors.allowed[line]
    trail.point[0] = 0
    trail.option[0] = _UNTRIED
    trail.priced[0] = trail.shortage[0] = 0.0
    stage = 0
    while stage >= 0 and steps_left > 0:
        steps_left -= 1
        if stage == routes * periods:
            cost = trail.priced[stage] - floors.price[line] * trail.shortage[stage]
            if trail.shortage[stage] <= floors.allowed[line] and cost < paths.priced[line, 0]:
                paths.priced[line, 0] = cost
                _note_path(tables, item, trail, paths, line)
            stage -= 1
        elif _take_next_option(
            tables, subproblems, line, stage, min(limit, paths.priced[line, 0]) + worth, passes, trail
        ):
            stage += 1
            trail.option[stage] = _UNTRIED
        else:
            stage -= 1
    return steps_left


def _take_next_option(
    tables: Tables,
    subproblems: Subproblems,
    line: int,
    stage: int,
    limit: float,
    passes: Passes,
    trail: Trail,
) -> bool:
    """One on a path whose priced cost is below `limit`. False if the stage has no more."""
    _, routes, _ = subproblems.setup_price.shape
    t, route = divmod(stage, routes)
    item = subproblems.item[line]
    points = tables.points[tables.first_point[item] : tables.first_point[item + 1]]
    to_go = passes.to_go[stage * len(points) : (stage + 1) * len(points)]
    origin = trail.point[stage]
    end = passes.end[t]
    priced = trail.priced[stage]

    option = trail.option[stage] + 1
    may_stay = origin < end and not subproblems.must_set_up[line, route, t]
    if not (option == _STAY and may_stay and priced + to_go[origin] < limit):
        priced += subproblems.setup_price[line, route, t]
        unit_price = subproblems.unit_price[line, route, t]
        rounding = _ROUNDING * points[len(points) - 1]
        option = max(option, origin) if priced < inf else end
        while option < end:
            lot = points[option] - points[origin]
            if lot > subproblems.most_lot[line, route, t] + rounding:
                return False
            is_allowed = lot >= subproblems.least_lot[line, route, t] - rounding
            if is_allowed and priced + unit_price * lot + to_go[option] < limit:
                priced += unit_price * lot
                break
            option += 1
        if option >= end:
            return False

    point = origin if option == _STAY else option
    shortage = trail.shortage[stage]
    if route == routes - 1:
        shortage += function_at(tables, item, t, SHORTAGE, point)
        for function in range(subproblems.weight.shape[2]):
            priced += subproblems.weight[line, t, function] * function_at(tables, item, t, function, point)
    trail.option[stage] = option
    trail.point[stage + 1] = point
    trail.priced[stage + 1] = priced
    trail.shortage[stage + 1] = shortage
    return True


def _note_path(tables: Tables, item: int, trail: Trail, paths: Paths, line: int) -> None:
    _, _, routes, periods = paths.lots.shape
    first = tables.first_point[item]
    for stage in range(routes * periods):
        t, route = divmod(stage, routes)
        lot = tables.points[first + trail.point[stage + 1]] - tables.points[first + trail.point[stage]]
        paths.lots[line, 0, route, t] = NO_SETUP if trail.option[stage] == _STAY else lot
        note_functions(tables, item, t, trail.point[stage + 1], paths, line, 0)
