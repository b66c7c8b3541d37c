"""Instances and helpers that several test files use."""

import json
import subprocess
import sys
import time
from pathlib import Path
from unittest import mock

import pyomo_lsp as lsp

from .reference import check

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
ANSWERS = json.loads((DATA / "cases" / "answers.json").read_text())
PROGRAM = [sys.executable, "-m", "pyomo_lsp"]


def case(name):
    return json.loads((DATA / "cases" / f"{name}.json").read_text("utf-8"))


def item(name, mean, std=0, holding=1, setup=100, **more):
    return {
        "name": name,
        "demand_mean": mean,
        "demand_std": std,
        "holding_cost": holding,
        "setup_cost": setup,
        **more,
    }


def plant(*items, measure="beta", target=0.95, scope="aggregate", **more):
    return {"service": {"measure": measure, "target": target, "scope": scope}, "items": list(items), **more}


def shop(**changes):
    bolt = item("bolt", [100, 80, 140, 120], [15, 10, 25, 20], 2, 500, setup_time=20)
    return plant(
        bolt, item("nut", [60, 150, 120, 70], 20, 1.5, 400, setup_time=15), **{"capacity": 400, **changes}
    )


def solved(data, **options):
    """Solve, and check any plan against the independent formulas."""
    result = lsp.solve(lsp.Instance.from_dict(data), **options)
    if result.plan:
        assert_truthful(result.instance.to_dict(), result.to_dict())
    return result


def unexplained(data, **options):
    """Likewise, but without a diagnosis, which takes far longer than the verdict."""
    with mock.patch("pyomo_lsp.planning.solving.diagnose", return_value=None):
        return solved(data, **options)


def checked(data, result):
    def by_item(key):
        return [
            [route[key] for route in entry["routes"]] if "routes" in entry else entry[key]
            for entry in result["items"]
        ]

    has_carries = any("carried" in entry for entry in result["items"])
    return check(data, by_item("production"), by_item("setup"), by_item("carried") if has_carries else None)


def stored(name, version=2):
    """Instances with their optima; None is infeasible."""
    lines = (DATA / f"cases-{version}" / f"{name}.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]


def presses(**changes):
    def route(press, setup_time, unit_time, **more):
        uses = {
            press: {"setup_time": setup_time, "unit_time": unit_time},
            "setters": {"setup_time": 1, "unit_time": 0},
        }
        return {"name": press, "uses": uses, **more}

    lid = item(
        "lid",
        [90, 70, 110, 80],
        12,
        1,
        150,
        lot_multiple=10,
        description="Lid, blue",
        initial_inventory=100,
        lead_time=1,
    )
    lid["routes"] = [
        route("small", 20, 1),
        route("large", 30, 0.5, setup_cost=200),
        {"name": "bought in", "unit_cost": 4},
    ]
    tub = item("tub", [60, 60, 90, 40], 15, 2, 120, distribution="gamma", receipts=[30, 0, 0, 0])
    tub["routes"] = [route("large", 25, 1, firm_lots=[75, None, None, None])]
    resources = [
        {"name": "small", "capacity": [90, 0, 90, 90]},
        {"name": "large", "capacity": 90, "overtime": 40, "overtime_cost": 1.5},
        {"name": "setters", "capacity": 2},
    ]
    weeks = ["2027-03-01", "2027-03-08", "2027-03-15", "2027-03-22"]
    return plant(lid, tub, **{"resources": resources, "periods": weeks, "target": 0.9, **changes})


def assert_truthful(data, result):
    figures = checked(data, result)
    assert figures.faults == []
    assert abs(result["cost"] - figures.cost) <= 1e-8 * figures.cost + 1e-9
    assert abs(result["service_level"] - figures.level) <= 1e-8
    assert result["lower_bound"] is None or result["lower_bound"] <= result["cost"]


def python(code, *arguments, **more):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **more)


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return outcome
