"""Diagnosis, the frontier and marginal costs."""

from pathlib import Path

import numpy as np
import pytest

import pyomo_lsp as lsp

from ..samples import DATA, case, item, plant, shop, solved, unexplained

pytestmark = pytest.mark.no_cover


def test_too_little_capacity_reaches_a_tenth(cli, method):
    ran = cli("solve", DATA / "cases/too-little-capacity.json", "--method", method, "--json")
    assert (ran.code, ran.json["status"], ran.json["items"]) == (3, "infeasible", [])
    assert ran.json["diagnosis"]["reachable_service_level"] == pytest.approx(0.10, abs=0.002)


def short_of_capacity(family, share, **settings):
    data = lsp.generate(family, **settings).to_dict()
    return {**data, "capacity": share * data["capacity"]}


@pytest.mark.parametrize("scope", ["aggregate", "separate"])
@pytest.mark.parametrize(
    "data",
    [
        case("too-little-capacity"),
        shop(capacity=[150, 0, 400, 400]),
        shop(capacity=200, measure="gamma"),
        shop(capacity=170, measure="delta"),
        short_of_capacity("ps6", 0.7, periods=4, items=3),
        short_of_capacity("tight", 0.87, items=8, periods=4, measure="gamma"),
    ],
    ids=range(6),
)
def test_both_remedies_give_a_plan_and_two_points_more_do_not(data, scope):
    diagnosis = solved(data, scope=scope).diagnosis
    level, extra = diagnosis.reachable_service_level, np.array(diagnosis.extra_capacity)
    assert solved(data, scope=scope, target=level, gap=0.2).plan
    assert unexplained(data, scope=scope, target=level + 0.02).status == "infeasible"
    assert solved({**data, "capacity": data["capacity"] + extra}, scope=scope, gap=0.2).plan
    assert (
        unexplained({**data, "capacity": data["capacity"] + 0.9 * extra}, scope=scope).status == "infeasible"
    )


def test_floors_and_cover_demand_are_named_when_they_are_the_cause():
    items = item("rush", [100, 10], 5, min_service=0.99), item("calm", [0, 300], 5)
    message = solved(plant(*items, capacity=[60, 500], target=0.8)).diagnosis.message
    assert "min_service" in message and "'rush'" in message and "'calm'" not in message
    assert (
        "cover_demand"
        in solved(plant(item("a", [100]), capacity=90, target=0.8, cover_demand=True)).diagnosis.message
    )


def test_a_target_of_1_with_uncertain_demand_is_explained(cli, method):
    ran = cli("solve", "shop.json", "--target", "100%", "--method", method)
    assert ran.code == 3 and "uncertain" in ran.out


def test_the_frontier_agrees_with_single_solves_and_never_falls(cli):
    ran = cli(
        "frontier",
        "shop.json",
        "--targets",
        "98%,80%,0.9,100%",
        "--with-separate",
        "--json",
        "-o",
        "f.png",
        "-o",
        "f.csv",
    )
    assert ran.code == 0 and Path("f.png").read_bytes().startswith(b"\x89PNG")
    assert [row["status"] for row in ran.json] == (["optimal"] * 3 + ["infeasible"]) * 2
    costs = np.array([row["cost"] for row in ran.json if row["cost"]]).reshape(2, 3)
    assert (np.diff(costs) >= 0).all() and (costs[0] <= costs[1]).all()
    for row in ran.json[:3] + ran.json[4:7]:
        assert row["cost"] == pytest.approx(
            solved(shop(), target=row["target"], scope=row["scope"]).cost, rel=0.001
        )
    assert "infeasible" in cli("frontier", "shop.json", "--targets", "90%,100%").out


def test_a_rough_frontier_reuses_plans_and_still_never_falls():
    points = lsp.frontier(lsp.generate("a90", periods=6), np.linspace(0.88, 0.9, 7), gap=0.3)
    assert (np.diff([point.cost for point in points]) >= 0).all()
    assert all(point.evaluation.feasible for point in points)


def test_marginal_costs_agree_with_finite_differences():
    data = lsp.generate("tight", items=200, periods=6).to_dict()
    marginal = solved(data, gap=0.002).marginal_costs

    def cost(**changes):
        return lsp.solve(
            lsp.Instance.from_dict({**data, "capacity": changes.pop("capacity", data["capacity"])}),
            gap=0.002,
            **changes,
        ).cost

    assert marginal.service_point == pytest.approx(cost(target=0.955) - cost(target=0.945), rel=0.15)
    step = 0.01 * data["capacity"]
    saving = cost(capacity=data["capacity"] - step) - cost(capacity=data["capacity"] + step)
    assert sum(marginal.capacity) == pytest.approx(saving / (2 * step), rel=0.15)
