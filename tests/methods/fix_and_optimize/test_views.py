"""A view stands for the model: the fine one exactly, and the coarse one from above."""

import numpy as np
import pyomo.environ as pyo
import pytest

from pyomo_lsp.methods.fix_and_optimize.parameters import FixAndOptimizeParameters
from pyomo_lsp.methods.fix_and_optimize.setups import Setups
from pyomo_lsp.methods.fix_and_optimize.views import (
    MergedView,
    coarse_breakpoints,
    kept_breakpoints,
    may_merge,
)

from ...samples import item, plant
from .models import built, by_hand, optimum, read, solved

FEW = FixAndOptimizeParameters(coarse_segments=3)


def small(measure="beta"):
    return built(plant(item("a", [40, 60, 50], 12, setup=80), measure=measure, target=0.7), segments=9)


@pytest.mark.parametrize("measure", ["beta", "gamma"])
def test_the_fine_view_has_the_models_optimum_with_fewer_binaries(measure):
    piecewise = read(small(measure))
    model = piecewise.problem
    view = MergedView(piecewise, Setups.of(piecewise))
    problem = view.shrink(model)
    values = solved(problem)
    assert problem.objective(values) == pytest.approx(optimum(model))
    assert model.rows_hold(view.expand(values), 1e-5)
    assert model.objective(view.expand(values)) == pytest.approx(optimum(model))
    if measure == "beta":
        assert 0 < len(view.switch) < len(piecewise.segment_used) / 2
        assert set(view.setup_of_switch) == {1, 2}  # in the first period, backorders are convex
    else:
        assert not view.switch.size


def test_a_solution_of_the_model_is_one_of_the_fine_view():
    piecewise = read(small())
    view = MergedView(piecewise, Setups.of(piecewise))
    values = solved(piecewise.problem)
    assert view.shrink(piecewise.problem).rows_hold(view.project(values), 1e-5)
    assert view.expand(view.project(values))[piecewise.fill] == pytest.approx(
        values[piecewise.fill], abs=1e-5
    )


def test_coarse_chords_of_backlog_give_a_true_but_dearer_solution():
    piecewise = read(small("gamma"))
    model = piecewise.problem
    view = MergedView(piecewise, Setups.of(piecewise), coarse_breakpoints(piecewise, FEW))
    values = view.expand(solved(view.shrink(model)))
    assert len(view.unit) < len(model.cost) - 10
    assert model.rows_hold(values, 1e-5) and model.objective(values) >= optimum(model) - 1e-6


def test_the_breakpoints_that_are_kept_are_the_kinks_of_either_curve():
    shortage_slope = np.array([-1, -1, -1, 0, 0, 0, 0, 0])
    stock_slope = np.array([0, 0, 0, 0, 0, 0, 1, 1])
    assert np.flatnonzero(kept_breakpoints(np.ones(8), shortage_slope, stock_slope, FEW)).tolist() == [
        0,
        3,
        6,
    ]


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m.fill["a", 2, 1].setub(1),
        lambda m: m.fill["a", 2, 1].setlb(1),
        lambda m: m.segment_used["a", 2, 2].setub(0),
        lambda m: m.fill_needs_use["a", 2, 2].deactivate(),
        lambda m: m.add_component("own", pyo.Constraint(expr=m.segment_used["a", 2, 2] <= m.setup["a", 2])),
        lambda m: m.total_cost.set_value(m.total_cost.expr + m.segment_used["a", 2, 2]),
    ],
)
def test_segments_that_the_caller_has_touched_are_not_merged(change):
    model = small()
    assert may_merge(read(model))
    change(model)
    assert not may_merge(read(model))


def test_a_model_written_by_hand_has_nothing_to_merge():
    assert not may_merge(read(by_hand({1: 5})))
