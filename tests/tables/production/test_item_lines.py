import pytest

from pyomo_lsp.tables.lines.columns import Purpose
from pyomo_lsp.tables.options import ImportOptions
from pyomo_lsp.tables.production.item_lines import open_lines, stock_lines
from pyomo_lsp.tables.reading import Reading

from ..building import table_of

NAMES = ["A1", "B2"]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Id,Production Item", "WO-1,B2"),
        ("Item To Manufacture,Item Name", "B2,Tray"),
        ("Product,Code", "Tray,B2"),
        ("Reference,Product", "MO/1,[B2] Tray"),
        ("Supplier,Thing", "North,B2"),
    ],
)
def test_the_item_column_is_the_one_with_the_planned_items(headings, cells):
    table = table_of(f"{headings},Qty,Due date\n{cells},60,2027-03-09\n", "orders")
    lines, date = open_lines(Reading(ImportOptions()), table, NAMES, Purpose.SUPPLY, ["quantity"])
    assert (lines.owner.tolist(), lines.quantity.tolist(), date) == ([1], [60], 3)


@pytest.mark.parametrize(
    "headings", ["Quantity,Qty to deliver", "Qty,Pending", "On hand,Qty", "Balance Qty,In Qty"]
)
def test_an_open_quantity_is_no_stock(headings):
    table = table_of(f"Item,{headings}\nA1,100,7\nC3,5,5\n", "stock")
    assert stock_lines(Reading(ImportOptions()), table, NAMES).quantity.tolist() == [100]
