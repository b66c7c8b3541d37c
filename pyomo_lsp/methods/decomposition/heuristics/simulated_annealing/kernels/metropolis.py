"""A stretch of a cooling."""

from math import inf, log

from .....compiling.arrays import Floats1, Mask2
from .....compiling.kernels.chance import uniform
from .arguments import NONE, Curves, Lp, Rules, Scratch, Walk
from .basis import cheapest_point, clear, give_up, restore, take_up, weighted
from .dual_simplex import passes_limits, solve_below
from .moves import Changed, is_in_time, make_move, next_setup

_CLEARLY_CHEAPER = 1e-9


def anneal(
    walk: Walk, temperatures: Floats1, curves: Curves, rules: Rules, lp: Lp, kept: Lp, scratch: Scratch
) -> None:
    """One move at each temperature. `kept` is for the LP of the last move that was accepted.

    The chance is drawn first (Metropolis et al. 1953), so that the LP can stop at the threshold. The LP
    begins anew with each call, which keeps its rounding errors small.
    """
    figures = walk.figures[0]
    trial = scratch.trial
    clear(lp, curves)
    clear(kept, curves)
    for item in range(trial.shape[0]):
        _copy_line(walk.setup, trial, item)
        start = -1
        while start < trial.shape[1]:
            end = next_setup(trial, item, start + 1)
            take_up(lp, curves, curves.of_cycle[item, start + 1, end])
            start = end
    figures.cost = solve_below(lp, curves, inf, scratch)
    if figures.cost == inf:
        return
    _accept(walk, curves, lp, kept, scratch)

    for temperature in temperatures:
        changed = make_move(walk.setup, trial, rules, lp.counts[0])
        threshold = figures.cost - temperature * log(uniform(lp.counts[0]))
        is_accepted = False
        if (
            is_in_time(trial, rules, changed)
            and figures.cost + _rise(walk, trial, changed, curves, lp) < threshold
        ):
            _switch(walk.setup, trial, changed, curves, lp)
            cost = solve_below(lp, curves, threshold, scratch)
            is_accepted = cost < inf
            if is_accepted:
                figures.cost = cost
                _accept(walk, curves, lp, kept, scratch)
            else:
                restore(lp, kept)
        for item in changed:
            if is_accepted:
                _copy_line(trial, walk.setup, item)
            else:
                _copy_line(walk.setup, trial, item)


def _rise(walk: Walk, trial: Mask2, changed: Changed, curves: Curves, lp: Lp) -> float:
    """The least that the move adds to the cost, by the prices as they are. Infinite if it changes nothing."""
    rise = 0.0
    is_a_change = False
    for turn in range(1 + (changed.other != changed.item)):
        item = changed[turn]
        start = -1
        while start < trial.shape[1]:
            end = next_setup(trial, item, start + 1)
            curve = curves.of_cycle[item, start + 1, end]
            if not lp.stands[curve].is_used:
                is_a_change = True
                rise += weighted(curves, curves.use, curve, cheapest_point(lp, curves, curve), lp.price)
            start = end
        start = -1
        while start < trial.shape[1]:
            end = next_setup(walk.setup, item, start + 1)
            if not _has_cycle(trial, item, start, end):
                curve = curves.of_cycle[item, start + 1, end]
                rise -= weighted(curves, curves.use, curve, lp.stands[curve].anchor, lp.price)
            start = end
    return rise if is_a_change else inf


def _switch(setup: Mask2, trial: Mask2, changed: Changed, curves: Curves, lp: Lp) -> None:
    for turn in range(1 + (changed.other != changed.item)):
        item = changed[turn]
        start = -1
        while start < trial.shape[1]:
            end = next_setup(setup, item, start + 1)
            if not _has_cycle(trial, item, start, end):
                give_up(lp, curves, curves.of_cycle[item, start + 1, end])
            start = end
        start = -1
        while start < trial.shape[1]:
            end = next_setup(trial, item, start + 1)
            if not lp.stands[curves.of_cycle[item, start + 1, end]].is_used:
                take_up(lp, curves, curves.of_cycle[item, start + 1, end])
            start = end


def _has_cycle(setup: Mask2, item: int, start: int, end: int) -> bool:
    return (start < 0 or setup[item, start]) and next_setup(setup, item, start + 1) == end


def _accept(walk: Walk, curves: Curves, lp: Lp, kept: Lp, scratch: Scratch) -> None:
    figures = walk.figures[0]
    restore(kept, lp)
    figures.passes_limits = passes_limits(lp, scratch)
    if figures.passes_limits or figures.cost + _CLEARLY_CHEAPER * abs(figures.cost) >= figures.record:
        return
    figures.record = figures.cost
    trial = scratch.trial
    for item in range(trial.shape[0]):
        _copy_line(trial, walk.record_setup, item)
        for start in range(trial.shape[1]):
            if trial[item, start]:
                curve = curves.of_cycle[item, start + 1, next_setup(trial, item, start + 1)]
                stand = lp.stands[curve]
                offset = 0.0 if stand.position == NONE else scratch.offset[stand.position]
                walk.record_cumulative[item, start] = curves.amount[curve, stand.anchor] + offset


def _copy_line(setup: Mask2, into: Mask2, item: int) -> None:
    for t in range(setup.shape[1]):
        into[item, t] = setup[item, t]
