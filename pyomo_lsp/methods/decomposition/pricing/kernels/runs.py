"""The dynamic programme with carry-over: the state also has a bit for each route that may be left set up.

A *layer* is a set of those bits. Its values are the least priced costs with at least those routes left set
up, so layer 0 has the best of all. A source is the state that a choice led from, plus states × the choice.
"""

from math import inf

from ....compiling.arrays import Floats1, Indices1
from ....compiling.kernels.vectors import copy, fill
from .arguments import (
    IS_CARRIED,
    IS_LEFT,
    NO_MODE,
    PAID,
    WITH_LOT,
    WITHOUT_LOT,
    Paths,
    Runs,
    Subproblems,
    Tables,
    Workspace,
)
from .steps import (
    Turn,
    add_period,
    first_allowed,
    lot_of,
    make_lot,
    note_functions,
    stop_of_allowed,
)

_NO_ROUTE = -1


def cheapest_runs(
    tables: Tables,
    subproblems: Subproblems,
    runs: Runs,
    is_stretched: bool,
    workspace: Workspace,
    paths: Paths,
) -> None:
    """Fill in `paths`, which has one class, and no setup anywhere to begin with."""
    for line in range(len(subproblems.item)):
        item = subproblems.item[line]
        final_value = workspace.value[: tables.first_point[item + 1] - tables.first_point[item]]
        _forwards(tables, subproblems, runs, line, is_stretched, workspace)
        least = inf
        state = -1
        for point in range(len(final_value)):
            if final_value[point] < least:
                least = final_value[point]
                state = point
        paths.priced[line, 0] = least
        if state >= 0:
            _backwards(tables, subproblems, runs, workspace.source, state, paths, line)


def _forwards(
    tables: Tables, subproblems: Subproblems, runs: Runs, line: int, is_stretched: bool, workspace: Workspace
) -> None:
    """Leave the least priced cost of ending at each point at the start of the workspace's values."""
    item = subproblems.item[line]
    blocks = _block_count(subproblems, runs)
    points = tables.points[tables.first_point[item] : tables.first_point[item + 1]]
    size = len(points)
    layers = _layer_count(runs, item)
    states = layers * size
    before = workspace.value[:states]
    after = workspace.value[states : 2 * states]
    fill(before, inf)
    before[0] = 0.0
    begin = 0  # the points below have been ruled out
    for t in range(subproblems.setup_price.shape[2]):
        for block in range(blocks):
            if _stands_still(subproblems, runs, line, block, t):
                continue
            source = workspace.source[(t * blocks + block) * states : (t * blocks + block + 1) * states]
            bit = runs.bit[item, block] if block < runs.bit.shape[1] else 0
            needed_bit = bit if t > 0 and t != runs.first_start[item] else 0
            fill(after, inf)
            for choice in range(runs.choices.shape[0]):
                price = _price(subproblems, runs, line, block, t, choice)
                route = _route(runs, block, runs.choices[choice, WITH_LOT])
                for others in range(layers if price < inf else 0):
                    if others & bit:
                        continue
                    origin = (others + needed_bit * runs.choices[choice, IS_CARRIED]) * size
                    target = (others + bit * runs.choices[choice, IS_LEFT]) * size
                    turn = Turn(
                        points=points[begin:],
                        before=before[origin + begin : origin + size],
                        after=after[target + begin : target + size],
                        source=source[target + begin : target + size],
                        first_state=choice * states + origin + begin,
                    )
                    if route == _NO_ROUTE:
                        _make_nothing(turn, price)
                    else:
                        lot = lot_of(subproblems, line, route, t, price, is_stretched)
                        make_lot(turn, lot, points, begin, workspace.queue)
            for layer in range(layers):
                if layer & bit:
                    _offer(after, source, layer * size + begin, (layer - bit) * size + begin, size - begin)
            before, after = after, before

        begin = first_allowed(points, begin, size, subproblems.least_cumulative[line, t], is_stretched)
        end = stop_of_allowed(points, begin, size, subproblems.most_cumulative[line, t], is_stretched)
        for layer in range(layers):
            own = before[layer * size : (layer + 1) * size]
            add_period(tables, subproblems, line, t, own, begin, end)
            fill(own[end:], inf)
    fill(before[:begin], inf)
    copy(before[:size], workspace.value[:size])


