"""Play a plan against sampled demand, as in chapter 4 of Sidhu (2024)."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np

from .arrays import Array
from .demand import DISTRIBUTIONS
from .demand.demand import interval_deviations
from .errors import InputError, quoted
from .evaluation import evaluate
from .instance import Instance, shop_of
from .measures import service_level
from .plan import Plan
from .shop import Shop
from .size_caps import MAX_SCENARIOS

_STREAM_CELLS, _CHUNK_CELLS = 10_000_000, 50_000


@dataclass(frozen=True, eq=False)
class Simulation:
    """Means over the scenarios with their 95% confidence intervals, and each scenario's own figures."""

    scenarios: int
    seed: int
    cost: float
    cost_interval: tuple[float, float]
    service_level: float
    service_level_interval: tuple[float, float]
    costs: Array = field(repr=False)
    service_levels: Array = field(repr=False)


def simulate(instance: Instance, plan: Plan, scenarios: int = 10_000, seed: int = 0) -> Simulation:
    """Estimate cost and service. Normal draws are not cut off at 0, as in the exact figures."""
    if not isinstance(scenarios, Integral) or not 2 <= scenarios <= MAX_SCENARIOS:
        raise InputError(
            f"scenarios must be a whole number from 2 to {MAX_SCENARIOS:,}, not {quoted(scenarios)}"
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {quoted(seed)}")
    shop, figures = shop_of(instance), evaluate(instance, plan)
    supply, is_normal = shop.supply(plan), np.array(instance.distributions) == "normal"
    # Normal paths need no quantiles, so they are drawn for all their items at once; others item by item.
    groups = [np.flatnonzero(is_normal)] * bool(is_normal.any()) + list(np.flatnonzero(~is_normal)[:, None])
    # Each stream has its own generator, so the figures do not depend on how many threads share them.
    streams = [
        (number, first, min(step, scenarios - first))
        for number, items in enumerate(groups)
        for step in [max(1, _STREAM_CELLS // (1 if is_normal[items[0]] else 10) // supply[items].size)]
        for first in range(0, scenarios, step)
    ]

    def play(stream: tuple[int, int, int]) -> Array:
        number, first, count = stream
        rng = np.random.default_rng([seed, first, number] if number else [seed, first])
        return _play(shop, groups[number], supply[groups[number]], rng, count)

    stock_costs, shortages = totals = np.zeros((2, scenarios))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        for (_, first, count), played in zip(streams, pool.map(play, streams), strict=True):
            totals[:, first : first + count] += played
    costs = figures.setup_cost + figures.production_cost + figures.overtime_cost + stock_costs
    levels = service_level(shortages, shop.weight.sum())
    return Simulation(
        scenarios=int(scenarios),
        seed=int(seed),
        cost=float(costs.mean()),
        cost_interval=_interval(costs),
        service_level=float(levels.mean()),
        service_level_interval=_interval(levels),
        costs=costs,
        service_levels=levels,
    )


def _play(shop: Shop, items: Array, supply: Array, rng: np.random.Generator, scenarios: int) -> Array:
    """Each scenario's cost of stock and backlog, and its shortage, in chunks that stay in the cache."""
    instance = shop.instance
    holding, late = instance.holding_cost[items], instance.backlog_cost[items]
    step = max(1, _CHUNK_CELLS // supply.size) if instance.distributions[items[0]] == "normal" else scenarios
    figures = np.zeros((2, scenarios))
    for first in range(0, scenarios, step):
        cost, shortage = figures[:, first : first + step]
        demand = _paths(shop, items, rng, len(cost))
        for lag, sign in shop.measure.parts:
            missing = demand[:, :, 1 - lag : demand.shape[2] - lag] - supply
            backlog = np.maximum(missing, 0)
            shortage += sign * backlog.sum(axis=(1, 2))
            if lag == 0:
                cost += np.einsum("skt,kt->s", backlog - missing, holding)
                cost += np.einsum("skt,kt->s", backlog, late) if late.any() else 0
    return figures


def _paths(shop: Shop, items: Array, rng: np.random.Generator, scenarios: int) -> Array:
    """Cumulative demand: a normal path with the right variances, mapped through each period's quantiles."""
    instance = shop.instance
    steps = rng.standard_normal((scenarios, len(items), shop.periods))
    steps *= instance.demand_std[items]
    paths = np.zeros((scenarios, len(items), shop.periods + 1))
    np.cumsum(steps, axis=2, out=paths[:, :, 1:])
    name, mean = instance.distributions[items[0]], shop.demand.mean[items]
    if name == "normal":
        paths += mean
        return paths
    for t, (middle, std) in enumerate(zip(mean[0], shop.demand.std[items[0]], strict=True)):
        paths[:, 0, t] = DISTRIBUTIONS[name].sample(paths[:, 0, t] / std, middle, std) if std else middle
    return paths


def _interval(samples: Array) -> tuple[float, float]:
    half = interval_deviations(0.95) / 2 * samples.std(ddof=1) / np.sqrt(len(samples))
    return float(samples.mean() - half), float(samples.mean() + half)
