"""Every method and solver against optima that were found by enumeration or published."""

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.decomposition.heuristics.easier_problems import start_from_convex
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.search import search
from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.plant.translation import plant_of
from pyomo_lsp.methods.run import Run
from pyomo_lsp.solvers.highs import new_highs

from ..samples import ANSWERS, case, item, plant, shop, solved

pytestmark = pytest.mark.no_cover

ALLOWED = {"decomposition": 0.001, "milp": 0.005, "fix-and-optimize": 0.02}


@pytest.mark.parametrize("name", ANSWERS["optimum"])
def test_small_cases(name, method, solver):
    result, optimum = solved(case(name), method=method, solver=solver), ANSWERS["optimum"][name]
    assert optimum * (1 - 1e-5) <= result.cost <= optimum * (1 + ALLOWED[method])
    assert result.method == method
    if method == "decomposition":
        assert result.status == "optimal" and result.lower_bound <= optimum * (1 + 1e-6)
    else:
        assert (result.status, result.lower_bound, result.solver) == ("feasible", None, solver)
    lots = result.plan.production
    assert np.array_equal(lots > 0, result.plan.setup) and not ((lots > 0) & (lots < 1e-6)).any()


def test_wagner_and_whitin_lots():
    lots = solved(case("wagner-whitin")).plan.production[0]
    assert lots == pytest.approx([98, 0, 97, 0, 121, 0, 0, 112, 0, 67, 135, 0])


def test_polish_leaves_no_slack_in_the_target():
    raw = lsp.solve(lsp.Instance.from_dict(shop(measure="gamma")), method="milp", segments=4, polish=False)
    polished = solved(shop(measure="gamma"), method="milp", segments=4)
    assert raw.service_level > 0.951 and polished.service_level == pytest.approx(0.95, abs=1e-6)
    assert polished.cost < raw.cost


@pytest.mark.parametrize("name", ["ps3-beta-1", "ps7-gamma-1", "ps9-beta-1"])
def test_thesis_sized_cases_reach_the_best_known_cost(name):
    family, measure, _ = name.split("-")
    result, known = solved(lsp.generate(family, measure=measure).to_dict()), ANSWERS["generated"][name]
    assert result.status == "optimal"
    assert known["lower_bound"] <= result.cost <= 1.001 * known["best_known"]
    assert result.lower_bound <= known["best_known"]


def test_many_items_are_planned_in_groups():
    result = solved(lsp.generate("tight", items=400, periods=8).to_dict(), gap=0.002)
    assert result.status == "optimal"


def test_a_seed_gives_the_same_plan_on_any_number_of_threads():
    instance = lsp.generate("ps2", seed=4)
    first, second = (lsp.solve(instance, seed=3, threads=threads) for threads in (1, 2))
    assert first.stop_reason == "finished" and first.plan == second.plan


def test_the_result_names_the_solvers_that_ran():
    pytest.importorskip("gurobipy")
    for data in (shop(), plant(item("a", [0, 0]))):
        assert solved(data, solver="gurobi").solver == "gurobi+highs"
    assert solved(case("too-little-capacity"), solver="gurobi", target=1).solver is None


def test_warnings_name_the_setting_that_helps():
    data = plant(item("cheap", [1000] * 3, 50, 0.01, 1), item("dear", [10] * 3, 8, 50, 5000))
    text = " ".join(solved(data).warnings)
    for phrase in ("'dear'", "min_service", "--scope separate", "cover_demand", "poor model"):
        assert phrase in text
    assert solved(shop(cover_demand=True, scope="separate")).warnings == []


def test_a_lost_beta_search_is_seeded_with_a_gamma_plan():
    # HiGHS remembers its number of threads for each calling thread, so an earlier solve here must not matter.
    lp = new_highs(threads=2)
    lp.addVar(0, 1)
    lp.run()
    with Run.start(Options(time_limit=None)) as run:
        best = Incumbent(plant_of(lsp.Instance.from_dict(case("small-beta"))), run)
        start_from_convex(best, search)
    assert best.cost == pytest.approx(ANSWERS["optimum"]["small-beta"], rel=0.02) and best.bound == 0
