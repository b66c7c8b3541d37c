"""What each machine with carry-over is left set up for, chosen anew around the lots that a move has changed.

Sizing pays a setup for every lot. This refunds those that are carried, and pays for those that have no lot.
The choice is a shortest path through the periods, whose states are the machine's seats.
"""

from math import inf

from .arguments import NONE, Carries, Keeper, Lot, Seat, State
from .journal import add_use, row_cost

_REACH = 2  # periods on either side of a change
_DEARER_WITHOUT_A_LOT = 1 + 1e-9  # so that a tie does not go to such a setup


def choose_carries(state: State, carries: Carries, is_first: bool) -> float:
    """Returns the change in cost."""
    periods = state.cells.shape[1]
    for item in state.touched_items[: state.counts[0].touched_items]:
        own = state.items[item]
        for t in range(periods if own.first_seat != NONE else 0):
            route = state.cells[item, t].booked_route
            route_before = state.cells_before[item, t].booked_route
            seat = own.first_seat if is_first or route != route_before else NONE
            while seat != NONE:
                if (
                    is_first
                    or carries.seats[seat].route == route
                    or carries.seats[seat].route == route_before
                ):
                    _mark(carries.keepers[carries.seats[seat].keeper], (t - own.lead_time) % periods)
                seat = carries.seats[seat].next_of_item

    change = 0.0
    for number in range(carries.keepers.shape[0]):
        keeper = carries.keepers[number]
        if keeper.first_changed == NONE:
            continue
        first, stop = _window(state, carries, number)
        for t in range(first, stop):
            change += _book(state, carries, number, t, NONE, NONE)
        if not _find_path(state, carries, number, first, stop):
            return inf
        change += _follow_path(state, carries, number, first, stop)
    return change


def close_carries(carries: Carries, is_kept: bool) -> None:
    """End the move, and undo it unless it `is_kept`."""
    for number in range(carries.keepers.shape[0]):
        keeper = carries.keepers[number]
        for t in range(keeper.first_saved, keeper.stop_saved):
            if is_kept:
                carries.slots_before[number, t] = carries.slots[number, t]
            else:
                carries.slots[number, t] = carries.slots_before[number, t]
        keeper.first_changed = NONE
        keeper.first_saved = carries.slots.shape[1]
        keeper.stop_saved = 0


def _mark(keeper: Keeper, t: int) -> None:
    if keeper.first_changed == NONE:
        keeper.first_changed = keeper.last_changed = t
    keeper.first_changed = min(keeper.first_changed, t)
    keeper.last_changed = max(keeper.last_changed, t)


def _window(state: State, carries: Carries, number: int) -> tuple[int, int]:
    """The periods to go through. It reaches over idle ones, and ends where what is left set up is used."""
    keeper = carries.keepers[number]
    periods = state.cells.shape[1]
    first = max(keeper.first_changed - _REACH, 0)
    while first > 0 and _count_lots(state, carries, keeper, first) == 0:
        first -= 1
    stop = min(keeper.last_changed + _REACH + 1, periods)
    while stop < periods:
        ready = carries.slots[number, stop].ready
        is_used = ready == NONE or _has_lot(state, carries.seats[ready], stop)
        if is_used and _count_lots(state, carries, keeper, stop - 1) > 0:
            break
        stop += 1
    keeper.first_saved = min(keeper.first_saved, first)
    keeper.stop_saved = max(keeper.stop_saved, stop)
    return first, stop


def _find_path(state: State, carries: Carries, number: int, first: int, stop: int) -> bool:
    """What is ready at either end of the window stays. Says whether a path joins the two."""
    keeper = carries.keepers[number]
    ready = carries.slots[number, first].ready
    for position in range(keeper.first_seat, keeper.stop_seat):
        seat = carries.seats[position]
        seat.saving = 0.0 if position == ready else -inf
        seat.has_lot = _has_lot(state, seat, first)
    best = 0.0 if ready == NONE else -inf
    for t in range(first, stop):
        best = _go_through(state, carries, number, t, best)
    ready = carries.slots[number, stop].ready
    return (best if ready == NONE else carries.seats[ready].saving) > -inf


