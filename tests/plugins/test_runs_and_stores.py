"""Both plugins on models with carry-over, groups, cover and stores."""

import math
import random

import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp

from ..models.bills import PERIODS, built, milp_optimum, part, reference_figures
from ..models.runs import cold_room, one_press, tiny_plant, two_classes
from ..samples import item, plant
from .test_bills import with_callers_changes
from .test_exact_plugin import Ending, exact
from .test_plugin import plugin


def with_changed_runs(model, seed):
    """Fixed setups, carries and lots, a row and a cost on carries, each by chance."""
    rng = random.Random(seed)

    def one_of(*families):
        family = rng.choice([family for family in families if family.index_set()])
        return family[rng.choice(list(family.index_set()))]

    with_callers_changes(model, seed)
    if rng.random() < 0.3:
        one_of(model.setup, model.route_setup).fix(rng.choice([0, 1, 1]))
    if rng.random() < 0.3:
        carry = one_of(model.carried, model.route_carried)
        carry.fix(rng.choice([0, carry.ub]))
    if rng.random() < 0.2:
        one_of(model.production, model.route_production).bounds = rng.choice([(0, 10), (20, 50), (10, None)])
    if rng.random() < 0.3:
        model.rules.add(sum(model.carried["p", t] for t in range(1, PERIODS + 1)) <= 1)
    if rng.random() < 0.3:
        model.total_cost.expr += rng.choice([-15, 15]) * one_of(model.carried, model.route_carried)
    return model


def assert_agrees_with_the_milp(seed):
    """With certain demand the MILP is exact."""
    data = tiny_plant(seed)
    optimum = milp_optimum(with_changed_runs(built(data, production_cap=1500), seed))
    model = with_changed_runs(built(data), seed)
    results = exact(model, gap=1e-4)
    if optimum == math.inf:
        assert results.solver.termination_condition == Ending.infeasible
        return
    assert results.problem.lower_bound <= optimum + 1e-6 * abs(optimum) + 1e-6
    assert results.problem.upper_bound == pytest.approx(optimum, rel=2e-4, abs=1e-5)
    assert results.solver.termination_condition == Ending.optimal
    assert pyo.value(model.total_cost) == pytest.approx(optimum, rel=2e-4, abs=1e-5)
    assert reference_figures(data, lsp.plan_from_model(model)).faults == []


@pytest.mark.parametrize("seed", [112, 127, 128, 134, 136, 139, 140, 144, 184, 235])
@pytest.mark.no_cover
def test_random_changes_against_the_milp(seed):
    assert_agrees_with_the_milp(seed)


def add_cost(term):
    return lambda m: m.total_cost.set_value(m.total_cost.expr + term(m))


def add_row(rule):
    return lambda m: m.add_component("rule", pyo.Constraint(rule=rule))


def late(**more):
    """A lot in the last period arrives too late."""
    own = item("a", [0, 10], lead_time=1, **more)
    return plant(own, measure="gamma", target=1, carry_over=True)


def two_presses():
    routes = [{"name": name, "uses": {name: {}}} for name in ("left", "right")]
    presses = [{"name": name, "carry_over": True, "initial_setup": "a"} for name in ("left", "right")]
    return plant(item("a", [10, 10], routes=routes), measure="gamma", target=1, resources=presses)


