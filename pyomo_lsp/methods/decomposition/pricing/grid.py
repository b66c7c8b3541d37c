"""The points that pricing chooses among: for each item, cumulative production from 0 to the most of use."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
from scipy.special import ndtr

from ....problem.arrays import Floats, Indices, Mask, divided
from ....problem.tolerance import to_packs
from ...parameters import SearchParameters
from ...plant.plant import SCORES, Plant

_EXTRA_PERIODS = 8  # demand's two tails take as many points as so many periods
_LEAST_CURVED_SHARE = 0.05
_EVEN_SHARE = 0.2  # of the points, which are spread evenly whatever the demand
_MOST_PERIODS_TO_SAMPLE = 130
_LATTICE = 3  # times as many points are worth it for a grid of every pack or unit, which loses nothing
_NARROWEST = 1e-7  # of the grid's height
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Grid:
    """The items' sorted points, end to end. Item k's start at `first[k]`."""

    points: Floats
    first: Indices

    @classmethod
    def of(cls, lines: list[Floats]) -> "Grid":
        return cls(np.concatenate(lines), np.cumsum([0, *map(len, lines)]))

    @cached_property
    def lines(self) -> list[Floats]:
        """Each item's points."""
        return np.split(self.points, self.first[1:-1])

    @cached_property
    def longest(self) -> int:
        return int(np.diff(self.first).max())

    def has_every_pack(self, pack: Floats) -> Mask:
        """By item."""
        return self.points[self.first[1:] - 1] < (np.diff(self.first) - 1 / 2) * pack

    def halved(self, pack: Floats) -> "Grid":
        """With a point in the middle of each cell, in whole packs."""
        lines = []
        for line, size in zip(self.lines, pack, strict=True):
            middles = to_packs(line[1:] - np.diff(line) / 2, size, np.floor)
            lines.append(np.union1d(line, middles))
        return Grid.of(lines)

    def span(self, low: Floats, high: Floats) -> tuple[Indices, Indices]:
        """For items × periods: the first and the stop of the fewest points that enclose a range."""
        above_low = [line.searchsorted(ends, "right") for line, ends in zip(self.lines, low, strict=True)]
        below_high = [line.searchsorted(ends) for line, ends in zip(self.lines, high, strict=True)]
        first = np.maximum(np.array(above_low) - 1, 0)
        return first, np.minimum(np.array(below_high) + 1, np.diff(self.first)[:, None])


def points_for(plant: Plant, points_a_period: float) -> float:
    return points_a_period * (plant.periods + _EXTRA_PERIODS)


def grid_size(plant: Plant, parameters: SearchParameters, points_a_period: float, *, is_held: bool) -> int:
    """Points for each item: as many as asked, if the tables then fit. Those that are held take memory."""
    most_entries = parameters.most_entries_held if is_held else parameters.most_entries_streamed
    width_of_demand = np.ptp(plant.quantiles[:, 1:], axis=2).mean(axis=1)
    curved_share = divided(width_of_demand, plant.most_useful, 0).clip(_LEAST_CURVED_SHARE, 1).mean()
    size = min(points_for(plant, points_a_period), most_entries / curved_share / plant.cells)
    return int(max(size, parameters.least_points))


