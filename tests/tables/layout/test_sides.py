import pytest

from pyomo_lsp.tables.layout.sides import side_of_column, side_to_hand_on

from ..building import calendar_of, table_of

SATURDAYS = "2027-03-06,2027-03-13"


@pytest.mark.parametrize(
    ("heading", "side"), [("EOW", "end"), ("End date", "end"), ("Week of", "start"), ("Date", None)]
)
def test_a_heading_names_the_side(heading, side):
    named = side_of_column(table_of(f"{heading},Qty\n2027-03-06,1\n"), 0, calendar_of(SATURDAYS))
    assert (named and named.side) == side


def test_only_a_side_that_the_dates_hide_is_handed_on():
    following = ["2027-03-20", "2027-03-27"]
    assert side_to_hand_on(calendar_of(SATURDAYS).dated_by("end"), following) == "end"
    assert side_to_hand_on(calendar_of(SATURDAYS), following) is None
