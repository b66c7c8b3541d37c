"""Small random changes to the setups, of one item or of a cluster of lots that feed each other directly."""

from math import inf
from typing import NamedTuple

from .arguments import (
    ADD,
    DROP,
    MERGE,
    NONE,
    PUSH,
    REAIM,
    REFIT,
    REROUTE,
    SHIFT,
    SHIFT_SEVERAL,
    SPLIT,
    UNTOUCHED,
    Stage,
    State,
)
from .journal import below, row_cost, touch, touched_items, touched_rows, uniform
from .sizing import open_route

_CHANCE_OF_A_LONG_STEP = 0.25
_CHANCE_OF_A_FRESH_AIM = 0.3
_LONGEST_CHANGE_OF_AIM = 0.5  # periods of demand

# A cluster grows from lot to lot with these chances. One of each pair is drawn for the whole move.
_CHANCE_OF_NO_COMPONENTS = 0.25
_CHANCE_OF_ALL_COMPONENTS = 0.5
_CHANCE_FOR_SOME_COMPONENTS = 0.6
_PART_OF_THAT_IF_ADDING = 0.7
_CHANCE_OF_PARENTS = 0.3
_CHANCE_FOR_OWN_PARENTS = 0.7
_CHANCE_FOR_OTHER_PARENTS = 0.2

_CHANCE_OF_PUSHING_ON = 0.6
_NEARLY_WHOLE = 0.999  # of a pack, so that rounding up takes no more than there is
_NO_STOCK = 1e-6  # of a period's demand

_TRIES_FOR_A_USER = 6
_CHANCE_OF_GIVING_WAY = 0.5
_CHANCE_OF_TRADING_PLACES = 0.7


class Move(NamedTuple):
    """`step` and `reach` are periods from `period`: where a setup goes, and how far the move extends."""

    kind: int
    item: int
    period: int
    step: int
    reach: int


def draw(state: State, stage: Stage) -> Move:
    journal = state.journal
    periods = state.lots.periods
    item = stage.draws[below(journal, len(stage.draws))]
    t = below(journal, periods)
    chance = uniform(journal)
    kind = 0
    while chance > stage.summed_odds[kind]:
        kind += 1
    step = 1 if uniform(journal) < 1 / 2 else -1
    if kind == PUSH:
        return Move(kind, item, t, step, 0)
    if kind == ADD:
        return Move(ADD if state.plan.route[item, t] == NONE else DROP, item, t, step, 0)

    setup = _next_setup(state, item, t)
    if setup == periods:
        return Move(ADD, item, t, step, 0)
    if kind == SHIFT_SEVERAL:
        return Move(kind, item, setup, step, 1 + int(uniform(journal) * uniform(journal) * periods))
    if kind == MERGE:
        reach = _next_setup(state, item, setup + 1) - setup
        return Move(kind, item, setup, below(journal, reach + 1), reach)
    if kind == SPLIT:
        return Move(kind, item, setup, -1 - below(journal, 2), 1 + below(journal, 2))
    if kind == REAIM and state.plan.aimed_until[item, setup] == NONE:
        kind = SHIFT
    return Move(kind, item, setup, 2 * step if uniform(journal) < _CHANCE_OF_A_LONG_STEP else step, 0)


def _next_setup(state: State, item: int, t: int) -> int:
    while t < state.lots.periods and state.plan.route[item, t] == NONE:
        t += 1
    return t


def make(state: State, move: Move) -> None:
    touch(state, move.item)
    if move.kind == REAIM:
        _reaim(state, move)
    elif move.kind == PUSH:
        _push(state, move)
    elif move.kind == REROUTE:
        _put(state, move.item, move.period, NONE)
    elif move.kind != REFIT:
        _change_cluster(state, move)


def _reaim(state: State, move: Move) -> None:
    plan = state.plan
    item = move.item
    if uniform(state.journal) < _CHANCE_OF_A_FRESH_AIM:
        plan.aimed_until[item, move.period] = NONE
        return
    cumulative = _made_by(state, item, move.period)
    change = _LONGEST_CHANGE_OF_AIM * state.items.unit[item] * uniform(state.journal) ** 2
    plan.aim[item, move.period] = cumulative + move.step * max(change, state.items.pack[item])


def _made_by(state: State, item: int, period: int) -> float:
    cumulative = 0.0
    for t in range(period + 1):
        cumulative += state.plan.lots[item, t]
    return cumulative


def _push(state: State, move: Move) -> None:
    """Make idle stock into a parent, and that perhaps into one of its own, which may be cheaper to hold."""
    items = state.items
    journal = state.journal
    item = move.item
    t = move.period
    units = _idle_stock(state, item, t, for_good=move.step > 0)
    while units > 0 and items.first_parent[item + 1] > items.first_parent[item]:
        link = items.first_parent[item] + below(
            journal, items.first_parent[item + 1] - items.first_parent[item]
        )
        parent = items.parent[link]
        if t + items.lead_time[parent] >= state.lots.periods:
            break
        item = parent
        t += items.lead_time[parent]
        units /= items.parent_quantity[link]
        touch(state, item)
        if state.plan.route[item, t] == NONE:
            _put(state, item, t, NONE)
        if uniform(journal) > _CHANCE_OF_PUSHING_ON:
            break
    if item != move.item:
        state.plan.aim[item, t] = _made_by(state, item, t) + units - _NEARLY_WHOLE * items.pack[item]
        state.plan.aimed_until[item, t] = _next_setup(state, item, t + 1)


