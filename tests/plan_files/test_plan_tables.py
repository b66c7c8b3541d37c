import csv
from pathlib import Path

import openpyxl
import pytest

import pyomo_lsp as lsp

from ..samples import item, plant

NAMES = ["=1+1", "+a", "-b", "@c", "007", "7", "'d", "Total", 'x "y", z', "bell\x07_x0041_", "Dübel"]


@pytest.fixture(
    scope="module", params=[None, ["=Spring", "Summer"], ["Jan", "Jan"], ["2027-01-04", "2027-01-11"]]
)
def result(request):
    items = (item(name, [40 + k, 60], 5) for k, name in enumerate(NAMES))
    return lsp.solve(lsp.Instance.from_dict(plant(*items, periods=request.param, scope="separate")))


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_plans_read_back(result, tmp_path, suffix):
    lsp.write_result(result, tmp_path / f"plan.{suffix}")
    assert lsp.read_plan(tmp_path / f"plan.{suffix}", result.instance).production == pytest.approx(
        result.plan.production, rel=1e-11
    )


def test_names_are_never_formulas(result, tmp_path):
    for suffix in ("csv", "xlsx"):
        lsp.write_result(result, tmp_path / f"plan.{suffix}")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["summary", "orders", "exceptions", "records", "plan", "stock", "capacity"]
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]
    assert [cell.value for cell in book["plan"]["A"][1:7]] == NAMES[:6]
    rows = csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]


def test_an_edited_workbook_is_told_what_it_breaks(cli):
    cli("solve", "shop.json", "-o", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    for row, lots in ((2, [500, None, 0, 0]), (3, [0, 210, 190, 0])):
        for column, lot in zip("BCDE", lots, strict=True):
            book["plan"][f"{column}{row}"] = lot
    book.save("plan.xlsx")
    report = cli("evaluate", "shop.json", "plan.xlsx", "--json").json
    assert report["setup_cost"] == 500 + 2 * 400 and report["load"] == [520, 225, 205, 0]
    assert not report["feasible"] and "120 over its capacity" in " ".join(report["violations"])
    assert "120 over its capacity" in cli("evaluate", "shop.json", "plan.xlsx").out


def test_a_plan_that_a_spreadsheet_saved_again(tmp_path):
    instance = lsp.Instance.from_dict(plant(item("007", [1, 1]), periods=["2027-01-04", "2027-01-11"]))
    (tmp_path / "p.csv").write_text(
        "item;period;production;setup\n7;11.01.2027;1.200,5;0\n7;04.01.2027;0;1\n"
    )
    assert lsp.read_plan(tmp_path / "p.csv", instance) == lsp.Plan([[0, 1200.5]])


@pytest.mark.parametrize(
    ("rows", "phrase"),
    [
        ("bolt,1,2,3,4", "'nut' is missing"),
        ("bolt,1,2,3,4\nnut,1,2,3,4\nscrew,1,2,3,4", "row 4, column 'item'"),
        ("bolt,1,2,3,4\nnut,1,-2,3,4", "row 3, column '2'"),
        ("bolt,1,2,3,4\nnut,1,2,3,4\nnut,1,2,3,4", "repeated"),
    ],
)
def test_faults_in_a_plan_are_named(cli, rows, phrase):
    Path("p.csv").write_text("item,1,2,3,4\n" + rows)
    ran = cli("evaluate", "shop.json", "p.csv")
    assert ran.code == 2 and phrase in ran.err


def test_a_dash_is_no_lot_but_a_failed_lookup_is_refused(cli):
    Path("p.csv").write_text("item,1,2,3,4\nbolt,300,-,,0\nnut,9,0,0,0\n")
    assert cli("evaluate", "shop.json", "p.csv", "--json").json["items"][0]["production"] == [300, 0, 0, 0]
    Path("p.csv").write_text("item,1,2,3,4\nbolt,300,#N/A,0,0\nnut,9,0,0,0\n")
    ran = cli("evaluate", "shop.json", "p.csv")
    assert ran.code == 2 and "row 2, column '2'" in ran.err


@pytest.mark.parametrize("command", [["orders"], ["peg", "bolt"], ["evaluate"]], ids=lambda words: words[0])
def test_an_output_never_replaces_the_workbook_whose_sheet_is_read(cli, command):
    cli("solve", "shop.json", "-o", "plan.xlsx")
    before = Path("plan.xlsx").read_bytes()
    ran = cli(command[0], "shop.json", "plan.xlsx#orders", *command[1:], "-o", "plan.xlsx")
    assert ran.code == 2 and "would overwrite an input" in ran.err
    assert Path("plan.xlsx").read_bytes() == before


def test_an_unclear_date_gets_advice_that_can_be_followed(tmp_path):
    instance = lsp.Instance.from_dict(plant(item("a", [5, 5]), periods=["2027-01-02", "2027-02-01"]))
    path = tmp_path / "lots.csv"
    path.write_text("item,start,quantity\na,01/02/2027,5\n")
    with pytest.raises(lsp.InputError, match=r"2027; write it as the instance does, like 2027-01-02$"):
        lsp.read_plan(path, instance)
    path.write_text("item,start,quantity,changed\na,01/02/2027,5,25/01/2027\n")
    assert lsp.read_plan(path, instance).production.tolist() == [[0, 5]]
