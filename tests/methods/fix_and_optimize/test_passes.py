"""The shorter horizons, the first pass over them, and the improvement passes, each alone."""

import numpy as np
import pytest

from pyomo_lsp.methods.fix_and_optimize import search
from pyomo_lsp.methods.fix_and_optimize.horizon import first_periods
from pyomo_lsp.methods.fix_and_optimize.improvement import Improver
from pyomo_lsp.methods.fix_and_optimize.parameters import FixAndOptimizeParameters
from pyomo_lsp.methods.fix_and_optimize.rolling import rolling_pass
from pyomo_lsp.methods.fix_and_optimize.setups import Setups
from pyomo_lsp.methods.fix_and_optimize.views import View

from ...samples import item, plant
from .models import built, by_hand, optimum, read, solved

PARAMETERS = FixAndOptimizeParameters()
DEMAND = {1: 10, 2: 10, 3: 10, 4: 10}
"""One lot costs 100 + 60, two cost 200 + 20, and four cost 400."""


def view_of(model):
    piecewise = read(model)
    return View(piecewise, Setups.of(piecewise, [model.set_up] if hasattr(model, "set_up") else []))


@pytest.mark.parametrize("scope", ["aggregate", "separate"])
def test_a_shorter_horizon_is_the_shorter_instance(scope):
    def periods(count):
        items = [item("a", [30, 50, 900][:count], setup=40), item("b", [20, 20, 5][:count], setup=30)]
        return view_of(built(plant(*items, measure="gamma", target=0.8, scope=scope, capacity=500)))

    whole = periods(3)
    shorter = first_periods(whole.piecewise, whole.setups, 2)
    assert optimum(shorter) == pytest.approx(optimum(periods(2).piecewise.problem))
    assert first_periods(whole.piecewise, whole.setups, 3) is whole.piecewise.problem


def test_relax_and_fix_relaxes_the_later_setups_and_keeps_what_it_decided(run, stages):
    view = view_of(by_hand(DEMAND))
    assert first_periods(view.piecewise, view.setups, 2).integer[view.setup].tolist() == [
        True,
        True,
        False,
        False,
    ]
    # The first window needs one setup. Once they are whole, later ones cost 100 and save at most 40.
    assert rolling_pass(view, run, PARAMETERS)[view.setup].tolist() == [1, 0, 0, 0]
    assert stages == ["rolling pass, periods 1–2", "rolling pass, periods 1–4"]


def test_the_rolling_pass_finds_nothing_without_time_or_a_solution(run):
    view = view_of(built(plant(item("a", [10, 10, 10]), capacity=5, target=1)))
    assert rolling_pass(view, run, PARAMETERS) is None
    assert rolling_pass(view_of(by_hand(DEMAND)), run.share(0), PARAMETERS) is None


def lot_for_lot(view):
    return solved(view.piecewise.problem.fixing(view.setup, 1))


def test_improvement_goes_round_until_no_neighbourhood_helps(run, stages):
    view = view_of(by_hand(DEMAND))
    improver = Improver(view, view, run, PARAMETERS)
    assert improver.offer(lot_for_lot(view)) and improver.objective == pytest.approx(400)
    improver.improve()
    assert improver.objective == pytest.approx(160)
    # Each window drops a setup, and then the three other neighbourhoods have their turn.
    windows = [f"improving periods {span}" for span in ("1–2", "2–3", "3–4")]
    assert stages == [*windows, "improving item 1", *windows[:2]]


def test_only_a_clear_gain_is_kept(run):
    view = view_of(by_hand(DEMAND))
    improver = Improver(view, view, run, PARAMETERS)
    values = lot_for_lot(view)
    assert improver.keep(values) and not improver.keep(values * (1 - 1e-9)) and improver.best is values


def test_a_start_is_sized_anew_and_one_that_cannot_work_is_passed_over(run, stages):
    view = view_of(by_hand(DEMAND))
    start = np.zeros(len(view.unit))
    assert search.fix_and_optimize(view.piecewise, view.setups, run, start).status == "finished"
    assert stages[0].startswith("rolling")
    stages.clear()
    start[view.setup[0]] = 1
    outcome = search.fix_and_optimize(view.piecewise, view.setups, run, start)
    assert stages[0].startswith("improving")
    assert view.piecewise.problem.objective(outcome.values) == pytest.approx(160)


def test_the_whole_model_has_its_turn_if_the_first_pass_fails(run, monkeypatch):
    monkeypatch.setattr(search, "rolling_pass", lambda *_: None)
    view = view_of(by_hand(DEMAND))
    outcome = search.fix_and_optimize(view.piecewise, view.setups, run)
    assert view.piecewise.problem.objective(outcome.values) == pytest.approx(160)
    assert search.fix_and_optimize(view.piecewise, view.setups, run.share(0)).status == "stopped"
