"""A false bound is the worst fault there can be."""

import math
import random

import pytest

from pyomo_lsp.methods.decomposition import search

from .reference import enumerated_optimum
from .samples import item, plant, solved


def tiny(seed):
    """Two items over three periods, or one over five, with a random choice of every feature."""
    rng = random.Random(seed)
    count, periods = rng.choice([(2, 3), (2, 3), (1, 5)])
    is_certain = rng.random() < 0.2

    def series(low, high):
        return (
            [rng.uniform(low, high) for _ in range(periods)] if rng.random() < 0.4 else rng.uniform(low, high)
        )

    items = []
    for k in range(count):
        mean = [rng.choice([0, 1, 1, 1, 1]) * rng.uniform(20, 120) for _ in range(periods)]
        std = [0 if is_certain or rng.random() < 0.15 else rng.uniform(0.03, 0.45) * m for m in mean]
        items.append(
            item(
                f"i{k}",
                mean,
                std,
                series(0.5, 5),
                series(20, 500),
                setup_time=series(0, 20),
                unit_time=series(0.6, 1.3),
            )
        )
        if rng.random() < 0.3:
            items[-1]["initial_inventory"] = rng.uniform(-40, 120)
        if rng.random() < 0.25:
            items[-1]["min_service"] = rng.uniform(0.5, 0.97)
    capacity = [count * rng.choice([0, 50, 80, 110, 110, 150, 200, 200]) for _ in range(periods)]
    return plant(
        *items,
        measure=rng.choice(["beta", "beta", "gamma", "delta"]),
        target=rng.choice([0.5, 0.7, 0.85, 0.95, 1 if is_certain else 0.99]),
        scope=rng.choice(["aggregate", "aggregate", "separate"]),
        capacity=rng.choice([None, capacity, capacity, count * 75, count * 120]),
        cover_demand=rng.random() < 0.25,
    )


def assert_brackets_the_optimum(data, optimum):
    result = solved(data, gap=1e-4)
    if result.status == "infeasible":
        assert optimum == math.inf
    else:
        assert result.status == "optimal"
        assert result.lower_bound <= optimum * (1 + 1e-7)
        assert optimum * (1 - 2e-3) <= result.cost <= optimum * (1 + 1.01e-4) + 1e-9


@pytest.mark.parametrize("seed", range(40))
def test_bound_and_cost_bracket_the_optimum_on_any_grid(seed, monkeypatch):
    data = tiny(seed)
    optimum = enumerated_optimum(data)
    assert_brackets_the_optimum(data, optimum)
    monkeypatch.setattr(search, "first_grid_size", lambda *_: 10)
    assert_brackets_the_optimum(data, optimum)


@pytest.mark.parametrize("target", [0.3, 0.45, 0.6])
def test_backlog_carried_through_a_setup(target):
    data = plant(
        item("a", [100, 100, 100, 20, 20], 20, 3, 60), capacity=[90, 60, 70, 150, 100], target=target
    )
    assert_brackets_the_optimum(data, enumerated_optimum(data))


def least_cost(data, **changes):
    """The range that holds the optimum."""
    result = solved(data, gap=1e-4, **changes)
    return (result.lower_bound, result.cost) if result.plan else (math.inf, math.inf)


@pytest.mark.parametrize("seed", range(100, 112))
def test_a_stricter_problem_never_costs_less(seed):
    data = tiny(seed)
    data["service"]["target"], data["capacity"] = 0.85, 130 * len(data["items"])
    for laxer, stricter in (
        (least_cost(data), least_cost(data, target=0.9)),
        (least_cost(data), least_cost({**data, "capacity": 0.8 * data["capacity"]})),
        (least_cost(data, measure="beta"), least_cost(data, measure="gamma")),
        (least_cost(data, scope="aggregate"), least_cost(data, scope="separate")),
    ):
        assert laxer[0] <= stricter[1] * (1 + 1e-9)
