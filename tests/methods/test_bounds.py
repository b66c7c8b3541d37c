"""A false bound is the worst fault there can be."""

import json
import math

import pytest

from pyomo_lsp.methods.decomposition import turns

from ..enumeration import STORED, tiny
from ..samples import unexplained

pytestmark = pytest.mark.no_cover

ENUMERATED = [json.loads(line) for line in STORED.read_text().splitlines()]


def assert_brackets_the_optimum(data, optimum):
    result = unexplained(data, gap=1e-4)
    if result.status == "infeasible":
        assert optimum is None
    else:
        assert result.status == "optimal"
        assert result.lower_bound <= optimum * (1 + 1e-7)
        assert optimum * (1 - 2e-3) <= result.cost <= optimum * (1 + 1.01e-4) + 1e-9


@pytest.mark.parametrize("case", ENUMERATED, ids=lambda case: case["instance"]["name"])
@pytest.mark.parametrize("coarse", [False, True])
def test_bound_and_cost_bracket_the_optimum_on_any_grid(case, coarse, monkeypatch):
    if coarse:
        monkeypatch.setattr(turns, "grid_size", lambda *_, **__: 10)
    assert_brackets_the_optimum(case["instance"], case["optimum"])


def least_cost(data, **changes):
    """The range that holds the optimum."""
    result = unexplained(data, gap=1e-4, **changes)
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
