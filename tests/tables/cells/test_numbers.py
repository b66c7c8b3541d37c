import math

import numpy as np
import pytest

from pyomo_lsp.tables.cells.numbers import marks_shown, number_in, readings, significant

from ..building import refusal


def never_asked(text, values):
    pytest.fail(f"{text} leaves no doubt")


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        ("12", 12, 12),
        ("1.5", 1.5, None),
        ("1,5", None, 1.5),
        ("1.200", 1.2, 1200),
        ("1,200", 1200, 1.2),
        ("0.200", 0.2, None),
        ("1,234.5", 1234.5, None),
        ("1.234.567", None, 1234567),
        ("1\xa0234,5", None, 1234.5),
        ("1'234.5", 1234.5, None),
        ("12,34,567", 1234567, None),
        ("€ 5", 5, 5),
        ("(30)", -30, -30),
        ("30-", -30, -30),
        ("−3", -3, -3),
        ("1.5E3", 1500, None),
        ("1,23,4", None, None),
        ("inf", None, None),
        ("", None, None),
    ],
)
def test_a_text_is_read_with_each_decimal_mark(text, with_point, with_comma):
    assert readings(text) == (with_point, with_comma)


def test_only_cells_that_leave_no_doubt_show_a_mark():
    assert marks_shown(["12", "1.200", "x", 1.5]) == set()
    assert marks_shown(["1.200", "2,5%"]) == {"comma"}
    assert marks_shown(["1.5", "2,5"]) == {"point", "comma"}


@pytest.mark.parametrize(("mark", "value"), [("point", 1.2), ("comma", 1200)])
def test_the_caller_settles_a_doubt(mark, value):
    assert number_in("1.200", False, lambda text, values: mark) == value


@pytest.mark.parametrize("cell", ["", "-", "N/A", "null"])
def test_blanks(cell):
    assert math.isnan(number_in(cell, False, never_asked))


def test_a_percentage_counts_only_where_one_is_expected():
    assert number_in("0,7%", True, never_asked) == 0.007
    assert "not a number" in refusal(number_in, "5%", False, never_asked)


@pytest.mark.parametrize(("cell", "phrase"), [("=A1*2", "formula"), ("1e31", "limit"), (-1e31, "limit")])
def test_what_is_no_usable_number(cell, phrase):
    assert phrase in refusal(number_in, cell, False, never_asked)


def test_significant_digits():
    assert significant(np.array([[123456.0, 0.00123456]]), 3).tolist() == [[123000, 0.00123]]
