import pytest

from pyomo_lsp.tables.demand.demand_layout import demand_layout
from pyomo_lsp.tables.options import ImportOptions
from pyomo_lsp.tables.reading import Reading

from ..building import refusal, warnings
from ..following import advised, demand_of

TYPED = (
    "Item,Date,Type,Qty\nA,2027-03-01,Forecast,100\n"
    "A,2027-03-03,Sales order,80\nA,2027-03-09,Sales order,30\n"
)


def test_lines_are_laid_out_by_their_dates_and_in_buckets(saved_tables):
    paths = saved_tables(forecast="item,date,qty\na,2027-03-01,1\na,2027-03-02,2\na,2027-03-17,3\n")
    found = demand_layout(Reading(ImportOptions.from_keywords(**paths, bucket="week")), "forecast", ("mean",))
    assert found.layout.period.tolist() == [0, 0, 2]
    assert found.unbucketed.period.tolist() == [0, 1, 2]


def test_of_forecast_lines_and_order_lines_the_larger_counts(imported, said):
    assert demand_of(imported(forecast=TYPED, bucket="week")) == {"A": [100, 30]}
    alone = imported(forecast=TYPED, bucket="week", **advised(" ".join(said), "ignore-column"))
    assert demand_of(alone) == {"A": [100, 0]}


@pytest.mark.parametrize("heading", ["Booked", "Committed"])
def test_a_column_that_may_be_orders_is_warned_of(imported, said, heading):
    text = f"Item,Week,{heading},Forecast\nA,1,70,90\nA,2,240,90\n"
    assert demand_of(imported(forecast=text)) == {"A": [90, 90]}
    assert demand_of(imported(forecast=text, **advised(warnings(said), "column"))) == {"A": [90, 240]}


def test_a_network_forecast_is_not_net_of_orders(imported, said):
    text = "Item,Week,SO Qty,Network forecast\nA,1,70,90\nA,2,240,90\n"
    assert demand_of(imported(forecast=text)) == {"A": [90, 240]} and not warnings(said)


def test_lines_before_the_start_are_warned_of(imported, said):
    text = "Order,SKU,Due date,Open qty\n1,A,2027-02-10,40\n2,A,2027-03-02,25\n3,A,2027-03-09,5\n"
    keywords = {"bucket": "week", "start": "2027-03-01", "initial_inventory": 100}
    assert demand_of(imported(forecast=text, **keywords)) == {"A": [25, 5]}
    assert "1 line from before 2027-03-01" in warnings(said) and "'Past due'" in warnings(said)
    late = imported(forecast=text.replace("2027-02-10", "Past due"), **keywords)
    assert demand_of(late) == {"A": [25, 5]} and late.initial_inventory.tolist() == [60]


def test_demand_that_is_all_negative_is_not_clipped_in_silence(imported, said):
    text = "Item,Date,Quantity\nA,2027-03-02,-60\nA,2027-03-09,-25\n"
    message = refusal(imported, forecast=text, bucket="week")
    assert "change the signs" in message and "--clip-negative" not in message
    imported(forecast=text, bucket="week", clip_negative=True)
    assert "no demand is left" in warnings(said)


def test_a_key_figure_can_be_ignored(imported, said):
    text = (
        "Item,Row,W1,W2\nX,Gross requirements,10,20\n,Safety stock,1,2\n"
        "Y,Gross requirements,7,8\n,Safety stock,1,2\n"
    )
    instance = imported(forecast=text, ignore_columns=["Safety stock"])
    assert demand_of(instance) == {"X": [10, 20], "Y": [7, 8]}
    assert not (instance.safety_stock > 0).any() and not warnings(said)


@pytest.mark.parametrize(
    "text",
    [
        "Date,Transaction Type,Product/Service,Qty\n2027-03-02,Invoice,A,60\n2027-03-09,Sales Receipt,A,25\n",
        "Date,Name,Product/Service,Qty\n2027-03-02,Ann,A,60\n2027-03-09,Bo,A,25\n",
        "Name,Date,Lineitem quantity,Lineitem sku\n#1,2027-03-02,60,A\n#2,2027-03-09,25,A\n",
    ],
)
def test_the_item_of_a_shops_lines(imported, text):
    assert demand_of(imported(forecast=text, bucket="week")) == {"A": [60, 25]}