def grid_for(plant: Plant, count: int, *, for_proof: bool) -> Grid:
    """About `count` points an item, and its kinks, since only on those do chords lose nothing.

    An item with a pack gets whole packs only. The bound rests on that: it takes two points that are a pack
    apart to have no plan between them.
    """
    height = plant.most_useful
    pack = plant.pack
    kinks = _kinks(plant, count)
    lines = list(np.hstack([_by_curvature(plant, count), kinks]))

    if for_proof:
        # On even points that divide a lot's limit, rounding to the grid cannot break that limit.
        lot = _binding_lot(plant)
        for k in np.flatnonzero((lot < height) & (height <= lot * count)):
            step = lot[k] / np.ceil(lot[k] * count / height[k])
            lines[k] = np.append(np.arange(0, height[k] * (1 - _ROUNDING), step), kinks[k])

    is_counted = plant.demand.is_whole()[:, 0] & (pack == 0)
    for k in np.flatnonzero(is_counted & (height <= _LATTICE * count)):
        up_to_whole_supply = np.mod(-plant.known_supply[k, -1], 1)
        lines[k] = np.append(lines[k], np.minimum(np.arange(height[k]) + up_to_whole_supply, height[k]))

    for k in np.flatnonzero(pack):
        if height[k] <= _LATTICE * count * pack[k]:
            lines[k] = np.arange(round(height[k] / pack[k]) + 1) * pack[k]
        else:
            lines[k] = to_packs(lines[k], pack[k], np.rint)
    return Grid.of([np.unique(line) for line in lines])


def _kinks(plant: Plant, count: int) -> Floats:
    """A line for each item: demand that is too certain for the grid to show, and the ends of its ranges."""
    height = plant.most_useful[:, None]
    kinks = [
        plant.least_cumulative,
        plant.most_cumulative,
        plant.wanted_supply - plant.known_supply,
        np.where(plant.is_open, plant.least_lot, 0).max(axis=2),
        height,
    ]
    for part in plant.measure.parts:
        demand = plant.demand[:, 1 - part.lag : plant.periods + 1 - part.lag]
        kinks.append(np.where(demand.std * count <= height, demand.mean - plant.known_supply, 0))
    inside = np.hstack(kinks).clip(0, height)
    return np.hstack([to_packs(inside, plant.pack[:, None], side) for side in (np.floor, np.ceil)])


def _binding_lot(plant: Plant) -> Floats:
    """Each item's least lot, or else its largest by rule; infinite if it has neither."""
    least = plant.least_lot.max(axis=(1, 2))
    most = plant.most_lot.min(axis=(1, 2))
    return np.where(least > 0, least, np.where(most > 0, most, np.inf))


def _by_curvature(plant: Plant, count: int) -> Floats:
    """Chord errors are even when points are spaced by the square root of the density of demand."""
    edges, density = _summed_density(plant)
    width = np.diff(edges)
    mass = np.sqrt(density) * width
    mass += width * (_EVEN_SHARE * mass.sum(axis=1, keepdims=True) + _ROUNDING)
    mass_up_to = np.pad(mass.cumsum(axis=1), ((0, 0), (1, 0)))
    shares = np.linspace(0, 1, count)
    points = np.array(
        [np.interp(shares * line[-1], line, ends) for line, ends in zip(mass_up_to, edges, strict=True)]
    )
    points[:, 0] = 0
    points[:, -1] = 1
    return points * plant.most_useful[:, None]


def _summed_density(plant: Plant) -> tuple[Floats, Floats]:
    """Of all periods' demand, as a step function from 0 to 1 of each item's height: its edges and steps."""
    sample = slice(None, None, -ceil(plant.periods / _MOST_PERIODS_TO_SAMPLE))
    height = np.where(plant.most_useful > 0, plant.most_useful, 1.0)[:, None, None]
    quantiles = (plant.quantiles[:, 1:][:, sample] - plant.known_supply[:, sample, None]) / height
    width = np.diff(quantiles)
    density = np.where(width > 0, np.diff(ndtr(SCORES)) / np.maximum(width, _NARROWEST), 0)
    jumps = np.diff(density, prepend=0, append=0).reshape(plant.items, -1)

    ends = np.tile([0.0, 1.0], (plant.items, 1))
    edges = np.hstack([quantiles.reshape(plant.items, -1).clip(0, 1), ends])
    jumps = np.hstack([jumps, np.zeros(ends.shape)])
    order = edges.argsort(axis=1, kind="stable")
    summed = np.take_along_axis(jumps, order, 1).cumsum(axis=1)
    return np.take_along_axis(edges, order, 1), np.maximum(summed[:, :-1], 0)
