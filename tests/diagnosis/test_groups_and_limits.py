"""Plants held back by a group's level, a store, a cover or a machine with carry-over, each worked by hand."""

import jsonpatch
import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.diagnosis.further_route import with_a_further_route
from pyomo_lsp.diagnosis.shelf_life import cover_taken
from pyomo_lsp.diagnosis.stores import at_peak
from pyomo_lsp.methods.plant.linking_rows import COVER, STORES
from pyomo_lsp.methods.plant.terms import production_quantities
from pyomo_lsp.methods.plant.translation import plant_of
from pyomo_lsp.problem.instance import shop_of

from ..reference import check
from ..samples import item, plant, solved, unexplained
from .bills import part

pytestmark = pytest.mark.no_cover


def diagnosed(data):
    """The message, and the data that each remedy leaves. Each has a plan that passes the reference."""
    result = solved(data)
    assert result.status == "infeasible"
    cures = {}
    for remedy in result.diagnosis.remedies:
        cured = jsonpatch.apply_patch(result.instance.to_dict(), remedy.patch)
        plan = lsp.solve(lsp.Instance.from_dict(cured), gap="50%").plan
        assert not check(cured, plan.production, plan.setup, plan.carried).faults, remedy
        cures[remedy.message] = cured
    return result.diagnosis.message, cures


def cure(cures, start):
    (cured,) = (cured for message, cured in cures.items() if message.startswith(start))
    return cured


def by_group(*items, groups, **more):
    return {**plant(*items, **more), "service": {"measure": "beta", "groups": groups}}


def test_only_the_group_that_is_out_of_reach_is_lowered_and_its_weights_count():
    late = item("late", [10, 10], lead_time=1, group="A", service_weight=3)
    data = by_group(
        late, item("prompt", [10, 10], group="A"), item("c", [5, 5], group="C"), groups={"A": 0.9, "C": 0.8}
    )
    message, cures = diagnosed(data)
    assert "90.00% for group 'A'" in message and "'late' cannot be made before period 2" in message
    assert cure(cures, "Lower")["service"]["groups"] == {"A": 1 - 3 * 10 / 80, "C": 0.8}
    # The level allows a weighted shortage of 8.
    assert sum(cure(cures, "Bring")["items"][0]["receipts"]) == pytest.approx(10 - 8 / 3, rel=0.03)


def test_the_reachable_target_counts_the_weights():
    data = plant(item("late", [10, 10], lead_time=1, service_weight=3), item("prompt", [10, 10]))
    assert solved(data).diagnosis.reachable_service_level == 1 - 3 * 10 / 80


def test_a_group_cannot_be_promised_certainty():
    message, cures = diagnosed(by_group(item("a", [10, 10], 2, group="A"), groups={"A": 1}))
    assert "group's level of 100%" in message
    assert 0.999 < cure(cures, "Lower")["service"]["groups"]["A"] < 1


def test_a_store_that_cannot_hold_what_is_built_ahead_gets_space_or_a_price():
    """The machine makes 20 a period, so 10 units that take 2 each must wait."""
    stores = [{"name": "shed", "capacity": 12}, {"name": "yard", "capacity": 50}]
    data = plant(item("a", [10, 30], space={"shed": 2, "yard": 1}), target=1, capacity=20, stores=stores)
    message, cures = diagnosed(data)
    assert "Store 'shed' has room for 12 in period 1" in message and "20 for 'a'" in message
    shed, yard = cure(cures, "Add space")["stores"]
    assert shed["capacity"] == pytest.approx([20, 12], rel=0.01) and yard == stores[1]
    assert cure(cures, "Let store")["stores"] == [{**stores[0], "overflow_cost": 0.5}, stores[1]]
    assert cure(cures, "Add capacity")["capacity"] == pytest.approx([20, 24], rel=0.01)


def test_space_is_levelled_only_between_the_periods_that_lack_some():
    assert at_peak(np.array([[0.0, 2, 0, 5, 1, 0], [0] * 6])).tolist() == [[0, 5, 5, 5, 5, 0], [0] * 6]


def test_opening_stock_that_overfills_a_store_is_beyond_best_effort():
    stores = [{"name": "shed", "capacity": 25}]
    data = plant(item("a", [10, 10], initial_inventory=40, space={"shed": 1}), stores=stores)
    message, cures = diagnosed(data)
    assert "without any new lot takes 30" in message and "--best-effort gives none" in message
    assert cure(cures, "Add space")["stores"][0]["capacity"] == pytest.approx([30, 25], rel=0.01)
    assert unexplained(data, best_effort=True).status == "infeasible"


