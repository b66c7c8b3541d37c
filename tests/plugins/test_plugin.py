import json
import subprocess
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.piecewise import Piecewise
from pyomo_lsp.solvers.clock import Clock

from ..models.test_models import optimise
from ..samples import ANSWERS, case, item, plant, shop


def plugin(model, **options):
    return pyo.SolverFactory("lsp.fix_and_optimize").solve(model, **options)


def customised(measure):
    model = lsp.build_model(lsp.Instance.from_dict(shop(measure=measure, target=0.8, capacity=500)), 10)
    model.one_die = pyo.Constraint(
        model.PERIODS, rule=lambda m, t: m.setup["bolt", t] + m.setup["nut", t] <= 1
    )
    model.production["bolt", 1].setub(200)
    model.setup["nut", 4].fix(1)
    model.overtime = pyo.Var(bounds=(0, None))
    model.needs_overtime = pyo.Constraint(expr=model.overtime >= model.production["nut", 2] - 150)
    model.total_cost.expr += 3 * model.overtime
    return model


def structure(model):
    variables = [(v.name, v.fixed, v.bounds, str(v.domain)) for v in model.component_data_objects(pyo.Var)]
    return variables, [
        (c.name, c.active, str(c.expr)) for c in model.component_data_objects((pyo.Constraint, pyo.Objective))
    ]


@pytest.mark.parametrize("measure", ["beta", "gamma"])
@pytest.mark.no_cover
def test_a_callers_additions_are_respected_and_the_model_is_left_as_it_was(solver, measure):
    model = customised(measure)
    before = structure(model)
    results = plugin(model, mip_solver=solver, window=2)
    assert structure(model) == before
    assert results.solver.termination_condition == pyo.TerminationCondition.feasible
    assert (
        min(min(row.lslack(), row.uslack()) for row in model.component_data_objects(pyo.Constraint)) > -1e-5
    )
    assert model.production["bolt", 1].value <= 200 and model.setup["nut", 4].value == 1
    assert pyo.value(model.total_cost) == pytest.approx(optimise(customised(measure)), rel=0.02)
    assert results.problem.upper_bound == pytest.approx(pyo.value(model.total_cost))


def test_the_rolling_pass_keeps_setups_and_the_improvement_undoes_its_mistakes():
    # Periods 1–2 alone are best made in two lots (200 < 100 + 110), so the second setup is kept. But it
    # leaves no room for the cheap one in period 3: 200 + 200 of holding, against 100 + 110 + 10.
    instance = lsp.Instance.from_dict(plant(item("a", [10, 110, 200], setup=[100, 100, 10]), target=1))
    outcomes = []
    for improve in (False, True):
        model = lsp.build_model(instance)
        model.rest = pyo.Constraint(expr=model.setup["a", 2] + model.setup["a", 3] <= 1)
        plugin(model, window=2, improve=improve)
        outcomes.append((round(pyo.value(model.total_cost)), lsp.plan_from_model(model).setup[0].tolist()))
    assert outcomes == [(400, [1, 1, 0]), (220, [1, 0, 1])]


def test_fixings_that_leave_a_window_infeasible_are_released():
    # The first window makes "a" in both periods. Period 3 is shut, so "b" then needs all of period 2.
    a, b = item("a", [10, 10, 0], holding=50, setup=1, setup_time=20), item("b", [0, 0, 150], setup=1)
    model = lsp.build_model(lsp.Instance.from_dict(plant(a, b, capacity=[100, 100, 0], target=1)))
    plugin(model, window=2, improve=False)
    assert lsp.plan_from_model(model).production.round(6).tolist() == [[20, 0, 0], [50, 100, 0]]


def test_an_infeasible_model_is_reported_and_left_alone():
    model = lsp.build_model(lsp.Instance.from_dict(case("too-little-capacity")), 8)
    assert plugin(model).solver.termination_condition == pyo.TerminationCondition.infeasible
    assert all(variable.value is None for variable in model.production.values())


@pytest.mark.no_cover
def test_a_loaded_plan_is_never_made_worse():
    instance = lsp.generate("ps6")
    result = lsp.solve(instance)
    model = lsp.build_model(instance, 10, start=result.plan)
    plugin(model, time_limit=20)
    assert pyo.value(model.total_cost) <= result.cost * (1 + 1e-6)


def test_a_misspelt_option_and_a_nonlinear_term_are_refused():
    model = lsp.build_model(lsp.Instance.from_dict(shop()), 5)
    with pytest.raises(lsp.InputError, match="did you mean 'window'"):
        plugin(model, windows=3)
    model.curve = pyo.Constraint(expr=model.production["nut", 1] ** 2 <= 4)
    with pytest.raises(lsp.InputError, match="curve is not linear"):
        plugin(model)


def test_pyomo_solve_with_the_shipped_model_file(cli):
    data = case("small-gamma")
    data["items"][0]["name"] = "01"
    Path("small.json").write_text(json.dumps(data))
    cli("example", "--pyomo-model", "-o", "model.py")
    program = Path(sys.executable).with_name("pyomo")
    options = [
        "--solver=lsp.fix_and_optimize",
        "--solver-options=window=2",
        "--save-results=out.json",
        "--results-format=json",
    ]
    subprocess.run([program, "solve", "model.py", "small.json", *options], check=True, timeout=100)
    solution = json.loads(Path("out.json").read_text())["Solution"][1]
    assert solution["Objective"]["total_cost"]["Value"] == pytest.approx(
        ANSWERS["optimum"]["small-gamma"], rel=0.02
    )
    assert any("01" in name for name in solution["Variable"])


def test_the_big_ms_are_cut_to_the_capacity_that_is_active():
    model = lsp.build_model(lsp.Instance.from_dict(shop(capacity=[400, 100, 10, 400], overtime=5)), 4)
    model.within_capacity[4].deactivate()
    piecewise = Piecewise.of(model, Clock.after(60))
    rows = piecewise.extraction.rows(model.lot_needs_setup["bolt", t] for t in model.PERIODS)
    big_ms = -piecewise.problem.matrix.toarray()[rows, piecewise.setup[:4]]
    assert big_ms.tolist() == [400 + 5 - 20, 100 + 5 - 20, 0, model.largest_lot["bolt", 4]]
