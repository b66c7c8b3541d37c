"""Each remedy, applied by an independent JSON Patch library, gives a plan, and much less of it does not."""

import json
import random

import jsonpatch
import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.diagnosis.patch import patch_between

from ..samples import item, plant, presses, shop, solved, stored, unexplained

pytestmark = pytest.mark.no_cover


def strained(seed):
    """A small plant with several rules at once. Most have no plan."""
    rng = random.Random(seed)
    periods, unit = rng.randint(1, 4), rng.choice([1, 1, 1, 0.01, 1000])
    extras = {
        "lead_time": lambda: 1,
        "max_lot": lambda: unit * rng.choice([15, 28]),
        "lot_multiple": lambda: unit * rng.choice([1, 5, 12]),
        "min_lot": lambda: unit * 8,
        "min_service": lambda: rng.choice([0.8, 0.97]),
        "min_alpha": lambda: rng.choice([0.6, 0.95]),
        "safety_stock": lambda: unit * rng.choice([0, 6, 20]),
        "initial_inventory": lambda: unit * rng.choice([-5, 12, 30]),
        "receipts": lambda: unit * 2.2,
        "setup_time": lambda: unit * 4,
        "distribution": lambda: "gamma" if unit != 1 else rng.choice(["gamma", "count"]),
    }
    items = []
    for k in range(rng.randint(1, 3)):
        mean = [unit * rng.choice([3, 10, 25, 40]) for _ in range(periods)]
        own = {key: draw() for key, draw in extras.items() if rng.random() < 0.25}
        items.append(item(f"P{k}", mean, unit * rng.choice([0, 0, 2, 4]), setup=unit * 20, **own))
    data = plant(
        *items,
        measure=rng.choice(["beta", "beta", "gamma", "delta"]),
        target=rng.choice([0.7, 0.9, 0.95, 0.99]),
        scope=rng.choice(["aggregate", "separate"]),
        cover_demand=rng.random() < 0.3,
        frozen_periods=rng.choice([0, 0, 0, 1]),
    )
    if rng.random() < 0.7:
        data["capacity"] = unit * len(items) * rng.choice([8, 15, 22])
    return data


def patched(result, remedy):
    saved = json.loads(json.dumps(result.to_dict()))["diagnosis"]["remedies"]
    position = result.diagnosis.remedies.index(remedy)
    return jsonpatch.apply_patch(result.instance.to_dict(), saved[position]["patch"])


def part_of(before, after, share):
    """The data with that share of each change in a number."""
    if isinstance(after, dict):
        return {key: part_of(before.get(key, 0), value, share) for key, value in after.items()}
    if before == after:
        return after
    if isinstance(after, list) and isinstance(after[0], dict):
        return [part_of(*pair, share) for pair in zip(before, after, strict=True)]
    return (np.array(before) + share * (np.array(after) - before)).tolist()


def assert_remedies_hold(data):
    result = solved(data)
    if result.status != "infeasible":
        return
    assert result.diagnosis.remedies
    for remedy in result.diagnosis.remedies:
        assert remedy.message in result.diagnosis.message
        cured = patched(result, remedy)
        assert solved(cured, gap="20%").plan, remedy
        # A key that is removed has no parts, and a level moves by no less than a tenth of a point.
        if "Add capacity" in remedy.message or "Bring in" in remedy.message:
            before = {**result.instance.to_dict(), "format_version": cured["format_version"]}
            assert unexplained(part_of(before, cured, 0.85), gap="20%").status == "infeasible", remedy


@pytest.mark.parametrize("seed", range(40))
def test_every_remedy_gives_a_plan_and_asks_for_little_more(seed):
    assert_remedies_hold(strained(seed))


@pytest.mark.parametrize("case", stored("no-plan", 3), ids=lambda case: case["instance"]["name"])
def test_each_kind_of_infeasible_instance_gets_remedies_that_hold(case):
    assert unexplained(case["instance"]).status == "infeasible"
    assert_remedies_hold(case["instance"])


def test_remedies_hold_on_routes_and_resources():
    data = presses(target=0.999, scope="separate")
    assert unexplained(data).status == "infeasible"
    assert_remedies_hold(data)


LEAST_STOCK = {
    "lead-time-and-capacity": 14,  # 19 of 20 units on time, of which the machine makes 5
    "more-than-the-mean": 10.42,  # 3 × the standard normal loss is 1 at a score of 0.139
    "a-later-shortfall": 28,  # 38 of 40, of which one lot makes 10
    "rounded-down": 14.93,  # 20 + 1.645 × 3, less a lot of 10
    "too-much": 5,  # 30, less one pack of 25
    "two-causes": 10,
}