@pytest.mark.parametrize(
    ("keys", "words", "cover"),
    [
        ({"min_lot": 30}, "a min_lot of 30, but its max_cover of 0 lets only 10 arrive", 2),
        ({"lot_multiple": 20}, "a lot_multiple of 20", 1),
        ({"safety_stock": 15}, "a supply of 25 by period 1 for its safety_stock", 2),
        ({"firm_lots": [None, 0, 0, None, None]}, "no lot after period 1 in time for period 2", 2),
    ],
)
def test_a_cover_is_named_with_what_it_is_at_odds_with_and_lengthened_no_more_than_that_takes(
    keys, words, cover
):
    data = plant(item("milk", [10] * 5, max_cover=0, **keys), item("tea", [10] * 5, max_cover=0), target=1)
    message, cures = diagnosed(data)
    assert words in message and "'tea'" not in message
    assert [own["max_cover"] for own in cure(cures, "Lengthen")["items"]] == [cover, 0]


def test_a_cover_and_a_store_are_eased_together_where_neither_is_enough():
    milk = item("milk", [10] * 3, max_cover=0, min_lot=20, space={"cold": 1})
    _, cures = diagnosed(plant(milk, target=1, stores=[{"name": "cold", "capacity": [4, 50, 50]}]))
    cured = cure(cures, "Add space")
    assert cured["items"][0]["max_cover"] == 1
    assert cured["stores"][0]["capacity"] == pytest.approx([10, 50, 50], rel=0.02)


def test_stock_comes_with_the_space_that_it_takes_where_nothing_else_helps():
    never_made = item("a", [10], safety_stock=5, firm_lots=[0], space={"shed": 1})
    _, cures = diagnosed(plant(never_made, target=1, stores=[{"name": "shed", "capacity": 2}]))
    cured = lsp.Instance.from_dict(cure(cures, "Bring"))
    assert cured.receipts.sum() == pytest.approx(15, rel=0.01)
    assert cured.stores[0].capacity == pytest.approx([5], rel=0.05)


def test_the_capacity_to_add_counts_the_setup_that_is_carried():
    """Two lots of 10 and one setup of 5, as the machine is set up for the other."""
    items = (item(name, [10], setup_time=5) for name in "ab")
    message, cures = diagnosed(plant(*items, target=1, capacity=22, carry_over=True, initial_setup="a"))
    assert "Setups take 5 there, as carry_over spares at most one" in message
    assert lsp.Instance.from_dict(cure(cures, "Add capacity")).capacity == pytest.approx([25], rel=0.01)


def test_a_max_lot_holds_over_all_the_ways_to_run_a_carried_route():
    data = plant(item("a", [10, 40], max_lot=20), target=1, capacity=99, carry_over=True, initial_setup="a")
    assert "falls behind in period 2, as its max_lot allows no more" in diagnosed(data)[0]


def test_best_effort_misses_a_group_and_keeps_the_cover():
    data = by_group(item("milk", [10] * 3, max_cover=0, min_lot=20, group="A"), groups={"A": 1})
    result = lsp.solve(lsp.Instance.from_dict(data), best_effort=True)
    assert result.status == "best_effort" and result.plan.production[0, :2].tolist() == [0, 20]


def test_the_cover_that_a_plan_takes_counts_what_parents_use():
    shop = shop_of(lsp.Instance.from_dict(plant(item("P", [5] * 4, components={"C": 2}), part("C"))))
    assert cover_taken(shop, lsp.Plan([[10, 0, 5, 5], [30, 0, 0, 10]])).tolist() == [1, 2]


def test_what_is_brought_in_takes_space_and_cover_but_frees_none():
    """C is both a parent and a component, and 100 of each item are brought in."""
    between = part("C", components={"M": 3}, space={"shed": 2})
    items = item("P", [5, 5], components={"C": 1}), between, part("M", space={"shed": 1}, max_cover=0)
    instance = lsp.Instance.from_dict(plant(*items, stores=[{"name": "shed", "capacity": 999}]))
    rows = with_a_further_route(plant_of(instance).rows, space=np.array([[0.0, 2, 1]]))
    lots = np.array([[[own, 0], [100, 0]] for own in (4, 6, 20)], float)
    use = rows.use(production_quantities(lots))
    assert use[rows[STORES]].tolist() == [[2 * (106 - 4) + (120 - 3 * 6)] * 2]
    assert use[rows[COVER]].tolist() == [120 - 3 * 6] * 2


def test_a_store_that_is_full_at_the_start_is_named_even_if_no_remedy_is_found(monkeypatch):
    monkeypatch.setattr("pyomo_lsp.diagnosis.remedies._easings", lambda *_: [])
    monkeypatch.setattr("pyomo_lsp.diagnosis.remedies._stock_beyond_limits", lambda *_: [])
    milk = item("milk", [10, 10], initial_inventory=50, space={"cold": 1})
    message = solved(plant(milk, stores=[{"name": "cold", "capacity": 35}])).diagnosis.message
    assert "'cold' has room for 35 in period 1" in message and "firm lots" not in message
