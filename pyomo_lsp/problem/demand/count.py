"""Demand in whole units: negative binomial, or Poisson where the variance is no more than the mean."""

import numpy as np
from scipy.special import betainc, betaincc, ndtr, ndtri

from ..arrays import Array
from .distribution import Distribution
from .gamma import Gamma, outer_tail, poisson_weight

_MOST_STEPS_TO_TABULATE = 3000


class Count(Distribution):
    is_whole = True

    def tail(self, supply: Array, mean: Array, std: Array) -> tuple[Array, Array]:
        whole, is_low = np.floor(np.maximum(supply, 0)), supply < mean
        chance = _outer_tail(whole, mean, std, is_low)
        # E[demand − mean; demand > supply], from the tail of the size-biased distribution.
        weight = np.empty(whole.shape)
        poisson = _is_poisson(mean, std)
        weight[poisson] = poisson_weight(whole[poisson], mean[poisson])
        rest = ~poisson
        biased = _binomial_tail(whole[rest] - 1, mean[rest], std[rest], is_low[rest], extra=1)
        weight[rest] = np.abs(chance[rest] - biased)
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
        chance = _outer_tail(*np.broadcast_arrays(wholes, mean, std), is_low)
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
    # Whichever of the two chances is the smaller has kept its digits.
    is_rare = hit < miss
    a, b, x = np.where(is_rare, size, count), np.where(is_rare, count, size), np.minimum(hit, miss)
    chance = betainc(a, b, x)
    other = is_rare != is_low
    is_far = other & (chance > 0.9999)  # `betaincc` is slow, and needed only where 1 − chance cancels
    chance[other] = 1 - chance[other]
    chance[is_far] = betaincc(a[is_far], b[is_far], x[is_far])
    return np.where(whole < 0, ~is_low, chance)
