"""Add one convex part to the tables of cost and shortage.

Python runs these loops as well as Numba (see `dispatch`), so they only index and slice flat arrays.
"""

from .....problem.arrays import Floats, Indices


def add_curve(
    count: int,
    periods: int,
    sign: float,
    is_lowered: int,
    steps: int,
    nodes: int,
    cells: Indices,
    first_level: Indices,
    levels: Floats,
    curved: Indices,
    own_first: Indices,
    own_stop: Indices,
    need: Floats,
    std: Floats,
    ample: Floats,
    stock_cost: Floats,
    backlog_cost: Floats,
    pack: Floats,
    known_at: Indices,
    tail: Floats,
    work: Floats,
    cost: Floats,
    shortage: Floats,
) -> None:
    """For each of `cells`. What uncertainty adds, and the chance of a shortage, come from `tail`.

    That is a `Distribution.standard_tail` of `nodes` lines with `steps` to a deviation. With no nodes it has
    the two figures for each level from `own_first` on, starting at the line `known_at`.
    """
    for j in range(count):
        cell = cells[j]
        base, first = first_level[cell // periods], own_first[cell]
        size = own_stop[cell] - first if std[cell] > 0 else 0
        for i in range(size):
            ahead = levels[base + first + i] - need[cell]
            if nodes:
                _interpolate(tail, steps, nodes, ahead, std[cell], work, 3 * i)
            else:
                line = 2 * (known_at[cell] + i)
                work[3 * i], work[3 * i + 1], work[3 * i + 2] = tail[line], tail[line + 1], -1.0
            if is_lowered and levels[base + first + i] >= ample[cell]:
                work[3 * i] = 0.0  # the top level stands in for all higher ones
        before = 0.0
        for i in range(size if is_lowered else 0):
            after, at = 0.0, base + first + i
            if i + 1 < size and levels[at + 1] - levels[at] > 1.5 * pack[cell // periods]:
                ahead, width = levels[at] - need[cell], levels[at + 1] - levels[at]
                after = _overshoot(work, 3 * i, ahead, width, std[cell], tail[2] if nodes else 0.0)
            work[3 * i] -= max(before, after)
            before = after
        entry = curved[3 * cell + 2]
        for g in range(curved[3 * cell], curved[3 * cell + 1]):
            ahead = levels[base + g] - need[cell]
            added = work[3 * (g - first)] if first <= g < first + size else 0.0
            backlog = max(-ahead, 0.0) + added
            cost[entry + g] += stock_cost[cell] * (max(ahead, 0.0) + added) + backlog_cost[cell] * backlog
            shortage[entry + g] += sign * backlog


def _interpolate(
    tail: Floats, steps: int, nodes: int, ahead: float, std: float, work: Floats, at: int
) -> None:
    """By a cubic with the right values and slopes at the two nearest nodes.

    Also notes the nearer's density.
    """
    position = min(abs(ahead) / std * steps, nodes - 1.0)
    node = min(int(position), nodes - 2)
    x, slope, next_slope = position - node, -tail[3 * node + 1] / steps, -tail[3 * node + 4] / steps
    rise = tail[3 * node + 3] - tail[3 * node]
    square, cube = 3 * rise - 2 * slope - next_slope, slope + next_slope - 2 * rise
    beyond = -steps * (slope + x * (2 * square + 3 * x * cube))
    work[at] = std * (tail[3 * node] + x * (slope + x * (square + x * cube)))
    work[at + 1], work[at + 2] = 1 - beyond if ahead < 0 else beyond, tail[3 * node + 2]


def _overshoot(work: Floats, at: int, ahead: float, width: float, std: float, peak: float) -> float:
    """The most that the chord to the next level lies above the loss function."""
    density = peak if ahead < 0 < ahead + width else max(work[at + 2], work[at + 5])
    by_density = density * width * (width / std) / 8
    if peak > 0 and width < std:
        return by_density
    # A convex function stays above its tangents.
    drop = min(max(-ahead, 0.0), width) + work[at] - work[at + 3]
    steep, flat = work[at + 1] * width - drop, drop - work[at + 4] * width
    by_tangents = steep * flat / (steep + flat) if steep > 0 and flat > 0 else 0.0
    return min(by_tangents, by_density) if peak > 0 else by_tangents
