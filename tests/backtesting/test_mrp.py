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


def exploded(*items, **more):
    return mrp_lots(shop_of(lsp.Instance.from_dict(plant(*items, **more))))[:, 0].tolist()


def test_a_component_is_planned_after_all_its_parents_whatever_their_level():
    bolt = item("bolt", [0] * 4, setup=0, lead_time=1, initial_inventory=25, **{"yield": 0.8})
    frame = item("frame", [0] * 4, setup=0, lead_time=1, components={"bolt": 4}, initial_inventory=5)
    bike = item("bike", [0, 5, 5, 10], setup=0, components={"frame": 1, "bolt": 2})
    bolts, frames, bikes = exploded(bolt, frame, bike)
    assert bikes == [0, 5, 5, 10] and frames == [0, 5, 10, 0]
    assert bolts == pytest.approx([(20 + 10 - 25) / 0.8, (40 + 10) / 0.8, 20 / 0.8, 0])


@pytest.mark.parametrize(
    ("wheel", "lots"),
    [
        ({"setup": 40}, [40, 0, 40, 0]),
        ({"mean": [1, 2, 3, 4]}, [21, 22, 23, 24]),
        ({"safety_stock": 7}, [27, 20, 20, 20]),
        ({"initial_inventory": -4}, [24, 20, 20, 20]),
        ({"lead_time": 2}, [60, 20, 0, 0]),
        ({"lot_multiple": 50}, [50, 0, 50, 0]),
    ],
    ids=str,
)
def test_a_component_has_its_own_cycle_rules_and_customers(wheel, lots):
    bike = item("bike", [10] * 4, setup=0, components={"wheel": 2})
    assert exploded(bike, item("wheel", **{"mean": [0] * 4, "setup": 0, **wheel}))[1] == pytest.approx(lots)


def test_the_safety_stock_covers_the_cumulative_lead_time():
    bike = item("bike", [100] * 4, 10, setup=0, components={"wheel": 2})
    wheel = item("wheel", [0] * 4, lead_time=3)
    bikes, _ = exploded(bike, wheel, target=1 - 20 * 0.0833 / 100)  # σ is 20 over four periods, and k is 1
    assert bikes == pytest.approx([120, 100, 100, 100], abs=0.01)