def _backwards(
    tables: Tables,
    subproblems: Subproblems,
    runs: Runs,
    source: Indices1,
    state: int,
    paths: Paths,
    line: int,
) -> None:
    """Note the lots and the functions along the path that ends in `state`."""
    item = subproblems.item[line]
    blocks = _block_count(subproblems, runs)
    points = tables.points[tables.first_point[item] : tables.first_point[item + 1]]
    size = len(points)
    states = _layer_count(runs, item) * size
    for t in range(subproblems.setup_price.shape[2] - 1, -1, -1):
        note_functions(tables, item, t, state % size, paths, line, 0)
        for block in range(blocks - 1, -1, -1):
            if _stands_still(subproblems, runs, line, block, t):
                continue
            choice, origin = divmod(source[(t * blocks + block) * states + state], states)
            with_lot = _route(runs, block, runs.choices[choice, WITH_LOT])
            without_lot = _route(runs, block, runs.choices[choice, WITHOUT_LOT])
            if with_lot != _NO_ROUTE:
                paths.lots[line, 0, with_lot, t] = points[state % size] - points[origin % size]
            if without_lot != _NO_ROUTE:
                paths.lots[line, 0, without_lot, t] = 0.0
            state = origin


def _block_count(subproblems: Subproblems, runs: Runs) -> int:
    """Any route after those with modes is a block of its own."""
    return subproblems.setup_price.shape[1] - (runs.modes - 1) * runs.bit.shape[1]


def _layer_count(runs: Runs, item: int) -> int:
    layers = 1
    for block in range(runs.bit.shape[1]):
        layers += runs.bit[item, block]
    return layers


def _route(runs: Runs, block: int, mode: int) -> int:
    with_modes = runs.bit.shape[1]
    if block >= with_modes:
        return (runs.modes - 1) * with_modes + block if mode == PAID else _NO_ROUTE
    return _NO_ROUTE if mode == NO_MODE else mode * with_modes + block


def _stands_still(subproblems: Subproblems, runs: Runs, line: int, block: int, t: int) -> bool:
    """Whether the block can neither make a lot nor change a bit."""
    if block < runs.bit.shape[1]:
        item = subproblems.item[line]
        if runs.bit[item, block] or runs.must_run[item, block, t]:
            return False
    for mode in range(runs.modes):
        route = _route(runs, block, mode)
        if route != _NO_ROUTE and (
            subproblems.setup_price[line, route, t] < inf or subproblems.must_set_up[line, route, t]
        ):
            return False
    return True


def _price(subproblems: Subproblems, runs: Runs, line: int, block: int, t: int, choice: int) -> float:
    """Of the modes of a choice. It is infinite if the choice is not allowed."""
    item = subproblems.item[line]
    with_lot = runs.choices[choice, WITH_LOT]
    without_lot = runs.choices[choice, WITHOUT_LOT]
    if block < runs.bit.shape[1]:
        if with_lot == NO_MODE and runs.must_run[item, block, t]:
            return inf
        if without_lot == PAID and runs.has_lot_rules[item, block, t]:  # a paid lot may not be empty
            return inf
    price = 0.0
    for mode in range(runs.modes):
        route = _route(runs, block, mode)
        if mode in (with_lot, without_lot):
            if route == _NO_ROUTE or (mode == without_lot and subproblems.least_lot[line, route, t] > 0):
                return inf
            price += subproblems.setup_price[line, route, t]
        elif route != _NO_ROUTE and subproblems.must_set_up[line, route, t]:
            return inf
    return price


def _make_nothing(turn: Turn, price: float) -> None:
    before = turn.before
    after = turn.after
    source = turn.source
    for point in range(len(before)):
        if before[point] + price < after[point]:
            after[point] = before[point] + price
            source[point] = turn.first_state + point


def _offer(value: Floats1, source: Indices1, first: int, first_target: int, count: int) -> None:
    """A route that is left set up need not be carried on."""
    offered = value[first : first + count]
    offered_source = source[first : first + count]
    held = value[first_target : first_target + count]
    held_source = source[first_target : first_target + count]
    for point in range(count):
        if offered[point] < held[point]:
            held[point] = offered[point]
            held_source[point] = offered_source[point]
