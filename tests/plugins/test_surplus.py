"""The price of a unit that is never sold, against figures worked out by hand."""

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.plant.translation import unscaled_plant
from pyomo_lsp.plugins.surplus import Surplus
from pyomo_lsp.problem.instance import shop_of

from ..models.bills import part
from ..samples import item, plant


def surplus_of_lamps(**shade):
    """A lamp costs 1 a period to hold, and each of its 2 shades 5."""
    data = plant(item("lamp", [10, 10], components={"shade": 2}), part("shade", holding=5, **shade))
    return Surplus.of(unscaled_plant(shop_of(lsp.Instance.from_dict(data))))


def test_a_lamp_pays_only_while_shades_are_left_over():
    surplus = surplus_of_lamps(unit_cost=3)
    assert surplus.price_from_stock[0, 0].tolist() == [2 - 20, 1 - 10]
    assert surplus.price[0, 0].tolist() == [2 + 6, 1 + 6]
    assert surplus.is_tempting[0].all() and not surplus.is_rewarded.any()


def test_a_lot_has_no_more_room_than_its_components_give():
    surplus = surplus_of_lamps(initial_inventory=4, max_lot=6)
    assert surplus.room[0, 0] == pytest.approx([(4 + 6) / 2, (4 + 12) / 2], rel=1e-4)
