"""Everything that depends on demand being normal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

Array = NDArray[Any]

FAR = 6.0
"""Deviations above the mean past which backlog is under 2e-10 deviations."""

_PEAK = 1 / np.sqrt(2 * np.pi)
_TINY = 1e-150
_UNDERFLOW = 37.0
_NEGLIGIBLE = 8.5  # the loss is under 2e-18 deviations: less than rounding


def _density(z: Array) -> Array:
    return _PEAK * np.exp(-0.5 * z * z)


def _standard_loss(z: Array) -> Array:
    """For z ≥ 0 only: the left tail follows by symmetry, without cancellation."""
    return _density(z) - z * ndtr(-z)


@dataclass(frozen=True)
class LossTable:
    """Backlog and stock at given levels, and how far a chord rises above L between neighbouring ones.

    The rise is at most `overshoot`. `most_bend` and `least_bend` are the range of width² × L'' / 8.
    """

    backlog: Array
    stock: Array
    overshoot: Array
    most_bend: Array
    least_bend: Array


@dataclass(frozen=True)
class Demand:
    """Normal demand, certain where `std` is 0. Methods broadcast against `supply`."""

    mean: Array
    std: Array

    def __getitem__(self, index: Any) -> "Demand":
        return Demand(self.mean[index], self.std[index])

    def cumulative(self) -> "Demand":
        """Demand up to each period, with a leading column for "before the first"."""
        before = ((0, 0), (1, 0))
        return Demand(np.pad(self.mean.cumsum(1), before), np.sqrt(np.pad((self.std**2).cumsum(1), before)))

    def _distance(self, supply: Array) -> Array:
        return np.minimum(np.abs(supply - self.mean) / np.maximum(self.std, _TINY), _UNDERFLOW)

    def _uncertainty(self, supply: Array) -> Array:
        """What uncertainty adds to both backlog and stock."""
        return self.std * _standard_loss(self._distance(supply))

    def backlog(self, supply: Array) -> Array:
        """The first-order loss function L(Q) = E[max(demand − Q, 0)]."""
        return np.maximum(self.mean - supply, 0) + self._uncertainty(supply)

    def stock(self, supply: Array) -> Array:
        """E[max(Q − demand, 0)], which equals Q − mean + L(Q)."""
        return np.maximum(supply - self.mean, 0) + self._uncertainty(supply)

    def shortfall_chance(self, supply: Array) -> Array:
        """P(demand > Q): minus the slope of L to the right of Q."""
        tail = np.where(self.std > 0, ndtr(-self._distance(supply)), 0.0)
        return np.where(supply < self.mean, 1 - tail, tail)

    def curvature(self, supply: Array) -> Array:
        """L''(Q), the density. The kink of certain demand is not counted."""
        return _density(self._distance(supply)) * ((self.std > 0) / np.maximum(self.std, _TINY))

    def tabulate(self, levels: Array) -> "LossTable":
        """L along sorted `levels` (the last axis). A mean without deviation must be among them."""
        above = levels - self.mean
        scale = 1 / np.maximum(self.std, _TINY)
        z = np.abs(above) * scale
        near = z < _NEGLIGIBLE  # most of a long horizon's table is far from the mean, and costs nothing
        uncertainty, curvature = np.zeros(z.shape), np.zeros(z.shape)
        uncertainty[near], curvature[near] = _standard_loss(z[near]), _density(z[near])
        uncertainty *= self.std
        curvature *= scale * (self.std > 0)
        bend = np.diff(levels) ** 2 / 8
        left, right = (..., slice(None, -1)), (..., slice(1, None))
        holds_mean = (above[left] < 0) & (above[right] > 0)
        most = bend * np.where(holds_mean, _PEAK * scale, np.maximum(curvature[left], curvature[right]))
        # On one side of the mean L is a line plus a term that is positive and largest at an end.
        ends = np.maximum(uncertainty[left], uncertainty[right])
        overshoot = np.where(holds_mean, most, np.minimum(most, ends))
        least = bend * np.minimum(curvature[left], curvature[right])
        backlog, stock = np.maximum(-above, 0) + uncertainty, np.maximum(above, 0) + uncertainty
        return LossTable(backlog, stock, overshoot, most, least)

    def ample(self) -> Array:
        """A supply beyond which more buys no service worth counting."""
        return self.mean + FAR * self.std

    def quantile(self, chance: float) -> Array:
        return self.mean + self.std * ndtri(chance)

    def negative_chance(self) -> Array:
        """P(demand < 0), which real demand never has: a measure of how badly the model fits."""
        return 1 - self.shortfall_chance(np.zeros(1))

    def sample(self, rng: np.random.Generator, scenarios: int) -> Array:
        draws = rng.standard_normal((scenarios, *self.mean.shape))
        draws *= self.std
        draws += self.mean
        return draws


def curved_points(count: int) -> Array:
    """Where to break L into chords, in deviations from the mean.

    Spacing by the square root of curvature evens out the chords' errors; for the normal that gives
    quantiles of a normal √2 times as wide. The outer two points pin down the tails.
    """
    if count < 3:
        return np.array([0.0, 2.5])[2 - count :]
    inner = np.sqrt(2) * ndtri((np.arange(count - 2) + 0.5) / (count - 2))
    edge = inner[-1] + min(2.0 + 0.25 * count, max(1.5, 3.5 - inner[-1]))
    return np.concatenate([[-edge], inner, [edge]])


def interval_deviations(level: float) -> float:
    """The width, in deviations, of a central prediction interval."""
    return float(2 * ndtri((1 + level) / 2))
