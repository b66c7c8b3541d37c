"""Choose each item's model, and size the errors of its cumulative demand, both from rolling origins."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..problem.advice import SLOW_MOVER
from ..problem.arrays import Array, Floats, Indices, Mask, divided
from ..tables.cells.numbers import significant
from .candidates import Candidate, candidates
from .cleaning import Sales, cleaned
from .errors import Hindsight, cumulative_variance, pooled

LEAST_PERIODS = 2

_BATCH = 500  # items of like size that are forecast together
_DIGITS = 6  # so that a saved forecast gives the same plan as one in memory
_SPARSE = 1.32  # periods between demands (Syntetos, Boylan and Croston 2005)
_LEAST_IN_A_GROUP = 25
_MOST_GROUPS = 4  # of sparse items, and of the others

_MOST_ORIGINS = 24
_MOST_AHEAD = 8  # periods for which errors are measured
_FADE = 0.95  # the weight of each earlier origin
_AGE_TO_COUNT = 6  # early origins know little, which would overstate the errors of an item that is older now

_AHEAD_TO_CHOOSE = 3
_GROWTH_OF_ERRORS = 0.75  # the power of the periods ahead that makes their errors comparable
_LOSS_POWER = 1.5  # squares would let one burst choose the model
_LEAST_RELATIVE_LOSS = 1e-3  # a perfect fit is luck
_ORIGINS_OF_OTHERS = 12  # what similar items' evidence counts for

# A living item's forecast is at least this share of its mean so far.
_LEAST_SHARE = 0.02
_LEAST_SHARE_IF_SPARSE = 0.2


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """`mean` and `cumulative_std` are items × periods ahead. `distribution` and `model` are names by item."""

    mean: Floats
    cumulative_std: Floats
    distribution: Array
    model: Array
    sales: Sales


def predict(
    history: Floats, horizon: int, season: int, done: Callable[[int], None] = lambda _: None
) -> Prediction:
    """Forecast from `history`, which is items × periods, with NaN for a blank.

    `season` is the periods in a year, or 1. `done` hears how many items are.
    """
    sales = cleaned(history)
    items, periods = history.shape
    mean = np.zeros((items, horizon))
    std = np.zeros((items, horizon))
    model = np.full(items, "no demand", object)
    size = sales.demand.sum(axis=1) / (periods - sales.first)
    finished = int(np.count_nonzero(sales.is_dead))
    for batch in _batches(np.flatnonzero(~sales.is_dead), size):
        mean[batch], std[batch], model[batch] = _predict(sales[batch], size[batch], horizon, season)
        finished += len(batch)
        done(finished)
    is_whole = (np.nan_to_num(history) % 1 == 0).all(axis=1)
    is_count = is_whole & (mean.mean(axis=1) < SLOW_MOVER)
    return Prediction(
        mean=significant(mean, _DIGITS),
        cumulative_std=np.maximum.accumulate(significant(std, _DIGITS), axis=1),
        distribution=np.where(is_count, "count", "gamma").astype(object),
        model=model,
        sales=sales,
    )


def _by_size(items: Indices, size: Floats) -> Indices:
    return items[np.argsort(size[items], kind="stable")]


def _batches(items: Indices, size: Floats) -> list[Indices]:
    if not items.size:
        return []
    return np.array_split(_by_size(items, size), math.ceil(len(items) / _BATCH))


def _predict(sales: Sales, size: Floats, horizon: int, season: int) -> tuple[Floats, Floats, list[str]]:
    """Give the mean, the cumulative deviation and the model's name. `size` is each item's mean so far."""
    periods = sales.demand.shape[1]
    origins = np.arange(max(periods - _MOST_ORIGINS, 1), periods + 1)
    is_sparse = periods - sales.first > _SPARSE * np.count_nonzero(sales.demand, axis=1)
    past = _hindsight(sales, origins, _groups(is_sparse, size))

    models = list(candidates(sales, is_sparse, season, origins, max(horizon, _MOST_AHEAD)))
    chosen = [models[n] for n in _best(models, past)]
    is_seasonal = np.array([model.name.startswith("seasonal") for model in chosen])
    least = np.where(is_sparse & ~is_seasonal, _LEAST_SHARE_IF_SPARSE, _LEAST_SHARE) * size
    forecasts = np.array([np.maximum(model.forecasts[k], least[k]) for k, model in enumerate(chosen)])

    variance = cumulative_variance(forecasts, past, is_seasonal)
    return forecasts[:, -1, :horizon], np.sqrt(variance[:, :horizon]), [model.name for model in chosen]


def _hindsight(sales: Sales, origins: Indices, group: Indices) -> Hindsight:
    items, periods = sales.demand.shape
    totals = np.pad(sales.demand.cumsum(axis=1), ((0, 0), (1, 0)))  # by the number of periods
    ends = origins[:, None] + np.arange(1, _MOST_AHEAD + 1)
    age = origins - sales.first[:, None]
    least_age = (age[:, -1:] // 2).clip(1, _AGE_TO_COUNT)
    counts = (ends <= periods) & (age >= least_age)[..., None]
    before_first = totals[np.arange(items), sales.first, None]
    return Hindsight(
        actual=totals[:, np.minimum(ends, periods)] - totals[:, origins, None],
        weight=np.where(counts, _FADE ** (periods - origins)[:, None], 0.0),
        mean_so_far=divided(totals[:, origins] - before_first, age, 0.0),
        group=group,
    )


def _groups(is_sparse: Mask, size: Floats) -> Indices:
    """Number groups of items that are alike in size and in how often they sell."""
    group = np.zeros(len(size), int)
    for first_group, is_member in ((0, ~is_sparse), (_MOST_GROUPS, is_sparse)):
        members = _by_size(np.flatnonzero(is_member), size)
        parts = min(max(len(members) // _LEAST_IN_A_GROUP, 1), _MOST_GROUPS)
        group[members] = first_group + np.arange(len(members)) * parts // max(len(members), 1)
    return group


def _loss(forecasts: Floats, past: Hindsight) -> Floats:
    near = slice(_AHEAD_TO_CHOOSE)
    errors = past.actual[..., near] - forecasts[..., near].cumsum(axis=2)
    errors /= np.arange(1, _AHEAD_TO_CHOOSE + 1) ** _GROWTH_OF_ERRORS
    return (past.weight[..., near] * np.abs(errors) ** _LOSS_POWER).sum(axis=(1, 2))


def _best(models: list[Candidate], past: Hindsight) -> Indices:
    """A few origins cannot tell models apart, so an item also goes by how they did for similar ones."""
    loss = np.array([_loss(model.forecasts, past) for model in models])  # models × items
    suits = np.array([model.suits for model in models])
    usual = divided(np.where(suits, loss, 0.0).sum(axis=0), np.count_nonzero(suits, axis=0), 0.0)
    own = np.log(np.maximum(divided(loss, usual, 1.0), _LEAST_RELATIVE_LOSS))
    origins = np.where(suits, np.count_nonzero(past.weight[:, :, 0], axis=1), 0.0)
    others = np.array([pooled(own[n], origins[n], past.group, 0.0) for n in range(len(models))])
    return np.where(suits, origins * own + _ORIGINS_OF_OTHERS * others, np.inf).argmin(axis=0)
