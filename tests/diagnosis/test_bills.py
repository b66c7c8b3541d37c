"""A bill without a plan is told which component is lacking and why, and each cure works."""

import json
from pathlib import Path

import jsonpatch
import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.diagnosis.capacity import more_capacity
from pyomo_lsp.diagnosis.chains import component_causes
from pyomo_lsp.diagnosis.levels import lower_target
from pyomo_lsp.diagnosis.nearest import nearest_plan, plan_if_in_reach
from pyomo_lsp.diagnosis.remedies import diagnose
from pyomo_lsp.diagnosis.stock import stock_by_explosion
from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.plant.translation import plant_of
from pyomo_lsp.methods.run import Run

from ..samples import checked, item, plant, solved
from .bills import families, part, strained_bill
from .test_patches import assert_remedies_hold


def product(**more):
    return item("P", [0, 20, 0, 20], components={"C": 2}, **more)


def certain(*items, **more):
    return plant(*items, **{"measure": "gamma", "target": 1, **more})


def late_chain():
    late = part("C", lead_time=2, initial_inventory=10, components={"M": 1})
    return certain(product(), late, part("M", lead_time=1))


def firm_without_components():
    firm = product(firm_lots=[None, 20, None, None])
    return certain(firm, part("C", lead_time=2, initial_inventory=10), target=0.5)


def cures(instance, diagnosis):
    """By the first word of each remedy: the changed instance."""
    return {
        remedy.message.split()[0]: lsp.Instance.from_dict(
            jsonpatch.apply_patch(instance.to_dict(), remedy.patch)
        )
        for remedy in diagnosis.remedies
    }


def diagnosed(data):
    """The message, and the cures, each of which is solved."""
    result = solved(data)
    changed = cures(result.instance, result.diagnosis)
    assert all(solved(instance.to_dict(), gap="50%").plan for instance in changed.values())
    return result.diagnosis.message, changed


def diagnosed_without_search(data):
    instance = lsp.Instance.from_dict(data)
    with Run.start(Options()) as run:
        assert plan_if_in_reach(instance, run).is_infeasible
        diagnosis = diagnose(instance, run)
    return diagnosis.message, cures(instance, diagnosis)


def test_a_chain_of_lead_times_is_followed_and_cured_at_the_component():
    message, changed = diagnosed(late_chain())
    assert (
        "Item 'P' needs 40 of 'C' by period 2, but no new lot of 'C' can arrive before period 4 "
        "(lead_time of 'C' 2, of its component 'M' 1), and its stock covers 10."
    ) in message
    assert changed["Bring"].receipts.sum(axis=1) == pytest.approx([0, 30, 0], rel=0.01)
    assert changed["Shorten"].lead_time.sum() == 1
    # Of 20 units 15 wait for two periods, and demand is 40.
    assert changed["Lower"].service.target == 1 - 30 / 40


@pytest.mark.no_cover
def test_firm_lots_without_components_are_cured_by_no_promise():
    message, changed = diagnosed(firm_without_components())
    assert (
        "The firm lots of 'P' need 40 of 'C' by period 2" in message and "no lower promise helps" in message
    )
    assert list(changed) == ["Bring", "Shorten", "Cut"]
    assert changed["Cut"].firm_lots[0, 1] == 5


def test_a_firm_lot_needs_its_components_whatever_it_is_for():
    """Neither its own yield and lead time nor the lots above it add to what it takes."""
    firm = part("P", components={"C": 2}, firm_lots=[10, None, None], lead_time=1, **{"yield": 0.5})
    data = plant(item("top", [0, 5, 0], components={"P": 1}), firm, part("C", lead_time=1))
    (cause,) = component_causes(lsp.Instance.from_dict(data))
    assert cause.startswith("The firm lots of 'P' need 20 of 'C' by period 1, but no new lot")


@pytest.mark.no_cover
def test_a_machine_that_cannot_make_a_firm_lots_components_is_named():
    data = certain(product(routes=[{"name": "line", "firm_lots": [20, None, None, None]}]), target=0.5)
    data["items"].append(part("C", routes=[{"name": "pressed", "uses": {"press": {}}}]))
    message, changed = diagnosed({**data, "resources": [{"name": "press", "capacity": 30}]})
    assert "period 1 on 'press'" in message and "40 of 'C' for 'P'" in message
    assert changed["Add"].resources[0].capacity == pytest.approx([40, 30, 30, 30], rel=0.01)
    assert "Lower" not in changed


@pytest.mark.parametrize(
    ("data", "words", "lacking"),
    [
        (
            certain(product(), part("C", max_lot=20, **{"yield": 0.8})),
            "new lots bring only 32 by then (max_lot of 'C' at a yield of 80.00%)",
            80 - 4 * 16,
        ),
        (
            certain(product(**{"yield": 0.8}), part("C", lead_time=1), frozen_periods=1),
            "needs 50 of 'C' by period 2 (to make 'P' at a yield of 80.00%), but no new lot of 'C' can "
            "arrive before period 3 (lead_time of 'C' 1, frozen_periods 1)",
            50,
        ),
        (
            certain(product(), part("C", firm_lots=[15, 0, None, None])),
            "before period 3 (firm_lots of 'C'), and its stock and firm lots cover 15",
            25,
        ),
        (
            certain(product(), item("C", [3] * 4, lead_time=2, initial_inventory=41)),
            "needs 40 of 'C' by period 2, beside 6 for its own demand",
            5,
        ),
    ],
    ids=["max_lot", "frozen", "firm", "spare part"],
)
@pytest.mark.no_cover
def test_each_limit_on_a_component_is_named_and_what_it_lacks_is_brought_in(data, words, lacking):
    message, changed = diagnosed(data)
    assert words in message
    assert changed["Bring"].receipts.sum(axis=1) == pytest.approx([0, lacking], rel=0.025)


