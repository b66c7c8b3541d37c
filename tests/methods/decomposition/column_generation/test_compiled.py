"""Nodes in compiled code, against SciPy's LP solver and the enumeration of all plans."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linprog

from pyomo_lsp.methods.compiling.records import table_of
from pyomo_lsp.methods.decomposition.column_generation.compiled import CompiledNodes
from pyomo_lsp.methods.decomposition.column_generation.generation import ColumnGeneration
from pyomo_lsp.methods.decomposition.column_generation.kernel_layout import empty_lp
from pyomo_lsp.methods.decomposition.column_generation.kernels import simplex
from pyomo_lsp.methods.decomposition.column_generation.kernels.arguments import PlanTable, Slot
from pyomo_lsp.methods.decomposition.column_generation.kernels.plans import slot_for
from pyomo_lsp.methods.decomposition.pricing.branch import Branch
from pyomo_lsp.methods.decomposition.pricing.pricer import Pricer
from pyomo_lsp.methods.sizing.polish import polish

from ....samples import item, plant
from ...small_plants import enumerated, lumpy_machine, plant_from


def loaded(cost, matrix, limit, most):
    lp = empty_lp(len(limit), len(limit) + len(cost))
    lp.limit[:] = limit
    simplex.begin(lp, len(limit), len(limit))
    for column, own_cost in enumerate(cost):
        simplex.add_column(lp, own_cost, most[column])
        for row, value in enumerate(matrix[:, column]):
            simplex.put(lp, row, value)
    return lp


@pytest.mark.parametrize("seed", range(20))
def test_the_simplex_method_agrees_with_scipy_on_degenerate_lps_with_bounds(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-1, 4, (6, 15)) * (rng.random((6, 15)) < 0.6)
    matrix[0] = 1
    cost = rng.integers(-9, 3, 15).astype(float)
    limit = np.append(8.0, rng.choice([0, 2, 5], 5))
    most = rng.choice([0.5, 2, np.inf], 15)
    expected = linprog(cost, A_ub=matrix, b_ub=limit, bounds=np.column_stack([np.zeros(15), most]))

    lp = loaded(cost, matrix, limit, most)
    assert simplex.optimise(lp, 1e-9, 500)
    assert simplex.objective(lp) == pytest.approx(expected.fun)
    gains = np.maximum(lp.duals @ matrix - cost, 0)
    assert lp.duals @ limit - gains[most < np.inf] @ most[most < np.inf] == pytest.approx(expected.fun)


def test_the_simplex_method_fails_on_an_lp_without_an_end_or_out_of_pivots():
    assert not simplex.optimise(loaded([-1.0], np.array([[-1.0]]), [1.0], [np.inf]), 1e-9, 50)
    assert not simplex.optimise(loaded([-1.0], np.array([[1.0]]), [1.0], [np.inf]), 1e-9, 1)


def solved(whole, run, branch=None, cutoff=np.inf, points=32):
    branch = branch or Branch.root(whole)
    nodes = CompiledNodes(Pricer(whole, points, run, proves=True))
    return nodes.solve(branch, np.zeros(len(branch.rows)), cutoff, tolerance=1e-8, slack=0)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.usefixtures("either_way")
def test_a_node_has_the_bound_of_the_lp_over_all_plans(seed, run):
    case = enumerated(seed)
    every_plan = replace(Branch.root(case.plant), least_cumulative=case.plant.least_cumulative)
    node = solved(case.plant, run, every_plan)
    if case.relaxation() == np.inf:
        assert node is None or node.bound == np.inf
        return
    assert node.bound == pytest.approx(case.relaxation(), rel=1e-6)
    assert node.solution.weights @ node.solution.plans.cost == pytest.approx(node.bound, rel=1e-6)
    assert solved(case.plant, run, cutoff=0.99 * node.bound).combination is None


@pytest.mark.usefixtures("either_way")
def test_counts_of_setups_and_overtime_give_the_bound_that_highs_gives(run):
    whole = plant_from(lumpy_machine(items=3, periods=4, overtime=20, overtime_cost=0.5, capacity=100))
    generation = ColumnGeneration(Pricer(whole, 32, run, proves=True))
    early = np.zeros(whole.shape, bool)
    early[..., :2] = True
    branch = generation.root.with_count_at_least(early, 4).with_count_at_most(~early, 2)
    expected = generation.solve(branch, np.zeros(len(whole.rows)), np.inf, 1e-8)
    assert expected.prices[-2] > 0
    assert solved(whole, run, branch).bound == pytest.approx(expected.bound, rel=1e-6)


def is_inside(branch, item, setup, lots):
    cumulative = np.cumsum(lots, axis=-1)
    keeps_setups = np.where(setup, branch.may_set_up[item, 0], ~branch.must_set_up[item, 0])
    is_in_range = (branch.least_cumulative[item] - 1e-6 <= cumulative) & (
        cumulative <= branch.most_cumulative[item] + 1e-6
    )
    return (keeps_setups & is_in_range).all(axis=-1)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.usefixtures("either_way")
def test_reduced_cost_fixing_keeps_every_plan_below_the_cutoff_and_few_others(seed, run):
    case = enumerated(seed)
    if case.optimum == np.inf:
        pytest.skip("it has no plan")
    cutoff = 1.05 * case.optimum
    branch = solved(case.plant, run, cutoff=cutoff).branch
    first, second = (is_inside(branch, k, own.setup, own.lots) for k, own in enumerate(case.plans))
    is_kept = np.outer(first, second)
    cost, fits = case.combinations()
    assert is_kept[fits & (cost < cutoff)].all()
    assert is_kept.mean() < 0.6


@pytest.mark.parametrize("lot_rules", [{}, {"min_lot": 37}, {"max_lot": 61}])
def test_fixing_on_a_coarse_grid_keeps_the_best_plan_between_its_points(lot_rules, run):
    """The best lots for each choice of setups are the polish's."""
    own = item("a", [20, 35, 30, 25], 6, 1, 45, **lot_rules)
    whole = plant_from(plant(own, measure="gamma", target=0.93))
    plans = []
    for choice in range(1, 16):
        setup = (choice >> np.arange(4) & 1).astype(bool).reshape(whole.shape)
        plans.append(polish(whole, setup, setup * 40.0, run))
    best = min(plans, key=lambda plan: plan.rank)
    branch = solved(whole, run, cutoff=best.cost + 1e-3, points=12).branch
    assert is_inside(branch, 0, best.setup[0, 0], best.lots[0, 0])
    assert (branch.most_cumulative[0, 0] < whole.most_useful[0]).all()


