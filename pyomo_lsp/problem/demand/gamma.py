"""Gamma demand: skewed, and never negative."""

import numpy as np
from scipy.special import erfc, gammainc, gammaincc, gammainccinv, gammaincinv, gammaln, ndtr

from ..arrays import Floats, Mask
from .distribution import TINY, Distribution

# Each of these is where a plain formula starts to lose digits, and an expansion or another form takes over.
_LARGE_SHAPE = 1e5
_LARGE_COUNT = 1e3
_SMALL_SUPPLY = 0.01  # in units of the scale
_NEAR_CENTRE = 1e-3

_FARTHEST_SCORE = 40
_FARTHEST_OFFSET = 1e50  # its powers in a series must not overflow
_SPLINE_SCORES = np.linspace(-6.5, 6.5, 261)


class Gamma(Distribution):
    """In its formulas, `x` is a supply in units of the scale, which is mean ÷ shape."""

    def tail(self, supply: Floats, mean: Floats, std: Floats) -> tuple[Floats, Floats]:
        shape = (mean / std) ** 2
        x = np.maximum(supply, 0) / mean * shape
        is_low = supply < mean
        chance = outer_tail(shape, x, is_low)
        # E[demand − mean; demand > supply] is the mean times this weight.
        smaller = mean * poisson_weight(shape, x) - np.abs(supply - mean) * chance
        if (at := is_low & (x < _SMALL_SUPPLY) & (x > 0)).any():  # those two would cancel
            smaller[at] = supply[at] * chance[at] - mean[at] * gammainc(shape[at] + 1, x[at])
        return np.maximum(smaller, 0), np.where(is_low, 1 - chance, chance)

    def quantile(self, score: Floats, mean: Floats, std: Floats) -> Floats:
        shape = (mean / std) ** 2
        chance = ndtr(-np.abs(score))
        is_large = shape > _LARGE_SHAPE
        x = np.empty(score.shape)
        for side, inverse in ((score < 0, gammaincinv), (score >= 0, gammainccinv)):
            at = side & ~is_large
            x[at] = inverse(shape[at], chance[at])
        x[is_large] = _cornish_fisher(shape[is_large], score[is_large])
        return x / shape * mean

    def sample(self, scores: Floats, mean: float, std: float) -> Floats:
        """The logarithm of the quantile is smooth in the score, so a spline is as good and far quicker."""
        if scores.size < 2 * len(_SPLINE_SCORES):
            return super().sample(scores, mean, std)
        from scipy.interpolate import PchipInterpolator

        logarithms = np.log(np.maximum(super().sample(_SPLINE_SCORES, mean, std) / mean, TINY))
        spline = PchipInterpolator(_SPLINE_SCORES, logarithms)
        return mean * np.exp(spline(scores.clip(_SPLINE_SCORES[0], _SPLINE_SCORES[-1])))


def _cornish_fisher(shape: Floats, score: Floats) -> Floats:
    """Expand the standard gamma's quantile for a large shape."""
    z = score.clip(-_FARTHEST_SCORE, _FARTHEST_SCORE)
    root = np.sqrt(shape)
    return shape + z * root + (z * z - 1) / 3 + (z**3 - 7 * z) / (36 * root)


def poisson_weight(count: Floats, x: Floats) -> Floats:
    """Compute xᶜ e⁻ˣ / Γ(c + 1), by Stirling's series where the plain logarithms would cancel."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log = np.where(count > 0, count * np.log(x), 0) - x - gammaln(count + 1)
    if (is_large := count > _LARGE_COUNT).any():
        c = count[is_large]
        log[is_large] = -c * _deviance(x[is_large], c) - np.log(2 * np.pi * c) / 2 - 1 / (12 * c)
    return np.exp(log)


def outer_tail(shape: Floats, x: Floats, is_low: Mask) -> Floats:
    """Find the standard gamma's chance below `x` where `is_low`, and above it elsewhere."""
    chance = np.empty(x.shape)
    is_large = shape > _LARGE_SHAPE
    for side, function in ((is_low & ~is_large, gammainc), (~is_low & ~is_large, gammaincc)):
        chance[side] = function(shape[side], x[side])
    if is_large.any():
        chance[is_large] = _temme_tail(shape[is_large], x[is_large], is_low[is_large])
    return chance


def _temme_tail(shape: Floats, x: Floats, is_low: Mask) -> Floats:
    """SciPy's series stops too early for a large shape, so this is the leading part of Temme's expansion."""
    offset = x / shape - 1
    eta = np.sign(offset) * np.sqrt(2 * _deviance(x, shape))
    with np.errstate(divide="ignore", invalid="ignore"):
        first_order = np.where(np.abs(eta) < _NEAR_CENTRE, eta / 12 - 1 / 3, 1 / offset - 1 / eta)
    series = first_order - 1 / (540 * shape)
    correction = np.exp(-shape * eta**2 / 2) / np.sqrt(2 * np.pi * shape) * series
    sign = np.where(is_low, -1, 1)
    return erfc(sign * eta * np.sqrt(shape / 2)) / 2 + sign * correction


def _deviance(x: Floats, centre: Floats) -> Floats:
    """Compute d − log(1 + d), for x = centre × (1 + d)."""
    d = np.minimum((x - centre) / centre, _FARTHEST_OFFSET)
    series = d * d * (1 / 2 - d * (1 / 3 - d * (1 / 4 - d / 5)))
    with np.errstate(divide="ignore"):
        return np.where(np.abs(d) < _NEAR_CENTRE, series, d - np.log1p(d))
