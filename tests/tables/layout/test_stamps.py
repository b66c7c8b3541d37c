from zoneinfo import ZoneInfo

import pytest

from pyomo_lsp.tables.layout.local_time import local_labels
from pyomo_lsp.tables.layout.stamps import stamps_among

from ..building import calendar_of, table_of


def days_of(labels, **dialect):
    table = table_of("Item,Qty\nA,1\n", **dialect)
    return local_labels(
        table, labels, "Date", lambda days: calendar_of(",".join(days)), whole_days=True
    ).labels


def test_a_stamp_is_its_day_and_its_seconds():
    stamps = stamps_among(["soon", "2027-03-01 1:30 pm"])
    assert (stamps.positions.tolist(), stamps.days, stamps.seconds.tolist()) == (
        [1],
        ["2027-03-01"],
        [48_600],
    )


def test_a_long_text_is_no_stamp():
    assert stamps_among(["1" * 5000 + " " * 5000 + "x:00"]) is None


@pytest.mark.parametrize("zone", [None, ZoneInfo("Europe/Berlin")])
def test_stamps_in_utc_are_moved_beside_local_ones(zone):
    labels = ["2027-03-07T23:00:00Z", "2027-03-14T23:00:00Z", "2027-03-22T00:00:00+01:00"]
    assert days_of(labels, time_zone=zone) == ["2027-03-08", "2027-03-15", "2027-03-22"]


def test_one_afternoon_is_no_midnight():
    assert days_of(["2027-03-07T15:00:00Z"]) == ["2027-03-07"]
