"""Play a plan against sampled demand, as in chapter 4 of Sidhu (2024)."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np

from .errors import InputError, quoted
from .evaluation import supply_of
from .instance import Instance
from .limits import MAX_SCENARIOS
from .loss import Array, Demand, interval_deviations
from .measures import service_level
from .plan import Plan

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
    """Estimate a plan's cost and service level. Draws are not cut off at 0, as in the exact figures."""
    if not isinstance(scenarios, Integral) or not 2 <= scenarios <= MAX_SCENARIOS:
        raise InputError(
            f"scenarios must be a whole number from 2 to {MAX_SCENARIOS:,}, not {quoted(scenarios)}"
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {quoted(seed)}")
    supply = supply_of(instance, plan)
    # Each stream has its own generator, so the figures do not depend on how many threads share them.
    step = max(1, _STREAM_CELLS // supply.size)
    streams = [(first, min(step, scenarios - first)) for first in range(0, scenarios, step)]

    def play(stream: tuple[int, int]) -> Array:
        return _play(instance, supply, np.random.default_rng([seed, stream[0]]), stream[1])

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        holding_costs, shortages = np.hstack(list(pool.map(play, streams)))
    costs = (instance.setup_cost * plan.setup).sum() + holding_costs
    levels = service_level(shortages, instance._weight.sum())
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


def _play(instance: Instance, supply: Array, rng: np.random.Generator, scenarios: int) -> Array:
    """Each scenario's holding cost and shortage, worked out in chunks that stay in the cache."""
    demand, step = Demand(instance.demand_mean, instance.demand_std), max(1, _CHUNK_CELLS // supply.size)
    figures = np.empty((2, scenarios))
    for first in range(0, scenarios, step):
        holding_cost, total_shortage = figures[:, first : first + step]
        drawn = demand.sample(rng, len(holding_cost))
        missing = drawn.cumsum(axis=2)
        missing -= supply
        shortage = np.maximum(missing, 0)
        holding_cost[:] = np.einsum("skt,kt->s", shortage - missing, instance.holding_cost)
        if instance._measure.counts_once:
            missing -= drawn
            shortage -= np.maximum(missing, 0, out=missing)
        total_shortage[:] = shortage.sum(axis=(1, 2))
    return figures


def _interval(samples: Array) -> tuple[float, float]:
    half = interval_deviations(0.95) / 2 * samples.std(ddof=1) / np.sqrt(len(samples))
    return float(samples.mean() - half), float(samples.mean() + half)
