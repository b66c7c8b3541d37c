import pytest

from ..building import refusal, warnings


def lines(heading, kept, cancelled):
    """Item a sells 5 and 7 in two weeks, and a line of 100 has the mark `cancelled`."""
    rows = [f"a,2027-03-01,5,{kept}", f"a,2027-03-01,100,{cancelled}", f"a,2027-03-08,7,{kept}"]
    return "\n".join([f"item,date,qty,{heading}", *rows, ""])


@pytest.mark.parametrize(
    ("heading", "kept", "cancelled"),
    [
        ("Status", "Shipped", "Cancelled"),
        ("order_status", "open", "CANCELED"),
        ("Line Status", "Backordered", "Void"),
        ("OrderState", "Partially cancelled", "90 - Rejected"),
        ("Status", "Cancellation requested", "Cancelled by customer"),
        ("Status", "", "Deleted"),
        ("item-status", "Deleted", "Cancelled"),
        ("Auftragsstatus", "Teilweise storniert", "Gelöscht"),
        ("Statut", "Livrée", "Annulée"),
        ("Estado", "Entregado", "Anulado"),
        ("Stato", "Spedito", "Annullato"),
        ("Stage", "Void fill", "Cancelled"),
        ("Rejection status", "Nothing rejected", "Everything rejected"),
        ("Cancelled", "N", "Y"),
        ("is_cancelled", "0", "1"),
        ("IsDeleted", "FALSE", "TRUE"),
        ("Löschkennzeichen", "", "X"),
        ("Reason for rejection", "", "Not in stock"),
        ("Status", "Part shipped - rest cancelled", "Cancelled - part not available"),
        ("Cancelled at", "", "2027-03-02"),
        ("Cancellation date", "", "2027-03-02"),
        ("Cancellation reason", "Not applicable", "Price"),
        ("Absagegrund", "", "Zu teuer"),
        ("Marked for deletion", "", "X"),
        ("Rejected", "no", "yes"),
    ],
)
def test_a_cancelled_line_is_no_demand(history, said, heading, kept, cancelled):
    assert history(lines(heading, kept, cancelled), bucket="week").demand.tolist() == [[5, 7]]
    assert f'--ignore-column "{heading}"' in warnings(said)


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        ("Status", "Open", "Closed"),
        ("Status", "Delivered", "Not cancelled"),
        ("State", "Ohio", "Texas"),
        ("Description", "Cancelled", "Void"),
        ("Cancel date", "", "2027-04-01"),
        ("Cancellation date", "2027-04-02", "2027-04-01"),
    ],
)
def test_other_lines_stay(history, heading, one, other):
    assert history(lines(heading, one, other), bucket="week").demand.tolist() == [[105, 7]]


def test_the_user_may_count_cancelled_lines(history):
    text = lines("Status", "Open", "Cancelled")
    assert history(text, bucket="week", ignore_columns=["Status"]).demand.tolist() == [[105, 7]]
    assert history(text, bucket="week", only={"Status": "Cancelled"}).demand.tolist() == [[100]]
    assert "--ignore-column" in refusal(history, lines("Status", "Void", "Void"), bucket="week")


def test_codes_that_say_nothing_are_listed(history, said):
    history(lines("Status", "A", "C"), bucket="week")
    assert "'A', 'C' under 'Status' count; --only" in said[0]


def test_a_cancelled_line_needs_no_date_and_hands_its_item_on(history):
    text = "item,date,qty,status\na,,9,Cancelled\n,2027-03-01,5,Open\nb,2027-03-01,7,Open\n"
    found = history(text)
    assert (found.layout.names, found.demand.tolist()) == (["a", "b"], [[5], [7]])


def test_a_cancellation_that_is_booked_against_its_line_takes_it_back(history):
    text = lines("Status", "Posted", "Posted") + "a,2027-03-01,-100,Cancelled\n"
    assert history(text, bucket="week").demand.tolist() == [[5, 7]]


@pytest.mark.parametrize(("cancelled", "demand"), [(1, 99), (40, 60), (140, 100)])
def test_a_cancelled_quantity_comes_off_unless_it_already_has(history, cancelled, demand):
    assert history(lines("Qty cancelled", 0, cancelled), bucket="week").demand.tolist() == [[5 + demand, 7]]


def test_order_lines_are_imported_without_the_cancelled(imported):
    assert imported(forecast=lines("Status", "Open", "Void"), bucket="week").demand_mean.tolist() == [[5, 7]]


def weeks(heading, *cells):
    """Item a has a line of 100 in each week, with one of the `cells`."""
    return f"item,week,qty,{heading}\n" + "".join(f"a,W{t + 1},100,{cell}\n" for t, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Cancellation date", ["2027-04-01", "2027-04-02", ""]),
        ("Cancellation reason", ["Standard", "Standard", ""]),
        ("Free cancellation", ["yes", "no", "no"]),
        ("Rejected", [0, 1, 0]),
        ("Claim rejection reason", ["", "Too late", ""]),
    ],
)
def test_a_mark_that_may_mean_something_else_drops_nothing(history, said, heading, cells):
    assert history(weeks(heading, *cells)).demand.tolist() == [[100] * 3]
    assert "count as demand" in warnings(said)


@pytest.mark.parametrize(
    ("heading", "kept", "cancelled", "is_in_doubt"),
    [
        ("Status", "Open", "Void", False),
        ("is_cancelled", 0, 1, False),
        ("Cancelled", 0, 1, True),
        ("Payment status", "Paid", "Declined", True),
        ("Cancellation date", "", "2027-04-01", True),
    ],
)
def test_a_few_lines_are_warned_of_only_in_doubt(history, said, heading, kept, cancelled, is_in_doubt):
    assert history(weeks(heading, *[kept] * 5, cancelled)).demand.tolist() == [[100] * 5]
    assert bool(warnings(said)) == is_in_doubt


@pytest.mark.parametrize(
    ("heading", "demand"),
    [("Qty cancelled,Cancel reason", 98), ("Qty rejected,Reject reason", 100)],
)
def test_the_reason_for_a_part_does_not_drop_its_line(history, heading, demand):
    assert history(weeks(heading, "0,", "2,short", "100,late")).demand.tolist() == [[100, demand]]


@pytest.mark.parametrize("name", ["Void fill", "Feuerlöscher"])
def test_an_item_is_no_flag(history, said, name):
    assert history(f"week,Box,{name}\nW1,9,0\nW2,9,1\nW3,9,0\n").demand.tolist() == [[9, 9, 9], [0, 1, 0]]
    assert not warnings(said)


@pytest.mark.parametrize("sign", [1, -1])
def test_large_cancellations_with_the_opposite_sign_make_no_ledger(history, said, sign):
    cells = [(100, "Shipped"), (500, "Shipped"), (-500, "Cancelled")]
    rows = [f"a,2027-0{month}-01,{sign * qty},{status}\n" for month in range(1, 7) for qty, status in cells]
    assert history("item,date,qty,status\n" + "".join(rows), bucket="month").demand.tolist() == [[100] * 6]
    assert not warnings(said)
