"""The cheapest path of an item through its grid of levels, period by period and route by route.

Python runs these loops as well as Numba (see `dispatch`), so they only index and slice flat arrays.
The innermost count from 0 through slices: Numba then knows that no index is negative, and is twice as fast.
"""

from math import inf

from .....problem.arrays import Array, Floats, Indices, Positions

_ROUNDING = 1e-12
_WIDEST_PRICE_RATIO = 1e8


def cheapest_paths(
    count: int,
    periods: int,
    routes: int,
    classes: int,
    is_stretched: int,
    cost_weight: float,
    items: Indices,
    first_level: Indices,
    levels: Floats,
    curved: Indices,
    cost: Floats,
    shortage: Floats,
    straight: Floats,
    shortage_price: Floats,
    setup_price: Floats,
    unit_price: Floats,
    skip_price: Floats,
    least_lot: Floats,
    most_lot: Floats,
    low: Floats,
    high: Floats,
    value: Floats,
    queue: Positions,
    source: Indices,
    lots: Floats,
    totals: Floats,
) -> None:
    """For each of `items` and each class, the cheapest path with that many setups; the last takes any more.

    `first_level` to `straight` are a `Tables`. `value`, `queue` and `source` are room to work in. Fills in
    `lots`, with −1 where there is no setup, and `totals`: the priced cost, the tables' cost and the shortage.
    """
    for j in range(count):
        k = items[j]
        line = levels[first_level[k] : first_level[k + 1]]
        size = len(line)
        states = classes * size
        now, then = 0, states
        _fill(value[:states], inf)
        value[0] = 0.0
        begin, reached = 0, 1
        for t in range(periods):
            for r in range(routes):
                lot = (j * routes + r) * periods + t
                if setup_price[lot] == inf and skip_price[lot] == 0:
                    continue
                step = (t * routes + r) * states
                for n in range(min(reached + 1, classes)):
                    first, stop = n * size + begin, (n + 1) * size
                    _fill(source[step + first : step + stop], -1)
                    if n < reached and skip_price[lot] == 0:
                        _copy(value[now + first : now + stop], value[then + first : then + stop])
                    else:
                        _fill(value[then + first : then + stop], inf)
                is_free = _is_free(
                    line[size - 1], setup_price[lot], unit_price[lot], least_lot[lot], most_lot[lot]
                )
                for n in range(reached):
                    into = min(n + 1, classes - 1) * size
                    before = value[now + n * size + begin : now + (n + 1) * size]
                    after = value[then + into + begin : then + into + size]
                    noted = source[step + into + begin : step + into + size]
                    if is_free:
                        _make_any_lot(
                            line[begin:], setup_price[lot], unit_price[lot], before, after, noted,
                            n * size + begin,
                        )  # fmt: skip
                    else:
                        _make_limited_lot(
                            line[begin:], setup_price[lot], unit_price[lot], before, after, noted,
                            n * size + begin, least_lot[lot], most_lot[lot], is_stretched,
                            line[max(begin - 1, 0)], queue,
                        )  # fmt: skip
                now, then = then, now
                reached = min(reached + 1, classes)
            while begin < size and not _may_reach(line, begin, low[j * periods + t], is_stretched):
                begin += 1
            end = size
            while end > begin and not _may_stay(line, end - 1, high[j * periods + t], is_stretched):
                end -= 1
            for n in range(reached):
                own = value[now + n * size : now + (n + 1) * size]
                _add_period(
                    line, begin, end, k * periods + t, curved, cost, shortage, straight, cost_weight,
                    shortage_price[j], own,
                )  # fmt: skip
                _fill(own[end:], inf)

        for n in range(classes):
            out, best, state = j * classes + n, inf, -1
            for g in range(begin, size if n < reached else 0):
                if value[now + n * size + g] < best:
                    best, state = value[now + n * size + g], n * size + g
            total_cost = total_shortage = 0.0
            for t in range(periods - 1, -1, -1):
                if state >= 0:
                    cell, g = k * periods + t, state % size
                    total_cost += _look_up(line[g], g, cell, curved, cost, straight, 0)
                    total_shortage += _look_up(line[g], g, cell, curved, shortage, straight, 4)
                for r in range(routes - 1, -1, -1):
                    made = -1.0
                    if state >= 0 and setup_price[(j * routes + r) * periods + t] < inf:
                        origin = source[(t * routes + r) * states + state]
                        if origin >= 0:
                            made, state = line[state % size] - line[origin % size], origin
                    lots[(out * routes + r) * periods + t] = made
            totals[3 * out], totals[3 * out + 1], totals[3 * out + 2] = best, total_cost, total_shortage


def _fill(values: Array, value: float) -> None:
    for i in range(len(values)):
        values[i] = value


def _copy(values: Floats, into: Floats) -> None:
    for i in range(len(values)):
        into[i] = values[i]


