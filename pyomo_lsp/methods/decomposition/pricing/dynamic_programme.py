"""The cheapest path of an item through its grid of levels, period by period and route by route.

These loops are compiled (see `solvers.compiled`), so they use only numbers and flat arrays.
"""

from math import inf

from ....solvers.compiled import Floats, Ints

_ROUNDING = 1e-12


def cheapest_paths(
    count: int,
    periods: int,
    routes: int,
    classes: int,
    is_stretched: int,
    cost_weight: float,
    items: Ints,
    first_level: Ints,
    levels: Floats,
    curved: Ints,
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
    queue: Ints,
    source: Ints,
    lots: Floats,
    totals: Floats,
) -> None:
    """For each of `items` and each class, the cheapest path with that many setups; the last takes any more.

    `first_level` to `straight` are a `Tables`. `value`, `queue` and `source` are room to work in. Fills in
    `lots`, with −1 where there is no setup, and `totals`: the priced cost, the tables' cost and the shortage.
    """
    for j in range(count):
        k = items[j]
        base = first_level[k]
        size = first_level[k + 1] - base
        states = classes * size
        now, then = 0, states
        for state in range(states):
            value[state] = inf
        value[0] = 0.0
        begin, reached = 0, 1
        for t in range(periods):
            for r in range(routes):
                lot = (j * routes + r) * periods + t
                if setup_price[lot] == inf and skip_price[lot] == 0:
                    continue
                step = (t * routes + r) * states
                for n in range(min(reached + 1, classes)):
                    skip = skip_price[lot] if n < reached else inf
                    for state in range(n * size + begin, n * size + size):
                        value[then + state] = value[now + state] + skip if skip == 0 else inf
                        source[step + state] = -1
                for n in range(reached):
                    into = min(n + 1, classes - 1) * size
                    _make_lots(
                        levels, base, begin, size, setup_price[lot], unit_price[lot], least_lot[lot],
                        most_lot[lot], is_stretched, value, now + n * size, then + into, queue, source,
                        step + into, n * size,
                    )  # fmt: skip
                now, then, reached = then, now, min(reached + 1, classes)
            while begin < size and not _may_reach(
                levels, base, begin, size, low[j * periods + t], is_stretched
            ):
                begin += 1
            end = size
            while end > begin and not _may_stay(levels, base, end - 1, high[j * periods + t], is_stretched):
                end -= 1
            for n in range(reached):
                at = now + n * size
                _add_period(
                    levels, base, begin, end, k * periods + t, curved, cost, shortage, straight, cost_weight,
                    shortage_price[j], value, at,
                )  # fmt: skip
                for g in range(end, size):
                    value[at + g] = inf

        for n in range(classes):
            out, best, state = j * classes + n, inf, -1
            for g in range(begin, size if n < reached else 0):
                if value[now + n * size + g] < best:
                    best, state = value[now + n * size + g], n * size + g
            total_cost = total_shortage = 0.0
            for t in range(periods - 1, -1, -1):
                if state >= 0:
                    cell, g = k * periods + t, state % size
                    total_cost += _look_up(levels[base + g], g, cell, curved, cost, straight, 0)
                    total_shortage += _look_up(levels[base + g], g, cell, curved, shortage, straight, 4)
                for r in range(routes - 1, -1, -1):
                    made = -1.0
                    if state >= 0 and setup_price[(j * routes + r) * periods + t] < inf:
                        before = source[(t * routes + r) * states + state]
                        if before >= 0:
                            made, state = levels[base + state % size] - levels[base + before % size], before
                    lots[(out * routes + r) * periods + t] = made
            totals[3 * out], totals[3 * out + 1], totals[3 * out + 2] = best, total_cost, total_shortage


