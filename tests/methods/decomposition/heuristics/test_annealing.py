"""Annealing on setups, and the LP that costs them, against a textbook LP and enumeration."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from pyomo_lsp.methods.decomposition.heuristics.simulated_annealing.annealing import (
    Annealing,
    suits_annealing,
)
from pyomo_lsp.methods.decomposition.heuristics.simulated_annealing.kernels.arguments import (
    Choice,
    Counts,
    Rules,
)
from pyomo_lsp.methods.decomposition.heuristics.simulated_annealing.kernels.moves import is_in_time, make_move
from pyomo_lsp.methods.decomposition.heuristics.simulated_annealing.patterns import draw_patterns
from pyomo_lsp.methods.decomposition.heuristics.simulated_annealing.rigid_plans import RigidPlans
from pyomo_lsp.methods.decomposition.heuristics.simulated_annealing.walker import Walker
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.pricing.columns import Columns
from pyomo_lsp.methods.plant.scaling import with_family
from pyomo_lsp.methods.plant.terms import Quantity

from ....samples import ANSWERS, case, item, plant
from ...small_plants import family_of, lot_for_lot, lumpy_machine, plant_from, tuned

NO_MOVES = np.empty(0)


def walker_at(whole, setup, run, rigid_item=0, its_lots=()):
    lots = np.reshape(its_lots, (-1, 1, whole.periods)).astype(float)
    owner = np.full(len(lots), rigid_item)
    plans = Columns(owner, whole.item_cost(owner, lots > 0, lots), whole.quantities(owner, lots > 0, lots))
    walker = Walker(whole, np.zeros(len(whole.rows)), plans, run)
    walker.begin(np.array(setup, bool).reshape(whole.shape), np.zeros(whole.shape), penalty=1e4)
    walker.walk(NO_MOVES, run)
    return walker


def certain_shop(seed):
    rng = np.random.default_rng(seed)
    items = [
        item(
            f"i{k}",
            rng.integers(5, 30, 4).tolist(),
            holding=float(rng.choice([1, 3])),
            setup=float(rng.choice([20, 60])),
            setup_time=float(rng.choice([0, 6])),
            min_lot=float(rng.choice([0, 20])),
            max_lot=float(rng.choice([45, 500])),
            unit_cost=rng.choice([0, 2], 4).tolist(),
        )
        for k in range(2)
    ]
    return plant(*items, target=1, capacity=[70, 45, 45, 30], overtime=15, overtime_cost=2.5)


def textbook_cost(data, setup):
    """Of lots and overtime by the usual LP; infinite if those setups allow no plan."""
    items = data["items"]
    periods = setup.shape[1]
    so_far = np.tril(np.ones((periods, periods)))
    cost = [np.add(own["unit_cost"], own["holding_cost"] * so_far.sum(axis=0)) for own in items]
    due = np.array([np.cumsum(own["demand_mean"]) for own in items])
    setup_time = np.array([own["setup_time"] for own in items]) @ setup
    meets_demand = np.hstack([-np.kron(np.eye(len(items)), so_far), np.zeros((due.size, periods))])
    fits = np.hstack([np.tile(np.eye(periods), len(items)), -np.eye(periods)])
    ranges = [
        (own["min_lot"] * on, own["max_lot"] * on)
        for own, line in zip(items, setup, strict=True)
        for on in line
    ]
    found = linprog(
        np.concatenate([*cost, np.full(periods, data["overtime_cost"])]),
        A_ub=np.vstack([meets_demand, fits]),
        b_ub=np.concatenate([-due.ravel(), data["capacity"] - setup_time]),
        bounds=ranges + [(0, data["overtime"])] * periods,
    )
    fixed = sum(
        own["setup_cost"] * line.sum() - own["holding_cost"] * need.sum()
        for own, line, need in zip(items, setup, due, strict=True)
    )
    return found.fun + fixed if found.success else np.inf


def every_choice():
    """The first period always has both setups."""
    for later in product([False, True], repeat=6):
        yield np.column_stack([[True, True], np.reshape(later, (2, 3))])


@pytest.mark.parametrize("seed", range(4))
def test_the_lp_costs_each_choice_of_setups_as_the_textbook_does(seed, run):
    data = certain_shop(seed)
    whole = replace(plant_from(data), most_useful=np.full(2, 200.0))  # a poor choice may force a surplus
    walker = walker_at(whole, whole.is_open, run)
    for setup in every_choice():
        walker.begin(setup[:, None], np.zeros(whole.shape), penalty=1e4)
        walker.walk(NO_MOVES, run)
        expected = textbook_cost(data, setup)
        assert walker.passes_limits == (expected == np.inf)
        assert walker.record * whole.money_unit == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.usefixtures("either_way")
def test_a_walk_finds_the_best_choice_with_lots_that_cost_what_it_says(seed, run):
    data = certain_shop(seed)
    whole = plant_from(data)
    walker = walker_at(whole, whole.is_open, run)
    walker.walk(np.geomspace(1, 0.1, 600), run)
    optimum = min(textbook_cost(data, setup) for setup in every_choice())
    assert walker.record * whole.money_unit == pytest.approx(optimum, rel=1e-5)
    assert whole.assess(*walker.record_plan()).cost == pytest.approx(optimum, rel=1e-5)


@pytest.mark.parametrize("measure", ["beta", "gamma"])
def test_after_many_moves_the_lp_agrees_with_a_fresh_one_and_is_near_the_exact_cost(measure, run):
    whole = plant_from(lumpy_machine(items=6, periods=10, measure=measure))
    walker = walker_at(whole, whole.is_open, run)
    walker.walk(np.geomspace(0.5, 0.05, 20_000), run)
    setup, lots = walker.record_plan()
    assert walker.record == pytest.approx(walker_at(whole, setup, run).record, rel=1e-7)
    exact = whole.assess(setup, lots)
    assert exact.violation < 1e-5
    assert exact.cost <= walker.record * whole.money_unit <= 1.01 * exact.cost


@pytest.mark.parametrize("quantity", [Quantity.CUMULATIVE, Quantity.STOCK])
def test_the_lp_heeds_rows_in_other_quantities(quantity, run):
    """Either row keeps what is made early below 14, though early units are cheaper."""
    whole = plant_from(plant(item("a", [10, 10], holding=0, unit_cost=[0, 1]), target=1))
    limit = 14 if quantity is Quantity.CUMULATIVE else 4
    whole = with_family(whole, family_of({quantity: [[1, 0]]}, [limit]))
    assert walker_at(whole, [1, 1], run).record * whole.money_unit == pytest.approx(206)


@pytest.mark.usefixtures("either_way")
def test_a_rigid_item_chooses_among_its_plans_while_the_others_lots_give_way(run):
    """Only 35 fit at first. 15 and 15 of b cost 200 + 3 × (5 + 10), and let a make all at once for 110."""
    whole = plant_from(
        plant(item("a", [10, 10]), item("b", [10, 10], holding=3), target=1, capacity=[35, 20])
    )
    walker = walker_at(whole, whole.is_open, run, rigid_item=1, its_lots=[[30, 0], [20, 10], [15, 15]])
    walker.walk(np.full(300, 0.5), run)
    assert walker.record * whole.money_unit == pytest.approx(110 + 245)
    assert walker.record_plan()[1][:, 0] == pytest.approx(np.array([[20, 0], [15, 15]]))


@pytest.mark.parametrize("packs", [(15, 15), (15, None)])
def test_annealing_keeps_the_whole_packs_that_it_has_chosen(packs, run):
    """Without a limit on the machine, each item's best is one lot: 30 in packs, and else 20."""
    items = [item(name, [10, 10], lot_multiple=pack) for name, pack in zip("ab", packs, strict=True)]
    whole = plant_from(plant(*items, target=1))
    best = Incumbent(whole, run)
    Annealing(whole, np.zeros(len(whole.rows)), run).search(best, 20)
    assert best.cost == pytest.approx(130 + (130 if packs[1] else 110))


