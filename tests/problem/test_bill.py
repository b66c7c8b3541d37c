"""Bills of materials: what is refused, what is saved, and what a plan comes to."""

import json
import pickle

import jsonschema
import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.plant.translation import plan_of, plant_of, schedule_of
from pyomo_lsp.problem import size_caps
from pyomo_lsp.problem.instance import shop_of

from ..reference import check
from ..samples import ROOT, item, plant, stored


def part(name, components=None, **more):
    return {
        "name": name,
        "holding_cost": 1,
        "setup_cost": 10,
        **({"components": components} if components else {}),
        **more,
    }


def lamps(lamp=None, shade=None):
    """Half of the shades that are started arrive, a period later. They are sold too."""
    return plant(
        part("wire"),
        item("lamp", [0, 10, 10], holding=3, components={"shade": 2}) | (lamp or {}),
        item("shade", [0, 5, 0], components={"wire": 0.5}, lead_time=1, **{"yield": 0.5}) | (shade or {}),
        measure="gamma",
        target=0.5,
    )


def chain(length, last=None):
    links = [part(f"p{n}", {f"p{n + 1}": 1}) for n in range(1, length - 1)]
    return plant(item("p0", [1], components={"p1": 1}), *links, part(f"p{length - 1}", last))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (lamps(shade={"components": {"lamp": 1}}), "circle lamp shade"),
        (lamps(shade={"components": {"shade": 1}}), "shade own component"),
        (lamps(lamp={"components": {"Shade": 1}}), "lamp 'Shade' 'shade'"),
        (lamps(lamp={"components": {"shade": 0}}), "lamp shade above"),
        (lamps(lamp={"components": {"shade": -2}}), "lamp shade above -2"),
        (lamps(lamp={"components": ["shade"]}), "lamp components object"),
        (lamps(shade={"yield": 0}), "shade yield"),
        (lamps(shade={"yield": 1.2}), "shade yield"),
        (lamps(shade={"demand_mean": None, "demand_std": 3}), "shade demand_mean"),
        (plant(part("a")), "demand_mean missing"),
        (chain(101), "p100 100 levels"),
        (chain(3000), "100 levels"),
        (chain(3000, last={"p0": 1}), "circle 2,988 more"),
    ],
)
def test_a_bad_bill_is_refused_by_name(data, words):
    with pytest.raises(lsp.InputError) as refusal:
        lsp.Instance.from_dict(data)
    assert [word for word in words.split() if word not in str(refusal.value)] == [], refusal.value


def test_too_many_lines_are_refused_before_any_is_read(monkeypatch):
    monkeypatch.setattr(size_caps, "MAX_BILL_LINES", 2)
    with pytest.raises(lsp.InputError, match="3 lines of the bill"):
        lsp.Instance.from_dict(lamps(lamp={"components": {"shade": "?", "wire": "?"}}))


def test_a_level_is_one_below_that_of_the_deepest_parent():
    instance = lsp.Instance.from_dict(lamps(lamp={"components": {"shade": 2, "wire": 1}}))
    assert shop_of(instance).bill.level.tolist() == [2, 0, 1]


def test_lines_are_found_by_level_and_by_route():
    """Wire goes into both others, so its lines have parents on two levels."""
    bill = shop_of(lsp.Instance.from_dict(lamps(lamp={"components": {"shade": 2, "wire": 3}}))).bill
    assert [(level, tier.tolist()) for level, tier in bill.tiers_from_below] == [(2, [0]), (1, [2]), (0, [1])]
    assert [bill.of_parents_on(level).quantity.tolist() for level in range(3)] == [[2, 3], [0.5], []]
    assert [bill.of_components_on(level).quantity.tolist() for level in range(3)] == [[], [2], [3, 0.5]]
    assert [bill.quantity[bill.lines_of(item, 0)].tolist() for item in range(3)] == [[], [2, 3], [0.5]]


def test_routes_give_a_least_and_a_most_usage():
    routes = [
        {"name": "usual"},
        {"name": "wasteful", "components": {"shade": 5, "wire": 1}},
        {"name": "bought", "components": {}},
    ]
    data = lamps(lamp={"routes": routes}) | {"resources": [{"name": "bench"}]}
    for own in data["items"]:
        own.setdefault("routes", [{"name": "only"}])
    bill = shop_of(lsp.Instance.from_dict(data)).bill

    def least_in_a_lamp(*counted):
        return bill.least_usage(np.tile(counted, (3, 1))).toarray()[1].tolist()

    assert bill.most_usage.toarray()[1].tolist() == [1, 0, 5]
    assert least_in_a_lamp(False, True, False) == [1, 0, 5]
    assert least_in_a_lamp(True, True, False) == [0, 0, 2]
    assert least_in_a_lamp(True, True, True) == [0, 0, 0]