def _make_lots(
    levels: Floats,
    base: int,
    begin: int,
    size: int,
    setup_price: float,
    unit_price: float,
    least: float,
    most: float,
    is_stretched: int,
    value: Floats,
    before: int,
    after: int,
    queue: Ints,
    source: Ints,
    noted: int,
    first_state: int,
) -> None:
    """Lower the values at `after` by those that one lot reaches from the values at `before`."""
    top = levels[base + size - 1]
    if (
        least <= 0 and most >= top and abs(unit_price) * top <= 1e8 * abs(setup_price)
    ):  # or digits would be lost
        best, origin = inf, 0
        for g in range(begin, size):
            worth = unit_price * levels[base + g]
            if value[before + g] - worth < best:
                best, origin = value[before + g] - worth, g
            if best + worth + setup_price < value[after + g]:
                value[after + g], source[noted + g] = best + worth + setup_price, first_state + origin
        return
    # The queue holds the levels in reach whose values rise, so that its head is the window's minimum.
    head, tail, entering = 0, 0, begin
    for g in range(begin, size):
        while entering <= g and _is_large_enough(levels, base, entering, g, size, least, is_stretched):
            if value[before + entering] < inf:
                while tail > head:
                    last = queue[tail - 1]
                    carried = value[before + last] + unit_price * (
                        levels[base + entering] - levels[base + last]
                    )
                    if carried <= value[before + entering]:
                        break
                    tail -= 1
                queue[tail] = entering
                tail += 1
            entering += 1
        while tail > head and not _is_small_enough(levels, base, queue[head], g, most, is_stretched):
            head += 1
        if tail > head:
            origin = queue[head]
            best = (
                value[before + origin] + unit_price * (levels[base + g] - levels[base + origin]) + setup_price
            )
            if best < value[after + g]:
                value[after + g], source[noted + g] = best, first_state + origin


def _is_large_enough(
    levels: Floats, base: int, origin: int, g: int, size: int, least: float, is_stretched: int
) -> bool:
    """Rounding supply to levels can change a lot by less than one cell at either end, but not at both."""
    start, end = levels[base + origin], levels[base + g]
    if end - start >= least - _ROUNDING * end:
        return True
    longest = max(end - levels[base + max(origin - 1, 0)], levels[base + min(g + 1, size - 1)] - start)
    return is_stretched != 0 and longest > least + _ROUNDING * end


def _is_small_enough(levels: Floats, base: int, origin: int, g: int, most: float, is_stretched: int) -> bool:
    start, end = levels[base + origin], levels[base + g]
    if end - start <= most + _ROUNDING * end:
        return True
    shortest = min(levels[base + g - 1] - start, end - levels[base + origin + 1])
    return is_stretched != 0 and shortest < most - _ROUNDING * min(end, most)


def _may_reach(levels: Floats, base: int, g: int, size: int, low: float, is_stretched: int) -> bool:
    """Whether a supply of `low` or more can be rounded to level `g`."""
    if levels[base + g] >= low * (1 - _ROUNDING):
        return True
    return is_stretched != 0 and g + 1 < size and levels[base + g + 1] > low * (1 + _ROUNDING)


def _may_stay(levels: Floats, base: int, g: int, high: float, is_stretched: int) -> bool:
    if levels[base + g] <= high * (1 + _ROUNDING):
        return True
    return is_stretched != 0 and g > 0 and levels[base + g - 1] < high * (1 - _ROUNDING)


def _add_period(
    levels: Floats,
    base: int,
    begin: int,
    end: int,
    cell: int,
    curved: Ints,
    cost: Floats,
    shortage: Floats,
    straight: Floats,
    cost_weight: float,
    price: float,
    value: Floats,
    at: int,
) -> None:
    first, stop, entry = curved[3 * cell], curved[3 * cell + 1], curved[3 * cell + 2]
    for side in range(2):
        line = 8 * cell + 2 * side
        height = cost_weight * straight[line] + price * straight[line + 4]
        slope = cost_weight * straight[line + 1] + price * straight[line + 5]
        for g in range(max(begin, side * stop), end if side else min(first, end)):
            value[at + g] += height + slope * levels[base + g]
    for g in range(max(begin, first), min(stop, end)):
        value[at + g] += cost_weight * cost[entry + g] + price * shortage[entry + g]


def _look_up(
    level: float, g: int, cell: int, curved: Ints, table: Floats, straight: Floats, part: int
) -> float:
    if curved[3 * cell] <= g < curved[3 * cell + 1]:
        return table[curved[3 * cell + 2] + g]
    line = 8 * cell + part + (0 if g < curved[3 * cell] else 2)
    return straight[line] + straight[line + 1] * level
