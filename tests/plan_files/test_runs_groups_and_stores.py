"""Result files, tables and workbooks of a plan with carry-over, groups and stores."""

import csv
import json
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import pyomo_lsp as lsp
from pyomo_lsp.plan_files.reader import read_plan_as_made
from pyomo_lsp.problem.result import MarginalCosts

from ..reporting.plans import GROUP, STORE, paints, paints_reviewed

ESTIMATES = MarginalCosts([0, 0, 0], None, by_group={GROUP: 12.5}, by_store={STORE: [0, 0, 1.5]})


@pytest.fixture(scope="module")
def result():
    return replace(paints_reviewed(), marginal_costs=ESTIMATES)


def test_a_result_file_holds_them_and_reads_back(result, tmp_path):
    lsp.write_result(result, tmp_path / "r.json")
    saved = json.loads((tmp_path / "r.json").read_text("utf-8"))
    assert (saved["cost"], saved["storage_cost"]) == (84, 9)
    assert [entry["carried"] for entry in saved["items"]] == [[1, 1, 0], [0, 0, 1]]
    assert saved["groups"] == [
        {"name": GROUP, "service_level": pytest.approx(2 / 3)},
        {"name": "C", "service_level": 1},
    ]
    assert saved["stores"] == [{"name": STORE, "space": [0, 0, 10]}]

    other_promise = result.instance.with_service(groups={"C": "50%"})
    again = lsp.read_result(tmp_path / "r.json", other_promise)
    assert again.plan == result.plan and again.to_dict() == saved


@pytest.mark.parametrize("name", ["p.csv", "p.xlsx"])
def test_a_table_of_lots_gets_the_setup_that_only_fits_a_period_ahead(result, tmp_path, name):
    lsp.write_result(result, tmp_path / name)
    assert lsp.read_plan(tmp_path / name, result.instance) == result.plan


@pytest.mark.parametrize("name", ["p.csv", "p.xlsx"])
def test_a_table_brings_the_initial_setup_that_the_instance_lacks(result, tmp_path, name):
    lsp.write_result(result, tmp_path / name)
    plan, instance = read_plan_as_made(tmp_path / name, lsp.Instance.from_dict(paints(initial_setup=None)))
    assert plan == result.plan and instance.initial_setup == "white"


def test_a_table_is_no_previous_plan(cli, result):
    lsp.write_result(result, "p.xlsx")
    ran = cli("solve", "shop.json", "--previous", "p.xlsx")
    assert ran.code == 2 and "give the .json" in ran.err


def read_from(tmp_path, white, red):
    items = [
        {"name": "white", "production": [10, 10, 0], **white},
        {"name": "red", "production": [0, 0, 25], **red},
    ]
    (tmp_path / "p.json").write_text(json.dumps({"items": items}))
    return lsp.read_plan(tmp_path / "p.json", lsp.Instance.from_dict(paints()))


def test_a_file_keeps_its_own_setups_and_gets_those_that_it_lacks(result, tmp_path):
    assert read_from(tmp_path, {}, {}) == result.plan
    plan = read_from(tmp_path, {"setup": [1, 1, 0]}, {})
    assert plan.setup.tolist() == [[1, 1, 0], [0, 1, 0]] and plan.carried.tolist() == [[0, 0, 0], [0, 0, 1]]


def test_a_carry_that_is_no_flag_is_refused_by_name(tmp_path):
    with pytest.raises(lsp.InputError, match="item 'red': carried, period 2: must be 0 or 1"):
        read_from(tmp_path, {}, {"carried": [0, 2, 0]})


def test_the_workbook(result, tmp_path):
    lsp.write_result(result, tmp_path / "p.xlsx")
    book = load_workbook(tmp_path / "p.xlsx")
    rows = {sheet.title: list(sheet.values)[1:] for sheet in book}
    assert rows["setups"] == [("white", "carried", "carried", None), ("red", None, "setup", "carried")]
    assert rows["groups"] == [(GROUP, 1, pytest.approx(2 / 3), 0.6, 12.5), ("C", 1, 1, None, None)]
    assert rows["stores"][-1] == (STORE, "3", 4, 10, 2.5, 6, 9, 1.5)
    assert ("storage cost", 9) in [row[:2] for row in rows["summary"]]
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_the_long_table(result, tmp_path):
    lsp.write_result(result, tmp_path / "p.csv")
    rows = list(csv.DictReader((tmp_path / "p.csv").read_text("utf-8-sig").splitlines()))
    assert [row["carried"] for row in rows] == list("110001")
    assert (rows[0]["group"], rows[0]["group_target"]) == (f"'{GROUP}", "0.6")
    assert [row[f"space in {STORE}"] for row in rows[3:]] == ["0", "0", "10"]
