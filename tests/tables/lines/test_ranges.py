import pytest

from ..building import refusal, warnings


def ranges(*rows, headings="Date From,Date To,Quantity"):
    return f"item,{headings}\n" + "".join(f"a,{row}\n" for row in rows)


@pytest.mark.parametrize(
    "headings", ["Date From,Date To", "Start,End", "Von,Bis", "Valid from,Valid to", "Desde,Hasta"]
)
def test_a_quantity_is_spread_by_days(imported, headings):
    """Thursday to the Tuesday after next are 4, 7 and 2 days."""
    text = ranges("2027-03-04,2027-03-16,130", "2027-03-09,,5", headings=f"{headings},Quantity")
    assert imported(forecast=text, bucket="week").demand_mean.tolist() == [[40, 75, 20]]


def test_a_week_is_shared_between_two_months(imported, history):
    text = ranges("29.03.2027,04.04.2027,70")
    assert imported(forecast=text, bucket="month").demand_mean.tolist() == [[30, 40]]
    assert history(text, bucket="month").demand.tolist() == [[30, 40]]


def test_a_range_may_end_on_the_day_that_the_next_starts(imported):
    text = ranges("2027-03-01,2027-03-15,140", "2027-03-15,2027-03-22,9")
    assert imported(forecast=text, bucket="week").demand_mean.tolist() == [[70, 70, 9]]


@pytest.mark.parametrize(
    ("row", "bucket", "demand"),
    [
        ("2027-W09,2027-W11,90", "week", [30, 30, 30]),
        ("Jan 2027,Mar 2027,90", "month", [31, 28, 31]),
        ("2027-02-28T23:00:00Z,2027-03-13T23:00:00Z,90", "week", [45, 45]),
    ],
)
def test_other_ways_to_write_a_range(imported, row, bucket, demand):
    assert imported(forecast=ranges(row), bucket=bucket).demand_mean.tolist() == [demand]


def test_a_range_of_weeks_without_a_year_is_refused(imported):
    text = ranges("W1,W2,5", "W3,W6,7", headings="From week,To week,Forecast")
    assert '--ignore-column "To week"' in refusal(imported, forecast=text)
    assert imported(forecast=text, ignore_columns=["To week"]).demand_mean.tolist() == [[5, 7]]


def test_an_items_first_and_last_day_are_no_range_of_demand(imported, history):
    wide = "item,Start date,End date,1,2\na,2026-01-01,2028-01-01,5,6\n"
    assert imported(forecast=wide).demand_mean.tolist() == [[5, 6]]
    sales = ranges("2027-03-02,2027-03-02,2028-03-02,5", headings="Invoice date,Start,End,Qty")
    assert history(sales, bucket="week").demand.tolist() == [[5]]


def test_the_variance_is_spread_too(imported):
    text = ranges("2027-03-01,2027-03-28,400,60", headings="Start,End,Forecast,Std")
    assert imported(forecast=text, bucket="week", cv=None).demand_std.tolist() == [[30] * 4]


def test_the_user_may_name_the_columns_or_go_by_one(imported):
    text = ranges("2027-03-01,2027-03-14,140", headings="A,B,Quantity")
    named = {"bucket": "week", "period_column": "A"}
    assert imported(forecast=text, columns={"until": "B"}, **named).demand_mean.tolist() == [[70, 70]]
    text = ranges("2027-03-01,2027-03-14,140")
    assert imported(forecast=text, bucket="week", ignore_columns=["Date To"]).demand_mean.tolist() == [[140]]


def test_without_a_bucket_ranges_are_periods_unless_they_overlap(imported, said):
    weeks = ["2027-03-01,2027-03-07,1", "2027-03-08,2027-03-14,2"]
    assert imported(forecast=ranges(*weeks)).demand_mean.tolist() == [[1, 2]]
    assert not warnings(said)
    imported(forecast=ranges(*weeks, "2027-03-15,2027-04-04,3"))
    assert "differ in length; spread them with --bucket" in warnings(said)
    assert "overlap" in refusal(imported, forecast=ranges(*weeks, "2027-03-10,2027-03-30,3"))


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("2027-03-08,2027-03-01,5", "'2027-03-01' is before '2027-03-08'"),
        ("2027-03-08,2199-12-31,5", "is no last day"),
        ("2027-03-08,31.12.9999,5", "'31.12.9999' is no last day"),
        (",2027-03-08,5", "--skip-undated"),
    ],
)
def test_a_range_that_cannot_be_meant(imported, row, fault):
    assert fault in refusal(imported, forecast=ranges(row, "2027-03-01,2027-03-02,1"), bucket="week")


@pytest.mark.parametrize("headings", ["First day,Last day", "Begins,Ends", "Alku,Loppu"])
def test_ranges_under_other_headings(imported, headings):
    text = ranges("2027-03-01,2027-03-14,140", "2027-03-15,2027-03-21,9", headings=f"{headings},Qty")
    named = headings.split(",")[0]
    assert imported(forecast=text, bucket="week", period_column=named).demand_mean.tolist() == [[70, 70, 9]]


def test_another_column_may_show_the_order_of_day_and_month(imported):
    """The 25th is no month. The 1st to the 10th of March are a week and three days."""
    text = ranges("01/03/2027,10/03/2027,100,25/02/2027", headings="Date From,Date To,Quantity,Changed on")
    instance = imported(forecast=text, bucket="week")
    assert (instance.periods[0], instance.demand_mean.tolist()) == ("2027-03-01", [[70, 30]])


def test_a_range_at_the_end_of_the_calendar_is_refused(imported):
    assert "is no last day" in refusal(imported, forecast=ranges("9999-12-01,9999-12-31,5"), bucket="week")


def test_a_fault_in_a_date_with_a_time_names_its_cell(imported):
    text = ranges("2027-03,2027-03,5", "13/04/2027 08:30,2027-04,5")
    assert "row 3, column 'Date From'" in refusal(imported, forecast=text, bucket="month")
