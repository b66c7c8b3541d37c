"""31 December 2029 is in week 1 of 2030, 1 January 2027 in week 53 of 2026, and 2 January 2028 in week 52."""

from datetime import date, timedelta

import pytest

from ..building import calendar_of, layout_of


def weeks_from(first, count, step=7):
    return [first + timedelta(step * n) for n in range(count)]


@pytest.mark.parametrize("order", ["by item", "by date", "by year and week", "backwards"])
@pytest.mark.parametrize(
    "days",
    [
        pytest.param(weeks_from(date(2029, 12, 10), 6), id="within"),
        pytest.param(weeks_from(date(2029, 12, 31), 4), id="first"),
        pytest.param(weeks_from(date(2029, 12, 10), 4), id="last"),
        pytest.param(weeks_from(date(2029, 12, 17), 28, step=1), id="daily"),
        pytest.param(weeks_from(date(2026, 12, 13), 4), id="53 last"),
        pytest.param(weeks_from(date(2027, 1, 3), 4), id="53 first"),
        pytest.param(weeks_from(date(2027, 12, 19), 5), id="52 within"),
        pytest.param(weeks_from(date(2028, 1, 2), 4), id="52 first"),
    ],
)
def test_the_week_of_new_year_finds_its_place(days, order):
    key = {
        "by item": lambda row: row,
        "by date": lambda row: row[1],
        "by year and week": lambda row: f"{row[1]:%Y%V}",
        "backwards": lambda row: -row[1].toordinal(),
    }[order]
    rows = sorted(((item, day) for item in "ab" for day in days), key=key)
    layout = layout_of("item,year,week,qty\n" + "".join(f"{item},{day:%Y,%V},1\n" for item, day in rows))
    mondays = [day - timedelta(day.weekday()) for _, day in rows]
    assert [layout.calendar.keys[t].date() for t in layout.period] == mondays
    assert layout.calendar.labels == sorted({f"{day:%G-W%V}" for day in days})


def test_a_whole_year_that_ends_with_week_1():
    days = weeks_from(date(2029, 1, 8), 52)
    layout = layout_of(
        "item,year,week,qty\n" + "".join(f"{k},{day:%Y,W%V},1\n" for k in "ab" for day in days)
    )
    assert layout.calendar.labels[-2:] == ["2029-W52", "2030-W01"] and len(layout.calendar.labels) == 52


def test_labels_that_hold_both():
    calendar = calendar_of("2029-W51,2029-W52,2029-W01,2030-W02")
    assert calendar.labels == ["2029-W51", "2029-W52", "2030-W01", "2030-W02"] and calendar.notes


def test_a_slow_item_s_weeks_stay():
    assert calendar_of("2029-W01,2029-W20,2029-W37,2029-W52").labels[0] == "2029-W01"


def test_the_next_item_s_first_week_stays():
    layout = layout_of("item,year,week,qty\na,2029,2,1\na,2029,52,1\nb,2029,1,1")
    assert layout.calendar.labels == ["2029-W01", "2029-W02", "2029-W52"]
