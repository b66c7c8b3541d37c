"""How an explosion shares out the time of a machine."""

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.diagnosis.explosion import all_hours
from pyomo_lsp.diagnosis.machines import Machines
from pyomo_lsp.problem.instance import shop_of

from ..samples import item, plant
from .bills import part


def machines_for(*items, capacity, lots=(0, 0)):
    shop = shop_of(lsp.Instance.from_dict(plant(*items, capacity=capacity)))
    return Machines(shop, np.reshape(lots, (2, 1, 1)).astype(float), all_hours(shop))


@pytest.mark.parametrize(
    ("given", "fitting"),
    [((0, 0), [36 - 25 - 5, 20]), ((0, 1), [36 - 26 - 5, 20]), ((12, 0), [0, 36 - 17 - 5])],
)
def test_the_longest_run_goes_first_and_no_setup_is_paid_twice(given, fitting):
    items = item("short", [10], setup_time=5), item("long", [20], setup_time=5)
    machines = machines_for(*items, capacity=36, lots=given)
    machines.turn_to(0)
    assert machines.most_that_fits(np.arange(2), np.array([[10.0], [20.0]]), 0)[:, 0].tolist() == fitting


@pytest.mark.parametrize(
    "need", [{"demand_mean": [10]}, {"safety_stock": 10}, {"initial_inventory": -10}], ids=str
)
def test_a_level_gets_its_share_and_what_the_one_before_has_left(need):
    """Shades are three quarters of the load, whatever the lamps are needed for."""
    machines = machines_for(item("lamp", [0], components={"shade": 3}) | need, part("shade"), capacity=20)
    lamps, shades = np.array([[0], [1]])
    plenty = np.array([[99.0]])
    machines.turn_to(0)
    assert machines.most_that_fits(lamps, plenty, 0).item() == 5
    machines.book(lamps, np.array([[2.0]]), 0)
    machines.turn_to(1)
    assert machines.most_that_fits(shades, plenty, 0).item() == 15 + 3
