import numpy as np
import pytest

from pyomo_lsp.tables.cells.dialect import Dialect
from pyomo_lsp.tables.plant_workbook.excerpt import Excerpt, with_settings_for_flags
from pyomo_lsp.tables.plant_workbook.sheet_cells import Spot
from pyomo_lsp.tables.plant_workbook.sheet_formats import DEMAND

from .sheets import sheet_of


def test_cells_of_one_row_keep_their_places_when_some_are_dropped():
    sheet = sheet_of(DEMAND, ["item", "W1", "W2", "W3"], ["a", 5, 6, "7"])
    table = Excerpt([sheet.heading(0)], [[Spot(sheet, 1, column) for column in (1, 2, 3)]], Dialect())
    table.keep_rows(np.array([True, False, True]))
    assert table.numbers(table.all_rows, 0).tolist() == [5, 7]
    assert [table.place(row, 0) for row in (None, 1)] == [
        "sheet 'demand', cell A1",
        "sheet 'demand', cell D2",
    ]


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        (
            "how long? Say so, as in --shift-length 8h",
            "how long? Say so, as in the setting 'shift length' = 8h",
        ),
        ("5 days; --working-days changes that", "5 days; the setting 'working days' changes that"),
        ("it is unclear; say which with --decimal point", "it is unclear"),
        ("'a--b' is no date; correct it", "'a--b' is no date; correct it"),
    ],
)
def test_flags_become_settings(message, reworded):
    assert with_settings_for_flags(message) == reworded
