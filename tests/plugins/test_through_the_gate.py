"""Both plugins' answers are evaluated exactly, so that a fault in a method or a model does not go unseen."""

from dataclasses import replace

import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods import bounds
from pyomo_lsp.methods.piecewise import Piecewise
from pyomo_lsp.plugins import decomposition
from pyomo_lsp.plugins.audit import Audit
from pyomo_lsp.plugins.constrained import Constrained

from ..samples import item, plant
from .test_exact_plugin import Ending, built, exact
from .test_plugin import plugin


@pytest.fixture
def model():
    """One lot would cost 110, but does not fit. Two cost 200."""
    return built(plant(item("a", [10, 10], setup_time=5), target=1, capacity=20))


def test_a_false_bound_is_dropped_and_proves_nothing(model, monkeypatch):
    solved = decomposition._solved

    def too_sure(*arguments):
        best = solved(*arguments)
        best.bound = 300
        return best

    monkeypatch.setattr(decomposition, "_solved", too_sure)
    monkeypatch.setattr(bounds, "FALSE_BOUND", "is false.")
    results = exact(model)
    assert (results.solver.termination_condition, results.problem.lower_bound) == (
        Ending.feasible,
        -float("inf"),
    )
    assert results.solver.message == "The lower bound of 300 is false."


def test_a_plan_that_the_audit_lets_by_is_still_refused(model, monkeypatch):
    monkeypatch.setattr(Constrained, "plan", lambda *_: lsp.Plan([[20, 0]]))
    with pytest.raises(lsp.InputError, match=r"breaks within_capacity\[1\]"):
        exact(model)
    monkeypatch.setattr(Audit, "faults", lambda *_: iter([]))
    with pytest.raises(lsp.InputError, match="fails the exact check: Period 1 has a load of 25"):
        exact(model)
    assert model.production["a", 1].value is None


@pytest.mark.parametrize("load", [True, False])
def test_fix_and_optimize_warns_of_a_plan_that_breaks_a_rule(model, monkeypatch, caplog, load):
    def without_capacity(piecewise):
        problem = piecewise.extraction.problem
        row_upper = problem.row_upper.copy()
        row_upper[piecewise.extraction.rows(model.within_capacity.values())] = 1000
        return replace(problem, row_upper=row_upper)

    monkeypatch.setattr(Piecewise, "problem", property(without_capacity))
    assert plugin(model, load_solutions=load).problem.upper_bound == pytest.approx(110)
    assert "fails the exact check: Period 1 has a load of 25" in caplog.text


def without_a_target(m):
    more_capacity(m)
    m.del_component("target")


def more_capacity(m):
    m.capacity[1] = 25


@pytest.mark.parametrize(
    "change",
    [more_capacity, lambda m: m.within_capacity.deactivate(), without_a_target],
)
def test_but_not_of_a_rule_that_the_caller_has_changed(model, change, caplog):
    change(model)
    assert plugin(model).problem.upper_bound < 200 and not caplog.text


def lots_without_setups(m):
    m.lot_needs_setup.deactivate()


def setups_in_part(m):
    m.setup.domain = pyo.UnitInterval


@pytest.mark.parametrize("change", [lots_without_setups, setups_in_part])
def test_nor_where_she_lets_a_lot_do_without_a_whole_setup(change, caplog):
    instance = lsp.Instance.from_dict(plant(item("a", [18], setup_time=5), target=1, capacity=20))
    model = lsp.build_model(instance, 4, production_cap=1000)
    change(model)
    assert plugin(model).solver.termination_condition == Ending.feasible and not caplog.text
