"""Whatever a caller does to a model, `lsp.decomposition` honours it or refuses it by name."""

import logging
from itertools import pairwise

import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.plugins.constrained import Constrained

from ..samples import item, plant, presses, shop, solved
from .test_exact_plugin import Ending, built, exact


def on_highs(model):
    """The model's own optimum; None if it has no solution."""
    results = pyo.SolverFactory("appsi_highs").solve(model, load_solutions=False)
    if results.solver.termination_condition != Ending.optimal:
        return None
    model.solutions.load_from(results)
    return pyo.value(model.total_cost)


def optimum(model):
    results = exact(model, gap=1e-6)
    assert results.solver.termination_condition == Ending.optimal
    assert results.problem.lower_bound == pytest.approx(results.problem.upper_bound, rel=2e-6)
    return results.problem.upper_bound


def certain(**more):
    return plant(item("a", [30, 30, 30], setup=50), item("b", [20, 20, 20], setup=50), target=1, **more)


@pytest.mark.parametrize("dust", [-2e-15, 3e-9, 9e-7])
def test_values_that_another_solver_left_may_be_fixed(dust):
    model = built(plant(item("a", [30, 30, 30], setup=50, lot_multiple=30, min_lot=60), target=1))
    for t, lot in zip(model.PERIODS, [90, 0, 0], strict=True):
        model.setup["a", t].fix((lot > 0) + dust, skip_validation=True)
    assert optimum(model) == pytest.approx(50 + 60 + 30)
    for t, lot in zip(model.PERIODS, [90, 0, 0], strict=True):
        model.production["a", t].fix(lot + dust, skip_validation=True)
    assert optimum(model) == pytest.approx(50 + 60 + 30)


def test_the_setups_of_a_highs_solve_get_a_plan():
    model = built(shop(measure="gamma"), 10)
    approximate = on_highs(model)
    model.setup.fix()
    assert 0.95 * approximate < optimum(model) <= approximate


@pytest.mark.parametrize(
    "row",
    [
        lambda m: m.supply["a", 1] + m.production["a", 1] <= 3.3,
        lambda m: m.supply["a", 1] + m.production["b", 1] <= 3.3,
        lambda m: m.supply["a", 1] - m.supply["b", 1] + m.production["b", 1] <= 0,
        lambda m: m.supply["a", 1] == 3.3,
    ],
)
def test_a_sum_that_is_off_only_by_rounding_holds(row):
    a = item("a", [3.3, 5], setup=10, initial_inventory=1.1, receipts=[2.2, 0])
    model = built(plant(a, item("b", [3.3, 0], initial_inventory=3.3), target=1))
    model.rule = pyo.Constraint(rule=row)
    assert optimum(model) == pytest.approx(10)


def chain(length, periods=1, factor=1, part="production", **options):
    """Only the first item has demand, and each of the others must make as much as the one before."""
    demands = [[4] * periods] + [[0] * periods] * (length - 1)
    items = [item(f"P{k}", demand, setup=10) for k, demand in enumerate(demands)]
    model = lsp.build_model(lsp.Instance.from_dict(plant(*items, target=1)), 4, **options)
    model.links, amount = pyo.ConstraintList(), model.component(part)
    for this, following in pairwise(model.ITEMS):
        for t in model.PERIODS:
            model.links.add(amount[following, t] >= factor * amount[this, t])
    return model


@pytest.mark.parametrize("part", ["production", "supply"])
@pytest.mark.parametrize(
    ("length", "periods", "factor", "cost"),
    [
        (12, 1, 1, 12 * 10 + 11 * 4),
        (8, 1, 3, 8 * 10 + sum(4 * 3**k for k in range(1, 8))),
        (7, 2, 1, 7 * 10 + 4 + 6 * 16),  # one lot of 8 each; two would save 4 and cost 10
    ],
)
def test_a_chain_of_constraints_is_followed_to_its_end(length, periods, factor, cost, part):
    assert optimum(chain(length, periods, factor, part)) == pytest.approx(cost)


