"""A fault names its sheet and its cell."""

from datetime import date, datetime

import pytest

from .plants import on_one_machine, on_several_machines

FIRST_WEEK = datetime(2027, 3, 1)


@pytest.mark.parametrize(
    ("title", "name", "heading", "value", "cause"),
    [
        ("settings", "service target", "value", 95, "write 0.95 or 95%"),
        ("settings", "service measure", "value", "betta", "did you mean 'beta'"),
        ("settings", "cover demand", "value", "perhaps", "neither yes nor no"),
        ("settings", "frozen periods", "value", 1.5, "whole number"),
        ("settings", "time unit", "value", "ages", "length of time"),
        ("settings", "pyomo-lsp format version", "value", 99, "newer than this release"),
        ("settings", "pyomo-lsp format version", "value", None, "whole number"),
        ("settings", "time unit", "setting", "target", "also set in"),
        ("demand", "stool", FIRST_WEEK, -5, "0 or more"),
        ("demand", "stool", FIRST_WEEK, "many", "not a number"),
        ("demand", "stool", FIRST_WEEK, "1,200", "could be 1200 or 1.2"),
        ("demand", "stool", FIRST_WEEK, "=B2*2", "formula without a value"),
        ("demand", "stool", FIRST_WEEK, "#N/A", "error"),
        ("demand", "stool", "item", "stol", "did you mean 'stool'"),
        ("demand", "stool", "item", "chair", "repeated from A2"),
        ("demand", "stool", "item", None, "blank"),
        ("demand", None, datetime(2027, 3, 8), "2027-03-01", "same period as B1"),
        ("demand", None, datetime(2027, 3, 8), "soon", "not a period like"),
        ("demand", None, datetime(2027, 3, 8), None, "blank"),
        ("items", "tray", "holding cost", -1, "0 or more"),
        ("items", "tray", "holding cost", None, "holding cost is missing; fill it in"),
        ("items", "tray", "holding cost", "20%", "cannot be a percentage"),
        ("items", "tray", "holding cost", "by period", "has no row"),
        ("items", "tray", "initial inventory", "#REF!", "error"),
        ("items", "tray", "initial inventory", "NaN", "not a number"),
        ("items", "tray", "description", "#N/A", "error"),
        ("items", "tray", "setup cost", None, "setup cost is missing"),
        ("items", "tray", "demand std", None, "demand std is missing"),
        ("items", "tray", "distribution", "gama", "did you mean 'gamma'"),
        ("items", "tray", "yield", 97, "97%"),
        ("items", "tray", "unit time", 3, "move unit_time into the routes"),
        ("items", "tray", "item", "chair", "repeated from A2"),
        ("items", "leg", "lead time", 0.5, "whole number"),
        ("items", "leg", "lead time", 21, "type '21 days' or '21 periods'"),
        ("items", None, "min lot", "min lot (days)", "cannot be converted"),
        ("items", None, "setup cost", "setup cost (k€)", "cannot be converted"),
        ("items", None, "safety stock", "Holding cost", "both give the holding cost"),
        ("machines", "assembly", "capacity", -1, "0 or more"),
        ("machines", "assembly", "machine", "router", "repeated from A2"),
        ("machines", "assembly", "initial setup", "chair", "needs carry_over"),
        ("machines", "assembly", "initial setup", "sofa", "no item 'sofa'"),
        ("routes", "stool", "machine", "asembly", "did you mean 'assembly'"),
        ("routes", "stool", "machine", None, "the row has times"),
        ("routes", "stool", "unit time", -6, "0 or more"),
        ("routes", "stool", "max lot", -6, "0 or more"),
        ("routes", "tray", "route", None, "blank"),
        ("bill", "stool", "component", "sate", "no item 'sate'"),
        ("bill", "stool", "component", "stool", "its own component"),
        ("bill", "stool", "quantity", 0, "above 0"),
        ("bill", "stool", "quantity", None, "blank"),
        ("bill", "stool", "quantity", "n/a", "not a number"),
        ("bill", "stool", "route", "weld", "no route 'weld'"),
        ("open orders", "leg", "due", None, "blank"),
        ("open orders", "leg", "due", "soon", "not a period"),
        ("open orders", "leg", "due", 3, "not a period like"),
        ("open orders", "leg", "quantity", -1, "0 or more"),
    ],
)
def test_one_wrong_cell(example, title, name, heading, value, cause):
    example.refused(example.put(title, name, heading, value), cause)


