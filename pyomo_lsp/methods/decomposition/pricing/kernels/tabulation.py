"""Add one curve to the tables: expected stock and backlog against a demand, lowered below their chords."""

from ....compiling.arrays import Floats1, Indices1
from .arguments import Curve, Tables, Tail, TailTable

_MORE_THAN_A_PACK = 1.5  # packs: points are whole packs apart, give or take rounding


def add_curve(tables: Tables, curve: Curve, cells: Indices1, known: TailTable, scratch: Tail) -> None:
    """`cells` are flat positions in items × periods. `scratch` has a place for each point."""
    periods = curve.need.shape[1]
    for cell in cells:
        item = cell // periods
        t = cell % periods
        points = tables.points[tables.first_point[item] : tables.first_point[item + 1]]
        need = curve.need[item, t]
        std = curve.std[item, t]
        first = curve.first[item, t]
        uncertain = points[first : curve.stop[item, t] if std > 0 else first]
        if known.steps:
            _interpolate(known, uncertain, need, std, scratch)
        else:
            _look_up(known.tail, known.first_entry[item, t], len(uncertain), scratch)
        if curve.is_lowered:
            peak = known.tail.density[0] if known.steps else 0.0
            _drop_beyond(uncertain, curve.ample[item, t], scratch.added)
            _lower(uncertain, need, std, curve.pack[item], peak, scratch)

        curve_first = tables.curve_first[item, t]
        curve_stop = tables.curve_stop[item, t]
        for function in range(tables.height.shape[2]):
            per_stock = curve.per_stock[item, t, function]
            per_backlog = curve.per_backlog[item, t, function]
            offset = tables.curve_offset[item, t, function]
            values = tables.curved[offset + curve_first : offset + curve_stop]
            _add_certain_part(values, points[curve_first:curve_stop], need, per_stock, per_backlog)
            values = tables.curved[offset + first : offset + first + len(uncertain)]
            _add_uncertain_part(values, scratch.added, per_stock + per_backlog)


def _add_certain_part(
    values: Floats1, points: Floats1, need: float, per_stock: float, per_backlog: float
) -> None:
    for i in range(len(values)):
        ahead = points[i] - need
        values[i] += per_stock * ahead if ahead > 0 else -per_backlog * ahead


def _add_uncertain_part(values: Floats1, added: Floats1, factor: float) -> None:
    for i in range(len(values)):
        values[i] += factor * added[i]


def _look_up(tail: Tail, first_entry: int, count: int, found: Tail) -> None:
    for i in range(count):
        found.added[i] = tail.added[first_entry + i]
        found.chance[i] = tail.chance[first_entry + i]


def _interpolate(standard: TailTable, points: Floats1, need: float, std: float, found: Tail) -> None:
    """By a cubic with the right values and slopes at the two nearest nodes, and the inner one's density."""
    added = standard.tail.added
    chance = standard.tail.chance
    density = standard.tail.density
    steps = standard.steps
    nodes = len(added)
    for i in range(len(points)):
        ahead = points[i] - need
        position = min(abs(ahead) / std * steps, nodes - 1.0)
        node = min(int(position), nodes - 2)
        x = position - node
        slope = -chance[node] / steps
        next_slope = -chance[node + 1] / steps
        rise = added[node + 1] - added[node]
        square = 3 * rise - 2 * slope - next_slope
        cube = slope + next_slope - 2 * rise
        chance_beyond = -steps * (slope + x * (2 * square + 3 * x * cube))
        found.added[i] = std * (added[node] + x * (slope + x * (square + x * cube)))
        found.chance[i] = 1 - chance_beyond if ahead < 0 else chance_beyond
        found.density[i] = density[node]


def _drop_beyond(points: Floats1, ample: float, added: Floats1) -> None:
    """The highest point stands in for all higher ones, whose backlog is less."""
    for i in range(len(points)):
        if points[i] >= ample:
            added[i] = 0.0


def _lower(points: Floats1, need: float, std: float, pack: float, peak: float, tail: Tail) -> None:
    """Take off each point the most that the chords on its two sides lie above the loss function.

    `peak` is the standard density at the mean, or 0 if densities are not known.
    """
    added = tail.added
    chance = tail.chance
    density = tail.density
    overshoot_before = 0.0
    for i in range(len(points)):
        overshoot = 0.0
        # No plan lies between two points that are one pack apart.
        if i + 1 < len(points) and points[i + 1] - points[i] > _MORE_THAN_A_PACK * pack:
            ahead = points[i] - need
            width = points[i + 1] - points[i]
            by_curvature = 0.0
            if peak > 0:
                highest_density = peak if ahead < 0 < ahead + width else max(density[i], density[i + 1])
                by_curvature = highest_density * width * (width / std) / 8
            if peak > 0 and width < std:
                overshoot = by_curvature
            else:
                drop = min(max(-ahead, 0.0), width) + added[i] - added[i + 1]
                overshoot = _above_tangents(chance[i] * width - drop, drop - chance[i + 1] * width)
                if peak > 0:
                    overshoot = min(overshoot, by_curvature)
        added[i] -= max(overshoot_before, overshoot)
        overshoot_before = overshoot


def _above_tangents(steeper_by: float, flatter_by: float) -> float:
    """A chord's height above the crossing of the tangents at its ends, which a convex function stays above.

    The arguments are how much more than the chord the first tangent falls, and how much less the last.
    """
    if steeper_by > 0 and flatter_by > 0:
        return steeper_by * flatter_by / (steeper_by + flatter_by)
    return 0.0
