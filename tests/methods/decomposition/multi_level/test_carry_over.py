"""Each part of the search on its own, with carry-over, cover and stores."""

import math

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.decomposition.column_generation.coarse import coarse_root
from pyomo_lsp.methods.decomposition.column_generation.lagrangian_bound import lagrangian_bound
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.multi_level.annealing.cooling import Cooling
from pyomo_lsp.methods.decomposition.multi_level.annealing.state import Layout
from pyomo_lsp.methods.decomposition.multi_level.lanes import Lane
from pyomo_lsp.methods.decomposition.multi_level.milp.outer_approximation import (
    bound_by_relaxation,
    close_gap,
)
from pyomo_lsp.methods.decomposition.multi_level.milp.sweep import Sweep
from pyomo_lsp.methods.decomposition.multi_level.race import race_the_solver
from pyomo_lsp.methods.plant.translation import plan_of, plant_of, schedule_of
from pyomo_lsp.methods.sizing.carries import with_carries_chosen

from ....runs import enumerated, mixed_shop
from ....samples import item, plant
from ...small_plants import plant_from


def cooled(data, run, moves=3000):
    instance = lsp.Instance.from_dict(data)
    schedule = Cooling(Layout(plant_of(instance), run), None, 30, np.random.default_rng(1)).run(moves, run)
    plan = plan_of(instance, schedule)
    figures = lsp.evaluate(instance, plan)
    assert figures.feasible and figures.cost == pytest.approx(schedule.cost)
    return plan, figures.cost


def in_time(*items, **more):
    return plant(*items, measure="gamma", target=1, **more)


def dear_to_hold(name, demand, setup, **more):
    return item(name, demand, holding=1000, setup=setup, **more)


def test_annealing_carries_a_run_over_idle_periods(run):
    data = in_time(dear_to_hold("a", [5, 0, 0, 0, 0, 0, 0, 5], 70), carry_over=True)
    plan, cost = cooled(data, run)
    assert cost == pytest.approx(70) and plan.carried.tolist() == [[0] + [1] * 7]


def test_annealing_lets_items_take_turns_and_begins_with_the_initial_setup(run):
    """Of eight setups, the dear item can be spared two at most, and the cheap one the other two."""
    items = dear_to_hold("dear", [5] * 4, 70), dear_to_hold("cheap", [5] * 4, 10)
    assert cooled(in_time(*items, carry_over=True, initial_setup="dear"), run)[1] == pytest.approx(160)


def test_annealing_sets_up_a_period_ahead_where_the_lot_fills_the_machine(run):
    data = in_time(dear_to_hold("a", [0, 10], 70, setup_time=5), capacity=10, carry_over=True)
    plan, _ = cooled(data, run)
    assert (plan.setup.tolist(), plan.carried.tolist()) == ([[1, 0]], [[0, 1]])


@pytest.mark.parametrize(
    ("part", "more"),
    [({"max_cover": 1}, {}), ({"space": {"shed": 1}}, {"stores": [{"name": "shed", "capacity": 10}]})],
)
def test_annealing_keeps_a_cover_and_a_store(part, more, run):
    """Without either, one lot of the part would do. Two cost 600, and 20 to hold."""
    top = dear_to_hold("top", [10] * 4, 0, components={"part": 1})
    data = in_time(top, {"name": "part", "holding_cost": 1, "setup_cost": 300, **part}, **more)
    assert cooled(data, run)[1] == pytest.approx(620)


def test_annealing_keeps_a_store_of_products(run):
    data = in_time(
        item("a", [10] * 4, setup=300, space={"shed": 2}), stores=[{"name": "shed", "capacity": 20}]
    )
    assert cooled(data, run)[1] == pytest.approx(620)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.no_cover
def test_the_milp_finds_the_optimum_and_no_bound_passes_it(seed, run):
    optimum = enumerated(seed)
    best = Incumbent(plant_from(mixed_shop(seed)), run)
    close_gap(best)
    assert best.cost == pytest.approx(optimum, rel=1e-5) and best.bound <= optimum + 1e-5


@pytest.mark.parametrize("seed", range(24))
def test_the_lagrangian_bound_at_boxed_prices_is_true(seed, run):
    whole = plant_from(mixed_shop(seed))
    if whole.is_most_useful_proven and enumerated(seed) < math.inf:
        assert lagrangian_bound(whole, coarse_root(whole, run).prices, run, 2) <= enumerated(seed) + 1e-5
    else:
        assert len(whole.bill) or enumerated(seed) == math.inf


def test_the_relaxation_counts_a_priced_backlog(run):
    """The best is one lot in the middle, for 120. A third of a setup in each period would cost 100."""
    data = plant(item("a", [10] * 3, backlog_cost=1), target=None, cover_demand=True)
    best = Incumbent(plant_from(data), run)
    best.try_setups(np.ones((1, 1, 3), bool), np.full((1, 1, 3), 10.0))
    bound_by_relaxation(best)
    assert 110 < best.bound <= 120


def lot_for_lot(run):
    """All of eight setups are paid, though three can be spared."""
    items = dear_to_hold("dear", [5] * 4, 70), dear_to_hold("cheap", [5] * 4, 10)
    instance = lsp.Instance.from_dict(in_time(*items, carry_over=True))
    best = Incumbent(plant_of(instance), run)
    best.keep(schedule_of(instance, best.plant, lsp.Plan([[5] * 4] * 2, [[1] * 4] * 2)))
    return best


def test_the_greedy_choice_carries_the_dearest_that_it_can(run):
    best = lot_for_lot(run)
    chosen = with_carries_chosen(best.plant, best.best)
    assert (best.cost, chosen.cost, chosen.violation) == (320, 320 - 70 - 10 - 70, 0)


def test_the_sweep_ends_with_runs(run):
    """One item keeps every setup while the other chooses, so the dear one is carried twice."""
    best = lot_for_lot(run)
    Sweep(best.plant, best.best, run).go_on(best, 1000)
    assert best.cost == pytest.approx(170)


def test_the_solver_ends_a_race_with_its_proof(run):
    best = lot_for_lot(run)
    race_the_solver(best, Lane(Layout(best.plant, run), run, 0), 60)
    assert best.is_settled and best.cost == pytest.approx(170) and not run.clock.signals.ran_out
