"""Branching loses no plan, and the tree alone finds and proves the enumerated optimum."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from pyomo_lsp.methods.decomposition.branch_and_price.branching import Brancher, OneSetup, SetupCount
from pyomo_lsp.methods.decomposition.branch_and_price.leaves import (
    grid_loss,
    is_between_packs,
    is_stretched,
    split_on_packs,
)
from pyomo_lsp.methods.decomposition.branch_and_price.tree import Tree
from pyomo_lsp.methods.decomposition.column_generation.generation import ColumnGeneration
from pyomo_lsp.methods.decomposition.column_generation.node import Combination, Node
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.nonconvexity import CaughtUp, hidden_shortage, rules_on_supply
from pyomo_lsp.methods.decomposition.pricing.branch import Branch
from pyomo_lsp.methods.decomposition.pricing.columns import Columns
from pyomo_lsp.methods.decomposition.pricing.pricer import Pricer
from pyomo_lsp.methods.plant.linking_rows import SERVICE
from pyomo_lsp.methods.plant.terms import Quantity

from ....samples import item, plant
from ...small_plants import enumerated, plant_from, tuned

POINTS = np.arange(0, 101, 10.0)


def plans_of(whole, items, lots):
    items, lots = np.array(items), np.array(lots, float)[:, None]
    return Columns(items, whole.item_cost(items, lots > 0, lots), whole.quantities(items, lots > 0, lots))


def node_of(whole, *weighted):
    """Each is an item, its lots and their weight."""
    items, lots, weights = zip(*weighted, strict=True)
    combination = Combination(plans_of(whole, items, lots), np.array(weights))
    prices = np.zeros(len(whole.rows))
    prices[whole.rows[SERVICE]] = 2
    return Node(Branch.root(whole), bound=90, prices=prices, value=100, combination=combination)


@pytest.fixture
def pair():
    return plant_from(plant(item("a", [10, 10, 10]), item("b", [10, 10, 10]), target=0.01))


@pytest.fixture
def fractional(pair):
    return node_of(
        pair, (0, [30, 0, 0], 0.5), (0, [10, 10, 10], 0.5), (1, [10, 20, 0], 0.75), (1, [20, 0, 10], 0.25)
    )


def rules(whole):
    both = np.ones((1, 2, 1), bool)
    return {
        "one setup": OneSetup(whole),
        "a machine's period": SetupCount(whole, both, so_far=False),
        "a machine so far": SetupCount(whole, both, so_far=True),
    }


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("one setup", [[np.nan, 0.5, 0.5], [np.nan, 0.75, 0.25]]),
        ("a machine's period", [[np.nan, 1.25, 0.75]]),
        ("a machine so far", [[np.nan, 3.25, np.nan]]),
    ],
)
def test_a_rule_offers_its_fractional_numbers_and_each_plan_is_in_one_half(name, numbers, pair, fractional):
    rule = rules(pair)[name]
    found = rule.numbers(fractional)
    assert found == pytest.approx(np.array(numbers), nan_ok=True)
    for at in map(tuple, np.argwhere(~np.isnan(found))):
        halves = rule.halves(fractional.branch, at, found[at])
        assert not any(holds(half, fractional.solution.share) for half in halves)
        for setups in product([0.0, 1.0], repeat=6):
            assert sum(holds(half, np.reshape(setups, pair.shape)) for half in halves) == 1


def holds(branch, share):
    keeps_rows = (branch.rows.use({Quantity.SETUP: share}) <= branch.rows.limit).all()
    return bool(keeps_rows and (branch.must_set_up <= share).all() and (share <= branch.may_set_up).all())


def test_the_split_that_lifts_both_children_most_is_chosen_and_then_trusted(pair):
    node = node_of(
        pair, (0, [30, 0, 0], 0.5), (0, [10, 20, 0], 0.5), (1, [30, 0, 0], 0.5), (1, [20, 0, 10], 0.5)
    )
    solved = []

    def solve(branch):
        solved.append(branch)
        is_decided = branch.must_set_up[1, 0, 2] or not branch.may_set_up[1, 0, 2]
        return Node(branch, bound=90, prices=node.prices, value=108 if is_decided else 101)

    brancher = Brancher(pair, lambda: [POINTS] * 2, most_trials=20)
    assert [child.value for child in brancher.split(node, solve, cutoff=200)] == [108, 108]
    assert len(solved) > 4
    solved.clear()
    assert [child.value for child in brancher.split(node, solve, cutoff=200)] == [108, 108]
    assert len(solved) == 2


def test_a_leaf_between_packs_is_split_at_its_neighbours():
    whole = plant_from(plant(item("a", [25, 25], lot_multiple=10), target=0.5))
    node = node_of(whole, (0, [20, 30], 0.5), (0, [30, 20], 0.5))
    below, above = split_on_packs(node, [POINTS])
    assert is_between_packs(node) and (below.most_cumulative[0, 0], above.least_cumulative[0, 0]) == (20, 30)
    assert split_on_packs(node, [POINTS[::2]]) == []
    assert split_on_packs(node_of(whole, (0, [20, 30], 0.5), (0, [40, 10], 0.5)), [POINTS]) == []


def test_a_leaf_that_uses_the_grids_leeway_is_stretched():
    whole = plant_from(plant(item("a", [25, 25], min_lot=24), target=0.5))
    assert is_stretched(node_of(whole, (0, [20, 30], 0.5), (0, [26, 24], 0.5)))
    assert not is_stretched(node_of(whole, (0, [20, 30], 0.5), (0, [30, 24], 0.5)))


def test_the_grids_loss_is_what_the_tables_leave_out_at_the_nodes_prices(pair):
    node = node_of(pair, (0, [30, 0, 0], 1), (1, [10, 0, 20], 1))
    plans = node.solution.plans
    lowered = Columns(
        plans.item, plans.cost - 1, {**plans.quantities, Quantity.TOTAL_SHORTAGE: plans.total_shortage - 3}
    )
    assert grid_loss(replace(node, combination=Combination(lowered, np.ones(2)))) == pytest.approx(
        2 * (1 + 2 * 3)
    )


@pytest.mark.parametrize(("measure", "hidden"), [("beta", 2 * (10 - 5)), ("gamma", 0)])
def test_only_beta_hides_shortage_in_a_combination_and_branches_on_it(measure, hidden):
    """Under β, 0 and 60 are short by 10 and 0 in the second period, but their mean of 30 is short by 10."""
    whole = plant_from(plant(item("a", [30, 10]), measure=measure, target=0.01))
    whole = replace(whole, known_supply=np.array([[30.0, 0]]))
    node = node_of(whole, (0, [0, 0], 0.5), (0, [0, 60], 0.5))
    found = hidden_shortage(node, [POINTS])
    assert found.cost == pytest.approx(hidden)
    assert len(rules_on_supply(whole, lambda: [POINTS])) == (1 if hidden else 0)
    if hidden:
        assert (found.halves[0].most_cumulative[0, 1], found.halves[1].least_cumulative[0, 1]) == (30, 30)
        assert CaughtUp(whole, lambda: [POINTS]).numbers(node)[0, 1] == 0.5


def grown(case, run, compiled_after, works):
    best = Incumbent(case.plant, run)
    generation = ColumnGeneration(Pricer(case.plant, 32, run, proves=True), compiled_after=compiled_after)
    root = generation.solve_root(np.zeros(len(case.limit)), np.inf, 1e-7)
    best.prove(root.bound)
    tree = Tree(generation, root, best)
    while not tree.is_exhausted:
        for task in tree.tasks(*works):
            task(best)
        tree.prove()
        assert best.bound <= case.optimum * (1 + 1e-7)
    return best


@pytest.mark.parametrize("compiled_after", [0, np.inf])
@pytest.mark.parametrize("seed", range(24))
@pytest.mark.no_cover
def test_the_tree_alone_proves_the_optimum_under_rows_in_every_quantity(seed, compiled_after, run):
    case = enumerated(seed, items=2 + seed % 2)
    best = grown(case, run, compiled_after, works=[np.inf])
    assert best.cost == pytest.approx(case.optimum, rel=2e-6)
    assert best.bound == pytest.approx(case.optimum, rel=2e-6)


@pytest.mark.parametrize("most_open_nodes", [0, 1000])
@pytest.mark.parametrize("seed", range(1, 12, 2))
def test_two_explorers_in_short_turns_lose_no_node_even_depth_first(seed, most_open_nodes, run):
    case = enumerated(seed, items=3)
    best = grown(case, tuned(run, most_open_nodes=most_open_nodes), 0, works=[0.1, 0.05])
    assert (best.cost, best.bound) == pytest.approx((case.optimum, case.optimum), rel=2e-6)
