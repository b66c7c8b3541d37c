import pytest

from ..building import refusal

TWO_ROUTES = "item,machine\na,P1\na,P2\nb,P1\n"


def firm_lots(instance):
    return instance.to_dict()["items"][0]["firm_lots"]


def test_the_stock_table_takes_the_place_of_the_items_own(imported, said):
    instance = imported(items="item,stock\na,1\nb,2\n", stock="item,site,x\na,N,0.1\na,S,0.2\na,E,\n")
    assert instance.initial_inventory.tolist() == [0.3, 2]
    assert "takes the place of" in said[-1]


def test_rows_that_are_past_due_come_off_the_stock(imported):
    instance = imported(forecast="item,week,qty\na,Overdue,4\na,1,5\nb,1,6\n", initial_inventory=10)
    assert instance.initial_inventory.tolist() == [6, 10]


def test_open_orders_are_what_is_still_to_come(imported):
    orders = (
        "item,due,ordered,received,status\n"
        "a,2027-03-02,10,4,open\na,2027-03-09,10,12,open\na,2027-03-16,10,0,Cancelled\na,2027-03-22,10,0,open\n"
    )
    assert imported(orders=orders).receipts[0].tolist() == [6, 0, 0]


def test_an_open_quantity_is_net_already(imported):
    assert imported(orders="item,due,open qty,received\na,2027-03-02,6,4\n").receipts[0, 0] == 6


@pytest.mark.parametrize(
    ("periods", "due", "receipts"),
    [
        ("2027-03-01,2027-03-08,2027-03-22,2027-03-29", "2027-03-17", [0, 0, 7, 0]),
        ("2027-01-01,2027-02-01,2027-03-01,2027-04-01", "2027-01-31", [7, 0, 0, 0]),
        ("W51,W52,W2,W3", "Week 52", [0, 7, 0, 0]),
        ("W51,W52,W2,W3", "W1", [0, 0, 7, 0]),
        ("W51,W52,W2,W3", "W48", [7, 0, 0, 0]),
        ("W51,W52,W2,W3", "W6", [0, 0, 0, 0]),
    ],
)
def test_the_period_in_which_an_order_arrives(imported, periods, due, receipts):
    instance = imported(forecast=f"item,{periods}\na,5,5,5,5\n", orders=f"item,due,qty\na,{due},7\n")
    assert instance.receipts[0].tolist() == receipts


def test_firm_lots_add_up_and_early_ones_are_warned_of(imported, said):
    instance = imported(firm="item,start,qty\na,2027-02-26,9\na,2027-03-08,4\na,2027-03-10,5\n")
    assert firm_lots(instance) == [None, 9, None]
    assert "start before the first period are ignored (rows 2)" in said[-1]


def test_a_long_forecast_may_hold_firm_lots_unless_the_route_is_in_doubt(imported):
    forecast = "item,week,mean,firm lots\na,1,5,0\na,2,5,8\nb,1,5,\nb,2,5,\n"
    assert firm_lots(imported(forecast=forecast)) == [0, 8]
    assert "has several routes" in refusal(imported, forecast=forecast, routes=TWO_ROUTES)


def test_a_backlog_ratio_is_for_items_without_a_cost(imported):
    instance = imported(items="item,backlog cost\na,7\nb,\n", holding_cost=2, backlog_ratio=3)
    assert instance.backlog_cost[:, 0].tolist() == [7, 6]


@pytest.mark.parametrize(
    ("keywords", "phrase"),
    [
        ({"orders": "item,due,qty\na,,5\n"}, "the date is blank"),
        ({"orders": "item,due,qty\na,2027-03-02,\n"}, "the quantity is blank"),
        ({"orders": "item,due,qty\na,soon,5\n"}, "'soon' is not a period like '2027-03-01'; correct it"),
        ({"orders": "due,qty\n2027-03-02,5\n"}, "has no item column"),
        ({"orders": "due,qty\n2027-03-02,5\n", "forecast": "item,W1,W2\na,5,6\n"}, "periods their year"),
        ({"firm": "item,start,qty\na,2027-03-01,5\n", "routes": TWO_ROUTES}, "has the routes 'P1', 'P2'"),
    ],
)
def test_faults(imported, keywords, phrase):
    assert phrase in refusal(imported, **keywords)
