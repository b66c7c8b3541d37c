"""Prices and a blend of true plans from a coarse grid: quick for any number of items, but no proof."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....problem.arrays import Array, divided
from ....solvers.clock import OutOfTime
from ...plant.plant import Plant
from ...run import Run
from ..pricing.grid import grid_size
from ..pricing.pricer import Floors, Pricer
from .generation import Relaxation
from .master import at_a_vertex
from .node import Node

_MOST_ENTRIES = 30_000_000
_MOST_CELLS_TO_START_FINE = 100_000
_LEAST_GROUPS = 100
_LEAST_SAMPLE, _MOST_SAMPLE = 40, 400


def rough_relaxation(
    plant: Plant, run: Run, prices: Array | None = None, *, grouped: bool = False, fineness: float = 1
) -> Relaxation:
    # Half the levels cost about 0.02% of the gap, and halve the time to the first plan.
    is_fine = run.options.gap < 5e-4 and plant.cells <= _MOST_CELLS_TO_START_FINE
    count = grid_size(plant, _MOST_ENTRIES, fineness * (8 if is_fine else 4))
    rest, floors = Floors.taken_from(plant, prices)
    groups = max(_LEAST_GROUPS, 2 * int(np.isfinite(rest.limits.size).sum())) if grouped else None
    return Relaxation(Pricer(rest, count, run, proves=False, floors=floors), groups)


def estimate(
    plant: Plant, run: Run, tolerance: float, fineness: float = 1, start: Array | None = None
) -> Node:
    """The best so far if time runs out after the first pricing. Its prices include those of the floors."""
    if start is None:
        start = _sample_prices(plant, run.share(0.2))
    relaxation = rough_relaxation(plant, run.share(0.6), start, grouped=True, fineness=fineness)
    try:
        node = relaxation.solve_root(start, np.inf, tolerance)
    except OutOfTime:
        if not relaxation.has_begun:
            raise
        node = relaxation.so_far()
    if node.blend and relaxation.master.is_grouped:
        node = replace(node, blend=at_a_vertex(relaxation.plant, node.blend, run.clock))
    if floors := relaxation.pricer.floors:
        prices, is_inside = node.prices.copy(), np.isfinite(floors.allowed)
        prices[plant.limits.floor_row[is_inside]] = floors.price[is_inside]
        node = replace(node, prices=prices)
    return node


def _sample_prices(plant: Plant, run: Run) -> Array:
    """Prices from a sample of the items with its part of the limits: a start that saves most rounds."""
    limits, step = plant.limits, max(plant.items // _MOST_SAMPLE, 8)
    prices, floors = np.zeros(len(limits)), limits.floor_row
    if plant.items < _LEAST_SAMPLE * step or limits.worst_excess_only:
        return prices
    lots = plant.is_open * plant.quantity_unit[:, None, None]
    _, use = limits.entries(slice(None), plant.is_open, lots, np.zeros(plant.items))
    items = np.lexsort((use.sum(axis=1), limits.row[:, 0, -1, 0]))[step // 2 :: step]
    sample = plant.part(items)
    part = sample.limits.use(plant.is_open[items], lots[items], sample.weight)
    share = divided(part, limits.use(plant.is_open, lots, plant.weight), 1.0).clip(1e-9)
    sample = sample.within(
        replace(sample.limits, size=sample.limits.size * share, overtime=limits.overtime * share)
    )
    with suppress(OutOfTime):
        node = rough_relaxation(sample, run, grouped=True).solve_root(prices, np.inf, 1e-3)
        if node.blend and not node.exceeds_limits:
            prices, own = node.prices.copy(), node.prices[floors]
            prices[floors] = np.median(own[own > 0]) if own.any() else 0
            prices[floors[np.isfinite(limits.room[floors])]] = 0
    return np.minimum(prices, limits.highest_price)
