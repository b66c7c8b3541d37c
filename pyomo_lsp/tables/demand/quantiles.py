"""A distribution from a forecast's quantiles: normal, or gamma where they are clearly skewed."""

import numpy as np
from scipy.special import gammaincinv, ndtri

from ...problem.arrays import Array, divided

_CLEARLY_SKEWED = 1.25  # the upper half against the lower, as widths
_SHAPES = np.geomspace(1e6, 0.02, 600)


def normal_std(low: Array, high: Array, chances: tuple[float, float]) -> Array:
    return (high - low) / (ndtri(chances[1]) - ndtri(chances[0]))


def is_skewed(low: Array, middle: Array, high: Array, chances: tuple[float, float], item: Array) -> Array:
    """For each record: whether its item's quantiles, taken together, lean upwards and stay above 0."""
    below, above = (
        np.bincount(item, (end - middle) / ndtri(chance))
        for end, chance in zip((low, high), chances, strict=True)
    )
    return ((above > _CLEARLY_SKEWED * below) & (np.bincount(item, low < 0) == 0))[item]


def fitted_gamma(
    low: Array, middle: Array, high: Array, chances: tuple[float, float], *, middle_is_mean: bool
) -> tuple[Array, Array]:
    """The mean and deviation of the gamma that has this width, and this mean or else this median."""
    width = gammaincinv(_SHAPES, chances[1]) - gammaincinv(_SHAPES, chances[0])
    spread = width / (_SHAPES if middle_is_mean else gammaincinv(_SHAPES, 0.5))
    rising = slice(int(spread.argmax()) + 1)
    # A median of 0 is one of whole units, so the true one is below a half.
    seen = divided(
        high - low, middle if middle_is_mean else np.where(middle > 0, middle, np.minimum(0.4, high / 4)), 0.0
    )
    position = np.log(np.maximum(seen, 1e-300)), np.log(spread[rising])
    shape = np.exp(np.interp(*position, np.log(_SHAPES[rising])))
    if middle_is_mean:
        return middle, np.where(seen > 0, middle / np.sqrt(shape), 0)
    scale = (high - low) / np.exp(np.interp(*position, np.log(width[rising])))
    return np.where(seen > 0, shape * scale, middle), np.sqrt(shape) * scale
