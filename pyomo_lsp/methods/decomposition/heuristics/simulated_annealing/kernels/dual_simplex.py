"""The dual simplex method for convex, piecewise-linear variables (Fourer 1985), with a long-step ratio test.

A change of setups leaves the prices feasible, and each step raises a bound on the new cost. So most moves are
refused after a step or two.
"""

from math import inf

from .....compiling.kernels.vectors import copy
from .arguments import AT_THE_LEAST, AT_THE_ROOM, NONE, Curves, Lp, Scratch
from .basis import bind, exchange, find_offsets, move_anchor, release_slack_rows, segment_of, weighted

_FEASIBILITY = 1e-7
_LEAST_PIVOT = 1e-7
_MOST_STEPS_A_ROW = 20


def solve_below(lp: Lp, curves: Curves, cutoff: float, scratch: Scratch) -> float:
    """The least cost; or infinity, as soon as that is sure to be above `cutoff`, or if the method fails."""
    for _ in range(_MOST_STEPS_A_ROW * len(lp.price)):
        find_offsets(lp, scratch)
        position = _given_up(lp)
        if position == NONE:
            cost = _lagrangian_bound(lp)
            if not cost < cutoff:
                return inf
            position = _furthest_out(lp, curves, scratch)
            if position == NONE:
                if _bind_broken_rows(lp, curves, scratch):
                    continue
                release_slack_rows(lp, curves)
                return cost
        if not _step(lp, curves, position, scratch):
            return inf
    return inf


def passes_limits(lp: Lp, scratch: Scratch) -> bool:
    """Whether the solution pays a penalty."""
    find_offsets(lp, scratch)
    for position in range(lp.counts[0].binding):
        curve = lp.curve[position]
        if curve < len(lp.row) and abs(scratch.offset[position]) > 10 * _FEASIBILITY:
            segment = segment_of(lp, curve, lp.way[position])
            if segment < AT_THE_LEAST or segment >= AT_THE_ROOM:
                return True
    return False


def _lagrangian_bound(lp: Lp) -> float:
    bound = lp.total[len(lp.row)]
    for place in range(lp.counts[0].binding):
        bound += lp.price[lp.row[place]] * lp.total[lp.row[place]]
    return bound


def _given_up(lp: Lp) -> int:
    """The position of a curve that is no longer in use."""
    for position in range(lp.counts[0].binding):
        if not lp.stands[lp.curve[position]].is_used:
            return position
    return NONE


def _furthest_out(lp: Lp, curves: Curves, scratch: Scratch) -> int:
    """The position of the curve that is furthest beyond an end of its straight part."""
    furthest = NONE
    most = _FEASIBILITY
    for position in range(lp.counts[0].binding):
        curve = lp.curve[position]
        along = lp.way[position] * scratch.offset[position]
        beyond = max(-along, along - curves.width[curve, segment_of(lp, curve, lp.way[position])])
        if beyond > most:
            furthest = position
            most = beyond
    return furthest


def _bind_broken_rows(lp: Lp, curves: Curves, scratch: Scratch) -> bool:
    """Says whether there were any."""
    sums = scratch.sums
    copy(lp.total, sums)
    for position in range(lp.counts[0].binding):
        curve = lp.curve[position]
        segment = segment_of(lp, curve, lp.way[position])
        for term in range(curves.curves[curve].first_term, curves.curves[curve].stop_term):
            sums[curves.term_row[term]] += curves.slope[term, segment] * scratch.offset[position]
    has_any = False
    for row in range(len(lp.row)):
        is_broken = sums[row] > _FEASIBILITY or sums[row] < -curves.width[row, AT_THE_LEAST] - _FEASIBILITY
        if is_broken and lp.place[row] == NONE:
            bind(lp, curves, row, scratch)
            has_any = True
    return has_any


def _step(lp: Lp, curves: Curves, position: int, scratch: Scratch) -> bool:
    """Put that position's curve out of the basis, at the end that it has passed. False if none can enter."""
    leaving = lp.curve[position]
    way = lp.way[position]
    beyond = scratch.offset[position]
    if lp.stands[leaving].is_used and way * beyond > 0:
        beyond -= way * curves.width[leaving, segment_of(lp, leaving, way)]
        move_anchor(lp, curves, leaving, way)
    lp.stands[leaving].position = NONE

    size = lp.counts[0].binding
    sign = 1.0 if beyond > 0 else -1.0
    for place in range(size):
        scratch.pivot_row[lp.row[place]] = sign * lp.inverse[place * len(lp.row) + position]
    chosen = _entering(lp, curves, abs(beyond), scratch)
    ratio = scratch.candidates[max(chosen, 0)].ratio
    for place in range(size):
        lp.price[lp.row[place]] -= ratio * scratch.pivot_row[lp.row[place]]
        scratch.pivot_row[lp.row[place]] = 0.0
    if chosen == NONE:
        return False
    exchange(lp, curves, scratch.candidates[chosen].curve, scratch.candidates[chosen].way, position, scratch)
    return True


def _entering(lp: Lp, curves: Curves, beyond: float, scratch: Scratch) -> int:
    """The cheapest candidates move from point to point, until one can make up what is left of `beyond`."""
    counts = lp.counts[0]
    count = 0
    for number in range(counts.cycles + counts.binding):
        curve = lp.cycles[number] if number < counts.cycles else lp.row[number - counts.cycles]
        if lp.stands[curve].position == NONE:
            count += _offer(lp, curves, curve, 1, count, scratch)
            count += _offer(lp, curves, curve, -1, count, scratch)
    counts.operations += counts.cycles + counts.binding

    while True:
        chosen = NONE
        least = inf
        for number in range(count):
            if scratch.candidates[number].ratio < least:
                chosen = number
                least = scratch.candidates[number].ratio
        if chosen == NONE:
            return NONE
        curve = scratch.candidates[chosen].curve
        way = scratch.candidates[chosen].way
        beyond -= scratch.candidates[chosen].rate * curves.width[curve, segment_of(lp, curve, way)]
        if beyond <= _FEASIBILITY:
            return chosen
        move_anchor(lp, curves, curve, way)
        if not _offer(lp, curves, curve, way, chosen, scratch):
            scratch.candidates[chosen].ratio = inf


def _offer(lp: Lp, curves: Curves, curve: int, way: int, number: int, scratch: Scratch) -> bool:
    """Make the curve that candidate, if it helps by moving in that way."""
    segment = segment_of(lp, curve, way)
    if segment < 0 or segment >= curves.curves[curve].points - 1:
        return False
    rate = way * weighted(curves, curves.slope, curve, segment, scratch.pivot_row)
    if rate <= _LEAST_PIVOT:
        return False
    candidate = scratch.candidates[number]
    candidate.curve = curve
    candidate.way = way
    candidate.rate = rate
    candidate.ratio = max(way * weighted(curves, curves.slope, curve, segment, lp.price), 0.0) / rate
    return True
