import pytest

from pyomo_lsp.tables.cells.figure_words import are_customer_orders, are_some_orders

from ..building import refusal, warnings
from ..following import advised

LONG = "Week,Forecast,{}\n1,90,70\n2,90,240\n"
LAYOUTS = [
    LONG.format("Customer Orders"),
    "Week,Sales forecast,Booked orders\n1,90,\n2,90,240\n",
    "Artikel;KW;Prognose;Kundenaufträge\na;1;90;70\na;2;90;240\n",
    "item,key figure,W1,W2\na,Forecast,90,90\n,Sales orders,70,240\n,Planned orders,500,500\n",
    "item,W1,,W2,\n,Forecast,Customer orders,Forecast,Customer orders\na,90,70,90,240\n",
    "item,week,measure,value\na,1,Forecast,90\na,2,Forecast,90\na,2,Customer orders,240\n",
    "Week,1,2\nForecast,90,90\nCustomer orders (booked),70,240\nProjected on hand,500,260\nMPS,,\n",
]


@pytest.mark.parametrize("text", LAYOUTS)
def test_the_larger_counts_unless_it_is_overruled(imported, said, text):
    instance = imported(forecast=text)
    assert instance.demand_mean.tolist() == [[90, 240]] and instance.demand_std.tolist() == [[9, 9]]
    (remark,) = (line for line in said if "the orders in 1 of 2 item-periods" in line)
    assert imported(forecast=text, **advised(remark, "ignore-column")).demand_mean.tolist() == [[90, 90]]


def test_an_items_rows_are_added_up_before_they_are_compared(imported):
    text = "item,customer,date,forecast,sales orders\na,N,2027-03-01,10,30\na,S,2027-03-01,25,0\n"
    assert imported(forecast=text, sum_repeats=True).demand_mean.tolist() == [[35]]
    assert imported(forecast=text, bucket="week").demand_mean.tolist() == [[35]]


def test_a_period_with_orders_needs_no_forecast(imported):
    text = "Week,Forecast,Customer orders\n1,,70\n2,90,\n"
    assert imported(forecast=text).demand_mean.tolist() == [[70, 90]]


def test_an_interval_stays_around_the_forecast(imported):
    text = "Week,Forecast,Lo 80,Hi 80,Customer orders\n1,90,80,100,70\n2,90,80,100,240\n"
    instance = imported(forecast=text, cv=None)
    assert instance.demand_mean.tolist() == [[90, 240]]
    assert instance.demand_std[0] == pytest.approx([10 / 1.28155] * 2, rel=1e-4)


@pytest.mark.parametrize(
    "heading",
    ["Planned orders", "Open purchase orders", "Order count", "Number of orders", "Production orders",
     "Sales order value", "Sales orders (EUR)", "Customer orders last year", "Sales order no", "Work orders",
     "Customer orders (LY)", "Planaufträge", "Min order qty"],
)  # fmt: skip
def test_other_orders_are_no_demand(heading):
    assert not are_customer_orders(heading) and not are_some_orders(heading)


def test_the_number_of_an_order_is_no_quantity(imported):
    text = "Sales order,item,date,Demand\n4500123,a,2027-03-01,5\n"
    assert imported(forecast=text).demand_mean.tolist() == [[5]]


def test_a_history_is_what_was_sold(history):
    assert history("week,sales,customer orders\n1,5,9\n").demand.tolist() == [[5]]


def test_plain_orders_are_taken_with_a_warning(imported, said):
    text = LONG.format("Orders")
    assert imported(forecast=text).demand_mean.tolist() == [[90, 240]]
    doubt = warnings(said)
    assert imported(forecast=text, **advised(doubt, "ignore-column")).demand_mean.tolist() == [[90, 90]]
    said.clear()
    assert imported(forecast=text, **advised(doubt, "column")).demand_mean.tolist() == [[90, 240]]
    assert not warnings(said)


def test_firm_orders_may_be_demand_or_supply(imported):
    text = LONG.format("Firm orders")
    demand, _, supply = refusal(imported, forecast=text).partition('" or ')
    assert imported(forecast=text, **advised(demand + '"', "column")).demand_mean.tolist() == [[90, 240]]
    item = imported(forecast=text, **advised(supply, "column")).to_dict()["items"][0]
    assert item["firm_lots"] == [70, 240]


def test_open_orders_stay_supply_with_a_warning(imported, said):
    text = LONG.format("Open orders")
    assert imported(forecast=text).receipts.tolist() == [[70, 240]]
    instance = imported(forecast=text, **advised(warnings(said), "column"))
    assert instance.demand_mean.tolist() == [[90, 240]] and not instance.receipts.any()


def test_a_forecast_that_is_net_of_orders_is_warned_of(imported, said):
    imported(forecast="Week,Remaining forecast,Sales orders,Sum\n1,20,70,90\n")
    assert "--mean-column" in warnings(said)
    text = "Week,Remaining forecast,Sales orders,Sum\n1,20,70,90\n"
    assert imported(forecast=text, mean_column="Sum").demand_mean.tolist() == [[90]]


def test_orders_alone_are_the_demand(imported):
    assert imported(forecast="Week,Customer orders\n1,5\n2,6\n").demand_mean.tolist() == [[5, 6]]
    assert "--mean-column" in refusal(imported, forecast="Week,Customer orders,Planned orders\n1,5,9\n")


def test_orders_beside_a_plain_quantity_are_named(imported, said):
    text = "Week,Qty,Customer orders\n1,5,9\n2,6,1\n"
    assert imported(forecast=text).demand_mean.tolist() == [[5, 6]]
    assert imported(forecast=text, **advised(warnings(said), "column")).demand_mean.tolist() == [[9, 6]]
