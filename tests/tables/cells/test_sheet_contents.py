import pytest

from pyomo_lsp.tables.cells.header import find_header
from pyomo_lsp.tables.cells.sheet_contents import Fit, contents_of

from ..building import rows_of


def contents(text, role="forecast"):
    return contents_of(rows_of(text), role, lambda rows: find_header(rows, ()).score)


@pytest.mark.parametrize(
    ("text", "role", "fit"),
    [
        ("", "forecast", Fit.BLANK),
        ("Demand plan", "forecast", Fit.NO_TABLE),
        ("Item,Setup cost\na,1", "forecast", Fit.SOME_TABLE),
        ("Item,Setup cost\na,1", "items", Fit.SUITS),
        ("Row Labels,Sum of Jan,Sum of Feb\na,1,5", "forecast", Fit.SUITS),
        ("Item,Week,Qty\na,1,5\na,2,5", "forecast", Fit.SUITS),
        ("Item,Week,Qty\na,1,5\na,2,5", "stock", Fit.SOME_TABLE),
        ("Parent,Item,Qty\na,b,5", "bom", Fit.SUITS),
    ],
)
def test_a_sheet_fits_a_role(text, role, fit):
    assert contents(text, role).fit is fit


def test_one_sheet_follows_another_only_by_dates_with_a_year():
    first = contents("Item,Nov-26,Dec-26\na,1,5")
    second = contents("Item,Date,Qty\na,2027-01-04,5\na,2027-01-11,5")
    assert second.follows(first) and not first.follows(second)
    assert not second.follows(contents("Item,Nov,Dec\na,1,5"))
