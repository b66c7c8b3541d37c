"""The models with a bill of materials, and their caps."""

import random

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.io.model_file import write_model

from ..samples import item, plant, solved, stored
from .bills import built, milp_optimum, part, reference_figures, tiny_bill


def lots(model, name):
    return [model.production[name, t].value for t in model.PERIODS]


def with_a_spare_part(**of_the_part):
    product = item("p", [0, 0, 10], holding=50, setup=0, components={"a": 2})
    spare = item("a", [6, 0, 0], setup=1000, initial_inventory=24, backlog_cost=7) | of_the_part
    return plant(product | {"min_service": 1}, spare, measure="gamma", target=None)


def test_outside_demand_draws_only_on_what_no_later_lot_needs():
    model = built(with_a_spare_part())
    # 20 of the 24 are kept for the product, so 2 of the demand wait throughout.
    assert milp_optimum(model) == pytest.approx(3 * 7 * 2 + 2 * 20)
    for family, expected in (("supply", [24, 24, 4]), ("expected_stock", [20, 20, 0]), ("taken", [0, 0, 20])):
        assert [pyo.value(model.component(family)["a", t]) for t in model.PERIODS] == pytest.approx(expected)


def test_safety_stock_counts_what_is_reserved():
    assert milp_optimum(built(with_a_spare_part(safety_stock=[18, 18, 0], initial_inventory=26))) == 40


@pytest.mark.parametrize("seed", range(15))
def test_a_loaded_plan_has_the_references_cost_and_faults(seed):
    data, rng = tiny_bill(seed, spread=0.3), random.Random(seed)
    instance = lsp.Instance.from_dict(data)
    routes = [len(own.get("routes", [None])) for own in data["items"]]
    made = np.zeros((3, max(routes), 3))
    for number, (size, count) in enumerate(zip([5, 50, 400], routes, strict=True)):
        made[number, :count] = [[size * rng.choice([0, 1, 2]) for _ in range(3)] for _ in range(count)]
    made[np.isin(instance.lead_time, 1), :, -1] = 0
    plan = lsp.Plan.by_route(made)
    figures, model = reference_figures(data, plan), lsp.build_model(instance, 3, start=plan)
    missing = {(fault[0], fault[2] + 1) for fault in figures.faults if fault[1] == "material"}
    assert {index for index, row in model.material_rule.items() if row.slack() < -1e-9} == missing
    assert lsp.plan_from_model(model) == plan
    if not any(fault[1] in ("material", "lot") for fault in figures.faults):
        assert pyo.value(model.total_cost) == pytest.approx(figures.cost)
        rows = [*model.lot_adds_to_supply.values(), *model.sale_is_final.values()]
        assert min(row.slack() for row in rows) > -1e-9


def test_caps_allow_a_least_lot_and_packs_two_levels_down():
    product = item("p", [1], min_lot=100, components={"a": 3})
    assembly = part("a", lot_multiple=1000, components={"b": 7}, **{"yield": 0.25})
    model = built(plant(product, assembly, part("b", lot_multiple=9000), target=1))
    model.holding_cost["p", 1] = model.holding_cost["a", 1] = 100
    milp_optimum(model)
    assert [lots(model, name)[0] for name in "ab"] == pytest.approx([2000, 18_000])


@pytest.mark.parametrize(("stock", "is_changed_later"), [(50_000, False), (150, True)])
def test_caps_allow_a_surplus_that_uses_up_a_dear_part(stock, is_changed_later):
    product = item("p", [10], holding=9 if is_changed_later else 1, components={"a": 1})
    assembly = part("a", holding=9, components={"b": 1})
    model = built(plant(product, assembly, part("b", holding=5, initial_inventory=stock), target=1))
    model.holding_cost["p", 1] = 1
    assert milp_optimum(model) == pytest.approx(110 + stock - 10)


def test_a_parents_production_cap_raises_those_below_it():
    data = plant(item("p", [1], components={"a": 2}), part("a", components={"b": 3}), part("b"), target=1)
    model = built(data, production_cap={"p": 5000})
    model.production["p", 1].fix(5000)
    assert milp_optimum(model) == pytest.approx(120 + 4999)


def ladder(quantity):
    parts = [part(str(level), components={str(level + 1): quantity}) for level in range(1, 60)]
    return plant(item("0", [10], components={"1": 1}), *parts, part("60"), target=1)


def test_headroom_does_not_multiply_down_a_deep_bill():
    assert built(ladder(1)).largest_lot["60", 1] == pytest.approx(20)


def test_a_bill_that_no_solver_could_hold_is_refused():
    with pytest.raises(lsp.InputError, match="quantities"):
        built(ladder(10))


def test_data_from_before_there_were_bills_still_builds():
    data = lsp.pyomo_data(lsp.Instance.from_dict(plant(item("a", [10, 10]), target=1)))
    for name in ("COMPONENTS", "SPARE_PARTS", "BILL", "component_quantity", "item_yield", "least_net_supply"):
        del data[None][name]
    assert milp_optimum(lsp.beta_model().create_instance(data)) == pytest.approx(110)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_bill_has_the_same_optimum(tmp_path, suffix):
    path = tmp_path / f"model.{suffix}"
    write_model(lsp.Instance.from_dict(with_a_spare_part()), path, 4)
    highs = highspy.Highs()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(82) and "material_rule(a_3)" in path.read_text()


@pytest.mark.parametrize("method", ["milp", "fix-and-optimize"])
def test_the_piecewise_methods_reach_a_known_optimum(method):
    case = stored("bills", 3)[2]
    result = solved(case["instance"], method=method, segments=10)
    assert result.method == method and result.cost == pytest.approx(case["optimum"], rel=0.01)
