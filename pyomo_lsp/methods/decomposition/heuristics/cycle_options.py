"""The cycles, and the levels for each, that are worth a column in a MILP around a plan."""

from dataclasses import dataclass

import numpy as np

from ....problem.arrays import Array
from ....problem.tolerance import to_packs
from ...plant.cycles import Cycles
from ...plant.plant import Plant, Schedule, made_by

_SCAN = np.linspace(-2.5, 3.5, 25)
_NEARBY = np.array([0, -0.8, -0.25, 0.25, 0.8])


@dataclass(frozen=True)
class CycleOptions:
    """One line a column. Period −1 starts the cycle in which nothing is made yet."""

    item: Array
    start: Array
    end: Array
    level: Array
    cost: Array
    shortage: Array
    is_current: Array

    def __getitem__(self, index: Array) -> "CycleOptions":
        return CycleOptions(*(values[index] for values in vars(self).values()))


@dataclass(frozen=True)
class _Prices:
    """On the route that suits a typical lot best. Period t is column t + 1, between two of 0."""

    setup: Array
    unit: Array
    shortage: Array

    @classmethod
    def of(cls, plant: Plant, current: Schedule, prices: Array) -> "_Prices":
        charges = plant.limits.charges(prices)
        setup, unit = plant.setup_cost + charges.setup, plant.unit_cost + charges.lot
        lot = current.lots.sum(axis=(1, 2)) / np.maximum(current.setup.sum(axis=(1, 2)), 1)
        route = np.where(plant.is_open, setup + unit * lot[:, None, None], np.inf).argmin(
            axis=1, keepdims=True
        )
        setup, unit = (np.pad(np.take_along_axis(p, route, 1)[:, 0], ((0, 0), (1, 1))) for p in (setup, unit))
        return cls(setup, unit, charges.shortage)


def promising_cycles(
    plant: Plant,
    current: Schedule,
    free: Array,
    prices: Array,
    new_cycles: int,
    columns: int,
    rng: np.random.Generator,
) -> CycleOptions:
    """The current cycles, and the best new ones at `prices` that change setups only in `free` cells."""
    priced = _Prices.of(plant, current, prices)
    options = _options(
        plant, current, free & plant.is_open.any(axis=1) & ~plant.must_set_up.any(axis=1), priced
    )
    # Levels far from a cycle's best are what lets it give way when capacity binds, so keep whole cycles.
    edges = plant.periods + 1
    cycles, cycle = np.unique(
        (options.item * edges + options.start + 1) * edges + options.end, return_inverse=True
    )
    rank = np.full(len(cycles), np.inf)
    np.minimum.at(rank, cycle, np.where(options.is_current, -np.inf, _detours(plant, options, priced)))
    rank *= rng.uniform(0.5, 1.5, len(rank))
    rank[np.argsort(rank, kind="stable")[(rank == -np.inf).sum() + new_cycles :]] = np.inf
    order = np.argsort(rank[cycle], kind="stable")
    order = order[: max(columns, int((rank[cycle] == -np.inf).sum()))]
    return options[order[rank[cycle[order]] < np.inf]]


def _arcs(stops: Array, free: Array) -> tuple[Array, Array, Array, Array]:
    """Every cycle between possible setups that skips no kept one: item, start, end, and
    whether it is current.
    """
    edge = np.ones((len(stops), 1), bool)
    possible, kept, used = (np.hstack([edge, m, edge]) for m in (stops | free, stops & ~free, stops))
    arcs = []
    for k in range(len(stops)):
        own, longest = np.flatnonzero(possible[k]), np.diff(np.flatnonzero(used[k])).max() + 2
        passed, first, last = kept[k].cumsum(), own[:, None], own[None, :]
        i, j = np.nonzero((first < last) & (last - first <= longest) & (passed[last - 1] == passed[first]))
        arcs.append(np.stack([np.full(len(i), k), own[i] - 1, own[j] - 1]))
    item, start, end = np.hstack(arcs)
    passed = used.cumsum(axis=1)
    return (
        item,
        start,
        end,
        used[item, start + 1] & used[item, end + 1] & (passed[item, end] == passed[item, start + 1]),
    )


