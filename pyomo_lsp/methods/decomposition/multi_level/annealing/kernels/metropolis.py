"""The moves of one stage of a cooling."""

from math import log

from .arguments import Stage, State
from .journal import close, uniform
from .moves import dearest_row, draw, make, make_room
from .sizing import size_waiting_lots

_CHANCE_OF_HEEDING_ROWS = 0.7
_MOST_REPAIRS = 2
_HOPE_OF_A_REPAIR = 1.5  # times what the dearest row has cost


def anneal(state: State, stage: Stage) -> None:
    """A move is kept if it costs less than a threshold, which is drawn first (Metropolis et al. 1953).

    Where it fails for overloading a machine, other lots there get the chance to give way. Any lots that wait
    when this is called are sized along with the first move, which is then kept.
    """
    journal = state.journal
    is_first = journal.counts[0] > 0
    for _ in range(stage.moves):
        move = draw(state, stage)
        if not is_first:
            make(state, move)
        threshold = -stage.temperature[move.item] * log(uniform(journal))
        heeds_rows = not is_first and uniform(journal) < _CHANCE_OF_HEEDING_ROWS
        change = 0.0
        for repairs in range(_MOST_REPAIRS + 1):
            change += size_waiting_lots(state, heeds_rows or repairs > 0)
            if change <= threshold or is_first or repairs == _MOST_REPAIRS:
                break
            row, rise = dearest_row(state)
            if change - _HOPE_OF_A_REPAIR * rise > threshold:
                break
            make_room(state, row, move)
        close(state, is_first or change <= threshold)
        is_first = False
