import numpy as np
import pytest

from ..building import refusal

SETUPS = "item,setup time (min)\na,30\nb,30\n"


def days(cells="8", heading="hours", last=19):
    """Working days of March 2027, but for the 2nd."""
    rows = (f"2027-03-{day:02},{cells}\n" for day in range(1, last + 1) if day % 7 not in (6, 0) and day != 2)
    return f"date,{heading}\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("table", "keywords", "capacity"),
    [
        pytest.param("week,hours\n2027-W09,32\n2027-W10,40\n2027-W11,40\n", {}, [32, 40, 40], id="long"),
        pytest.param("x,2027-03-01,2027-03-08,2027-03-15\nhours,32,40,40\n", {}, [32, 40, 40], id="wide"),
        pytest.param(days(), {}, [32, 40, 40], id="daily"),
        pytest.param("machine,capacity,unit\nP1,40,h\n", {}, [40, 40, 40], id="no periods"),
        pytest.param(
            "Capacity in hours\nmachine,capacity\nP1,40\n", {}, [40, 40, 40], id="unit in the title"
        ),
        pytest.param("machine,hours per day\nP1,8\n", {"working_days": 6}, [48, 48, 48], id="for a day"),
        pytest.param("machine,hours per year\nP1,2080\n", {}, [40, 40, 40], id="for a year"),
        pytest.param("machine,minutes\nP1,2400\n", {"capacity_unit": "h"}, [40, 40, 40], id="converted"),
    ],
)
def test_capacity_by_week_in_hours(imported, table, keywords, capacity):
    instance = imported(capacity=table, items=SETUPS, **keywords)
    assert instance.capacity == pytest.approx(capacity) and instance.setup_time[0, 0] == 0.5


def test_a_week_is_shared_between_the_months_that_it_overlaps(imported):
    mondays = np.arange("2027-03-01", "2027-05-01", 7, "datetime64[D]")
    capacity = "week,hours\n" + "".join(f"{monday},7\n" for monday in mondays)
    instance = imported(forecast="item,Mar 2027,Apr 2027\na,1,2\n", capacity=capacity)
    assert instance.capacity.tolist() == [31, 30]


def test_overtime_is_added_up_and_its_price_averaged(imported):
    instance = imported(capacity=days("480,60,30", "minutes,overtime (min),overtime cost per hour"))
    assert instance.overtime.tolist() == [240, 300, 300] and instance.overtime_cost.tolist() == [0.5] * 3


def test_flags_fill_in_for_the_table(imported):
    instance = imported(capacity="machine,hours,overtime\nP1,40,\n", overtime=5, overtime_cost=2)
    assert (instance.overtime[0], instance.overtime_cost[0]) == (5, 2)
    assert imported(capacity=40, overtime="Unlimited", overtime_cost=2).overtime[0] == np.inf


@pytest.mark.parametrize(
    ("table", "phrase"),
    [
        (days(last=16), "period 2027-03-15 has no capacity, or only a part"),
        (days() + "2027-03-19,8\n", "period 2027-03-19 is repeated"),
        ("x,2027-03-01,2027-03-02\nhours,8,-8\n", "is no capacity"),
        ("capacity\n40\n32\n", "has no period column"),
        ("machine,capacity,unit\nP1,40,h\nP2,900,min\n", "has several units"),
        ("machine,hours per day\nP1,8\n", "--working-days"),
        ("machine,hours per shift\nP1,8\n", "is for one shift"),
        ("machine,hours\nP1,40\nP2,30\n", "there are 2 capacities for a period"),
    ],
)
def test_faults(imported, table, phrase):
    assert phrase in refusal(imported, capacity=table)