def test_raised_caps_make_highs_agree(caplog):
    model = chain(3)
    with caplog.at_level(logging.WARNING, "pyomo_lsp"):
        assert optimum(model) == pytest.approx(38)
    assert "production_cap" in caplog.text and "'P1', 'P2'" in caplog.text and on_highs(model) is None
    for cap in (100, {"P1": 4, "P2": 4}):
        caplog.clear()
        model = chain(3, production_cap=cap)
        assert optimum(model) == pytest.approx(38) == on_highs(model)
        assert "production_cap" not in caplog.text


@pytest.mark.parametrize(("cap", "words"), [({"P9": 1}, "no item 'P9'"), (-1, "from 0"), ("9", "a number")])
def test_a_wrong_cap_is_refused(cap, words):
    with pytest.raises(lsp.InputError, match=words):
        chain(2, production_cap=cap)


def test_constraints_in_a_circle():
    model = chain(2)
    first, second = model.production["P0", 1], model.production["P1", 1]
    model.back = pyo.Constraint(expr=first >= second)
    assert optimum(model) == pytest.approx(24)
    model.back.set_value(first >= 0.99 * second + 5)  # both must make 500
    assert optimum(model) == pytest.approx(20 + 496 + 500)
    model.back.set_value(first >= second + 1)
    assert exact(model).solver.termination_condition == Ending.infeasible


def test_a_circle_of_lots_that_cost_nothing_to_hold_proves_nothing(caplog):
    model = chain(2)
    model.back = pyo.Constraint(expr=model.production["P0", 1] >= model.production["P1", 1])
    model.holding_cost["P0", 1] = model.holding_cost["P1", 1] = 0
    results = exact(model)
    assert (results.solver.termination_condition, results.problem.upper_bound) == (Ending.feasible, 20)
    assert "upper bound" in caplog.text
    model.production.setub(1000)
    assert optimum(model) == pytest.approx(20)


def without_rows(model):
    for t in list(model.within_capacity):
        del model.within_capacity[t]


@pytest.mark.parametrize(
    "drop",
    [
        lambda m: m.within_capacity.deactivate(),
        lambda m: m.within_capacity.clear(),
        lambda m: m.del_component("within_capacity"),
        without_rows,
    ],
)
def test_capacity_rows_are_gone_however_they_are_dropped(drop):
    model = built(certain(capacity=10))
    drop(model)
    # One lot of "b" holds 60; "a" costs 140 with one lot, and 130 with two.
    assert optimum(model) == pytest.approx(130 + 110) == on_highs(model)
    assert optimum(model.clone()) == pytest.approx(240)


@pytest.mark.parametrize(
    "drop",
    [
        lambda m: m.aggregate_service.deactivate(),
        lambda m: m.aggregate_service.clear(),
        lambda m: m.del_component("aggregate_service"),
    ],
)
def test_so_is_the_service_row(drop):
    model = built({**certain(cover_demand=True), "service": {"measure": "beta", "target": 0.95}})
    drop(model)
    assert optimum(model) == pytest.approx(50 + 50) == on_highs(model)  # all is made in the last period


def test_a_row_taken_off_the_abstract_model_is_gone_too():
    abstract = lsp.beta_model()
    abstract.del_component("within_capacity")
    model = abstract.create_instance(lsp.pyomo_data(lsp.Instance.from_dict(certain(capacity=10)), 4))
    assert optimum(model) == pytest.approx(240)


def test_a_rewritten_capacity_row_is_honoured():
    model = built(certain(capacity=200))
    model.within_capacity[1].set_value(model.within_capacity[1].body <= 50)
    assert optimum(model) == pytest.approx(solved(certain(capacity=[50, 200, 200])).cost) == on_highs(model)


