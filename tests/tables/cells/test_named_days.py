from datetime import datetime

import pytest

from pyomo_lsp.tables.cells.named_days import named_day, named_day_within
from pyomo_lsp.tables.cells.spellings import NO_YEAR, spelling

MARCH_14 = datetime(2027, 3, 14)


@pytest.mark.parametrize(
    "label",
    [
        "W/E 2027-03-14",
        "WE 14/03/2027",
        "w.e. 14 Mar 2027",
        "We 14/03/2027",
        "WE14.03.2027",
        "Wk end 14-Mar-27",
        "Week ending Sunday, March 14th, 2027",
        "Week ended: 3/14/2027",
        "Week to 14 March 2027",
        "14 Mar 2027 (W/E)",
        "Woche bis 14.03.2027",
        "Woche endend am 14. März 2027",
        "Semaine se terminant le 14/03/2027",
        "Semaine au 14 mars 2027",
        "Semana que termina el 14 de marzo de 2027",
        "Settimana fino al 14/03/2027",
        "Week t/m 14-03-2027",
    ],
)
def test_a_week_by_its_last_day(label):
    found = spelling(label)
    assert (set(found.moments.values()), found.side, found.days) == ({MARCH_14}, "end", 7)


@pytest.mark.parametrize(
    "words", ["W/C", "w.b.", "Week of", "Week beginning", "Woche ab", "Semaine du", "Semana del"]
)
def test_a_week_by_its_first_day(words):
    found = spelling(f"{words} 2027-03-14")
    assert (found.moments, found.side) == ({"": MARCH_14}, "start")


def test_the_end_of_a_week_is_a_day_and_no_month():
    assert spelling("W/E 14 Mar").moments == {"md": datetime(NO_YEAR, 3, 14)}


def test_we_with_a_small_e_is_wednesday():
    found = spelling("We 2027-03-10")
    assert (found.moments, found.side) == ({"": datetime(2027, 3, 10)}, None)


@pytest.mark.parametrize("label", ["Actual W/E 2027-03-14", "Valid to 2027-03-14", "End 2027-03-14"])
def test_other_words_before_a_date_make_no_period(label):
    assert spelling(label) is None


@pytest.mark.parametrize(
    ("heading", "side"),
    [
        ("WeekEnding", "end"),
        ("week_end_date", "end"),
        ("End of week", "end"),
        ("Fin de semaine", "end"),
        ("Wochenende", "end"),
        ("Item / week ending", "end"),
        ("W/E date", "end"),
        ("Period start", "start"),
        ("Sales by week commencing", "start"),
        ("Wochenbeginn", "start"),
        ("Week", None),
        ("Pending date", None),
        ("Week of sale", None),
        ("Sales week to date by item", None),
        ("What we sell", None),
        ("Semana de entrega", None),
        ("Liefertermin", None),
        ("Termin KW", None),
    ],
)
def test_headings(heading, side):
    found = named_day_within(heading)
    assert (found and found.side) == side


def test_only_some_phrases_speak_of_a_week():
    assert named_day("W/E").is_of_a_week and not named_day("Month ending").is_of_a_week


@pytest.mark.parametrize(
    ("label", "first", "days"),
    [
        ("01.03.-07.03.2027", "2027-03-01", 7),
        ("01.03.2027 – 05.03.2027", "2027-03-01", 5),
        ("01/03/2027-07/03/2027", "2027-03-01", 7),
        ("03/01/2027 - 03/07/2027", "2027-03-01", 7),
        ("2027-03-01 to 2027-03-31", "2027-03-01", 31),
        ("2027-02-28/2027-03-06", "2027-02-28", 7),
        ("1-7 Mar 2027", "2027-03-01", 7),
        ("Mar 1-7, 2027", "2027-03-01", 7),
        ("Mar 29 - Apr 4, 2027", "2027-03-29", 7),
        ("28.12.-03.01.2027", "2026-12-28", 7),
        ("du 01/03/2027 au 07/03/2027", "2027-03-01", 7),
        ("KW 9 (01.03.-07.03.2027)", "2027-03-01", 7),
    ],
)
def test_a_range_goes_by_its_first_day(label, first, days):
    found = spelling(label)
    assert (set(found.moments.values()), found.side, found.days) == (
        {datetime.fromisoformat(first)},
        "start",
        days,
    )


@pytest.mark.parametrize("label", ["10-20-03-27", "2027-03-07 to 2027-03-01", "2027-03-01-06", "10.20.30.40"])
def test_what_is_no_range(label):
    assert spelling(label) is None


@pytest.mark.parametrize(("label", "number"), [("2.02401E+05", 202401), ("2,0241E+05", 202410)])
def test_a_numbered_period_in_scientific_notation(label, number):
    assert spelling(label).moments == {"": number}
