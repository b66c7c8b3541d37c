"""The whole search: its switches, its incumbent, and rows such as a bill of materials needs."""

from dataclasses import fields, replace

import numpy as np
import pytest

from pyomo_lsp.methods import effort
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.search import decompose
from pyomo_lsp.methods.parameters import SearchParameters
from pyomo_lsp.methods.parameters.precision import Precision
from pyomo_lsp.methods.plant.scaling import with_family
from pyomo_lsp.methods.plant.terms import Quantity

from ...samples import item, plant
from ..small_plants import enumerated, family_of, plant_from, tuned

SWITCHES = [field.name for field in fields(SearchParameters) if field.type is bool]


@pytest.mark.parametrize("off", [*([switch] for switch in SWITCHES), SWITCHES], ids=[*SWITCHES, "all"])
@pytest.mark.parametrize("few_items", [1, 12])
@pytest.mark.no_cover
def test_no_heuristic_is_needed_for_the_optimum(off, few_items, run):
    case = enumerated(3, items=3)
    best = decompose(case.plant, tuned(run, few_items=few_items, **dict.fromkeys(off, False)))
    assert best.is_settled and best.cost == pytest.approx(case.optimum, rel=2e-6)


def test_a_component_is_made_by_the_time_that_its_parent_takes_it(run):
    """Each parent takes two components. Those are free to hold, so they are all made at once."""
    whole = plant_from(
        plant(item("parent", [10, 10], setup=5), item("component", [0, 0], holding=0), target=1)
    )
    whole = replace(whole, most_useful=np.array([20.0, 40]), quantity_unit=np.array([10.0, 20]))
    taken_less_made = [[[2, 0], [-1, 0]], [[0, 2], [0, -1]]]
    best = decompose(with_family(whole, family_of({Quantity.CUMULATIVE: taken_less_made}, [0, 0])), run)
    assert best.is_settled and best.cost == pytest.approx(5 + 5 + 100)
    assert best.best.lots[:, 0] == pytest.approx(np.array([[10, 10], [40, 0]]))


def test_a_limit_on_stock_forces_a_second_setup(run):
    whole = plant_from(plant(item("a", [10, 10]), target=1))
    best = decompose(with_family(whole, family_of({Quantity.STOCK: [[1, 0]]}, [9])), run)
    assert best.is_settled and best.cost == pytest.approx(200)


def test_the_incumbent_keeps_the_cheapest_plan_and_the_nearest_miss(run):
    whole = plant_from(plant(item("a", [10, 10]), target=1))
    best = Incumbent(whole, run.aside(gap=0.1))
    offered = [[5, 5], [10, 10], [10, 9], [20, 0], [10, 10]]
    kept = [best.keep(whole.assess(lots > 0, lots)) for lots in np.array(offered, float)[:, None, None]]
    assert kept == [False, True, False, True, False]
    assert (best.cost, best.nearest_miss.lots.ravel().tolist()) == (110, [10, 9])
    best.prove(98)
    assert not best.is_settled
    best.prove(100)
    assert best.is_settled


@pytest.mark.parametrize(("enough", "has_plan"), [(111, True), (109, False)])
def test_a_search_for_enough_ends_with_a_plan_or_a_proof(enough, has_plan, run):
    best = decompose(plant_from(plant(item("a", [10, 10]), target=1)), run, enough=enough)
    assert (best.cost <= enough, best.nothing_is_enough) == (has_plan, not has_plan)


def test_what_a_turn_overdraws_comes_off_the_next():
    budget = effort.Budget()
    budget.grant(10)
    budget.spend(25)
    budget.grant(10)
    assert not budget.is_left
    budget.grant(10)
    assert budget.is_left


def test_a_precision_follows_the_gap_between_its_ends():
    precision = Precision(of_gap=0.5, finest=0.01, coarsest=0.1)
    assert [precision.at(gap) for gap in (0, 0.1, 1)] == [0.01, 0.05, 0.1]
