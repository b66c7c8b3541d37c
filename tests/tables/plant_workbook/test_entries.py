"""`entries.py` finds cells by the words of the instance's own messages. Each such wording has a test here."""

from datetime import date

import pytest

from pyomo_lsp import InputError
from pyomo_lsp.tables.plant_workbook.entries import Names
from pyomo_lsp.tables.plant_workbook.sheet_formats import ITEMS

from ...samples import item, plant
from .sheets import sheet_of

WEEKS = [date(2027, 3, 1), date(2027, 3, 8), date(2027, 3, 15)]


def test_case_counts_only_where_it_tells_names_apart():
    spots = sheet_of(ITEMS, ["item"], ["ab"], ["AB"], ["c"], ["C"], ["Ab"]).spots(0)
    names = Names("item", "items")
    for spot in spots[:3]:
        names.add(spot.text(), spot, spot.row)
    assert list(map(names.called, spots[:4])) == [1, 2, 3, 3]
    with pytest.raises(InputError, match="cell A6: there is no item 'Ab'"):
        names.called(spots[4])


def test_a_circle(example):
    example["bill"].append(["seat", "chair", 1])
    example["bill"].append(["tray", "leg", 1])
    example.refused("sheet 'bill', cell C6:", "circle")


def test_firm_lots_of_a_route_that_do_not_fit(example):
    example.add(
        "by period", [["item", "route", "figure", *WEEKS], ["tray", "mill", "firm lots", 20, 9000, 20]]
    )
    example.refused("sheet 'by period', cell E2:", "on route 'mill'")


def test_firm_lots_on_one_machine_that_do_not_fit(workbook_of):
    book = workbook_of(plant(item("a", [1, 2, 3]), capacity=50, periods=["W1", "W2", "W3"]))
    book.add("by period", [["item", "figure", "W1", "W2", "W3"], ["a", "firm lots", 5, 99, 5]])
    book.refused("sheet 'by period', cell D2:", "lots of period W2")


def test_a_period_that_is_counted(workbook_of):
    book = workbook_of(plant(item("a", [0, 0, 3], [0, 0, 1], distribution="gamma")))
    book["by period"]["D2"] = 1
    book.refused("sheet 'by period', cell D2:", "in period 2")


@pytest.mark.parametrize(
    ("title", "name", "heading", "value", "advice"),
    [
        ("items", "tray", "setup cost", None, "the setup cost is missing; fill it in"),
        ("items", "tray", "demand std", None, "on the sheet 'by period'"),
        ("items", "tray", "service weight", 0, "leave it blank"),
        ("machines", "router", "initial setup", "tray", "set that to yes"),
    ],
)
def test_advice_on_json_becomes_advice_on_cells(example, title, name, heading, value, advice):
    example.refused(example.put(title, name, heading, value), advice)


def test_no_promise(example):
    example.put("settings", "cover demand", "value", "no")
    example.refused(example.put("settings", "service target", "value", None), "nothing makes the plan")
