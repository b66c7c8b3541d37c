"""Planning again, and the price of service, with a bill of materials."""

import json
from pathlib import Path

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.problem.instance import shop_of
from pyomo_lsp.replanning.firm_components import lack_of_components

from ..samples import assert_truthful, item, plant, solved


def bikes(demand=(10, 10, 10), spares=0, **wheel):
    """A bike takes two wheels. Both cost 1 to hold and 15 to set up."""
    wheel = item("wheel", [spares] * len(demand), setup=15, **wheel)
    return plant(item("bike", list(demand), setup=15, components={"wheel": 2}), wheel, target=1)


@pytest.mark.parametrize("spares", [0, 3])
def test_unchanged_data_gives_an_unchanged_plan(spares):
    first = solved(bikes(spares=spares))
    second = solved(bikes(spares=spares), previous=first, seed=5)
    assert second.plan == first.plan and second.changes == []


@pytest.mark.parametrize(("gap", "lots"), [(0.05, [[38, 0], [82, 0]]), (0.001, [[10, 28], [23, 59]])])
def test_the_setups_of_a_spare_part_are_kept_only_within_the_gap(gap, lots):
    # One lot of each costs 30 + 28 + 3, and two cost 60.
    old = solved(bikes([10, 20], spares=3))
    result = solved(bikes([10, 28], spares=3), previous=old, gap=gap)
    assert result.plan.production.tolist() == [pytest.approx(line) for line in lots]


def test_free_lots_of_a_component_serve_the_frozen_lots_of_its_parent():
    old = solved(plant(item("bike", [40, 0, 0]), target=1))
    result = solved(bikes(), previous=old, freeze=1)
    assert result.plan.production.tolist() == [pytest.approx([40, 0, 0]), pytest.approx([80, 0, 0])]


def test_a_frozen_lot_whose_components_are_gone_is_named(cli):
    lsp.write_result(solved(bikes(lead_time=1, initial_inventory=60)), "old.json")
    Path("new.json").write_text(json.dumps(bikes(lead_time=1, initial_inventory=45)))
    ran = cli("solve", "new.json", "--previous", "old.json", "--freeze", 1)
    said = " ".join(ran.err.split())
    assert ran.code == 2 and "--freeze: the lot of item 'bike' in period 1" in said
    assert "'wheel' is 15 short" in said

    replanned = cli("solve", "new.json", "--previous", "old.json", "--json").json
    assert_truthful(bikes(lead_time=1, initial_inventory=45), replanned)
    assert replanned["changes"]


@pytest.mark.parametrize(
    ("wheel", "lack"),
    [
        ({}, None),
        ({"lead_time": 1}, None),
        ({"lead_time": 2}, "20 short"),
        ({"lead_time": 2, "receipts": [0, 19.999999, 0]}, None),
        ({"lead_time": 2, "initial_inventory": -5, "receipts": [12, 0, 0]}, "8 short"),
        ({"firm_lots": [20, 0, None], "yield": 0.9}, "2 short"),
    ],
    ids=str,
)
def test_only_what_no_free_lot_can_reach_is_lacking(wheel, lack):
    data = bikes(**wheel)
    data["items"][0]["firm_lots"] = [None, 10, None]
    said = lack_of_components(shop_of(lsp.Instance.from_dict(data)))
    assert said is None if lack is None else lack in said and "period 2" in said


def test_a_batch_solves_a_bill(tmp_path):
    (tmp_path / "bikes.json").write_text(json.dumps(data := bikes([10, 20], spares=3)))
    (entry,) = lsp.batch([tmp_path / "bikes.json"], output_dir=tmp_path / "plans", jobs=1)
    assert entry.cost == pytest.approx(30 + 20 + 3)
    assert_truthful(data, json.loads(entry.output.read_text()))


def test_the_frontier_and_the_aim_count_outside_demand_alone():
    # A level of b takes 10 b bikes and 20 b wheels, at 1 each, and a setup of each.
    data = bikes([10], unit_cost=1)
    data["items"][0]["unit_cost"] = 1
    points = lsp.frontier(lsp.Instance.from_dict(data), [0.5, 0.9], with_separate=True)
    assert [point.cost for point in points] == pytest.approx([45, 57, 45, 57], rel=1e-4)
    aimed = solved(data, target=0.9, achieved=0.89, achieved_periods=1)
    assert aimed.plan.production[:, 0] == pytest.approx([9.4, 18.8], rel=1e-4)
