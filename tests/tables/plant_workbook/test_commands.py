"""The workbook on the command line and in Python."""

import json
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

import pyomo_lsp as lsp

from ...samples import assert_truthful, item, plant, shop
from .plants import on_one_machine


def saved(path):
    return json.loads(Path(path).read_text("utf-8"))


def test_the_example_is_filled_in_and_explained(example):
    assert example.book.sheetnames == [
        "settings",
        "demand",
        "items",
        "machines",
        "routes",
        "bill",
        "open orders",
    ]
    assert all(sheet.max_row > 2 and sheet.freeze_panes == "B2" for sheet in example.book)
    assert example["items"].column_dimensions["A"].number_format == "@"
    choices = {rule.formula1 for sheet in example.book for rule in sheet.data_validations.dataValidation}
    assert {'"beta,gamma,delta"', '"yes,no"', '"normal,gamma,count"'} <= choices


def test_every_heading_and_setting_has_a_note_in_plain_words(workbook_of):
    book = workbook_of(on_one_machine()).book
    for cell in (*(cell for sheet in book for cell in sheet[1]), *book["settings"]["A"]):
        note = cell.comment.text
        assert len(note) > 10 and not any(sign in note for sign in ("`", "_", "](", "null")), note


@pytest.mark.no_cover
def test_the_example_solves(example, cli):
    ran = cli("solve", "plant.xlsx", "--json", "--gap", "5%", "-q")
    assert (ran.code, ran.err) == (0, "")
    assert_truthful(example.expected, ran.json)


def test_every_command_takes_a_workbook_and_passes_its_warnings_on(workbook_of, cli):
    book = workbook_of(plant(item("bolt", [10, 20], 1)))
    book.add("stock", [["bolt", 5]])
    book.save()
    for command in (
        "solve plant.xlsx -q -o plan.json -o plan.xlsx",
        "evaluate plant.xlsx plan.xlsx --scenarios 10",
        "orders plant.xlsx plan.json",
        "peg plant.xlsx plan.json bolt",
        "export plant.xlsx -o model.lp",
        "frontier plant.xlsx --targets 90%",
        "steer plant.xlsx --price 5 -o steered.xlsx",
        "batch plant.xlsx --output-dir results",
        "import plant.xlsx -q -o plant.json",
    ):
        ran = cli(*command.split())
        assert ran.code == 0 and ran.err.count("Warning: plant.xlsx: sheet 'stock' is ignored") == 1, command
    for read in (lsp.read_instance, lsp.import_tables):
        with pytest.warns(UserWarning, match="sheet 'stock' is ignored"):
            assert read(Path("plant.xlsx")).to_dict() == saved("plant.json")
    for command in ("solve plan.xlsx", "evaluate plan.xlsx plant.xlsx"):
        assert "the workbook of a plan" in cli(*command.split()).err
    assert "holds no plan" in cli("evaluate", "plant.json", "plant.xlsx").err


def test_import_says_what_it_read(example, cli):
    out = cli("import", "plant.xlsx", "-o", "plant.json").out
    for line in ("Sheet 'routes': 6 rows", "Items: 5", "Machines: 2", "beta 95.00%", "Saved plant.json."):
        assert line in out
    assert saved("plant.json") == example.expected


def test_the_promise_and_the_name_can_be_overridden(workbook_of, cli):
    data = on_one_machine() | {"cover_demand": False}
    data["items"][1]["group"] = "B"
    workbook_of(data)
    flags = "--measure beta --scope aggregate --target 80% --cover-demand --group-target B=70% --name other"
    assert cli("import", "plant.xlsx", "-o", "plant.json", *flags.split()).code == 0
    service = {"measure": "beta", "target": 0.8, "groups": {"A": 0.975, "B": 0.7}}
    changes = {"service": service, "cover_demand": True, "name": "other"}
    assert saved("plant.json") == lsp.Instance.from_dict(data | changes).to_dict()
    assert lsp.import_tables("plant.xlsx").service.measure == "gamma"
    assert lsp.import_tables("plant.xlsx", measure="beta").service.measure == "beta"