def test_an_index_added_to_an_own_family_is_honoured():
    model = built(plant(item("a", [30, 30, 30], setup=50), target=0.001, measure="gamma", cover_demand=True))
    model.demand_covered["a", 1] = model.supply["a", 1] >= 150
    assert optimum(model) == pytest.approx(50 + 120 + 90 + 60)


def tighten_big_m(m):
    m.lot_needs_setup["nut", 1].set_value(m.production["nut", 1] <= 50 * m.setup["nut", 1])


def add_a_floor(m):
    m.item_service["nut"] = sum(m.expected_shortage["nut", t] for t in m.PERIODS) <= 1


def redefine_stock(m):
    m.expected_stock["nut", 2].set_value(2 * m.expected_stock["nut", 2].expr)


def in_domain(name, domain):
    return lambda m: setattr(m.component(name), "domain", domain)


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (tighten_big_m, "lot_needs_setup[nut,1]"),
        (add_a_floor, "item_service[nut]"),
        (redefine_stock, "expected_stock[nut,2]"),
        (lambda m: m.supply["nut", 2].set_value(5), "supply[nut,2]"),
        (lambda m: m.aggregate_service.set_value(m.aggregate_service.body <= 3), "aggregate_service"),
        (lambda m: m.del_component("target"), "its own target was removed"),
        (lambda m: m.del_component("fill"), "its own fill was removed"),
        (lambda m: m.lot_adds_to_supply.clear(), "lot_adds_to_supply"),
        (lambda m: m.del_component("lot_needs_setup"), "lot_needs_setup"),
        (in_domain("production", pyo.RangeSet(0, 1000, 50)), "production[bolt,1]"),
        (in_domain("production", pyo.Set(initialize=[0, 200, 450])), "production[bolt,1]"),
        (in_domain("production", pyo.Reals), "production[bolt,1]"),
        (in_domain("setup", pyo.NonNegativeIntegers), "setup[bolt,1]"),
        (in_domain("fill", pyo.NonNegativeIntegers), "fill[bolt,1,1]"),
        (lambda m: m.setup["nut", 2].fix(0.5, skip_validation=True), "setup[nut,2]"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(change, name):
    model = built(shop())
    change(model)
    with pytest.raises(lsp.InputError, match=r"lsp\.fix_and_optimize") as refusal:
        exact(model)
    assert name in str(refusal.value)


@pytest.mark.parametrize("name", ["setup_time", "largest_lot", "width", "stock_slope", "base_shortage"])
def test_data_that_was_edited_on_its_way_to_the_model_is_refused_by_name(name):
    data = lsp.pyomo_data(lsp.Instance.from_dict(shop()), 4)
    data[None][name] = {index: 0.1 * value for index, value in data[None][name].items()}
    with pytest.raises(lsp.InputError, match=name):
        exact(lsp.beta_model().create_instance(data))


@pytest.mark.parametrize("name", ["ITEMS", "ROUTES"])
def test_items_or_routes_in_another_order_are_refused_and_not_mixed_up(name):
    data = lsp.pyomo_data(lsp.Instance.from_dict(presses()), 4)
    data[None][name][None].reverse()
    with pytest.raises(lsp.InputError, match=f"its {name} is not that of the instance"):
        exact(lsp.beta_model().create_instance(data))


@pytest.mark.parametrize("big_m", [1e3, 1e9, 1e12])
@pytest.mark.parametrize("is_turned_round", [False, True])
def test_a_callers_big_m_switches_however_large_it_is(big_m, is_turned_round):
    model = built(plant(item("a", [30, 40], setup=50), item("b", [20, 0], setup=50), target=1))
    model.production["a", 1].setub(30)
    if is_turned_round:  # "b" may not be made along with the first lot of "a", which leaves no plan
        model.rule = pyo.Constraint(expr=model.production["b", 1] <= big_m * (1 - model.setup["a", 1]))
        assert exact(model).solver.termination_condition == Ending.infeasible
    else:
        model.rule = pyo.Constraint(expr=model.production["a", 2] <= big_m * model.setup["b", 2])
        assert optimum(model) == pytest.approx(4 * 50)


@pytest.mark.parametrize("overtime", [5, 1000])
def test_no_overtime_is_loaded_for_a_row_that_is_gone(overtime):
    model = built(certain(capacity=10, overtime=overtime, overtime_cost=1))
    model.within_capacity.deactivate()
    assert optimum(model) == pytest.approx(240) == pyo.value(model.total_cost)


@pytest.mark.parametrize("scope", ["aggregate", "separate"])
def test_a_gamma_target_of_zero_or_less_still_binds(scope):
    model = built(plant(item("a", [30, 30, 30], setup=50), measure="gamma", scope=scope))
    model.target = 0  # with no lot the backlog adds up to twice the demand, so γ is −1
    assert optimum(model) == pytest.approx(50) == on_highs(model)
    model.target = -2
    assert optimum(model) == pytest.approx(0)
    model.target = -0.5
    with pytest.raises(lsp.InputError, match=r"breaks (aggregate|item)_service"):
        exact(model)
    model.target = None
    with pytest.raises(lsp.InputError, match="target must be a number"):
        exact(model)


def test_crossed_bounds_are_infeasible():
    model = built(certain())
    model.production["a", 2].bounds = 10, 5
    assert exact(model).solver.termination_condition == Ending.infeasible


def test_an_equality_between_lots_is_proven_by_what_those_lots_cost():
    model = built(certain())
    model.same = pyo.Constraint(expr=model.production["a", 1] == model.production["b", 1])
    model.holding_cost["a", 3] = model.holding_cost["b", 3] = 0
    model.total_cost.expr -= 0.1 * model.production["a", 1]
    assert optimum(model) == pytest.approx(240 - 6) == on_highs(model)


def test_a_far_cap_costs_no_chords():
    near, far = (lsp.pyomo_data(lsp.Instance.from_dict(shop()), production_cap=cap) for cap in (None, 1e20))
    assert far[None]["segment_count"] == near[None]["segment_count"]


def test_lots_without_a_lower_bound_are_left_to_fix_and_optimize():
    model = built(certain(capacity=200))
    model.production.domain = pyo.Integers
    pyo.SolverFactory("lsp.fix_and_optimize").solve(model)
    assert pyo.value(model.total_cost) == pytest.approx(240)


def test_a_model_that_an_earlier_release_pickled_is_solved():
    model = built(certain())
    del model._rows_as_built, model._own_parts["chord_checksum"]
    assert optimum(model) == pytest.approx(240)


@pytest.mark.parametrize("kind", ["row", "bound"])
def test_a_solution_that_breaks_the_model_is_never_loaded(kind, monkeypatch):
    model = built(presses())
    lot = model.route_production["tub", "large", 1]
    model.small = pyo.Constraint(expr=lot <= (10 if kind == "row" else 100))
    lot.setub(10 if kind == "bound" else None)
    monkeypatch.setattr(Constrained, "_add", lambda *_: None)  # as if the method had overlooked them
    with pytest.raises(lsp.InputError, match="breaks small" if kind == "row" else "breaks the bounds"):
        exact(model)
    assert lot.value is None


@pytest.mark.parametrize("name", ["appsi_highs", "appsi_gurobi"])
def test_no_row_is_without_a_finite_end(name):
    if "gurobi" in name:
        pytest.importorskip("gurobipy")
    model = built({"items": certain()["items"], "cover_demand": True, "service": {"measure": "gamma"}})
    assert all(row.has_lb() or row.has_ub() for row in model.component_data_objects(pyo.Constraint))
    pyo.SolverFactory(name).solve(model)
    assert pyo.value(model.total_cost) == pytest.approx(100)
    model.capacity[3] = 100  # so "b" is made a period early, and 20 of it are held
    pyo.SolverFactory(name).solve(model)
    assert pyo.value(model.total_cost) == pytest.approx(120)
