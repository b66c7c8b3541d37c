import pytest

from ..building import refusal, warnings

ITEMS = "item,Lead Time\na,30\nb,7\n"


def test_a_lead_time_far_beyond_the_horizon_needs_its_unit(imported):
    message = refusal(imported, items=ITEMS)
    assert "row 2, column 'Lead Time'" in message
    assert "--lead-time-unit days or --lead-time-unit periods" in message


@pytest.mark.parametrize(
    ("unit", "periods"), [("days", [5, 1]), ("periods", [30, 7]), ("working days", [6, 2])]
)
def test_the_flag_gives_the_unit(imported, said, unit, periods):
    assert imported(items=ITEMS, lead_time_unit=unit).lead_time.tolist() == periods
    assert "Lead Time" not in warnings(said)


def test_a_unit_in_the_table_goes_before_the_flag(imported):
    items = "item,Lead Time (weeks)\na,2\nb,1\n"
    assert imported(items=items, lead_time_unit="days").lead_time.tolist() == [2, 1]


@pytest.mark.parametrize(("periods", "is_warned_of"), [("W{}", True), ("2027-03-{:02}", False)])
def test_a_long_one_within_the_horizon_may_be_days(imported, said, periods, is_warned_of):
    forecast = "item,period,forecast\n" + "".join(f"a,{periods.format(t)},5\n" for t in range(1, 21))
    assert imported(forecast=forecast, items="item,lead time\na,14\n").lead_time.tolist() == [14]
    assert ("may be days" in warnings(said)) == is_warned_of


@pytest.mark.parametrize("heading", ["Supplier Lead Time", "Planned Deliv. Time", "Replenishment time"])
def test_the_headings_of_purchased_items(imported, heading):
    assert imported(items=ITEMS.replace("Lead Time", heading), lead_time_unit="days").lead_time.tolist() == [
        5,
        1,
    ]


def test_a_column_may_give_each_items_unit(imported):
    assert imported(items="item,Lead time,Lead time unit\na,3,days\nb,2,weeks\n").lead_time.tolist() == [1, 2]
    assert "'soon' is no unit of time" in refusal(imported, items="item,Lead time,Lead time unit\na,3,soon\n")