def scarce_reserve():
    """At most 90 of the component come, and the product takes 80."""
    return certain(product(), part("C", max_lot=22.5, safety_stock=[0, 0, 0, 15]))


def test_a_components_safety_stock_comes_down_to_what_is_left():
    result = solved(scarce_reserve())
    assert "beside 15 for its own safety_stock" in result.diagnosis.message
    assert "Lower safety_stock of 'C' by up to 5 (in period 4)." in result.diagnosis.message


@pytest.mark.parametrize("seed", [57, 79])
def test_every_remedy_for_a_random_bill_gives_a_plan_and_asks_for_little_more(seed):
    assert_remedies_hold(strained_bill(seed))


@pytest.mark.no_cover
def test_a_large_bill_is_cured_by_explosion():
    message, changed = diagnosed_without_search(families(100))
    assert "Item 'P0' needs 20 of 'C0' by period 1" in message and "98 more items" in message
    # Each part is lacking for two periods, and the material for the lots of the first.
    receipts = changed["Bring"].receipts
    assert not receipts[:100].any() and (receipts[100:200] == [20, 20, 0, 0, 0, 0, 0, 0]).all()
    assert receipts[200].tolist() == [2000, 0, 0, 0, 0, 0, 0, 0]
    assert 0.245 < changed["Lower"].service.target <= 1 - (1 + 2 + 3) / 8


def test_a_large_bill_brings_in_only_what_its_target_takes():
    """A backlog of 4 in each product's third period is allowed, which saves 8 of the material each."""
    _, changed = diagnosed_without_search(families(10, target=0.95))
    assert changed["Bring"].receipts.sum(axis=1)[10:] == pytest.approx([40] * 10 + [120], rel=0.05)


@pytest.mark.no_cover
def test_a_large_bill_comes_nearest_by_giving_a_scarce_material_to_those_who_take_least():
    """The stock is just enough for the light products, which have half of all demand."""
    products = [item(f"P{k}", [10] * 8, components={"M": 9 if k % 2 else 1}) for k in range(16)]
    instance = lsp.Instance.from_dict(plant(*products, part("M", lead_time=8, initial_inventory=8 * 80)))
    with Run.start(Options(time_limit=None, gap=0.5), patience=1) as run:
        assert 0.48 < lower_target(instance, run).level <= 0.5
        assert 0.48 < lsp.evaluate(instance, nearest_plan(instance, run).plan).service_level <= 0.5


def test_a_large_bills_machine_is_named_even_if_the_search_gets_nowhere(monkeypatch):
    """Eight products and their parts need 8 × 30 in the first period, and nothing can be made earlier."""
    monkeypatch.setattr("pyomo_lsp.methods.decomposition.search.search", lambda best: None)
    products = [item(f"P{k}", [10] * 20, components={f"C{k}": 2}) for k in range(8)]
    data = certain(*products, *(part(f"C{k}") for k in range(8)), capacity=[200] + [240] * 19)
    instance = lsp.Instance.from_dict(data)
    with Run.start(Options(time_limit=None)) as run:
        extra = more_capacity(instance, plant_of(instance), run).extra
    assert extra[0] == pytest.approx([40] + [0] * 19, rel=0.025)


@pytest.mark.no_cover
def test_a_deep_chain_is_abridged():
    parts = [part(f"C{k}", components={f"C{k + 1}": 1}) for k in range(7)]
    data = certain(item("P", [10] * 14, components={"C0": 1}), *parts, part("C7", lead_time=1))
    message, changed = diagnosed_without_search(data)
    assert "(to make 'C6', for 'C5', for 'C4', for …, for 'C0', for 'P')" in message
    assert np.flatnonzero(changed["Bring"].receipts.any(axis=1)).tolist() == [8]


def test_best_effort_makes_what_the_components_allow():
    result = lsp.solve(lsp.Instance.from_dict(late_chain()), best_effort=True)
    assert result.status == "best_effort" and result.evaluation.service_level == pytest.approx(
        0.25, abs=0.005
    )
    assert not [fault for fault in checked(late_chain(), result.to_dict()).faults if fault != "target"]


def test_best_effort_may_miss_a_components_safety_stock():
    data = certain(product(), part("C", max_lot=22.5, safety_stock=[30, 0, 0, 0]))
    result = lsp.solve(lsp.Instance.from_dict(data), best_effort=True)
    assert "'C' is 7.50 short of its safety_stock in period 1" in result.warnings[0]
    assert checked(data, result.to_dict()).faults == [("C", "safety", 0)]


def test_best_effort_gives_no_plan_whose_firm_lots_lack_components(cli):
    Path("firm.json").write_text(json.dumps(firm_without_components()))
    ran = cli("solve", "firm.json", "--best-effort", "--json")
    assert ran.code == 3 and "The firm lots of 'P'" in ran.json["diagnosis"]["message"]


def test_the_stock_for_a_large_bill_is_enough_for_the_plan_that_a_solve_starts_from():
    data = lsp.generate("works40x16", seed=2, measure="beta").to_dict()
    for entry in data["items"]:
        entry.pop("initial_inventory", None)
        entry.pop("receipts", None)
    with Run.start(Options(time_limit=None)) as run:
        cured = stock_by_explosion(lsp.Instance.from_dict(data), run).instance
    assert solved(cured.to_dict(), gap=0.99, time_limit=None).service_level >= 0.95
