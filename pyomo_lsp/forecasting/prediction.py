"""Choose each item's model, and size the errors of its cumulative demand, both from rolling origins."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..problem.advice import SLOW_MOVER
from ..problem.arrays import Array, divided
from .candidates import candidates
from .cleaning import Sales, cleaned
from .errors import cumulative_variance, pooled

LEAST_PERIODS = 2

_MOST_ORIGINS, _MOST_AHEAD, _AHEAD_TO_CHOOSE = 24, 8, 3
_SPARSE = 1.32  # periods between demands (Syntetos, Boylan and Croston 2005)
_BATCH = 500
_FADE = 0.95  # the weight of each earlier origin
_ORIGINS_OF_OTHERS = 12  # what similar items' evidence counts for
_LOSS_POWER = 1.5  # squares would let one burst choose the model
_FLOOR, _SPARSE_FLOOR = 0.02, 0.2  # of an item's mean so far


@dataclass(frozen=True)
class Prediction:
    """`mean` and `cumulative_std` are items × periods ahead, and the rest by item."""

    mean: Array
    cumulative_std: Array
    distribution: Array
    model: Array
    sales: Sales


def predict(
    history: Array, horizon: int, season: int, done: Callable[[int], None] = lambda _: None
) -> Prediction:
    """`season` is the periods in a year, or 1. `done` hears how many items are."""
    sales, shape = cleaned(history), (len(history), horizon)
    mean, std, model = np.zeros(shape), np.zeros(shape), np.full(len(history), "no demand", object)
    size = sales.demand.sum(axis=1) / (history.shape[1] - sales.first)
    alive = np.flatnonzero(~sales.is_dead)
    finished = len(history) - len(alive)
    for items in (
        np.array_split(alive[np.argsort(size[alive], kind="stable")], -(-len(alive) // _BATCH))
        if alive.size
        else ()
    ):
        mean[items], std[items], model[items] = _predict(sales[items], size[items], horizon, season)
        done(finished := finished + len(items))
    is_whole = (np.nan_to_num(history) % 1 == 0).all(axis=1)
    distribution = np.where(is_whole & (mean.mean(axis=1) < SLOW_MOVER), "count", "gamma").astype(object)
    return Prediction(
        _rounded(mean), np.maximum.accumulate(_rounded(std), axis=1), distribution, model, sales
    )


def _predict(sales: Sales, size: Array, horizon: int, season: int) -> tuple[Array, Array, Array]:
    demand, periods, items = sales.demand, sales.demand.shape[1], np.arange(len(size))
    origins = np.arange(max(periods - _MOST_ORIGINS, 1), periods + 1)
    ends = origins[:, None] + 1 + np.arange(_MOST_AHEAD)
    totals = np.pad(demand.cumsum(axis=1), ((0, 0), (1, 0)))
    actual = totals[:, np.minimum(ends, periods)] - totals[:, origins, None]
    age = origins - sales.first[:, None]
    # Early origins know little, which would overstate the errors of an item that is older now.
    weight = (
        (ends <= periods)
        * ((age >= np.minimum(age[:, -1:] // 2, 6)) & (age > 0))[..., None]
        * _FADE ** (periods - origins)[:, None]
    )
    is_sparse = age[:, -1] > _SPARSE * np.count_nonzero(demand, axis=1)
    group = _similar(is_sparse, size)
    options = list(candidates(sales, is_sparse, season, origins, max(horizon, _MOST_AHEAD)))
    loss = np.array([_loss(option.forecasts, actual, weight) for option in options])
    chosen = _best(
        loss, np.array([option.suits for option in options]), group, (weight[:, :, 0] > 0).sum(axis=1)
    )
    names = np.array([options[n].name for n in chosen], object)
    is_seasonal = np.array(["seasonal" in name for name in names])
    forecasts = np.array([options[n].forecasts[k] for k, n in zip(items, chosen, strict=True)])
    forecasts = np.maximum(
        forecasts,
        np.where(is_sparse & ~is_seasonal, _SPARSE_FLOOR, _FLOOR)[:, None, None] * size[:, None, None],
    )
    so_far = divided(totals[:, origins] - totals[items, sales.first, None], age, 0.0)
    variance = cumulative_variance(forecasts, so_far, actual, weight, group, is_seasonal)
    return forecasts[:, -1, :horizon], np.sqrt(variance[:, :horizon]), names


def _similar(is_sparse: Array, size: Array) -> Array:
    """Groups of 25 items or more, where there are so many, that are alike in size and in
    how often they sell.
    """
    group = np.zeros(len(size), int)
    for kind in (0, 1):
        members = np.flatnonzero(is_sparse == kind)
        parts = int(np.clip(len(members) // 25, 1, 4))
        group[members[np.argsort(size[members], kind="stable")]] = 4 * kind + np.arange(
            len(members)
        ) * parts // max(len(members), 1)
    return group


def _loss(forecasts: Array, actual: Array, weight: Array) -> Array:
    near = slice(_AHEAD_TO_CHOOSE)
    errors = (actual[..., near] - forecasts[..., near].cumsum(axis=2)) / np.arange(
        1, _AHEAD_TO_CHOOSE + 1
    ) ** 0.75
    return (weight[..., near] * np.abs(errors) ** _LOSS_POWER).sum(axis=(1, 2))


def _best(loss: Array, suits: Array, group: Array, origins: Array) -> Array:
    """A few origins cannot tell models apart, so an item also goes by how they did for similar ones."""
    usual = divided((loss * suits).sum(axis=0), suits.sum(axis=0), 0.0)
    own = np.log(np.maximum(divided(loss, usual, 1.0), 1e-3))
    others = np.array(
        [pooled(line, origins * allowed, group, 0.0) for line, allowed in zip(own, suits, strict=True)]
    )
    return np.where(suits, origins * own + _ORIGINS_OF_OTHERS * others, np.inf).argmin(axis=0)


def _rounded(values: Array) -> Array:
    """To six digits, so that a saved forecast gives the same plan as one in memory."""
    return np.array([float(f"{value:.6g}") for value in values.ravel().tolist()]).reshape(values.shape)
