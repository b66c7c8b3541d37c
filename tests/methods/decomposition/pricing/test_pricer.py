"""Pricing against the enumeration of an item's plans, at any prices."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq

from pyomo_lsp.methods.decomposition.pricing.branch import Branch
from pyomo_lsp.methods.decomposition.pricing.grid import grid_for
from pyomo_lsp.methods.decomposition.pricing.pricer import Floors, Pricer
from pyomo_lsp.methods.decomposition.pricing.subproblems import DynamicProgramme, setups_of, subproblems_of
from pyomo_lsp.methods.decomposition.pricing.tables import tabulate
from pyomo_lsp.methods.plant.linking_rows import CAPACITY, SERVICE
from pyomo_lsp.methods.plant.terms import Quantity

from ....reference import check_item
from ....samples import item, plant
from ...small_plants import enumerated, figures, plant_from, tuned


def any_prices(case, rng):
    prices = rng.exponential(size=len(case.limit)) * rng.choice([0, 0.1, 1, 10], len(case.limit))
    return np.where(np.isfinite(case.limit), prices, 0)


def unrestricted(whole):
    """The root, but with the plans that the allowance for shortage already rules out."""
    return replace(Branch.root(whole), least_cumulative=whole.least_cumulative)


def priced_plans(case, prices):
    return [listed.cost + listed.use @ prices for listed in case.plans]


def worth(case, prices):
    return prices[prices > 0] @ case.limit[prices > 0]


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("proves", [False, True])
@pytest.mark.no_cover
def test_each_items_plan_is_its_cheapest_and_the_bound_is_their_sum(seed, proves, run):
    case, rng = enumerated(seed), np.random.default_rng(seed)
    pricer = Pricer(case.plant, 32, run, proves=proves)
    for _ in range(5):
        prices = any_prices(case, rng)
        least = [priced.min() for priced in priced_plans(case, prices)]
        plans, bound = pricer.price(prices, unrestricted(case.plant))
        assert plans.priced(case.plant.rows.charges(prices)) == pytest.approx(least, rel=1e-7, abs=1e-5)
        assert plans.cost + plans.use(case.plant.rows).priced(prices, 2) == pytest.approx(
            least, rel=1e-7, abs=1e-5
        )
        assert bound == pytest.approx(sum(least) - worth(case, prices), rel=1e-7, abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_tables_that_are_worked_out_a_cell_at_a_time_give_the_same_plans(seed, run, monkeypatch):
    monkeypatch.setattr("pyomo_lsp.methods.decomposition.pricing.tables._ENTRIES_AT_ONCE", 1)
    case = enumerated(seed)
    prices = any_prices(case, np.random.default_rng(seed))
    _, bound = Pricer(case.plant, 32, run, proves=True).price(prices, unrestricted(case.plant))
    least = sum(priced.min() for priced in priced_plans(case, prices))
    assert bound == pytest.approx(least - worth(case, prices), rel=1e-7, abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_without_costs_only_use_counts(seed, run):
    case = enumerated(seed)
    prices = any_prices(case, np.random.default_rng(seed))
    _, bound = Pricer(case.plant, 32, run, proves=True).price(
        prices, unrestricted(case.plant), with_costs=False
    )
    assert bound == pytest.approx(
        sum((own.use @ prices).min() for own in case.plans) - worth(case, prices), abs=1e-4
    )


DECISIONS = {
    "closed": (lambda b: b.deciding((0, 0, 1), False), lambda lots: lots[:, 1] == 0),
    "least lot": (lambda b: b.with_lot_at_least((0, 0, 2), 40), lambda lots: lots[:, 2] >= 40),
    "most lot": (lambda b: b.with_lot_at_most((0, 0, 0), 20), lambda lots: lots[:, 0] <= 20),
    "least made": (lambda b: b.with_cumulative_at_least((0, 1), 80), lambda lots: lots[:, :2].sum(1) >= 80),
    "most made": (lambda b: b.with_cumulative_at_most((0, 1), 20), lambda lots: lots[:, :2].sum(1) <= 20),
}


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("decision", DECISIONS)
def test_a_branchs_decisions_bind_its_items_plan(seed, decision, run):
    case = enumerated(seed)
    decide, keeps = DECISIONS[decision]
    prices = any_prices(case, np.random.default_rng(seed))
    root = unrestricted(case.plant)
    pricer = Pricer(case.plant, 32, run, proves=True)
    plans, _ = pricer.price(prices, decide(root))
    least = priced_plans(case, prices)[0][keeps(case.plans[0].lots)].min(initial=np.inf)
    assert plans.priced(case.plant.rows.charges(prices))[0] == pytest.approx(least, rel=1e-7, abs=1e-5)
    free, _ = pricer.price(prices, root)
    assert decide(root).allows(free, root).tolist() == [keeps(free.lots[:1, 0]).item(), True]


@pytest.mark.parametrize("seed", range(8))
def test_each_class_has_the_cheapest_plan_with_that_many_setups(seed, run):
    case = enumerated(seed)
    whole, prices = case.plant, any_prices(case, np.random.default_rng(seed))
    # With a least lot of one pack, no class can be reached by a setup without a lot.
    root = replace(unrestricted(whole), least_lot=np.maximum(whole.least_lot, 20))
    tables = tabulate(whole, grid_for(whole, 32, for_proof=False), run, lowered=False)
    subproblems = subproblems_of(root, whole.rows.charges(prices), slice(0, 2), with_costs=True)
    paths = DynamicProgramme(tables, False, run).solve_by_class(subproblems, 3)
    for k, priced in enumerate(priced_plans(case, prices)):
        setups = case.plans[k].setup.sum(axis=1).clip(max=2)
        assert paths.priced[k] == pytest.approx(
            [priced[setups == n].min() for n in range(3)], rel=1e-7, abs=1e-5
        )
        assert setups_of(paths)[k].sum(axis=(1, 2)).clip(max=2).tolist() == [0, 1, 2]


@pytest.mark.parametrize("seed", range(6))
def test_two_routes_can_share_a_period(seed, run):
    routes = [
        {"name": "small", "uses": {"m": {"setup_time": 5}}, "max_lot": 20, "setup_cost": 10},
        {"name": "large", "uses": {"n": {"unit_time": 0.5}}, "min_lot": 20, "max_lot": 30, "unit_cost": 1},
    ]
    own = item("a", [35, 45], 8, setup=25, lot_multiple=10, routes=routes)
    data = plant(own, target=0.01, resources=[{"name": name, "capacity": 25} for name in "mn"])
    whole = plant_from(data)
    prices = np.zeros(len(whole.rows))
    prices[whole.rows[CAPACITY]] = on_capacity = np.random.default_rng(seed).exponential(0.5, (2, 2))
    prices[whole.rows[SERVICE]] = 2.0 * seed
    least = np.inf
    for sizes in product([0, 10, 20], [0, 10, 20], [0, 20, 30], [0, 20, 30]):
        lots = np.reshape(sizes, (2, 2))
        found = check_item(data, own, lots.tolist(), (lots > 0).tolist())
        least = min(least, found.cost + (on_capacity * found.load).sum() + 2 * seed * found.short)
    plans, _ = Pricer(whole, 32, run, proves=False).price(prices, unrestricted(whole))
    assert plans.priced(whole.rows.charges(prices)).item() == pytest.approx(least)


@pytest.mark.parametrize("measure", ["beta", "gamma"])
@pytest.mark.parametrize("distribution", ["normal", "gamma", "count"])
@pytest.mark.parametrize("rule", [{}, {"min_lot": 47.3}, {"max_lot": 41.7}])
@pytest.mark.no_cover
def test_on_any_grid_the_bound_is_below_every_plan_and_a_fine_one_is_close(measure, distribution, rule, run):
    own = item("a", [30, 25], [9, 12], setup=12, distribution=distribution, **rule)
    data = plant(own, measure=measure, target=0.01)
    whole = plant_from(data)
    prices = np.zeros(len(whole.rows))
    prices[whole.rows[SERVICE]] = 6
    sizes = np.append(0, np.linspace(rule.get("min_lot", 0), rule.get("max_lot", 90), 46))
    plans = (figures(data, own, np.array(lots) > 0, lots) for lots in product(sizes, repeat=2))
    least = min(cost + 6 * quantities[Quantity.TOTAL_SHORTAGE] for cost, quantities in plans)
    bounds = [
        Pricer(whole, points, run, proves=True).price(prices, unrestricted(whole)).bound
        for points in (3, 9, 400)
    ]
    bounds = np.array(bounds) + 6 * 0.99 * 55
    assert (bounds <= least + 1e-9).all() and bounds[-1] == pytest.approx(least, rel=0.005)


def test_chunks_and_tables_made_on_the_way_change_nothing(run):
    case = enumerated(0, items=3)
    prices = any_prices(case, np.random.default_rng(0))
    in_chunks = Pricer(case.plant, 32, tuned(run, states_a_chunk=1), proves=True, holds_tables=False)
    least = sum(priced.min() for priced in priced_plans(case, prices)) - worth(case, prices)
    assert in_chunks.price(prices, unrestricted(case.plant)).bound == pytest.approx(least)


def test_refining_stops_at_single_packs(run):
    pricer = Pricer(plant_from(plant(item("a", [300, 300], lot_multiple=20), target=1)), 4, run, proves=True)
    while pricer.refine():
        pass
    assert pricer.grid_lines[0].tolist() == list(range(0, 601, 20))


@pytest.mark.parametrize("setup_cost", [5, 60, 400])
def test_a_floor_inside_pricing_gives_the_best_plan_that_keeps_it(setup_cost, run):
    own = item("a", [50, 50], 10, setup=setup_cost, min_service=0.95)
    data = plant(own, measure="gamma", target=None)

    def cost_with(first_lot):
        def figures_of(free):
            lots = [free, 0] if first_lot is None else [first_lot, free]
            return figures(data, own, np.array(lots) > 0, lots)

        return figures_of(brentq(lambda lot: figures_of(lot)[1][Quantity.TOTAL_SHORTAGE] - 5, 1, 200))[0]

    optimum = min(cost_with(first_lot) for first_lot in (None, *np.linspace(49, 70, 85)))
    rest, floors = Floors.taken_from(plant_from(data), None, splits=4)
    for proves in (False, True):
        plans, bound = Pricer(rest, 300, run, proves=proves, floors=floors).price(
            np.zeros(len(rest.rows)), Branch.root(rest)
        )
        assert plans.total_shortage.item() <= 5 + 1e-6 and bound == pytest.approx(optimum, rel=0.002)
    assert bound <= optimum


@pytest.mark.parametrize("most_steps", [100_000, 12])
@pytest.mark.parametrize(("measure", "floor"), [("beta", 0.8), ("gamma", 0.9), ("gamma", 0.97)])
@pytest.mark.usefixtures("either_way")
def test_in_whole_packs_a_floor_gets_the_best_plan_and_its_cost_as_the_bound(measure, floor, most_steps, run):
    """A price alone would have a mix of two plans just keep the floor. Cut short, the bound is still true."""
    own = item("a", [22, 31, 18, 27], 7, 1, 30, lot_multiple=15, min_lot=30, min_service=floor)
    data = plant(own, measure=measure, target=0.01)
    plans = [
        figures(data, own, np.array(lots) > 0, np.array(lots))
        for lots in product([0, *range(30, 136, 15)], repeat=4)
        if sum(lots) <= 150
    ]
    allowed = (1 - floor) * sum(own["demand_mean"])
    optimum = min(cost for cost, quantities in plans if quantities[Quantity.TOTAL_SHORTAGE] <= allowed)

    rest, floors = Floors.taken_from(plant_from(data), None)
    pricer = Pricer(rest, 32, tuned(run, most_steps_of_an_enumeration=most_steps), proves=True, floors=floors)
    found, bound = pricer.price(np.zeros(len(rest.rows)), Branch.root(rest))
    if most_steps > 100:
        assert (found.cost[0], bound) == pytest.approx((optimum, optimum))
        assert found.total_shortage[0] <= allowed
    else:
        assert bound < optimum
