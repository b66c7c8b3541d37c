"""Make the models that compete for an item, and what each would have forecast from each rolling origin.

They are simple exponential smoothing, with or without a damped trend and seasons, and for sparse demand the
method of Teunter, Syntetos and Babai (2011). A "base" is the smoothed demand for one period.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..problem.arrays import Floats, Indices, Mask, divided
from ..problem.errors import InputError
from .cleaning import Sales
from .seasons import Seasons

_WEIGHTS = (0.02, 0.05, 0.1, 0.2, 0.35, 0.6)  # of the latest period
_MOST_IF_SPARSE = 0.2  # a larger weight would chase each sale
_LEAST_FOR_A_TREND = 0.2  # a smaller weight lags too far behind one
_WEIGHT_OF_A_SIZE = 0.15  # of the latest sale, in the intermittent model
_OPENING = 6  # periods that start the smoothing off
_OPENING_REPEATS = 4

_TREND_PERIODS = 24
_DAMPING = 0.92
_STANDARD_ERRORS = 2  # that a slope must pass
_LEAST_SHARE_LEFT = 0.5  # of the base, by a falling trend

_YEARS_FOR_SEASONS = 1.5
_LEAST_SWING = 0.02  # from the lowest index to the highest
_LEAST_SWING_IF_SPARSE = 1
_LEAST_DIVISOR = 0.1  # a smaller index would blow the noise of an off-season up into a trend


def library() -> Any:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "IProgress not found")  # for a progress bar that is never shown
            from statsforecast import models
    except ImportError:
        raise InputError(
            'forecasting needs statsforecast; install it with: pip install "pyomo-lsp[forecast]"'
        ) from None
    return models


@dataclass(frozen=True)
class Candidate:
    """`forecasts` is items × origins × periods ahead. `suits` says which items may have this model."""

    name: str
    forecasts: Floats
    suits: Mask


@dataclass(frozen=True, kw_only=True)
class _Smoothing:
    """`bases` is weights × items × origins, `slopes` items × origins, and `indices` as the forecasts are."""

    bases: Floats
    slopes: Floats
    indices: Floats


def periods_for_seasons(season: int) -> int:
    """Give the shortest history in which seasons are sought."""
    return math.ceil(_YEARS_FOR_SEASONS * season)


def candidates(
    sales: Sales, is_sparse: Mask, season: int, origins: Indices, horizon: int
) -> Iterator[Candidate]:
    """An origin is the number of periods that are known. The last is the whole history."""
    models = library()
    items, periods = sales.demand.shape
    shape = items, len(origins), horizon
    for weight in _WEIGHTS:
        if weight <= _MOST_IF_SPARSE:
            rates = _bases(models.TSB(_WEIGHT_OF_A_SIZE, weight), _repeated, sales, is_sparse)[:, origins]
            yield Candidate("intermittent", np.broadcast_to(rates[..., None], shape), is_sparse)

    everyone = np.ones(items, bool)
    smoothers = [models.SimpleExponentialSmoothing(weight) for weight in _WEIGHTS]
    plain = _Smoothing(
        bases=np.array([_bases(model, _started, sales, everyone)[:, origins] for model in smoothers]),
        slopes=np.column_stack([_slope(sales.demand[:, :origin], sales.first) for origin in origins]),
        indices=np.ones(shape),
    )
    yield from _smoothed("smooth", plain, everyone, is_sparse)

    if season > 1 and periods >= periods_for_seasons(season):
        seasons = Seasons(sales.demand, sales.first, season)
        swing = np.ptp(seasons.indices(origins[-1], season), axis=1)
        is_seasonal = swing > np.where(is_sparse, _LEAST_SWING_IF_SPARSE, _LEAST_SWING)
        adjusted = _Smoothing(
            bases=np.empty_like(plain.bases), slopes=np.empty_like(plain.slopes), indices=np.empty(shape)
        )
        for n, origin in enumerate(origins):
            indices = seasons.indices(origin, origin + horizon)
            known = sales.demand[:, :origin]
            adjusted.indices[:, n] = indices[:, origin:]
            adjusted.slopes[:, n] = _slope(known / indices[:, :origin].clip(_LEAST_DIVISOR), sales.first)
            adjusted.bases[:, :, n] = _seasonal_bases(known, indices[:, :origin], sales.first)
        yield from _smoothed("seasonal", adjusted, is_seasonal, is_sparse)


def _smoothed(name: str, smoothing: _Smoothing, suits: Mask, is_sparse: Mask) -> Iterator[Candidate]:
    may_drift = suits & ~is_sparse
    damped_periods = (_DAMPING ** np.arange(smoothing.indices.shape[2])).cumsum()
    for weight, base in zip(_WEIGHTS, smoothing.bases[..., None], strict=True):
        yield Candidate(name, base * smoothing.indices, suits if weight <= _MOST_IF_SPARSE else may_drift)
        if weight >= _LEAST_FOR_A_TREND:
            lag = (1 - weight) / weight  # periods by which the base is behind a trend
            trend = base + smoothing.slopes[..., None] * (lag + damped_periods)
            forecasts = np.maximum(trend, _LEAST_SHARE_LEFT * base) * smoothing.indices
            yield Candidate(f"{name} with trend", forecasts, may_drift)


def _started(own: Floats) -> Floats:
    """The first few periods' mean starts the smoothing off."""
    return np.concatenate([[own[:_OPENING].mean()], own[_OPENING:]])


