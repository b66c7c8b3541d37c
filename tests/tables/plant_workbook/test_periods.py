from datetime import date

import pytest

from pyomo_lsp import InputError
from pyomo_lsp.tables.cells.dialect import Dialect
from pyomo_lsp.tables.plant_workbook.periods import Periods
from pyomo_lsp.tables.plant_workbook.sheet_formats import DEMAND, OPEN_ORDERS

from .sheets import sheet_of

WEEKS = ["2027-03-01", "2027-03-08", "2027-03-15"]


def periods(*labels):
    return Periods(sheet_of(DEMAND, ["item", *labels], ["a", *[1] * len(labels)]), Dialect(), are_kept=False)


def due_in(labels, *dates):
    sheet = sheet_of(OPEN_ORDERS, ["item", "due", "quantity"], *(["a", due, 1] for due in dates))
    return periods(*labels).due_in(sheet.spots(1))


def test_other_columns_of_numbers_are_no_periods():
    own = periods("Price", *WEEKS, "Last year")
    assert (own.labels, own.columns) == (WEEKS, [2, 3, 4])


@pytest.mark.parametrize(("labels", "cell"), [([*WEEKS, "2027-03-2x"], "E1"), (["2027-O2-22", *WEEKS], "B1")])
def test_a_mistyped_period_at_either_end(labels, cell):
    with pytest.raises(InputError, match=f"cell {cell}: .* is not a period like"):
        periods(*labels)


def test_due_dates_of_several_kinds():
    assert due_in(WEEKS, "2027-03-09", "2027-W11", "2026-01-01", "2028-01-01") == [1, 2, -1, 3]


def test_a_due_date_is_held_against_the_periods():
    with pytest.raises(InputError, match="'W10' is not a period like '2027-03-01'"):
        due_in(WEEKS, "W10", "Mar-27")
    with pytest.raises(InputError, match="give the periods of the demand their year"):
        due_in(["W9", "W10"], "2027-03-09")
    assert due_in(["2027-W09", "2027-W10"], "2027-03-09") == [1]


def test_a_date_by_period_that_is_a_day_off(example):
    example.add("by period", [["machine", "figure", date(2027, 3, 30)], ["router", "capacity", 1920]])
    example.refused("sheet 'by period', cell C1", "lies in '2027-03-29'")
