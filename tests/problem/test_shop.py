"""The normal form, against figures worked out by hand."""

from statistics import NormalDist

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.problem.ceilings import most_needed
from pyomo_lsp.problem.instance import shop_of
from pyomo_lsp.problem.shop import largest_lot

from ..samples import item, plant, presses

INF = np.inf


def shop_for(*items, **top):
    return shop_of(lsp.Instance.from_dict(plant(*items, **top)))


@pytest.fixture
def routed():
    return shop_of(lsp.Instance.from_dict(presses()))


def test_one_machine_is_a_resource_with_one_route_for_each_item():
    shop = shop_for(item("a", [1, 2], setup_time=[3, 4]), item("b", [1, 2]), capacity=[50, 60], overtime=5)
    assert not shop.is_routed
    assert shop.capacity.tolist() == [[50, 60]]
    assert shop.overtime.tolist() == [[5, 5]]
    assert shop.has_route.tolist() == [[True], [True]]
    assert shop.setup_time.tolist() == [[[[3, 4]]], [[[0, 0]]]]


def test_only_what_the_user_named_is_named(routed):
    single = shop_for(item("a", [1, 2]))
    assert single.route_names(0) == [None]
    assert single.by_resource_name(single.capacity) is None
    assert single.lot_name(0, 0) == "'a'"
    assert single.place(0, 1) == "2"
    assert routed.route_names(0) == ["small", "large", "bought in"]
    assert routed.by_resource_name(routed.capacity)["small"] == [90, 0, 90, 90]
    assert routed.lot_name(1, 0) == "'tub' on route 'large'"
    assert routed.place(2, 1) == "2027-03-08 on 'setters'"


def test_a_route_inherits_what_it_leaves_out_and_padding_is_idle(routed):
    assert routed.has_route.tolist() == [[True, True, True], [True, False, False]]
    assert routed.setup_cost[:, :, 0].tolist() == [[150, 200, 150], [120, 0, 0]]
    assert routed.unit_cost[0, :, 0].tolist() == [0, 0, 4]
    assert not routed.is_free[1, 1:].any()
    assert not routed.unit_time[0, 2].any()


def test_a_lot_loads_every_resource_of_its_route(routed):
    lots = np.zeros((2, 3, 4))
    lots[0, :, 0] = [10, 20, 30]
    lots[1, 0, 2] = 40
    plan = lsp.Plan.by_route(lots)
    assert routed.setup_load(plan).tolist() == [[20, 0, 0, 0], [30, 0, 25, 0], [2, 0, 1, 0]]
    assert routed.load(plan).tolist() == [[30, 0, 0, 0], [40, 0, 65, 0], [2, 0, 1, 0]]
    assert routed.supply(plan).tolist() == [[100, 160, 160, 160], [30, 30, 70, 70]]


def test_firm_lots_are_known_supply_and_load(routed):
    assert routed.known_supply[1].tolist() == [105] * 4
    assert routed.firm_load[:, 0].tolist() == [0, 100, 1]
    assert routed.is_free[1, 0].tolist() == [False, True, True, True]


def test_demand_adds_up_from_a_period_before_the_first():
    shop = shop_for(item("a", [10, 20], [3, 4]), item("b", [1, 1], None, cumulative_std=[2, 7]))
    assert shop.demand.mean.tolist() == [[0, 10, 30], [0, 1, 2]]
    assert shop.demand.std.tolist() == [[0, 3, 5], [0, 2, 7]]


def test_the_floor_is_the_higher_of_a_separate_target_and_min_service():
    items = item("a", [5]), item("b", [5], min_service=1), item("idle", [0], min_service=0.5)
    separate = shop_for(*items, target=0.9, scope="separate")
    assert separate.aggregate_target is None
    assert separate.floor.tolist() == [0.9, 1, -INF]
    assert separate.never_short.tolist() == [False, True, False]
    aggregate = shop_for(*items, target=0.9)
    assert aggregate.aggregate_target == 0.9
    assert aggregate.floor.tolist() == [-INF, 1, -INF]


def test_rules_on_supply_hold_from_the_first_period_that_a_lot_can_reach():
    late = item("a", [10] * 4, 2, lead_time=1, safety_stock=5, min_alpha=0.9)
    shop = shop_for(late, frozen_periods=1, cover_demand=True)
    quantiles = [NormalDist(10 * periods, 2 * periods**0.5).inv_cdf(0.9) for periods in (3, 4)]
    assert shop.first_reached.tolist() == [2]
    assert shop.supply_rules["cover_demand"].tolist() == [[-INF, -INF, -INF, 40]]
    assert shop.supply_rules["safety_stock"].tolist() == [[-INF, -INF, 35, 45]]
    assert shop.supply_rules["min_alpha"][0] == pytest.approx([-INF, -INF, *quantiles])
    assert shop.least_supply[0] == pytest.approx([-INF, -INF, 35, quantiles[1]])


def test_lot_sizes_are_whole_packs():
    shop = shop_for(item("a", [30, 33], lot_multiple=10, min_lot=12, max_lot=58, initial_inventory=20))
    assert [sizes.item() for sizes in shop.lot_range] == [20, 50]
    assert most_needed(shop).tolist() == [50 + 20]  # 43 in packs, and a last lot of the least size


@pytest.mark.parametrize(
    ("lots", "words"),
    [(np.ones((2, 3, 5)), "5 periods"), (np.ones((2, 1, 4)), "1 routes"), (np.ones((2, 3, 4)), "no route 2")],
)
def test_a_plan_of_another_shape_is_refused(routed, lots, words):
    with pytest.raises(lsp.InputError, match=words):
        routed.check_fits(lsp.Plan.by_route(lots))


def test_the_largest_lot_is_what_the_setup_leaves_room_for():
    room = np.array([50.0, 5, 10, 50])
    assert largest_lot(room, np.full(4, 10.0), np.array([2.0, 2, 2, 0])).tolist() == [20, -1, 0, INF]
