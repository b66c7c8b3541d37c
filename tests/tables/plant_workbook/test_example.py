"""What a planner has typed into a workbook is not overwritten by a slip."""

from pathlib import Path

import pytest
from openpyxl import Workbook
from openpyxl.comments import Comment

import pyomo_lsp as lsp

from ...samples import item, plant


def assert_refused(cli, command, words):
    before = Path("plant.xlsx").read_bytes()
    ran = cli(*command.split(), "-o", "plant.xlsx")
    assert ran.code == 2 and words in ran.err, ran.err
    assert Path("plant.xlsx").read_bytes() == before


def test_an_unchanged_example_is_written_again(example, cli):
    example.save()
    assert cli("example", "-o", "plant.xlsx").code == 0
    Path("empty.xlsx").touch()
    assert cli("example", "-o", "empty.xlsx").code == 0


@pytest.mark.parametrize(
    "edit",
    [
        lambda book: book.put("items", "leg", "min lot", 501),
        lambda book: book.put("items", "leg", "min lot", "=250*2"),
        lambda book: book.add("notes", [["Call Ann"]]),
        lambda book: setattr(book["items"]["B2"], "comment", Comment("Ask Ann", "Jo")),
    ],
    ids=["figure", "formula", "sheet", "note"],
)
def test_an_edited_example_is_kept(example, cli, edit):
    edit(example)
    example.save()
    assert_refused(cli, "example", "choose another name, or delete that file")


def test_any_other_workbook_is_kept_from_the_example(cli):
    Workbook().save("plant.xlsx")
    assert_refused(cli, "example", "holds something else")
    Path("plant.xlsx").write_bytes(b"PK\x03\x04 damaged")
    assert_refused(cli, "example", "holds something else")


def test_no_table_replaces_a_plant_workbook(example, cli):
    lsp.write_instance(lsp.Instance.from_dict(plant(item("bolt", [10, 20], 1))), "small.json")
    Path("past.csv").write_text("item,1,2,3,4,5,6,7,8\nbolt,1,2,3,4,5,6,7,8\n")
    for _ in range(2):  # a plan does replace a plan
        assert cli("solve", "small.json", "-q", "-o", "plan.xlsx").code == 0
    for command in (
        "solve small.json",
        "evaluate small.json plan.xlsx",
        "orders small.json plan.xlsx",
        "peg small.json plan.xlsx bolt",
        "forecast past.csv --horizon 2",
    ):
        assert_refused(cli, command, "would overwrite a plant workbook")
    assert cli("export", "small.json", "-o", "plant.xlsx").code == 0
    assert lsp.read_instance("plant.xlsx") == lsp.read_instance("small.json")


def test_headings_have_the_font_of_the_cells_and_stand_over_their_numbers(example):
    sheet = example["machines"]
    assert sheet["B1"].font.name == sheet["B2"].font.name
    assert [sheet[cell].alignment.horizontal for cell in ("A1", "B1")] == [None, "right"]
