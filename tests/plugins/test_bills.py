"""Both plugins on models with a bill of materials."""

import math
import pickle
import random

import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp

from ..models.bills import PERIODS, built, milp_optimum, part, reference_figures, tiny_bill
from ..samples import item, plant
from .test_exact_plugin import Ending, exact


def random_sum(model, rng):
    terms = []
    for _ in range(rng.choice([1, 1, 2, 3])):
        family, size = rng.choice([(model.setup, 30), (model.production, 1), (model.supply, 1)])
        terms.append(rng.choice([-1, 1, 1, 2]) * size * family[rng.choice("pab"), rng.randint(1, PERIODS)])
    return sum(terms)


def with_callers_changes(model, seed):
    """Rows, a fixed lot, objective terms and costs, each by chance."""
    rng = random.Random(seed)
    model.rules = pyo.ConstraintList()
    for _ in range(rng.choice([0, 1, 1, 2])):
        low, high = rng.choice([(None, 15), (None, 75), (20, None), (150, None), (0, 60)])
        model.rules.add((low, random_sum(model, rng), high))
    if rng.random() < 0.15:
        model.production[rng.choice("pab"), rng.randint(1, PERIODS)].fix(rng.choice([0, 50]))
    if rng.random() < 0.3:
        model.total_cost.expr += 0.2 * random_sum(model, rng)
    if rng.random() < 0.3:
        changed, cost = rng.choice("pab"), rng.choice([0.3, 9])
        for t in model.PERIODS:
            model.holding_cost[changed, t] = cost
    return model


def assert_agrees_with_the_milp(seed, spread):
    """With certain demand the MILP is exact. Otherwise its chords overstate backlog, and so the cost."""
    data = tiny_bill(seed, spread)
    optimum = milp_optimum(with_callers_changes(built(data, 12, production_cap={"p": 1500}), seed))
    model = with_callers_changes(built(data), seed)
    results = exact(model, gap=1e-2 if spread else 1e-4)
    if results.solver.termination_condition == Ending.infeasible:
        assert optimum == math.inf
        return
    assert results.solver.termination_condition == Ending.optimal
    cost, plan = results.problem.upper_bound, lsp.plan_from_model(model)
    assert results.problem.lower_bound <= optimum + 1e-6 * abs(optimum) + 1e-6
    assert reference_figures(data, plan).faults == []
    assert all(min(row.lslack(), row.uslack()) > -1e-4 for row in model.rules.values())
    assert cost == pytest.approx(
        pyo.value(with_callers_changes(built(data, start=plan), seed).total_cost), rel=1e-6, abs=1e-5
    )
    if not spread:
        assert cost == pytest.approx(optimum, rel=2e-4, abs=1e-5)


@pytest.mark.parametrize("seed", [2, 6, 12, 21, 23, 28, 31, 33, 35, 36, 41, 42])
def test_random_changes_against_the_milp(seed):
    assert_agrees_with_the_milp(seed, spread=0)


def test_a_spare_part_with_uncertain_demand_against_the_milp():
    assert_agrees_with_the_milp(21, spread=0.3)


def chain(**of_the_product):
    """A product takes 2 of an assembly, half of which is scrap, and that takes 3 of a part."""
    product = item("p", [10, 10], setup=10, holding=9, components={"a": 2}) | of_the_product
    return plant(product, part("a", components={"b": 3}, **{"yield": 0.5}), part("b", holding=0.1), target=1)


def test_asking_for_far_more_of_a_parent_raises_every_level():
    model = built(chain())
    model.contract = pyo.Constraint(expr=model.production["p", 2] >= 5000)
    results = exact(model)
    assert results.problem.lower_bound == pytest.approx(60 + 9 * 4990, rel=1e-3)
    assert model.production["b", 2].value == pytest.approx(60_000)


def test_a_cost_that_is_changed_can_make_a_surplus_pay():
    model = built(plant(item("p", [10], holding=9, components={"a": 1}), part("a", initial_inventory=900)))
    model.target, model.holding_cost["p", 1] = 1, 0.25
    results = exact(model)
    assert results.solver.termination_condition == Ending.optimal
    assert results.problem.upper_bound == pytest.approx(100 + 0.25 * 890)


def test_a_limit_on_a_components_supply_can_ask_for_its_parent():
    data = plant(item("p", [10], holding=2, components={"a": 1}), part("a", initial_inventory=900), target=1)
    model = built(data)
    model.rack = pyo.Constraint(expr=model.supply["a", 1] <= 100)
    results = exact(model)
    assert results.solver.termination_condition == Ending.optimal
    assert results.problem.upper_bound == pytest.approx(100 + 2 * 790 + 100)


