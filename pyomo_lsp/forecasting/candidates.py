"""The models that compete for an item, and what each would have forecast from each rolling origin."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..problem.arrays import Array, divided
from ..problem.errors import InputError
from .cleaning import Sales
from .seasons import Seasons

_WEIGHTS = (0.05, 0.1, 0.2, 0.35, 0.6)
_MOST_IF_SPARSE = 0.2
_OPENING = 6
_TREND_PERIODS, _DAMPING = 24, 0.92


def library() -> Any:
    try:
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
    forecasts: Array
    suits: Array


def candidates(
    sales: Sales, is_sparse: Array, season: int, origins: Array, horizon: int
) -> Iterator[Candidate]:
    """An origin is the number of periods that are known. The last is the whole history."""
    models, demand, first = library(), sales.demand, sales.first
    smoothers = [models.SimpleExponentialSmoothing(weight) for weight in _WEIGHTS]
    shape, everyone = (len(demand), len(origins), horizon), np.ones(len(demand), bool)
    for weight in _WEIGHTS[:3]:
        rates = _levels(models.TSB(0.15, weight), _repeated, sales, is_sparse)[:, origins]
        yield Candidate("intermittent", np.broadcast_to(rates[..., None], shape), is_sparse)
    levels = np.array([_levels(model, _started, sales, everyone)[:, origins] for model in smoothers])
    slopes = np.column_stack([_slope(demand[:, :origin], first) for origin in origins])
    yield from _smoothed("smooth", levels, slopes, np.ones(shape), everyone, ~is_sparse)
    if season < 2 or demand.shape[1] < 1.5 * season:
        return
    seasons, indices = Seasons(demand, first, season), np.ones(shape)
    is_seasonal = np.ptp(seasons.indices(origins[-1], season), axis=1) > np.where(is_sparse, 1, 0.02)
    levels, slopes = levels.copy(), slopes.copy()
    for n, origin in enumerate(origins):
        own = seasons.indices(origin, origin + horizon)
        adjusted, indices[:, n] = demand[:, :origin] / own[:, :origin], own[:, origin:]
        slopes[:, n] = _slope(adjusted, first)
        for k in np.flatnonzero(is_seasonal & (first < origin)):
            series = _started(adjusted[k, first[k] :])
            levels[:, k, n] = [
                model.forecast(series, 1)["mean"][0] if len(series) > 1 else series[0] for model in smoothers
            ]
    yield from _smoothed("seasonal", levels, slopes, indices, is_seasonal, is_seasonal & ~is_sparse)


def _smoothed(
    name: str, levels: Array, slopes: Array, indices: Array, suits: Array, may_drift: Array
) -> Iterator[Candidate]:
    ahead = (_DAMPING ** np.arange(indices.shape[2])).cumsum()
    for weight, level in zip(_WEIGHTS, levels, strict=True):
        yield Candidate(name, level[..., None] * indices, suits if weight <= _MOST_IF_SPARSE else may_drift)
        if weight >= 0.2:  # a smoothed level lags a trend by this many periods
            drift = slopes[..., None] * ((1 - weight) / weight + ahead)
            yield Candidate(
                f"{name} with trend",
                np.maximum(level[..., None] + drift, level[..., None] / 2) * indices,
                may_drift,
            )


def _started(own: Array) -> Array:
    """The first few periods' mean starts the smoothing off."""
    return np.concatenate([[own[:_OPENING].mean()], own[_OPENING:]])


def _repeated(own: Array) -> Array:
    """A mean is no size of a demand, so the intermittent model gets the first periods
    several times instead.
    """
    return np.concatenate([np.tile(own[:_OPENING], 4), own[_OPENING:]])


def _levels(model: Any, prepared: Callable[[Array], Array], sales: Sales, chosen: Array) -> Array:
    """Items × each number of known periods."""
    levels = np.zeros((len(chosen), sales.demand.shape[1] + 1))
    for k in np.flatnonzero(chosen):
        own, level = sales.demand[k, sales.first[k] :], levels[k, sales.first[k] + 1 :]
        level[:] = own.cumsum() / np.arange(1, len(own) + 1)
        if len(own) > _OPENING:
            fit = model.forecast(prepared(own), 1, fitted=True)
            level[_OPENING:] = np.append(fit["fitted"], fit["mean"])[_OPENING - len(own) :]
    return np.nan_to_num(levels)


def _slope(demand: Array, first: Array) -> Array:
    """Of the recent periods, shrunk to 0 unless it stands well out of the noise."""
    t = np.arange(demand.shape[1])[-_TREND_PERIODS:]
    known, recent = t >= first[:, None], demand[:, -_TREND_PERIODS:]
    count = np.maximum(known.sum(axis=1, keepdims=True), 1)
    x, y = ((values - (values * known).sum(axis=1, keepdims=True) / count) * known for values in (t, recent))
    slope = divided((x * y).sum(axis=1), (x * x).sum(axis=1), 0.0)
    doubt = divided(
        ((y - slope[:, None] * x) ** 2).sum(axis=1), (x * x).sum(axis=1) * (count[:, 0] - 2), np.inf
    )
    return slope * (1 - divided(4 * doubt, slope**2, 1.0)).clip(0) * (count[:, 0] >= _OPENING)
