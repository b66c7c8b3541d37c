"""The search for very large plants, on one that is only large by the settings."""

from dataclasses import replace

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.decomposition.column_generation.sample import Sample
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.pricing.branch import Branch
from pyomo_lsp.methods.decomposition.pricing.pricer import Pricer
from pyomo_lsp.methods.decomposition.search import decompose
from pyomo_lsp.methods.decomposition.two_passes import search_in_two_passes, suits_two_passes
from pyomo_lsp.methods.plant.translation import plant_of

from ...samples import item, plant
from ..small_plants import plant_from, tuned


@pytest.fixture
def large(run):
    return tuned(run.with_gap(0.005), least_items_for_two_passes=400, items_in_the_correction=150)


def drawn(**keys):
    data = lsp.generate("tight600x8", seed=1, measure="gamma").to_dict()
    for own in data["items"][::10]:
        own.update(keys)
    return plant_from(data)


@pytest.mark.parametrize(("keys", "gap"), [({}, 0.005), ({"min_lot": 333}, 0.01)])
def test_two_passes_give_a_plan_and_a_bound_that_agree_with_the_usual_search(keys, gap, large):
    """Least lots make the grid lose more than the sample shows, and the search then goes on as usual."""
    whole = drawn(**keys)
    best = Incumbent(whole, large)
    assert suits_two_passes(best)
    search_in_two_passes(best)
    usual = decompose(whole, tuned(large, two_passes=False))
    assert best.is_within(gap) and not best.best.violation
    assert usual.bound <= best.cost and best.bound <= usual.cost


def test_they_are_not_for_floors_or_where_prices_are_known(large):
    assert not suits_two_passes(Incumbent(drawn(min_service=0.9), large))
    best = Incumbent(drawn(), large)
    best.prices = np.zeros(len(best.plant.rows))
    assert not suits_two_passes(best)


def test_a_large_plant_without_a_plan_is_still_proven_so(large):
    instance = lsp.generate("tight600x8", seed=1, measure="gamma")
    halved = plant_of(replace(instance, capacity=instance.capacity / 2))
    assert decompose(halved, large).bound == np.inf


def test_a_corrected_sample_has_its_own_use_and_its_share_of_what_is_left(run):
    """Four items make 10, 20, 30 and 40 of 120. The sample has two of them, and about half of the load."""
    whole = plant_from(plant(*(item(f"i{k}", [10 * k]) for k in (1, 2, 3, 4)), target=1, capacity=120))
    whole = whole.within(whole.rows.changing(whole.rows["capacity"], limit=120))
    sample = Sample(whole, step=2)
    plans = Pricer(whole, 32, run, proves=False).price(np.zeros(len(whole.rows)), Branch.root(whole)).plans
    assert sample.items.tolist() == [1, 3]
    assert sample.plant.rows.limit[0] == pytest.approx(0.6 * 120)
    assert sample.corrected(plans).rows.limit[0] == pytest.approx(20 + 40 + 0.6 * 20)
