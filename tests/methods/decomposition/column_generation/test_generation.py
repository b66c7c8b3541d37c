"""The master and column generation, against the LP over all plans."""

import numpy as np
import pytest

from pyomo_lsp.methods.decomposition.column_generation.coarse import coarse_root, sampled_prices
from pyomo_lsp.methods.decomposition.column_generation.generation import ColumnGeneration
from pyomo_lsp.methods.decomposition.column_generation.lagrangian_bound import (
    has_hopeless_item,
    is_infeasible_at,
    lagrangian_bound,
)
from pyomo_lsp.methods.decomposition.column_generation.master import Master, at_a_vertex
from pyomo_lsp.methods.decomposition.column_generation.node import Combination
from pyomo_lsp.methods.decomposition.column_generation.pool import Pool
from pyomo_lsp.methods.decomposition.pricing.branch import Branch
from pyomo_lsp.methods.decomposition.pricing.columns import Columns
from pyomo_lsp.methods.decomposition.pricing.pricer import Pricer
from pyomo_lsp.methods.plant.linking_rows import CAPACITY, SERVICE
from pyomo_lsp.methods.plant.terms import Quantity

from ....samples import item, plant
from ...small_plants import enumerated, lumpy_machine, plant_from, tuned


def columns(*plans):
    """Each is an item, its lots on one route, and its cost."""
    items, lots, cost = (np.array(part) for part in zip(*plans, strict=True))
    lots = lots[:, None].astype(float)
    quantities = {Quantity.SETUP: lots > 0, Quantity.LOT: lots, Quantity.TOTAL_SHORTAGE: np.zeros(len(lots))}
    return Columns(items, cost.astype(float), quantities)


def two_items(**more):
    return plant_from(plant(item("a", [10, 10]), item("b", [10, 10]), target=1, capacity=[30, 20], **more))


AT_ONCE = [(0, [20, 0], 100), (1, [20, 0], 100)]
LOT_FOR_LOT = [(0, [10, 10], 130), (1, [10, 10], 150)]


def master_with(whole, run, plans):
    master = Master(whole, run)
    master.reset(whole.rows)
    master.add(columns(*plans))
    return master


def test_the_master_frees_capacity_where_that_is_cheapest(run):
    whole = two_items()
    whole = whole.within(whole.rows.changing(whole.rows[CAPACITY][0, :1], limit=35))
    master = master_with(whole, run, AT_ONCE + LOT_FOR_LOT)
    solution = master.solve()
    assert solution.value == pytest.approx(215) and not solution.passes_limits
    assert solution.prices[whole.rows[CAPACITY]].ravel() == pytest.approx([3, 0])
    assert master.combination().share[:, 0] == pytest.approx(np.array([[1, 0.5], [1, 0]]))


def test_the_master_buys_overtime_that_is_cheaper_than_another_plan(run):
    solution = master_with(two_items(overtime=4, overtime_cost=2), run, AT_ONCE + LOT_FOR_LOT).solve()
    assert solution.value == pytest.approx(200 + 4 * 2 + 6 * 3)


def test_only_columns_that_improve_the_master_are_added(run):
    master = master_with(two_items(), run, [*AT_ONCE, LOT_FOR_LOT[1]])
    solution = master.solve()
    assert not master.add_improving(columns((0, [10, 10], 151)), solution)
    assert master.add_improving(columns((0, [10, 10], 151), LOT_FOR_LOT[0]), solution)
    assert master.solve().value == pytest.approx(230)


def test_the_penalty_rises_until_even_a_prohibitive_plan_is_taken(run):
    master = master_with(two_items(), run, [*AT_ONCE, (0, [10, 10], 1e15)])
    while (solution := master.solve()).passes_limits:
        assert master.raise_penalty()
    assert solution.value == pytest.approx(1e15)


def test_the_penalty_stops_rising_where_no_plans_fit(run):
    master = master_with(two_items(), run, AT_ONCE)
    while master.raise_penalty():
        pass
    assert master.solve().passes_limits


def test_a_vertex_leaves_one_item_with_several_plans_for_one_full_row(run):
    whole = two_items()
    whole = whole.within(whole.rows.changing(whole.rows[CAPACITY][0, :1], limit=35))
    alike = Combination(columns(*AT_ONCE, *LOT_FOR_LOT), np.array([0.75, 0.75, 0.25, 0.25]))
    assert at_a_vertex(whole, alike, run).has_several_plans.tolist() == [True, False]