def _idle_stock(state: State, item: int, period: int, for_good: bool) -> float:
    """What no parent has taken of a component by then, or ever takes."""
    if state.items.end_item[item] != NONE:
        return 0.0
    idle = inf
    net = 0.0
    for t in range(state.lots.periods if for_good else period + 1):
        net += state.plan.lots[item, t] - state.plan.taken[item, t]
        if t >= period:
            idle = min(idle, net - state.items.least[item, t])
    return idle if idle > _NO_STOCK * state.items.unit[item] else 0.0


def _change_cluster(state: State, move: Move) -> None:
    """The journal's list of items is the queue."""
    journal = state.journal
    chance = uniform(journal)
    downwards = _CHANCE_FOR_SOME_COMPONENTS
    if chance < _CHANCE_OF_NO_COMPONENTS + _CHANCE_OF_ALL_COMPONENTS:
        downwards = 0.0 if chance < _CHANCE_OF_NO_COMPONENTS else 1.0
    if move.kind == ADD:
        downwards *= _PART_OF_THAT_IF_ADDING
    goes_up = move.kind != ADD and uniform(journal) < _CHANCE_OF_PARENTS

    journal.period[move.item] = move.period
    position = 0
    while position < touched_items(journal):
        item = journal.items[position]
        position += 1
        _change_setups(state, item, journal.period[item], move)
        if downwards > 0:
            _join_components(state, item, move.kind, downwards)
        if goes_up:
            _join_parents(
                state, item, _CHANCE_FOR_OWN_PARENTS if item == move.item else _CHANCE_FOR_OTHER_PARENTS
            )


def _join_components(state: State, item: int, kind: int, chance: float) -> None:
    items = state.items
    journal = state.journal
    t = journal.period[item]
    start = t - items.lead_time[item]
    if start < 0:
        return
    maker = item * state.lots.routes + max(journal.before.route[item, t], state.plan.route[item, t], 0)
    for line in range(items.first_line[maker], items.first_line[maker + 1]):
        component = items.component[line]
        is_alike = kind == SHIFT_SEVERAL or (state.plan.route[component, start] == NONE) == (kind == ADD)
        if journal.mark[component] == UNTOUCHED and is_alike and uniform(journal) < chance:
            touch(state, component)
            journal.period[component] = start


def _join_parents(state: State, item: int, chance: float) -> None:
    items = state.items
    journal = state.journal
    for link in range(items.first_parent[item], items.first_parent[item + 1]):
        parent = items.parent[link]
        t = journal.period[item] + items.lead_time[parent]
        is_fed = t < state.lots.periods and state.plan.route[parent, t] != NONE
        if journal.mark[parent] == UNTOUCHED and is_fed and uniform(journal) < chance:
            touch(state, parent)
            journal.period[parent] = t


def _change_setups(state: State, item: int, t: int, move: Move) -> None:
    route = state.plan.route[item, t]
    if move.kind == SHIFT_SEVERAL:
        stop = min(t + move.reach + 1, state.lots.periods)
        for period in range(t, stop):
            _drop(state, item, period)
        for period in range(t, stop):
            if state.journal.before.route[item, period] != NONE:
                _put(state, item, period + move.step, state.journal.before.route[item, period])
        return
    _drop(state, item, t)
    if move.kind == MERGE:
        _drop(state, item, t + move.reach)
    if move.kind != DROP:
        _put(state, item, t if move.kind == ADD else t + move.step, route)
    if move.kind == SPLIT:
        _put(state, item, t + move.reach, route)


def _drop(state: State, item: int, t: int) -> None:
    if t < state.lots.periods:
        state.plan.route[item, t] = state.items.forced_route[item, t]


def _put(state: State, item: int, t: int, route: int) -> None:
    if 0 <= t < state.lots.periods and state.items.forced_route[item, t] == NONE:
        state.plan.route[item, t] = open_route(state, item, t, route)
        state.plan.aimed_until[item, t] = NONE


def dearest_row(state: State) -> tuple[int, float]:
    """Of those that lots use: the one whose cost the move has raised most, and by how much."""
    rows = state.rows
    journal = state.journal
    dearest = NONE
    most = 0.0
    for position in range(touched_rows(journal)):
        row = journal.rows[position]
        rise = row_cost(rows, row, state.use[row]) - row_cost(rows, row, journal.use_before[row])
        if rise > most and rows.first_user[row + 1] > rows.first_user[row]:
            dearest = row
            most = rise
    return dearest, most


def make_room(state: State, row: int, move: Move) -> None:
    """Have another lot in that row sized again, and perhaps moved."""
    rows = state.rows
    journal = state.journal
    periods = state.lots.periods
    item = move.item
    t = 0
    for _ in range(_TRIES_FOR_A_USER):
        user = rows.user[
            rows.first_user[row] + below(journal, rows.first_user[row + 1] - rows.first_user[row])
        ]
        item = user // (state.lots.routes * periods)
        t = user % periods
        if state.plan.route[item, t] != NONE and item != move.item:
            break
    touch(state, item)
    if uniform(journal) < _CHANCE_OF_GIVING_WAY:
        step = -move.step if uniform(journal) < _CHANCE_OF_TRADING_PLACES else move.step
        route = state.plan.route[item, t]
        _drop(state, item, t)
        _put(state, item, t + step, route)
