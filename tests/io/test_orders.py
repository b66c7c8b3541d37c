"""What a planner gets out: orders, records and exceptions."""

import csv
import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import pyomo_lsp as lsp

from ..samples import presses

LOTS = """item,route,2027-03-01,2027-03-08,2027-03-15,2027-03-22
lid,small,0,0,70,0
lid,large,0,0,0,0
lid,bought in,50,0,0,0
tub,large,75,0,100,0
"""
ORDERS = [
    ["tub", "", "large", "2027-03-01", "2027-03-01", 75, True],
    ["lid", "=Lid", "bought in", "2027-03-01", "2027-03-08", 50, False],
    ["tub", "", "large", "2027-03-15", "2027-03-15", 100, False],
    ["lid", "=Lid", "small", "2027-03-15", "2027-03-22", 70, False],
]


@pytest.fixture
def planned(cli):
    data = presses()
    data["items"][0]["description"] = "=Lid"
    Path("plant.json").write_text(json.dumps(data))
    Path("lots.csv").write_text(LOTS)
    return lambda command, *flags: cli(command, "plant.json", "lots.csv", *flags)


def rows(path, sheet):
    return [list(row) for row in openpyxl.load_workbook(path)[sheet].values]


def test_one_row_a_lot_soonest_first(planned):
    found = planned("orders", "--json").json
    assert list(found[0]) == ["item", "description", "route", "start", "due", "quantity", "firm"]
    assert [list(order.values()) for order in found] == ORDERS


@pytest.mark.parametrize("until", ["2027-03-08", "14.03.2027", "2"])
def test_until(planned, until):
    assert len(planned("orders", "--json", "--until", until).json) == 2


@pytest.mark.parametrize("flags", ["--until never", "-o orders.txt", "-o lots.csv"])
def test_bad_usage(planned, flags):
    assert planned("orders", *flags.split()).code == 2 and Path("lots.csv").read_text() == LOTS


def test_dates_are_dates_and_text_stays_text(planned):
    planned("orders", "-o", "o.xlsx", "-o", "o.csv")
    assert rows("o.xlsx", "orders")[2] == [
        "lid",
        "=Lid",
        "bought in",
        datetime(2027, 3, 1),
        datetime(2027, 3, 8),
        50,
        False,
    ]
    assert openpyxl.load_workbook("o.xlsx")["orders"]["B3"].data_type == "s"
    assert list(csv.reader(Path("o.csv").read_text("utf-8-sig").splitlines()))[2][1] == "'=Lid"


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_orders_come_back_as_firm_lots(cli, suffix):
    Path("f.csv").write_text("item,2027-03-01,2027-03-08\n007,10,20\n=b,5,5\n")
    flags = [
        "f.csv",
        "--cv",
        "0",
        "--target",
        "1",
        "--holding-cost",
        "1",
        "--setup-cost",
        "12",
        "-o",
        "p.json",
    ]
    cli("import", *flags)
    cli("solve", "p.json", "-o", "r.json")
    cli("orders", "p.json", "r.json", "-o", f"o.{suffix}")
    assert cli("import", *flags, "--firm", f"o.{suffix}").code == 0
    assert [entry["firm_lots"] for entry in lsp.read_instance("p.json").to_dict()["items"]] == [
        [10, 20],
        [10, None],
    ]


def test_projected_stock_goes_negative_and_is_an_exception(planned):
    planned("evaluate", "-o", "plan.xlsx")
    records = {(row[0], row[2]): row[3:] for row in rows("plan.xlsx", "records")}
    assert records["lid", "projected stock"] == [100, 10, -10, -120, -130]
    assert records["tub", "projected stock"] == [0, 45, -15, -5, -45]
    assert records["tub", "receipts"][1:] == [30, 0, 0, 0]
    notices = [row[:4] for row in rows("plan.xlsx", "exceptions")[1:] if row[0] != "limit broken"]
    assert notices == [
        ["runs short", "lid", datetime(2027, 3, 8), 130],
        ["runs short", "tub", datetime(2027, 3, 8), 45],
        ["overtime", "large", datetime(2027, 3, 1), 45],
        ["machine full", "small", datetime(2027, 3, 15), None],
        ["machine full", "setters", datetime(2027, 3, 15), None],
    ]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_a_plan_with_routes_reads_back(tmp_path, suffix):
    result = lsp.solve(lsp.Instance.from_dict(presses()))
    lsp.write_result(result, tmp_path / f"plan.{suffix}")
    assert lsp.read_plan(tmp_path / f"plan.{suffix}", result.instance).route_production == pytest.approx(
        result.plan.route_production
    )


def test_the_terminal_shows_the_first_orders_and_explains_the_measure(planned, cli):
    out = cli("solve", "plant.json").out
    assert "fill rate (β) is the share of demand that is met on time" in out
    assert [line for line in out.splitlines() if {"tub", "large", "75", "firm"} <= set(line.split())]