def _options(plant: Plant, current: Schedule, free: Array, prices: _Prices) -> CycleOptions:
    item, start, end, is_current = _arcs(np.any(current.setup, axis=1), free)
    level = made_by(current.lots)[item, start] * (start >= 0)
    # The first cycle has one level, and no periods at all if the first period has a setup.
    real = end > 0
    cycles = Cycles(plant, item[real], start[real].clip(0), end[real])
    points = np.zeros((len(item), len(_NEARBY) + 3))
    points[real] = _levels(cycles, np.where(is_current, level, np.nan)[real], prices) * (
        start[real, None] >= 0
    )
    cost, shortage = np.zeros(points.shape), np.zeros(points.shape)
    cost[real], shortage[real] = cycles.stock_cost(points[real]), cycles.shortage(points[real])
    usable = np.diff(points, prepend=-np.inf) > 1e-9 * plant.quantity_unit[item, None]
    usable[real] &= points[real] >= cycles.least[:, None] * (1 - 1e-12)
    arc, point = np.nonzero(usable)
    nearest = np.where(usable, np.abs(points - level[:, None]), np.inf).argmin(axis=1)
    is_current = is_current[arc] & (point == nearest[arc])
    return CycleOptions(
        item[arc], start[arc], end[arc], points[usable], cost[usable], shortage[usable], is_current
    )


def _levels(cycles: Cycles, own: Array, prices: _Prices) -> Array:
    """Levels close to the current one, or else to the best at `prices`; and a few far ones."""
    plant, k = cycles.plant, cycles.item
    low, high, unit, pack = (
        values[:, None] for values in (cycles.least, cycles.most, plant.quantity_unit[k], plant.pack[k])
    )
    spread = np.ptp(cycles.level_at(np.array([-1, 1])), axis=1, keepdims=True) / 2
    is_certain, kinks = plant.demand.std[k, cycles.end, None] == 0, cycles.last_means(len(_NEARBY))
    scan = np.where(is_certain, np.tile(kinks, len(_SCAN) // len(_NEARBY)), cycles.level_at(_SCAN))
    scan = to_packs(scan, pack, np.rint).clip(low, high)
    priced = cycles.stock_cost(scan) + prices.shortage[k, None] * cycles.shortage(scan)
    priced += (prices.unit[k, cycles.start + 1] - prices.unit[k, cycles.end + 1])[:, None] * scan
    centre = np.where(np.isnan(own), scan[np.arange(len(scan)), priced.argmin(axis=1)], own)[:, None]
    nearby = np.where(
        is_certain, np.hstack([centre, kinks[:, :-1]]), centre + np.maximum(spread, 3 * pack) * _NEARBY
    )
    is_straight, step = is_certain & (low >= kinks[:, :1]), np.maximum(unit, pack)
    farthest = centre + np.maximum(4 * step, plant.least_lot[k, :, cycles.start].max(axis=1, keepdims=True))
    far = [centre - step - spread, centre + np.where(is_straight, 0, step), farthest]
    return np.sort(
        to_packs(np.hstack([nearby, *far]), pack, np.rint).clip(low, np.maximum(high, centre)), axis=1
    )


def _detours(plant: Plant, o: CycleOptions, prices: _Prices) -> Array:
    """How much more, at `prices`, an item's best plan through each column costs than its best of all."""
    source, sink = (o.item, o.start + 1), (o.item, o.end + 1)
    length = o.cost + prices.shortage[o.item] * o.shortage + prices.setup[source]
    length += (prices.unit[source] - prices.unit[sink]) * o.level
    reach, rest = np.full((2, plant.items, plant.periods + 2), np.inf)
    reach[:, 0] = rest[:, -1] = 0
    leaving = [np.flatnonzero(o.start == t) for t in range(-1, plant.periods)]
    for t, arcs in enumerate(leaving):
        np.minimum.at(reach, (o.item[arcs], o.end[arcs] + 1), reach[o.item[arcs], t] + length[arcs])
    for t, arcs in reversed(list(enumerate(leaving))):
        np.minimum.at(rest[:, t], o.item[arcs], rest[o.item[arcs], o.end[arcs] + 1] + length[arcs])
    return reach[source] + length + rest[sink] - np.nan_to_num(reach[o.item, -1], posinf=0)
