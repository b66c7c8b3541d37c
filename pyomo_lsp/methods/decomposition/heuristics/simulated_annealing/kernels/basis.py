"""The LP's state: the curves in use, the rows that bind, and the inverse of the basis."""

from .....compiling.arrays import Floats1, Floats2
from .....compiling.kernels.vectors import add_times, copy, fill
from .arguments import AT_THE_LEAST, AT_THE_LIMIT, NONE, Curves, Lp, Scratch

_DUST = 1e-13


def clear(lp: Lp, curves: Curves) -> None:
    """No cycle is in use, and no row binds."""
    counts = lp.counts[0]
    counts.binding = 0
    counts.cycles = 0
    fill(lp.place, NONE)
    fill(lp.price, 0.0)
    fill(lp.total, 0.0)
    rows = len(lp.price) - 1
    lp.price[rows] = 1.0
    for curve in range(len(lp.stands)):
        lp.stands[curve].position = NONE
        lp.stands[curve].is_used = curve < rows
    for row in range(rows):
        lp.stands[row].anchor = AT_THE_LIMIT
        _count(lp, curves, row, 1.0)


def cheapest_point(lp: Lp, curves: Curves, curve: int) -> int:
    """At the prices, by bisection."""
    low = 0
    high = curves.curves[curve].points - 1
    while low < high:
        middle = (low + high) // 2
        if weighted(curves, curves.slope, curve, middle, lp.price) < 0:
            low = middle + 1
        else:
            high = middle
    return low


def weighted(curves: Curves, table: Floats2, curve: int, point: int, by_row: Floats1) -> float:
    """The sum of a curve's uses or slopes at a point."""
    total = 0.0
    for term in range(curves.curves[curve].first_term, curves.curves[curve].stop_term):
        total += table[term, point] * by_row[curves.term_row[term]]
    return total


def take_up(lp: Lp, curves: Curves, curve: int) -> None:
    """At its cheapest point, so that the prices stay feasible."""
    counts = lp.counts[0]
    lp.cycles[counts.cycles] = curve
    counts.cycles += 1
    lp.stands[curve].is_used = True
    lp.stands[curve].anchor = cheapest_point(lp, curves, curve)
    _count(lp, curves, curve, 1.0)


def give_up(lp: Lp, curves: Curves, curve: int) -> None:
    """If it is basic, the next solve puts it out."""
    counts = lp.counts[0]
    counts.cycles -= 1
    for number in range(counts.cycles):
        if lp.cycles[number] == curve:
            lp.cycles[number] = lp.cycles[counts.cycles]
            break
    lp.stands[curve].is_used = False
    _count(lp, curves, curve, -1.0)


def move_anchor(lp: Lp, curves: Curves, curve: int, way: int) -> None:
    point = lp.stands[curve].anchor
    lp.stands[curve].anchor = point + way
    for term in range(curves.curves[curve].first_term, curves.curves[curve].stop_term):
        lp.total[curves.term_row[term]] += curves.use[term, point + way] - curves.use[term, point]


def _count(lp: Lp, curves: Curves, curve: int, sign: float) -> None:
    for term in range(curves.curves[curve].first_term, curves.curves[curve].stop_term):
        lp.total[curves.term_row[term]] += sign * curves.use[term, lp.stands[curve].anchor]


def segment_of(lp: Lp, curve: int, way: int) -> int:
    """The point at which the curve's straight part on that side of its anchor begins."""
    return lp.stands[curve].anchor - (way < 0)


def find_offsets(lp: Lp, scratch: Scratch) -> None:
    size = lp.counts[0].binding
    stride = len(lp.row)
    fill(scratch.offset[:size], 0.0)
    for place in range(size):
        line = lp.inverse[place * stride : place * stride + size]
        add_times(scratch.offset[:size], -lp.total[lp.row[place]], line)


