"""The cycles, and the supply levels for each, that are worth a column in a MILP around a plan."""

from dataclasses import dataclass

import numpy as np

from ...problem.loss import Array
from ..cycles import Cycles
from ..plant import Plant, Schedule

_SCAN = np.linspace(-2.5, 3.5, 25)
_NEARBY = np.array([-0.8, -0.25, 0, 0.25, 0.8])


@dataclass(frozen=True)
class CycleOptions:
    """One line a column. Period −1 starts the cycle that lives on opening stock."""

    item: Array
    start: Array
    end: Array
    level: Array
    cost: Array
    shortage: Array
    is_current: Array

    def __getitem__(self, index: Array) -> "CycleOptions":
        return CycleOptions(*(values[index] for values in vars(self).values()))


def promising_cycles(
    plant: Plant,
    current: Schedule,
    free: Array,
    prices: Array,
    new_cycles: int,
    columns: int,
    rng: np.random.Generator,
) -> CycleOptions:
    """The current cycles, and the best new ones at `prices` that change setups only where `free`."""
    options = _options(plant, current, free & (plant.largest_lot > 0), prices)
    # Levels far from a cycle's best are what lets it give way when capacity binds, so keep whole cycles.
    edges = plant.periods + 1
    cycles, cycle = np.unique(
        (options.item * edges + options.start + 1) * edges + options.end, return_inverse=True
    )
    rank = np.full(len(cycles), np.inf)
    np.minimum.at(rank, cycle, np.where(options.is_current, -np.inf, _detours(plant, options, prices)))
    rank *= rng.uniform(0.5, 1.5, len(rank))
    rank[np.argsort(rank, kind="stable")[(rank == -np.inf).sum() + new_cycles :]] = np.inf
    order = np.argsort(rank[cycle], kind="stable")
    order = order[: max(columns, int((rank[cycle] == -np.inf).sum()))]
    return options[order[rank[cycle[order]] < np.inf]]


def _options(plant: Plant, current: Schedule, free: Array, prices: Array) -> CycleOptions:
    """Every cycle between possible setups that skips no kept one, each with a few levels."""
    edge = np.ones((plant.items, 1), bool)
    possible, kept, used = (
        np.hstack([edge, m, edge]) for m in (current.setup | free, current.setup & ~free, current.setup)
    )
    arcs = []
    for k in range(plant.items):
        stops, longest = np.flatnonzero(possible[k]), np.diff(np.flatnonzero(used[k])).max() + 2
        passed = kept[k].cumsum()
        first, last = stops[:, None], stops[None, :]
        i, j = np.nonzero((first < last) & (last - first <= longest) & (passed[last - 1] == passed[first]))
        arcs.append(np.stack([np.full(len(i), k), stops[i] - 1, stops[j] - 1]))
    item, start, end = np.hstack(arcs)
    passed = used.cumsum(axis=1)
    is_current = used[item, start + 1] & used[item, end + 1] & (passed[item, end] == passed[item, start + 1])

    # A cycle on opening stock has one level, and no periods at all if the first period has a setup.
    real = end > 0
    cycles = Cycles(plant, item[real], start[real].clip(0), end[real])
    points = np.repeat(plant.opening[item, None], len(_NEARBY) + 3, axis=1)
    own = np.where(is_current, current.supply[item, start], np.nan)[real]
    points[real] = np.where(start[real, None] >= 0, _levels(cycles, own, prices), points[real])
    cost, shortage = np.zeros(points.shape), np.zeros(points.shape)
    cost[real], shortage[real] = cycles.holding_cost(points[real]), cycles.shortage(points[real])
    usable = np.diff(points, prepend=-np.inf) > 1e-9 * plant.quantity_unit[item, None]
    usable[real] &= points[real] >= cycles.least[:, None]
    arc, point = np.nonzero(usable)
    level = np.where(start >= 0, current.supply[item, start], plant.opening[item])
    nearest = np.where(usable, np.abs(points - level[:, None]), np.inf).argmin(axis=1)
    return CycleOptions(
        item[arc],
        start[arc],
        end[arc],
        points[usable],
        cost[usable],
        shortage[usable],
        is_current[arc] & (point == nearest[arc]),
    )


def _levels(cycles: Cycles, own: Array, prices: Array) -> Array:
    """Levels close to the current one, or else to the best at `prices`; and a few far ones."""
    plant, through = cycles.plant, cycles.through
    low, high = cycles.least[:, None], plant.top[cycles.item, None]
    unit = plant.quantity_unit[cycles.item, None]
    spread = np.where(through.std > 0, through.std, unit / 3)
    scan = (through.mean + spread * _SCAN).clip(low, high)
    price = prices[cycles.limits_used()]
    own_time, next_time = cycles.unit_times()
    priced = cycles.holding_cost(scan) + (price[:, 2] + price[:, 3])[:, None] * cycles.shortage(scan)
    priced += (price[:, 0] * own_time + price[:, 1] * next_time)[:, None] * scan
    centre = np.where(np.isnan(own), scan[np.arange(len(scan)), priced.argmin(axis=1)], own)[:, None]
    is_linear = (through.std == 0) & (low >= through.mean)
    nearby = centre + np.where(is_linear, 0, spread) * _NEARBY
    far = [
        np.where(is_linear, low, centre - unit - spread),
        centre + np.where(is_linear, 0, unit),
        centre + 4 * unit,
    ]
    return np.sort(np.hstack([nearby, *far]).clip(low, np.maximum(high, centre)), axis=1)


def _detours(plant: Plant, o: CycleOptions, prices: Array) -> Array:
    """How much more, at `prices`, an item's best plan through each column costs than its best of all."""
    periods = plant.periods
    unit_price = np.pad(prices[:periods] * plant.unit_time, ((0, 0), (1, 1)))
    setup_price = np.pad(plant.setup_cost + prices[:periods] * plant.setup_time, ((0, 0), (1, 1)))
    source, sink = (o.item, o.start + 1), (o.item, o.end + 1)
    length = o.cost + (prices[periods] + prices[periods + 1 + o.item]) * o.shortage + setup_price[source]
    length += (unit_price[source] - unit_price[sink]) * (o.level - plant.opening[o.item])
    reach, rest = np.full((2, plant.items, periods + 2), np.inf)
    reach[:, 0] = rest[:, -1] = 0
    leaving = [np.flatnonzero(o.start == t) for t in range(-1, periods)]
    for t, arcs in enumerate(leaving):
        np.minimum.at(reach, (o.item[arcs], o.end[arcs] + 1), reach[o.item[arcs], t] + length[arcs])
    for t, arcs in reversed(list(enumerate(leaving))):
        np.minimum.at(rest[:, t], o.item[arcs], rest[o.item[arcs], o.end[arcs] + 1] + length[arcs])
    return reach[source] + length + rest[sink] - reach[o.item, -1]
