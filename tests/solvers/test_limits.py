"""Options and limits mean to a solver what they mean to the user, and a solver ends when she says so."""

import os
import shutil
import signal
import subprocess

import psutil
import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.solvers.money import in_objective_units

from ..samples import PROGRAM, item, plant, wait_for

needs_cbc = pytest.mark.skipif(not shutil.which("cbc"), reason="CBC is not installed")


def dear(factor):
    """A plant that takes some branching, with its costs in another currency."""
    data = lsp.generate("ps9", items=4, periods=8, measure="gamma").to_dict()
    for entry in data["items"]:
        entry |= {key: entry[key] * factor for key in ("setup_cost", "holding_cost")}
    return lsp.Instance.from_dict(data)


def whole_model(instance, solver, **options):
    return lsp.solve(instance, method="milp", solver=solver, segments=5, gap=0, solver_options=options)


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_an_absolute_gap_is_in_the_users_money(solver, factor):
    name = {"highs": "mip_abs_gap", "gurobi": "MIPGapAbs"}[solver]
    close, loose = (whole_model(dear(factor), solver, **{name: size * factor}) for size in (20, 1e5))
    assert close.model_objective - close.model_bound <= 20 * factor
    assert loose.model_objective - loose.model_bound > 20 * factor


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_a_cutoff_is_in_the_users_money(factor):
    pytest.importorskip("gurobipy")
    instance = dear(factor)
    best = whole_model(instance, "gurobi").model_objective
    assert whole_model(instance, "gurobi", Cutoff=1.01 * best).model_objective == pytest.approx(best)
    assert whole_model(instance, "gurobi", Cutoff=0.99 * best).model_objective is None


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_a_target_is_in_the_users_money(solver, factor):
    target, instance = {"highs": "objective_target", "gurobi": "BestObjStop"}[solver], dear(factor)
    best = whole_model(instance, solver).model_objective
    assert whole_model(instance, solver, **{target: 0.99 * best}).model_objective == pytest.approx(best)
    early = whole_model(instance, solver, **{target: 100 * best})
    assert early.stop_reason == "finished" and "objective target" in early.warnings[0]


def test_options_are_converted_by_their_kind():
    options = {"MIPGapAbs": "8", "limits/primal": 20, "mip_rel_gap": 0.1, "Cutoff": "high"}
    unchanged = {"mip_rel_gap": 0.1, "Cutoff": "high"}
    assert in_objective_units(options, -4) == {"MIPGapAbs": 2, "limits/primal": -5, **unchanged}
    assert in_objective_units(options, None) == unchanged


def test_a_target_for_a_maximised_objective_keeps_its_sense():
    model = lsp.build_model(lsp.Instance.from_dict(plant(item("a", [30, 30], setup=50), target=1)), 4)
    model.total_cost.deactivate()
    model.profit = pyo.Objective(expr=500 - model.total_cost.expr, sense=pyo.maximize)
    pytest.importorskip("gurobipy")
    heuristic = pyo.SolverFactory("lsp.fix_and_optimize", mip_solver="gurobi")
    heuristic.solve(model, mip_solver_options={"Cutoff": 410})
    assert pyo.value(model.profit) == pytest.approx(500 - 50 - 30)


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("highs", "mip_max_improving_sols"),
        ("gurobi", "SolutionLimit"),
        pytest.param("cbc", "maxSolutions", marks=needs_cbc),
    ],
)
def test_a_limit_on_solutions_is_no_time_limit(name, option):
    if name == "gurobi":
        pytest.importorskip("gurobipy")
    result = whole_model(dear(1), name, **{option: 1})
    assert result.plan and result.stop_reason == "finished"
    assert f"{name} stopped at its" in result.warnings[0]


@needs_cbc
@pytest.mark.parametrize("command", [["solve"], ["batch", "--output-dir", "out"]], ids=lambda words: words[0])
def test_ctrl_c_ends_cbc_and_leaves_no_files(cli, command, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    cli("generate", "--family", "a90", "-o", "slow.json")
    options = ["--solver", "cbc", "--method", "milp", "--segments", "6", "--gap", "0", "--time-limit", "600"]
    with subprocess.Popen(
        [*PROGRAM, *command, "slow.json", *options], env={**os.environ, "TMPDIR": str(scratch)}
    ) as program:

        def solvers():
            children = psutil.Process(program.pid).children(recursive=True)
            return [child for child in children if is_alive(child, "pyomo.lp")]

        cbc = wait_for(solvers)[0]
        program.send_signal(signal.SIGINT)
        assert program.wait(100) == 130
    assert wait_for(lambda: not is_alive(cbc, "pyomo.lp")) and not list(scratch.iterdir())


def is_alive(process, argument):
    try:
        return argument in " ".join(process.cmdline())
    except psutil.NoSuchProcess:
        return False
