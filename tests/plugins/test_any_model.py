"""`lsp.fix_and_optimize` on models that a caller has changed, joined or written by hand."""

import json
import random
import subprocess
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from benchmarks.multi_level import multi_level_model
from pyomo_lsp.solvers.highs import Highs

from ..models.test_models import optimise
from ..samples import ANSWERS, case, item, plant, shop
from .test_plugin import plugin

Ending = pyo.TerminationCondition


def built(data, segments=8):
    return lsp.build_model(lsp.Instance.from_dict(data), segments)


def test_integer_lots_are_not_scaled(solver):
    model = built(plant(item("a", [101, 77, 133], setup=10), target=1))
    model.production.domain = pyo.NonNegativeIntegers
    plugin(model, mip_solver=solver)
    assert [lot.value for lot in model.production.values()] == [101, 77, 133]


@pytest.mark.parametrize("measure", ["beta", "gamma"])
def test_the_order_of_segments_does_not_matter(measure):
    data = lsp.pyomo_data(lsp.Instance.from_dict(shop(measure=measure)), 8)
    random.Random(1).shuffle(data[None]["SEGMENTS"][None])
    model = getattr(lsp, f"{measure}_model")().create_instance(data)
    assert plugin(model).problem.upper_bound == pytest.approx(
        optimise(built(shop(measure=measure))), rel=0.005
    )


def test_an_unbounded_model_is_called_so(solver):
    model = built(shop(measure="gamma"))
    model.gain = pyo.Var()
    model.total_cost.expr -= model.gain
    assert plugin(model, mip_solver=solver).solver.termination_condition == Ending.unbounded


def test_a_big_m_holds_and_unused_variables_keep_their_values(solver):
    model = built(shop(measure="gamma"))
    model.unused, model.permit = pyo.Var(initialize=7), pyo.Var(domain=pyo.Binary)
    model.needs_permit = pyo.Constraint(expr=model.production["bolt", 1] <= 1e12 * model.permit)
    model.total_cost.expr += 50 * model.permit
    cost = plugin(model, mip_solver=solver).problem.upper_bound
    assert (model.permit.value, model.unused.value) == (1, 7)
    assert cost == pytest.approx(optimise(built(shop(measure="gamma"))) + 50, rel=0.005)


@pytest.mark.parametrize("measure", ["beta", "gamma"])
@pytest.mark.no_cover
def test_changed_parameters_give_what_a_new_model_gives(measure):
    model, changed = (
        built(shop(measure=measure, capacity=260), 20),
        shop(measure=measure, capacity=900, target=0.9),
    )
    model.target, changed["items"][0]["setup_cost"] = 0.9, 2000
    for t in model.PERIODS:
        model.capacity[t], model.setup_cost["bolt", t] = 900, 2000
    assert optimise(model) == pytest.approx(optimise(built(changed, 20)), rel=1e-3)
    assert model.production["bolt", 1].value > 260


@pytest.mark.parametrize("setup_time", [0, 101])
def test_a_prohibitive_time_does_not_switch_capacity_off(solver, setup_time):
    closed = item("a", [10, 10], setup=1, unit_time=[1, 1e12], setup_time=[0, setup_time])
    model = built(
        plant(closed, item("b", [0, 70], setup=1), item("c", [0, 70], setup=1), capacity=100, target=1)
    )
    # Period 2 has room for 100 of the 140, so 40 are held beside the 10 of "a". There are four setups.
    assert plugin(model, mip_solver=solver).problem.upper_bound == pytest.approx(40 + 10 + 4)


def test_several_plants_as_blocks_of_one_model():
    model = pyo.ConcreteModel()
    model.north, model.south = built(shop(measure="gamma")), built(case("small-gamma"))
    for block in (model.north, model.south):
        block.total_cost.deactivate()
    model.cost = pyo.Objective(expr=model.north.total_cost.expr + model.south.total_cost.expr)
    apart = optimise(built(shop(measure="gamma"))) + optimise(built(case("small-gamma")))
    assert plugin(model).problem.upper_bound == pytest.approx(apart, rel=0.01)


def test_a_model_written_by_hand():
    model = multi_level_model(items=4, periods=6, seed=1)
    with pytest.raises(lsp.InputError, match="setups="):
        plugin(model)
    with pytest.raises(lsp.InputError, match="not binary"):
        plugin(model, setups=model.make)
    found = plugin(model, setups=model.set_up, window=3).problem.upper_bound
    assert (
        min(min(row.lslack(), row.uslack()) for row in model.component_data_objects(pyo.Constraint)) > -1e-6
    )
    assert found == pytest.approx(optimise(multi_level_model(items=4, periods=6, seed=1)), rel=0.02)


def test_an_sos_constraint_is_refused_by_name():
    model = built(shop())
    model.pick = pyo.SOSConstraint(var=model.production, sos=1)
    with pytest.raises(lsp.InputError, match="pick is an SOS"):
        plugin(model)


def test_options_string_and_tee(capsys):
    model = built(shop(measure="gamma"))
    plugin(model, options_string="window=2 gap=0.01", tee=True)
    assert "periods 1–2" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["lsp.fix_and_optimize", "lsp.decomposition"])
def test_pyomo_solve_with_a_configuration_file(cli, name):
    Path("small.json").write_text(json.dumps(case("small-gamma")))
    cli("example", "--pyomo-model", "-o", "model.py")
    config = {
        "model": {"filename": "model.py"},
        "data": {"files": ["small.json"]},
        "solvers": [{"solver name": name, "options": {"gap": 0.002}}],
        "postsolve": {"save results": "out.json", "results format": "json"},
    }
    Path("config.json").write_text(json.dumps(config))
    subprocess.run([Path(sys.executable).with_name("pyomo"), "solve", "config.json"], check=True, timeout=200)
    cost = json.loads(Path("out.json").read_text())["Problem"][0]["Upper bound"]
    assert cost == pytest.approx(ANSWERS["optimum"]["small-gamma"], rel=0.02)


def test_a_failing_subproblem_does_not_lose_the_plan(monkeypatch):
    solve = Highs.solve

    def fragile(self, problem, clock, request):
        if request.subproblem and request.start is not None:
            raise lsp.SolverError("out of memory")
        return solve(self, problem, clock, request)

    monkeypatch.setattr(Highs, "solve", fragile)
    result = lsp.solve(lsp.Instance.from_dict(shop()), method="fix-and-optimize", segments=8)
    assert result.status == "feasible" and "out of memory" in " ".join(result.warnings)
