"""How much a plan can have reason to make, against figures worked out by hand."""

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.problem.ceilings import most_needed, most_useful
from pyomo_lsp.problem.instance import shop_of

from ..diagnosis.bills import part
from ..samples import item, plant


def lamps(lamp, shade, *others):
    """20 lamps are sold, and each takes 2 shades."""
    lamp = item("lamp", [10, 10], components={"shade": 2}) | lamp
    return shop_of(lsp.Instance.from_dict(plant(lamp, part("shade", **shade), *others)))


@pytest.mark.parametrize(
    ("lamp", "amounts"),
    [
        ({}, [20, 100, 70]),  # 80 shades must be started, which are 4 packs
        ({"min_lot": 15}, [35, 150, 120]),
        ({"firm_lots": [20, None]}, [0, 100, 70]),
        ({"initial_inventory": -10}, [30, 125, 95]),
    ],
)
def test_a_need_goes_down_through_yields_packs_and_stock(lamp, amounts):
    shade = {"yield": 0.5, "lot_multiple": 25, "components": {"wire": 1}}
    assert most_needed(lamps(lamp, shade, part("wire", initial_inventory=30))).tolist() == amounts


@pytest.mark.parametrize(
    ("lamp", "surplus"),
    [
        ({"holding_cost": 11}, 0),  # a lamp is dearer to hold than its shades
        ({"holding_cost": 1, "unit_cost": 19}, 0),  # making it costs more than the 18 that it can save
        ({"holding_cost": 1}, 50),  # the shades in stock give so many
        ({"holding_cost": 1, "max_lot": 12}, 24),
    ],
)
def test_a_surplus_counts_only_as_far_as_it_can_pay(lamp, surplus):
    ceiling = most_useful(lamps(lamp, {"holding_cost": 5, "initial_inventory": 100}))
    assert ceiling.amounts[0] == 20 + surplus and ceiling.is_proven


@pytest.mark.parametrize(("holding_cost", "is_endless"), [(0, True), (0.1, False)])
def test_only_a_surplus_that_is_free_to_hold_is_endless(holding_cost, is_endless):
    shop = lamps({"holding_cost": holding_cost}, {"holding_cost": 5, "lot_multiple": 7})
    assert most_useful(shop).is_endless.tolist() == [is_endless, False]


@pytest.mark.parametrize(("capacity", "is_endless"), [(300, False), (1e12, True), (None, True)])
def test_a_capacity_that_stands_for_none_is_no_ceiling_either(capacity, is_endless):
    lamp = item("lamp", [10, 10], holding=0, components={"shade": 2})
    data = plant(lamp, part("shade", holding_cost=5, lot_multiple=7), capacity=capacity)
    ceiling = most_useful(shop_of(lsp.Instance.from_dict(data)))
    assert ceiling.is_endless[0] == is_endless and ceiling.amounts[0] <= 20 + 2 * 300
