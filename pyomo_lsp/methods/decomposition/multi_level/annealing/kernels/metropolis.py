"""The moves of one stage of a cooling."""

from math import log

from .....compiling.kernels.chance import below, uniform
from .arguments import AIM_LOWER, MAKE_EARLIER, NONE, OVERLOAD, SHIFT, Carries, Holdings, Row, Stage, State
from .carries import choose_carries, close_carries
from .clusters import Move, change_setups
from .holdings import book_holdings, close_holdings
from .journal import close, row_cost, touch
from .moves import draw, make
from .sizing import size_waiting_lots

_CHANCE_OF_OVERLOADING = 0.25
_CHANCE_OF_AIMING_LOWER = 0.5
_MOST_REPAIRS = 2
_HOPE_OF_A_REPAIR = 1.5  # times what the dearest row has cost
_TRIES_FOR_A_USER = 6
_CHANCE_OF_GIVING_WAY = 0.5
_CHANCE_OF_TRADING_PLACES = 0.7


def anneal(state: State, carries: Carries, holdings: Holdings, stage: Stage) -> None:
    """A move is kept if it costs less than a threshold, which is drawn first (Metropolis et al. 1953).

    Where it fails for overloading a machine, other lots there get the chance to give way. If lots wait when
    this is called, the first move only sizes those.
    """
    counts = state.counts[0]
    has_carries = carries.keepers.shape[0] > 0
    has_holdings = holdings.terms.shape[0] > 0
    for _ in range(stage.moves):
        is_first = counts.touched_items > 0
        move = draw(state, stage)
        if not is_first:
            make(state, move)
        threshold = -stage.temperature[move.item] * log(uniform(counts))
        change = 0.0
        for repairs in range(_MOST_REPAIRS + 1):
            if_full = AIM_LOWER if uniform(counts) < _CHANCE_OF_AIMING_LOWER else MAKE_EARLIER
            if is_first or (repairs == 0 and uniform(counts) < _CHANCE_OF_OVERLOADING):
                if_full = OVERLOAD
            change += size_waiting_lots(state, if_full)
            if has_carries:
                change += choose_carries(state, carries, is_first)
            if has_holdings:
                change += book_holdings(state, holdings)
            if change <= threshold or is_first or repairs == _MOST_REPAIRS:
                break
            row, rise = _dearest_row(state)
            if change - _HOPE_OF_A_REPAIR * rise > threshold:
                break
            _make_room(state, state.rows[row], move)
        is_kept = is_first or change <= threshold
        if has_carries:
            close_carries(carries, is_kept)
        if has_holdings:
            close_holdings(state, holdings, is_kept)
        close(state, is_kept)


def _dearest_row(state: State) -> tuple[int, float]:
    """Of those that lots use: the one whose cost the move has raised most, and by how much."""
    dearest = NONE
    most = 0.0
    for number in state.touched_rows[: state.counts[0].touched_rows]:
        row = state.rows[number]
        rise = row_cost(row, row.use) - row_cost(row, row.use_before)
        if rise > most and row.stop_user > row.first_user:
            dearest = number
            most = rise
    return dearest, most


def _make_room(state: State, row: Row, move: Move) -> None:
    """Have another lot in that row sized again, and perhaps moved."""
    counts = state.counts[0]
    user = state.users[row.first_user]
    for _ in range(_TRIES_FOR_A_USER):
        user = state.users[row.first_user + below(counts, row.stop_user - row.first_user)]
        if state.cells[user.number, user.period].route != NONE and user.number != move.item:
            break
    touch(state, user.number)
    if uniform(counts) < _CHANCE_OF_GIVING_WAY:
        step = -move.step if uniform(counts) < _CHANCE_OF_TRADING_PLACES else move.step
        change_setups(state, user.number, user.period, Move(SHIFT, user.number, user.period, step, 0))
