"""Shop rules, skewed demand and routes, against stored optima and against enumeration."""

import math

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.decomposition import turns

from ..packs import enumerated, tiny_shop
from ..samples import item, plant, presses, solved, stored, unexplained

pytestmark = pytest.mark.no_cover

STORED = [case for name in ("edges", "rules", "demand", "routes") for case in stored(name)]


def name_of(case):
    return case["instance"]["name"]


@pytest.mark.parametrize("case", STORED, ids=name_of)
def test_the_decomposition_proves_the_stored_optimum(case):
    result, optimum = unexplained(case["instance"]), case["optimum"]
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is not None:
        assert result.lower_bound <= optimum * (1 + 1e-6) + 1e-9
        assert optimum * (1 - 2e-4) - 1e-9 <= result.cost <= optimum * 1.001 + 1e-9


@pytest.mark.parametrize("method", ["milp", "fix-and-optimize"])
@pytest.mark.parametrize("case", STORED[:5] + STORED[7::5], ids=name_of)
def test_the_piecewise_methods_come_near_it(case, method):
    result, optimum = (
        unexplained(case["instance"], method=method, segments=20, time_limit=600),
        case["optimum"],
    )
    assert result.status == "infeasible" if optimum is None else result.cost <= 1.03 * optimum + 1e-9


@pytest.mark.parametrize("seed", range(80))
def test_random_shops_against_enumeration(seed, monkeypatch):
    if seed % 2:  # too few points for every pack
        monkeypatch.setattr(turns, "grid_size", lambda *_, **__: 2)
    data = tiny_shop(seed)
    optimum = enumerated(data)
    try:
        result = unexplained(data, gap=1e-6)
    except lsp.InputError as error:
        assert optimum == math.inf and "firm_lots" in str(error)
        return
    assert result.status == ("infeasible" if optimum == math.inf else "optimal")
    if result.plan:
        assert result.cost == pytest.approx(optimum, rel=2e-6) and result.lower_bound <= optimum * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(0, 80, 8))
def test_the_models_hold_the_same_rules(seed):
    data = tiny_shop(seed + 1000)
    if (optimum := enumerated(data)) < math.inf:
        assert optimum * (1 - 1e-7) <= solved(data, method="milp").cost <= 1.03 * optimum
    else:
        assert unexplained(data, method="milp").plan is None


def test_an_item_may_run_on_two_routes_at_once():
    routes = [{"name": name, "uses": {name: {}}} for name in "xy"]
    resources = [{"name": name, "capacity": 60} for name in "xy"]
    result = solved(plant(item("a", [100], routes=routes), target=1, resources=resources))
    assert result.cost == 200 and result.plan.route_setup.tolist() == [[[1], [1]]]


def test_many_items_with_floors_of_their_own_get_a_tight_bound():
    for measure in ("beta", "gamma"):
        data = (
            lsp.generate("tight", items=40, periods=6, measure=measure)
            .with_service(scope="separate")
            .to_dict()
        )
        assert solved(data, gap=0.01, time_limit=600).status == "optimal"


def test_marginal_costs_are_by_resource():
    result = solved(presses())
    assert list(result.marginal_costs.by_resource) == ["small", "large", "setters"]
    assert result.marginal_costs.capacity == pytest.approx(
        np.sum(list(result.marginal_costs.by_resource.values()), axis=0)
    )


def test_merged_segments_follow_stock_through_periods_without_demand():
    (case,) = (case for case in STORED if name_of(case) == "rules-19")
    assert solved(case["instance"], method="fix-and-optimize").cost == pytest.approx(
        case["optimum"], rel=1e-3
    )
