"""Change the setups of one item, and alike those of a random cluster of lots that feed each other."""

from typing import NamedTuple

from .....compiling.kernels.chance import uniform
from .arguments import ADD, DROP, NONE, REROUTE, SHIFT_SEVERAL, SPLIT, UNTOUCHED, State
from .journal import touch
from .sizing import set_up

# A cluster grows from lot to lot with these chances. Those of growing at all are drawn once for the move.
_CHANCE_OF_NO_COMPONENTS = 0.25
_CHANCE_OF_ALL_COMPONENTS = 0.5
_CHANCE_FOR_SOME_COMPONENTS = 0.6
_PART_OF_THAT_IF_ADDING = 0.7
_CHANCE_OF_PARENTS = 0.3
_CHANCE_FOR_OWN_PARENTS = 0.7
_CHANCE_FOR_OTHER_PARENTS = 0.2

_NOWHERE = 10**9  # periods on


class Move(NamedTuple):
    """`step` and `reach` are periods from `period`: where a setup goes, and how far the move extends."""

    kind: int
    item: int
    period: int
    step: int
    reach: int


def change_cluster(state: State, move: Move) -> None:
    """The list of touched items is the queue."""
    counts = state.counts[0]
    chance = uniform(counts)
    downwards = 1.0 if chance < _CHANCE_OF_ALL_COMPONENTS else _CHANCE_FOR_SOME_COMPONENTS
    if chance > 1 - _CHANCE_OF_NO_COMPONENTS:
        downwards = 0.0
    if move.kind == ADD:
        downwards *= _PART_OF_THAT_IF_ADDING
    goes_up = move.kind != ADD and uniform(counts) < _CHANCE_OF_PARENTS

    state.items[move.item].period = move.period
    position = 0
    while position < counts.touched_items:
        item = state.touched_items[position]
        position += 1
        change_setups(state, item, state.items[item].period, move)
        if move.kind == REROUTE:
            return
        if downwards > 0:
            _join_components(state, item, move.kind, downwards)
        if goes_up:
            _join_parents(
                state, item, _CHANCE_FOR_OWN_PARENTS if position == 1 else _CHANCE_FOR_OTHER_PARENTS
            )


def _join_components(state: State, item: int, kind: int, chance: float) -> None:
    t = state.items[item].period
    start = t - state.items[item].lead_time
    if start < 0:
        return
    lot = state.lots[item, max(state.cells[item, t].booked_route, state.cells[item, t].route, 0), t]
    for position in range(lot.first_component, lot.stop_component):
        component = state.components[position].number
        is_alike = kind == SHIFT_SEVERAL or (state.cells[component, start].route == NONE) == (kind == ADD)
        if state.items[component].mark == UNTOUCHED and is_alike and uniform(state.counts[0]) < chance:
            touch(state, component)
            state.items[component].period = start


def _join_parents(state: State, item: int, chance: float) -> None:
    own = state.items[item]
    for position in range(own.first_parent, own.stop_parent):
        parent = state.parents[position].number
        t = own.period + state.items[parent].lead_time
        is_fed = t < state.cells.shape[1] and state.cells[parent, t].route != NONE
        if state.items[parent].mark == UNTOUCHED and is_fed and uniform(state.counts[0]) < chance:
            touch(state, parent)
            state.items[parent].period = t


def change_setups(state: State, item: int, t: int, move: Move) -> None:
    """Drop those that the move takes away, and put in what takes their place."""
    periods = state.cells.shape[1]
    stop = min(t + 1 + (0 if move.kind == SPLIT else move.reach), periods)
    for period in range(t, stop):
        state.cells[item, period].route = state.rules[item, period].forced_route
    for offset in range(move.reach + 1):
        was_on = state.cells[item, min(t + offset, periods - 1)].booked_route
        target = _target(move, offset, was_on != NONE and t + offset < periods)
        if 0 <= t + target < periods and state.rules[item, t + target].forced_route == NONE:
            set_up(state, item, t + target, NONE if move.kind == REROUTE else was_on)


def _target(move: Move, offset: int, has_setup: bool) -> int:
    """Where a period of the move's span gets a setup, counted like its `offset`."""
    if move.kind == SHIFT_SEVERAL:
        return offset + move.step if has_setup else _NOWHERE
    if move.kind == SPLIT and offset == move.reach:
        return offset
    if move.kind == DROP or offset > 0:
        return _NOWHERE
    return 0 if move.kind in (ADD, REROUTE) else move.step
