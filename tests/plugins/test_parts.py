"""The steps by which the exact plugin reads a model, and the plugins' options, without a search."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.plugins.callers_terms import ANY_SETUP, LOT, OVERTIME, SETUP, SUPPLY, Sum, Terms
from pyomo_lsp.plugins.own_parts import current_instance, own_block
from pyomo_lsp.plugins.stand_ins import extended
from pyomo_lsp.solvers.clock import Clock, OutOfTime

from ..samples import item, plant, presses, shop
from .test_exact_plugin import Ending, built, exact
from .test_plugin import plugin


def terms_of(model, seconds=math.inf):
    return Terms(model, model, current_instance(own_block(model)), Clock.after(seconds))


def test_rows_bounds_and_costs_are_read_by_item_route_and_period():
    model = built(presses())
    model.setup["lid", 2].fix(1)
    model.production["lid", 3].setub(70)
    model.rule = pyo.Constraint(
        expr=2 * model.supply["tub", 4] - model.route_setup["lid", "large", 1] + 5 <= 90
    )
    terms = terms_of(model)
    assert terms.rows == [
        Sum({(ANY_SETUP, 0, 0, 1): 1}, low=1, high=1),
        Sum({(LOT, 0, route, 2): 1 for route in range(3)}, high=70),
        Sum({(SUPPLY, 1, 0, 3): 2, (SETUP, 0, 1, 0): -1}, constant=5, high=90),
    ]
    costs = terms.objective.terms
    assert (costs[SETUP, 0, 1, 0], costs[LOT, 0, 2, 0], costs[OVERTIME, 1, 0, 3]) == (200, 4, 1.5)
    with pytest.raises(OutOfTime):
        terms_of(model, seconds=0)


def add_cost(term):
    return lambda m: m.total_cost.set_value(m.total_cost.expr + term(m))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (add_cost(lambda m: -9 * m.expected_stock["nut", 1]), "rewards expected stock"),
        (add_cost(lambda m: math.inf * m.setup["nut", 1]), r"the factor of setup\[nut,1\] is inf"),
        (lambda m: m.total_cost.deactivate(), "0 active objectives; use lsp.fix"),
        (lambda m: m.production["nut", 1].fix(), "is fixed, but has no value"),
        (
            lambda m: setattr(m.production["nut", 2], "domain", pyo.NonNegativeIntegers),
            "but not each production",
        ),
        (lambda m: m.load_above_capacity[1].setlb(1), "does not start at 0"),
        (lambda m: m.capacity[1].set_value(-1), "must be 0 or more"),
        (lambda m: m.add_component("second", built(shop())), "holds 2 models"),
    ],
)
def test_what_the_method_has_no_place_for_is_refused(change, words):
    model = built(shop(overtime=10, overtime_cost=1))
    change(model)
    with pytest.raises(lsp.InputError, match=words):
        terms_of(model)


def test_the_instance_has_the_capacity_that_the_model_has_now():
    model = built(presses())
    model.resource_capacity["large", 1] = 95
    model.within_resource_capacity["large", 2].deactivate()
    model.resource_load_above_capacity["large", 3].fix(0)
    model.resource_load_above_capacity["large", 4].setub(None)
    large = current_instance(model).resources[1]
    assert (large.capacity.tolist(), large.overtime.tolist()) == (
        [95, math.inf, 90, 90],
        [40, 40, 0, math.inf],
    )


def test_items_keep_a_separate_target_when_another_is_let_off():
    model = built(shop(scope="separate", target=0.9))
    model.item_service["bolt"].deactivate()
    instance = current_instance(model)
    assert (instance.service.target, instance.min_service.tolist()) == (None, [-math.inf, 0.9])


def test_only_variables_that_a_plant_lacks_get_stand_ins():
    instance = lsp.Instance.from_dict(presses())
    assert extended(instance, [(LOT, 0, 0, 2), (SUPPLY, 0, 0, 3)]).instance is instance
    more = extended(instance, [(ANY_SETUP, 0, 0, 3)])  # a lot of "lid" in the last period arrives too late
    assert (more.twin, more.flag) == ({0: 2}, {0: 3})
    assert np.argwhere(more.is_late).tolist() == [[0, route, 3] for route in range(3)]
    assert more.instance.lot_multiple.tolist() == [10, 0, 10, 0] and not more.instance.demand_mean[2:].any()


@pytest.fixture
def model():
    return built(plant(item("a", [10, 10]), target=1))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"options_string": "window"}, "key=value"),
        ({"mip_solver_options": 3}, "mip_solver_options cannot be 3"),
        ({"setups": "missing"}, "no variable 'missing'"),
        ({"options": {"window": 0}}, "window must be"),
    ],
)
def test_a_wrong_option_is_refused(model, options, words):
    with pytest.raises(lsp.InputError, match=words):
        plugin(model, **options)


def test_an_abstract_model_is_refused():
    with pytest.raises(lsp.InputError, match="abstract"):
        plugin(lsp.beta_model())


def test_pyomos_own_ways_to_give_options_work(model, tmp_path):
    with pyo.SolverFactory("lsp.fix_and_optimize", solver_io=None, options={"setups": "setup"}) as solver:
        assert solver.available() and solver.license_is_valid() and solver.warm_start_capable()
        solver.set_options("load_solutions=no")
        assert solver.solve(model, keepfiles=True, logfile=tmp_path / "log").problem.upper_bound == 110
        assert model.setup["a", 1].value is None and "HiGHS" in (tmp_path / "log").read_text()
        assert solver.solve(model, timelimit=1e-9).solver.termination_condition == Ending.maxTimeLimit


def test_a_block_can_be_solved_alone(model):
    whole = pyo.ConcreteModel()
    whole.part = pyo.Block()
    whole.part.inner = model
    assert exact(whole.part).problem.upper_bound == pytest.approx(110)
    assert model.production["a", 1].value == pytest.approx(20)
