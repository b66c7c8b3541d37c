"""Whole solves with carry-over, groups, cover and stores, against enumeration and known optima."""

import math

import pytest

import pyomo_lsp as lsp

from ..runs import enumerated, mixed_shop
from ..samples import item, plant, solved, stored, unexplained

pytestmark = pytest.mark.no_cover


@pytest.mark.parametrize("seed", range(24))
def test_a_random_mix_of_keys_gets_the_optimum_or_the_right_verdict(seed):
    optimum = enumerated(seed)
    result = unexplained(mixed_shop(seed), gap=1e-4, time_limit=None)
    if optimum == math.inf:
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal" and result.cost == pytest.approx(optimum, rel=2e-4)
        assert result.lower_bound <= optimum + 1e-6


@pytest.mark.parametrize(("name", "line"), [("carry", 0), ("carry", 6), ("groups", 0)])
def test_a_small_plant_gets_its_known_optimum(name, line):
    case = stored(name, 3)[line]
    result = solved(case["instance"], time_limit=None)
    assert result.status == "optimal" and result.cost == pytest.approx(case["optimum"], rel=1e-3)


def test_a_lot_that_must_be_used_up_at_once_is_proven_best():
    """All 50 of the cream go into cake when it is made: 105 for two setups, and 2 × (40 + 30) to hold."""
    cream = {"name": "cream", "holding_cost": 1, "setup_cost": 5, "min_lot": 50, "max_cover": 0}
    cake = item("cake", [10, 10], holding=2, components={"cream": 1})
    result = solved(plant(cake, cream, measure="gamma", target=1), time_limit=None)
    assert result.status == "optimal" and result.cost == pytest.approx(245)


@pytest.mark.parametrize("has_store", [False, True])
def test_a_product_takes_all_that_is_made_to_use_up_a_dear_material(has_store):
    """The 100 in stock go straight into products, for two setups and 2 × (99 + 98 + 97) to hold."""
    material = {"name": "D", "holding_cost": 10, "setup_cost": 1, "initial_inventory": 100}
    part = {"name": "C", "holding_cost": 1, "setup_cost": 1, "max_cover": 0, "components": {"D": 1}}
    data = plant(item("P", [1] * 3, holding=2, setup=1, components={"C": 1}), part, material, target=1)
    if has_store:
        material["space"] = {"shed": 1}
        data["stores"] = [{"name": "shed", "capacity": 10}]
    result = solved(data, time_limit=None)
    assert result.status == "optimal" and result.cost == pytest.approx(590)


def test_opening_stock_that_overfills_a_store_refutes_a_large_bill():
    products = [item(f"P{k}", [10] * 12, 2, components={f"C{k}": 1}, space={"shed": 1}) for k in range(70)]
    products[0]["initial_inventory"] = 5000
    parts = [{"name": f"C{k}", "holding_cost": 1, "setup_cost": 50} for k in range(70)]
    data = plant(*products, *parts, stores=[{"name": "shed", "capacity": 2000}])
    assert unexplained(data).status == "infeasible"


def test_capacity_is_worth_its_overtime_during_a_run():
    run = item("a", [20] * 4, holding=100)
    data = plant(run, target=1, capacity=10, overtime=None, overtime_cost=5, carry_over=True)
    assert solved(data, time_limit=None).marginal_costs.capacity == pytest.approx([5] * 4)


def test_a_group_and_a_store_have_the_marginal_costs_that_solving_again_shows():
    def cost(level=0.9, space=60):
        bolt = item("bolt", [100, 100], 20, setup=500, group="A", space={"shed": 1})
        data = plant(bolt, target=None, stores=[{"name": "shed", "capacity": space, "overflow_cost": 0.5}])
        data["service"]["groups"] = {"A": level}
        return solved(data, gap=1e-7, time_limit=None)

    result = cost()
    marginal = result.marginal_costs
    assert marginal.by_group["A"] == pytest.approx(5 * (cost(0.901).cost - cost(0.899).cost), rel=0.05)
    assert sum(marginal.by_store["shed"]) == pytest.approx(result.cost - cost(space=61).cost, rel=0.05)


def taking_turns(periods):
    """Each period needs both items, and holding is too dear: one setup a period, and one more at first."""
    items = (item(name, [10] * periods, holding=100, setup=30, setup_time=4) for name in "ab")
    return plant(*items, measure="gamma", target=1, capacity=28, carry_over=True)


def test_a_long_horizon_is_proven_with_the_same_plan_on_any_number_of_threads():
    one, two = (solved(taking_turns(32), time_limit=None, threads=threads) for threads in (1, 2))
    assert one.status == "optimal" and one.cost == pytest.approx(30 * 33)
    assert (one.plan, one.lower_bound) == (two.plan, two.lower_bound)


@pytest.mark.parametrize("items", [16, 70])
def test_a_machine_with_many_items_spares_a_setup_in_each_later_period(items):
    """Holding is too dear for any lot to serve two periods."""
    own = (item(f"i{k}", [10] * 4, holding=100, setup=30) for k in range(items))
    result = solved(plant(*own, measure="gamma", target=1, carry_over=True), time_limit=None)
    assert result.status == "optimal" and result.cost == pytest.approx(30 * (4 * items - 3))


def test_a_plant_of_many_items_keeps_a_hard_store_that_binds():
    data = lsp.generate("tight30x26", measure="gamma").to_dict()
    for own in data["items"]:
        own["space"] = {"shed": 1}
    free = solved(data | {"stores": [{"name": "shed", "capacity": 1e9}]}, gap="3%", time_limit=None)
    capacity = 0.85 * free.evaluation.store_space["shed"].max()
    result = solved(data | {"stores": [{"name": "shed", "capacity": capacity}]}, gap="3%", time_limit=None)
    assert result.status == "optimal" and sum(result.marginal_costs.by_store["shed"]) > 0
