import pytest

from pyomo_lsp.tables.plant_workbook.ignored_columns import advice_on_ignored
from pyomo_lsp.tables.plant_workbook.sheet_formats import BILL, BY_PERIOD, DEMAND, ITEMS, OPEN_ORDERS, ROUTES

from .sheets import sheet_of


def advice(form, heading, cell):
    own = [column.replace("_", " ") for column in form.columns]
    sheet = sheet_of(form, [*own, heading], [*["a"] * len(own), cell])
    return advice_on_ignored(sheet, form, len(own))


@pytest.mark.parametrize(
    ("form", "heading", "cell", "words"),
    [
        (ITEMS, "Leadtime supplier", "3 weeks", "work it into 'lead time'"),
        (ITEMS, "Rebuy", "50 pcs", "work it into the figures"),
        (ITEMS, "On hand", 77, "move it to 'initial inventory' in"),
        (ITEMS, "capacity", 5, "under 'capacity' on the sheet 'machines'"),
        (ITEMS, "Forecast", 5, "on the sheet 'demand'"),
        (ITEMS, "cumulative std", 5, "the figure 'cumulative std' on the sheet 'by period'"),
        (ROUTES, "firm_lots", 5, "the figure 'firm lots' on the sheet 'by period'"),
        (DEMAND, "Past due", 30, "take it off the initial inventory"),
        (DEMAND, "Apr onwards", 30, "head it with a period"),
        (BY_PERIOD, "2028-01-03", 30, "add that period to the sheet 'demand'"),
        (BILL, "unit", "g", "in the unit that its item's stock is counted in"),
        (OPEN_ORDERS, "UoM", "boxes", "in the unit that its item's stock is counted in"),
    ],
)
def test_a_column_that_may_be_meant_to_count(form, heading, cell, words):
    assert words in advice(form, heading, cell)


@pytest.mark.parametrize(
    ("form", "heading", "cell"),
    [
        (ITEMS, "Supplier", "3M"),
        (ITEMS, "Address", "12 Mill Lane"),
        (ITEMS, "Unit", "kg"),
        (ITEMS, "notes 2", "3 weeks"),
        (BILL, "unit", "pcs"),
        (DEMAND, "Average", 90),
    ],
)
def test_a_column_that_is_not(form, heading, cell):
    assert advice(form, heading, cell) is None


def test_the_advice_on_what_is_past_due_works(example):
    example.put("items", "chair", "initial inventory", 40 - 55)
    example.item("chair")["initial_inventory"] = -15
    example.check()
