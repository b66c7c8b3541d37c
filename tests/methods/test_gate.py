"""The gate alone, on one item with a demand of 10 in each of two periods.

A setup costs 100 and holding 1, so one lot costs 110 and two cost 200.
"""

import math

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods import bounds, gate
from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.plant.translation import plant_of, schedule_of
from pyomo_lsp.methods.run import Finding, Run
from pyomo_lsp.problem.result import MarginalCosts

from ..samples import item, plant

ONE_LOT = lsp.Plan([[20, 0]])
TOO_LITTLE = lsp.Plan([[15, 0]])
TOO_LATE = lsp.Plan([[0, 20]])
TOO_MUCH = lsp.Plan([[40, 0]])


def instance(setup=100, **more):
    return lsp.Instance.from_dict(plant(item("a", [10, 10], setup=setup), target=1, capacity=30, **more))


def result(plan, *, polish=True, rules=None, **found):
    with Run.start(Options(time_limit=math.inf, gap=0.01, polish=polish)) as run:
        return gate.result_of(instance(**rules or {}), Finding("method", None, plan, **found), run)


@pytest.fixture
def false_bounds_are_warnings(monkeypatch):
    monkeypatch.setattr(bounds, "FALSE_BOUND", "is false.")


@pytest.mark.parametrize(
    ("bound", "status", "reported"),
    [(None, "feasible", None), (100, "feasible", 100), (109, "optimal", 109), (110 + 1e-8, "optimal", 110)],
)
def test_the_status_is_what_the_bound_earns(bound, status, reported):
    found = result(ONE_LOT, lower_bound=bound)
    assert (found.status, found.cost, found.lower_bound) == (status, 110, reported)


def test_a_bound_above_the_cost_is_dropped(false_bounds_are_warnings):
    found = result(ONE_LOT, lower_bound=111)
    assert (found.status, found.lower_bound) == ("feasible", None)
    assert found.warnings == ["The lower bound of 111 is false."]


@pytest.mark.parametrize("plan", [TOO_LITTLE, TOO_MUCH])
def test_lots_of_the_wrong_size_are_repaired(plan):
    assert result(plan).cost == pytest.approx(110)


def test_a_plan_that_lacks_a_setup_is_withheld_with_its_marginal_costs():
    found = result(TOO_LATE, marginal_costs=MarginalCosts([0, 0], None), warnings=["Earlier."])
    assert (found.status, found.plan, found.marginal_costs) == ("no_solution", None, None)
    assert found.warnings[0] == "Earlier." and "withheld" in found.warnings[1]


def test_no_plan_is_infeasible_only_if_that_was_proven():
    assert (result(None).status, result(None, is_infeasible=True).status) == ("no_solution", "infeasible")


def test_unpolished_lots_may_miss_the_service_level_and_nothing_else():
    raw = {"polish": False, "model_objective": 105, "lower_bound": 105}
    found = result(TOO_LITTLE, **raw)
    assert (found.status, found.plan) == ("feasible", TOO_LITTLE) and "--no-polish" in found.warnings[0]
    assert result(TOO_LITTLE, rules={"cover_demand": True}, **raw).cost == pytest.approx(110)
    assert result(TOO_LITTLE, polish=False).cost == pytest.approx(110)  # it comes from no model


def test_a_best_effort_may_miss_any_promise_but_breaks_no_rule():
    found = result(TOO_LITTLE, rules={"cover_demand": True}, is_best_effort=True, lower_bound=50)
    assert (found.status, found.plan, found.lower_bound) == ("best_effort", TOO_LITTLE, None)
    assert result(TOO_MUCH, is_best_effort=True).cost == pytest.approx(110)


def test_a_plan_passes_if_it_can_be_repaired():
    with Run.start(Options(time_limit=math.inf)) as run:
        assert [gate.passes(instance(), plan, run) for plan in (ONE_LOT, TOO_LITTLE, TOO_LATE)] == [
            True,
            True,
            False,
        ]


def test_a_plugins_lots_are_never_repaired():
    assert gate.faults_of_unpolished(instance(), TOO_LITTLE) == []
    assert "cover_demand" in gate.faults_of_unpolished(instance(cover_demand=True), TOO_LITTLE)[0]
    assert "10 over its capacity" in gate.faults_of_unpolished(instance(), TOO_MUCH)[0]


@pytest.mark.parametrize(("bound", "reported"), [(400, 400), (511, None)])
def test_a_plugins_bound_is_held_to_the_callers_objective(bound, reported, false_bounds_are_warnings):
    dearer = instance(setup=500)
    callers = plant_of(dearer)
    schedule = schedule_of(dearer, callers, ONE_LOT)
    verdict = gate.verdict_on_schedule(instance(), ONE_LOT, plant=callers, schedule=schedule, bound=bound)
    assert (verdict.figures.cost, verdict.bound, bool(verdict.warnings)) == (110, reported, reported is None)


def test_ctrl_c_counts_before_the_time_limit():
    with Run.start(Options(time_limit=math.inf)) as run:
        assert gate.stop_reason(run) == "finished"
        run.clock.signals.ran_out = True
        assert gate.stop_reason(run) == "time_limit"
        run.clock.signals.interrupted = True
        assert gate.stop_reason(run) == "interrupted"
