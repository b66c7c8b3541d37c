"""Planning again: last time's plan, frozen periods, and the service delivered so far."""

import json
from pathlib import Path

import pytest

import pyomo_lsp as lsp

from ..samples import item, plant, presses, shop, solved


def weeks(first, demand, **more):
    return plant(
        item("a", demand, setup=100), target=1, periods=[f"W{first + t}" for t in range(len(demand))], **more
    )


@pytest.mark.parametrize("data", [shop(), presses()], ids=["shop", "presses"])
def test_unchanged_data_gives_an_unchanged_plan(data, method):
    first = solved(data, method=method, segments=10)
    second = solved(data, method=method, segments=10, previous=first, seed=5)
    assert second.plan == first.plan and second.changes == []


@pytest.mark.parametrize(("gap", "lots"), [(0.02, [151, 0]), (0.001, [50, 101])])
def test_setups_are_kept_only_within_the_gap(gap, lots):
    # One lot costs 100 + 101, and two cost 200.
    result = solved(weeks(1, [50, 101]), previous=solved(weeks(1, [50, 99])), gap=gap)
    assert result.plan.production[0] == pytest.approx(lots) and result.status == "optimal"


def test_a_freeze_keeps_lots_and_zeros_by_label():
    old = solved(weeks(1, [200, 200, 10, 10, 200]))
    assert old.plan.production[0] == pytest.approx([200, 220, 0, 0, 200])
    result = solved(weeks(2, [100, 110, 150, 200, 10]), previous=old, freeze=2)
    assert result.plan.production[0] == pytest.approx([220, 0, 140, 210, 0])
    assert result.to_dict()["changes"] == [
        {"item": "a", "period": "W4", "before": 0, "after": pytest.approx(140)},
        {"item": "a", "period": "W5", "before": pytest.approx(200), "after": pytest.approx(210)},
    ]


def test_the_aim_makes_up_for_the_past_and_is_stated():
    results = [solved(shop(), achieved=level, achieved_periods=4) for level in (0.94, 0.95, 0.97)]
    behind, level, ahead = (result.service_level for result in results)
    assert behind > level + 0.005 and level == pytest.approx(0.95, abs=1e-4) and level > ahead + 0.005
    assert f"aims at {behind:.2%}" in results[0].warnings[0]


def test_an_aim_out_of_reach_falls_back_on_the_promise():
    result = solved(plant(item("a", [100]), target=0.9, capacity=92), achieved=0.5, achieved_periods=9)
    assert result.service_level == pytest.approx(0.9) and "aims at 90.00%" in result.warnings[0]


def test_a_saved_result_keeps_its_changes_and_its_frozen_lots(cli):
    cli("solve", "shop.json", "-o", "old.json")
    Path("new.json").write_text(json.dumps(shop(target=0.9)))
    ran = cli(
        "solve",
        "new.json",
        "--previous",
        "old.json",
        "--freeze",
        1,
        "-o",
        "r.json",
        "-o",
        "r.xlsx",
        "-o",
        "r.html",
    )
    assert ran.code == 0 and "from the previous plan" in ran.out
    instance = lsp.read_instance("new.json")
    old, new = (lsp.read_result(name, instance) for name in ("old.json", "r.json"))
    assert new.changes and new.plan.production[:, 0].tolist() == old.plan.production[:, 0].tolist()


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("--freeze 2", "--previous"),
        ("--achieved 90%", "--achieved-periods"),
        ("--achieved 90 --achieved-periods 3", "--achieved"),
        ("--previous shop.json", "not a result"),
        ("--previous missing.json", "missing.json"),
        ("--previous other.json", "none of its"),
    ],
)
def test_bad_input_is_named(cli, flags, phrase):
    lsp.write_result(solved(weeks(1, [5])), "other.json")
    ran = cli("solve", "shop.json", *flags.split())
    assert ran.code == 2 and phrase in ran.err


def test_the_nearest_plan_is_kept_too_if_it_misses_no_more():
    data = plant(item("a", [100, 100]), capacity=60)
    first = solved_or_nearest(data)
    second = solved_or_nearest(data, previous=first)
    assert second.status == "best_effort" and second.plan == first.plan


def solved_or_nearest(data, **options):
    return lsp.solve(lsp.Instance.from_dict(data), best_effort=True, **options)
