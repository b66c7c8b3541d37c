"""Demand in whole units: negative binomial, or Poisson where the variance is no more than the mean."""

import numpy as np
from scipy.special import betainc, betaincc, gammaln, ndtr, ndtri

from ..arrays import Array
from .distribution import Distribution
from .gamma import Gamma, outer_tail, poisson_weight

_MOST_STEPS_TO_TABULATE = 3000
_MOST_FOR_LOGARITHMS = 1e4


class Count(Distribution):
    is_whole = True

    def tail(self, supply: Array, mean: Array, std: Array) -> tuple[Array, Array]:
        whole, is_low = np.floor(np.maximum(supply, 0)), supply < mean
        chance = _outer_tail(whole, mean, std, is_low)
        # E[demand − mean; demand > supply] is the mean times this weight.
        weight = np.empty(whole.shape)
        poisson = _is_poisson(mean, std)
        weight[poisson] = poisson_weight(whole[poisson], mean[poisson])
        rest = ~poisson
        weight[rest] = _binomial_weight(*(part[rest] for part in (whole, mean, std, is_low, chance)))
        smaller = np.where(supply < 0, 0, mean * weight - np.abs(supply - mean) * chance)
        return np.maximum(smaller, 0), np.where(supply < 0, 1, np.where(is_low, 1 - chance, chance))

    def quantile(self, score: Array, mean: Array, std: Array) -> Array:
        """Gallop from the gamma's quantile until the answer is bracketed, then halve the bracket."""
        shape, (score, mean, std) = score.shape, (np.ravel(part) for part in (score.clip(-37, 37), mean, std))
        chance, is_low = ndtr(-np.abs(score)), score < 0
        trial = np.rint(Gamma().quantile(score, mean, np.maximum(std, np.sqrt(mean))))
        low, high = np.full(len(score), -1.0), np.full(len(score), np.inf)
        at, step = np.arange(len(score)), 1.0
        while at.size:
            found = _outer_tail(trial, mean[at], std[at], is_low[at])
            is_enough = np.where(
                is_low[at], found >= chance[at] * (1 - 1e-12), found <= chance[at] * (1 + 1e-12)
            )
            high[at[is_enough]], low[at[~is_enough]] = trial[is_enough], trial[~is_enough]
            at = at[high[at] - low[at] > np.maximum(1, 1e-15 * low[at])]
            middle = np.floor((low[at] + high[at]) / 2)
            trial = np.where(np.isinf(middle), low[at] + step, np.maximum(middle, high[at] - step))
            step *= 2
        return high.reshape(shape)

    def sample(self, scores: Array, mean: float, std: float) -> Array:
        """Look the draws up among the scores at which demand steps up, of which a wide range has a sample."""
        low, high = super().sample(np.array([scores.min(), scores.max()]), mean, std)
        wholes = np.unique(np.rint(low - 1 + np.geomspace(1, high - low + 1, _MOST_STEPS_TO_TABULATE)))
        is_low = wholes < mean
        chance = _outer_tail(wholes, np.full_like(wholes, mean), np.full_like(wholes, std), is_low)
        steps = np.where(is_low, 1, -1) * ndtri(chance.clip(1e-300, 1 - 1e-16))
        return np.ceil(np.interp(scores, steps, wholes))


def _is_poisson(mean: Array, std: Array) -> Array:
    return std**2 <= mean * (1 + 1e-9)


def _outer_tail(whole: Array, mean: Array, std: Array, is_low: Array) -> Array:
    """P(demand ≤ whole) where `is_low`, and P(demand > whole) elsewhere."""
    chance, poisson = np.empty(whole.shape), _is_poisson(mean, std)
    chance[poisson] = outer_tail(whole[poisson] + 1, mean[poisson], ~is_low[poisson])
    chance[~poisson] = _binomial_tail(whole[~poisson], mean[~poisson], std[~poisson], is_low[~poisson])
    return chance


def _binomial_tail(whole: Array, mean: Array, std: Array, is_low: Array, extra: int = 0) -> Array:
    """The same for the negative binomial, with `extra` more successes to wait for."""
    hit, miss = mean / std**2, (std**2 - mean) / std**2
    size, count = mean * hit / miss + extra, np.maximum(whole + 1, 1)
    # A chance near 1 has lost the digits of its complement. Only there is the slow `betaincc` needed.
    a, b, x = np.where(is_low, size, count), np.where(is_low, count, size), np.where(is_low, hit, miss)
    chance, is_blunt = betainc(a, b, x), x > 1 - 1e-3
    chance[is_blunt] = betaincc(b[is_blunt], a[is_blunt], np.where(is_low, miss, hit)[is_blunt])
    return np.where(whole < 0, ~is_low, chance)


def _binomial_weight(whole: Array, mean: Array, std: Array, is_low: Array, chance: Array) -> Array:
    """From the chance of `whole` itself; or where its logarithms would cancel, from a size-biased tail."""
    hit, miss = mean / std**2, (std**2 - mean) / std**2
    size = mean * hit / miss
    log = gammaln(size + whole + 1) - gammaln(size + 1) - gammaln(whole + 1)
    at = size + whole > _MOST_FOR_LOGARITHMS
    weight = np.exp(np.where(at, 0, log + size * np.log(hit) + whole * np.log(miss)))
    weight[at] = np.abs(chance[at] - _binomial_tail(whole[at] - 1, mean[at], std[at], is_low[at], extra=1))
    return weight
