"""Each heuristic on its own, on plants whose optimum is known by enumeration or by Wagner and Whitin."""

import numpy as np
import pytest

from pyomo_lsp.methods.decomposition.column_generation.coarse import coarse_generation
from pyomo_lsp.methods.decomposition.facility_location import (
    FacilityLocation,
    hand_over,
    is_facility_location,
)
from pyomo_lsp.methods.decomposition.heuristics.diving import Dives, dive, dive_on_part
from pyomo_lsp.methods.decomposition.heuristics.easier_problems import find_any_plan
from pyomo_lsp.methods.decomposition.heuristics.large_neighbourhood_search.cycle_model import CycleModel
from pyomo_lsp.methods.decomposition.heuristics.large_neighbourhood_search.cycle_options import CycleChooser
from pyomo_lsp.methods.decomposition.heuristics.large_neighbourhood_search.neighbourhoods import (
    Neighbourhoods,
)
from pyomo_lsp.methods.decomposition.heuristics.large_neighbourhood_search.repair import Repair
from pyomo_lsp.methods.decomposition.heuristics.portfolio import Portfolio
from pyomo_lsp.methods.decomposition.heuristics.recombination import Recombination
from pyomo_lsp.methods.decomposition.heuristics.rounding import try_rounding
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.search import search
from pyomo_lsp.methods.plant.scaling import with_family
from pyomo_lsp.methods.plant.terms import Quantity
from pyomo_lsp.solvers.linear import Request

from ....samples import ANSWERS, case, item, plant
from ...small_plants import enumerated, family_of, lot_for_lot, plant_from, tuned

WAGNER_WHITIN = ANSWERS["optimum"]["wagner-whitin"]


@pytest.fixture
def textbook():
    return plant_from(case("wagner-whitin"))


@pytest.fixture
def crowded():
    """Both items would make all at once, but only one fits. The one that is cheaper to hold does: 310."""
    items = item("a", [10, 10]), item("b", [10, 10], holding=3)
    return plant_from(plant(*items, target=1, capacity=[35, 20]))


def started(whole, run):
    best = Incumbent(whole, run)
    best.prices = np.zeros(len(whole.rows))
    best.keep(whole.assess(*lot_for_lot(whole)))
    return best


def root_of(whole, run):
    generation = coarse_generation(whole, run)
    return generation, generation.solve_root(np.zeros(len(whole.rows)), np.inf, 1e-7)


def test_rounding_gives_the_optimum_where_no_row_binds(textbook, run):
    best = Incumbent(textbook, run)
    try_rounding(root_of(textbook, run)[1].solution, best)
    assert best.cost == pytest.approx(WAGNER_WHITIN)


def test_rounding_makes_every_setup_where_the_heaviest_plans_do_not_fit(crowded, run):
    crowded = crowded.within(crowded.rows.changing(np.array([0]), limit=38))
    root = root_of(crowded, run)[1]
    assert crowded.assess(*root.solution.rounded()).violation
    best = Incumbent(crowded, run)
    try_rounding(root.solution, best)
    assert best.cost == pytest.approx(310)


def test_a_dive_turns_back_from_a_setup_that_does_not_fit(crowded, run):
    best = Incumbent(crowded, tuned(run, rounding=False))
    generation, root = root_of(crowded, run)
    assert root.solution.is_fractional.any()
    dive(generation, root, best)
    assert best.cost == pytest.approx(310)


def test_a_dive_on_some_items_leaves_the_others_as_they_are(crowded, run):
    best = started(crowded, run)
    dive_on_part(best, best.best, np.array([1]))
    assert best.cost == pytest.approx(200 + 130)


@pytest.mark.parametrize("seed", range(12))
def test_a_neighbourhoods_model_starts_at_the_current_plan_and_its_answer_is_true(seed, run):
    """In whole packs, its columns are exact."""
    drawn = enumerated(seed)
    whole, (cost, fits) = drawn.plant, drawn.combinations()
    if not fits.any():
        pytest.skip("it has no plan")
    dearest = np.unravel_index(np.where(fits, cost, -np.inf).argmax(), cost.shape)
    lots = np.array([[listed.lots[line]] for listed, line in zip(drawn.plans, dearest, strict=True)])
    current, is_free = whole.assess(lots > 0, lots), np.ones((2, 3), bool)
    options = CycleChooser(whole, current, np.zeros(len(whole.rows))).promising(
        is_free, 99, 999, np.random.default_rng(0)
    )
    model = CycleModel(whole, current, is_free, options)
    problem = model.problem
    activity = problem.matrix @ model.start
    assert (problem.row_lower - 1e-7 <= activity).all() and (activity <= problem.row_upper + 1e-7).all()
    assert problem.objective(model.start) * whole.money_unit == pytest.approx(cost[dearest])

    outcome = run.solver.attempt(problem, np.ones(len(model.start)), run.clock, Request(0))
    found = whole.assess(*model.read(outcome.values))
    assert found.cost <= current.cost + 1e-6
    if not found.violation:
        assert found.cost >= drawn.optimum - 1e-6


def test_setups_outside_a_neighbourhood_stay(textbook, run):
    current = textbook.assess(*lot_for_lot(textbook))
    is_free = np.arange(12)[None] < 4
    options = CycleChooser(textbook, current, np.zeros(len(textbook.rows))).promising(
        is_free, 99, 999, np.random.default_rng(0)
    )
    model = CycleModel(textbook, current, is_free, options)
    outcome = run.solver.attempt(model.problem, np.ones(len(model.start)), run.clock, Request(0))
    setup, _ = model.read(outcome.values)
    assert setup[0, 0, 4:].all() and not setup[0, 0, :4].all()


