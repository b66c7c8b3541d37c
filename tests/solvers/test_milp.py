"""Each solver on problems with known answers, and what is made of a solver's doubtful answers."""

import shutil
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.solvers import other
from pyomo_lsp.solvers.clock import Clock
from pyomo_lsp.solvers.highs import Highs
from pyomo_lsp.solvers.linear import Outcome, Request, Settings
from pyomo_lsp.solvers.milp import MilpSolver

from .problems import INF, lot_and_setup, problem

SWITCHED = lot_and_setup((-INF, [1, -1000], 0), (30, [1, 0], INF), offset=5)
"""The best is a lot of 30 with its setup, for 45."""


def solve(milp, given, clock=None, **request):
    return milp.solve(given, np.full(len(given.cost), 8.0), clock or Clock.after(INF), Request(0, **request))


@pytest.fixture(params=["highs", "gurobi", "cbc", "glpk"])
def milp(request):
    if request.param == "gurobi":
        pytest.importorskip("gurobipy")
    elif request.param != "highs" and not shutil.which({"cbc": "cbc", "glpk": "glpsol"}[request.param]):
        pytest.skip(f"{request.param} is not installed")
    with closing(MilpSolver(request.param, Settings())) as solver:
        yield solver


def test_values_and_bound_come_back_in_the_problems_units(milp):
    heard = []
    outcome = solve(milp, SWITCHED, start=np.array([40.0, 1]), on_solution=heard.append)
    assert outcome.status == "finished" and outcome.values == pytest.approx([30, 1])
    if milp.name in ("highs", "gurobi"):
        assert outcome.bound == pytest.approx(45) and heard[-1] == pytest.approx([30, 1])


def test_equalities_and_ranges_hold(milp):
    outcome = solve(milp, problem([-1, 1], [(2, [1, 0], 6), (10, [1, 1], 10), (-INF, [1, 1], INF)]))
    assert outcome.values == pytest.approx([6, 4])


def test_a_row_without_variables_can_be_infeasible(milp):
    assert solve(milp, lot_and_setup((1, [0, 0], 2), (0, [1, 1], 9))).status == "infeasible"


def test_no_solver_is_started_once_time_is_up(milp):
    assert solve(milp, SWITCHED, Clock.after(0)) == Outcome("stopped") and not milp.has_run


def answering(monkeypatch, *answers):
    """HiGHS gives these answers first, for the scaled problem, and its own after that."""
    waiting = list(answers)
    own = Highs.solve

    def solve(self, *arguments):
        answer = waiting.pop(0) if waiting else own(self, *arguments)
        if isinstance(answer, Exception):
            raise answer
        return answer

    monkeypatch.setattr(Highs, "solve", solve)
    return MilpSolver("highs", Settings())


@pytest.mark.parametrize(
    ("second", "status"),
    [
        (Outcome("finished", np.ones(2)), "unbounded"),
        (Outcome("infeasible_or_unbounded"), "infeasible"),
        (Outcome("stopped"), "stopped"),
    ],
)
def test_infeasible_and_unbounded_are_told_apart(monkeypatch, second, status):
    assert solve(answering(monkeypatch, Outcome("infeasible_or_unbounded"), second), SWITCHED) == Outcome(
        status
    )


def test_a_lot_that_was_bought_with_almost_no_setup_gets_a_whole_one(monkeypatch):
    milp = answering(monkeypatch, Outcome("finished", np.array([30 / 8, 1e-9])))
    assert solve(milp, SWITCHED).values == pytest.approx([30, 1])


def test_a_solution_that_no_rounding_mends_is_an_error(monkeypatch):
    milp = answering(monkeypatch, Outcome("finished", np.zeros(2)))
    with pytest.raises(lsp.SolverError, match="breaks the model"):
        solve(milp, lot_and_setup((50, [1, 0], INF)))


@pytest.mark.parametrize(
    ("limit", "node_limit", "ran_out", "warnings"),
    [
        (None, None, True, []),
        ("limit on memory", None, False, ["highs stopped at its limit on memory."]),
        ("limit on nodes", 5, False, []),
    ],
)
def test_a_stop_is_put_down_to_its_cause(monkeypatch, limit, node_limit, ran_out, warnings):
    milp = answering(monkeypatch, Outcome("stopped", bound=-1e100, limit=limit))
    clock = Clock.after(INF)
    assert solve(milp, SWITCHED, clock, node_limit=node_limit).bound is None
    assert (clock.signals.ran_out, milp.warnings) == (ran_out, warnings)


def test_failed_attempts_are_counted(monkeypatch):
    milp = answering(monkeypatch, lsp.SolverError("first"), lsp.SolverError("second"))
    for count in ("1 subproblem", "2 subproblems"):
        assert milp.attempt(SWITCHED, np.ones(2), Clock.after(INF), Request(0)) == Outcome("stopped")
        assert milp.warnings == [f"{count} failed, and the search went on from the plan in hand: first."]


def through_pyomo(monkeypatch, name, call, **options):
    """A solver that need not be installed, whose run is `call`."""
    monkeypatch.setattr(other, "_is_available", lambda _: True)
    monkeypatch.setattr(other.PyomoSolver, "_call", lambda _, model, *__: call(model))
    return other.PyomoSolver(name, Settings(options=options)).solve(SWITCHED, Clock.after(INF), Request(0))


def ending(condition, values):
    def call(model):
        for variable, value in zip(model.x.values(), values, strict=False):
            variable.set_value(value, skip_validation=True)
        solver = SimpleNamespace(termination_condition=condition, termination_message="")
        return SimpleNamespace(solver=solver, solution=values)

    return call


@pytest.mark.parametrize(
    ("name", "condition", "values", "status", "is_kept"),
    [
        ("cbc", "maxTimeLimit", [30, 1], "stopped", True),
        ("cbc", "maxTimeLimit", [30, 0.03], "stopped", False),
        ("cbc", "maxTimeLimit", [20, 1], "stopped", False),
        ("cbc", "other", [30, 1], "stopped", True),
        ("glpk", "feasible", [30, 1], "finished", True),
    ],
)
def test_what_another_solver_hands_back_is_checked(monkeypatch, name, condition, values, status, is_kept):
    outcome = through_pyomo(monkeypatch, name, ending(pyo.TerminationCondition[condition], values))
    assert (outcome.status, outcome.values is not None) == (status, is_kept)


def test_another_solvers_failure_comes_with_advice(monkeypatch):
    with pytest.raises(lsp.SolverError, match=r"cbc failed: error; try HiGHS"):
        through_pyomo(monkeypatch, "cbc", ending(pyo.TerminationCondition.error, []))
    with pytest.raises(
        lsp.SolverError, match=r"could not be read \(StopIteration\); check the .* cuts, or try"
    ):
        through_pyomo(monkeypatch, "cbc", lambda _: next(iter([])), cuts="off")
