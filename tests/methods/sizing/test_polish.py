"""The polish, against closed forms, a general optimiser and enumeration."""

from statistics import NormalDist

import numpy as np
import pytest
from scipy.optimize import minimize

from pyomo_lsp.methods.plant.linking_rows import CAPACITY
from pyomo_lsp.methods.plant.scaling import with_family
from pyomo_lsp.methods.plant.terms import PRODUCTION, Quantity
from pyomo_lsp.methods.sizing.packs import rounded_to_packs
from pyomo_lsp.methods.sizing.polish import polish, prices_at

from ...samples import item, plant
from ..small_plants import enumerated, family_of, figures, lot_for_lot, lumpy_machine, plant_from, tuned


def polished(whole, lots, run, **more):
    lots = np.array(lots, float).reshape(whole.shape)
    return polish(whole, lots > 0, lots, run, **more)


@pytest.mark.parametrize("start", [1, 100, 400])
def test_one_lot_is_the_newsvendors(start, run):
    whole = plant_from(plant(item("a", [100], 20, holding=1, backlog_cost=9), target=None))
    assert polished(whole, [start], run).lots.item() == pytest.approx(
        NormalDist(100, 20).inv_cdf(0.9), rel=1e-3
    )


@pytest.mark.parametrize("measure", ["beta", "gamma"])
@pytest.mark.parametrize("quantity", [*PRODUCTION, Quantity.STOCK, Quantity.SHORTAGE])
def test_lots_under_a_row_in_any_quantity_are_those_of_a_general_optimiser(measure, quantity, run):
    data = plant(
        item("a", [40, 50, 30], 9), item("b", [70, 20, 60], 14, holding=2), measure=measure, target=0.9
    )
    setup = np.array([[True, False, True], [True, True, False]])
    in_second_period = np.array([[0, 1, 0], [0, 2, 0]])

    def cost_shortage_and_use(sizes):
        lots = np.zeros((2, 3))
        lots[setup] = sizes
        parts = [figures(data, own, setup[k], lots[k]) for k, own in enumerate(data["items"])]
        use = sum((in_second_period[k] * own[quantity]).sum() for k, (_, own) in enumerate(parts))
        return sum(cost for cost, _ in parts), sum(own[Quantity.TOTAL_SHORTAGE] for _, own in parts), use

    def optimum(limit):
        rows = [lambda x: 27 - cost_shortage_and_use(x)[1], lambda x: limit - cost_shortage_and_use(x)[2]]
        constraints = [{"type": "ineq", "fun": row} for row in rows]
        return minimize(
            lambda x: cost_shortage_and_use(x)[0], [90, 30, 70, 80], constraints=constraints, tol=1e-10
        )

    free = optimum(1e6)
    limit = 0.99 * cost_shortage_and_use(free.x)[2]
    whole = with_family(plant_from(data), family_of({quantity: [in_second_period]}, [limit]))
    found = polished(whole, [[90, 0, 30], [70, 80, 0]], run)
    assert found.violation == 0 and found.cost > free.fun
    assert found.cost == pytest.approx(optimum(limit).fun, rel=1e-5)


def test_a_setup_whose_lot_shrinks_to_nothing_is_dropped(run):
    whole = plant_from(plant(item("a", [50, 0], unit_cost=[0, 1]), target=1))
    found = polished(whole, [30, 20], run)
    assert (found.setup.ravel().tolist(), found.cost) == ([True, False], 100)


def test_setups_that_come_too_late_stay_a_violation(run):
    assert polished(plant_from(plant(item("a", [50, 10]), target=1)), [0, 60], run).violation > 0


def test_work_moves_to_the_cheaper_route_until_that_is_full(run):
    routes = [{"name": "cheap", "uses": {"m": {}}}, {"name": "dear", "unit_cost": 3}]
    data = plant(item("a", [100], routes=routes), target=1, resources=[{"name": "m", "capacity": 70}])
    whole = plant_from(data)
    found = polished(whole, [10, 90], run)
    assert found.lots.ravel() == pytest.approx([70, 30])
    assert prices_at(whole, found, run)[whole.rows[CAPACITY]].item() == pytest.approx(3)


def test_rounding_to_packs_keeps_the_running_total():
    whole = plant_from(plant(item("a", [14] * 4, lot_multiple=10), item("b", [14] * 4)))
    assert rounded_to_packs(whole, np.full(whole.shape, 14.0))[:, 0].tolist() == [[10, 20, 10, 20], [14] * 4]


@pytest.mark.parametrize("seed", range(12))
def test_the_best_plans_packs_are_found_again_from_its_setups(seed, run):
    case = enumerated(seed)
    cost, fits = case.combinations()
    if not fits.any():
        pytest.skip("it has no plan")
    best = np.unravel_index(np.where(fits, cost, np.inf).argmin(), cost.shape)
    setup = np.array([[listed.setup[line]] for listed, line in zip(case.plans, best, strict=True)])
    found = polish(case.plant, setup, np.where(setup, 45.0, 0), run)
    assert found.violation == 0 and found.cost == pytest.approx(case.optimum)


def test_blocks_mend_a_plan_and_come_near_the_polish_of_the_whole(run):
    whole = plant_from(lumpy_machine(items=12, capacity=620))
    setup, lots = lot_for_lot(whole)
    assert whole.assess(setup, 1.3 * lots).violation > 0
    at_once = polish(whole, setup, 1.3 * lots, run)
    in_blocks = polish(whole, setup, 1.3 * lots, tuned(run, most_cells_at_once=10, cells_a_block=24))
    assert in_blocks.violation == at_once.violation == 0
    assert in_blocks.cost == pytest.approx(at_once.cost, rel=0.03)
