from datetime import date

import pytest

from pyomo_lsp.tables.cells.books.formats import changes_meaning, shown
from pyomo_lsp.tables.cells.cell import Month


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (110, '"P"00000', "P00110"),
        (7, r"\P0000", "P0007"),
        (123456, '"P"000', "P123456"),
        (12034, "000-000", "012-034"),
        (12034, r"00\.000", "12.034"),
        (7, '0"-A"', "7-A"),
        (5, '"KW "0', "KW 5"),
        (7, '[Blue]"No. "General;@', "No. 7"),
        (0.2, "0%", "20%"),
        (0.07, "0.0%;[Red]-0.0%", "7%"),
        (30, '0 "min"', "30 min"),
        (1.125, '0.0" h"', "1.1250 h"),
        (1400, '#,##0 "days"', "1400 days"),
    ],
)
def test_a_format_that_changes_the_meaning_gives_the_text(value, number_format, text):
    cell = shown(value, number_format)
    assert (cell, cell.value) == (text, value)
    assert changes_meaning(number_format)


@pytest.mark.parametrize(
    "number_format",
    [
        *("General", "@", "0", "0.00", "#,##0", r"#\ ##0", "0.00E+00", "# ?/?", '0"%"', "+0;-0", '#,##0,"k"'),
        *('0 "pcs"', '#,##0 "€"', '"EUR "0', '"$"000', "[$€-407] 0", '_-* #,##0_-;-* #,##0_-;_-* "-"_-'),
    ],
)
def test_a_quantity_stays_a_number(number_format):
    cell = shown(1200, number_format)
    assert isinstance(cell, float) and cell == 1200


@pytest.mark.parametrize("value", [1.5, -3])
def test_only_a_natural_number_is_a_code(value):
    assert shown(value, "000") == value


@pytest.mark.parametrize(
    ("number_format", "is_month"),
    [("mmm-yy", True), ("[$-407]MMMM\\ YYYY;@", True), ("d-mmm", False), ("[mm]", False), ("mm:ss", False)],
)
def test_a_date_is_a_month_if_its_day_is_hidden(number_format, is_month):
    assert isinstance(shown(date(2027, 1, 31), number_format), Month) == is_month
