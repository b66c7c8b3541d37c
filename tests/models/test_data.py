"""The models' data and lead times, without a solver."""

import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.models.lots import start_for

from ..samples import item, plant, presses


def test_keys_of_one_machine_are_parameters_and_sparse_ones_skip_their_default():
    late = item("late", [5, 5], holding=[1, 2], lead_time=1, receipts=[3, 0], lot_multiple=4)
    instance = lsp.Instance.from_dict(plant(late, item("plain", [5, 5]), capacity=[50, 60], overtime=[0, 9]))
    data = lsp.pyomo_data(instance)[None]
    assert data["holding_cost"] == {("late", 1): 1, ("late", 2): 2, ("plain", 1): 1, ("plain", 2): 1}
    assert data["initial_inventory"] == {"late": 0, "plain": 0}
    assert data["orders_arriving"] == {("late", 1): 3}
    assert data["item_lead_time"] == {"late": 1}
    assert data["item_pack"] == {"late": 4}
    assert data["capacity"] == {1: 50, 2: 60}
    assert data["most_overtime"] == {2: 9}


def test_a_route_has_entries_only_for_its_own_keys():
    data = lsp.pyomo_data(lsp.Instance.from_dict(presses()), 4)[None]
    assert data["route_setup_cost"] == {("lid", "large", t): 200 for t in range(1, 5)}
    assert data["route_unit_time"]["large", "lid", "large", 2] == 0.5
    assert data["resource_capacity"]["small", 2] == 0
    assert data["resource_most_overtime"] == {("large", t): 40 for t in range(1, 5)}


def test_the_rows_and_a_loaded_plan_keep_the_same_lead_time():
    instance = lsp.Instance.from_dict(plant(item("a", [0, 0, 9, 9], lead_time=2, receipts=[1, 0, 0, 0])))
    model = lsp.build_model(instance, start=lsp.Plan([[8, 9, 0, 0]]))
    assert [start_for(model, "a", t) for t in model.PERIODS] == [None, None, 1, 2]
    assert [pyo.value(model.supply["a", t]) for t in model.PERIODS] == pytest.approx([1, 1, 9, 18])
    assert [row.slack() for row in model.lot_adds_to_supply.values()] == pytest.approx([0, 0])


def test_a_start_needs_no_routes_where_there_is_no_bill():
    """Only the supply counts, which is the same on whichever route the lots are made."""
    routes = [{"name": "made", "uses": {"press": {}}}, {"name": "bought"}]
    instance = lsp.Instance.from_dict(
        plant(item("a", [5, 5], 1, routes=routes), resources=[{"name": "press"}])
    )
    by_route = lsp.pyomo_data(instance, 4, start=lsp.Plan.by_route([[[4, 0], [8, 0]]]))
    assert lsp.pyomo_data(instance, 4, start=lsp.Plan([[12, 0]])) == by_route
