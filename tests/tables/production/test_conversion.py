import pytest

from ..building import refusal

HOURS = {"capacity": 40, "capacity_unit": "hours"}


def items(heading, first, second=None):
    return f"item,{heading}\na,{first}\nb,{first if second is None else second}\n"


@pytest.mark.parametrize(
    ("heading", "cell", "keywords", "key", "value"),
    [
        ("Setup time", "0:45", {}, "setup_time", 0.75),
        ("Setup time", 2, {}, "setup_time", 2),
        ("Setup time (shifts)", 0.5, {"shift_length": "7.5h"}, "setup_time", 3.75),
        ("Setup time (days)", 0.5, {"day_length": "16h"}, "setup_time", 8),
        ("Unit time (min/100 pcs)", 30, {}, "unit_time", 0.005),
        ("Run rate", 50, {}, "unit_time", 0.02),
        ("Lead time (working days)", 6, {}, "lead_time", 2),
        ("Lead time (working days)", 6, {"working_days": 6}, "lead_time", 1),
        ("Lead time (hours)", 200, {}, "lead_time", 2),
        ("Lead time (periods)", 2, {}, "lead_time", 2),
        ("Holding cost per day", 2, {}, "holding_cost", 14),
        ("Holding cost per quarter", 13, {}, "holding_cost", 1),
        ("Holding cost per year", 24, {"period_length": "month"}, "holding_cost", 2),
        ("Unit cost per 1000", 250, {}, "unit_cost", 0.25),
    ],
)
def test_figures_come_in_hours_and_weeks(imported, heading, cell, keywords, key, value):
    assert getattr(imported(items=items(heading, cell), **HOURS, **keywords), key).flat[0] == value


@pytest.mark.parametrize(
    ("first", "second", "times"),
    [("1 h", "30 min", [1, 0.5]), ("30 min", "1 h", [30, 60]), ("0", "1 h", [0, 1])],
)
def test_without_a_capacity_the_first_row_with_a_unit_sets_it(imported, first, second, times):
    assert imported(items=items("Setup time", first, second)).setup_time[:, 0].tolist() == times


@pytest.mark.parametrize(
    ("heading", "keywords", "phrase"),
    [
        ("Setup time (shifts)", {}, "--shift-length 8h"),
        ("Setup time (days)", {"day_length": "1 shift"}, "--day-length 8h"),
        ("Setup time (weeks)", {}, "weeks are no measure of a machine's time"),
        ("Lead time (days)", {"forecast": "item,1,2\na,5,6\nb,5,6\n"}, "--period-length week"),
        ("Run rate (pcs/h)", {}, "must be 0 or more"),
    ],
)
def test_what_a_unit_leaves_open_is_asked_for(imported, heading, keywords, phrase):
    assert phrase in refusal(imported, items=items(heading, 1, -1), **HOURS, **keywords)
