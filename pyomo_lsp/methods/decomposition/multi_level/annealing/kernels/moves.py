"""Draw a small random change to a plan, and make it."""

from math import inf

from .....compiling.kernels.chance import below, uniform
from .arguments import (
    ADD,
    DROP,
    MERGE,
    NONE,
    PUSH,
    REAIM,
    REFIT,
    SHIFT,
    SHIFT_SEVERAL,
    SPLIT,
    Stage,
    State,
)
from .clusters import Move, change_cluster
from .journal import touch
from .sizing import set_up

_CHANCE_OF_A_LONG_STEP = 0.25
_CHANCE_OF_A_FRESH_AIM = 0.3
_LONGEST_CHANGE_OF_AIM = 0.5  # periods of demand

_CHANCE_OF_PUSHING_ON = 0.6
_NEARLY_WHOLE = 0.999  # of a pack, so that rounding up takes no more than there is
_NO_STOCK = 1e-6  # of a period's demand


def draw(state: State, stage: Stage) -> Move:
    counts = state.counts[0]
    periods = state.cells.shape[1]
    item = stage.draws[below(counts, len(stage.draws))]
    t = below(counts, periods)
    chance = uniform(counts)
    kind = 0
    while chance > stage.summed_odds[kind]:
        kind += 1
    step = 1 if uniform(counts) < 1 / 2 else -1
    if kind == PUSH:
        return Move(kind, item, t, step, 0)

    setup = _next_setup(state, item, t)
    if kind == ADD or setup == periods:
        return Move(DROP if setup == t else ADD, item, t, step, 0)
    if kind == SHIFT_SEVERAL:
        return Move(kind, item, setup, step, 1 + int(uniform(counts) * uniform(counts) * periods))
    if kind == MERGE:
        reach = _next_setup(state, item, setup + 1) - setup
        return Move(kind, item, setup, below(counts, reach + 1), reach)
    if kind == SPLIT:
        return Move(kind, item, setup, -1 - below(counts, 2), 1 + below(counts, 2))
    if kind == REAIM and state.cells[item, setup].aimed_until == NONE:
        kind = SHIFT
    return Move(kind, item, setup, 2 * step if uniform(counts) < _CHANCE_OF_A_LONG_STEP else step, 0)


def _next_setup(state: State, item: int, t: int) -> int:
    while t < state.cells.shape[1] and state.cells[item, t].route == NONE:
        t += 1
    return t


def make(state: State, move: Move) -> None:
    touch(state, move.item)
    if move.kind == REAIM:
        _reaim(state, move)
    elif move.kind == PUSH:
        _push(state, move)
    elif move.kind != REFIT:
        change_cluster(state, move)


def _reaim(state: State, move: Move) -> None:
    own = state.items[move.item]
    cell = state.cells[move.item, move.period]
    if uniform(state.counts[0]) < _CHANCE_OF_A_FRESH_AIM:
        cell.aimed_until = NONE
        return
    change = _LONGEST_CHANGE_OF_AIM * own.unit * uniform(state.counts[0]) ** 2
    cell.aim = _made_by(state, move.item, move.period) + move.step * max(change, own.pack)


def _made_by(state: State, item: int, period: int) -> float:
    cumulative = 0.0
    for t in range(period + 1):
        cumulative += state.cells[item, t].lot
    return cumulative


def _push(state: State, move: Move) -> None:
    """Make idle stock into a parent, and that perhaps into one of its own, which may be cheaper to hold."""
    counts = state.counts[0]
    item = move.item
    own = state.items[item]
    t = move.period
    units = _idle_stock(state, item, t, move.step > 0) if own.end_item == NONE else 0.0
    while units > _NO_STOCK * own.unit and own.stop_parent > own.first_parent:
        parent = state.parents[own.first_parent + below(counts, own.stop_parent - own.first_parent)]
        if t + state.items[parent.number].lead_time >= state.cells.shape[1]:
            break
        item = parent.number
        own = state.items[item]
        t += own.lead_time
        units /= parent.quantity
        touch(state, item)
        if state.cells[item, t].route == NONE:
            set_up(state, item, t, NONE)
        if uniform(counts) > _CHANCE_OF_PUSHING_ON:
            break
    if item != move.item:
        state.cells[item, t].aim = _made_by(state, item, t) + units - _NEARLY_WHOLE * own.pack
        state.cells[item, t].aimed_until = _next_setup(state, item, t + 1)


def _idle_stock(state: State, item: int, period: int, for_good: bool) -> float:
    """What no parent has taken of a component by then, or ever takes."""
    idle = inf
    net = 0.0
    for t in range(state.cells.shape[1] if for_good else period + 1):
        net += state.cells[item, t].lot - state.cells[item, t].taken
        if t >= period:
            idle = min(idle, net - state.rules[item, t].least)
    return idle
