"""Whole plans of single items, against figures worked out period by period."""

import numpy as np
import pytest

from pyomo_lsp.methods.decomposition.heuristics.whole_plans import WholePlans
from pyomo_lsp.methods.plant.linking_rows import FLOORS
from pyomo_lsp.methods.plant.terms import Quantity

from ....samples import item, plant
from ...small_plants import figures, plant_from

DEMAND = [30, 45, 20, 40]
FLOOR = 0.97
DATA = plant(
    item("free", DEMAND, 6, 1, 80),
    item("in crates", DEMAND, 6, 1, 80, lot_multiple=60),
    item("in pairs", DEMAND, 6, 1, 80, lot_multiple=2, min_service=FLOOR),
    measure="gamma",
    target=0.9,
)


@pytest.mark.parametrize("price_of_floor", [0, 2])
def test_an_item_is_rigid_if_its_packs_are_coarse_or_its_floor_binds(price_of_floor, run):
    whole = plant_from(DATA)
    prices = np.zeros(len(whole.rows))
    prices[whole.rows[FLOORS]] = price_of_floor
    assert WholePlans(whole, prices, run).is_rigid.tolist() == [False, True, price_of_floor > 0]


def test_drawn_plans_have_exact_costs_and_keep_their_packs_and_floors(run):
    whole = plant_from(DATA)
    source = WholePlans(whole, np.zeros(len(whole.rows)), run)
    plans, work = source.draw()
    assert work > 0
    assert set(plans.item) == {0, 1, 2}
    for owner, setup, lots, cost in zip(plans.item, plans.setup, plans.lots, plans.cost, strict=True):
        own = DATA["items"][owner]
        exact_cost, quantities = figures(DATA, own, setup[0], lots[0])
        assert cost == pytest.approx(exact_cost)
        if pack := own.get("lot_multiple"):
            assert lots / pack == pytest.approx(np.rint(lots / pack))
        if "min_service" in own:
            assert quantities[Quantity.TOTAL_SHORTAGE] <= (1 - FLOOR) * sum(DEMAND) + 1e-6

    cheapest = [plans.cost[plans.item == owner].min() for owner in plans.item]
    assert source.reduced_costs(plans) == pytest.approx(plans.cost - cheapest)
