"""Supply levels, and tables over them that never overstate cost or shortage."""

from dataclasses import dataclass

import numpy as np

from ...problem.loss import FAR, Array, Demand
from ..plant import Plant

_MESH = np.array([-FAR, -3.5, -2.2, -1.1, 0, 1.1, 2.2, 3.5, FAR])
_EVEN_SHARE = 0.2
_SLAB_CELLS = 60_000  # the work arrays then stay in the cache


@dataclass(frozen=True)
class Tables:
    """Periods × items × levels. `holding_cost` is infinite where supply is not allowed to be so low."""

    levels: Array
    holding_cost: Array
    shortage: Array


def supply_levels(plant: Plant, items: slice, count: int) -> Array:
    """`count` sorted levels for each item, from opening stock to the most that is worth having."""
    cumulative = plant.demand[items]
    rows = zip(plant.opening[items], plant.top[items], plant.least_supply[items, -1], strict=True)
    return np.array([_item_levels(cumulative[k], *row, count) for k, row in enumerate(rows)])


def first_grid_size(plant: Plant, most_cells: int, levels_a_period: int = 8) -> int:
    """As fine as asked if memory allows, and always room for those that must be in the grid."""
    kinks = int((plant.demand.std == 0).sum(axis=1).max())
    return max(kinks + 32, min(levels_a_period * (plant.periods + 8), most_cells // plant.setup_cost.size))


def _item_levels(demand: Demand, opening: float, top: float, closing: float, count: int) -> Array:
    # The bound needs kinks and least supplies to be levels; nearly certain demand is nearly a kink.
    is_kink = demand.std * count <= top - opening
    is_kink[max(count - 30, int((demand.std == 0).sum())) :] = False
    kinks = np.append(demand.mean[is_kink], closing)
    kinks = np.unique(kinks[(kinks > opening) & (kinks < top)])
    sample = demand[:: -(-len(demand.mean) // 64), None]
    mesh = np.append(sample.mean + sample.std * _MESH, np.linspace(opening, top, 17))
    mesh = np.unique(mesh.clip(opening, top))
    # Chord errors are even when levels are spaced by the square root of curvature.
    density = np.sqrt(sample.curvature(mesh).sum(axis=0))
    mass = np.sqrt(density[1:] * density[:-1]) * np.diff(mesh)
    mass += np.diff(mesh) / ((top - opening) or 1) * (_EVEN_SHARE * mass.sum() or 1)
    reach = np.append(0, mass.cumsum())
    levels = np.interp(np.linspace(0, reach[-1], count - len(kinks)), reach, mesh)
    levels[0], levels[-1] = opening, top
    return np.sort(np.append(levels, kinks))


def halved(levels: Array) -> Array:
    """A finer grid that keeps level g as level 2g."""
    finer = np.repeat(levels, 2, axis=1)[:, :-1]
    finer[:, 1::2] += np.diff(levels) / 2
    return finer


def tabulate(plant: Plant, items: slice, levels: Array, *, lowered: bool = True) -> Tables:
    """Exact values, `lowered` at each level by the most that the chords on either side overshoot.

    Between levels the chords then lie below the true functions, which is what makes the bound true.
    """
    cumulative = plant.demand[items]
    by_period = Demand(cumulative.mean.T[:, :, None], cumulative.std.T[:, :, None])
    stock, shortage = np.empty((2, plant.periods, *levels.shape))
    step, earlier = max(_SLAB_CELLS // levels.size, 1), by_period[:1].tabulate(levels)
    for first in range(0, plant.periods, step):
        slab = slice(first, first + step)
        loss = by_period[1:][slab].tabulate(levels)
        stock[slab], shortage[slab], overshoot = loss.stock, loss.backlog, loss.overshoot
        if lowered:
            stock[slab] -= _at_levels(overshoot)
        if plant.measure.counts_once:
            shortage[slab] -= np.concatenate([earlier.backlog[-1:], loss.backlog[:-1]])
            bend = loss.most_bend - np.concatenate([earlier.least_bend[-1:], loss.least_bend[:-1]])
            overshoot, earlier = np.minimum(overshoot, np.maximum(bend, 0, out=bend), out=bend), loss
        if lowered:
            shortage[slab] -= _at_levels(overshoot)
    # The top level stands in for all higher supply, whose shortage is at least 0.
    np.minimum(shortage[..., -1], 0, out=shortage[..., -1])
    stock *= plant.holding_cost[items].T[:, :, None]
    least = plant.least_supply[items].T[:, :, None]
    if np.isfinite(least[-1]).any():
        stock[levels < least] = np.inf
    return Tables(levels, stock, shortage)


def _at_levels(by_cell: Array) -> Array:
    most = np.empty((*by_cell.shape[:-1], by_cell.shape[-1] + 1))
    np.maximum(by_cell[..., 1:], by_cell[..., :-1], out=most[..., 1:-1])
    most[..., 0], most[..., -1] = by_cell[..., 0], by_cell[..., -1]
    return most
