"""Play a plan against sampled demand, as in chapter 4 of Sidhu (2024)."""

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

_CHUNK_CELLS = 200_000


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
    demand = Demand(instance.demand_mean, instance.demand_std)
    rng = np.random.default_rng(seed)
    costs = np.full(scenarios, (instance.setup_cost * plan.setup).sum())
    shortages = np.empty(scenarios)
    step = max(1, _CHUNK_CELLS // supply.size)
    for first in range(0, scenarios, step):
        chunk = slice(first, first + step)
        drawn = demand.sample(rng, len(costs[chunk]))
        missing = drawn.cumsum(axis=2)
        missing -= supply
        shortage = np.maximum(missing, 0)
        costs[chunk] += np.einsum("skt,kt->s", shortage - missing, instance.holding_cost)
        if instance._measure.counts_once:
            missing -= drawn
            shortage -= np.maximum(missing, 0, out=missing)
        shortages[chunk] = shortage.sum(axis=(1, 2))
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


def _interval(samples: Array) -> tuple[float, float]:
    half = interval_deviations(0.95) / 2 * samples.std(ddof=1) / np.sqrt(len(samples))
    return float(samples.mean() - half), float(samples.mean() + half)
