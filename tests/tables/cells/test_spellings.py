from datetime import datetime

import pytest

from pyomo_lsp.tables.cells.spellings import NO_YEAR, Spelling, names_a_period, spelling

MARCH_8 = datetime(2027, 3, 8)  # the Monday of ISO week 10, as week 1 starts on 4 January


@pytest.mark.parametrize(
    "label",
    [
        "2027-03-08",
        "2027 Mar 8",
        "8 März 2027",
        "08-Mar-27",
        "Monday, March 8th, 2027",
        "8 de marzo de 2027",
        "w/c 8 Mar 2027",
        "20270308",
        "46454",  # 1 January 2027 is day 46388 of a spreadsheet, and this is 66 days on
        "46454.0",
        "2027-03-08T00:00:00Z",
        "2027-03-08 12:00 AM",
        "2027-03-08/2027-03-14",
    ],
)
def test_one_date_in_many_spellings(label):
    assert spelling(label) == Spelling("date", {"": MARCH_8})


@pytest.mark.parametrize(
    ("label", "kind", "moment"),
    [
        ("2027-03-08 2:30 pm", "date", datetime(2027, 3, 8, 14, 30)),
        ("1 Jan 68", "date", datetime(2068, 1, 1)),
        ("1 Jan 69", "date", datetime(1969, 1, 1)),
        ("2027-W10", "week", MARCH_8),
        ("2027-W10-1", "week", MARCH_8),
        ("KW 10/2027", "week", MARCH_8),
        ("27W10", "week", MARCH_8),
        ("2026-W53", "week", datetime(2026, 12, 28)),
        ("Q3 2027", "quarter", datetime(2027, 7, 1)),
        ("2027Q3", "quarter", datetime(2027, 7, 1)),
        ("juillet 2027", "month", datetime(2027, 7, 1)),
        ("2027M07", "month", datetime(2027, 7, 1)),
        ("M07 2027", "month", datetime(2027, 7, 1)),
        ("Dez", "m", 12),
        ("Woche 7", "w", 7),
        ("P9", "p", 9),
        ("7", "", 7),
        ("Feb W3", "week of month", 203),
        ("Feb 27 W3", "week of month", 32603),
    ],
)
def test_labels_with_one_meaning(label, kind, moment):
    assert spelling(label) == Spelling(kind, {"": moment})


@pytest.mark.parametrize(
    ("label", "moments"),
    [
        ("01/02/2027", {"dmy": datetime(2027, 2, 1), "mdy": datetime(2027, 1, 2)}),
        ("13/02/2027", {"dmy": datetime(2027, 2, 13)}),
        ("03/02/01", {"dmy": datetime(2001, 2, 3), "mdy": datetime(2001, 3, 2), "ymd": datetime(2003, 2, 1)}),
        ("2027-10", {"ym": datetime(2027, 10, 1), "yw": MARCH_8}),
        ("Feb-29", {"my": datetime(2029, 2, 1), "md": datetime(NO_YEAR, 2, 29)}),
    ],
)
def test_every_possible_meaning_is_kept(label, moments):
    assert spelling(label).moments == moments


@pytest.mark.parametrize("label", ["", "Total", "-5", "2027-02-30", "2027-W54", "Q5 2027", "x" * 60 + "1"])
def test_what_is_no_period(label):
    assert spelling(label) is None


def test_a_number_or_a_code_may_be_something_else():
    assert all(map(names_a_period, ["W1", "Jan", "20270308"]))
    assert not any(map(names_a_period, ["7", "46454", "2027.10", "K1", "Item"]))


def test_a_numbered_period_in_scientific_format():
    assert spelling("1.1E+01") == spelling("11")
