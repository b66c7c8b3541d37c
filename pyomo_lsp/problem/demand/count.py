"""Demand in whole units: negative binomial, or Poisson where the variance is no more than the mean."""

import numpy as np
from scipy.special import betainc, betaincc, gammaln, ndtr, ndtri

from ..arrays import Floats, Mask
from .distribution import LAST_SCORE, TINY, Distribution
from .gamma import Gamma, outer_tail, poisson_weight

_MOST_STEPS_TO_TABULATE = 3000
_MOST_FOR_LOGARITHMS = 1e4  # above this the logarithms of factorials cancel
_BLUNT = 1 - 1e-3  # a chance above this has lost digits of its complement
_ALMOST_SURE = 1 - 1e-16  # a chance of 1 has no score
# Shares that rounding may be off by: of a variance, of a chance, and of a number too large to count by ones.
_SAME_VARIANCE = 1e-9
_SAME_CHANCE = 1e-12
_SAME_NUMBER = 1e-15


class Count(Distribution):
    is_whole = True

    def tail(self, supply: Floats, mean: Floats, std: Floats) -> tuple[Floats, Floats]:
        whole = np.floor(np.maximum(supply, 0))
        is_low = supply < mean
        chance = _outer_tail(whole, mean, std, is_low)
        # E[demand − mean; demand > supply] is the mean times this weight.
        weight = np.empty(whole.shape)
        poisson = _is_poisson(mean, std)
        weight[poisson] = poisson_weight(whole[poisson], mean[poisson])
        rest = ~poisson
        weight[rest] = _binomial_weight(whole[rest], mean[rest], std[rest], is_low[rest], chance[rest])
        smaller = np.where(supply < 0, 0, mean * weight - np.abs(supply - mean) * chance)
        chance_above = np.where(is_low, 1 - chance, chance)
        return np.maximum(smaller, 0), np.where(supply < 0, 1, chance_above)

    def quantile(self, score: Floats, mean: Floats, std: Floats) -> Floats:
        found = _search_quantile(np.ravel(score.clip(-LAST_SCORE, LAST_SCORE)), np.ravel(mean), np.ravel(std))
        return found.reshape(score.shape)

    def sample(self, scores: Floats, mean: float, std: float) -> Floats:
        """Look the draws up among the scores at which demand steps up, of which a wide range has a sample."""
        low, high = super().sample(np.array([scores.min(), scores.max()]), mean, std)
        wholes = np.unique(np.rint(low - 1 + np.geomspace(1, high - low + 1, _MOST_STEPS_TO_TABULATE)))
        is_low = wholes < mean
        chance = _outer_tail(wholes, np.full_like(wholes, mean), np.full_like(wholes, std), is_low)
        steps = np.where(is_low, 1, -1) * ndtri(chance.clip(TINY, _ALMOST_SURE))
        return np.ceil(np.interp(scores, steps, wholes))


def _search_quantile(score: Floats, mean: Floats, std: Floats) -> Floats:
    """Gallop from the gamma's quantile until the answer is bracketed, then halve the bracket.

    The arrays are flat. `low` is too little and `high` enough; `at` are the entries that are still open.
    """
    chance = ndtr(-np.abs(score))
    is_low = score < 0
    low = np.full(len(score), -1.0)
    high = np.full(len(score), np.inf)
    at = np.arange(len(score))
    trial = np.rint(Gamma().quantile(score, mean, np.maximum(std, np.sqrt(mean))))
    step = 1.0
    while at.size:
        found = _outer_tail(trial, mean[at], std[at], is_low[at])
        is_enough = np.where(
            is_low[at], found >= chance[at] * (1 - _SAME_CHANCE), found <= chance[at] * (1 + _SAME_CHANCE)
        )
        high[at[is_enough]] = trial[is_enough]
        low[at[~is_enough]] = trial[~is_enough]
        at = at[high[at] - low[at] > np.maximum(1, _SAME_NUMBER * low[at])]
        middle = np.floor((low[at] + high[at]) / 2)
        trial = np.where(np.isinf(middle), low[at] + step, np.maximum(middle, high[at] - step))
        step *= 2
    return high


def _is_poisson(mean: Floats, std: Floats) -> Mask:
    return std**2 <= mean * (1 + _SAME_VARIANCE)


def _outer_tail(whole: Floats, mean: Floats, std: Floats, is_low: Mask) -> Floats:
    """Find P(demand ≤ whole) where `is_low`, and P(demand > whole) elsewhere."""
    chance = np.empty(whole.shape)
    poisson = _is_poisson(mean, std)
    chance[poisson] = outer_tail(whole[poisson] + 1, mean[poisson], ~is_low[poisson])
    rest = ~poisson
    chance[rest] = _binomial_tail(whole[rest], mean[rest], std[rest], is_low[rest])
    return chance


def _binomial_fit(mean: Floats, std: Floats) -> tuple[Floats, Floats, Floats]:
    """Demand counts the misses before `size` hits. Give the chances of a hit and a miss, and that size."""
    hit = mean / std**2
    miss = (std**2 - mean) / std**2
    return hit, miss, mean * hit / miss


def _binomial_tail(whole: Floats, mean: Floats, std: Floats, is_low: Mask, extra: int = 0) -> Floats:
    """This is `_outer_tail` for the negative binomial, with `extra` more hits to wait for."""
    hit, miss, size = _binomial_fit(mean, std)
    hits = size + extra
    misses = np.maximum(whole + 1, 1)
    # The two tails are the incomplete beta function I_x(a, b), with hits and misses swapped.
    a = np.where(is_low, hits, misses)
    b = np.where(is_low, misses, hits)
    x = np.where(is_low, hit, miss)
    chance = betainc(a, b, x)
    is_blunt = x > _BLUNT  # only there is the slow `betaincc` needed
    chance[is_blunt] = betaincc(b[is_blunt], a[is_blunt], np.where(is_low, miss, hit)[is_blunt])
    below_zero = np.where(is_low, 0.0, 1.0)
    return np.where(whole < 0, below_zero, chance)


def _binomial_weight(whole: Floats, mean: Floats, std: Floats, is_low: Mask, chance: Floats) -> Floats:
    """Use the chance of `whole` itself; or where its logarithms would cancel, a size-biased tail."""
    hit, miss, size = _binomial_fit(mean, std)
    log_ways = gammaln(size + whole + 1) - gammaln(size + 1) - gammaln(whole + 1)
    at = size + whole > _MOST_FOR_LOGARITHMS
    weight = np.exp(np.where(at, 0, log_ways + size * np.log(hit) + whole * np.log(miss)))
    weight[at] = np.abs(chance[at] - _binomial_tail(whole[at] - 1, mean[at], std[at], is_low[at], extra=1))
    return weight