def test_neighbourhoods_lead_from_lot_for_lot_to_the_optimum(textbook, run):
    best = started(textbook, run)
    Neighbourhoods(textbook, best.prices, run).search(best, 200)
    assert best.cost == pytest.approx(WAGNER_WHITIN)


def test_a_search_that_stalls_says_so_and_never_loses_the_best_plan(crowded, run):
    run = tuned(run, failures_a_stall=1)
    best = started(crowded, run)
    neighbourhoods = Neighbourhoods(crowded, best.prices, run)
    neighbourhoods.search(best, 200)
    assert best.cost == pytest.approx(310) and neighbourhoods.stalls > 1


def test_repair_leads_from_an_overloaded_plan_to_one_that_fits(crowded, run):
    best = Incumbent(crowded, run)
    lots = np.array([[[20.0, 0]], [[20, 0]]])
    assert not best.keep(crowded.assess(lots > 0, lots))
    prices = np.zeros(len(crowded.rows))
    repair = Repair(crowded, prices, run, lambda elastic: Neighbourhoods(elastic, prices, run))
    assert repair.is_stuck
    repair.search(best, 200)
    assert best.cost == pytest.approx(310)


@pytest.mark.parametrize(("target", "has_plan"), [(0.74, True), (0.76, False)])
def test_minimising_shortage_finds_a_plan_or_proves_that_there_is_none(target, has_plan, run):
    whole = plant_from(plant(item("a", [20]), item("b", [20]), target=target, capacity=30))
    best = Incumbent(whole, run)
    find_any_plan(best, search)
    assert (best.schedule is not None, best.bound == np.inf) == (has_plan, not has_plan)


def test_dives_start_from_the_leads_that_they_are_given(crowded, run):
    best = started(crowded, run)
    dives = Dives(crowded, run)
    dives.search(best, 100, [])
    assert best.cost == pytest.approx(400)
    dives.search(best, 100, [root_of(crowded, run)[1]])
    assert best.cost == pytest.approx(310)


def test_a_dive_pauses_when_its_work_is_spent_and_goes_on_without_a_new_lead(crowded, run):
    best = started(crowded, run)
    dives = Dives(crowded, run)
    dives.search(best, 1e-6, [root_of(crowded, run)[1]])
    assert best.cost == pytest.approx(400)
    dives.search(best, 100, [])
    assert best.cost == pytest.approx(310)


def test_without_annealing_or_a_plan_a_portfolio_repairs_in_its_first_turn(crowded, run):
    best = Incumbent(crowded, tuned(run, work_before_compiled_loops=0, simulated_annealing=False))
    best.prices = np.zeros(len(crowded.rows))
    all_at_once = np.array([[[20.0, 0]], [[20.0, 0]]])
    best.keep(crowded.assess(all_at_once > 0, all_at_once))
    assert best.schedule is None
    Portfolio(best).search(best, run.parameters.first_turn)
    assert best.cost == pytest.approx(310)


@pytest.mark.parametrize("pack", [None, 10])
def test_recombination_chooses_among_the_plans_that_pricing_meets(pack, run):
    """Three items would make all at once, and two fit. The one that is dearest to hold is made twice."""
    items = [
        item(name, [10, 10], holding=holding, lot_multiple=pack)
        for name, holding in zip("abc", (1, 2, 3), strict=True)
    ]
    whole = plant_from(plant(*items, target=1, capacity=[55, 30]))
    best = started(whole, run)
    Recombination(whole, root_of(whole, run)[1].prices, run).search(best, 1)
    assert best.cost == pytest.approx(110 + 120 + 200)


def test_a_portfolio_leaves_the_first_turn_of_a_small_plant_to_the_tree(crowded, run):
    best = started(crowded, run)
    portfolio = Portfolio(best)
    portfolio.search(best, run.parameters.work_before_compiled_loops)
    assert best.cost == pytest.approx(400)
    portfolio.search(best, 100)
    assert best.cost == pytest.approx(310)


@pytest.mark.parametrize("switches", [{"simulated_annealing": False}, {"large_neighbourhood_search": False}])
def test_the_portfolio_uses_what_is_switched_on(switches, crowded, run):
    best = started(crowded, tuned(run, work_before_compiled_loops=0, work_before_milps=0, **switches))
    Portfolio(best).search(best, 100)
    assert best.cost == pytest.approx(310)


def test_a_portfolio_with_all_switched_off_does_nothing_and_asks_for_help(crowded, run):
    best = started(
        crowded,
        tuned(run, work_before_compiled_loops=0, simulated_annealing=False, large_neighbourhood_search=False),
    )
    portfolio = Portfolio(best)
    portfolio.search(best, 100)
    assert best.cost == pytest.approx(400) and portfolio.need_help(best)


def test_facility_location_starts_at_a_given_plan_and_proves_the_optimum(textbook, run):
    best = started(textbook, run)
    model = FacilityLocation(textbook, best.best)
    assert model.problem.objective(model.start) * textbook.money_unit == pytest.approx(best.cost)
    assert model.read(model.start)[1] == pytest.approx(best.best.lots)
    hand_over(best)
    assert (best.cost, best.bound) == pytest.approx((WAGNER_WHITIN, WAGNER_WHITIN))


@pytest.mark.parametrize(
    ("quantity", "coefficient", "is_exact"),
    [
        (Quantity.LOT, 1, True),
        (Quantity.LOT, -1, False),
        (Quantity.CUMULATIVE, 1, False),
        (Quantity.STOCK, 1, False),
    ],
)
def test_facility_location_is_not_used_for_rows_that_it_cannot_state(
    quantity, coefficient, is_exact, crowded
):
    family = family_of({quantity: [[[coefficient, 0], [0, 0]]]}, [99])
    assert is_facility_location(with_family(crowded, family)) == is_exact
