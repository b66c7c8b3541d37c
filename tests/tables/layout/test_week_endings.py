"""Weeks that are named by their last day. 1 March 2027 is a Monday, and the 7th a Sunday."""

from datetime import date, datetime, timedelta

import pandas as pd
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.tables.layout.coverage import coverage

from ..building import calendar_of, layout_of, refusal, warnings

SUNDAYS = ["2027-03-07", "2027-03-14", "2027-03-21"]
MONDAYS = ["2027-03-01", "2027-03-08", "2027-03-15"]
FRIDAYS = ["2027-03-05", "2027-03-12", "2027-03-19"]
WEDNESDAY_ORDER = "item,due,qty\na,2027-03-10,7\n"


def wide(dates, words="", corner="item"):
    return f"{corner},{','.join(words + day for day in dates)}\na,10,20,30\n"


def long(dates, heading="date"):
    return f"item,{heading},qty\n" + "".join(f"a,{day},{10 * n}\n" for n, day in enumerate(dates, 1))


def hours(dates, heading="date"):
    return f"{heading},hours\n" + "".join(f"{day},{n}\n" for n, day in enumerate(dates, 1))


def march():
    """Each day has as many hours as its number."""
    return hours(f"2027-03-{day:02}" for day in range(1, 32))


@pytest.mark.parametrize(
    "forecast",
    [
        wide(SUNDAYS, "W/E "),
        wide(FRIDAYS, "Week ending "),
        wide(FRIDAYS, corner="Item / week ending"),
        "Forecast by week ending\n" + wide(FRIDAYS),
        wide(["07/03/27", "14/03/27", "21/03/27"], "WE "),
        wide(["01.03.-07.03.2027", "08.03.-14.03.2027", "15.03.-21.03.2027"]),
        long(FRIDAYS, "W/E"),
        long(FRIDAYS, "Semaine se terminant le"),
        long([f"w/e {day}" for day in FRIDAYS], "week"),
        long([f"{day} 23:59:59" for day in SUNDAYS], "Week ending"),
        "Report for the week ending 26 Feb 2027\n" + wide(MONDAYS),
        "Month end forecast\n" + wide(MONDAYS),
        "Offers for the weekend\n" + long(MONDAYS),
    ],
)
def test_an_order_lands_in_its_week(imported, said, forecast):
    assert imported(forecast=forecast, orders=WEDNESDAY_ORDER).receipts.tolist() == [[0, 7, 0]]
    assert "Sundays" not in warnings(said)


def test_bare_sundays_are_last_days_until_the_flag_says_otherwise(imported, said):
    tables = {"forecast": wide(SUNDAYS), "orders": WEDNESDAY_ORDER}
    assert imported(**tables).receipts.tolist() == [[0, 7, 0]]
    assert "--dated-by start" in warnings(said)
    said.clear()
    assert imported(**tables, dated_by="start").receipts.tolist() == [[7, 0, 0]]
    assert imported(**tables, dated_by="end").receipts.tolist() == [[0, 7, 0]]
    assert "--dated-by" not in warnings(said)


@pytest.mark.parametrize(
    "forecast", [wide(SUNDAYS, "W/C "), long(SUNDAYS, "Week starting"), long(SUNDAYS, "Date from")]
)
def test_sundays_that_are_said_to_start_their_weeks(imported, forecast):
    assert imported(forecast=forecast, orders=WEDNESDAY_ORDER).receipts.tolist() == [[7, 0, 0]]


def test_there_is_no_warning_where_no_figure_depends_on_it(imported, said):
    imported(forecast=wide(SUNDAYS), orders="item,due,qty\na,2027-03-14,7\n", capacity=hours(SUNDAYS))
    assert "--dated-by" not in warnings(said)


def test_the_flag_makes_any_dates_last_days(imported):
    instance = imported(forecast=wide(FRIDAYS), orders=WEDNESDAY_ORDER, dated_by="end")
    assert instance.receipts.tolist() == [[0, 7, 0]]


def test_an_order_in_a_week_that_is_skipped_goes_to_the_next(imported):
    forecast = wide(["2027-03-07", "2027-03-14", "2027-03-28"], "W/E ")
    orders = "item,due,qty\na,2027-03-17,1\na,2027-03-24,2\na,2027-03-29,4\n"
    assert imported(forecast=forecast, orders=orders).receipts.tolist() == [[0, 0, 3]]


