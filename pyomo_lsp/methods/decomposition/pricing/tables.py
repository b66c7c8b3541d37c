"""Each period's cost and shortage at the levels of a grid."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....problem.arrays import Array, ragged
from ....problem.demand.demand import Demand
from ...plant.plant import Plant
from .grid import Grid


@dataclass(frozen=True)
class Tables:
    """Far from a period's demand both functions are straight, so only the levels between are tabulated.

    For each item and period, `curved` has the first of those levels, their stop, and the entry that level 0
    would have. `straight` has a height and a slope for: cost below, cost above, shortage below, and above.
    """

    grid: Grid
    curved: Array
    cost: Array
    shortage: Array
    straight: Array


@dataclass(frozen=True)
class _Curve:
    """One convex part of the two functions: what stock and backlog against some demand count for."""

    demand: Demand
    low: Array
    high: Array
    stock_cost: Array
    backlog_cost: Array
    sign: int


def _curves(plant: Plant) -> Iterator[_Curve]:
    free = np.zeros(plant.known.shape)
    for lag, sign in enumerate(plant.measure.signs):
        periods = slice(1 - lag, plant.periods + 1 - lag)
        low, high = plant.quantiles[:, periods, 0], plant.quantiles[:, periods, -1]
        costs = (free, free) if lag else (plant.holding_cost, plant.backlog_cost)
        demand = plant.demand[:, periods]
        yield _Curve(demand, np.minimum(low, demand.mean), np.maximum(high, demand.mean), *costs, sign)
    if plant.wanted_price.any():
        wanted = np.where(np.isinf(plant.wanted), plant.known, plant.wanted)
        yield _Curve(Demand(wanted, free), wanted, wanted, free, plant.wanted_price, 0)


def tabulate(plant: Plant, grid: Grid, *, lowered: bool) -> Tables:
    """Exact values, `lowered` at each level by the most that the chords on either side overshoot.

    Between levels the chords then lie below the true functions, which is what makes the bound true.
    """
    curves = list(_curves(plant))
    spans = np.array([grid.span(curve.low - plant.known, curve.high - plant.known) for curve in curves])
    first, stop = spans[:, 0].min(axis=0).ravel(), spans[:, 1].max(axis=0).ravel()
    entry = (stop - first).cumsum() - stop
    cell, g = ragged(first, stop)
    level = grid.levels[grid.first[cell // plant.periods] + g]
    cost, shortage, straight = np.zeros(len(g)), np.zeros(len(g)), np.zeros((*plant.known.shape, 8))
    for curve, (own_first, own_stop) in zip(curves, spans, strict=True):
        need = curve.demand.mean - plant.known
        ahead, added = level - need.ravel()[cell], np.zeros(len(g))
        if curve.demand.std.any():
            own_cell, own_g = ragged(own_first.ravel(), own_stop.ravel())
            at = entry[own_cell] + own_g
            added[at] = _uncertainty(plant, curve, own_cell, level[at], ahead[at], lowered and curve.sign > 0)
        backlog = np.maximum(-ahead, 0) + added
        shortage += curve.sign * backlog
        if curve.stock_cost.any():
            cost += curve.stock_cost.ravel()[cell] * (np.maximum(ahead, 0) + added)
        if curve.backlog_cost.any():
            cost += curve.backlog_cost.ravel()[cell] * backlog
        for line, slope in ((0, -curve.backlog_cost), (2, curve.stock_cost), (4, -curve.sign)):
            straight[..., line] -= slope * need
            straight[..., line + 1] += slope
    return Tables(grid, np.column_stack([first, stop, entry]), cost, shortage, straight)


def _uncertainty(
    plant: Plant, curve: _Curve, cell: Array, level: Array, ahead: Array, lowered: bool
) -> Array:
    """What uncertainty adds to stock and backlog, less the correction for chords."""
    source = curve.demand
    kind = source.kind if isinstance(source.kind, int) else source.kind.ravel()[cell]
    demand = Demand(source.mean.ravel()[cell], source.std.ravel()[cell], kind)
    supply = level + plant.known.ravel()[cell]
    added, chance = demand.tail(supply)
    if not lowered:
        return added
    added[supply >= curve.high.ravel()[cell]] = 0  # the top level stands in for all higher ones
    # A convex function stays above its tangents, so its chord is at most this far above it.
    width, drop = np.diff(level), -np.diff(np.maximum(-ahead, 0) + added)
    steep, flat = chance[:-1] * width - drop, drop - chance[1:] * width
    is_chord = (steep > 0) & (flat > 0) & (np.diff(cell) == 0)
    if plant.pack.any():
        is_chord &= width > 1.5 * plant.pack[cell[1:] // plant.periods]
    overshoot = np.zeros(len(level) + 1)
    np.divide(steep * flat, steep + flat, out=overshoot[1:-1], where=is_chord)
    return added - np.maximum(overshoot[:-1], overshoot[1:])