def test_rounding_takes_the_heaviest_setups_with_the_mean_of_their_lots():
    plans = columns((0, [20, 0], 0), (0, [12, 8], 0), (0, [15, 5], 0), (1, [0, 7], 0))
    combination = Combination(plans, np.array([0.25, 0.5, 0.25, 1]))
    setup, lots = combination.rounded()
    assert setup[:, 0].tolist() == [[True, True], [False, True]] and lots[:, 0].tolist() == [[13, 7], [0, 7]]
    assert combination.is_fractional[:, 0].tolist() == [[False, True], [False, False]]


def test_the_pool_holds_each_plan_once_and_forgets_the_oldest():
    root = Branch.root(two_items())
    pool = Pool(root, size=3)
    assert pool.allowed_by(root) is None
    pool.remember(columns(*AT_ONCE))
    pool.remember(columns(AT_ONCE[0], LOT_FOR_LOT[0]))
    assert pool.allowed_by(root).cost.tolist() == [100, 100, 130]
    assert pool.allowed_by(root.deciding((0, 0, 1), True)).cost.tolist() == [100, 130]
    pool.remember(columns(LOT_FOR_LOT[1]))
    assert pool.allowed_by(root).cost.tolist() == [130, 150]


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("groups", [None, 2])
def test_column_generation_reaches_the_lp_over_all_plans(seed, groups, run):
    case = enumerated(seed, items=3)
    generation = ColumnGeneration(Pricer(case.plant, 32, run, proves=True), groups)
    node = generation.solve_root(np.zeros(len(case.limit)), np.inf, tolerance=1e-9)
    least = case.plant.implied_least_cumulative
    is_allowed = [(own.lots.cumsum(axis=1) >= least[k]).all(axis=1) for k, own in enumerate(case.plans)]
    assert node.bound == pytest.approx(case.relaxation(is_allowed), rel=1e-6)
    assert node.bound <= case.optimum * (1 + 1e-7)


def test_a_count_of_setups_is_a_row_of_the_master(run):
    whole = plant_from(plant(item("a", [10, 10], setup=1), item("b", [10, 10], setup=1, holding=2), target=1))
    generation = ColumnGeneration(Pricer(whole, 32, run, proves=True))
    three = generation.root.with_count_at_most(np.ones(whole.shape, bool), 3)
    assert generation.solve(three, np.zeros(len(whole.rows)), np.inf, 0).bound == pytest.approx(3 + 10)


def test_a_node_stops_at_the_cutoff_without_a_combination(run):
    whole = plant_from(lumpy_machine())
    generation = ColumnGeneration(Pricer(whole, 64, run, proves=True))
    value = generation.solve_root(np.zeros(len(whole.rows)), np.inf, 1e-6).value
    node = generation.solve_root(np.zeros(len(whole.rows)), 0.9 * value, 1e-6)
    assert 0.9 * value <= node.bound <= value and node.combination is None


def test_finer_grids_raise_the_lagrangian_bound_towards_the_coarse_masters_value(run):
    whole = plant_from(lumpy_machine(items=14))
    root = coarse_root(whole, run)
    coarse, fine = (lagrangian_bound(whole, root.prices, run, fineness) for fineness in (0.3, 6))
    assert coarse < fine <= root.value and fine == pytest.approx(root.value, rel=0.005)


def test_a_samples_prices_are_near_those_of_the_whole(run):
    whole = plant_from(lumpy_machine(items=60, periods=4))
    sampled = sampled_prices(whole, tuned(run, sample_step=2, least_sampled_items=10))
    service = whole.rows[SERVICE]
    assert sampled[service] == pytest.approx(coarse_root(whole, run).prices[service], rel=0.25)
    assert not sampled_prices(whole, run).any()


@pytest.mark.parametrize(("capacity", "has_no_plan"), [(19.9, True), (20, False)])
def test_prices_on_a_row_that_cannot_be_kept_prove_that_there_is_no_plan(capacity, has_no_plan, run):
    whole = plant_from(plant(item("a", [10, 0]), item("b", [10, 0]), target=1, capacity=capacity))
    prices = np.zeros(len(whole.rows))
    prices[whole.rows[CAPACITY][0, 0]] = 1
    assert is_infeasible_at(whole, prices, run) == has_no_plan


@pytest.mark.parametrize(("floor", "is_hopeless"), [(0.76, True), (0.74, False)])
def test_an_item_that_cannot_keep_its_floor_alone_is_found(floor, is_hopeless, run):
    data = plant(item("a", [10, 30], lead_time=1, min_service=floor), target=None)
    assert has_hopeless_item(plant_from(data), run) == is_hopeless
