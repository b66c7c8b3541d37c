"""Lot-for-lot plans along a bill, and the proof that a promise is out of reach. None takes a search."""

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.diagnosis import wants
from pyomo_lsp.diagnosis.explosion import all_hours, explode
from pyomo_lsp.diagnosis.further_route import with_a_further_route
from pyomo_lsp.diagnosis.rationing import rationed_plan
from pyomo_lsp.diagnosis.reach import is_out_of_reach
from pyomo_lsp.diagnosis.stock import stock_by_explosion
from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.plant.linking_rows import MATERIAL
from pyomo_lsp.methods.plant.terms import production_quantities
from pyomo_lsp.methods.plant.translation import plant_of
from pyomo_lsp.methods.run import Run
from pyomo_lsp.problem.instance import shop_of

from ..reference import check
from ..samples import item, plant, stored
from .bills import families, part, strained_bill


def exploded(*items, **more):
    shop = shop_of(lsp.Instance.from_dict(plant(*items, measure="gamma", target=1, **more)))
    return explode(shop, wants.for_rules(shop), all_hours(shop))


def out_of_reach(data):
    with Run.start(Options()) as run:
        return is_out_of_reach(plant_of(lsp.Instance.from_dict(data)), run)


def test_an_explosion_counts_yields_packs_and_lead_times():
    product = item("P", [0, 16, 0, 16], components={"C": 2}, **{"yield": 0.8})
    explosion = exploded(product, part("C", lead_time=2, initial_inventory=10, lot_multiple=25))
    assert explosion.plan.production.tolist() == [[0, 20, 0, 20], [0, 50, 0, 0]]
    assert explosion.lack.tolist() == [[0] * 4, [0, 30, 30, 30]]


@pytest.mark.parametrize("limit", [{"max_lot": 25}, {"unit_time": 4}], ids=["max_lot", "machine"])
def test_what_a_period_does_not_hold_is_made_earlier(limit):
    product = item("P", [0, 0, 40], components={"C": 2}, unit_time=0)
    explosion = exploded(product, part("C", **limit), capacity=100)
    assert explosion.plan.production[1] == pytest.approx([25, 25, 25])
    assert explosion.lack[1] == pytest.approx([0, 0, 5])


def test_a_level_that_only_a_safety_stock_needs_gets_time_on_the_machine():
    """The shades come too late. The machine has room for the lamps, so they are not what is lacking."""
    lamp = item("lamp", [0, 0], components={"shade": 1}, safety_stock=6)
    explosion = exploded(lamp, item("shade", [0, 5], lead_time=1), capacity=200)
    assert explosion.lack.tolist() == [[0, 0], [6, 6]]


def test_a_scarce_component_is_shared_and_the_backlog_is_made_up():
    products = [item(name, [10, 10], components={"C": 1}) for name in "AB"]
    instance = lsp.Instance.from_dict(plant(*products, part("C", lead_time=1, initial_inventory=8)))
    assert rationed_plan(instance).production == pytest.approx(np.array([[4, 16], [4, 16], [32, 0]]))


def test_a_firm_lot_gets_its_components_before_an_earlier_free_lot():
    free = item("A", [10, 0], components={"C": 1})
    firm = item("B", [0, 0], components={"C": 1}, firm_lots=[None, 6])
    instance = lsp.Instance.from_dict(plant(free, firm, part("C", lead_time=2, initial_inventory=8)))
    assert rationed_plan(instance).production == pytest.approx(np.array([[2, 0], [0, 6], [0, 0]]))


@pytest.mark.parametrize("seed", range(12))
def test_a_rationed_plan_breaks_no_hard_rule(seed):
    data = strained_bill(seed)
    for own in data["items"]:
        for holder in (own, *own.get("routes", [])):
            holder.pop("firm_lots", None)
    plan = rationed_plan(lsp.Instance.from_dict(data))
    lots = plan.production.tolist()
    if "resources" in data:
        lots = [plan.route_production[k, : len(own["routes"])] for k, own in enumerate(data["items"])]
    faults = check(data, lots, [np.array(made) > 0 for made in lots]).faults
    assert not [fault for fault in faults if {"material", "capacity", "lot", "late lot"} & set(fault)]


@pytest.mark.parametrize(("measure", "highest"), [("beta", 1 - 3 / 8), ("gamma", 1 - (1 + 2 + 3) / 8)])
def test_a_target_is_out_of_reach_just_above_what_the_lead_times_allow(measure, highest):
    """No product can be made in the first three of eight periods."""
    assert out_of_reach(families(2, measure=measure, target=highest + 0.01))
    assert not out_of_reach(families(2, measure=measure, target=highest))


def test_no_case_with_an_optimum_is_out_of_reach():
    assert not any(out_of_reach(case["instance"]) for case in stored("bills", 3) if case["optimum"])


def test_what_is_brought_in_takes_no_components():
    data = plant(item("P", [5, 5], components={"C": 2}), part("C"))
    rows = with_a_further_route(plant_of(lsp.Instance.from_dict(data)).rows)
    lots = np.array([[[3, 1], [100, 100]], [[4, 0], [0, 1]]], float)
    use = rows.use(production_quantities(lots))
    assert use[rows[MATERIAL][1]].tolist() == [2 * 3 - 4, 2 * 4 - 5]


def test_a_product_is_not_brought_in_while_its_machine_has_room():
    """Lamps are a hundredth of the load, but have the machine to themselves when they are needed."""
    lamp = item("lamp", [6, 0, 0], components={"shade": 1})
    shade = item("shade", [0, 0, 594], lead_time=1)
    instance = lsp.Instance.from_dict(plant(lamp, shade, measure="gamma", target=1, capacity=594))
    with Run.start(Options()) as run:
        cure = stock_by_explosion(instance, run)
    assert cure.instance.receipts.tolist() == [[0, 0, 0], [6, 0, 0]]