def test_a_bill_is_saved_as_version_3_without_demand_that_it_does_not_have():
    saved = json.loads(json.dumps(lsp.Instance.from_dict(lamps()).to_dict()))
    assert saved["format_version"] == 3 and saved["items"][0] == part("wire")
    assert lsp.Instance.from_dict(saved) == lsp.Instance.from_dict(lamps())
    jsonschema.validate(saved, json.loads((ROOT / "pyomo_lsp/data/instance.schema.json").read_text("utf-8")))


def test_items_without_components_share_no_mapping():
    first, second = (lsp.Instance.from_dict(lamps()) for _ in range(2))
    assert first.components[0] == {} and first.components[0] is not second.components[0]


def test_an_instance_that_was_pickled_before_there_were_bills_has_none():
    instance = lsp.Instance.from_dict(plant(item("lamp", [10, 10])))
    for key in ("components", "yields"):
        del vars(instance)[key]
    del shop_of(instance).bill
    loaded = pickle.loads(pickle.dumps(instance))
    assert loaded.components == ({},) and loaded.yields.tolist() == [1]
    assert lsp.evaluate(loaded, lsp.Plan([[20, 0]])).cost == 100 + 10


def test_stock_that_a_later_lot_needs_is_held_but_not_sold():
    """42 shades arrive in period 2, and lamps take 20 then and 20 later. So only 2 are for sale."""
    instance = lsp.Instance.from_dict(lamps())
    plan = lsp.Plan([[42, 0, 0], [0, 10, 10], [84, 0, 0]])
    figures = lsp.evaluate(instance, plan)
    assert figures.feasible and figures.expected_inventory.tolist() == [[0] * 3, [0] * 3, [0, 20, 0]]
    assert figures.expected_backlog[2].tolist() == [0, 3, 3]
    assert (figures.cost, figures.service_level) == (10 + 200 + 100 + 20, 1 - 6 / 25)
    assert lsp.simulate(instance, plan, 10).cost == figures.cost


@pytest.mark.parametrize(
    ("changes", "lots", "words"),
    [
        (
            {},
            [[42, 0, 0], [0, 22, 0], [84, 0, 0]],
            "'shade' is 2 short of what its parents' lots take in period 2",
        ),
        ({}, [[42, 0, 1], [0, 10, 10], [84, 0, 2]], "takes components but arrives after the last period"),
        (
            {"safety_stock": [0, 17, 0]},
            [[42, 0, 0], [0, 10, 10], [84, 0, 0]],
            "3 short of its safety_stock in period 3.",
        ),
    ],
)
def test_a_broken_rule_is_named(changes, lots, words):
    violations = lsp.evaluate(lsp.Instance.from_dict(lamps(shade=changes)), lsp.Plan(lots)).violations
    assert words in violations[-1]


def test_making_up_an_opening_backlog_to_the_last_digit_covers_demand():
    instance = lsp.Instance.from_dict(
        plant(item("owed", [0], initial_inventory=-5), target=None, cover_demand=True)
    )
    assert lsp.evaluate(instance, lsp.Plan([[5 - 1e-11]])).feasible
    assert not lsp.evaluate(instance, lsp.Plan([[4.99]])).feasible


@pytest.mark.parametrize("case", stored("bills", 3), ids=lambda case: case["instance"]["name"])
def test_evaluation_and_the_plant_cost_any_plan_as_the_reference_does(case):
    """Each level makes a random part more than its parents take, and lead times are covered by stock."""
    data = json.loads(json.dumps(case["instance"]))
    for own in data["items"]:
        own["initial_inventory"] = own.get("initial_inventory", 0) + 900 * (own["name"][0] == "C")
    instance = lsp.Instance.from_dict(data)
    shop = shop_of(instance)
    packs = np.random.default_rng(0).integers(0, 3, shop.is_free.shape) * shop.is_free
    packs *= shop.arrivals.is_in_time(shop.periods)[:, None]
    plan = lsp.Plan.by_route(packs * instance.lot_multiple[:, None, None] + shop.firm_plan.route_production)
    lots = [
        own[: len(entry["routes"])] if "routes" in entry else own[0]
        for entry, own in zip(data["items"], plan.route_production, strict=True)
    ]
    expected = check(data, lots, [own > 0 for own in lots])
    figures = lsp.evaluate(instance, plan)
    assert (figures.cost, figures.service_level) == pytest.approx((expected.cost, expected.level))

    schedule = schedule_of(instance, plant_of(instance), plan)
    assert plan_of(instance, schedule).route_production == pytest.approx(plan.route_production)
    # The plant pays for overtime only up to its limit, and a plan that passes that is not kept.
    assert schedule.cost - plant_of(instance).rows.cost(schedule.use) == pytest.approx(
        expected.cost - figures.overtime_cost
    )
