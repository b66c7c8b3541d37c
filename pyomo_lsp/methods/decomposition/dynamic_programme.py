"""The cheapest plan of each item on its own, when capacity and shortage have prices."""

import math

import numpy as np

from ...problem.loss import Array
from ..plant import Plant
from .branch import CLOSED, FORCED, Branch
from .columns import Columns
from .grid import Tables
from .lot_reach import LotReach

_MANY_ITEMS = 24  # with fewer, a loop over items is quicker than array operations


def cheapest_plans(
    plant: Plant,
    items: slice,
    tables: Tables,
    prices: Array,
    branch: Branch,
    reach: LotReach | None = None,
    *,
    with_costs: bool = True,
) -> Columns:
    """One plan an item; its cost is infinite if there is none. Infeasibility proofs leave costs out."""
    periods, decided = plant.periods, branch.setup[items]
    value = _period_values(plant, items, tables, prices, branch, with_costs)
    setup_price = prices[:periods] * plant.setup_time[items] + with_costs * plant.setup_cost[items]
    if branch.most.size:
        setup_price += branch.surcharge(prices)[items]
    setup_price = np.where(decided == CLOSED, np.inf, setup_price).T[:, :, None]
    is_forced = decided == FORCED
    keep_price = np.where(is_forced, np.inf, 0.0).T[:, :, None]
    any_forced, all_closed = is_forced.any(axis=0), (decided == CLOSED).all(axis=0)

    # value[t] turns into the least cost of the first t periods, by the level at their end.
    after_setup, best = np.empty_like(value[1:]), np.empty_like(value[0])
    for t in range(periods):
        before, fresh = value[t], after_setup[t]
        if all_closed[t]:
            fresh[:] = np.inf
        else:
            _running_minimum(before, fresh) if reach is None else reach.minimum(t, before, fresh)
            fresh += setup_price[t]
        value[t + 1] += np.minimum(fresh, before + keep_price[t] if any_forced[t] else before, out=best)

    if reach is None and len(decided) >= _MANY_ITEMS:
        setup, level = _trace_back_together(value, after_setup, is_forced)
    else:
        setup, level = _trace_back(value, after_setup, is_forced.tolist(), reach)
    columns = columns_of(plant, items, tables, np.arange(len(level)), setup, level)
    columns.cost[np.isinf(value[-1].min(axis=1))] = np.inf
    return columns


def _running_minimum(values: Array, out: Array) -> None:
    """NumPy lets other threads run only while it accumulates over 500 lines, so cut large tables up."""
    items, levels = values.shape
    pieces = (
        math.gcd(levels, 2 ** math.ceil(math.log2(501 / items)))
        if values.size > 10_000 and items < 501
        else 1
    )
    if pieces == 1:
        np.fmin.accumulate(values, axis=1, out=out)
        return
    cut = out.reshape(items, pieces, -1)
    np.fmin.accumulate(values.reshape(cut.shape), axis=2, out=cut)
    np.minimum(cut[:, 1:], np.minimum.accumulate(cut[:, :-1, -1:], axis=1), out=cut[:, 1:])


def _period_values(
    plant: Plant, items: slice, tables: Tables, prices: Array, branch: Branch, with_costs: bool
) -> Array:
    periods, levels = plant.periods, tables.levels
    value = np.empty((periods + 1, *levels.shape))
    value[0], value[0, :, 0] = np.inf, 0
    own = value[1:]
    shortage_price = prices[periods] + prices[periods + 1 :][items]
    np.multiply(tables.shortage, shortage_price[:, None], out=own)
    own += tables.holding_cost if with_costs else np.where(np.isinf(tables.holding_cost), np.inf, 0)
    # A unit of supply in period t is made by then, and need not be made in the next.
    unit_price = prices[:periods] * plant.unit_time[items]
    unit_price[:, :-1] -= unit_price[:, 1:].copy()
    made = levels - levels[:, :1]
    for t in np.flatnonzero(unit_price.any(axis=0)).tolist():
        own[t] += unit_price[:, t, None] * made
    for item, t, least, most in branch.ranges:
        if 0 <= (k := item - items.start) < len(levels):
            own[t, k, (levels[k] < least) | (levels[k] > most)] = np.inf
    return value


def _trace_back(
    value: Array, after_setup: Array, is_forced: list[list[bool]], reach: LotReach | None
) -> tuple[Array, Array]:
    periods, items, _ = after_setup.shape
    setup, level = np.zeros((items, periods), bool), np.empty((items, periods), np.int32)
    for k, g in enumerate(value[-1].argmin(axis=1).tolist()):
        forced, path = is_forced[k], []
        for t in range(periods - 1, -1, -1):
            path.append(g)
            if forced[t] or after_setup.item(t, k, g) < value.item(t, k, g):
                setup[k, t] = True
                lowest = 0 if reach is None else reach.lowest(t).item(k, g)
                g = lowest + int(value[t, k, lowest : g + 1].argmin())
        level[k] = path[::-1]
    return setup, level


def _trace_back_together(value: Array, after_setup: Array, is_forced: Array) -> tuple[Array, Array]:
    periods, items, _ = after_setup.shape
    setup, level = np.zeros((items, periods), bool), np.empty((items, periods), np.int32)
    each, g = np.arange(items), value[-1].argmin(axis=1)
    for t in range(periods - 1, -1, -1):
        fresh = after_setup[t, each, g]
        level[:, t], setup[:, t] = g, is_forced[:, t] | (fresh < value[t, each, g])
        k = np.flatnonzero(setup[:, t])
        g[k] = (after_setup[t, k] <= fresh[k, None]).argmax(axis=1)  # where the running minimum was reached
    return setup, level


def columns_of(plant: Plant, items: slice, tables: Tables, k: Array, setup: Array, level: Array) -> Columns:
    """Cost the plans of the items at positions `k` within `items`."""
    item, cells = items.start + k, (np.arange(plant.periods), k[:, None], level)
    supply = tables.levels[k[:, None], level]
    lots = supply.copy()
    lots[:, 1:] -= supply[:, :-1]
    lots[:, 0] -= plant.opening[item]
    cost = (plant.setup_cost[item] * setup + tables.holding_cost[cells]).sum(axis=1)
    load = plant.setup_time[item] * setup + plant.unit_time[item] * lots
    return Columns(item, setup, level, supply, cost, load, tables.shortage[cells].sum(axis=1, dtype=float))
