import shutil

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.solvers.highs import Highs
from pyomo_lsp.solvers.linear import Request
from pyomo_lsp.solvers.names import interface_for

from ..samples import ANSWERS, DATA, case, python, solved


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


PACKAGES = {
    "cplex": "cplex",
    "xpress": "xpress",
    "scip": "pyscipopt",
    "gurobi": "gurobipy",
    "highs": "highspy",
}


@pytest.mark.parametrize(
    "name",
    [
        "appsi_highs",
        "gurobi_direct",
        "gurobi_persistent",
        "cplex_direct",
        "cplex_persistent",
        "xpress",
        "xpress_persistent",
        "scip_direct",
    ],
)
def test_each_name_works_with_its_limits_and_keeps_json_clean(cli, name):
    pytest.importorskip(next(package for key, package in PACKAGES.items() if key in name))
    ran = cli(
        "solve",
        DATA / "cases/small-gamma.json",
        "--solver",
        name,
        "--method",
        "milp",
        "--segments",
        12,
        "--json",
        "-v",
    )
    assert ran.json["cost"] == pytest.approx(ANSWERS["optimum"]["small-gamma"], rel=0.005)


@pytest.mark.parametrize("name", ["cbc", "glpk", "cplex_direct", "xpress", "scip_direct"])
def test_limits_are_passed_by_the_solvers_own_names(name):
    options = interface_for(name).keywords(Request(0.02), 7, {})["options"]
    assert {0.02, 7} <= set(options.values()) and (name != "cbc" or options["timeMode"] == "elapsed")


@pytest.mark.parametrize(
    ("name", "advice"), [("ipopt", "--solver highs"), ("knitro_persistent", "knitro_direct")]
)
def test_a_name_that_cannot_work_is_refused_with_one_that_can(cli, name, advice):
    ran = cli("solve", "shop.json", "--solver", name)
    assert ran.code == 5 and advice in ran.err


def test_a_stop_at_the_gap_is_no_time_out():
    if not shutil.which("glpsol"):
        pytest.skip("glpk is not installed")
    assert (
        solved(case("small-gamma"), solver="glpk", method="milp", segments=8, gap=0.3).stop_reason
        == "finished"
    )


def test_a_log_file_has_every_subproblem(solver, tmp_path):
    solved(
        case("small-gamma"),
        solver=solver,
        method="fix-and-optimize",
        segments=6,
        solver_options={"log_file": tmp_path / "log"},
    )
    assert (tmp_path / "log").read_text().count(
        {"highs": "Solving report", "gurobi": "Optimize a model"}[solver]
    ) > 2


def test_gurobi_gives_its_licence_back(monkeypatch):
    gurobipy, held = pytest.importorskip("gurobipy"), []

    class Counted(gurobipy.Env):
        def __init__(self, **keywords):
            super().__init__(**keywords)
            held.append(True)

        def dispose(self):
            held.append(False)
            super().dispose()

    monkeypatch.setattr(gurobipy, "Env", Counted)
    solved(case("small-gamma"), solver="gurobi", method="milp", segments=6)
    assert held[:2] == [True, False]


def test_a_failed_subproblem_keeps_the_plan_in_hand(monkeypatch):
    solve = Highs.solve

    def failing(self, problem, clock, request):
        if request.subproblem:
            raise lsp.SolverError("out of memory")
        return solve(self, problem, clock, request)

    monkeypatch.setattr(Highs, "solve", failing)
    result = solved(case("small-gamma"), method="fix-and-optimize", segments=6)
    assert result.plan and "out of memory" in " ".join(result.warnings)
