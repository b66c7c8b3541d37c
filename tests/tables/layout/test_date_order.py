import pytest

from pyomo_lsp.tables.layout.date_order import order_shown_in

from ..building import refusal, table_of
from ..following import demand_of


@pytest.mark.parametrize(
    ("cells", "order"),
    [
        ("2/15/2027,3/2/2027", "mdy"),
        ("15/2/2027,3/2/2027", "dmy"),
        ("2027-02-15,3/2/2027", None),
        ("2/15/2027,15/2/2027", None),
    ],
)
def test_the_order_that_a_table_shows(cells, order):
    assert order_shown_in(table_of(f"Item,Date,Ship date\nA,{cells}\n")) == order


def test_another_column_settles_the_order(imported):
    text = "Item,Date,Ship Date,Qty\nA,2/15/2027,3/2/2027,60\nA,2/5/2027,3/9/2027,25\n"
    assert demand_of(imported(forecast=text, bucket="week")) == {"A": [60, 25]}
    assert "--date-order" in refusal(imported, forecast=text.replace("15", "11"), bucket="week")