@pytest.mark.parametrize("name", LEAST_STOCK)
def test_the_stock_to_bring_in_is_close_to_the_least(name):
    (data,) = (case["instance"] for case in stored("no-plan", 3) if case["instance"]["name"] == name)
    result = solved(data)
    (remedy,) = (remedy for remedy in result.diagnosis.remedies if "Bring in" in remedy.message)
    brought = lsp.Instance.from_dict(patched(result, remedy)).receipts.sum()
    assert LEAST_STOCK[name] <= brought <= 1.04 * LEAST_STOCK[name]


def easing(data):
    """What each remedy that eases promises leaves of the instance."""
    result = solved(data)
    remedies = [
        remedy for remedy in result.diagnosis.remedies if remedy.message.startswith(("Lower", "Turn"))
    ]
    return [lsp.Instance.from_dict(patched(result, remedy)) for remedy in remedies]


def test_a_promise_is_blamed_alone_only_if_easing_it_is_enough():
    (alone,) = easing(plant(item("a", [20]), capacity=10, target=0.4, cover_demand=True))
    assert (alone.cover_demand, alone.service.target) == (False, 0.4)
    (both,) = easing(plant(item("a", [20]), capacity=10, target=0.95, cover_demand=True))
    assert (both.cover_demand, both.service.target) == (False, 0.5)


@pytest.mark.parametrize(
    ("rule", "asked", "reachable"),
    [("min_alpha", 0.99, 0.841), ("safety_stock", 9, 4), ("min_service", 0.999, 0.983)],
)
def test_a_rule_comes_down_to_what_can_be_reached(rule, asked, reachable):
    """The capacity is one deviation above the mean, where the standard normal loss is 0.0833."""
    (eased,) = easing(plant(item("a", [20], 4, **{rule: asked}), capacity=24, target=0.5))
    assert getattr(eased, rule).item() == pytest.approx(reachable, abs=0.002)


@pytest.mark.parametrize("promise", [{"target": 1}, {"target": 0.9, "min_service": 1}])
def test_a_promise_of_no_shortage_under_uncertainty_gets_a_remedy(promise):
    own = {key: value for key, value in promise.items() if key != "target"}
    assert_remedies_hold(plant(item("a", [20, 20], 4, **own), target=promise["target"]))


def test_an_item_keeps_its_promise_if_easing_another_is_enough():
    """The nearest plan may spread its misses, but "b" loses its rule whatever "a" gets."""
    a, b = item("a", [5], safety_stock=10), item("b", [100], safety_stock=20, max_lot=95)
    (eased,) = easing(plant(a, b, capacity=100, target=0.5))
    assert eased.safety_stock.tolist() == [[10], [-np.inf]]


def test_the_figures_in_the_messages_are_those_of_the_patches():
    capacity, stock, _ = solved(plant(item("a", [10.104]), capacity=10, target=1)).diagnosis.remedies
    assert "0.105 in period 1" in capacity.message and "0.105 of 'a' in period 1" in stock.message
    # The standard normal loss at 2.5 is 0.002004, so the highest level is 99.97996%.
    assert "to 99.979%," in solved(plant(item("a", [100], 10), capacity=125, target=0.9999)).diagnosis.message


def test_an_item_with_firm_lots_is_not_said_never_to_be_made():
    message = solved(plant(item("a", [100, 100], firm_lots=[50, 50]))).diagnosis.message
    assert "'a' can get no further lot within the horizon (firm_lots)" in message


def test_remedies_survive_a_result_file(tmp_path):
    result = solved(shop(capacity=100))
    lsp.write_result(result, tmp_path / "result.json")
    assert lsp.read_result(tmp_path / "result.json", result.instance).diagnosis == result.diagnosis


def test_a_patch_escapes_names_and_replaces_a_series_whole():
    before = {"items": [{"uses": {"a/b~": {"unit_time": [1, 2]}}, "min_alpha": 0.9}]}
    after = {"items": [{"uses": {"a/b~": {"unit_time": [1, 3]}}}], "capacity": 5}
    patch = patch_between(before, after)
    assert jsonpatch.apply_patch(before, patch) == after and len(patch) == 3


@pytest.mark.parametrize("measure", ["beta", "gamma"])
@pytest.mark.parametrize("short_by", [1e-9, 2e-8, 6e-8, 3e-7, 5.3e-7, 1e-6, 3e-6])
def test_an_instance_at_the_very_edge_gets_a_plan_or_a_diagnosis(measure, short_by):
    # With mean 100 and deviation 10, a supply of 100 leaves a backlog of 10 / √(2π).
    target = 1 - 0.1 / np.sqrt(2 * np.pi)
    result = solved(
        plant(item("a", [100], 10), measure=measure, target=target, capacity=100 * (1 - short_by))
    )
    assert result.plan or result.diagnosis.remedies