@pytest.mark.parametrize(
    "orders", ["item,due,qty\na,W/C 2027-03-07,7\n", long(["2027-03-14"], "week ending")]
)
def test_an_order_may_name_its_week_by_either_day(imported, orders):
    assert imported(forecast=wide(MONDAYS), orders=orders).receipts[0].nonzero()[0].tolist() == [1]


@pytest.mark.parametrize("by_period", [False, True])
def test_weeks_from_pandas_meet_a_daily_calendar(imported, by_period):
    weeks = pd.Series(1.0, pd.date_range("2027-03-01", "2027-03-21"), name="demand").resample("W").sum()
    instance = imported(forecast=weeks.to_period() if by_period else weeks, capacity=march())
    assert instance.capacity.tolist() == [28, 77, 126]


@pytest.mark.parametrize(
    ("forecast", "table"),
    [
        (wide(SUNDAYS), hours([*MONDAYS, "2027-03-22"])),
        (wide(SUNDAYS), hours(["2027-W09", "2027-W10", "2027-W11"], "week")),
        (wide(MONDAYS), hours(SUNDAYS)),
        (wide(MONDAYS), hours(["2027-03-06", "2027-03-13", "2027-03-20"], "week ending")),
        (wide(SUNDAYS, "W/E "), hours(["2027-02-28", *SUNDAYS], "week starting")),
        (wide(["2027-01-31", "2027-02-28", "2027-03-31"]), hours(["Jan 2027", "Feb 2027", "Mar 2027"])),
    ],
)
def test_a_second_table_may_name_the_same_periods_by_other_days(imported, forecast, table):
    instance = imported(forecast=forecast, capacity=table, cv=None, std=table.replace("hours", "std"))
    assert instance.capacity.tolist() == [1, 2, 3] and instance.demand_std.tolist() == [[1, 2, 3]]


def test_stores_by_monday_meet_a_forecast_by_sunday(imported):
    stores = hours(MONDAYS).replace("hours", "capacity")
    assert list(imported(forecast=wide(SUNDAYS), stores=stores, space=1).stores[0].capacity) == [1, 2, 3]


def test_a_second_table_s_own_sundays_can_be_made_first_days(imported, said):
    sundays = ["2027-02-28", *SUNDAYS]
    assert imported(forecast=wide(MONDAYS), capacity=hours(sundays)).capacity.tolist() == [2, 3, 4]
    assert "'Week starting'" in warnings(said)
    assert imported(forecast=wide(MONDAYS), capacity=hours(sundays, "Week starting")).capacity.tolist() == [
        1,
        2,
        3,
    ]


def test_weeks_that_only_overlap_are_not_matched(imported):
    assert "start on a Friday" in refusal(imported, forecast=wide(MONDAYS), capacity=hours(FRIDAYS))


@pytest.mark.parametrize(
    ("table", "capacity"),
    [
        (hours(["2027-03-08", "2027-03-15", "2027-03-22"]), [1, 2, 3]),
        (hours(f"2027-03-{day:02}" for day in range(7, 28)), [28, 77, 126]),
    ],
)
def test_a_calendar_that_fits_only_american_weeks_names_the_flag(imported, table, capacity):
    assert "--dated-by start" in refusal(imported, forecast=wide(SUNDAYS), capacity=table)
    assert imported(forecast=wide(SUNDAYS), capacity=table, dated_by="start").capacity.tolist() == capacity


def test_weeks_by_their_ends_are_shared_among_months(imported):
    sundays = [date(2027, 3, 7) + timedelta(weeks=n) for n in range(9)]
    capacity = "week ending,hours\n" + "".join(f"{day},7\n" for day in sundays)
    assert imported(forecast="item,Mar 2027,Apr 2027\na,1,2\n", capacity=capacity).capacity.tolist() == [
        31,
        30,
    ]


@pytest.mark.parametrize("start", ["2027-03-14", "2027-03-08", "2027-W10", "W/E 14 Mar 2027"])
def test_the_start_is_any_day_of_the_week(imported, start):
    instance = imported(forecast=wide(SUNDAYS, "W/E "), start=start, orders=WEDNESDAY_ORDER)
    assert instance.demand_mean.tolist() == [[20, 30]] and instance.receipts.tolist() == [[7, 0]]


