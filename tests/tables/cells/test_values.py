import numpy as np
import pytest

from ..building import refusal, table_of
from ..following import demand_of

WIDE = [["Item", "W1", "W2"], ["a", 1, 2], ["b", 3, 9]]


@pytest.mark.parametrize("total", [["#REF!", 11], ["=SUM(B2:B3)", "=SUM(C2:C3)"]])
def test_a_formula_may_fail_in_the_row_of_totals(imported, xlsx, total):
    assert demand_of(imported(forecast=xlsx([*WIDE, ["Total", *total]]))) == {"a": [1, 2], "b": [3, 9]}


def test_the_same_error_in_an_items_row_is_refused(imported):
    message = refusal(imported, forecast="Item,W1,W2\nTotal,#REF!,3\na,#REF!,1\nb,2,2\n")
    assert "row 3, column 'W1': '#REF!'" in message


def test_the_first_cell_that_is_no_number_is_named():
    table = table_of("Item,W1,W2\na,1,x\nb,y,2")
    message = refusal(table.numbers, np.array([0, 0, 1, 1]), np.array([1, 2, 1, 2]))
    assert "row 2, column 'W2': 'x'" in message


def test_a_column_shows_its_decimal_mark():
    table = table_of("Item;Stock;Cost\na;1.200;1.200\nb;2,5;2.5")
    assert [table.numbers(np.arange(2), c).tolist() for c in (1, 2)] == [[1200, 2.5], [1.2, 2.5]]


def test_a_columns_distinct_texts_include_its_blanks_and_errors():
    table = table_of("Item,Status,Qty\na,open,1\nb,,2\nc,#N/A,3\nd,open,4")
    assert table.distinct_texts(1) == {"open", "", "#N/A"}
