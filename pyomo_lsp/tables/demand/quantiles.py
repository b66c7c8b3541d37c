"""Fit a distribution to a forecast's quantiles: normal, or gamma where they are clearly skewed."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, ndtri

from ...problem.arrays import Floats, Indices, Mask, divided
from ..cells.statistics import MEDIAN

_CLEARLY_SKEWED = 1.25  # the upper half against the lower, as widths
_SHAPES = np.geomspace(1e6, 0.02, 600)  # of the gamma, from all but normal to very lumpy
# A median of 0 is one of whole units, so the true one is below a half, and well below the upper quantile.
_MOST_FOR_A_MEDIAN_OF_0 = 0.4
_SHARE_FOR_A_MEDIAN_OF_0 = 0.25
_TINY = 1e-300  # has a logarithm


@dataclass(frozen=True, kw_only=True)
class Quantiles:
    """`low` and `high` are by record. Demand stays below them with `low_chance` and `high_chance`."""

    low: Floats
    high: Floats
    low_chance: float
    high_chance: float


def normal_std(ends: Quantiles) -> Floats:
    return (ends.high - ends.low) / (ndtri(ends.high_chance) - ndtri(ends.low_chance))


def is_skewed(ends: Quantiles, middle: Floats, item: Indices) -> Mask:
    """Tell for each record whether its item's quantiles, taken together, lean upwards and stay above 0."""
    if not ends.low_chance < MEDIAN < ends.high_chance:
        return np.zeros(len(item), bool)
    below = np.bincount(item, (ends.low - middle) / ndtri(ends.low_chance))
    above = np.bincount(item, (ends.high - middle) / ndtri(ends.high_chance))
    leans_upwards = above > _CLEARLY_SKEWED * below
    return leans_upwards[item] & ~np.isin(item, item[ends.low < 0])


def fitted_gamma(ends: Quantiles, middle: Floats, *, middle_is_mean: bool) -> tuple[Floats, Floats]:
    """Give the mean and deviation of the gamma that has this width, and this mean or else this median.

    The width against the middle depends on the shape alone, so it is looked up among `_SHAPES`.
    """
    widths = gammaincinv(_SHAPES, ends.high_chance) - gammaincinv(_SHAPES, ends.low_chance)
    ratios = widths / (_SHAPES if middle_is_mean else gammaincinv(_SHAPES, MEDIAN))
    rising = slice(int(ratios.argmax()) + 1)
    width = ends.high - ends.low
    ratio = divided(width, middle if middle_is_mean else _above_0(middle, ends.high), 0.0)

    def looked_up(by_shape: Floats) -> Floats:
        logs = np.interp(np.log(np.maximum(ratio, _TINY)), np.log(ratios[rising]), np.log(by_shape[rising]))
        return np.exp(logs)

    shape = looked_up(_SHAPES)
    if middle_is_mean:
        return middle, np.where(ratio > 0, middle / np.sqrt(shape), 0)
    scale = width / looked_up(widths)
    return np.where(ratio > 0, shape * scale, middle), np.sqrt(shape) * scale


def _above_0(median: Floats, high: Floats) -> Floats:
    return np.where(median > 0, median, np.minimum(_MOST_FOR_A_MEDIAN_OF_0, _SHARE_FOR_A_MEDIAN_OF_0 * high))
