from pyomo_lsp.tables.cells.body import take_body
from pyomo_lsp.tables.cells.sources import Source

from ..building import refusal, rows_of


def body_of(text):
    rows = rows_of(text)
    return take_body(Source("t.csv", rows, "text", ","), list(rows[0]), 0)


def test_blank_rows_and_repeated_headers_are_left_out_and_short_rows_filled():
    body = body_of("Item,Qty\na,1\n,\nItem,Qty\nb")
    assert body.cells.tolist() == [["a", "1"], ["b", ""]]
    assert (body.row_numbers.tolist(), body.repeated_header_rows) == ([2, 5], [4])


def test_a_row_that_is_too_long_is_refused():
    assert "row 2 has 3 cells" in refusal(body_of, "Item,Qty\na,1,5")


def test_row_names_get_a_blank_heading():
    assert body_of("mean,sd\nJan 2027,5,1").headings == ["", "mean", "sd"]
