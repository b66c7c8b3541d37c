"""What was released keeps working. Files in data/version-1 are added to, and never changed."""

import json

import pytest

import pyomo_lsp as lsp

from ..interface import interface
from ..samples import DATA, assert_truthful

SAVED = DATA / "version-1"


def saved(name):
    return json.loads((SAVED / f"{name}.json").read_text("utf-8"))


def test_names_flags_and_signatures_stay():
    released, now = saved("interface"), interface()
    for owner, names in released["names"].items():
        assert set(names) <= set(now["names"][owner]), owner
    for function, parameters in released["functions"].items():
        current = now["functions"][function]
        assert {name: current.get(name) for name in parameters} == parameters, function
        assert all(current[name][1] != "required" for name in current.keys() - parameters.keys()), function


def test_exit_codes_stay(cli):
    cli("generate", "--family", "tight60x30", "-o", "large.json")
    for code, arguments in {
        0: "shop.json",
        2: "missing.json",
        3: "shop.json --target 1",
        4: "large.json --time-limit 0.001",
        5: "shop.json --solver nonesuch",
    }.items():
        assert cli("solve", *arguments.split()).code == code


def test_a_saved_instance_opens_whole():
    assert lsp.read_instance(SAVED / "instance.json").to_dict() == saved("instance")


@pytest.mark.parametrize("name", ["decomposition", "milp", "infeasible"])
def test_a_saved_result_opens_whole(name):
    before = saved(f"result-{name}")
    now = lsp.read_result(SAVED / f"result-{name}.json", lsp.read_instance(SAVED / "instance.json")).to_dict()
    for key in before.keys() - {"items"}:
        assert now[key] == (pytest.approx(before[key]) if isinstance(before[key], float) else before[key]), (
            key
        )
    for old, new in zip(before["items"], now["items"], strict=True):
        assert all(new[key] == pytest.approx(value, abs=1e-9) for key, value in old.items())


@pytest.mark.parametrize("plan", ["result-decomposition.json", "plan.csv", "plan.xlsx"])
def test_a_saved_plan_evaluates_as_it_did(plan, cli):
    result = cli("evaluate", SAVED / "instance.json", SAVED / plan, "--json").json
    assert result["cost"] == pytest.approx(saved("result-decomposition")["cost"])
    assert_truthful(saved("instance"), result)
