"""Change a plan so that the change can be costed and undone."""

from .arguments import SIZED, UNTOUCHED, WAITING, Row, State

_ROUNDING = 1e-7


def touch(state: State, item: int) -> None:
    """Before any change to an item's plan or need. Its lots then wait to be sized."""
    own = state.items[item]
    if own.mark == UNTOUCHED:
        counts = state.counts[0]
        state.touched_items[counts.touched_items] = item
        counts.touched_items += 1
        for t in range(state.cells.shape[1]):
            state.cells_before[item, t] = state.cells[item, t]
        own.stock_cost_before = own.stock_cost
        own.shortage_before = own.shortage
        own.lack_cost_before = own.lack_cost
    if own.mark != WAITING:
        own.mark = WAITING
        own.next_waiting = state.first_waiting[own.level]
        state.first_waiting[own.level] = item


def row_cost(row: Row, use: float) -> float:
    cost = row.price * use
    if use > row.limit:
        cost += row.overtime_price * (use - row.limit) + row.penalty * max(use - row.room, 0.0)
        if use > row.room + _ROUNDING * row.least_excess:
            cost += row.penalty * row.least_excess
    return cost


def add_use(state: State, number: int, more: float) -> float:
    """Returns what that costs."""
    row = state.rows[number]
    if row.mark == UNTOUCHED:
        counts = state.counts[0]
        state.touched_rows[counts.touched_rows] = number
        counts.touched_rows += 1
        row.mark = SIZED
        row.use_before = row.use
    before = row_cost(row, row.use)
    row.use += more
    return row_cost(row, row.use) - before


def close(state: State, is_kept: bool) -> None:
    """End the move, and undo it unless it `is_kept`."""
    counts = state.counts[0]
    for item in state.touched_items[: counts.touched_items]:
        own = state.items[item]
        own.mark = UNTOUCHED
        if not is_kept:
            for t in range(state.cells.shape[1]):
                state.cells[item, t] = state.cells_before[item, t]
            own.stock_cost = own.stock_cost_before
            own.shortage = own.shortage_before
            own.lack_cost = own.lack_cost_before
    for number in state.touched_rows[: counts.touched_rows]:
        row = state.rows[number]
        row.mark = UNTOUCHED
        if not is_kept:
            row.use = row.use_before
    counts.touched_items = 0
    counts.touched_rows = 0
