"""Change a plan so that the change can be costed and undone."""

from .arguments import UNTOUCHED, WAITING, Journal, Plan, Rows, State

_ITEMS = 0
_ROWS = 1
_MODULUS = 2**31 - 1
_MULTIPLIER = 48271


def uniform(journal: Journal) -> float:
    """Between 0 and 1 (Park, Miller and Stockmeyer 1993). It is the same compiled and interpreted."""
    journal.random[0] = journal.random[0] * _MULTIPLIER % _MODULUS
    return journal.random[0] * (1 / _MODULUS)


def below(journal: Journal, count: int) -> int:
    return int(uniform(journal) * count)


def touched_items(journal: Journal) -> int:
    return journal.counts[_ITEMS]


def touched_rows(journal: Journal) -> int:
    return journal.counts[_ROWS]


def touch(state: State, item: int) -> None:
    """Before any change to an item's plan or need. Its lots then wait to be sized."""
    journal = state.journal
    if journal.mark[item] == UNTOUCHED:
        journal.items[journal.counts[_ITEMS]] = item
        journal.counts[_ITEMS] += 1
        _copy(state.plan, journal.before, item)
    if journal.mark[item] != WAITING:
        journal.mark[item] = WAITING
        level = state.items.level[item]
        journal.next_waiting[item] = journal.first_waiting[level]
        journal.first_waiting[level] = item


def _copy(plan: Plan, into: Plan, item: int) -> None:
    periods = plan.route.shape[1]
    for t in range(periods):
        into.route[item, t] = plan.route[item, t]
        into.lots[item, t] = plan.lots[item, t]
        into.taken[item, t] = plan.taken[item, t]
        into.aim[item, t] = plan.aim[item, t]
        into.aimed_until[item, t] = plan.aimed_until[item, t]
    into.stock_cost[item] = plan.stock_cost[item]
    into.shortage[item] = plan.shortage[item]
    into.lack_cost[item] = plan.lack_cost[item]


def row_cost(rows: Rows, row: int, use: float) -> float:
    cost = rows.price[row] * use
    if use > rows.limit[row]:
        cost += rows.overtime_price[row] * (use - rows.limit[row])
        cost += rows.penalty[row] * max(use - rows.room[row], 0.0)
    return cost


def add_use(state: State, row: int, more: float) -> float:
    """Returns what that costs."""
    journal = state.journal
    use = state.use[row]
    if not journal.row_mark[row]:
        journal.row_mark[row] = 1
        journal.rows[journal.counts[_ROWS]] = row
        journal.counts[_ROWS] += 1
        journal.use_before[row] = use
    state.use[row] = use + more
    return row_cost(state.rows, row, use + more) - row_cost(state.rows, row, use)


def close(state: State, is_kept: bool) -> None:
    """End the move, and undo it unless it `is_kept`."""
    journal = state.journal
    for position in range(touched_items(journal)):
        item = journal.items[position]
        journal.mark[item] = UNTOUCHED
        if not is_kept:
            _copy(journal.before, state.plan, item)
            for t in range(state.lots.periods):
                journal.booked_route[item, t] = state.plan.route[item, t]
    for position in range(touched_rows(journal)):
        row = journal.rows[position]
        journal.row_mark[row] = 0
        if not is_kept:
            state.use[row] = journal.use_before[row]
    journal.counts[_ITEMS] = 0
    journal.counts[_ROWS] = 0