@pytest.mark.parametrize(
    ("title", "row", "place", "cause"),
    [
        ("bill", ["seat", "chair", 1], "'bill', cell C6", "circle"),
        ("bill", ["chair", "seat", 1], "'bill', cell B6", "repeated from row 2"),
        ("items", ["sofa", None, None, 1, 1], "'items', cell A7", "no row on the sheet 'routes'"),
        ("routes", ["seat", "mill", "router", 1, 1], "'routes', cell C8", "already"),
        ("routes", ["leg", "bought in", "router", 1, 1], "'routes', cell B8", "a purchase has one row"),
    ],
)
def test_one_wrong_row(example, title, row, place, cause):
    example[title].append(row)
    example.refused(place, cause)


def test_the_cell_is_where_the_planner_has_moved_it(example):
    example.put("items", "stool", "holding cost", -1)
    example.rewrite("items", lambda rows: [["Items"], [], *([None, *row] for row in rows)])
    example.refused("sheet 'items', cell E5:")


@pytest.mark.parametrize("setting", ["working days", "date order", "dated by"])
def test_a_wrong_setting_that_was_added(example, setting):
    example["settings"].append([setting, "9"])
    example.refused("sheet 'settings', cell B11:", "'9'")


def test_rules_that_contradict_each_other(example):
    example.put("items", "leg", "max lot", 100)
    example.refused(
        f"sheet 'items', cell {example.cell('items', 'leg', 'min lot').coordinate}:", "above max_lot"
    )


def test_a_plant_without_a_promise(example, cli):
    example.put("settings", "cover demand", "value", "no")
    example.refused(
        example.put("settings", "service target", "value", None), "nothing makes the plan produce"
    )
    assert cli("import", "plant.xlsx", "--target", "90%", "-o", "a.json").code == 0
    assert cli("export", "plant.xlsx", "--target", "90%", "-o", "b.json").code == 0


def test_missing_sheets_columns_and_headings(example):
    example.put("items", None, "holding cost", "notes")
    example.refused("sheet 'items', cell", "column 'holding cost' is missing")
    example["bill"].delete_rows(1)
    example.refused("sheet 'bill', cell A1", "no row with the headings")
    del example.book["bill"], example.book["demand"]
    example.refused("sheet 'demand'", "missing")


def by_period(book, figure, period):
    row = next(row for row in book["by period"].iter_rows() if figure in [cell.value for cell in row])
    return row[period - 4]


@pytest.mark.parametrize(
    ("sample", "figure", "period", "value", "cause"),
    [
        (on_one_machine, "holding cost", 2, -1, "0 or more"),
        (on_one_machine, "holding cost", 2, None, "blank"),
        (on_one_machine, "capacity", 3, "unlimited", "needs a number"),
        (on_one_machine, "cumulative std", 3, 1, "falls"),
        (on_one_machine, "holding cost", 0, "holding time", "did you mean 'holding cost'"),
        (on_several_machines, "setup time", 3, -1, "0 or more"),
        (on_several_machines, "firm lots", 3, 5000, "capacity and overtime give only"),
    ],
)
def test_a_wrong_cell_by_period(workbook_of, sample, figure, period, value, cause):
    book = workbook_of(sample())
    cell = by_period(book, figure, period)
    cell.value = value
    book.refused(f"sheet 'by period', cell {cell.coordinate}:", cause)


def test_a_new_period_needs_its_figures(workbook_of):
    book = workbook_of(on_one_machine())
    book["demand"]["E1"] = date(2027, 1, 25)
    book.refused("sheet 'by period', cell", "no column for '2027-01-25'")


@pytest.mark.parametrize(
    ("title", "name", "heading", "value", "cause"),
    [
        ("stores", "shed", "capacity", None, "missing"),
        ("space", "007", "store", "cellar", "no store 'cellar'"),
        ("space", "007", "space", -1, "0 or more"),
        ("groups", "A", "group", "B", "no group 'B'"),
        ("groups", "A", "target", 98, "98%"),
    ],
)
def test_a_wrong_cell_on_a_further_sheet(workbook_of, title, name, heading, value, cause):
    book = workbook_of(on_one_machine())
    book.refused(book.put(title, name, heading, value), cause)


def test_a_route_has_one_setup_cost(workbook_of):
    book = workbook_of(on_several_machines())
    first = book.cell("routes", "lid", "setup cost")
    first.offset(1).value = first.value
    book.check()
    first.offset(1).value = 10
    book.refused(f"cell {first.offset(1).coordinate}:", f"another setup cost in {first.coordinate}")
