import numpy as np
import pytest

from ..building import refusal, warnings

MONTHS = "item,Mar 2027,Apr 2027\na,1,2\nb,1,2\n"
DAYS = "item,2027-03-01,2027-03-02,2027-03-03\na,1,2,3\nb,1,2,3\n"
NUMBERED = "item,1,2,3\na,1,2,3\nb,1,2,3\n"


@pytest.mark.parametrize(
    ("heading", "cell", "keywords", "cover"),
    [
        ("Shelf life (days)", 21, {}, 2),
        ("Shelf life (days)", 20, {}, 1),
        ("Shelf Life In Days", 7, {}, 0),
        ("Haltbarkeit (Monate)", 3, {}, 12),
        ("Shelf life", "3 weeks", {}, 2),
        ("Shelf life (periods)", 3, {}, 2),
        ("Shelf life (days)", 0, {}, np.inf),
        ("Shelf life (days)", 99999, {}, np.inf),
        ("Shelf life (days)", 90, {"forecast": MONTHS}, 2),
        ("Shelf life (days)", 89, {"forecast": MONTHS}, 1),
        ("Shelf life (months)", 72, {"forecast": MONTHS}, 71),
        ("Shelf life (h)", 60, {"forecast": DAYS}, 1),
        ("Shelf life", 3, {"forecast": DAYS}, 2),
        ("Max cover", 3, {}, 3),
        ("Max days of cover", 20, {}, 2),
        ("Keeps (days)", 21, {"columns": {"shelf_life": "Keeps (days)"}}, 2),
    ],
)
def test_a_time_is_rounded_down_to_periods(imported, said, heading, cell, keywords, cover):
    instance = imported(items=f"item,{heading}\na,{cell}\nb,\n", **keywords)
    assert instance.max_cover.tolist() == [cover, np.inf]
    assert not warnings(said)


def test_the_stricter_column_counts_and_the_flag_fills_in(imported, said):
    items = "item,max cover,shelf life (weeks)\na,4,3\nb,,\n"
    assert imported(items=items, max_cover=0).max_cover.tolist() == [2, 0]
    assert "Max cover in periods: 0 to 2, for 2 items" in said


@pytest.mark.parametrize(
    ("table", "phrase"),
    [
        ("item,Shelf life\na,21\nb,7\n", "head it 'Shelf life (days)'"),
        ("item,Shelf life\na,21 days\nb,7\n", "states no unit, so it is taken as periods"),
        ("item,Max cover\na,0\nb,2\n", "if it means no limit, leave the cell blank"),
        ("item,Days to expiry\na,21\nb,7\n", '--column shelf_life="Days to expiry"'),
    ],
)
def test_doubts(imported, said, table, phrase):
    imported(items=table)
    assert phrase in warnings(said)


def test_a_shelf_life_shorter_than_a_period(imported):
    items = "item,Shelf life (days)\na,21\nb,5\n"
    message = refusal(imported, items=items)
    assert "row 3, column 'Shelf life (days)': item 'b' keeps for less than a period of 1 week" in message
    assert "shorter periods, or write '1 period'" in message
    assert imported(items=items, forecast=DAYS).max_cover.tolist() == [20, 4]
    assert imported(items=items.replace(",5", ",1 period")).max_cover.tolist() == [2, 0]


def test_days_need_periods_of_a_known_length(imported):
    tables = {"forecast": NUMBERED, "items": "item,Shelf life (days)\na,21\nb,14\n"}
    assert "--period-length week" in refusal(imported, **tables)
    assert imported(**tables, period_length="week").max_cover.tolist() == [2, 1]


def test_the_flag_counts_whole_periods(imported):
    assert "--max-cover counts whole periods, not 2.5; round it down" in refusal(imported, max_cover=2.5)
    assert imported(max_cover=2).max_cover.tolist() == [2, 2]
