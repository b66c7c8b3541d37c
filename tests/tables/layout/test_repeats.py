import pytest

from pyomo_lsp.tables.layout.repeats import advice

from ..building import layout_of, refusal, warnings
from ..following import advised, demand_of

LINES = "{},{},Date,Qty\n101,WASHER,2027-03-01,10\n102,WASHER,2027-03-02,300\n103,SPRING,2027-03-09,5\n"
APART = {"101": [10, 0], "102": [300, 0], "103": [0, 5]}


def test_customers_are_added_up_or_chosen():
    text = 'Item,Customer,W1,W2\nA,"Shell, UK",1,2\nA,Esso,3,4\n'
    assert advice(layout_of(text)).endswith('--sum-repeats; or choose one with --only "Customer=Shell, UK"')


@pytest.mark.parametrize("heading", ["Shift", "Hour"])
def test_shifts_can_become_periods(imported, heading):
    text = (
        f"Item,Date,{heading},Qty\nA,2027-03-01,6,1\nA,2027-03-01,18,2\nA,2027-03-02,6,3\nA,2027-03-02,18,4\n"
    )
    message = refusal(imported, forecast=text)
    assert "2027-03-01 06:00" in message
    assert demand_of(imported(forecast=text, **advised(message, "sum-repeats"))) == {"A": [3, 7]}
    timed = text.replace(f",{heading}", "").replace(",6,", " 06:00,").replace(",18,", " 18:00,")
    assert demand_of(imported(forecast=timed)) == {"A": [1, 2, 3, 4]}


def test_items_that_share_a_name_are_warned_of(imported, said):
    text = LINES.format("EAN", "Product name")
    imported(forecast=text, bucket="week")
    assert (
        demand_of(imported(forecast=text, bucket="week", **advised(warnings(said), "item-column"))) == APART
    )


def test_one_barcode_for_each_name_is_no_cause_for_doubt(imported, said):
    imported(forecast=LINES.format("EAN", "Product name").replace("102", "101"), bucket="week")
    assert not warnings(said)


def test_the_likeliest_column_is_offered_for_the_items(imported, said):
    text = LINES.format("Cat no", "Description")
    message = refusal(imported, forecast=text, bucket="week")
    assert demand_of(imported(forecast=text, bucket="week", **advised(message, "item-column"))) == APART
    for keywords in (advised(message, "ignore-column"), {"item_column": "Description"}):
        said.clear()
        imported(forecast=text, bucket="week", **keywords)
        assert '--item-column "Cat no"' in warnings(said)
