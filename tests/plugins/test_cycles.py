"""Both plugins on the `cycles` formulation."""

import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp

from ..models.test_cycles import certain, in_cycles, with_a_crew, worst_violation
from ..models.test_models import optimise
from ..samples import ANSWERS, case, item, shop


def exactly(model):
    return pyo.SolverFactory("lsp.decomposition").solve(model, gap=1e-5)


@pytest.mark.parametrize("name", ["small-beta", "small-gamma"])
def test_the_exact_plugin_loads_a_whole_path(name):
    model = in_cycles(case(name))
    assert exactly(model).problem.upper_bound == pytest.approx(ANSWERS["optimum"][name], rel=1e-4)
    assert pyo.value(model.total_cost) == pytest.approx(ANSWERS["optimum"][name], rel=0.005)
    for family in (model.aggregate_service, model.item_service):
        family.deactivate()  # chords overstate shortage
    assert worst_violation(model) < 1e-6


def test_the_exact_plugin_passes_the_highest_level_with_a_warning(caplog):
    model = in_cycles(shop(capacity=None), segments=8)
    model.contract = pyo.Constraint(expr=model.supply["nut", 4] >= 9000)
    exactly(model)
    assert pyo.value(model.supply["nut", 4]) == pytest.approx(9000)
    assert "production_cap" in caplog.text


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda m: m.span_used["nut", 1, 2, 1, 1].fix(0), r"span_used\[nut,1,2,1,1\] is fixed"),
        (lambda m: m.level_weight["nut", 1, 2, 1, 1, 3].setub(0), r"level_weight\[nut,1,2,1,1,3\] is fixed"),
        (lambda m: m.below_threshold["nut", 3, 1].fix(1), r"below_threshold\[nut,3,1\] is fixed"),
        (lambda m: m.cycle_needs_setup.deactivate(), "cycle_needs_setup.* switched off"),
    ],
)
def test_the_exact_plugin_refuses_changes_to_the_cycles(change, named):
    model = in_cycles(shop(), segments=8)
    change(model)
    with pytest.raises(lsp.InputError, match=named):
        exactly(model)


def test_the_exact_plugin_refuses_edited_tables():
    data = lsp.pyomo_data(lsp.Instance.from_dict(shop()), 8, formulation="cycles")
    span = ("nut", 1, 1, 1, 1)
    data[None]["span_stock"][span] = tuple(
        tuple(2 * x for x in row) for row in data[None]["span_stock"][span]
    )
    with pytest.raises(lsp.InputError, match=r"span_stock.* is not as pyomo_data gave it"):
        exactly(lsp.beta_model("cycles").create_instance(data))


@pytest.mark.parametrize("names_the_crew", [False, True])
@pytest.mark.parametrize("improve", [False, True])
def test_fix_and_optimize_keeps_a_callers_binaries(names_the_crew, improve):
    model = with_a_crew(in_cycles(shop(), segments=12), price=300)
    model.setup["nut", 2].fix(0)
    best = optimise(model.clone())
    setups = {"setups": model.crew} if names_the_crew else {}
    pyo.SolverFactory("lsp.fix_and_optimize").solve(model, window=3, improve=improve, **setups)
    assert worst_violation(model) < 1e-6
    assert pyo.value(model.total_cost) == pytest.approx(best, rel=0.002 if improve else 0.1)


def test_fix_and_optimize_takes_both_formulations_in_one_model():
    data = certain(item("a", [10, 10, 10], setup=25))
    model = pyo.ConcreteModel()
    model.north = in_cycles(data)
    model.south = lsp.build_model(lsp.Instance.from_dict(data))
    for block in (model.north, model.south):
        block.total_cost.deactivate()
    model.one_crew = pyo.Constraint(
        expr=sum(b.setup["a", t] for b in (model.north, model.south) for t in (2, 3)) <= 0
    )
    model.cost = pyo.Objective(expr=model.north.total_cost.expr + model.south.total_cost.expr)
    pyo.SolverFactory("lsp.fix_and_optimize").solve(model)
    assert pyo.value(model.cost) == pytest.approx(2 * (25 + 20 + 10))


def test_fix_and_optimize_reports_a_model_without_a_solution():
    model = in_cycles(certain(item("a", [10, 10])))
    model.setup["a", 1].fix(0)
    results = pyo.SolverFactory("lsp.fix_and_optimize").solve(model)
    assert results.solver.termination_condition == pyo.TerminationCondition.infeasible