def _repeated(own: Floats) -> Floats:
    """A mean is no size of a sale, so the intermittent model gets the first periods several times instead."""
    return np.concatenate([np.tile(own[:_OPENING], _OPENING_REPEATS), own[_OPENING:]])


def _bases(model: Any, prepared: Callable[[Floats], Floats], sales: Sales, chosen: Mask) -> Floats:
    """Give items × each number of known periods, with 0 for the items that are not `chosen`."""
    bases = np.zeros((len(chosen), sales.demand.shape[1] + 1))
    for k in np.flatnonzero(chosen):
        own = sales.demand[k, sales.first[k] :]
        base = own.cumsum() / np.arange(1, len(own) + 1)  # during the opening, the mean so far
        smoothed_periods = len(own) - _OPENING
        if smoothed_periods > 0:
            fit = model.forecast(prepared(own), 1, fitted=True)
            base[_OPENING:] = np.append(fit["fitted"], fit["mean"])[-smoothed_periods:]
        bases[k, sales.first[k] + 1 :] = base
    return np.nan_to_num(bases)


def _seasonal_bases(demand: Floats, indices: Floats, first: Indices) -> Floats:
    """Give weights × items: smoothed demand over the index, smoothed alike.

    A period then counts as much as its index, so an off-season without sales does not wear the base down.
    """
    periods = np.arange(demand.shape[1])
    is_known = periods >= first[:, None]
    fading = (1 - np.array(_WEIGHTS))[:, None] ** periods[::-1]
    return divided(fading @ (is_known * demand).T, fading @ (is_known * indices).T, 0.0)


def _slope(demand: Floats, first: Indices) -> Floats:
    """Fit each item's recent periods by least squares, and shrink a slope to 0 that may be noise."""
    periods = np.arange(demand.shape[1])[-_TREND_PERIODS:]
    is_known = periods >= first[:, None]
    count = np.maximum(np.count_nonzero(is_known, axis=1), 1)

    def centred(values: Floats | Indices) -> Floats:
        mean = np.where(is_known, values, 0).sum(axis=1) / count
        return np.where(is_known, values - mean[:, None], 0.0)

    x = centred(periods)
    y = centred(demand[:, -_TREND_PERIODS:])
    squares = (x * x).sum(axis=1)
    slope = divided((x * y).sum(axis=1), squares, 0.0)
    residuals = ((y - slope[:, None] * x) ** 2).sum(axis=1)
    variance = divided(residuals, squares * (count - 2), np.inf)
    trust = (1 - divided(_STANDARD_ERRORS**2 * variance, slope**2, 1.0)).clip(0)
    return np.where(count >= _OPENING, slope * trust, 0.0)
