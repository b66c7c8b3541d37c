"""Size the lots that wait, level by level: each as late and as small as its setups, rules and aim allow."""

from math import ceil, floor, inf

from .....compiling.kernels.chance import below
from .arguments import AIM_LOWER, NONE, OVERLOAD, SIZED, WAITING, Cell, Item, Lot, Need, State
from .curves import book_stock, cheapest_aim
from .journal import add_use, touch

_DUST = 1e-11  # of a period's demand
_ROUNDING = 1e-13
_NO_LACK = 1e-9


def set_up(state: State, item: int, t: int, preferred: int) -> None:
    """On that route if it is open then, and else on any that is. The setup has no aim yet."""
    routes = state.lots.shape[1]
    first = below(state.counts[0], routes) if preferred == NONE and routes > 1 else max(preferred, 0)
    for step in range(routes):
        route = first + step if first + step < routes else first + step - routes
        if state.lots[item, route, t].setup_cost < inf and state.lots[item, route, t].most > 0:
            state.cells[item, t].route = route
            state.cells[item, t].aimed_until = NONE
            return


def size_waiting_lots(state: State, if_full: int) -> float:
    """Returns the change in cost."""
    change = 0.0
    for level in range(len(state.first_waiting)):
        while state.first_waiting[level] != NONE:
            item = state.first_waiting[level]
            own = state.items[item]
            state.first_waiting[level] = own.next_waiting
            own.mark = SIZED
            _find_need(state, item)
            _look_back(state, item, if_full)
            change += _book_lots(state, item)
            if own.end_item != NONE:
                change += book_stock(state, item)
    return change


def _find_need(state: State, item: int) -> None:
    """A need that comes before the first setup gets one, as late as will do."""
    dust = _NO_LACK * state.items[item].unit
    taken = 0.0
    needed = 0.0
    is_set_up = False
    for t in range(state.cells.shape[1]):
        taken += state.cells[item, t].taken
        needed = max(needed, taken + state.rules[item, t].least)
        state.needs[t].needed = needed
        is_set_up = is_set_up or state.cells[item, t].route != NONE
        earlier = t
        while needed > dust and not is_set_up and earlier >= 0:
            set_up(state, item, earlier, NONE)
            is_set_up = state.cells[item, earlier].route != NONE
            earlier -= 1


def _look_back(state: State, item: int, if_full: int) -> None:
    """What each setup's cumulative production should be, so that the later lots need not be too large."""
    own = state.items[item]
    dust = _NO_LACK * own.unit
    end = state.cells.shape[1]
    for_later = 0.0
    for t in range(end - 1, -1, -1):
        cell = state.cells[item, t]
        if cell.route == NONE:
            continue
        lot = state.lots[item, cell.route, t]
        wanted = max(state.needs[end - 1].needed, for_later)
        if own.end_item != NONE and cell.aimed_until != end:
            cell.aimed_until = end
            cell.aim = cheapest_aim(state, own, t, end)
        hoped_for = min(cell.aim, state.rules[item, t].most) if cell.aimed_until != NONE else 0.0
        if if_full != AIM_LOWER:
            wanted = max(wanted, hoped_for)
        most = lot.most if if_full == OVERLOAD else min(lot.most, _most_that_fits(state, own, lot, cell))
        if own.pack > 0:
            wanted = ceil((wanted - dust) / own.pack) * own.pack
            hoped_for = ceil((hoped_for - dust) / own.pack) * own.pack
            most = floor((min(most, max(wanted, hoped_for)) + dust) / own.pack) * own.pack
        need = state.needs[t]
        need.wanted = wanted
        need.hoped_for = hoped_for
        need.fitting = most
        for_later = wanted - most
        end = t


def _most_that_fits(state: State, own: Item, lot: Lot, cell: Cell) -> float:
    """Overtime counts as room where it is cheaper than holding."""
    most = inf
    for position in range(lot.first_term, lot.stop_term):
        term = state.terms[position]
        row = state.rows[term.row]
        if term.per_unit > 0:
            left = (row.limit if row.overtime_price * term.per_unit > own.holding else row.room) - row.use
            left += term.per_unit * cell.lot if cell.booked_route == cell.route else -term.per_setup
            most = min(most, max(left, 0.0) / term.per_unit)
    return most


def _book_lots(state: State, item: int) -> float:
    """A setup that gets no lot is dropped. Returns the change in cost."""
    own = state.items[item]
    change = 0.0
    cumulative = 0.0
    lack = 0.0
    for t in range(state.cells.shape[1]):
        cell = state.cells[item, t]
        if cell.route != NONE or cell.booked_route != NONE:
            size = 0.0 if cell.route == NONE else _size(state.needs[t], cell, cumulative)
            if size > _DUST * own.unit or state.rules[item, t].forced_route != NONE:
                lot = state.lots[item, cell.route, t]
                size = min(max(size, lot.least), lot.most)
            else:
                size = 0.0
                cell.route = NONE
            if cell.route != cell.booked_route or abs(size - cell.lot) > _ROUNDING * size:
                change += _replace_lot(state, item, t, size)
            cumulative += size
            lack += max(cumulative - state.rules[item, t].most - 2 * _NO_LACK * own.unit, 0.0)
        lack += max(state.needs[t].needed - cumulative - 2 * _NO_LACK * own.unit, 0.0)
    change += own.lack_price * lack - own.lack_cost
    own.lack_cost = own.lack_price * lack
    return change


def _size(need: Need, cell: Cell, made_before: float) -> float:
    """An aim that is out of reach comes down, so that the next sizing gives the same lot."""
    size = max(need.wanted - made_before, min(need.hoped_for - made_before, need.fitting))
    cell.aim = min(cell.aim, made_before + size)
    return size


def _replace_lot(state: State, item: int, t: int, size: float) -> float:
    """Book the change on each route: its costs, its use of the rows, and what it takes."""
    cell = state.cells[item, t]
    start = t - state.items[item].lead_time
    cost = 0.0
    for route in range(state.lots.shape[1]):
        if route != cell.route and route != cell.booked_route:
            continue
        setups = int(route == cell.route) - int(route == cell.booked_route)
        units = (size if route == cell.route else 0.0) - (cell.lot if route == cell.booked_route else 0.0)
        lot = state.lots[item, route, t]
        cost += lot.setup_cost * setups + lot.unit_cost * units
        for position in range(lot.first_term, lot.stop_term):
            term = state.terms[position]
            cost += add_use(state, term.row, term.per_setup * setups + term.per_unit * units)
        for position in range(lot.first_component, lot.stop_component):
            component = state.components[position]
            if state.items[component.number].mark != WAITING:
                touch(state, component.number)
            state.cells[component.number, start].taken += component.quantity * units
    cell.booked_route = cell.route
    cell.lot = size
    return cost
