"""Gamma demand: skewed, and never negative."""

import numpy as np
from scipy.special import erfc, gammainc, gammaincc, gammainccinv, gammaincinv, gammaln, ndtr

from ..arrays import Array
from .distribution import Distribution

_LARGE_SHAPE = 1e5
_SCORES = np.linspace(-6.5, 6.5, 261)


class Gamma(Distribution):
    def tail(self, supply: Array, mean: Array, std: Array) -> tuple[Array, Array]:
        shape = (mean / std) ** 2
        x, is_low = np.maximum(supply, 0) / mean * shape, supply < mean
        chance = outer_tail(shape, x, is_low)
        # E[demand − mean; demand > supply] is the mean times this weight.
        smaller = mean * poisson_weight(shape, x) - np.abs(supply - mean) * chance
        if (at := is_low & (x < 0.01) & (x > 0)).any():  # those two would cancel
            smaller[at] = supply[at] * chance[at] - mean[at] * gammainc(shape[at] + 1, x[at])
        return np.maximum(smaller, 0), np.where(is_low, 1 - chance, chance)

    def quantile(self, score: Array, mean: Array, std: Array) -> Array:
        shape, chance, x = (mean / std) ** 2, ndtr(-np.abs(score)), np.empty(score.shape)
        is_large = shape > _LARGE_SHAPE
        for side, inverse in ((score < 0, gammaincinv), (score >= 0, gammainccinv)):
            x[side & ~is_large] = inverse(shape[side & ~is_large], chance[side & ~is_large])
        a, z = shape[is_large], score[is_large].clip(-40, 40)
        x[is_large] = (
            a + z * np.sqrt(a) + (z * z - 1) / 3 + (z**3 - 7 * z) / (36 * np.sqrt(a))
        )  # Cornish–Fisher
        return x / shape * mean

    def sample(self, scores: Array, mean: float, std: float) -> Array:
        """The logarithm of the quantile is smooth in the score, so a spline is as good and far quicker."""
        if scores.size < 2 * len(_SCORES):
            return super().sample(scores, mean, std)
        from scipy.interpolate import PchipInterpolator

        known = np.log(np.maximum(super().sample(_SCORES, mean, std) / mean, 1e-300))
        return mean * np.exp(PchipInterpolator(_SCORES, known)(scores.clip(_SCORES[0], _SCORES[-1])))


def poisson_weight(count: Array, x: Array) -> Array:
    """xᶜ e⁻ˣ / Γ(c + 1), by Stirling's series where the plain logarithms would cancel."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log = np.where(count > 0, count * np.log(x), 0) - x - gammaln(count + 1)
    if (is_large := count > 1e3).any():
        c = count[is_large]
        log[is_large] = -c * _deviance(x[is_large], c) - np.log(2 * np.pi * c) / 2 - 1 / (12 * c)
    return np.exp(log)


def outer_tail(shape: Array, x: Array, is_low: Array) -> Array:
    """The standard gamma's chance below `x` where `is_low`, and above it elsewhere."""
    chance, is_large = np.empty(x.shape), shape > _LARGE_SHAPE
    for side, function in ((is_low & ~is_large, gammainc), (~is_low & ~is_large, gammaincc)):
        chance[side] = function(shape[side], x[side])
    if is_large.any():
        # SciPy's series stops too early here, so this is the leading part of Temme's expansion.
        a, offset = shape[is_large], x[is_large] / shape[is_large] - 1
        eta = np.sign(offset) * np.sqrt(2 * _deviance(x[is_large], a))
        with np.errstate(divide="ignore", invalid="ignore"):
            term = np.where(np.abs(eta) < 1e-3, eta / 12 - 1 / 3, 1 / offset - 1 / eta) - 1 / (540 * a)
        sign = np.where(is_low[is_large], -1, 1)
        rest = np.exp(-a * eta**2 / 2) / np.sqrt(2 * np.pi * a) * term
        chance[is_large] = erfc(sign * eta * np.sqrt(a / 2)) / 2 + sign * rest
    return chance


def _deviance(x: Array, centre: Array) -> Array:
    """d − log(1 + d), for x = centre × (1 + d)."""
    d = np.minimum((x - centre) / centre, 1e50)
    with np.errstate(divide="ignore"):
        return np.where(
            np.abs(d) < 1e-3, d * d * (1 / 2 - d * (1 / 3 - d * (1 / 4 - d / 5))), d - np.log1p(d)
        )
