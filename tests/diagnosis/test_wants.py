"""The supplies that an explosion aims at, against figures worked out by hand."""

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.diagnosis import wants
from pyomo_lsp.problem.instance import shop_of

from ..samples import item, plant
from .bills import part


def shop_for(*items, **more):
    return shop_of(lsp.Instance.from_dict(plant(*items, measure="gamma", target=0.75, **more)))


def test_each_want_adds_to_the_one_before():
    lamp = item("lamp", [10, 10], components={"shade": 1}, initial_inventory=-3)
    shop = shop_for(lamp, part("shade", safety_stock=[4, 1]))
    assert wants.for_material_rule(shop).tolist() == [[-3, -3], [0, 0]]
    assert wants.for_rules(shop).tolist() == [[-3, -3], [4, 1]]
    assert wants.for_mean_demand(shop).tolist() == [[10, 20], [4, 1]]


@pytest.mark.parametrize(
    ("scope", "supplies"), [("separate", [[10, 15], [10, 20]]), ("aggregate", [[10, 10], [10, 20]])]
)
def test_only_what_a_plan_lacks_for_the_target_is_wanted_on_top(scope, supplies):
    """A backlog of 5 is allowed for each item. The second has all its demand in stock."""
    shop = shop_for(item("a", [10, 10]), item("b", [10, 10], initial_inventory=20), scope=scope)
    assert wants.for_promises(shop, shop.firm_plan) == pytest.approx(np.array(supplies))