@pytest.mark.parametrize(
    "forecast",
    [
        wide(SUNDAYS),
        wide(FRIDAYS, "W/E "),
        long(MONDAYS, "End date"),
        wide(["2027-02-28", *SUNDAYS[:2]], "W/C "),
        wide([*MONDAYS[1:], "2027-03-22"], "W/E "),
    ],
)
def test_a_week_goes_into_the_bucket_that_has_most_of_it(imported, forecast):
    instance = imported(forecast=forecast, bucket="week")
    assert list(instance.periods) == MONDAYS and instance.demand_mean.tolist() == [[10, 20, 30]]


@pytest.mark.parametrize(
    ("forecast", "bucket"), [(wide(SUNDAYS, "W/E "), "day"), (long(["01.03.-31.03.2027"]), "week")]
)
def test_a_bucket_does_not_split_what_a_label_spans(imported, forecast, bucket):
    assert "cannot split" in refusal(imported, forecast=forecast, bucket=bucket)


@pytest.mark.parametrize(
    ("heading", "last", "receipts", "is_handed_on"),
    [
        ("week ending", date(2027, 2, 26), [0, 7, 0], True),
        ("week ending", date(2027, 2, 28), [0, 7, 0], True),
        ("week starting", date(2027, 2, 28), [7, 0, 0], True),
        ("week starting", date(2027, 2, 22), [0, 7, 0], False),
        ("date", date(2027, 2, 28), [0, 7, 0], False),
    ],
)
def test_a_forecast_hands_the_meaning_on(imported, saved_tables, heading, last, receipts, is_handed_on):
    history = long([last - timedelta(weeks=n) for n in range(12)], heading)
    forecast = lsp.forecast(**saved_tables(history=history), horizon=3, log=print)
    assert ("dated_by" in forecast) == (list(forecast)[-1] == "dated_by") == is_handed_on
    assert imported(forecast=forecast, cv=None, orders=WEDNESDAY_ORDER).receipts.tolist() == [receipts]


@pytest.mark.parametrize("dates", [SUNDAYS, FRIDAYS])
def test_released_orders_are_firm_in_the_same_weeks_a_week_later(imported, dates):
    firm = f"item,start,quantity\na,{dates[0]},5\na,{dates[2]},9\n"
    instance = imported(forecast=wide(dates, "W/E "), firm=firm, start=dates[1])
    assert instance.firm_lots[0, 1] == 9 and pd.isna(instance.firm_lots[0, 0])


@pytest.mark.parametrize(
    ("labels", "sentence"),
    [
        (
            "2027-03-07,2027-03-14",
            "Each period is a week, Monday to Sunday, named by its last day: 2027-03-07 covers 2027-03-01 to "
            "2027-03-07, and the last ends on 2027-03-14.",
        ),
        (
            "W/C 2027-03-07",
            "Sunday to Saturday, named by its first day: 2027-03-07 covers 2027-03-07 to 2027-03-13",
        ),
        (
            "2027-W09,2027-W10,2027-W12",
            "Sunday: 2027-W09 covers 2027-03-01 to 2027-03-07, and the last ends on 2027-03-28",
        ),
        (
            "2027-02-28,2027-03-31",
            "a month, named by its last day: 2027-02-28 covers 2027-02-01 to 2027-02-28",
        ),
        ("Q1 2027", "a quarter: Q1 2027 covers 2027-01-01 to 2027-03-31"),
        (
            "2027-03-01,2027-03-15",
            "14 days, named by its first day: 2027-03-01 covers 2027-03-01 to 2027-03-14",
        ),
        ("2027-03-01,2027-03-02", "a day, from 2027-03-01 to 2027-03-02."),
        ("2027-03-01 06:00,2027-03-01 14:00", "shorter than a day"),
        ("2027-03-01", "do not show how long"),
    ],
)
def test_the_days_that_periods_cover(labels, sentence):
    assert sentence in coverage(calendar_of(labels))


def test_periods_without_dates_cover_no_known_days():
    assert coverage(calendar_of("W1,W2")) is None and coverage(calendar_of("9999-12-24,9999-12-31")) is None


def test_weeks_that_were_stamped_at_any_time_are_whole_weeks():
    calendar = calendar_of("2027-03-01 09:00,2027-03-08 23:59:59,2027-03-15 08:00")
    assert calendar.days == 7 and calendar.locate([datetime(2027, 3, 8)]).tolist() == [1]


def test_a_heading_does_not_move_weeks_that_have_numbers():
    assert not layout_of(long(["2027-W09", "2027-W10"], "week ending")).calendar.names_ends
