"""Fix-and-optimize on the `cycles` formulation."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.fix_and_optimize.horizon import first_periods
from pyomo_lsp.methods.fix_and_optimize.parameters import FixAndOptimizeParameters
from pyomo_lsp.methods.fix_and_optimize.rounding import completed, is_fractional, relaxation
from pyomo_lsp.methods.fix_and_optimize.search import fix_and_optimize
from pyomo_lsp.methods.fix_and_optimize.setups import Setups
from pyomo_lsp.methods.fix_and_optimize.subproblems import solve
from pyomo_lsp.methods.fix_and_optimize.views import View, ViewWithoutThresholds
from pyomo_lsp.solvers.linear import Request

from ...models.test_cycles import certain, in_cycles
from ...samples import ANSWERS, case, item, plant, shop
from .models import optimum, read

PARAMETERS = FixAndOptimizeParameters()


def viewed(data, segments=8, kind=View):
    piecewise = read(in_cycles(data, segments))
    return kind(piecewise, Setups.of(piecewise))


def indices_of(view, columns, family):
    variables = [view.piecewise.extraction.variables[column] for column in columns]
    return {variable.index() for variable in variables if variable.parent_component().local_name == family}


def spans_left(view, problem):
    ruled_out = indices_of(view, view.paths.ruled_out(problem), "span_used")
    return {span[1:] for span in view.piecewise.blocks[0].SPANS if span not in ruled_out}


def test_fixed_setups_leave_one_path():
    view = viewed(certain(item("a", [10] * 5, setup=5, lead_time=1, initial_inventory=10)))
    problem = view.piecewise.problem.fixing(view.setup, np.array([1, 0, 0, 1, 0]))
    assert spans_left(view, problem) == {(1, 1, 0, 1), (2, 3, 1, 0), (4, 4, 0, 1), (5, 5, 1, 1)}


def test_a_free_setup_leaves_the_paths_with_and_without_it():
    view = viewed(certain(item("a", [10] * 3, setup=500)))
    problem = view.piecewise.problem.fixing(view.setup[:2], np.array([1, 0]))
    assert spans_left(view, problem) == {(1, 3, 1, 1), (1, 2, 1, 1), (3, 3, 1, 1)}


@pytest.mark.parametrize("carry_over", [False, True])
def test_leaving_spans_out_loses_no_optimum(run, carry_over):
    view = viewed(shop(capacity=600, carry_over=carry_over))
    is_held = view.setups.period == 2
    problem = view.piecewise.problem.fixing(view.setup[is_held], np.arange(is_held.sum()) == 0)
    assert len(view.paths.ruled_out(problem)) > 50
    assert problem.objective(solve(problem, view, run, Request(gap=0))) == pytest.approx(optimum(problem))


def test_a_cycle_that_the_caller_unties_from_its_setup_stays_possible():
    model = in_cycles(certain(item("a", [10] * 4, setup=100)))
    model.lot_needs_setup["a", 3].deactivate()
    model.cycle_needs_setup["a", 3].deactivate()
    model.setup["a", 3].fix(0)
    pyo.SolverFactory("lsp.fix_and_optimize").solve(model)
    assert pyo.value(model.total_cost) == pytest.approx(100 + 10 + 10)


def test_thinning_keeps_the_ends_and_every_third_level():
    view = viewed(plant(item("a", [100], 10), measure="gamma"), segments=12)
    dropped = indices_of(view, view.paths.between_every(3), "level_weight")
    assert len(view.piecewise.blocks[0].span_levels["a", 1, 1, 1, 1]) == 8
    assert {index[-1] for index in dropped} == {2, 3, 5, 6}


def test_a_fixed_cycle_keeps_the_levels_near_its_own():
    view = viewed(plant(item("a", [100], 10), measure="gamma"), segments=12)
    model = view.piecewise.blocks[0]
    values = np.zeros(len(view.unit))
    values[view.piecewise.extraction.columns(model.level_weight["a", 1, 1, 1, 1, n] for n in (4, 5))] = 0.5
    free = view.piecewise.problem
    assert view.paths.far_from(values, free, reach=1).size == 0
    far = view.paths.far_from(values, free.fixing(view.setup, 1), reach=1)
    assert {index[-1] for index in indices_of(view, far, "level_weight")} == {1, 2, 7, 8}


@pytest.mark.parametrize("horizon", [1, 2, 3, 4])
def test_a_shorter_horizon_costs_what_a_plant_of_that_length_does(horizon):
    """The third period can have no lot, and a cycle of three periods is longer than any span."""
    demand = [10, 2, 3, 40, 10]
    view = viewed(certain(item("a", demand, setup=6, firm_lots=[None, None, 0, None, None])))
    by_hand = {1: 6, 2: 6 + 2, 3: 6 + 2 + 2 * 3, 4: 6 + 2 + 2 * 3 + 6}
    assert optimum(first_periods(view.piecewise, view.setups, horizon)) == pytest.approx(by_hand[horizon])


def test_a_shorter_horizon_has_the_target_on_its_own_periods():
    view = viewed(plant(item("a", [100, 100, 100], setup=0, unit_cost=1), target=0.9))
    assert optimum(first_periods(view.piecewise, view.setups, 2)) == pytest.approx(180)


def test_the_view_without_thresholds_has_only_setups_and_spans_as_binaries():
    view = viewed(shop(), kind=ViewWithoutThresholds)
    problem = view.shrink(view.piecewise.problem)
    free_binaries = np.count_nonzero(problem.integer & (problem.lower < problem.upper))
    assert free_binaries == len(view.setup) + len(view.piecewise.blocks[0].SPANS)
    assert optimum(problem) <= optimum(view.piecewise.problem) + 1e-6


def test_completing_the_relaxation_keeps_its_whole_setups(run):
    view = viewed(shop(capacity=300))
    relaxed = relaxation(view, run, PARAMETERS)
    is_whole = ~is_fractional(relaxed, view.setups)
    assert 0 < is_whole.sum() < len(is_whole)
    values = completed(relaxed, view, run, PARAMETERS)
    assert not is_fractional(values, view.setups).any()
    assert values[view.setup[is_whole]] == pytest.approx(relaxed[view.setup[is_whole]])


@pytest.mark.parametrize("name", ["small-beta", "small-gamma"])
@pytest.mark.parametrize("counts_as_large", [False, True])
def test_the_search_starts_from_the_relaxation_and_reaches_the_optimum(run, stages, name, counts_as_large):
    view = viewed(case(name), segments=40)
    parameters = replace(PARAMETERS, levels_in_a_relaxation=100) if counts_as_large else PARAMETERS
    outcome = fix_and_optimize(view.piecewise, view.setups, run, parameters=parameters)
    assert stages[0] == "solving the relaxation"
    assert view.piecewise.problem.objective(outcome.values) == pytest.approx(
        ANSWERS["optimum"][name], rel=0.005
    )


def test_without_improvement_it_is_the_rolling_pass(stages):
    instance = lsp.Instance.from_dict(shop())
    options = {"formulation": "cycles", "improve": False, "window": 2}
    result = lsp.solve(
        instance, method="fix-and-optimize", progress=lambda now: stages.append(now.stage), **options
    )
    assert result.method == "fix-and-optimize"
    assert lsp.evaluate(instance, result.plan).service_level >= instance.service.target - 1e-6
    assert stages[1:3] == ["rolling pass, periods 1–2", "rolling pass, periods 1–4"]


def test_an_infeasible_relaxation_is_no_cause_for_a_warning():
    """Demand is 655, and the machine has 400 in all."""
    first = item("a", [100, 80, 140, 120], 15, 2, 400, setup_time=20)
    second = item("b", [60, 75, 30, 50], 10, 1.5, 300, setup_time=10)
    instance = lsp.Instance.from_dict(plant(first, second, measure="beta", target=0.95, capacity=100))
    result = lsp.solve(instance, method="fix-and-optimize", formulation="cycles")
    assert (result.status, result.warnings) == ("infeasible", [])
