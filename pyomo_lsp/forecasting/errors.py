"""The variance of cumulative demand around a forecast: a size for each item, times a power of the periods."""

import numpy as np

from ..problem.arrays import Array, divided

_POWER = 1.5  # variance rises about as this power of the mean (Taylor's law)
_ORIGINS_OF_OTHERS, _ORIGINS_FOR_GROWTH = 6, 24  # what similar items' evidence counts for
_USUAL_GROWTH, _MOST_GROWTH = 1.4, 1.6
_USUAL_RATIO = 0.5  # of deviation to mean, where there is nothing to learn it from
_MOST_TO_POOL = 40  # times the typical item's errors
_CAUTION = 0.75


def pooled(values: Array, weights: Array, group: Array, otherwise: float) -> Array:
    """For each item, the weighted mean of its group."""
    return divided(np.bincount(group, values * weights), np.bincount(group, weights), otherwise)[group]


def cumulative_variance(
    forecasts: Array, so_far: Array, actual: Array, weight: Array, group: Array, is_seasonal: Array
) -> Array:
    """From the last origin. `forecasts`, cumulative `actual` demand and `weight` are items × origins × ahead.

    `so_far` is each item's mean demand up to each origin.
    """
    ahead, totals, seen = (
        np.arange(1, forecasts.shape[2] + 1),
        forecasts.cumsum(axis=2),
        slice(actual.shape[2]),
    )
    # A forecast that has sunk towards 0 says little about how large the next demand can be.
    scale = (0.7 * totals / ahead + 0.3 * np.maximum(so_far, 0.2 * so_far[:, -1:])[..., None]) ** _POWER
    # One burst raises both the errors and the forecast, so only a season may scale past errors up.
    then = np.maximum(scale, scale[:, -1:] * ~is_seasonal[:, None, None])[..., seen]
    squares, count = (weight * (actual - totals[..., seen]) ** 2).sum(axis=1), weight.sum(axis=1)
    errors = divided(squares, (weight * then).sum(axis=1), 0.0)
    size = _size(errors[:, 0], count[:, 0], group, so_far[:, -1])
    return size[:, None] * ahead ** _growth(errors, count, group)[:, None] * scale[:, -1]


def _size(own: Array, count: Array, group: Array, mean: Array) -> Array:
    """Rare bursts have been seen in only a few of the similar items, but can come to any."""
    middle = np.exp(pooled(np.log(own + 1e-300), count * (own > 0), group, 0.0))
    others = pooled(np.minimum(own, _MOST_TO_POOL * middle), count, group, np.nan)
    guess = np.fmax(others, _USUAL_RATIO**2 * mean ** (2 - _POWER))
    others = np.where(pooled(count, count, group, 0.0) > 2, others, guess)
    # Where lumpy items' errors differ widely, the past has shown too few of the bursts to come.
    dispersion = pooled(others * mean ** (_POWER - 1), count, group, 1.0)
    caution = _CAUTION * (np.log(np.maximum(dispersion, 2) / 2) / np.log(5)).clip(0, 1)
    size = (count * own + _ORIGINS_OF_OTHERS * others) / (count + _ORIGINS_OF_OTHERS)
    return size * divided(others, middle, 1.0).clip(1, 4) ** caution


def _growth(errors: Array, count: Array, group: Array) -> Array:
    """1 for independent errors, and more where they persist."""
    ahead = np.arange(1, errors.shape[1] + 1)
    rise, count = divided(errors, errors[:, :1], 0.0) / ahead, count * (errors[:, :1] > 0)
    others = np.column_stack(
        [pooled(rise[:, h - 1], count[:, h - 1], group, h ** (_USUAL_GROWTH - 1)) for h in ahead]
    )
    evidence = count / np.sqrt(ahead)  # overlapping sums repeat the same errors
    rise, logs = (
        (evidence * rise + _ORIGINS_FOR_GROWTH * others) / (evidence + _ORIGINS_FOR_GROWTH),
        np.log(ahead),
    )
    return (1 + np.log(np.maximum(rise, 1e-9)) @ logs / (logs @ logs)).clip(1, _MOST_GROWTH)
