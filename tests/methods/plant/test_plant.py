"""A plant states the same problem as its instance."""

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.plant.linking_rows import CAPACITY, FLOORS, SERVICE
from pyomo_lsp.methods.plant.translation import plan_of, plant_of, schedule_of

from ...packs import tiny_shop
from ...reference import check
from ...samples import item, plant, presses, shop
from ..small_plants import enumerated, lot_for_lot, lumpy_machine, plant_from


@pytest.mark.parametrize("seed", range(40))
def test_a_schedule_costs_and_breaks_what_its_plan_does(seed):
    data = tiny_shop(seed)
    try:
        instance = lsp.Instance.from_dict(data)
    except lsp.InputError:
        pytest.skip("its firm lots do not fit")
    whole, rng = plant_of(instance), np.random.default_rng(seed)
    for _ in range(10):
        lots = np.where(
            whole.may_set_up, rng.integers(3, size=whole.shape) * instance.lot_multiple[:, None, None], 0
        )
        schedule = whole.assess(lots > 0, lots)
        plan = plan_of(instance, schedule)
        by_item = [
            (lots[: len(own["routes"])] if "routes" in own else lots[0]).tolist()
            for own, lots in zip(data["items"], plan.route_production, strict=True)
        ]
        expected = check(data, by_item, [(np.array(own) > 0).tolist() for own in by_item])
        assert (schedule.violation == 0) == (not expected.faults)
        if not expected.faults:
            assert schedule.cost == pytest.approx(expected.cost)
        assert schedule_of(instance, whole, plan).lots == pytest.approx(lots)


@pytest.mark.parametrize("seed", range(6))
def test_rows_in_every_quantity_are_used_as_by_the_plain_formulas(seed):
    case = enumerated(seed)
    first, second = case.plans
    for i, j in np.random.default_rng(seed).integers(min(len(first.cost), len(second.cost)), size=(5, 2)):
        lots = np.array([[first.lots[i]], [second.lots[j]]])
        schedule = case.plant.assess(lots > 0, lots)
        assert schedule.use == pytest.approx(first.use[i] + second.use[j])
        assert schedule.cost == pytest.approx(first.cost[i] + second.cost[j])


def test_a_lot_loads_its_resources_when_it_starts():
    whole = plant_from(presses())
    lots = np.zeros(whole.shape)
    lots[0, 1, 2] = 40  # lids on the large press, a period after their start
    use = whole.use(lots > 0, lots)[whole.rows[CAPACITY]]
    assert use.tolist() == [[0, 0, 0, 0], [0, 30 + 0.5 * 40, 0, 0], [0, 1, 0, 0]]
    assert whole.rows.limit[whole.rows[CAPACITY][1, 0]] == 90 - (25 + 75)  # the firm lot of tubs
    assert whole.machine[0].tolist() == [0, 1, 3]


def test_service_and_floors_allow_their_share_of_demand():
    data = plant(item("a", [40, 60], 5, min_service=0.8), item("b", [100, 200], 5), target=0.9)
    rows = plant_from(data).rows
    assert rows.limit[rows[SERVICE]] == pytest.approx([40])
    assert rows.limit[rows[FLOORS]] == pytest.approx([20, np.inf])


def test_capacity_that_no_plan_can_reach_is_switched_off():
    rows = plant_from(shop(capacity=[400, 1e6, 400, 1e6])).rows
    assert rows.limit[rows[CAPACITY]].tolist() == [[400, np.inf, 400, np.inf]]


def test_no_backlog_can_pass_the_shortage_that_is_allowed():
    whole = plant_from(plant(item("a", [40, 60], 5, initial_inventory=10), measure="gamma", target=0.9))
    assert whole.implied_least_cumulative.ravel() == pytest.approx([40 - 10 - 10, 100 - 10 - 10])


def test_some_items_get_what_the_others_leave_over():
    whole = plant_from(lumpy_machine())
    setup, lots = lot_for_lot(whole)
    part = whole.around(whole.assess(setup, lots), np.array([0, 2]))
    left = 220 - (lots[[1, 3], 0] + 10).sum(axis=0)
    assert part.rows.limit[part.rows[CAPACITY]].ravel() == pytest.approx(left)
