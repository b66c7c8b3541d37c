"""Carry-over, groups, cover and stores in the models, against optima that were worked out by hand."""

import itertools
import math

import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp

from ..reference import check
from ..samples import item, plant, presses
from .bills import built, milp_optimum, reference_figures
from .runs import cold_room, one_press, two_classes


def certain(*items, **more):
    return plant(*items, measure="gamma", target=1, **more)


BY_HAND = {
    # "a" is carried into the second period for a lot of 20, and "b" into the third.
    "a run": (one_press(), 200 + 10),
    # The same, but "a" needs no setup.
    "an initial setup": (one_press(initial_setup="a"), 100 + 10),
    # Setup and lot do not fit one period, so the setup comes a period early, and without its min_lot.
    "a bare setup": (
        certain(item("a", [0, 10], setup_time=5, min_lot=10), capacity=10, carry_over=True),
        100,
    ),
    # A may miss 40 of its 400 weighted units: 40 of "b" save 80, and 13⅓ of "a" only 53⅓.
    "groups and weights": (two_classes(), 400 + 120 + 50),
    "a cover": (certain(item("a", [10, 10, 10], max_cover=1)), 200 + 10),
    # The receipt passes the cover in the second period, which is allowed since no lot arrives then.
    "a cover and a receipt": (certain(item("a", [10, 10, 10], max_cover=0, receipts=[0, 20, 0])), 100 + 10),
    "a hard store": (cold_room(), 200 + 10),
    "a store that overflows": (cold_room(overflow_cost=3), 100 + 30 + 3 * 10),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_the_model_has_the_optimum(name):
    data, optimum = BY_HAND[name]
    model = built(data)
    assert milp_optimum(model) == pytest.approx(optimum)
    figures = reference_figures(data, lsp.plan_from_model(model))
    assert (figures.cost, figures.faults) == (pytest.approx(optimum), [])


@pytest.mark.parametrize("name", BY_HAND)
@pytest.mark.parametrize("method", ["milp", "fix-and-optimize"])
def test_the_methods_find_it(name, method):
    data, optimum = BY_HAND[name]
    result = lsp.solve(lsp.Instance.from_dict(data), method=method, window=2)
    figures = reference_figures(data, result.plan)
    assert (result.method, figures.cost, figures.faults) == (method, pytest.approx(optimum, rel=1e-5), [])


@pytest.mark.parametrize("name", BY_HAND)
def test_a_start_keeps_every_row_at_its_exact_cost(name):
    data, optimum = BY_HAND[name]
    solved = built(data)
    milp_optimum(solved)
    model = built(data, start=lsp.plan_from_model(solved))
    assert pyo.value(model.total_cost) == pytest.approx(optimum)
    assert list(broken_rows(model)) == []


def broken_rows(model):
    rows = model.component_data_objects(pyo.Constraint)
    return (row.name for row in rows if row.slack() < -1e-6)


def test_the_rows_allow_just_the_carries_that_the_rules_do():
    """Each of two items is set up, carried or neither in each of three periods, and makes nothing."""
    data = certain(item("a", [0] * 3), item("b", [0] * 3), carry_over=True, initial_setup="a")
    model = built(data)
    lots = [[0] * 3] * 2
    for states in itertools.product("-sc", repeat=6):
        setups, carried = ([[int(own == s) for own in states[k : k + 3]] for k in (0, 3)] for s in "sc")
        lsp.load_plan(model, lsp.Plan(lots, setups, carried))
        assert any(broken_rows(model)) == bool(check(data, lots, setups, carried).faults), states


def test_a_route_on_two_machines_is_carried_on_both_or_on_neither():
    routes = [{"name": "line", "uses": {"press": {}, "oven": {}}}]
    machines = [{"name": name, "carry_over": True, "initial_setup": "a"} for name in ("press", "oven")]
    data = certain(item("a", [10, 10], routes=routes), resources=machines)
    model = built(data)
    assert milp_optimum(model) == pytest.approx(0)
    assert [model.carried["a", t].value for t in (1, 2)] == pytest.approx([1, 1])
    del machines[1]["initial_setup"]
    model = built(data)
    assert milp_optimum(model) == pytest.approx(100)
    assert [model.route_carried["a", "line", t].value for t in (1, 2)] == pytest.approx([0, 1])


def test_targets_space_and_its_price_are_mutable():
    model = built(two_classes())
    model.group_target["C"] = 0.8
    assert milp_optimum(model) == pytest.approx(400 + 120 + 80)
    model = built(cold_room(overflow_cost=3))
    model.store_capacity["cold", 1] = 35
    model.overflow_cost["cold", 1] = 1
    assert milp_optimum(model) == pytest.approx(100 + 30 + 5)


def test_a_store_can_leave_no_solution():
    data = cold_room()
    data["items"][0]["min_lot"] = 30
    assert milp_optimum(built(data)) == math.inf


def test_a_plant_without_these_keys_has_none_of_their_rows_or_variables():
    model = built(presses())
    names = (
        "carried route_carried lot_is_made overflow machine_is_free within_cover within_store group_service"
    )
    assert not any(len(model.component(name)) for name in names.split())


def test_a_carry_without_carry_over_cannot_be_loaded():
    model = built(one_press(carry_over=False))
    with pytest.raises(lsp.InputError, match="carries a setup of 'b' on no machine with carry_over"):
        lsp.load_plan(model, lsp.Plan([[30, 0, 0], [0, 10, 10]], carried=[[0, 0, 0], [0, 0, 1]]))
