from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import pyomo_lsp as lsp
from pyomo_lsp.backtesting.mrp import time_fence
from pyomo_lsp.backtesting.outcome import Policy
from pyomo_lsp.backtesting.stock_keeping import Books

from ..samples import item, plant


def opened(rules=None, **more):
    return Books.opened(lsp.Instance.from_dict(plant(item("a", [0] * 5, **(rules or {})), **more)))


def replayed(books, plans, demands):
    for plan, demand in zip(plans, demands, strict=True):
        books = books.after(np.array([[plan]], float), np.array([demand], float))
    return books


def test_lots_arrive_after_their_lead_time_beside_the_open_orders():
    books = opened({"lead_time": 2, "initial_inventory": 12, "receipts": [0, 3, 0, 0, 0]})
    books = replayed(books, [[30, 99], [0, 99], [0, 99], [50, 99]], [10, 10, 10, 10])
    assert books.net_stock[0, :4].tolist() == [2, -5, 15, 5]
    assert books.arriving[0].tolist() == [0, 3, 30, 0, 0]
    assert books.lots[0, 0].tolist() == [30, 0, 0, 50, 0]


@pytest.mark.parametrize(
    ("measure", "levels"),
    [("beta", [1 - 4 / 10, 1 - 14 / 20, 1 - 14 / 30]), ("gamma", [1 - 4 / 10, 1 - 18 / 20, 1 - 18 / 30])],
)
def test_a_late_unit_counts_once_or_for_each_period_that_it_waits(measure, levels):
    books = replayed(opened(measure=measure), [[6], [0], [24]], [10, 10, 10])
    assert books.service_so_far() == pytest.approx(levels)
    assert books.service_by_item() == pytest.approx(levels[-1:])


def test_costs_and_overloads():
    books = opened({"holding": 2, "unit_cost": 3, "setup_time": 1}, capacity=10, overtime=5, overtime_cost=7)
    policy = Policy.of("mrp", replayed(books, [[19], [0]], [15, 10]), backlog_cost=np.full((1, 5), 5))
    assert policy.cost_parts == {
        "setup_cost": 100,
        "holding_cost": 2 * 4,
        "production_cost": 3 * 19,
        "backlog_cost": 5 * 6,
        "overtime_cost": 7 * 10,
    }
    assert policy.period_cost.tolist() == [235, 30]
    assert policy.overloads == [("machine", "1", 20, 15)]


def test_setups_changed_are_those_of_the_periods_that_two_plans_share():
    books = replayed(opened(), [[9, 9, 0], [5, 5, 5], [1, 1, 0]], [0, 0, 0])
    assert books.setups_changed == (0.5, 0)


def test_earlier_books_stay_as_they_were():
    books = opened({"initial_inventory": 4})
    replayed(books, [[9]], [2])
    assert books.now == 0 and books.stock.tolist() == [4]
    assert not (books.lots.any() or books.arriving.any() or books.demand.any() or books.net_stock.any())


def test_the_next_instance_has_the_stock_the_lots_under_way_and_the_frozen_lots():
    books = replayed(opened({"lead_time": 2}, frozen_periods=1), [[30, 8, 9]], [10])
    prediction = SimpleNamespace(
        mean=np.array([[1.0, 2, 3]]), cumulative_std=np.array([[3.0, 5, 13]]), distribution=["normal"]
    )
    instance = books.instance_for(prediction)
    assert instance.periods == ("2", "3", "4")
    assert instance.initial_inventory.tolist() == [-10]
    assert instance.receipts.tolist() == [[0, 30, 0]]
    assert instance.demand_std.tolist() == [[3, 4, 12]]
    assert_array_equal(instance.firm_lots, [[8, np.nan, np.nan]])


def with_wheels(**wheel):
    bike = item("bike", [0] * 5, components={"wheel": 2})
    return Books.opened(lsp.Instance.from_dict(plant(bike, item("wheel", [0] * 5, **wheel))))


def after(books, bikes, wheels, demand):
    return books.after(np.array([[bikes], [wheels]], float), np.array(demand, float))


def test_a_lot_takes_components_and_only_its_yield_arrives():
    books = after(with_wheels(lead_time=1, initial_inventory=25, **{"yield": 0.9}), [10, 0], [50, 0], [4, 0])
    assert books.stock.tolist() == [6, 5] and books.taken[:, 0].tolist() == [0, 20]
    assert books.arriving[1].tolist() == [0, 45, 0, 0, 0]
    assert books.costs(np.zeros((2, 5)))["holding_cost"].tolist() == [11]


def test_customers_wait_for_a_spare_part_that_later_lots_need():
    # Of 30 wheels, 10 go now. The next lot takes 20, and only 6 more come in time.
    books = after(with_wheels(lead_time=1, initial_inventory=30), [5, 10], [6, 0], [5, 9])
    assert books.on_hand[1, 0] == 14 and books.backlog.tolist() == [0, 3]
    assert books.service_by_item() == pytest.approx([1, 6 / 9])
    costs = books.costs(np.full((2, 5), 100))
    assert costs["holding_cost"].tolist() == [14] and costs["backlog_cost"].tolist() == [300]

    none = np.zeros((2, 2))
    instance = books.instance_for(
        SimpleNamespace(mean=none, cumulative_std=none, distribution=["normal"] * 2)
    )
    assert instance.initial_inventory[1] == -3 and instance.receipts[1].tolist() == [14 + 6, 0]

    books = after(books, [10, 0], [0, 0], [0, 0])
    assert books.lots_cut == 0 and books.on_hand[1, 1] == 0 and books.backlog.tolist() == [0, 3]


def test_lots_inside_mrps_time_fence_stay_as_planned():
    books = after(with_wheels(lead_time=1, initial_inventory=99), [5, 7, 9], [6, 8, 10], [0, 0])
    none = np.zeros((2, 3))
    prediction = SimpleNamespace(mean=none, cumulative_std=none, distribution=["normal"] * 2)
    instance = books.instance_for(prediction, time_fence(books.shop))
    assert_array_equal(instance.firm_lots, [[7, np.nan, np.nan], [np.nan] * 3])
