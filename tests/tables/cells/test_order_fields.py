import numpy as np
import pytest

from pyomo_lsp.tables.cells.order_fields import fill_order_fields


def filled(text):
    headings, *rows = (line.split(",") for line in text.split("\n"))
    cells = np.array(rows, object)
    fill_order_fields(headings, cells)
    return [",".join(row) for row in cells]


@pytest.mark.parametrize(
    "headings", ["Ref,Status,Order Lines/Product,Order Lines/Qty", "Order,Status,Item,Qty"]
)
def test_further_lines_get_the_fields_of_their_order(headings):
    text = f"{headings}\nS1,Cancelled,a,1\n,,b,2\nS2,Open,c,3\n,,d,4\n,,Total,10"
    assert filled(text) == [
        "S1,Cancelled,a,1",
        "S1,Cancelled,b,2",
        "S2,Open,c,3",
        "S2,Open,d,4",
        ",,Total,10",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Order,Date,Item,Qty\nS1,2027-03-01,a,1\n,,b,2",
        "Order,Item,Qty,Delivered\nS1,a,5,3\n,b,2,",
        "Family,Status,Item,Qty\nPots,Open,a,1\n,,b,2",
    ],
)
def test_other_blanks_stay(text):
    assert filled(text) == text.split("\n")[1:]


def test_rows_are_chosen_with_the_status_of_their_order(imported):
    text = "ID,Status,Delivery Date,Item Code (Items),Quantity (Items)\n"
    text += "S1,A,2027-03-02,a,1\n,,,b,2\nS2,B,2027-03-02,a,30\n,,,b,40\n"
    assert imported(forecast=text, bucket="week", only={"Status": "B"}).demand_mean.tolist() == [[30], [40]]


def test_lines_that_repeat_the_name_of_their_order():
    text = "Name,Cancelled at,Lineitem sku\n#1,2027-03-04,a\n#1,,b\n#2,,c"
    assert filled(text) == ["#1,2027-03-04,a", "#1,2027-03-04,b", "#2,,c"]


def test_a_column_that_was_added_for_all_lines_and_a_row_above_the_first_order():
    text = "Order,Status,Order Lines/Product,Note\n,,-,x\nS1,Open,a,x\n,,b,y"
    assert filled(text) == [",,-,x", "S1,Open,a,x", "S1,Open,b,y"]