@pytest.mark.parametrize("cutoff", [np.inf, 5000.0])
def test_a_node_tells_the_bound_of_the_plans_that_fixing_left_out(cutoff, run):
    node = solved(plant_from(lumpy_machine(items=3, periods=4)), run, cutoff=cutoff)
    assert node.bound < node.bound_of_excluded == cutoff


def test_highs_takes_the_nodes_that_the_kernel_cannot_solve(run):
    whole = plant_from(lumpy_machine(items=3, periods=4))
    pricer = Pricer(whole, 32, run, proves=True)
    generation = ColumnGeneration(pricer, compiled_after=0)
    every_setup = np.ones(whole.shape, bool)

    with_idle_counts = generation.root
    for _ in range(101):
        with_idle_counts = with_idle_counts.with_count_at_most(every_setup, every_setup.size)
    assert solved(whole, run, with_idle_counts) is None
    node = generation.solve(with_idle_counts, np.zeros(len(whole.rows)), np.inf, 1e-8)
    assert node.bound == pytest.approx(solved(whole, run).bound, rel=1e-6)

    impossible = generation.root.with_count_at_most(every_setup, 2)  # for three items that need one each
    assert solved(whole, run, impossible) is None
    assert generation.solve(impossible, np.zeros(len(whole.rows)), np.inf, 1e-8).bound == np.inf


def test_the_table_of_plans_finds_a_plan_again_and_keeps_those_of_the_current_node():
    table = PlanTable(table_of(Slot, 3, owner=-1), np.zeros((3, 2)), np.empty(0, int))
    rows = SimpleNamespace(cost=np.array([[1.0, 10.0], [2.0, 20.0]]))
    plan = np.array([3.0, 4.0])
    in_use = []
    for owner in (0, 1):
        in_use.append(slot_for(table, rows, owner, plan, node=7))
        table.slots[in_use[-1]].last_node = 7

    others = {slot_for(table, rows, 0, np.array([amount, 1.0]), node=7) for amount in np.arange(9.0)}
    assert others == {0, 1, 2} - set(in_use)
    assert [slot_for(table, rows, owner, plan, node=7) for owner in (0, 1)] == in_use
    assert [table.slots[slot].cost for slot in in_use] == [43, 86]
