"""Planning again on a machine that stays set up. The previous plan is for periods 1 to 3."""

import json
from pathlib import Path

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.replanning.adjustments import adjusted

from ..samples import item, plant


def machine(periods=(2, 3), a=(10, 10), b=(0, 0), **more):
    items = item("a", list(a), setup_time=5), item("b", list(b), setup_time=5)
    keys = {"capacity": 30, "carry_over": True, "periods": list(periods), "target": 1, **more}
    return lsp.Instance.from_dict(plant(*items, **keys))


def previous(**marks):
    """A letter for each period: s for a lot with a setup, c for a carried one, and b for a bare setup."""
    items = [
        {
            "name": name,
            "production": [10 * (mark in "sc") for mark in own],
            "setup": [int(mark in "sb") for mark in own],
            "carried": [int(mark == "c") for mark in own],
        }
        for name, own in marks.items()
    ]
    return {"status": "optimal", "periods": ["1", "2", "3"], "items": items}


@pytest.mark.parametrize(
    ("marks", "left"),
    [
        ({"a": "ssc", "b": "s.."}, "a"),
        ({"a": "c..", "b": ".s."}, "b"),
        ({"a": "s..", "b": "..s"}, "a"),
        ({"a": "c..", "b": "..."}, "a"),
        ({"a": "s..", "b": ".bc"}, "b"),
        ({"a": ".s.", "b": ".s."}, None),
        ({"a": "s..", "b": "...", "gone": ".s."}, None),
    ],
    ids=str,
)
def test_a_machine_starts_as_it_was_left(marks, left):
    instance, adjustments = adjusted(machine(periods=(3, 4)), previous=previous(**marks))
    (warning,) = adjustments.warnings
    assert instance.initial_setup == left
    assert (f"for '{left}'" if left else "no setup is assumed") in warning


def test_the_instances_own_initial_setup_holds():
    instance, adjustments = adjusted(machine(initial_setup="b"), previous=previous(a="scc", b="..."))
    assert instance.initial_setup == "b" and "for another item" in adjustments.warnings[0]


def test_each_resource_has_its_own_setup():
    def on(press, name):
        return item(name, [10, 10], routes=[{"name": press, "uses": {press: {}}}])

    presses = [{"name": name, "capacity": 30, "carry_over": name != "R"} for name in "PQR"]
    data = plant(on("P", "a"), on("Q", "b"), on("R", "c"), resources=presses, periods=[2, 3])
    instance, _ = adjusted(lsp.Instance.from_dict(data), previous=previous(a="scc", b="s..", c="sss"))
    assert [press.initial_setup for press in instance.resources] == ["a", "b", None]


def test_frozen_lots_fit_only_with_the_setup_that_was_left():
    result = lsp.solve(machine(capacity=10), previous=previous(a="scc", b="..."), freeze=1)
    assert (result.cost, result.changes, result.plan.carried[0].tolist()) == (0, [], [1, 1])


def test_a_frozen_period_can_still_be_used_to_set_up():
    instance = machine(a=(10, 0), b=(0, 10), capacity=[15, 10])
    result = lsp.solve(instance, previous=previous(a="sc.", b=".bc"), freeze=2)
    assert (result.cost, result.plan.setup.tolist()) == (100, [[0, 0], [1, 0]])


def test_the_same_data_keeps_one_of_two_equal_plans():
    instance = machine(periods=(1, 2, 3), a=(10, 10, 0), b=(10, 10, 0), capacity=[30, 30, 0])
    for marks in ({"a": "sc.", "b": "ss."}, {"a": "ss.", "b": "sc."}):
        result = lsp.solve(instance, previous=previous(**marks))
        assert (result.cost, result.changes, result.warnings) == (300, [], [])
        assert result.plan.carried.tolist() == [entry["carried"] for entry in previous(**marks)["items"]]


def test_the_result_is_read_with_an_instance_that_lacks_the_setup(cli):
    instance = machine()
    lsp.write_instance(instance, "plant.json")
    Path("last.json").write_text(json.dumps(previous(a="scc", b="...")))
    assert cli("solve", "plant.json", "--previous", "last.json", "-o", "plan.json").code == 0
    assert lsp.read_result("plan.json", instance).instance.initial_setup == "a"
    figures = cli("evaluate", "plant.json", "plan.json", "--scenarios", 10, "--json").json
    assert figures["feasible"] and figures["cost"] == 0
