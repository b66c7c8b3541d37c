"""Play a plan against sampled demand, as in chapter 4 of Sidhu (2024)."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from numbers import Integral
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Indices
from .demand import DISTRIBUTIONS
from .demand.demand import interval_deviations
from .errors import InputError, quoted
from .evaluation import evaluate_in
from .instance import Instance, shop_of
from .measures import service_level
from .plan import Plan
from .shop import Shop
from .size_caps import MAX_SCENARIOS

# A cell is one item's demand in one period and scenario. A change to the first two changes what a seed gives.
_NORMAL_STREAM_CELLS = 10_000_000  # enough work for a thread
_OTHER_STREAM_CELLS = 1_000_000  # these are drawn all at once, so that each quantile is tabulated once
_CHUNK_CELLS = 50_000  # few enough to stay in the processor's cache
_MOST_THREADS = 4
_CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False)
class Simulation:
    """Means over the scenarios with their 95% confidence intervals, and each scenario's own figures."""

    scenarios: int
    seed: int
    cost: float
    cost_interval: tuple[float, float]
    service_level: float
    service_level_interval: tuple[float, float]
    costs: Floats = field(repr=False)
    service_levels: Floats = field(repr=False)
    group_service_level: dict[str, float] = field(default_factory=dict, repr=False)


def simulate(instance: Instance, plan: Plan, scenarios: int = 10_000, seed: int = 0) -> Simulation:
    """Play a plan against `scenarios` random draws of demand. The same `seed` gives the same draws.

    What it gives has the means `cost` and `service_level`, their 95% `cost_interval` and
    `service_level_interval`, each scenario's `costs` and `service_levels`, and `group_service_level` by name.

    Normal draws are not cut off at 0, as in the exact figures. A store's overflow is that of the expected
    stock, so it costs the same in every scenario. Raises `InputError` for a wrong number, or if the plan does
    not fit the instance.
    """
    if not isinstance(scenarios, Integral) or not 2 <= scenarios <= MAX_SCENARIOS:
        raise InputError(
            f"scenarios must be a whole number from 2 to {MAX_SCENARIOS:,}, not {quoted(scenarios)}"
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {quoted(seed)}")
    shop = shop_of(instance)
    figures = evaluate_in(shop, plan)
    supply = shop.supply(plan)
    played = _play_all(shop, supply, scenarios, seed)
    of_reserved_stock = (instance.holding_cost * (shop.net_supply(plan) - supply)).sum()
    certain_cost = figures.setup_cost + figures.production_cost + figures.overtime_cost + of_reserved_stock
    costs = certain_cost + figures.storage_cost + played.cost
    weight = instance.service_weight * shop.weight
    levels = service_level(played.shortage, weight.sum())
    return Simulation(
        scenarios=int(scenarios),
        seed=int(seed),
        cost=float(costs.mean()),
        cost_interval=_interval(costs),
        service_level=float(levels.mean()),
        service_level_interval=_interval(levels),
        costs=costs,
        service_levels=levels,
        group_service_level=shop.groups.levels(played.item_shortage / scenarios, weight),
    )


class _Stream(NamedTuple):
    """Some scenarios of some items have a generator of their own, so threads do not change the figures."""

    items: Indices
    is_normal: bool
    scenarios: range
    entropy: list[int]


class _Played(NamedTuple):
    """These are the cost of stock and backlog, and the weighted shortage, by scenario."""

    cost: Floats
    shortage: Floats
    item_shortage: Floats
    """The same shortage by item, summed over the scenarios."""


def _play_all(shop: Shop, supply: Floats, scenarios: int, seed: int) -> _Played:
    streams = _streams(shop, scenarios, seed)
    total = _Played(
        cost=np.zeros(scenarios), shortage=np.zeros(scenarios), item_shortage=np.zeros(shop.items)
    )
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        for stream, played in zip(streams, pool.map(partial(_play, shop, supply), streams), strict=True):
            own = slice(stream.scenarios.start, stream.scenarios.stop)
            total.cost[own] += played.cost
            total.shortage[own] += played.shortage
            total.item_shortage[stream.items] += played.item_shortage
    return total


def _streams(shop: Shop, scenarios: int, seed: int) -> list[_Stream]:
    """Normal paths need no quantiles, so they are drawn for all their items at once; others item by item."""
    is_normal = np.array(shop.instance.distributions) == "normal"
    groups = [np.flatnonzero(is_normal)] if is_normal.any() else []
    groups += [np.array([item]) for item in np.flatnonzero(~is_normal)]
    streams = []
    for number, items in enumerate(groups):
        are_normal = bool(is_normal[items[0]])
        cells = _NORMAL_STREAM_CELLS if are_normal else _OTHER_STREAM_CELLS
        step = max(1, cells // (len(items) * shop.periods))
        for first in range(0, scenarios, step):
            entropy = [seed, first, number] if number else [seed, first]
            streams.append(_Stream(items, are_normal, range(first, min(first + step, scenarios)), entropy))
    return streams


def _play(shop: Shop, all_supply: Floats, stream: _Stream) -> _Played:
    """`all_supply` is items × periods, for the whole shop."""
    rng = np.random.default_rng(stream.entropy)
    supply = all_supply[stream.items]
    holding_cost = shop.instance.holding_cost[stream.items]
    backlog_cost = shop.instance.backlog_cost[stream.items]
    counts_for = shop.instance.service_weight[stream.items]
    count = len(stream.scenarios)
    step = max(1, _CHUNK_CELLS // supply.size) if stream.is_normal else count
    played = _Played(cost=np.zeros(count), shortage=np.zeros(count), item_shortage=np.zeros(len(supply)))
    for first in range(0, count, step):
        chunk = slice(first, first + step)
        demand = _paths(shop, stream, rng, min(step, count - first))
        for lag, sign in shop.measure.parts:
            missing = demand[:, :, 1 - lag : demand.shape[2] - lag] - supply
            backlog = np.maximum(missing, 0)
            shortage = sign * counts_for * np.einsum("skt->sk", backlog)
            played.shortage[chunk] += shortage.sum(axis=1)
            played.item_shortage[:] += shortage.sum(axis=0)
            if lag == 0:
                played.cost[chunk] += np.einsum("skt,kt->s", backlog - missing, holding_cost)
                if backlog_cost.any():
                    played.cost[chunk] += np.einsum("skt,kt->s", backlog, backlog_cost)
    return played


def _paths(shop: Shop, stream: _Stream, rng: np.random.Generator, scenarios: int) -> Floats:
    """Draw cumulative demand, as scenarios × the stream's items × (1 + periods).

    It is a normal path with the right variances, mapped through each period's quantiles.
    """
    steps = rng.standard_normal((scenarios, len(stream.items), shop.periods))
    steps *= shop.instance.demand_std[stream.items]
    paths = np.zeros((scenarios, len(stream.items), shop.periods + 1))
    np.cumsum(steps, axis=2, out=paths[:, :, 1:])
    if stream.is_normal:
        paths += shop.demand.mean[stream.items]
        return paths
    (item,) = stream.items
    distribution = DISTRIBUTIONS[shop.instance.distributions[item]]
    for period, (mean, std) in enumerate(zip(shop.demand.mean[item], shop.demand.std[item], strict=True)):
        paths[:, 0, period] = distribution.sample(paths[:, 0, period] / std, mean, std) if std else mean
    return paths


def _interval(samples: Floats) -> tuple[float, float]:
    half = interval_deviations(_CONFIDENCE) / 2 * samples.std(ddof=1) / np.sqrt(len(samples))
    return float(samples.mean() - half), float(samples.mean() + half)
