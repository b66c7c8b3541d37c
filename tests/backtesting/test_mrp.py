"""Demand is 10 a period and holding costs 1, so a setup of 20 makes an economic order last two periods."""

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.backtesting.mrp import mrp_lots
from pyomo_lsp.problem.instance import shop_of

from ..samples import item, plant


def lots_of(data):
    return mrp_lots(shop_of(lsp.Instance.from_dict(data)))[0].tolist()


@pytest.mark.parametrize(
    ("rules", "lots"),
    [
        ({}, [20, 0, 20, 0, 10]),
        ({"setup": 45}, [30, 0, 0, 20, 0]),
        ({"holding": 0}, [50, 0, 0, 0, 0]),
        ({"initial_inventory": 15}, [0, 15, 0, 20, 0]),
        ({"receipts": [0, 0, 10, 0, 0]}, [20, 0, 0, 20, 0]),
        ({"lead_time": 1, "initial_inventory": 10}, [20, 0, 20, 0, 0]),
        ({"lead_time": 2}, [40, 0, 10, 0, 0]),
        ({"lead_time": 5}, [0, 0, 0, 0, 0]),
        ({"lot_multiple": 15}, [30, 0, 0, 30, 0]),
        ({"min_lot": 40}, [40, 0, 0, 0, 40]),
        ({"max_lot": 15}, [15, 15, 0, 15, 5]),
        ({"firm_lots": [5, None, None, None, None]}, [5, 25, 0, 20, 0]),
        ({"safety_stock": 3}, [23, 0, 20, 0, 10]),
    ],
    ids=str,
)
def test_certain_demand_is_netted_and_ordered_for_a_cycle(rules, lots):
    data = plant(item("a", [10] * 5, **{"setup": 20, **rules}), capacity=6)
    assert lots_of(data) == [pytest.approx(lots)]


@pytest.mark.parametrize(("loss", "factor"), [(0.3989, 0), (0.0833, 1), (1.0833, -1)])
def test_the_safety_factor_is_that_of_the_normal_loss_table(loss, factor):
    mean, std = 100, 20
    data = plant(item("a", [mean], std), target=1 - std * loss / mean)
    assert lots_of(data) == [[pytest.approx(mean + factor * std, abs=0.01)]]


def test_only_the_first_route_is_used():
    routes = [{"name": "dear", "unit_cost": 9}, {"name": "cheap"}]
    data = plant(item("a", [10, 10], setup=20, routes=routes), resources=[{"name": "press"}])
    assert lots_of(data) == [[20, 0], [0, 0]]
