"""Whole solves of plants with a bill."""

import math
from dataclasses import replace

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.multi_level import search
from pyomo_lsp.methods.decomposition.search import decompose
from pyomo_lsp.methods.plant.linking_rows import MATERIAL
from pyomo_lsp.methods.plant.translation import plant_of
from pyomo_lsp.solvers.clock import OutOfTime

from ....samples import item, plant, solved, stored

QUICK = ("bills-1", "bills-2", "bills-3", "bills-12", "bills-15", "bills-16", "bills-21", "bills-22")


@pytest.mark.parametrize("name", QUICK)
def test_a_small_bill_is_solved_to_its_optimum(name):
    (case,) = (case for case in stored("bills", 3) if case["instance"]["name"] == name)
    result = solved(case["instance"], time_limit=None)
    if case["optimum"] is None:
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal" and result.cost == pytest.approx(case["optimum"], rel=1e-3)
        assert result.lower_bound <= case["optimum"] + 1e-5


@pytest.mark.parametrize(("family", "measure"), [("tree40x16", "beta"), ("works40x16", "gamma")])
def test_a_plant_gets_a_proven_gap_and_the_same_plan_on_any_number_of_threads(family, measure):
    data = lsp.generate(family, seed=4, measure=measure).to_dict()
    one, two = (solved(data, gap="12%", time_limit=None, threads=threads) for threads in (1, 2))
    assert one.status == "optimal" and one.marginal_costs.only_a_guide
    assert (one.plan, one.lower_bound) == (two.plan, two.lower_bound)


@pytest.mark.no_cover
def test_a_chain_of_the_most_levels_is_planned():
    """Holding is too dear for any lot to serve two periods, so there are 100 × 2 setups."""
    links = [
        {
            "name": f"link {n}",
            "holding_cost": 1000,
            "setup_cost": 1,
            "components": {f"link {n + 1}": 1} if n < 99 else {},
        }
        for n in range(1, 100)
    ]
    top = item("top", [5, 5], holding=1000, setup=1, components={"link 1": 1})
    assert solved(
        plant(top, *links, measure="gamma", target=1), gap="5%", time_limit=None
    ).cost == pytest.approx(200)


def test_a_plan_stands_in_if_time_runs_out_while_the_loops_compile(monkeypatch):
    class Compiling:
        def begin_to_load(self, run):
            pass

        def wait(self, run):
            raise OutOfTime

    monkeypatch.setattr(search, "_LOOPS", [Compiling()])
    result = solved(lsp.generate("tree20x8", seed=1, measure="gamma").to_dict())
    assert result.status == "feasible" and result.lower_bound == 0


def test_the_terms_of_a_parent_that_may_be_bought_in_grow_in_line_with_the_periods():
    def terms(periods):
        routes = [{"name": "make"}, {"name": "buy", "components": {}}]
        top = item("top", [5] * periods, components={"part": 2}, routes=routes)
        data = plant(top, {"name": "part", "holding_cost": 1, "setup_cost": 5, "routes": [{"name": "buy"}]})
        rows = plant_of(lsp.Instance.from_dict(data | {"resources": [{"name": "line"}]})).rows
        return rows.term_count[rows[MATERIAL]].sum()

    assert (terms(10), terms(100)) == (2 * 10, 2 * 100)


@pytest.mark.parametrize(("capacity", "is_refuted"), [(150, True), (400, False)])
def test_column_generation_refutes_a_machine_that_is_too_small(capacity, is_refuted, run):
    """Ten products and their parts load it with 200 a period, and 95% of that is promised."""
    products = [item(f"P{k}", [10] * 4, 1, components={f"C{k}": 1}) for k in range(10)]
    parts = [{"name": f"C{k}", "holding_cost": 0.5, "setup_cost": 20} for k in range(10)]
    best = Incumbent(plant_of(lsp.Instance.from_dict(plant(*products, *parts, capacity=capacity))), run)
    search._refute_by_column_generation(best)
    assert (best.bound == math.inf) == is_refuted


def test_a_material_too_scarce_for_all_products_is_refuted_before_any_cooling(run, monkeypatch):
    """Sixteen products need 1,280, of which 5% may be late."""
    monkeypatch.setattr(search._Rounds, "take", lambda rounds: pytest.fail("a round was taken"))
    products = [item(f"P{k}", [10] * 20, components={"M": 0.4}) for k in range(16)]
    material = {"name": "M", "holding_cost": 1, "setup_cost": 1, "lead_time": 20, "initial_inventory": 1000}
    whole = plant_of(lsp.Instance.from_dict(plant(*products, material)))
    nothing = whole.assess(np.zeros(whole.shape, bool), np.zeros(whole.shape))
    assert decompose(whole, run, start=nothing).bound == math.inf


def test_a_start_is_costed_anew_by_the_plant_that_takes_it(run):
    whole = plant_of(lsp.generate("tree40x16", seed=1, measure="gamma"))
    first = decompose(whole, run, patience=0).best
    unpolished = replace(run, parameters=replace(run.parameters, most_cells_to_anneal=0))
    best = decompose(whole, unpolished, patience=0, start=replace(first, cost=1.0))
    assert best.cost == pytest.approx(first.cost)
