"""Each proof for a bill, on its own, against enumeration."""

from dataclasses import replace

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.multi_level.commodities.network import Network
from pyomo_lsp.methods.decomposition.multi_level.commodities.relaxation import Relaxation
from pyomo_lsp.methods.decomposition.multi_level.milp.outer_approximation import (
    bound_by_relaxation,
    close_gap,
)
from pyomo_lsp.methods.decomposition.multi_level.refutation import is_proven_infeasible, needs_the_impossible
from pyomo_lsp.problem.ceilings import most_needed, most_useful
from pyomo_lsp.problem.instance import shop_of

from ....samples import item, plant, solved, stored
from ...small_plants import plant_from, tuned
from .tiny_bills import TRAPS, enumerated, tiny_bill

SEEDS = range(4)
each_trap = pytest.mark.parametrize("trap", TRAPS)


def bound_of(bill, run, steps=120):
    relaxation = Relaxation(bill, run)
    relaxation.ascend(steps, 1, 0.01, run)
    return relaxation.bound


def with_a_plan(trap):
    cases = [(tiny_bill(trap, seed), enumerated(trap, seed)) for seed in SEEDS]
    cases = [(data, best) for data, best in cases if best.cost < np.inf]
    assert cases
    return cases


@each_trap
def test_keeping_to_the_bands_of_shares_changes_no_bound(trap, run):
    bill = plant_from(tiny_bill(trap, SEEDS[0]))
    banded, unbanded = Relaxation(bill, run), Relaxation(bill, run)
    trees = unbanded._network.trees
    buckets = np.repeat(np.diff(trees.first_share) // bill.periods, bill.periods)
    for _ in range(15):
        unbanded._bands[:] = np.column_stack([np.zeros_like(buckets), buckets])
        for relaxation in (banded, unbanded):
            relaxation.ascend(1, 0.5, 0.5, run)
    assert banded._shares.any()
    assert banded._shares == pytest.approx(unbanded._shares)
    assert banded.bound == pytest.approx(unbanded.bound)


@each_trap
@pytest.mark.no_cover
def test_every_proof_holds_for_all_plans(trap, run):
    """One test for all, since the enumeration is what takes time."""
    run = replace(run, options=replace(run.options, gap=1e-3))
    for data, best in with_a_plan(trap):
        bill = plant_from(data)
        at_most = best.cost * (1 + 1e-9)
        assert 0 < bound_of(bill, run) <= at_most
        assert bound_of(bill, tuned(run, most_shares_in_bound=50), steps=30) <= at_most
        assert not needs_the_impossible(bill) and not is_proven_infeasible(bill, run, work=0)

        for k, own in enumerate(data["items"]):
            firm = np.nan_to_num(np.array(own.get("firm_lots", 0), float)).cumsum()
            started = bill.implied_least_cumulative[k, own.get("lead_time", 0) :] / own.get("yield", 1)
            assert (started <= (best.least_made[k] - firm)[: len(started)] + 1e-9).all()

        closed = Incumbent(bill, run)
        assert close_gap(closed) and closed.is_settled
        assert closed.bound <= at_most and closed.cost <= best.cost * 1.001

        relaxed = Incumbent(bill, run)
        relaxed.keep(closed.best)
        bound_by_relaxation(relaxed)
        assert relaxed.bound <= at_most

        ceiling = most_useful(shop_of(lsp.Instance.from_dict(data)))
        free_lots = np.sum(best.lots, axis=1) - [10 * ("firm_lots" in own) for own in data["items"]]
        assert ceiling.is_proven and (free_lots <= ceiling.amounts).all()


def test_the_traps_include_a_best_plan_with_more_than_anything_needs():
    def has_surplus(data, best):
        return (np.sum(best.lots, axis=1) > most_needed(shop_of(lsp.Instance.from_dict(data)))).any()

    assert any(has_surplus(data, best) for data, best in with_a_plan("cheap parent"))


@pytest.mark.parametrize("case", stored("bills", 3)[::2], ids=lambda case: case["instance"]["name"])
@pytest.mark.no_cover
def test_the_bound_holds_with_routes_and_machines(case, run):
    bound = bound_of(plant_from(case["instance"]), run)
    assert case["optimum"] is None or 0.6 * case["optimum"] < bound <= case["optimum"]


def test_the_bound_is_exact_for_a_chain_with_certain_demand(run):
    """One lot of each: 100 + 300, and the second period's 10 lamps are held once."""
    lamp = item("lamp", [10, 10], holding=2, components={"shade": 2})
    data = plant(lamp, {"name": "shade", "holding_cost": 0.5, "setup_cost": 300}, measure="gamma", target=1)
    assert 420 * 0.995 < bound_of(plant_from(data), run, steps=400) <= 420 + 1e-9


def test_the_relaxation_of_the_milp_counts_overtime_that_no_plan_avoids(run):
    """Lamps and shades load the machine with 120, of which it has 100. The rest costs 1,000 a unit."""
    lamp = item("lamp", [10] * 4, setup=0, holding=0, components={"shade": 2})
    shade = {"name": "shade", "holding_cost": 0, "setup_cost": 0}
    data = plant(lamp, shade, measure="gamma", target=1, capacity=25, overtime=None, overtime_cost=1000)
    best = Incumbent(plant_from(data), run)
    best.try_setups(best.plant.is_open, np.zeros(best.plant.shape))
    bound_by_relaxation(best)
    assert best.bound == pytest.approx(20 * 1000)


def test_a_parent_that_is_free_to_hold_gets_a_true_bound():
    """Sevens and tens first meet at 70, far above the need of 10, and then no part is left over."""
    part = {"name": "part", "holding_cost": 9, "setup_cost": 5, "lot_multiple": 7}
    data = plant(
        item("free", [10], holding=0, setup=5, lot_multiple=10, components={"part": 1}),
        part,
        measure="gamma",
        target=1,
    )
    assert not most_useful(shop_of(lsp.Instance.from_dict(data))).is_proven
    assert 9.9 < solved(data).lower_bound <= 10 + 1e-9


def test_a_gap_that_such_a_parent_leaves_open_is_explained():
    """The packs first meet at 10,007 × 10, which no search reaches."""
    part = {"name": "part", "holding_cost": 9, "setup_cost": 5, "lot_multiple": 1.0007}
    free = item("free", [10], holding=0, setup=5, lot_multiple=10, components={"part": 1})
    result = solved(plant(free, part, measure="gamma", target=1))
    assert result.status == "feasible" and result.lower_bound <= 10 + 1e-9
    assert any("'free' can be made without limit" in warning for warning in result.warnings)


@pytest.mark.parametrize("lead_time", [0, 1])
def test_a_firm_lot_that_lacks_only_a_rounding_error_calls_for_no_lot(lead_time):
    """One more setup on each level, and 5 units held for a period."""
    firm = [3, None, None, None]
    top = item("top", [3, 0, 5, 5], holding=5, firm_lots=firm, components={"part": 0.3333334})
    part = {
        "name": "part",
        "holding_cost": 20,
        "setup_cost": 500,
        "initial_inventory": 1,
        "lead_time": lead_time,
    }
    result = solved(plant(top, part, measure="gamma", target=1))
    assert result.status == "optimal" and result.cost == pytest.approx(2 * 100 + 500 + 5 * 5)


def test_a_machine_that_is_too_small_for_two_levels_together_is_proven_so(run):
    def bill(capacity):
        shade = {"name": "shade", "holding_cost": 1, "setup_cost": 5}
        return plant_from(
            plant(
                item("lamp", [10] * 4, components={"shade": 1}),
                shade,
                measure="gamma",
                target=1,
                capacity=capacity,
            )
        )

    assert not needs_the_impossible(bill(18))
    assert is_proven_infeasible(bill(18), run, work=100)
    assert not is_proven_infeasible(bill(20), run, work=100)


def test_rows_of_which_only_the_worst_is_paid_for_share_one_price(run):
    """Nothing can be made, so both items miss their floors by 5 units, and that costs 5 and not 10."""
    items = [item(name, [10], min_service=0.5, components={"part": 1}) for name in "ab"]
    bill = plant_from(
        plant(
            *items,
            {"name": "part", "holding_cost": 1, "setup_cost": 1},
            measure="gamma",
            target=None,
            frozen_periods=1,
        )
    )
    soft = bill.rows.changing(bill.rows["floors"][:2], excess_price=1.0)
    assert 4.5 < bound_of(bill.paying_only_for_excess(replace(soft, worst_excess_only=True)), run) <= 5 + 1e-9


def test_shared_assemblies_do_not_multiply_the_nodes(run):
    """A ladder of 30 rungs has 2 to the 30 paths."""
    rungs = [
        {
            "name": f"{side}{n}",
            "holding_cost": 1,
            "setup_cost": 1,
            "components": {f"a{n + 1}": 0.5, f"b{n + 1}": 0.5} if n < 29 else {},
        }
        for n in range(30)
        for side in "ab"
    ]
    ladder = plant_from(plant(item("top", [5, 5], 1, components={"a0": 1, "b0": 1}), *rungs))
    assert Network.of(ladder, run).trees.usage.tolist() == [1] * 61


def test_a_stock_that_firm_lots_use_up_to_the_last_digit_calls_for_no_setup(run):
    """3 × 0.1 is above 0.3 in floating point. The firm lot costs 100, and no glue is ever bought."""
    glue = {"name": "glue", "holding_cost": 1, "setup_cost": 40, "initial_inventory": 0.3, "lead_time": 1}
    box = item("box", [3, 0], components={"glue": 0.1}, firm_lots=[3, None])
    data = plant(box, glue, measure="gamma", target=1)
    assert bound_of(plant_from(data), run) <= 100 + 1e-9
    assert solved(data).cost == pytest.approx(100)


def test_what_is_implied_never_falls_when_an_open_order_comes_in():
    """The first period needs 100 less the 20 that may be short, and 500 arrive in the second."""
    box = item("box", [100, 100], 5, components={"glue": 1}, receipts=[0, 500])
    bill = plant_from(
        plant(box, {"name": "glue", "holding_cost": 1, "setup_cost": 40}, measure="gamma", target=0.9)
    )
    assert bill.implied_least_cumulative.ravel() == pytest.approx([80] * 4, rel=1e-6)
