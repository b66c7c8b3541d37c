from functools import partial

import pytest

from ..building import warnings


def lines(headings, *rows):
    return f"item,due date,{headings}\n" + "".join(f"a,2027-03-02,{row}\n" for row in rows)


@pytest.fixture(params=["demand", "supply"])
def left(request, sum_as):
    return partial(sum_as, request.param)


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("Qty,Delivered Qty", ["80,30", "10,12", "5,"]),
        ("Qty,Qty to Deliver", ["80,50", "10,0", "5,5"]),
        ("Quantity,Outstanding Quantity,Qty. to Ship", ["80,50,0", "5,5,5"]),
        ("Ordered,Remaining", ["80,50", "5,5"]),
        ("Order Quantity,Still to be delivered (qty),Still to be delivered (value)", ["80,50,900", "5,5,90"]),
        ("Quantity,Quantity Fulfilled/Received,Quantity Billed", ["80,30,80", "5,0,5"]),
        ("Bestellmenge,Gelieferte Menge", ["80,30", "5,0"]),
        ("Menge,Restmenge", ["80,50", "5,5"]),
        ("Quantité commandée,Reste à livrer", ["80,50", "5,5"]),
        ("Cantidad,Cantidad pendiente", ["80,50", "5,5"]),
        ("Qty,Delivered,Open qty", ["80,30,", "5,0,5"]),
        ("Qty,Qty cancelled,Delivered", ["80,10,20", "5,0,0"]),
        ("Qty,Outstanding", ["50,900", "5,90"]),
        ("Qty,Open", ["50,1", "5,1"]),
        ("Qty,Balance,Billed Qty", ["50,3.25,50", "5,3,0"]),
        ("Qty,Balance", ["80,50", "5,5"]),
    ],
)
def test_what_is_left_of_the_lines(left, headings, rows):
    assert left(lines(headings, *rows)) == 55


@pytest.mark.parametrize(
    "headings", ["Qty,Manufactured Qty", "Qty To Manufacture,Produced Qty", "Sollmenge,Gutmenge"]
)
def test_what_a_work_order_has_made_does_not_arrive_again(imported, headings):
    assert imported(orders=lines(headings, "400,340")).receipts.sum() == 60


def test_shipped_goods_have_left_the_plant_but_are_still_to_come_from_a_supplier(imported):
    text = lines("Qty,Shipped Qty", "80,30")
    assert imported(forecast=text, bucket="week").demand_mean.sum() == 50
    assert imported(orders=text).receipts.sum() == 80


def test_the_user_may_leave_the_delivered_part_in(left, said):
    text = lines("Qty,Delivered", "80,30")
    left(text)
    assert '--ignore-column "Delivered" leaves it in' in " ".join(said)
    assert left(text, ignore_columns=["Delivered"]) == 80


def test_a_part_of_unknown_meaning_is_warned_of_with_a_flag_for_each(left, said):
    text = lines("Qty,Delivery Quantity", "80,30")
    assert left(text) == 80
    assert '--column received="Delivery Quantity"' in warnings(said)
    assert left(text, columns={"received": "Delivery Quantity"}) == 50
    assert left(text, columns={"quantity": "Delivery Quantity"}) == 30
    assert left(lines("Soll,Ist", "80,30"), columns={"quantity": "Soll", "received": "Ist"}) == 50


def test_old_lines_that_are_delivered_do_not_start_the_plan(imported):
    text = lines("Qty,Delivered", "80,30") + "a,2026-01-05,9,9\na,,4,4\n"
    assert imported(forecast=text, bucket="week").periods == ("2027-03-01",)


def test_past_orders_alone_are_read_whole(imported, history, said):
    text = lines("Qty,Delivered", "80,80")
    assert imported(forecast=text, bucket="week").demand_mean.sum() == 80
    assert "nothing is left" in warnings(said)
    assert history(lines("Qty,Delivered", "80,30"), bucket="week").demand.sum() == 80


def test_nothing_comes_off_a_forecast(imported):
    assert imported(forecast=lines("Forecast,Shipped", "80,30"), bucket="week").demand_mean.sum() == 80


@pytest.mark.parametrize(
    "headings",
    [
        "Order quantity (GMEIN),Delivered quantity (GMEIN)",
        "Anzahl,Geliefert",
        "Qty,Qty Rec'd",
        "product_qty,qty_received",
    ],
)
def test_further_headings_of_what_is_done(left, headings):
    assert left(lines(headings, "80,30")) == 50


@pytest.mark.parametrize(("heading", "closed"), [("Open", 0), ("Delivered", 1)])
def test_marks_are_no_quantities(left, said, heading, closed):
    text = lines(f"Qty,{heading}", f"50,{1 - closed}", f"1,{1 - closed}", f"700,{closed}")
    assert left(text) == 751
    assert f'--exclude "{heading}={closed}"' in warnings(said)
    assert left(text, exclude={heading: closed}) == 51


@pytest.mark.parametrize("headings", ["Sales,Open", "Qty sold,Remaining"])
def test_sales_are_no_open_orders(imported, headings):
    assert imported(forecast=lines(headings, "10,1", "20,1"), bucket="week").demand_mean.sum() == 30


def test_a_blank_open_quantity_counts_in_full(left, said):
    assert left(lines("Qty,Open qty", "80,50", "5,")) == 55
    assert "count in full, as in row 3" in warnings(said)


def test_the_number_of_an_order_is_no_quantity(left, said):
    assert left(lines("Work order,Qty", "1001,60")) == 60
    assert not warnings(said)


def test_a_line_with_a_day_of_delivery_is_warned_of(left, said):
    text = lines("Qty,Date delivered", "60,", "500,2027-02-11")
    assert left(text) == 560
    assert '--only "Date delivered="' in warnings(said)
    assert left(text, only={"Date delivered": ""}) == 60


def test_a_firm_lot_is_what_is_still_to_make(imported):
    firm = "item,start,qty,produced\na,2027-03-01,100,40\na,2027-03-08,0,0\n"
    assert imported(firm=firm).to_dict()["items"][0]["firm_lots"] == [60, 0, None]