@pytest.mark.parametrize("solve", [exact, plugin])
@pytest.mark.parametrize(
    ("data", "change", "optimum"),
    [
        (one_press(), lambda m: None, 200 + 10),
        # "b" is then set up in the first period, and runs through the second.
        (one_press(), lambda m: m.carried["b", 2].fix(1), 200 + 30),
        (one_press(), lambda m: m.carried["b", 3].fix(0), 200 + 10 + 10),
        (one_press(), lambda m: m.production["a", 2].setub(15), 200 + 5 + 10),
        (one_press(), lambda m: m.production["b", 3].fix(25), 200 + 10 + 15),
        (one_press(), add_cost(lambda m: 25 * m.carried["a", 2]), 200 + 30),
        (late(min_lot=5), lambda m: m.setup["a", 2].fix(1), 200),
        (two_presses(), lambda m: m.carried["a", 2].fix(0), 10),
        (two_presses(), lambda m: m.route_carried["a", "left", 1].fix(0), 0),
        (two_presses(), add_cost(lambda m: -7 * m.carried["a", 2]), -7),
        (two_classes(), lambda m: m.group_target["C"].set_value(0.8), 400 + 120 + 80),
        (two_classes(), lambda m: m.group_service["A"].deactivate(), 50),
        (cold_room(), lambda m: m.store_capacity["cold", 1].set_value(40), 100 + 30),
        (cold_room(), lambda m: m.within_store["cold", 1].deactivate(), 100 + 30),
        (cold_room(overflow_cost=3), lambda m: m.overflow_cost["cold", 1].set_value(5), 100 + 30 + 50),
        (cold_room(overflow_cost=3), lambda m: m.within_store.deactivate(), 100 + 30),
        (cold_room(overflow_cost=3), add_cost(lambda m: 2 * m.space_used["cold", 1]), 200 + 10),
    ],
)
def test_changes_that_were_worked_out_by_hand(solve, data, change, optimum):
    model = built(data)
    change(model)
    results = solve(model)
    assert results.problem.upper_bound == pytest.approx(optimum, abs=1e-3)
    assert pyo.value(model.total_cost) == pytest.approx(optimum, abs=1e-3)
    rows = model.component_data_objects(pyo.Constraint, active=True)
    assert all(min(row.lslack(), row.uslack()) > -1e-4 for row in rows)


def test_a_parent_is_made_to_empty_a_store_that_the_caller_has_filled():
    product = item("p", [10], setup=0, holding=2, components={"a": 1})
    stores = [{"name": "rack", "capacity": 20}]
    model = built(plant(product, part("a", space={"rack": 1}), measure="gamma", target=1, stores=stores))
    model.production["a", 1].setlb(500)
    results = exact(model)
    assert results.solver.termination_condition == Ending.optimal
    assert results.problem.upper_bound == pytest.approx(10 + 20 + 2 * 470)


def test_a_setup_is_possible_where_the_cover_leaves_no_room_for_a_lot():
    model = built(plant(item("a", [10, 10], initial_inventory=15, max_cover=0), measure="gamma", target=1))
    model.setup["a", 1].fix(1)
    assert exact(model).problem.upper_bound == pytest.approx(200 + 5)


@pytest.mark.parametrize(
    ("data", "change", "words"),
    [
        (late(), lambda m: m.production["a", 2].setlb(1), r"production\[a,2\] can ask for a lot of 'a'"),
        (
            plant(item("a", [10, 10], min_lot=5), carry_over=True),
            add_row(lambda m: m.carried["a", 2] >= 1),
            "rule can ask for a carried setup of 'a' in period 2",
        ),
        (one_press(), lambda m: m.machine_is_free.deactivate(), "machine_is_free"),
        (one_press(), lambda m: m.carried_through["a", 2].fix(0), r"carried_through\[a,2\] is fixed"),
        (cold_room(), lambda m: m.carried["a", 2].fix(1), "uses no machine with carry_over"),
        (cold_room(), add_row(lambda m: m.space_used["cold", 1] <= 9), "rule uses expected_stock"),
        (cold_room(), lambda m: m.store_capacity["cold", 1].set_value(-1), "must be 0 or more"),
        (cold_room(overflow_cost=3), lambda m: m.overflow["cold", 1].setub(5), r"overflow\[cold,1\]"),
        (cold_room(overflow_cost=3), lambda m: m.overflow_cost["cold", 1].set_value(-1), "rewards"),
        (two_classes(), lambda m: m.group_target["A"].set_value("high"), r"group_target\[A\] must be"),
    ],
)
def test_what_the_exact_plugin_has_no_place_for_is_refused(data, change, words):
    model = built(data)
    change(model)
    with pytest.raises(lsp.InputError, match=words):
        exact(model)