def _is_free(top: float, setup_price: float, unit_price: float, least: float, most: float) -> bool:
    """Whether a running minimum will do. With too dear units it would lose the setup's digits."""
    return least <= 0 and most >= top and abs(unit_price) * top <= _WIDEST_PRICE_RATIO * abs(setup_price)


def _make_any_lot(
    line: Floats,
    setup_price: float,
    unit_price: float,
    before: Floats,
    after: Floats,
    source: Indices,
    first_state: int,
) -> None:
    """Lower the values `after` by those that one lot reaches from the values `before`."""
    best, origin = inf, 0
    for g in range(len(line)):
        worth = unit_price * line[g]
        if before[g] - worth < best:
            best, origin = before[g] - worth, g
        if best + worth + setup_price < after[g]:
            after[g], source[g] = best + worth + setup_price, first_state + origin


def _make_limited_lot(
    line: Floats,
    setup_price: float,
    unit_price: float,
    before: Floats,
    after: Floats,
    source: Indices,
    first_state: int,
    least: float,
    most: float,
    is_stretched: int,
    below_line: float,
    queue: Positions,
) -> None:
    """The same for a lot between `least` and `most`. `below_line` is the level before the line's first."""
    # The queue holds the levels in reach whose values rise, so that its head is the window's minimum.
    head, tail, entering = 0, 0, 0
    last = len(line) - 1
    below_start = below_line
    for g in range(len(line)):
        end = line[g]
        while entering <= g:
            start = line[entering]
            if end - start < least - _ROUNDING * end and not (
                is_stretched and _may_be_as_large(below_start, start, end, line[min(g + 1, last)], least)
            ):
                break
            entered = before[entering]
            if entered < inf:
                while tail > head:
                    held = queue[tail - 1]
                    if before[held] + unit_price * (start - line[held]) <= entered:
                        break
                    tail -= 1
                queue[tail] = entering
                tail += 1
            entering += 1
            below_start = start
        while tail > head:
            origin = queue[head]
            start = line[origin]
            if end - start <= most + _ROUNDING * end or (
                is_stretched
                and origin < g
                and _may_be_as_small(start, line[origin + 1], line[g - 1], end, most)
            ):
                best = before[origin] + unit_price * (end - start) + setup_price
                if best < after[g]:
                    after[g], source[g] = best, first_state + origin
                break
            head += 1


def _may_be_as_large(below_start: float, start: float, end: float, above_end: float, least: float) -> bool:
    """Rounding supply to levels can change a lot by less than one cell at either end, but not at both."""
    return max(end - below_start, above_end - start) > least + _ROUNDING * end


def _may_be_as_small(start: float, above_start: float, below_end: float, end: float, most: float) -> bool:
    return min(below_end - start, end - above_start) < most - _ROUNDING * min(end, most)


def _may_reach(line: Floats, g: int, low: float, is_stretched: int) -> bool:
    """Whether a supply of `low` or more can be rounded to level `g`."""
    if line[g] >= low * (1 - _ROUNDING):
        return True
    return is_stretched != 0 and g + 1 < len(line) and line[g + 1] > low * (1 + _ROUNDING)


def _may_stay(line: Floats, g: int, high: float, is_stretched: int) -> bool:
    if line[g] <= high * (1 + _ROUNDING):
        return True
    return is_stretched != 0 and g > 0 and line[g - 1] < high * (1 - _ROUNDING)


def _add_period(
    line: Floats,
    begin: int,
    end: int,
    cell: int,
    curved: Indices,
    cost: Floats,
    shortage: Floats,
    straight: Floats,
    cost_weight: float,
    price: float,
    value: Floats,
) -> None:
    """Add a period's priced cost to the values of the levels from `begin` up to `end`."""
    first = min(max(curved[3 * cell], begin), end)
    stop = min(max(curved[3 * cell + 1], first), end)
    for side, (low, high) in enumerate(((begin, first), (stop, end))):
        at = 8 * cell + 2 * side
        height = cost_weight * straight[at] + price * straight[at + 4]
        slope = cost_weight * straight[at + 1] + price * straight[at + 5]
        values, levels = value[low:high], line[low:high]
        for g in range(len(values)):
            values[g] += height + slope * levels[g]
    entry = curved[3 * cell + 2]
    values, costs, shortages = value[first:stop], cost[entry + first :], shortage[entry + first :]
    for g in range(len(values)):
        values[g] += cost_weight * costs[g] + price * shortages[g]


def _look_up(
    level: float, g: int, cell: int, curved: Indices, table: Floats, straight: Floats, part: int
) -> float:
    if curved[3 * cell] <= g < curved[3 * cell + 1]:
        return table[curved[3 * cell + 2] + g]
    line = 8 * cell + part + (0 if g < curved[3 * cell] else 2)
    return straight[line] + straight[line + 1] * level