def test_rows_that_contradict_the_material_rule_are_proven_infeasible():
    model = built(chain())
    model.owed = pyo.Constraint(expr=model.supply["a", 1] <= -1)
    assert exact(model).solver.termination_condition == Ending.infeasible


def test_a_reward_is_refused_only_if_it_pays_for_the_components_too():
    data = plant(item("p", [10], components={"a": 1}), part("a", unit_cost=5), target=1)
    model = built(data)
    model.unit_cost["p", 1] = -4
    assert exact(model).problem.upper_bound == pytest.approx(110 + 10)
    model.unit_cost["p", 1] = -7
    with pytest.raises(lsp.InputError, match="rewards production"):
        exact(model)


def test_a_free_surplus_without_a_limit_proves_nothing():
    data = plant(item("p", [10], components={"a": 1}), part("a", lot_multiple=7), target=1)
    model = built(data)
    model.holding_cost["p", 1] = 0
    results = exact(model)
    assert results.solver.termination_condition == Ending.feasible
    assert results.problem.upper_bound == pytest.approx(110) and results.problem.lower_bound <= 110


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (lambda m: m.material_rule["a", 2].deactivate(), r"material_rule\[a,2\]"),
        (lambda m: m.reserved["b", 1].setub(5), r"reserved\[b,1\]"),
        (lambda m: m.add_component("c", pyo.Constraint(expr=m.reserved["a", 1] <= 9)), "c uses reserved"),
    ],
)
def test_a_change_to_the_bills_own_parts_is_refused_by_name(change, name):
    model = built(chain())
    change(model)
    with pytest.raises(lsp.InputError, match=name):
        exact(model)


def test_an_edited_quantity_is_refused():
    data = lsp.pyomo_data(lsp.Instance.from_dict(chain()))
    data[None]["component_quantity"]["p", "a"] = 1
    with pytest.raises(lsp.InputError, match="component_quantity"):
        exact(lsp.beta_model().create_instance(data))


def test_fix_and_optimize_keeps_a_callers_row_on_what_is_taken():
    model = built(chain(holding_cost=0.1))
    model.rule = pyo.Constraint(expr=model.taken["a", 1] <= 30)
    pyo.SolverFactory("lsp.fix_and_optimize").solve(model)
    # The product needs lots of 15 and 5. One lot of each component is enough, if 10 assemblies are held.
    assert pyo.value(model.total_cost) == pytest.approx(40 + 0.1 * 5 + 10)


def test_a_pickled_model_is_solved():
    assert exact(pickle.loads(pickle.dumps(built(chain())))).problem.upper_bound == pytest.approx(60)


def test_a_model_that_was_pickled_before_there_were_bills_is_solved():
    model = built(plant(item("a", [10, 10]), target=1))
    for name in ("COMPONENTS", "SPARE_PARTS", "BILL", "component_quantity", "item_yield", "reserved"):
        model.del_component(model._own_parts.pop(name))
    fields = vars(model.source_instance.value)
    del fields["components"], fields["yields"], fields["_shop"].bill
    model = pickle.loads(pickle.dumps(model))
    for solver in ("lsp.decomposition", "lsp.fix_and_optimize"):
        assert pyo.SolverFactory(solver).solve(model).problem.upper_bound == pytest.approx(110)


def test_a_charge_on_stock_that_no_lot_can_add_to_is_not_taken_for_an_endless_reward():
    product = item("p", [0, 10], components={"a": 1})
    model = built(plant(product, part("a", lead_time=1, initial_inventory=30), target=1))
    model.total_cost.expr += 50 * model.supply["a", 1]
    results = exact(model)
    assert results.solver.termination_condition == Ending.optimal
    assert results.problem.upper_bound == pytest.approx(100 + 30 + 20)


def test_a_limit_on_the_setups_of_items_with_several_routes_is_kept_by_annealing():
    routes = [{"name": "make"}, {"name": "buy", "unit_cost": 3, "components": {}}]
    products = [
        item(f"P{k}", [10] * 8, components={"C": 1}, initial_inventory=20, routes=routes) for k in range(6)
    ]
    material = {"name": "C", "holding_cost": 0.1, "setup_cost": 20, "routes": [{"name": "buy"}]}
    model = built(plant(*products, material, measure="gamma", target=1, resources=[{"name": "line"}]))
    model.crew = pyo.Constraint(model.PERIODS, rule=lambda m, t: sum(m.setup[k, t] for k in m.ITEMS) <= 4)
    found = exact(model, gap=0.2, time_limit=None)
    assert found.solver.termination_condition == Ending.optimal
    assert max(sum(model.setup[k, t].value for k in model.ITEMS) for t in model.PERIODS) <= 4
