"""A stretch of a cooling."""

from math import inf, log

from .....compiling.arrays import Floats1
from .....compiling.kernels.chance import uniform
from .arguments import NONE, Choice, Curves, Lp, Rules, Scratch, Walk
from .basis import cheapest_point, clear, give_up, restore, take_up, weighted
from .dual_simplex import passes_limits, solve_below
from .moves import Changed, is_in_time, make_move, next_setup

_CLEARLY_CHEAPER = 1e-9
_OPENING = -1


def anneal(
    walk: Walk, temperatures: Floats1, curves: Curves, rules: Rules, lp: Lp, kept: Lp, scratch: Scratch
) -> None:
    """One move at each temperature. `kept` is for the LP of the last move that was accepted.

    The chance is drawn first (Metropolis et al. 1953), so that the LP can stop at the threshold. The LP
    begins anew with each call, which keeps its rounding errors small.
    """
    figures = walk.figures[0]
    current = walk.current
    trial = scratch.trial
    clear(lp, curves)
    clear(kept, curves)
    for item in range(len(current.plan)):
        _copy_item(current, trial, item)
        _take_up_new(trial, item, curves, lp)
    figures.cost = solve_below(lp, curves, inf, scratch)
    if figures.cost == inf:
        return
    _accept(walk, curves, lp, kept, scratch)

    for temperature in temperatures:
        changed = make_move(current.setup, trial, rules, lp.counts[0])
        threshold = figures.cost - temperature * log(uniform(lp.counts[0]))
        cost = inf
        is_allowed = is_in_time(trial.setup, rules, changed)
        if is_allowed and figures.cost + _least_rise(current, trial, changed, curves, lp) < threshold:
            for turn in range(_item_count(changed)):
                _give_up_old(current, trial, changed[turn], curves, lp)
                _take_up_new(trial, changed[turn], curves, lp)
            cost = solve_below(lp, curves, threshold, scratch)
            if cost < inf:
                figures.cost = cost
                _accept(walk, curves, lp, kept, scratch)
            else:
                restore(lp, kept)
        for item in changed:
            if cost < inf:
                _copy_item(trial, current, item)
            else:
                _copy_item(current, trial, item)


def _item_count(changed: Changed) -> int:
    return 1 if changed.other == changed.item else 2


def _curve(choice: Choice, item: int, start: int, end: int, curves: Curves) -> int:
    return curves.of_cycle[item, start - _OPENING, end] + choice.plan[item]


def _is_kept(current: Choice, trial: Choice, item: int, start: int, end: int) -> bool:
    """Whether the trial has that one of the current cycles too."""
    begins_alike = start == _OPENING or trial.setup[item, start]
    return (
        begins_alike
        and next_setup(trial.setup, item, start + 1) == end
        and trial.plan[item] == current.plan[item]
    )


def _least_rise(current: Choice, trial: Choice, changed: Changed, curves: Curves, lp: Lp) -> float:
    """The least that the move adds to the cost, by the prices as they are. Infinite if it changes nothing."""
    periods = trial.setup.shape[1]
    rise = 0.0
    is_a_change = False
    for turn in range(_item_count(changed)):
        item = changed[turn]
        start = _OPENING
        while start < periods:
            end = next_setup(trial.setup, item, start + 1)
            curve = _curve(trial, item, start, end, curves)
            if not lp.stands[curve].is_used:
                is_a_change = True
                rise += weighted(curves, curves.use, curve, cheapest_point(lp, curves, curve), lp.price)
            start = end
        start = _OPENING
        while start < periods:
            end = next_setup(current.setup, item, start + 1)
            if not _is_kept(current, trial, item, start, end):
                curve = _curve(current, item, start, end, curves)
                rise -= weighted(curves, curves.use, curve, lp.stands[curve].anchor, lp.price)
            start = end
    return rise if is_a_change else inf


def _give_up_old(current: Choice, trial: Choice, item: int, curves: Curves, lp: Lp) -> None:
    start = _OPENING
    while start < trial.setup.shape[1]:
        end = next_setup(current.setup, item, start + 1)
        if not _is_kept(current, trial, item, start, end):
            give_up(lp, curves, _curve(current, item, start, end, curves))
        start = end


def _take_up_new(trial: Choice, item: int, curves: Curves, lp: Lp) -> None:
    start = _OPENING
    while start < trial.setup.shape[1]:
        end = next_setup(trial.setup, item, start + 1)
        curve = _curve(trial, item, start, end, curves)
        if not lp.stands[curve].is_used:
            take_up(lp, curves, curve)
        start = end


def _accept(walk: Walk, curves: Curves, lp: Lp, kept: Lp, scratch: Scratch) -> None:
    figures = walk.figures[0]
    restore(kept, lp)
    figures.passes_limits = passes_limits(lp, scratch)
    if figures.passes_limits or figures.cost + _CLEARLY_CHEAPER * abs(figures.cost) >= figures.record:
        return
    figures.record = figures.cost
    trial = scratch.trial
    items, periods = trial.setup.shape
    for item in range(items):
        _copy_item(trial, walk.record, item)
        for start in range(periods):
            if trial.setup[item, start]:
                curve = _curve(trial, item, start, next_setup(trial.setup, item, start + 1), curves)
                stand = lp.stands[curve]
                offset = 0.0 if stand.position == NONE else scratch.offset[stand.position]
                walk.record_cumulative[item, start] = curves.amount[curve, stand.anchor] + offset


def _copy_item(choice: Choice, into: Choice, item: int) -> None:
    into.plan[item] = choice.plan[item]
    for t in range(choice.setup.shape[1]):
        into.setup[item, t] = choice.setup[item, t]
