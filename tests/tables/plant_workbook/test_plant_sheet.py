import pytest

from pyomo_lsp import InputError
from pyomo_lsp.tables.plant_workbook.sheet_cells import Spot, addresses
from pyomo_lsp.tables.plant_workbook.sheet_formats import BILL, ITEMS

from .sheets import sheet_of


def test_the_header_and_its_columns():
    sheet = sheet_of(ITEMS, ["Our items"], [], ["Colour", "SKU", "MOQ"], ["red", "a", 5])
    assert (sheet.header, sheet.rows, sheet.spare) == (2, [3], [0])
    assert sheet.columns == {"item": 1, "min_lot": 2}
    assert addresses([sheet.needed(3, "item"), Spot(sheet, 3, 27)]) == "B4, AB4"


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("quantity per 100", "cell C1: the column 'quantity' is missing; if 'quantity per 100' is meant"),
        ("colour", "cell D1: the column 'quantity' is missing; add it"),
    ],
)
def test_a_missing_column(heading, message):
    with pytest.raises(InputError, match=message):
        sheet_of(BILL, ["parent", "component", heading], ["a", "b", 5]).needed(1, "quantity")
