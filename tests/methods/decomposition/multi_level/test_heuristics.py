"""Each way of finding a plan for a bill, on its own."""

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.multi_level.annealing import cooling
from pyomo_lsp.methods.decomposition.multi_level.annealing.state import Layout
from pyomo_lsp.methods.decomposition.multi_level.commodities import relaxation
from pyomo_lsp.methods.decomposition.multi_level.every_setup import cost_of_leftovers, with_every_setup
from pyomo_lsp.methods.decomposition.multi_level.lanes import Lane
from pyomo_lsp.methods.decomposition.multi_level.milp.sweep import Sweep
from pyomo_lsp.methods.plant.translation import plan_of, plant_of, schedule_of

from ....reference import check
from ....samples import item, plant, stored
from ...small_plants import plant_from
from .tiny_bills import TRAPS, tiny_bill


def annealed(bill, run, moves, start=None):
    return cooling.Cooling(Layout(bill, run), None, 30, np.random.default_rng(1), start).run(moves, run)


def true_cost(data, schedule):
    lots = plan_of(lsp.Instance.from_dict(data), schedule).route_production
    lots = [
        own[: len(entry["routes"])] if "routes" in entry else own[0]
        for entry, own in zip(data["items"], lots, strict=True)
    ]
    figures = check(data, lots, [own > 0 for own in lots])
    assert figures.faults == []
    return figures.cost


def chain(**changes):
    """One lot of each costs 100 + 300 + 2 × (30 + 20 + 10) = 520, and every other plan more."""
    lamp = item("lamp", [10] * 4, holding=2, components={"shade": 2})
    shade = {"name": "shade", "holding_cost": 0.5, "setup_cost": 300, "unit_time": 0}
    return plant(lamp, shade, measure="gamma", target=1, **changes)


def lot_for_lot(data):
    instance = lsp.Instance.from_dict(data)
    return schedule_of(instance, plant_of(instance), lsp.Plan([[10] * 4, [20] * 4]))


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.no_cover
def test_annealing_keeps_every_rule(trap, run):
    data = tiny_bill(trap, 2)
    best = Incumbent(plant_from(data), run)
    Lane(Layout(best.plant, run), run, 0).anneal(best, 12, None)
    assert true_cost(data, best.best) <= best.cost + 1e-6


def test_annealing_merges_lots_on_two_levels_at_once(run):
    assert true_cost(chain(), annealed(plant_from(chain()), run, 2000)) == pytest.approx(520)


def test_annealing_steers_shortage_to_its_limit(run):
    bill = plant_of(lsp.generate("tree12x8", seed=1, measure="gamma"))
    service = bill.rows["service"]
    assert 0.9 < (annealed(bill, run, 20_000).use[service] / bill.rows.limit[service]).item() <= 1


def test_annealing_takes_a_bought_route_without_its_components(run):
    data = chain(resources=[{"name": "bench"}])
    lamp, shade = data["items"]
    lamp["routes"] = [{"name": "made"}, {"name": "bought", "components": {}, "unit_cost": 1}]
    del shade["unit_time"]
    shade["routes"] = [{"name": "made"}]
    assert true_cost(data, annealed(plant_from(data), run, 5000)) == pytest.approx(100 + 40 + 120)


def test_annealing_makes_early_what_does_not_fit(run):
    """The last period can take 4 of its 10 lamps, so 6 wait there for a period."""
    data = chain(capacity=[16, 10, 16, 4])
    data["items"][0]["setup_cost"] = data["items"][1]["setup_cost"] = 0
    assert true_cost(data, annealed(plant_from(data), run, 5000)) == pytest.approx(2 * 6)


def test_a_reheat_begins_from_its_start(run):
    assert annealed(plant_from(chain()), run, 2000, start=lot_for_lot(chain())).cost == pytest.approx(520)


def test_interpreted_loops_give_the_same_plan_and_bound(run, monkeypatch):
    bill = plant_from(stored("bills", 3)[0]["instance"])
    monkeypatch.setattr(cooling, "_SETTLING_ROUNDS", 1)

    def outcome():
        bound = relaxation.Relaxation(bill, run)
        bound.ascend(3, 1, 0.5, run)
        return annealed(bill, run, 200).lots.tolist(), bound.bound

    compiled = outcome()
    for loops in (cooling.KERNELS, relaxation.KERNELS):
        monkeypatch.setattr(loops, "_machine_code", lambda steps, run: None)
    assert outcome() == compiled


@pytest.mark.parametrize("heuristic", ["fix_and_optimize", "anneal_by_lp", "sweep"])
def test_lot_for_lot_is_improved_to_the_optimum(heuristic, run):
    best = Incumbent(plant_from(chain(capacity=40)), run)
    best.keep(lot_for_lot(chain(capacity=40)))
    getattr(Lane(Layout(best.plant, run), run, 0), heuristic)(best, 300)
    assert best.cost == pytest.approx(520)


def test_a_sweep_goes_on_where_its_work_ran_out_and_is_made_only_once(run):
    """Each item takes one turn, and work is left over only after both."""
    best = Incumbent(plant_from(chain(capacity=40)), run)
    best.keep(lot_for_lot(chain(capacity=40)))
    sweep = Sweep(best.plant, best.best, run)
    assert [sweep.go_on(best, 1) for _ in range(3)] == [0, 0, 1]
    assert best.cost == pytest.approx(520)


def test_a_sweep_is_left_out_where_so_many_setups_do_not_fit(run):
    """Either item can have a setup in a period, but not both."""
    data = chain(capacity=100)
    for own in data["items"]:
        own |= {"setup_time": 55}
    data["items"][0]["initial_inventory"] = 10
    instance = lsp.Instance.from_dict(data)
    best = Incumbent(plant_of(instance), run)
    best.keep(schedule_of(instance, best.plant, lsp.Plan([[0, 30, 0, 0], [60, 0, 0, 0]])))
    before = best.cost
    Sweep(best.plant, best.best, run).go_on(best, 1000)
    assert true_cost(data, best.best) == pytest.approx(before)


def test_a_plan_that_overloads_a_machine_is_repaired(run):
    data = chain(capacity=[20, 0, 20, 0])
    best = Incumbent(plant_from(data), run)
    best.keep(
        best.plant.assess(
            np.array([[[True, False, False, False]]] * 2), np.array([[[40.0, 0, 0, 0]], [[80, 0, 0, 0]]])
        )
    )
    Lane(Layout(best.plant, run), run, 0).fix_and_optimize(best, 100)
    assert plan_of(lsp.Instance.from_dict(data), best.best).production[0].tolist() == [20, 0, 20, 0]
    assert true_cost(data, best.best) == pytest.approx(best.cost)


def test_dear_leftovers_are_made_into_a_cheaper_parent(run):
    """Of 100 shades, 20 are left for 4 periods. All 50 lamps at once are held for 40 + 30 + 20 + 10."""
    data = chain()
    data["items"][0]["holding_cost"] = 0.1
    data["items"][1]["initial_inventory"] = 100
    instance = lsp.Instance.from_dict(data)
    bill = plant_of(instance)
    start = schedule_of(instance, bill, lsp.Plan([[10] * 4, [0] * 4]))
    assert cost_of_leftovers(bill, start) == pytest.approx(0.5 * 20 * 4)
    assert true_cost(data, with_every_setup(bill, start, run).schedule) == pytest.approx(100 + 10)
    assert true_cost(data, annealed(bill, run, 5000)) == pytest.approx(100 + 10, rel=1e-3)
