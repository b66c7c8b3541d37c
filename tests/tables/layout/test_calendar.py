from datetime import datetime

import pytest

from pyomo_lsp.tables.cells.units import Span
from pyomo_lsp.tables.layout.calendar import UNEVEN, later

from ..building import calendar_of, refusal


def days(*texts):
    return [datetime.fromisoformat(text) for text in texts]


@pytest.mark.parametrize(
    ("labels", "length"),
    [
        ("2027-03-01,2027-03-02", Span("day")),
        ("2027-03-01,2027-03-08", Span("week")),
        ("2027-03-01,2027-03-15", Span("day", 14)),
        ("2027-01,2027-02,2027-03", Span("month")),
        ("2027-12,2027-13", Span("week")),
        ("Jan-27", Span("month")),
        ("Q1 2027,Q2 2027", Span("quarter")),
        ("W1,W2", Span("week")),
        ("2027-01,2027-03,2027-05", Span("month", 2)),
        ("2027-03-01 06:00,2027-03-01 14:00", None),
        ("Date 1,Date 2", Span("day")),
        ("1,2", None),
    ],
)
def test_the_length_of_regular_periods(labels, length):
    calendar = calendar_of(labels)
    assert (calendar.labels, calendar.length, calendar.remark) == (labels.split(","), length, None)


def test_two_spellings_of_a_date_are_one_period():
    calendar = calendar_of("8 Mar 2027,2027-03-01,46454")
    assert calendar.labels == ["2027-03-01", "2027-03-08"]
    assert calendar.key_of["46454"] == calendar.key_of["8 Mar 2027"]


def test_a_missing_period_is_remarked_on():
    assert calendar_of("W1,W2,W4").remark == UNEVEN


@pytest.mark.parametrize("labels", ["Spring,Autumn,1", "2027.083,2027.000"])
def test_other_labels_keep_their_order(labels):
    assert calendar_of(labels).keys == labels.split(",")


@pytest.mark.parametrize(
    ("labels", "keywords", "first"),
    [
        pytest.param("01/02/2027,13/02/2027", {}, "2027-02-01", id="a day above 12"),
        pytest.param("01/02/2027,01/03/2027", {"date_order": "mdy"}, "2027-01-02", id="the user"),
        pytest.param("02/01/2027,02/08/2027,02/15/2027", {}, "2027-02-01", id="one way only"),
        pytest.param("03/01/2027,03/08/2027", {"expected": days("2027-03-08")}, "2027-03-01", id="expected"),
        pytest.param("03/02/2027", {"expected": days("2027-03-08")}, "2027-03-02", id="near the expected"),
        pytest.param("01/02/27,08/02/27,15/02/27", {}, "2027-02-01", id="even steps"),
        pytest.param("01.02.2027", {}, "2027-02-01", id="dots"),
        pytest.param("02/02/2027", {}, "2027-02-02", id="no difference"),
    ],
)
def test_what_settles_the_order_within_dates(labels, keywords, first):
    assert calendar_of(labels, **keywords).labels[0] == first


def test_days_over_new_year_are_not_taken_for_months():
    labels = "Dec 19,Jan 02,Jan 16,Jan 30,Feb 13"
    calendar = calendar_of(labels)
    assert calendar.labels == labels.split(",") and calendar.days == 14 and not calendar.is_dated


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("W1,W2,Q3", "at Q3: 'Q3' is not a period like 'W1'"),
        ("13/01/2027,01/14/2027", "at 01/14/2027: '01/14/2027' is not written like the dates before it"),
        ("01/02/2027", "could be 01 February 2027 or 02 January 2027"),
    ],
)
def test_labels_that_do_not_agree(labels, message):
    assert message in refusal(calendar_of, labels)


def test_a_period_runs_from_its_date_up_to_the_next():
    dates = days("2027-02-28", "2027-03-01", "2027-03-07", "2027-03-14", "2027-03-15")
    assert calendar_of("2027-03-01,2027-03-08").locate(dates).tolist() == [-1, 0, 0, 1, 2]


def test_last_days_of_months_name_the_ends():
    dates = days("2026-12-31", "2027-01-01", "2027-01-31", "2027-02-01", "2027-03-01")
    assert calendar_of("2027-01-31,2027-02-28").locate(dates).tolist() == [-1, 0, 0, 1, 2]


@pytest.mark.parametrize(
    ("start", "length", "count", "end"),
    [
        ("2027-03-01", Span("week"), -1, "2027-02-22"),
        ("2027-01-30", Span("month"), 1, "2027-02-28"),
        ("2027-02-28", Span("month"), 1, "2027-03-31"),
        ("2027-09-15", Span("quarter"), 1, "2027-12-15"),
        ("2027-02-28", Span("year"), 1, "2028-02-29"),
    ],
)
def test_later(start, length, count, end):
    assert later(datetime.fromisoformat(start), length, count) == datetime.fromisoformat(end)


@pytest.mark.parametrize("length", [Span("day"), Span("month"), Span("year", 9000)])
def test_a_period_past_the_last_year_is_refused(length):
    assert "from 9999-12-31, periods run past" in refusal(later, datetime(9999, 12, 31), length, 1)


def test_the_last_day_of_all_ends_a_month():
    assert calendar_of("9999-10-31,9999-11-30,9999-12-31").names_ends
