"""The parts that the proofs for a bill rest on, against values worked out by hand."""

import numpy as np
import pytest

from pyomo_lsp.methods.decomposition.multi_level.commodities.network import Network
from pyomo_lsp.methods.decomposition.multi_level.commodities.setup_rules import SetupRules
from pyomo_lsp.methods.decomposition.multi_level.commodities.surplus import least_stock_prices
from pyomo_lsp.methods.decomposition.multi_level.end_items import EndItems

from ....samples import item, plant
from ...small_plants import plant_from


def lamps(lamp=None, shade=None):
    """Each of 10 lamps a period takes 2 shades, and none may be late."""
    top = item("lamp", [10, 10, 10], **{"components": {"shade": 2}, **(lamp or {})})
    part = {"name": "shade", "holding_cost": 3, "setup_cost": 50, **(shade or {})}
    return plant_from(plant(top, part, measure="gamma", target=1))


def test_stock_is_priced_at_what_a_surplus_of_its_parent_would_save(run):
    """A lamp saves 2 × 3 − 1 in each period that is left, which is 2.5 for each shade."""
    bill = lamps()
    prices = least_stock_prices(bill, Network.of(bill, run))
    assert prices == pytest.approx(np.array([[0, 0, 0], [7.5, 5, 2.5]]))


def test_stock_may_be_free_where_the_parent_is_dearer_to_hold(run):
    bill = lamps(lamp={"holding": 7})
    assert not least_stock_prices(bill, Network.of(bill, run)).any()


def test_a_safety_stock_claims_known_stock_and_gives_it_back(run):
    """Parents may take 20, 12 and 20 of the shades without a new lot."""
    network = Network.of(lamps(shade={"initial_inventory": 20, "safety_stock": [0, 8, 0]}), run)
    assert network.stock_coming_in[1].tolist() == [20, 0, 8]
    demands = network.demands
    of_claim = slice(*demands.first_point[1:])
    assert demands.points[of_claim].tolist() == [0, 8]
    assert demands.cost[:, of_claim].tolist() == [[0, 0], [np.inf, 0], [np.inf, 0]]


def test_usage_adds_up_over_paths_and_counts_what_yield_loses(run):
    """A lamp that arrives took 2 starts, each with 1 screw and 2 shades of 3 screws."""
    lamp = item("lamp", [10], components={"shade": 2, "screw": 1}, **{"yield": 0.5})
    shade = {"name": "shade", "holding_cost": 1, "setup_cost": 1, "components": {"screw": 3}}
    screw = {"name": "screw", "holding_cost": 1, "setup_cost": 1}
    assert Network.of(plant_from(plant(lamp, shade, screw)), run).trees.usage.tolist() == [1, 4, 14]


def test_only_setups_before_a_component_runs_out_are_rewarded(run):
    """The 30 shades in stock run out in the second period."""
    bill = lamps(shade={"initial_inventory": 30})
    rules = SetupRules(bill, Network.of(bill, run))
    nothing = np.zeros(bill.shape)
    rules.move(setups=nothing, lots=nothing, unit_step=nothing, length=1)
    assert rules.worth > 0
    assert rules.setup_reward[:, 0].tolist() == [[0, 0, 0], [rules.worth, rules.worth, 0]]


def test_the_tables_of_an_end_item_hold_its_stock_and_its_backlog(run):
    ends = EndItems.of(lamps(lamp={"holding": 2}), run, points_a_period=4, lowered=False)
    ahead = ends.grid.points - np.array([[10], [20], [30]])
    assert ends.cost == pytest.approx(2 * ahead.clip(0))
    assert ends.shortage == pytest.approx((-ahead).clip(0))
