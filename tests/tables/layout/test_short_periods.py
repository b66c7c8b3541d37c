"""Hours and shifts are kept or refused, and never taken for days."""

from datetime import datetime

import pandas as pd
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.tables.cells.units import Span
from pyomo_lsp.tables.layout.calendar import later
from pyomo_lsp.tables.layout.future import continued

from ..building import calendar_of, refusal

THREE_SHIFTS = [f"2027-03-0{day} {hour:02}:00" for day in (1, 2) for hour in (6, 14, 22)]
TWO_SHIFTS = [label for label in THREE_SHIFTS if "22:" not in label]


def long(labels, heading="qty"):
    return f"date,{heading}\n" + "".join(f"{label},{n}\n" for n, label in enumerate(labels, 1))


@pytest.mark.parametrize(
    ("labels", "length", "following"),
    [
        (THREE_SHIFTS, Span("hour", 8), "2027-03-03 06:00"),
        (TWO_SHIFTS, None, "2027-03-03 06:00"),
        (
            ["2027-03-01 06:00", "2027-03-01 06:15", "2027-03-01 06:30"],
            Span("minute", 15),
            "2027-03-01 06:45",
        ),
    ],
)
def test_their_length_and_what_follows(labels, length, following):
    calendar = calendar_of(",".join(labels))
    assert calendar.length == length and continued(calendar, 1).labels == [following]


def test_later_counts_hours():
    assert later(datetime(2027, 3, 1, 22), Span("hour", 8), 2) == datetime(2027, 3, 2, 14)


def test_a_day_with_a_time_is_no_month():
    calendar = calendar_of("Mar 1 06:00,Mar 1 14:00,Mar 1 22:00,Mar 2 06:00")
    assert calendar.length == Span("hour", 8) and not calendar.is_dated


def test_days_and_years_are_converted_to_shifts(imported):
    items = "item,lead time (days),holding cost per year,initial inventory\na,1,1095,99\n"
    instance = imported(forecast="item," + ",".join(THREE_SHIFTS) + "\na,1,1,1,1,1,1\n", items=items)
    assert instance.lead_time[0] == 3 and instance.holding_cost[0, 0] == pytest.approx(1)


def test_shifts_of_no_one_length_need_to_be_given_one(imported):
    tables = {
        "forecast": "item," + ",".join(TWO_SHIFTS) + "\na,1,1,1,1\n",
        "items": "item,lead time (hours)\na,16\n",
    }
    assert "--period-length" in refusal(imported, **tables, initial_inventory=9)
    assert "--period-length 8h" in refusal(imported, **tables, initial_inventory=9, period_length="day")
    assert imported(**tables, initial_inventory=9, period_length="8h").lead_time[0] == 2


def test_they_are_added_up_by_a_bucket(imported):
    instance = imported(forecast=long(THREE_SHIFTS), bucket="day", period_length="day")
    assert instance.demand_mean.tolist() == [[6, 15]]


def test_orders_go_by_their_time_and_else_into_the_first_shift_of_their_day(imported):
    orders = "due,qty\n2027-03-01 15:30,1\n2027-03-02,2\n2027-03-03 05:00,4\n2027-03-03 07:00,8\n"
    assert imported(forecast=long(THREE_SHIFTS), orders=orders).receipts.tolist() == [[0, 1, 0, 2, 0, 4]]


def test_a_capacity_by_shift_meets_a_plan_by_shift(imported):
    instance = imported(forecast=long(TWO_SHIFTS), capacity=long(TWO_SHIFTS, "hours"))
    assert instance.capacity.tolist() == [1, 2, 3, 4]


def test_a_daily_calendar_is_refused_for_shifts(imported):
    hours = ["2027-03-01 00:00", "2027-03-01 12:00", "2027-03-02 00:00"]
    capacity = long(["2027-03-01", "2027-03-02"], "hours")
    assert "shorter than a day" in refusal(imported, forecast=long(hours), capacity=capacity)


@pytest.mark.parametrize(
    "capacity", [long(THREE_SHIFTS, "hours"), f"x,{','.join(THREE_SHIFTS)}\nhours,1,2,3,4,5,6\n"]
)
def test_shifts_are_added_up_into_days(imported, capacity):
    assert imported(forecast=long(["2027-03-01", "2027-03-02"]), capacity=capacity).capacity.tolist() == [
        6,
        15,
    ]


def test_deviations_by_the_hour_are_refused_for_days(imported):
    std = long(["2027-03-01 00:00", "2027-03-01 12:00", "2027-03-02 00:00"], "std")
    assert "shorter than a day" in refusal(
        imported, forecast=long(["2027-03-01", "2027-03-02"]), std=std, cv=None
    )


def test_a_history_by_shift_has_the_day_for_its_season():
    history = pd.Series(
        [50, 20, 5] * 12, pd.date_range("2027-03-01 06:00", periods=36, freq="8h"), name="sales"
    )
    forecast = lsp.forecast(history, horizon=3, log=print)
    assert forecast["period"].tolist() == [f"2027-03-13 {hour:02}:00" for hour in (6, 14, 22)]
    assert forecast["mean"].tolist() == pytest.approx([50, 20, 5], rel=0.1)
