from functools import partial

import pytest

from ..building import warnings


def lines(heading, *marks):
    """Item a has lines of 1, 10, 100 and so on in one week."""
    rows = [f"a,2027-03-02,{10**n},{mark}\n" for n, mark in enumerate(marks)]
    return f"item,due date,qty,{heading}\n" + "".join(rows)


@pytest.fixture(params=["demand", "supply", "firm"])
def counted(request, sum_as):
    return partial(sum_as, request.param)


@pytest.mark.parametrize(
    ("heading", "kept", "left_out"),
    [
        ("Status", "Open", "Void"),
        ("Status", "In Process", "Stopped"),
        ("Line status", "", "Closed"),
        ("state", "sale", "draft"),
        ("Auftragsstatus", "Freigegeben", "Erledigt"),
        ("System status", "REL PRT", "REL TECO"),
        ("docstatus", "1", "0"),
        ("docstatus", "1", "2"),
        ("Closed", "No", "Yes"),
        ("is_closed", "0", "1"),
        ("Delivery Completed", "", "X"),
        ("Deletion Indicator", "", "L"),
        ("Document Type", "Order", "Quote"),
    ],
)
def test_a_line_that_is_not_open_is_left_out_until_the_user_objects(counted, said, heading, kept, left_out):
    text = lines(heading, kept, left_out, kept)
    assert counted(text) == 101
    assert f'--ignore-column "{heading}"' in " ".join(said)
    assert counted(text, ignore_columns=[heading]) == 111


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        ("Payment status", "Open", "Completed"),
        ("Billing Status", "Not Billed", "Fully Billed"),
        ("Order type", "Finished goods", "Spares"),
        ("Finish", "Draft", "Closed"),
        ("Item status", "Active", "Discontinued"),
    ],
)
def test_the_state_of_something_else_leaves_a_line_open(counted, heading, one, other):
    assert counted(lines(heading, one, other)) == 11


def test_the_summary_says_how_many_were_left_out_and_why(counted, said):
    assert counted(lines("Status", "Open", "Draft", "Closed", "Done", "Open", "Open", "Open")) == 1110001
    assert "3 rows of 7 left out by 'Status': 1 not yet ordered ('Draft'), 2 closed" in " ".join(said)


def test_a_line_on_hold_counts_until_the_advice_is_followed(counted, said):
    text = lines("Status", "Open", "On Hold", "Parked", "Cancelled", "Closed")
    assert counted(text) == 111
    assert '--exclude "Status=On Hold,Parked"' in warnings(said)
    assert counted(text, exclude={"Status": "On Hold,Parked"}) == 1


@pytest.mark.parametrize(
    ("choice", "total"),
    [
        ({"only": {"Status": "a,c"}}, 101),
        ({"only": {"Status": ["A", "Closed"]}}, 1001),
        ({"only": {"Status": "B, late"}}, 10),
        ({"exclude": {"Status": ["A", "C"]}}, 10),
    ],
)
def test_words_that_are_not_known_are_for_the_user_to_choose(counted, choice, total):
    assert counted(lines("Status", "A", '"B, late"', "C", "Closed"), **choice) == total


def test_a_misspelt_exclusion_is_warned_of(counted, said):
    assert counted(lines("Status", "A", "B"), exclude={"Status": "X"}) == 11
    assert "--exclude leaves nothing out" in warnings(said)


@pytest.mark.parametrize("mark", ["Closed", "Cancelled"])
def test_no_order_need_be_open(imported, mark):
    assert not imported(orders=lines("Status", mark, mark)).receipts.any()


def test_past_orders_alone_may_be_planned_with(imported, said):
    text = lines("Status", "Shipped", "Cancelled", "Shipped", "Draft")
    assert imported(forecast=text, bucket="week").demand_mean.sum() == 101
    assert "no line is open" in warnings(said)


def test_a_history_keeps_what_is_closed(history):
    text = lines("Status", "Closed", "Draft", "Open", "Stopped", "Shipped")
    assert history(text, bucket="week").demand.sum() == 10101


def test_a_draft_of_the_forecast_is_the_forecast(imported):
    text = "item,week,forecast,status\na,W1,5,Closed\na,W2,6,Approved\na,W3,7,Draft\n"
    assert imported(forecast=text).demand_mean.tolist() == [[5, 6, 7]]


def test_order_lines_need_no_bucket_to_be_known(imported):
    text = "item,week,qty,status\na,W1,5,Open\na,W1,60,Cancelled\na,W2,7,Open\na,W2,80,Closed\n"
    assert imported(forecast=text, sum_repeats=True).demand_mean.tolist() == [[5, 7]]


def test_blocked_stock_is_warned_of(imported, said):
    stock = "item,stock type,quantity\na,Unrestricted,5\na,Blocked,70\n"
    assert imported(stock=stock).initial_inventory[0] == 75
    assert '--exclude "stock type=Blocked"' in warnings(said)
    assert imported(stock=stock, exclude={"stock type": "Blocked"}).initial_inventory[0] == 5


def test_a_forecast_keeps_its_drafts_in_buckets_too(imported):
    text = lines("Status", "Approved", "Draft", "Completed").replace("qty", "forecast")
    assert imported(forecast=text, bucket="week").demand_mean.sum() == 111


def test_saps_letters(counted):
    assert counted(lines("Overall status", "A", "B", "C")) == 11


def test_a_purchase_may_be_invoiced_before_it_arrives(imported, said):
    assert imported(orders=lines("Status", "Open", "Invoiced")).receipts.sum() == 11
    assert '--exclude "Status=Invoiced"' in warnings(said)
