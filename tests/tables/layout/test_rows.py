import pytest

from pyomo_lsp.tables.layout.rows import drop_footnotes, fill_down
from pyomo_lsp.tables.layout.total_rows import drop_sums_over_periods, drop_totals

from ..building import table_of


@pytest.mark.parametrize(
    ("body", "left"),
    [
        ("a,5\nSource: sales\n(2 rows affected)", ["a"]),
        ("a,5\n# checked\nb,6", ["a", "b"]),
        ("a,5\n\nsee below", ["a"]),
        ("a,5\nhex nut", ["a", "hex nut"]),
        ("Source: sales\na,5", ["Source: sales", "a"]),
    ],
)
def test_notes_are_told_from_items_without_figures(body, left):
    table = table_of(f"item,qty\n{body}")
    drop_footnotes(table)
    assert table.texts(0) == left


def test_a_table_of_one_column_has_no_notes():
    table = table_of("item\nbolt with a long name")
    drop_footnotes(table)
    assert len(table.cells) == 1


def test_a_total_in_any_column_is_dropped():
    table = table_of("item,site,qty\na,North,5\na,Total,5\nTotal 5W-30,North,1\nSumme,,6")
    drop_totals(table, 2)
    assert table.remarks == ["Rows of totals are ignored: 3, 5."]


def test_sums_over_periods_are_dropped_and_a_forgotten_period_is_not():
    table = table_of("item,week,qty\na,1,5\na,Total,5\na Total,,5\nb,,6\n,,11")
    drop_sums_over_periods(table, 0, 1)
    assert table.row_numbers.tolist() == [2, 5]


@pytest.mark.parametrize(("names", "filled"), [("a,,b,", "a,a,b,b"), ("a,a,,b", "a,a,,b")])
def test_names_are_filled_down_only_if_each_is_given_once(names, filled):
    table = table_of("item,qty\n" + "\n".join(f"{name},5" for name in names.split(",")))
    fill_down(table, 0)
    assert table.texts(0) == filled.split(",")
