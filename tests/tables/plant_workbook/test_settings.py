import pytest

from pyomo_lsp import InputError
from pyomo_lsp.tables.layout.calendar import read_calendar
from pyomo_lsp.tables.plant_workbook.settings import Settings
from pyomo_lsp.tables.plant_workbook.sheet_formats import SETTINGS

from .sheets import sheet_of

WEEKS = ["2027-03-01", "2027-03-08", "2027-03-15"]
DAYS = ["2027-03-01", "2027-03-02", "2027-03-03"]
MONTHS = ["2027-01", "2027-02", "2027-03"]


def settings(*rows):
    return Settings(sheet_of(SETTINGS, ["setting", "value"], *rows))


def check(length, labels):
    settings(["period length", length]).check_period_length(read_calendar(labels, str, None))


def test_the_settings_on_time():
    own = settings(["Time unit", "hours"], ["working days", 6], ["date order", "DMY"])
    assert (own.times.capacity_unit, own.times.working_days, own.dialect.date_order) == ("hours", 6, "dmy")


@pytest.mark.parametrize(
    ("length", "labels"),
    [
        ("week", WEEKS),
        ("7 days", WEEKS),
        ("5 working days", WEEKS),
        ("working day", DAYS),
        ("30 days", MONTHS),
        ("month", ["1", "2", "3"]),
        ("week", ["T1", "T2", "T3"]),
        ("week", ["spring", "summer"]),
        ("week", WEEKS[:1]),
    ],
)
def test_a_period_length_that_fits(length, labels):
    check(length, labels)


@pytest.mark.parametrize(
    ("length", "labels"), [("day", WEEKS), ("month", WEEKS), ("week", DAYS), ("week", MONTHS)]
)
def test_a_period_length_that_contradicts_the_periods(length, labels):
    with pytest.raises(InputError, match=r"sheet 'settings', cell B2: .* clear this cell"):
        check(length, labels)


def test_clearing_it_lets_the_dates_count(example):
    example.put("items", "leg", "lead time", "7 days")
    example.refused(example.put("settings", "period length", "value", "day"))
    example.put("settings", "period length", "value", None)
    example.check()