def test_the_library_takes_only_new_plans_of_rigid_items_and_puts_the_best_first(run):
    whole = plant_from(plant(item("free", [10, 10]), item("rigid", [10, 10], lot_multiple=30), target=1))
    library = RigidPlans(whole, np.zeros(len(whole.rows)), run)

    def schedule(free, rigid):
        lots = np.array([[free], [rigid]], float)
        return whole.assess(lots > 0, lots)

    assert library.take_from(schedule([20, 0], [30, 30]))
    assert not library.take_from(schedule([10, 10], [30, 30]))
    assert library.take_from(schedule([10, 10], [30, 0]))
    assert library.plans.item.tolist() == [1, 1]
    assert library.plans.lots[:, 0].tolist() == [[30, 0], [30, 30]]


def test_a_later_cooling_starts_from_a_rigid_plan_that_was_found_elsewhere(run):
    """With no draws, the best plan of all needs that rigid plan, and other setups for the free item."""
    whole = plant_from(plant(item("free", [10, 10]), item("rigid", [10, 10], lot_multiple=30), target=1))
    best = Incumbent(whole, run)
    annealing = Annealing(whole, np.zeros(len(whole.rows)), tuned(run, draws_for_rigid_items=0))
    for rigid, least_cost in (([30, 30], 110 + 260), ([30, 0], 110 + 130)):
        lots = np.array([[[10, 10]], [rigid]], float)
        assert best.keep(whole.assess(lots > 0, lots))
        annealing.search(best, 40)
        assert best.cost == pytest.approx(least_cost)