def exchange(lp: Lp, curves: Curves, entering: int, way: int, position: int, scratch: Scratch) -> None:
    size = lp.counts[0].binding
    stride = len(lp.row)
    direction = scratch.direction[:size]
    fill(direction, 0.0)
    segment = segment_of(lp, entering, way)
    for term in range(curves.curves[entering].first_term, curves.curves[entering].stop_term):
        place = lp.place[curves.term_row[term]]
        if place != NONE:
            add_times(
                direction, curves.slope[term, segment], lp.inverse[place * stride : place * stride + size]
            )
    reciprocal = 1 / direction[position]
    for place in range(size):
        line = lp.inverse[place * stride : place * stride + size]
        factor = line[position] * reciprocal
        if abs(factor) > _DUST:
            add_times(line, -factor, direction)
        else:
            factor = 0.0
        line[position] = factor
    lp.stands[lp.curve[position]].position = NONE
    lp.stands[entering].position = position
    lp.curve[position] = entering
    lp.way[position] = way


def bind(lp: Lp, curves: Curves, row: int, scratch: Scratch) -> None:
    """Take a row into the basis, with its own curve."""
    size = lp.counts[0].binding
    stride = len(lp.row)
    for position in range(size):
        curve = lp.curve[position]
        scratch.direction[position] = 0.0
        for term in range(curves.curves[curve].first_term, curves.curves[curve].stop_term):
            if curves.term_row[term] == row:
                scratch.direction[position] += curves.slope[term, segment_of(lp, curve, lp.way[position])]
    for place in range(size):
        total = 0.0
        for position in range(size):
            total += scratch.direction[position] * lp.inverse[place * stride + position]
        lp.inverse[place * stride + size] = total
    fill(lp.inverse[size * stride : size * stride + size], 0.0)
    lp.inverse[size * stride + size] = -1.0
    lp.row[size] = row
    lp.place[row] = size
    lp.curve[size] = row
    lp.way[size] = -1
    lp.stands[row].position = size
    lp.counts[0].binding += 1


def release_slack_rows(lp: Lp, curves: Curves) -> None:
    """Take those out of the basis that are within their range. The last place and position fill the gaps."""
    stride = len(lp.row)
    for position in range(lp.counts[0].binding - 1, -1, -1):
        row = lp.curve[position]
        if row >= stride or segment_of(lp, row, lp.way[position]) != AT_THE_LEAST:
            continue
        if lp.way[position] > 0:
            move_anchor(lp, curves, row, 1)
        lp.counts[0].binding -= 1
        last = lp.counts[0].binding
        gap = lp.place[row]
        copy(
            lp.inverse[last * stride : last * stride + last + 1],
            lp.inverse[gap * stride : (gap + 1) * stride],
        )
        lp.row[gap] = lp.row[last]
        lp.place[lp.row[gap]] = gap
        for place in range(last):
            lp.inverse[place * stride + position] = lp.inverse[place * stride + last]
        lp.curve[position] = lp.curve[last]
        lp.way[position] = lp.way[last]
        lp.stands[lp.curve[position]].position = position
        lp.stands[row].position = NONE
        lp.place[row] = NONE
        lp.price[row] = 0.0


def restore(lp: Lp, source: Lp) -> None:
    """Make it the same as `source`, in time that follows only the curves in use."""
    rows = len(lp.row)
    for number in range(lp.counts[0].cycles):
        lp.stands[lp.cycles[number]].is_used = False
    for position in range(lp.counts[0].binding):
        lp.stands[lp.curve[position]].position = NONE
        lp.stands[lp.row[position]].anchor = AT_THE_LIMIT

    cycles = source.counts[0].cycles
    size = source.counts[0].binding
    lp.counts[0].cycles = cycles
    lp.counts[0].binding = size
    copy(source.cycles[:cycles], lp.cycles)
    for number in range(cycles):
        lp.stands[lp.cycles[number]] = source.stands[lp.cycles[number]]
    for place in range(size):
        lp.row[place] = source.row[place]
        lp.curve[place] = source.curve[place]
        lp.way[place] = source.way[place]
        lp.stands[lp.row[place]] = source.stands[lp.row[place]]
        copy(
            source.inverse[place * rows : place * rows + size], lp.inverse[place * rows : (place + 1) * rows]
        )
    copy(source.place, lp.place)
    copy(source.price, lp.price)
    copy(source.total, lp.total)
