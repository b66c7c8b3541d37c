from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from pyomo_lsp.problem.size_caps import MAX_TABLE_CELLS, MAX_TABLE_ROWS
from pyomo_lsp.tables.cells.cell import cell_of, check_extent, shared, text_of

from ..building import refusal


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("  a b ", "a b"),
        (None, ""),
        (float("nan"), ""),
        (7, 7.0),
        (True, "True"),
        (Decimal("1.25"), 1.25),
        (Decimal("NaN"), ""),
        (Decimal("Infinity"), "Infinity"),
        (12345678901234567, "12345678901234567"),
        (timedelta(minutes=1.5), "90 sec"),
        (date(2027, 3, 1), "2027-03-01"),
        (datetime(2027, 3, 1), "2027-03-01"),
        (datetime(2027, 3, 1, 14, 30), "2027-03-01 14:30"),
        (datetime(2027, 2, 28, 23, tzinfo=UTC), "2027-02-28 23:00+00:00"),
        (datetime(2027, 3, 1, tzinfo=UTC), "2027-03-01"),
    ],
)
def test_any_value_becomes_text_or_a_number(value, cell):
    assert cell_of(value) == cell


def test_a_number_is_shown_as_a_spreadsheet_shows_it():
    assert [text_of(cell) for cell in (7.0, 0.1 + 0.2, "007")] == ["7", "0.3", "007"]


def test_equal_cells_become_one_object():
    first, second = shared(["Bolt".lower(), "BOLT".lower()], {})
    assert first is second


def test_a_table_may_reach_the_limits_but_not_pass_them():
    check_extent(MAX_TABLE_ROWS, MAX_TABLE_CELLS)
    assert "more rows" in refusal(check_extent, MAX_TABLE_ROWS + 1, 0)
    assert "more cells" in refusal(check_extent, 1, MAX_TABLE_CELLS + 1)