def _go_through(state: State, carries: Carries, number: int, t: int, with_none_ready: float) -> float:
    """Bring each seat's `saving` from the start of a period to its end. Returns the best of all."""
    keeper = carries.keepers[number]
    slot = carries.slots[number, t]
    best = with_none_ready
    second = -inf
    slot.best = slot.second = NONE
    lots = 0
    for position in range(keeper.first_seat, keeper.stop_seat):
        seat = carries.seats[position]
        seat.saving_if_carried = seat.saving
        if seat.has_lot:
            lots += 1
            if seat.saving > -inf:
                seat.saving_if_carried -= _cost_of_setups(state, _lot(state, seat, t), -1)
        if seat.saving_if_carried > best:
            second = best
            slot.second = slot.best
            best = seat.saving_if_carried
            slot.best = position
        elif seat.saving_if_carried > second:
            second = seat.saving_if_carried
            slot.second = position

    if t + 1 == state.cells.shape[1]:
        return best
    was_ready = carries.slots[number, t + 1].ready
    for position in range(keeper.first_seat, keeper.stop_seat):
        seat = carries.seats[position]
        had_lot = seat.has_lot
        seat.has_lot = _has_lot(state, seat, t + 1)
        is_wanted = seat.has_lot or position == was_ready
        if not (is_wanted or had_lot or seat.saving > -inf) or not _lot(state, seat, t + 1).may_be_carried:
            seat.saving = -inf
            continue
        setting_up = 0.0 if had_lot else inf
        if is_wanted and not had_lot:
            setting_up = _DEARER_WITHOUT_A_LOT * _cost_of_setups(state, _lot(state, seat, t), 1)
        is_undisturbed = lots == had_lot
        staying = seat.saving_if_carried if is_undisturbed else seat.saving - setting_up
        changing = (second if position == slot.best else best) - setting_up
        carries.stays[position, t] = staying > changing
        seat.saving = max(staying, changing)
    return best


def _follow_path(state: State, carries: Carries, number: int, first: int, stop: int) -> float:
    """From its end. Returns the change in cost."""
    change = 0.0
    for t in range(stop - 1, first - 1, -1):
        slot = carries.slots[number, t]
        left = carries.slots[number, t + 1].ready
        if left != NONE and carries.stays[left, t]:
            slot.ready = left
        else:
            slot.ready = slot.second if left == slot.best and left != NONE else slot.best
        carried = slot.ready if slot.ready != NONE and _has_lot(state, carries.seats[slot.ready], t) else NONE
        bare = left if left != NONE and not _has_lot(state, carries.seats[left], t) else NONE
        if left == slot.ready and left != NONE:
            if _count_lots(state, carries, carries.keepers[number], t) == int(carried != NONE):
                bare = NONE
            else:
                carried = NONE
        change += _book(state, carries, number, t, carried, bare)
    return change


def _book(state: State, carries: Carries, number: int, t: int, carried: int, bare: int) -> float:
    """In place of the seats that were. Returns the change in cost."""
    slot = carries.slots[number, t]
    change = 0.0
    for seat, setups in ((slot.carried, 1), (slot.bare, -1), (carried, -1), (bare, 1)):
        if seat != NONE:
            lot = _lot(state, carries.seats[seat], t)
            change += lot.setup_cost * setups
            for position in range(lot.first_term, lot.stop_term):
                change += add_use(state, state.terms[position].row, state.terms[position].per_setup * setups)
    slot.carried = carried
    slot.bare = bare
    return change


def _cost_of_setups(state: State, lot: Lot, setups: int) -> float:
    """Of so many more, with their time."""
    cost = lot.setup_cost * setups
    for position in range(lot.first_term, lot.stop_term):
        term = state.terms[position]
        row = state.rows[term.row]
        cost += row_cost(row, row.use + term.per_setup * setups) - row_cost(row, row.use)
    return cost


def _count_lots(state: State, carries: Carries, keeper: Keeper, t: int) -> int:
    """Up to two."""
    lots = 0
    for position in range(keeper.first_seat, keeper.stop_seat):
        lots += _has_lot(state, carries.seats[position], t)
        if lots == 2:
            break
    return lots


def _has_lot(state: State, seat: Seat, t: int) -> bool:
    return state.cells[seat.number, _arrival(state, seat, t)].booked_route == seat.route


def _lot(state: State, seat: Seat, t: int) -> Lot:
    return state.lots[seat.number, seat.route, _arrival(state, seat, t)]


def _arrival(state: State, seat: Seat, t: int) -> int:
    """A start that is too late wraps round, as in `Modes`."""
    arrival = t + seat.lead_time
    return arrival if arrival < state.cells.shape[1] else arrival - state.cells.shape[1]