@pytest.mark.parametrize(
    "flags",
    [
        "--cv 0",
        "--capacity 0",
        "--items plant.xlsx",
        "--horizon 2",
        "--column item=x",
        "--all-rows",
        "--yield 90%",
    ],
)
def test_any_other_flag_is_refused(example, cli, flags):
    ran = cli("import", "plant.xlsx", "-o", "plant.json", *flags.split())
    assert (
        ran.code == 2
        and f"does not go with {flags.split()[0]};" in ran.err
        and "plant.xlsx#demand" in ran.err
    )


def test_one_sheet_is_still_a_table(example, cli):
    flags = "--cv 0.1 --holding-cost 1 --setup-cost 9 --target 90%"
    assert cli("import", "plant.xlsx#demand", "-o", "plant.json", *flags.split()).code == 0
    assert [own["demand_mean"] for own in saved("plant.json")["items"]] == [
        example.item(name)["demand_mean"] for name in ("chair", "stool", "tray")
    ]


def test_an_ordinary_workbook_with_such_sheets_is_read_as_tables(cli):
    book = Workbook()
    for title, rows in {
        "settings": [["setting", "value"], ["target", 0.5]],
        "demand": [["item", "W1", "W2"], ["bolt", 1, 2]],
        "items": [["item", "holding cost", "setup cost"], ["bolt", 3, 4]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    ran = cli(
        "import", "book.xlsx", "--items", "book.xlsx", "--cv", "0", "--target", "90%", "-o", "book.json"
    )
    assert ran.code == 0 and saved("book.json")["items"][0]["holding_cost"] == 3
    Path("table.csv").write_text("item,1\nbolt,1\n")
    for table in ("book.xlsx", "book.xlsx#demand", "table.csv"):
        assert "build an instance from it with pyomo-lsp import" in cli("solve", table).err
    assert "put back its sheet 'settings'" in cli("solve", "book.xlsx").err


def test_a_damaged_workbook_is_bad_input(example, cli):
    Path("plant.xlsx").write_bytes(Path("plant.xlsx").read_bytes()[:3000])
    for command in ("solve plant.xlsx", "import plant.xlsx -o plant.json"):
        ran = cli(*command.split())
        assert ran.code == 2 and "not a readable workbook" in ran.err


@pytest.mark.parametrize("command", ["solve", "import", "export", "steer --price 1"])
def test_no_output_overwrites_the_workbook(example, cli, command):
    before = Path("plant.xlsx").read_bytes()
    ran = cli(*command.split(), "plant.xlsx", "-o", "./plant.xlsx")
    assert ran.code == 2 and "overwrite" in ran.err and Path("plant.xlsx").read_bytes() == before


def test_commands_that_write_an_instance_write_a_workbook(cli):
    assert cli("export", "shop.json", "-o", "shop.XLSX").code == 0
    assert cli("export", "shop.XLSX", "-o", "back.json").code == 0
    assert saved("back.json") == lsp.Instance.from_dict({"name": "shop"} | shop()).to_dict()
    assert cli("generate", "--family", "works", "-o", "works.xlsx").code == 0
    assert lsp.read_instance("works.xlsx") == lsp.generate("works")
    Path("table.csv").write_text("item,1,2,holding cost,setup cost\nbolt,1,2,3,4\n")
    for output in ("table.xlsx", "table.json"):
        assert cli("import", "table.csv", "--cv", "0.1", "--target", "90%", "-o", output).code == 0
    assert lsp.read_instance("table.xlsx") == lsp.read_instance("table.json")
    assert "demand" in load_workbook("table.xlsx").sheetnames


@pytest.mark.parametrize(
    "command", ["example --schema -o a.xlsx", "export shop.json --segments 5 -o a.xlsx", "generate -o a.ods"]
)
def test_what_is_no_workbook_is_not_saved_as_one(cli, command):
    assert cli(*command.split()).code == 2 and not list(Path().glob("a.*"))


def test_a_workbook_that_lost_its_settings(example, cli):
    del example.book["settings"]
    example.save()
    for command in ("solve plant.xlsx", "import plant.xlsx -o plant.json"):
        assert "put back its sheet 'settings'" in cli(*command.split()).err
