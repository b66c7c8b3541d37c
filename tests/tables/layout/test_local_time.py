"""Timestamps in UTC. 1 March 2027 is a Monday, and Europe's clocks go forward on the 28th."""

import pandas as pd
import pytest

from pyomo_lsp.tables.layout.stamps import stamps_among

from ..building import refusal, warnings

MONDAYS = ["2027-03-01", "2027-03-08", "2027-03-15"]
SUNDAYS = ["2027-02-28", "2027-03-07", "2027-03-14"]


def lines(*stamps):
    return "item,date,qty\n" + "".join(f"a,{stamp},{n}\n" for n, stamp in enumerate(stamps, 1))


def at(time, days=SUNDAYS):
    return lines(*(day + time for day in days))


def test_stamps_are_split_into_days_and_seconds():
    stamps = stamps_among(["2027-03-01T01:02:03.5Z", "3/1/2027 1:30 PM UTC", "2027-03-01", "note: none"])
    assert stamps.days == ["2027-03-01", "3/1/2027"] and stamps.seconds.tolist() == [3723, 48_600]
    assert stamps.are_in_utc and stamps_among(["2027-03-01", "a:b"]) is None


@pytest.mark.parametrize("bucket", [None, "week"])
@pytest.mark.parametrize(
    "forecast",
    [
        *(at(time) for time in ("T23:00:00Z", " 23:00:00+00:00", " 23:00 UTC", "T23:00:00.000Z")),
        *(at(time) for time in ("T18:30:00Z", "T11:00:00Z", "T15:00:00Z", " 11:00 PM GMT")),
        at(" 23:00 (UTC)"),
        at(" 23:00").replace("date", "Date (UTC)"),
        at("T05:00:00Z", MONDAYS),
        at("T00:00:00Z", MONDAYS),
        at("T00:00:00+01:00", MONDAYS),
        at("T23:00:00-05:00", MONDAYS),
        at(" 23:59:59", MONDAYS),
        at("T22:59:59Z", MONDAYS),
        at("T04:59:59Z", ["2027-03-02", "2027-03-09", "2027-03-16"]),
        at(" 23:00 UTC", ["28/02/2027", "07/03/2027", "14/03/2027"]),
        f"item,{','.join(day + 'T23:00Z' for day in SUNDAYS)}\na,1,2,3\n",
    ],
)
def test_each_stamp_has_its_local_day(imported, forecast, bucket):
    instance = imported(forecast=forecast, bucket=bucket)
    assert list(instance.periods) == MONDAYS and instance.demand_mean.tolist() == [[1, 2, 3]]


@pytest.mark.parametrize(("winter", "summer"), [("21T23:00Z", "28T22:00Z"), ("22T00:00Z", "28T23:00Z")])
def test_summer_time(imported, said, winter, summer):
    instance = imported(forecast=lines(f"2027-03-{winter}", f"2027-03-{summer}"))
    assert list(instance.periods) == ["2027-03-22", "2027-03-29"]
    assert "UTC are taken for local midnight" in " ".join(said) and "UTC" not in warnings(said)


def test_a_data_frame_in_utc(imported):
    days = pd.date_range("2027-03-01", periods=3, freq="7D", tz="Europe/Berlin")
    for index in (days, days.tz_convert("UTC")):
        assert list(imported(forecast=pd.Series([1, 2, 3], index, name="demand")).periods) == MONDAYS


def test_orders_firm_lots_and_calendars(imported):
    days = pd.date_range("2027-02-28", periods=21)
    instance = imported(
        orders="item,due,qty\na,2027-03-07T23:00:00Z,7\n",
        firm="item,start,qty\na,2027-03-14T23:00:00Z,9\n",
        capacity="date,hours\n" + "".join(f"{day:%Y-%m-%d}T23:00Z,{n}\n" for n, day in enumerate(days, 1)),
    )
    assert instance.receipts[0].tolist() == [0, 7, 0] and instance.firm_lots[0, 2] == 9
    assert instance.capacity.tolist() == [28, 77, 126]


@pytest.mark.parametrize(
    ("time", "days"), [("T16:00Z", ["2027-03-04", "2027-03-05"]), ("T12:00Z", ["2027-03-02", "2027-03-03"])]
)
def test_closing_time_and_noon_are_no_midnights(imported, time, days):
    assert list(imported(forecast=at(time, days), bucket="day").periods) == days


def test_a_midnight_that_may_be_a_time_of_day_can_be_overruled(imported, said):
    forecast = at("T15:00Z", ["2027-03-01", "2027-03-02"])
    assert imported(forecast=forecast).periods[0] == "2027-03-02" and "--time-zone" in warnings(said)
    assert imported(forecast=forecast, time_zone="Europe/Berlin").periods[0] == "2027-03-01"


def test_true_times_are_moved_by_the_flag_that_the_warning_names(imported, said):
    tables = {
        "forecast": lines("2027-03-03T09:12:00Z", "2027-03-07T23:41:07Z", "2027-03-10T14:05:00Z"),
        "orders": "item,due,qty\na,2027-03-07T23:20:00Z,7\n",
        "bucket": "week",
    }
    assert imported(**tables).demand_mean.tolist() == [[3, 3]]
    assert warnings(said).count("--time-zone") == 2
    said.clear()
    instance = imported(**tables, time_zone="Europe/Berlin")
    assert instance.demand_mean.tolist() == [[1, 5]] and instance.receipts.tolist() == [[0, 7]]
    assert "UTC" not in warnings(said)


def test_no_warning_where_no_zone_could_change_a_period(imported, said):
    imported(forecast=lines("2027-03-01T09:12:00Z", "2027-03-12T23:41:07Z"), bucket="week")
    assert "UTC" not in warnings(said)


def test_dates_that_are_written_as_midnight_in_utc_keep_their_day_in_any_zone(imported):
    instance = imported(forecast=at("T00:00:00Z", MONDAYS), time_zone="America/Chicago")
    assert list(instance.periods) == MONDAYS


def test_stamps_without_a_zone_that_look_like_midnights(imported, said):
    assert list(imported(forecast=at(" 23:00:00")).periods) == SUNDAYS
    assert "--time-zone Europe/Berlin" in warnings(said)
    assert list(imported(forecast=at(" 23:00:00"), time_zone="Europe/Berlin").periods) == MONDAYS


def test_other_stamps_without_a_zone_are_local(imported):
    assert list(imported(forecast=at(" 23:30:00"), time_zone="Europe/Berlin").periods) == SUNDAYS


def test_hours_in_utc_are_no_midnights(imported):
    instance = imported(forecast=lines("2027-03-01T22:00Z", "2027-03-01T23:00Z"))
    assert list(instance.periods) == ["2027-03-01 22:00", "2027-03-01 23:00"]


def test_the_last_day_of_all_is_not_moved_on(imported):
    orders = "item,due,qty\na,9999-12-31T23:00:00Z,7\na,2027-03-07T23:00:00Z,1\n"
    assert imported(orders=orders).receipts[0].tolist() == [0, 1, 0]


def test_a_faulty_day_is_named_by_its_row(imported):
    assert "row 3" in refusal(imported, forecast=at("T23:00Z", ["2027-02-27", "2027-02-30", "2027-03-01"]))
