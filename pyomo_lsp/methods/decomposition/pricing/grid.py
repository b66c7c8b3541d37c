"""The levels that pricing chooses among: for each item, amounts made from 0 up to the most that is of use."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from ....problem.arrays import Array, divided
from ....problem.tolerance import to_packs
from ...plant.plant import SCORES, Plant

_EVEN_SHARE = 0.2
_MOST_PERIODS_TO_SAMPLE = 130
_LATTICE = 3  # times as many levels are worth it for a grid of every pack, which loses nothing


@dataclass(frozen=True)
class Grid:
    """The items' sorted levels, end to end. Item k's start at `first[k]`."""

    levels: Array
    first: Array

    @classmethod
    def of(cls, lines: list[Array]) -> "Grid":
        return cls(np.concatenate(lines), np.cumsum([0, *map(len, lines)]))

    @cached_property
    def lines(self) -> list[Array]:
        return np.split(self.levels, self.first[1:-1])

    def halved(self, pack: Array) -> "Grid":
        middles = (
            to_packs(line[1:] - np.diff(line) / 2, size, np.floor)
            for line, size in zip(self.lines, pack, strict=True)
        )
        return Grid.of([np.union1d(line, more) for line, more in zip(self.lines, middles, strict=True)])

    def span(self, low: Array, high: Array) -> tuple[Array, Array]:
        """For items × periods: the first and the stop of the fewest levels that enclose a range."""
        first = np.array(
            [line.searchsorted(ends, "right") for line, ends in zip(self.lines, low, strict=True)]
        )
        last = np.array([line.searchsorted(ends) for line, ends in zip(self.lines, high, strict=True)])
        return np.maximum(first - 1, 0), np.minimum(last + 1, np.diff(self.first)[:, None])


def grid_size(plant: Plant, most_entries: float, levels_a_period: float = 8) -> int:
    """As fine as asked, if the tables then fit in memory."""
    curved = divided(np.ptp(plant.quantiles[:, 1:], axis=2).mean(axis=1), plant.top, 0).clip(0.05, 1).mean()
    return int(max(32, min(levels_a_period * (plant.periods + 8), most_entries / curved / plant.cells)))


def grid_for(plant: Plant, count: int, *, for_proof: bool) -> Grid:
    """About `count` levels an item, and its kinks, since only on those do chords lose nothing.

    An item with a pack gets whole packs only. The bound rests on that: it takes two levels that are a pack
    apart to have no plan between them.
    """
    known, top, pack = plant.known, plant.top[:, None], plant.pack[:, None]
    demand = plant.demand[:, 1:]
    is_kink = demand.std * count <= top
    bends = [
        np.where(is_kink, demand.mean - known, 0),
        plant.least_made,
        plant.most_made,
        plant.wanted - known,
    ]
    if not plant.measure.is_convex:
        earlier = plant.demand[:, :-1]
        bends.append(np.where(earlier.std * count <= top, earlier.mean - known, 0))
    least = np.where(plant.is_open, plant.least_lot, 0).max(axis=2)
    kinks = np.hstack([*bends, least, top]).clip(0, top)
    kinks = np.hstack([to_packs(kinks, pack, side) for side in (np.floor, np.ceil)])
    lines = list(np.hstack([_by_curvature(plant, count), kinks]))
    size = _binding_lot(plant)
    for k in np.flatnonzero((size * count >= plant.top) & (size < plant.top) & for_proof):
        # On even levels that divide a lot's limit, rounding to levels cannot break that limit.
        step = size[k] / np.ceil(size[k] * count / plant.top[k])
        lines[k] = np.concatenate([np.arange(0, plant.top[k] * (1 - 1e-9), step), kinks[k]])
    for k in np.flatnonzero(demand.is_whole()[:, 0] & (plant.pack == 0) & (plant.top <= _LATTICE * count)):
        lines[k] = np.append(lines[k], (np.arange(plant.top[k]) + -known[k, -1] % 1).clip(0, plant.top[k]))
    for k in np.flatnonzero((plant.pack > 0) & (plant.top <= _LATTICE * count * plant.pack)):
        lines[k] = np.arange(round(plant.top[k] / plant.pack[k]) + 1) * plant.pack[k]
    for k in np.flatnonzero(plant.pack):
        lines[k] = to_packs(lines[k], plant.pack[k], np.rint)
    return Grid.of(list(map(np.unique, lines)))


def _binding_lot(plant: Plant) -> Array:
    """Each item's least lot, or else its largest by rule; infinite if it has neither."""
    least, most = plant.least_lot.max(axis=(1, 2)), plant.most_lot.min(axis=(1, 2))
    return np.where(least > 0, least, np.where(most > 0, most, np.inf))


def _by_curvature(plant: Plant, count: int) -> Array:
    """Chord errors are even when levels are spaced by the square root of the density of demand."""
    sample = slice(None, None, -plant.periods // _MOST_PERIODS_TO_SAMPLE)
    top = np.where(plant.top > 0, plant.top, 1.0)[:, None]
    mesh = (plant.quantiles[:, 1:][:, sample] - plant.known[:, sample, None]) / top[..., None]
    width = np.diff(mesh)
    density = np.diff(ndtr(SCORES)) / np.maximum(width, 1e-7) * (width > 0)
    jumps = np.diff(density, prepend=0, append=0).reshape(plant.items, -1)
    ends = np.broadcast_to([0.0, 1.0], (plant.items, 2))
    mesh, jumps = np.hstack([mesh.reshape(plant.items, -1).clip(0, 1), ends]), np.hstack([jumps, 0 * ends])
    order = mesh.argsort(axis=1, kind="stable")
    mesh, density = np.take_along_axis(mesh, order, 1), np.take_along_axis(jumps, order, 1).cumsum(axis=1)
    mass = np.sqrt(np.maximum(density[:, :-1], 0)) * np.diff(mesh)
    mass += np.diff(mesh) * (_EVEN_SHARE * mass.sum(axis=1, keepdims=True) + 1e-9)
    reach = np.pad(mass.cumsum(axis=1), ((0, 0), (1, 0)))
    shares = np.linspace(0, 1, count)
    levels = np.array(
        [np.interp(shares * line[-1], line, points) for line, points in zip(reach, mesh, strict=True)]
    )
    levels[:, 0], levels[:, -1] = 0, 1
    return levels * plant.top[:, None]
