"""From a Pyomo model to arrays."""

from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import pyomo_lsp as lsp
from pyomo_lsp.solvers.clock import Clock
from pyomo_lsp.solvers.extraction import extract

from .problems import INF, rows_of

ENDLESS = Clock.after(INF)


@pytest.fixture
def model():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(1, 1e30))
    m.y = pyo.Var(domain=pyo.Binary)
    m.held = pyo.Var(domain=pyo.Integers)
    m.held.fix(4)
    m.unused = pyo.Var()
    m.profit = pyo.Objective(expr=3 * m.x - 5 * m.y + m.held, sense=pyo.maximize)
    m.off = pyo.Constraint(expr=m.x <= 2)
    m.off.deactivate()
    m.within = pyo.Constraint(expr=(0, m.x + 2 * m.y + m.held, 10))
    return m


def test_the_arrays_minimise_and_hold_only_what_is_active(model):
    found = extract(model, ENDLESS)
    problem = found.problem
    assert (problem.cost.tolist(), problem.offset) == ([-3, 5, 0, 0], -4)
    assert found.sense == problem.money == -1
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([1, 0, 4, -INF], [INF, 1, 4, INF])
    assert problem.integer.tolist() == [False, True, False, False]
    assert rows_of(problem) == [(-4, [1, 2, 0, 0], 6)]
    assert found.rows([model.within, model.off]).tolist() == [0, -1]


def test_a_variable_of_another_model_gets_a_column_only_if_it_is_used(model):
    other = pyo.ConcreteModel()
    other.z = pyo.Var([1, 2, 3])
    model.link = pyo.Constraint(expr=other.z[1] >= model.x)
    model.profit.expr += other.z[2]
    found = extract(model, ENDLESS)
    assert found.columns([other.z[1], other.z[2]]).tolist() == [4, 5] and found.problem.matrix.shape == (2, 6)
    with pytest.raises(lsp.InputError, match="not part of this model"):
        found.columns([other.z[3]])


def test_an_unused_variable_is_loaded_only_if_asked_for_and_without_a_value(model):
    found = extract(model, ENDLESS)

    def loaded(*also):
        pairs = found.solution(np.array([6.0, 0, 4, 9]), np.array(also, int))
        return {variable.name: value for variable, value in pairs}

    assert loaded() == {"x": 6, "y": 0}
    assert loaded(3) == {"x": 6, "y": 0, "unused": 9}
    model.unused.value = 1
    assert loaded(3) == {"x": 6, "y": 0}


@pytest.mark.parametrize("looks", [0, 1, 2])
def test_time_may_run_out_at_any_stage(model, looks):
    answers = iter([*(False for _ in range(looks)), True])
    assert extract(model, SimpleNamespace(expired=lambda: next(answers))) is None


def with_a_parameter_that_has_no_value(m):
    m.price = pyo.Param(mutable=True)
    return pyo.Constraint(expr=m.price * m.x <= 1)


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (lambda m: pyo.Constraint(expr=m.x * m.y <= 1), "part is not linear"),
        (with_a_parameter_that_has_no_value, "part cannot be evaluated"),
        (lambda m: pyo.Objective(expr=m.x), "2 active objectives"),
        (lambda m: pyo.Var(domain=pyo.RangeSet(0, 10, 5)), "part is neither continuous nor integer"),
        (lambda m: Disjunction(expr=[[m.x <= 2], [m.x >= 3]]), "part is a disjunction"),
    ],
)
def test_what_is_not_a_linear_model_is_refused_by_name(model, part, words):
    model.part = part(model)
    with pytest.raises(lsp.InputError, match=words):
        extract(model, ENDLESS)
