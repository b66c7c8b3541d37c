import pytest

from pyomo_lsp.tables.cells.measures import spaced
from pyomo_lsp.tables.lines.dates import DateKind, kind_of_date

from ..building import refusal, warnings


@pytest.mark.parametrize(
    ("kind", "headings"),
    [
        (
            DateKind.REQUESTED,
            "Required By;Requested receipt date;Need-by date;Wunschlieferdatum;reqd_by_date",
        ),
        (DateKind.DELIVERY, "Delivery Date;Liefertermin;Date de livraison;Fecha de entrega"),
        (DateKind.PROMISED, "Expected Arrival;ETA;Promised Delivery Date;Bestätigter Termin"),
        (DateKind.DUE, "Due;Deadline;Fälligkeit"),
        (DateKind.START, "Date From;Planned Start Date;Datum von"),
        (DateKind.FINISH, "Date To;Basic finish date;Datum bis"),
        (DateKind.PLAIN, "Date;Datum;Week"),
        (DateKind.ENTERED, "Order Date;Created on;Belegdatum;Date de commande;Auftragseingang"),
        (DateKind.OTHER, "Actual Ship Date;Last Updated on;Payment due;Expiry date;Delivered on"),
    ],
)
def test_what_a_date_stands_for(kind, headings):
    found = {heading: kind_of_date(spaced(heading)) for heading in headings.split(";")}
    assert found == dict.fromkeys(found, kind)


def lines(first, second):
    """The first date is in the plan's first week, and the second in its third."""
    return f"item,{first},qty,{second}\na,2027-03-02,7,2027-03-17\n"


@pytest.mark.parametrize("entered", ["Date", "Order date", "Datum"])
@pytest.mark.parametrize("due", ["Required By", "Delivery Date", "Expected on", "Liefertermin", "Due"])
def test_a_line_counts_when_it_is_due(imported, history, entered, due):
    text = lines(entered, due)
    assert imported(orders=text).receipts[0].tolist() == [0, 0, 7]
    assert imported(forecast=text, bucket="week").periods == ("2027-03-15",)
    assert history(text, bucket="week").layout.calendar.labels == ["2027-03-15"]


def test_the_user_may_go_by_the_other_date(imported, said):
    text = lines("Date", "Delivery Date")
    imported(forecast=text, bucket="week")
    assert '--period-column "Date" overrules' in " ".join(said)
    assert imported(forecast=text, bucket="week", period_column="Date").periods == ("2027-03-01",)
    assert imported(orders=text, columns={"due": "Date"}).receipts[0].tolist() == [7, 0, 0]


def test_a_later_date_of_unknown_meaning_is_refused_with_a_flag_for_each(imported):
    text = lines("Date", "Dock day")
    assert '--column due="Date" or --column due="Dock day"' in refusal(imported, orders=text)
    assert imported(orders=text, columns={"due": "Dock day"}).receipts[0].tolist() == [0, 0, 7]
    assert '--period-column "Date" or --period-column "Dock day"' in refusal(
        imported, forecast=text, bucket="week"
    )
    assert imported(forecast=text, bucket="week", period_column="Dock day").periods == ("2027-03-15",)


@pytest.mark.parametrize("other", ["Last Updated on", "Payment due", "Best before"])
def test_dates_of_other_things_do_not_count(imported, other):
    assert imported(orders=lines("Date", other)).receipts[0].tolist() == [7, 0, 0]


def test_an_invoice_falls_due_for_payment(history):
    text = "invoice,item,date,qty,due date\nI-1,a,2027-03-02,7,2027-04-02\n"
    assert history(text, bucket="week").layout.calendar.labels == ["2027-03-01"]


def test_supply_comes_when_promised_and_demand_when_requested(imported, said):
    text = lines("Requested date", "Promised date")
    assert imported(orders=text).receipts[0].tolist() == [0, 0, 7]
    assert '--column due="Requested date"' in warnings(said)
    assert imported(forecast=text, bucket="week").periods == ("2027-03-01",)


def test_an_order_that_is_not_confirmed_yet_comes_when_requested(imported):
    text = lines("Requested date", "Confirmed date") + "a,2027-03-09,20,\n"
    assert imported(orders=text).receipts[0].tolist() == [0, 20, 7]


def test_a_history_loses_no_line_for_a_blank_due_date(history, said):
    text = lines("Order date", "Ship date") + "a,2027-03-09,20,\n"
    assert history(text, bucket="week").demand.tolist() == [[7, 20]]
    assert '--period-column "Ship date" --skip-undated' in warnings(said)
    assert history(text, bucket="week", period_column="Ship date", skip_undated=True).demand.tolist() == [[7]]


def test_orders_with_only_a_day_of_entry_are_warned_of(imported, said):
    imported(orders="item,order date,qty\na,2027-02-02,7\n")
    assert "may be the day of entry" in warnings(said)


def test_a_work_order_arrives_when_it_ends(imported):
    text = "item,qty,Planned Start Date,Planned End Date,Expected Delivery Date\n"
    text += "a,7,2027-03-01,2027-03-09,2027-03-17\n"
    assert imported(orders=text).receipts[0].tolist() == [0, 7, 0]


def test_the_day_of_entry_will_do_beside_days_of_other_things(imported):
    assert imported(forecast=lines("Created at", "Paid at"), bucket="week").periods == ("2027-03-01",)


def test_a_firm_lot_counts_when_it_starts(imported):
    item = imported(firm=lines("Date", "Planned Start Date")).to_dict()["items"][0]
    assert item["firm_lots"] == [None, None, 7]


def test_an_undated_order_is_left_out_by_the_flag_that_the_error_names(imported):
    text = "item,due,qty\na,,5\na,2027-03-09,7\n"
    assert "--skip-undated" in refusal(imported, orders=text)
    assert imported(orders=text, skip_undated=True).receipts[0].tolist() == [0, 7, 0]


def test_an_invoice_date_goes_before_the_day_of_payment(history):
    assert history(lines("Invoice Date", "Due Date"), bucket="week").layout.calendar.labels == ["2027-03-01"]


def test_a_null_date_gives_way_to_the_next(imported):
    text = "item,Confirmed date,Requested date,qty\na,1900-01-01,2027-03-16,40\na,2027-03-09,2027-03-09,25\n"
    assert imported(orders=text).receipts[0].tolist() == [0, 25, 40]


def test_the_date_of_an_invoice_leaves_open_lines_due(imported):
    text = lines("Invoice date", "Due date")
    assert imported(orders=text).receipts[0].tolist() == [0, 0, 7]
    assert imported(forecast=text, bucket="week").periods == ("2027-03-15",)


@pytest.mark.parametrize("other", ["Contract end", "Report date"])
def test_the_end_of_something_else_is_no_arrival(imported, other):
    assert imported(orders=lines("Ship date", other)).receipts[0].tolist() == [7, 0, 0]
