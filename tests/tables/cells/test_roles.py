import pytest

from ..building import refusal, table_of
from ..following import advised, demand_of


def test_a_lines_field_goes_before_the_orders():
    assert table_of("ID,ID (Items),Qty\nPO-1,a,5").column("item", first_wins=True) == 1


@pytest.mark.parametrize("named", [{}, {"columns": {"item": "Item Code (Items)"}}])
def test_the_better_known_heading_is_the_item(imported, named):
    orders = (
        "ID,Status,ID (Items),Item Code (Items),Due date (Items),Quantity (Items)\n"
        "PO-1,Open,x1,b,2027-03-02,5\n,,x2,a,2027-03-09,10\nPO-2,Cancelled,x3,b,2027-03-02,7\n"
    )
    assert imported(orders=orders, **named).receipts.tolist() == [[0, 10, 0], [5, 0, 0]]


def test_the_flag_that_chooses_a_column_suits_the_table(imported):
    stock = "Item no,Item-No.,On hand\na,x,5\nb,y,6\n"
    flags = advised(refusal(imported, stock=stock), "column")
    assert imported(stock=stock, **flags).initial_inventory.tolist() == [5, 6]

    forecast = "Item no,Item-No.,W1,W2\na,x,5,6\n"
    flags = advised(refusal(imported, forecast=forecast), "item-column")
    assert demand_of(imported(forecast=forecast, **flags)) == {"a": [5, 6]}


def test_a_named_column_goes_before_the_roles_that_come_first():
    table = table_of("Item,Qty,Free\na,1,2", columns={"sales": ["Free"]})
    assert table.first_column("quantity", "sales") == 2
    assert table.has_named("sales") and not table.is_named("sales")
    assert "has no due column" in refusal(table.needed_column, "due")
