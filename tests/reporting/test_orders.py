"""What a planner gets out: orders, records and exceptions."""

import csv
import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.tables.layout.calendar import read_calendar
from pyomo_lsp.tables.layout.future import continued

from ..samples import item, plant, presses

LOTS = """item,route,2027-03-01,2027-03-08,2027-03-15,2027-03-22
lid,small,0,0,70,0
lid,large,0,0,0,0
lid,bought in,50,0,0,0
tub,large,75,0,100,0
"""
ORDERS = [
    ["tub", "", "large", "2027-03-01", "2027-03-01", 75, True, "make"],
    ["lid", "=Lid", "bought in", "2027-03-01", "2027-03-08", 50, False, "buy"],
    ["tub", "", "large", "2027-03-15", "2027-03-15", 100, False, "make"],
    ["lid", "=Lid", "small", "2027-03-15", "2027-03-22", 70, False, "make"],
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
    assert list(found[0]) == ["item", "description", "route", "start", "due", "quantity", "firm", "kind"]
    assert [list(order.values()) for order in found] == ORDERS


def test_the_printed_orders_end_in_their_kind(planned):
    assert [line.split()[-1] for line in planned("orders").out.splitlines()] == [
        "Kind",
        "make",
        "buy",
        "make",
        "make",
    ]


def test_with_one_machine_a_purchase_takes_neither_time_nor_components():
    instance = lsp.Instance.from_dict(
        plant(
            item("runs", [1]),
            item("is set up", [1], unit_time=0, setup_time=1),
            item("kit", [1], unit_time=0, components={"screw": 2}),
            item("screw", [0], unit_time=0),
        )
    )
    kinds = [order.kind for order in lsp.orders(instance, lsp.Plan([[1], [1], [1], [2]]))]
    assert kinds == ["make", "make", "make", "buy"]


@pytest.mark.parametrize("has_kind", [True, False])
def test_orders_with_or_without_their_kind_are_a_plan_and_firm_lots(planned, cli, has_kind):
    planned("orders", "-o", "o.csv")
    if not has_kind:
        lines = Path("o.csv").read_text("utf-8").splitlines()
        Path("o.csv").write_text("\n".join(line.rpartition(",")[0] for line in lines), "utf-8")
    instance = lsp.read_instance("plant.json")
    assert lsp.read_plan("o.csv", instance) == lsp.read_plan("lots.csv", instance)

    Path("f.csv").write_text(f"item,{','.join(instance.periods)}\nlid,1,1,1,1\ntub,1,1,1,1\n")
    Path("r.csv").write_text("item,machine\nlid,small\nlid,bought in\ntub,large\n")
    Path("c.csv").write_text("machine,capacity\nsmall,999\nlarge,999\nbought in,999\n")
    tables = {"routes": "r.csv", "capacity": "c.csv", "firm": "o.csv"}
    firm = lsp.import_tables("f.csv", cv=0, target=1, holding_cost=1, setup_cost=1, **tables).to_dict()
    assert firm["items"][1]["routes"][0]["firm_lots"] == [75, None, 100, None]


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
        "buy",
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


@pytest.mark.parametrize(
    ("periods", "following"),
    [
        ("Q2, Q3, Q4", "Q1, Q2"),
        ("Q4, Q5, Q6", "Q7, Q8"),
        ("2026-Q3, 2026-Q4", "2027-Q1, 2027-Q2"),
        ("W50, W51, W52", "W1, W2"),
        ("W52, W53", "W1, W2"),
        ("KW 07, KW 08", "KW 09, KW 10"),
        ("W47, W49, W51", "W1, W3"),
        ("week 53, week 54", "week 55, week 56"),
        ("2026-W51, 2026-W52", "2026-W53, 2027-W01"),
        ("2027-W48, 2027-W50, 2027-W52", "2028-W02, 2028-W04"),
        ("202651, 202652", "202653, 202701"),
        ("202751, 202752", "202801, 202802"),
        ("202709, 202711", "202801, 202803"),
        ("Sep, Oct, Nov", "Dec, Jan"),
        ("Jul, Sep, Nov", "Jan, Mar"),
        ("2027-01, 2027-03, 2027-05", "2027-07, 2027-09"),
        ("Jul 2027, Sep 2027, Nov 2027", "Jan 2028, Mar 2028"),
        ("2027-01-01, 2027-03-01, 2027-05-01", "2027-07-01, 2027-09-01"),
        ("2027-02-28, 2027-04-30, 2027-06-30", "2027-08-31, 2027-10-31"),
        ("2027-01-01, 2027-07-01", "2028-01-01, 2028-07-01"),
        ("2027-01-04, 2027-01-18, 2027-02-01", "2027-02-15, 2027-03-01"),
        ("2027-01-04, 2027-02-01, 2027-03-01", "2027-03-29, 2027-04-26"),
        ("2027-01-01, 2027-01-16, 2027-02-01, 2027-02-16", "2027-03-01, 2027-03-16"),
        ("2027-01-30, 2027-02-28, 2027-03-30", "2027-04-30, 2027-05-30"),
        ("2027-11-15, 2027-12-01, 2027-12-15", "2028-01-01, 2028-01-15"),
        ("2026-12-14, 2026-12-21, 2027-01-04, 2027-01-11", "2027-01-18, 2027-01-25"),
        ("2027-01-07, 2027-01-08, 2027-01-11, 2027-01-12", "2027-01-13, 2027-01-14"),
        ("2027-01-08, 2027-01-11, 2027-01-12, 2027-01-13, 2027-01-14, 2027-01-15", "2027-01-18, 2027-01-19"),
        ("2027-01-08, 2027-01-09, 2027-01-10", "2027-01-11, 2027-01-12"),
        ("2027-12-01 06:00, 2027-12-01 14:00", "2027-12-02 06:00, 2027-12-02 14:00"),
        ("9999-12-30, 9999-12-31", "9999-12-31 + 1, 9999-12-31 + 2"),
        ("29 Dec, 30 Dec, 31 Dec", "31 Dec + 1, 31 Dec + 2"),
        ("W49-50, W51-52", "W51-52 + 1, W51-52 + 2"),
        ("Q1, Q3", "Q1, Q3"),
        ("H1, H2", "H1, H2"),
        ("1, 2, 3", "4, 5"),
        ("51, 52", "53, 54"),
        ("2026, 2027", "2028, 2029"),
        ("Jan W3, Jan W4", "Jan W4 + 1, Jan W4 + 2"),
        ("spring, summer", "summer + 1, summer + 2"),
    ],
)
def test_lots_that_fall_due_past_the_horizon_get_the_periods_that_follow(periods, following):
    labels = periods.split(", ")
    firm_lots = [None] * (len(labels) - 2) + [5, 5]
    late = item("a", [0] * len(labels), lead_time=2, firm_lots=firm_lots)
    result = lsp.solve(lsp.Instance.from_dict(plant(late, periods=labels)))
    assert [order.due for order in lsp.orders(result.instance, result.plan)] == following.split(", ")


@pytest.mark.parametrize(
    ("labels", "count", "following"),
    [
        (["W51", "W52"], 2, ["W1", "W2"]),
        (["Q1", "Q2", "Q3", "Q4"], 2, ["Q5", "Q6"]),
        (["Q3", "Q4"], 3, ["Q5", "Q6", "Q7"]),
        (["Nov", "Dec"], 2, ["Jan", "Feb"]),
        (["spring", "summer"], 2, ["3", "4"]),
    ],
)
def test_the_periods_of_a_forecast_or_a_replay_never_repeat_a_number(labels, count, following):
    assert continued(read_calendar(labels, str, None), count).labels == following
