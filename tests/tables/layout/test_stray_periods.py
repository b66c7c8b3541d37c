import pytest

from pyomo_lsp.tables.layout.stray_periods import check_stray_periods

from ..building import refusal, table_of


def warnings_of(headings):
    table = table_of(f"Item,{headings}\nA,1,5,9\n")
    table.used = {0: "item", 1: "period column", 2: "period column"}
    check_stray_periods(table, [1, 2])
    return table.warnings


def test_a_spoilt_period_is_refused():
    assert "'Mra-27' is not a period like 'Jan-27'" in refusal(warnings_of, "Jan-27,Feb-27,Mra-27")


@pytest.mark.parametrize(
    ("headings", "count"),
    [("Jan,Feb,Mra", 1), ("Oktober,November,Dezmeber", 1), ("Jan,Feb,Weight", 0), ("Jan,Feb,Total", 0)],
)
def test_a_heading_like_the_next_month_is_warned_of(headings, count):
    assert len(warnings_of(headings)) == count
