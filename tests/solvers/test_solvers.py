import shutil

import pytest

import pyomo_lsp as lsp

from ..samples import ANSWERS, case, python, solved


@pytest.mark.parametrize(("name", "program"), [("cbc", "cbc"), ("glpk", "glpsol")])
def test_other_pyomo_solvers(name, program, method):
    if not shutil.which(program):
        pytest.skip(f"{name} is not installed")
    result = solved(case("small-gamma"), solver=name, method=method, segments=12)
    assert result.cost == pytest.approx(ANSWERS["optimum"]["small-gamma"], rel=0.005)
    assert method == "decomposition" or result.solver == name


def test_a_missing_solver_exits_5_with_advice(cli, method):
    ran = cli("solve", "shop.json", "--solver", "nonesuch", "--method", method)
    assert (ran.code, ran.out) == (5, "") and "--solver highs" in ran.err


def test_without_gurobipy_gurobi_exits_5(cli):
    ran = python(
        "import sys; sys.modules['gurobipy'] = None; from pyomo_lsp.cli.main import run; run()",
        "solve",
        "shop.json",
        "--solver",
        "gurobi",
    )
    assert ran.returncode == 5 and "--solver highs" in ran.stderr


def test_a_model_too_large_for_the_free_licence_exits_5(cli):
    pytest.importorskip("gurobipy")
    cli("generate", "-o", "large.json")
    ran = cli("solve", "large.json", "--solver", "gurobi", "--method", "milp", "--time-limit", 10)
    if ran.code != 5:
        pytest.skip("this Gurobi has a full licence")
    assert "too large" in ran.err and "HiGHS" in ran.err


def test_solver_options_reach_the_solver_and_misspelt_ones_are_refused(solver):
    instance, log = lsp.Instance.from_dict(case("small-beta")), []
    options = {"highs": {"presolve": "off"}, "gurobi": {"Presolve": "0"}}[solver]
    lsp.solve(instance, method="milp", solver=solver, segments=6, solver_options=options, log=log.append)
    assert {"highs": "Presolve is switched off", "gurobi": "Presolve  0"}[solver] in "".join(log)
    with pytest.raises(lsp.InputError, match="presolv"):
        lsp.solve(instance, solver=solver, solver_options={"presolv": 0})
