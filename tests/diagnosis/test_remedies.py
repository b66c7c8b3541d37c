"""An infeasible plant is told what binds, and the cure that it is given works."""

import json
from pathlib import Path

import numpy as np
import pytest

import pyomo_lsp as lsp

from ..samples import case, checked, item, plant, presses, solved, stored

WEEKS = ["week 1", "week 2", "week 3", "week 4"]


def late_hinge(**more):
    hinge = item("hinge", [50] * 4, 5, initial_inventory=50, lead_time=2, lot_multiple=25)
    return plant(hinge, item("latch", [40] * 4, 5), periods=WEEKS, capacity=300, **more)


def test_a_lead_time_is_named_and_the_reachable_level_is_one():
    diagnosis = solved(late_hinge()).diagnosis
    assert all(words in diagnosis.message for words in ("hinge", "week 3", "week 1"))
    # Of 360 units, the hinges of week 2 are late whatever is made.
    assert 0.84 < diagnosis.reachable_service_level < 1 - 50 / 360
    assert solved(late_hinge(target=diagnosis.reachable_service_level)).plan


def test_the_resource_that_binds_is_named_with_the_least_extra():
    data = plant(
        item("a", [100], routes=[{"name": "r", "uses": {"press": {}, "crew": {"unit_time": 0.1}}}]), target=1
    )
    data["resources"] = [{"name": "press", "capacity": 60}, {"name": "crew", "capacity": 50}]
    diagnosis = solved(data).diagnosis
    assert "press" in diagnosis.message and sum(diagnosis.extra_by_resource.get("crew", [])) == 0
    assert 40 <= diagnosis.extra_by_resource["press"][0] <= 41


@pytest.mark.parametrize(
    "data",
    [c["instance"] for n in ("rules", "routes", "demand") for c in stored(n) if c["optimum"] is None],
    ids=lambda data: data["name"],
)
@pytest.mark.no_cover
def test_every_figure_of_a_diagnosis_can_be_acted_on(data):
    diagnosis = solved(data).diagnosis
    level = diagnosis.reachable_service_level
    assert level is None or (level > 0 and lsp.solve(lsp.Instance.from_dict(data), target=level).plan)
    assert diagnosis.extra_capacity or "capacity" in diagnosis.message


def test_with_no_capacity_at_all_no_level_is_stated():
    diagnosis = solved(plant(item("a", [10, 10], 2), capacity=0, measure="gamma")).diagnosis
    assert diagnosis.reachable_service_level is None and sum(diagnosis.extra_capacity) > 19


@pytest.mark.parametrize(
    "data",
    [
        late_hinge(),
        late_hinge(scope="separate"),
        presses(target=0.999, scope="separate"),
        case("too-little-capacity"),
    ],
)
def test_best_effort_misses_only_promises_and_says_which(cli, data):
    Path("late.json").write_text(json.dumps(data))
    assert cli("solve", "late.json").code == 3
    ran = cli("solve", "late.json", "--best-effort", "--json")
    result, figures = ran.json, checked(data, ran.json)
    assert (ran.code, result["status"], result["lower_bound"]) == (0, "best_effort", None)
    assert result["cost"] == pytest.approx(figures.cost) and "below" in result["warnings"][0]
    assert figures.faults and not [fault for fault in figures.faults if "capacity" in fault or "lot" in fault]


def test_best_effort_keeps_what_can_be_kept_without_piling_up_stock():
    result = lsp.solve(lsp.Instance.from_dict(late_hinge(scope="separate")), best_effort=True)
    hinge, latch = result.evaluation.item_service_level
    assert 0.73 < hinge < 0.75 and latch == pytest.approx(0.95, abs=1e-4)
    assert np.all(result.plan.production.sum(axis=1) <= [200, 175])


def test_best_effort_changes_nothing_where_a_plan_exists():
    assert lsp.solve(lsp.Instance.from_dict(presses()), best_effort=True).plan == solved(presses()).plan


def test_an_item_that_is_never_made_is_named_at_the_top(cli):
    Path("dear.json").write_text(
        json.dumps(plant(item("cheap", [1000] * 3, 50, 0.01, 1), item("dear", [10] * 3, 2, 50, 5000)))
    )
    top = " ".join(cli("solve", "dear.json").out.partition("\n\n")[0].split())
    assert "'dear' is never made" in top and "--cover-demand" in top
    assert cli("solve", "dear.json", "--cover-demand", "--json").json["items"][1]["setup"] != [0, 0, 0]


def test_stock_that_covers_the_mean_but_not_a_peak_is_named_as_such():
    result = solved(plant(item("a", [100, 100], 10, lead_time=1, initial_inventory=130), target=0.999999))
    assert "may run out in period 1" in result.diagnosis.message
    # The target allows a backlog of 0.0002, and 10 × the standard normal loss is that at a score of 3.762.
    (stock,) = (remedy for remedy in result.diagnosis.remedies if "receipts" in remedy.message)
    assert 7.62 < stock.patch[0]["value"][0] < 7.9
