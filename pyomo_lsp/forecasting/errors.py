"""Estimate the variance of cumulative demand around a forecast, from the errors of earlier forecasts.

It is a size for each item, times a power of its mean, times a power of the periods ahead.
"""

from dataclasses import dataclass

import numpy as np

from ..problem.arrays import Floats, Indices, Mask, divided

_POWER = 1.5  # variance rises about as this power of the mean (Taylor's law)
# A forecast that has sunk towards 0 says little about how large the next demand can be, so that mean is a
# blend with the mean so far, which counts as at least a share of the latest.
_SHARE_OF_FORECAST = 0.7
_SHARE_OF_PAST = 0.3
_LEAST_SHARE_OF_LATEST = 0.2

_ORIGINS_FOR_SIZE = 6  # what similar items' evidence counts for
_ORIGINS_FOR_GROWTH = 24  # the same; growth is harder to see in one item
_USUAL_RATIO = 0.5  # of deviation to mean, where there is nothing to learn it from
_FEW_ORIGINS = 2  # with no more than these, errors are at least the usual ones
_MOST_TO_POOL = 40  # times the typical item's errors
_USUAL_GROWTH = 1.4
_MOST_GROWTH = 1.6

# Caution starts at a variance of so many times the mean, and is full at a multiple of that.
_LUMPY = 2
_TIMES_FOR_FULL_CAUTION = 5
_FULL_CAUTION = 0.75
_MOST_SPREAD = 4  # of a group's mean error against its typical one

_TINY = 1e-300  # has a logarithm
_LEAST_RISE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Hindsight:
    """This is what forecasts from earlier origins are judged by.

    `actual` cumulative demand, and the `weight` of each, are items × origins × periods ahead. `mean_so_far`
    is items × origins. Items of one `group` share their evidence.
    """

    actual: Floats
    weight: Floats
    mean_so_far: Floats
    group: Indices


def pooled(values: Floats, weights: Floats, group: Indices, otherwise: float) -> Floats:
    """Give each item the weighted mean of its group."""
    return divided(np.bincount(group, values * weights), np.bincount(group, weights), otherwise)[group]


def cumulative_variance(forecasts: Floats, past: Hindsight, is_seasonal: Mask) -> Floats:
    """Give items × periods ahead, from the last origin. `forecasts` is items × origins × periods ahead."""
    ahead = np.arange(1, forecasts.shape[2] + 1)
    totals = forecasts.cumsum(axis=2)
    so_far = np.maximum(past.mean_so_far, _LEAST_SHARE_OF_LATEST * past.mean_so_far[:, -1:])
    scale = (_SHARE_OF_FORECAST * totals / ahead + _SHARE_OF_PAST * so_far[..., None]) ** _POWER
    # One burst raises both the errors and the forecast, so only a season may scale past errors up.
    scale_then = np.where(is_seasonal[:, None, None], scale, np.maximum(scale, scale[:, -1:]))

    seen = slice(past.actual.shape[2])
    squares = (past.weight * (past.actual - totals[..., seen]) ** 2).sum(axis=1)
    errors = divided(squares, (past.weight * scale_then[..., seen]).sum(axis=1), 0.0)
    origins = past.weight.sum(axis=1)
    size = _size(errors[:, 0], origins[:, 0], past.group, past.mean_so_far[:, -1])
    growth = _growth(errors, origins, past.group)
    return size[:, None] * ahead ** growth[:, None] * scale[:, -1]


def _size(own: Floats, origins: Floats, group: Indices, mean: Floats) -> Floats:
    """Blend each item's `own` scaled variance for one period, seen from so many origins, with its group's.

    Rare bursts have been seen in only a few of the similar items, but can come to any.
    """
    typical = np.exp(pooled(np.log(own + _TINY), np.where(own > 0, origins, 0.0), group, 0.0))
    others = pooled(np.minimum(own, _MOST_TO_POOL * typical), origins, group, np.nan)
    guess = np.fmax(others, _USUAL_RATIO**2 * mean ** (2 - _POWER))
    others = np.where(pooled(origins, origins, group, 0.0) > _FEW_ORIGINS, others, guess)
    size = (origins * own + _ORIGINS_FOR_SIZE * others) / (origins + _ORIGINS_FOR_SIZE)

    # Where lumpy items' errors differ widely, the past has shown too few of the bursts to come.
    variance_to_mean = pooled(others * mean ** (_POWER - 1), origins, group, 1.0)
    lumpiness = np.log(np.maximum(variance_to_mean, _LUMPY) / _LUMPY) / np.log(_TIMES_FOR_FULL_CAUTION)
    spread = divided(others, typical, 1.0).clip(1, _MOST_SPREAD)
    return size * spread ** (_FULL_CAUTION * lumpiness.clip(0, 1))


def _growth(errors: Floats, origins: Floats, group: Indices) -> Floats:
    """Give by item the power of the periods ahead: 1 for independent errors, and more where they persist.

    `errors` and `origins` are items × periods ahead.
    """
    ahead = np.arange(1, errors.shape[1] + 1)
    own = divided(errors, errors[:, :1], 0.0) / ahead  # against independent errors
    origins = np.where(errors[:, :1] > 0, origins, 0.0)
    others = np.column_stack(
        [pooled(own[:, h - 1], origins[:, h - 1], group, h ** (_USUAL_GROWTH - 1)) for h in ahead]
    )
    evidence = origins / np.sqrt(ahead)  # overlapping sums repeat the same errors
    rise = (evidence * own + _ORIGINS_FOR_GROWTH * others) / (evidence + _ORIGINS_FOR_GROWTH)
    logs = np.log(ahead)
    slope = np.log(np.maximum(rise, _LEAST_RISE)) @ logs / (logs @ logs)  # least squares, through 0
    return (1 + slope).clip(1, _MOST_GROWTH)
