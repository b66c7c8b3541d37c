"""Size the lots that wait, level by level: each as late and as small as its setups, rules and aim allow."""

from math import ceil, floor, inf

from .arguments import NONE, SIZED, WAITING, State
from .curves import book_stock, cheapest_aim
from .journal import add_use, below, touch

_DUST = 1e-9  # of a period's demand
_ROUNDING = 1e-12


def variable(state: State, item: int, route: int, t: int) -> int:
    return (item * state.lots.routes + route) * state.lots.periods + t


def open_route(state: State, item: int, t: int, preferred: int) -> int:
    """That one if it is open then, and else any that is; or none."""
    routes = state.lots.routes
    first = below(state.journal, routes) if preferred == NONE and routes > 1 else max(preferred, 0)
    for step in range(routes):
        route = first + step if first + step < routes else first + step - routes
        if state.lots.setup_cost[variable(state, item, route, t)] < inf:
            return route
    return NONE


def size_waiting_lots(state: State, heeds_rows: bool) -> float:
    """Returns the change in cost. If it `heeds_rows`, what does not fit on a machine is made earlier."""
    journal = state.journal
    change = 0.0
    for level in range(len(journal.first_waiting)):
        while journal.first_waiting[level] != NONE:
            item = journal.first_waiting[level]
            journal.first_waiting[level] = journal.next_waiting[item]
            journal.mark[item] = SIZED
            _find_need(state, item)
            _look_back(state, item, heeds_rows)
            change += _book_lots(state, item)
            if state.items.end_item[item] != NONE:
                change += book_stock(state, item)
    return change


def _find_need(state: State, item: int) -> None:
    """As cumulative production. A need that comes before the first setup gets one, as late as will do."""
    plan = state.plan
    periods = state.lots.periods
    dust = _DUST * state.items.unit[item]
    taken = 0.0
    need = 0.0
    is_set_up = False
    for t in range(periods):
        taken += plan.taken[item, t]
        need = max(need, taken + state.items.least[item, t])
        state.journal.need[t] = need
        is_set_up = is_set_up or plan.route[item, t] != NONE
        if need > dust and not is_set_up:
            for earlier in range(t, -1, -1):
                plan.route[item, earlier] = open_route(state, item, earlier, NONE)
                if plan.route[item, earlier] != NONE:
                    plan.aimed_until[item, earlier] = NONE
                    is_set_up = True
                    break


def _look_back(state: State, item: int, heeds_rows: bool) -> None:
    """What each setup's cumulative production should be, so that the later lots need not be too large."""
    plan = state.plan
    pack = state.items.pack[item]
    dust = _DUST * state.items.unit[item]
    end_item = state.items.end_item[item]
    end = state.lots.periods
    for_later = 0.0
    for t in range(end - 1, -1, -1):
        route = plan.route[item, t]
        if route == NONE:
            continue
        wanted = max(state.journal.need[end - 1], for_later)
        if end_item != NONE and plan.aimed_until[item, t] != end:
            plan.aimed_until[item, t] = end
            plan.aim[item, t] = cheapest_aim(state.curves, state.rows, end_item, t, end)
        if plan.aimed_until[item, t] != NONE:
            wanted = max(wanted, plan.aim[item, t])
        most = state.lots.most[variable(state, item, route, t)]
        if heeds_rows:
            most = min(most, _most_that_fits(state, item, route, t))
        if pack > 0:
            wanted = ceil((wanted - dust) / pack) * pack
            most = floor((min(most, wanted) + dust) / pack) * pack
        state.journal.wanted[t] = wanted
        for_later = wanted - most
        end = t


def _most_that_fits(state: State, item: int, route: int, t: int) -> float:
    """In the rows whose excess is dearer than holding."""
    lots = state.lots
    rows = state.rows
    own = variable(state, item, route, t)
    is_booked = state.journal.booked_route[item, t] == route
    most = inf
    for term in range(lots.first_term[own], lots.first_term[own + 1]):
        row = lots.row[term]
        per_unit = lots.per_unit[term]
        if per_unit <= 0:
            continue
        if rows.overtime_price[row] * per_unit > state.items.holding[item]:
            left = rows.limit[row] - state.use[row]
        else:
            left = rows.room[row] - state.use[row]
        left += per_unit * state.plan.lots[item, t] if is_booked else -lots.per_setup[term]
        most = min(most, max(left, 0.0) / per_unit)
    return most


def _book_lots(state: State, item: int) -> float:
    """A setup that gets no lot is dropped. Returns the change in cost."""
    plan = state.plan
    journal = state.journal
    unit = state.items.unit[item]
    change = 0.0
    cumulative = 0.0
    lack = 0.0
    for t in range(state.lots.periods):
        route = plan.route[item, t]
        booked = journal.booked_route[item, t]
        if route != NONE or booked != NONE:
            lot = 0.0 if route == NONE else journal.wanted[t] - cumulative
            if lot > _DUST * unit or state.items.forced_route[item, t] != NONE:
                own = variable(state, item, route, t)
                lot = min(max(lot, state.lots.least[own]), state.lots.most[own])
            else:
                lot = 0.0
                route = NONE
            change += _replace_lot(state, item, t, route, lot)
            cumulative += lot
        lack += max(journal.need[t] - cumulative - 2 * _DUST * unit, 0.0)
    lack_cost = state.lack_price[item] * lack
    change += lack_cost - plan.lack_cost[item]
    plan.lack_cost[item] = lack_cost
    return change


def _replace_lot(state: State, item: int, t: int, route: int, lot: float) -> float:
    plan = state.plan
    booked = state.journal.booked_route[item, t]
    before = plan.lots[item, t]
    plan.route[item, t] = route
    if route == booked and abs(lot - before) <= _ROUNDING * state.items.unit[item]:
        return 0.0
    plan.lots[item, t] = lot
    state.journal.booked_route[item, t] = route
    if route == booked:
        changes = ((route, 0.0, lot - before), (NONE, 0.0, 0.0))
    else:
        changes = ((booked, -1.0, -before), (route, 1.0, lot))
    cost = 0.0
    for on_route, setups, units in changes:
        if on_route != NONE:
            cost += _book(state, item, on_route, t, setups, units)
    return cost


def _book(state: State, item: int, route: int, t: int, setups: float, units: float) -> float:
    """So many more setups and units, with their use of the rows and what they take."""
    items = state.items
    lots = state.lots
    own = variable(state, item, route, t)
    cost = lots.setup_cost[own] * setups + lots.unit_cost[own] * units
    for term in range(lots.first_term[own], lots.first_term[own + 1]):
        cost += add_use(state, lots.row[term], lots.per_setup[term] * setups + lots.per_unit[term] * units)
    maker = item * lots.routes + route
    for line in range(items.first_line[maker], items.first_line[maker + 1]):
        component = items.component[line]
        if state.journal.mark[component] != WAITING:
            touch(state, component)
        state.plan.taken[component, t - items.lead_time[item]] += items.quantity[line] * units
    return cost
