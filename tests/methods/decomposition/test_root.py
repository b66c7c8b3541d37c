"""The root's steps one by one, against the relaxation and the optimum found by enumeration."""

import numpy as np
import pytest

from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.root import Root

from ...samples import item, plant
from ..small_plants import PERIODS, enumerated, plant_from, tuned

SERVICE_ROW = PERIODS


def root_with_columns(whole, run):
    best = Incumbent(whole, run)
    root = Root(best)
    return best, root, root.generate_columns(1)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_reaches_the_relaxation_over_all_plans(seed, run):
    """It may pass it, as pricing leaves out plans that are short by more than all items may be together."""
    drawn = enumerated(seed)
    best, root, has_combination = root_with_columns(drawn.plant, run)
    assert has_combination == (drawn.relaxation() < np.inf)
    if has_combination:
        root.prove_bound()
    keeps_service = [plans.use[:, SERVICE_ROW] <= drawn.limit[SERVICE_ROW] for plans in drawn.plans]
    assert 0.999 * drawn.relaxation() <= best.bound <= drawn.relaxation(keeps_service) + 1e-6


def test_too_little_capacity_is_proven(run):
    whole = plant_from(plant(item("a", [20]), item("b", [20]), target=1, capacity=39))
    best, _, has_combination = root_with_columns(whole, run)
    assert not has_combination and best.bound == np.inf


def test_where_no_row_binds_rounding_and_a_rough_bound_settle_it(run):
    """Each item makes all at once, for one setup of 100 and 10 in stock."""
    whole = plant_from(plant(item("a", [10, 10]), item("b", [10, 10]), target=1))
    best, root, _ = root_with_columns(whole, run)
    root.round()
    root.prove_bound(roughly=True)
    assert (best.cost, best.bound) == pytest.approx((220, 220))
    assert root.rounding_lost_little and best.is_settled


@pytest.mark.parametrize(("diving", "cost"), [(True, 310), (False, np.inf)])
def test_a_dive_gives_a_plan_unless_it_is_switched_off(diving, cost, run):
    """Only one item can make all at once, and the one that is cheaper to hold should."""
    items = item("a", [10, 10]), item("b", [10, 10], holding=3)
    whole = plant_from(plant(*items, target=1, capacity=[35, 20]))
    best, root, _ = root_with_columns(whole, tuned(run, diving=diving))
    root.dive()
    assert best.cost == pytest.approx(cost)


def test_a_gap_that_rounding_opens_is_not_blamed_on_the_grid(run):
    items = item("a", [10, 10]), item("b", [10, 10], holding=3)
    best, root, _ = root_with_columns(plant_from(plant(*items, target=1, capacity=[35, 20])), run)
    root.round()
    root.prove_bound()
    assert best.schedule and not best.is_settled
    assert not root.rounding_lost_little and not root.is_grid_at_fault