def test_moves_reach_every_choice_of_setups_and_keep_the_rules():
    rules = Rules(
        is_open=np.array([[1, 1, 0, 1], [1, 1, 1, 1]], bool),
        is_forced=np.array([[0, 0, 0, 0], [0, 0, 0, 1]], bool),
        first_due=np.array([0, 1]),
        patterns=np.ones((2, 1, 4), bool),
        plans=np.zeros(2, int),
        summed_odds=np.linspace(1 / 9, 1, 9),
    )
    counts = Counts()
    counts.random = 1
    setup = np.array([[1, 0, 0, 0], [0, 1, 0, 1]], bool)
    seen = set()
    for _ in range(3000):
        trial = setup.copy()
        changed = make_move(setup, Choice(trial, np.zeros(2, int)), rules, counts)
        assert set(np.flatnonzero((trial != setup).any(axis=1))) <= set(changed)
        if is_in_time(trial, rules, changed):
            setup = trial
            seen.add(tuple(tuple(np.flatnonzero(line).tolist()) for line in setup))
    first = {(0,), (0, 1), (0, 3), (0, 1, 3)}
    second = {(0, 3), (1, 3), (0, 1, 3), (0, 2, 3), (1, 2, 3), (0, 1, 2, 3)}
    assert seen == set(product(first, second))


def test_patterns_are_drawn_with_odds_that_fall_with_their_cost():
    """Over two periods: one setup costs 1, two cost 2, a late one 3, and none is not allowed."""
    inf = np.inf
    cycle_cost = np.array([[[0, 2, inf], [inf, 1, 1], [inf, inf, 1]]])
    patterns = draw_patterns(cycle_cost, 1.0, 20_000, np.random.default_rng(0))[0]
    shares = np.bincount(patterns @ [1, 2], minlength=4) / len(patterns)
    odds = np.exp(-np.array([inf, 1, 3, 2]))
    assert shares == pytest.approx(odds / odds.sum(), abs=0.01)


def test_annealing_leads_from_lot_for_lot_to_the_optimum(run):
    whole = plant_from(case("wagner-whitin"))
    best = Incumbent(whole, run)
    best.keep(whole.assess(*lot_for_lot(whole)))
    Annealing(whole, np.zeros(len(whole.rows)), run).search(best, 40)
    assert best.cost == pytest.approx(ANSWERS["optimum"]["wagner-whitin"])


def test_a_horizon_whose_cycles_are_too_many_to_tabulate_is_not_annealed(run):
    short, long = (plant_from(plant(item("a", [10] * periods), target=1)) for periods in (100, 200))
    assert suits_annealing(short, run.parameters)
    assert not suits_annealing(long, run.parameters)
    assert not suits_annealing(short, replace(run.parameters, simulated_annealing=False))
