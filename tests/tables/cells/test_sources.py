import pandas as pd
import pytest

from pyomo_lsp.io.file_kinds import split_sheet
from pyomo_lsp.tables.cells.header import find_header
from pyomo_lsp.tables.cells.sources import read_source

from ..building import refusal, table_of


def source_of(table):
    return read_source(table, "forecast", None, lambda rows: find_header(rows, ()).score)


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "t.csv").write_bytes(text.encode())
        return source_of(tmp_path / "t.csv")

    return from_text


@pytest.mark.parametrize(
    ("text", "separator", "last_row"),
    [
        ("item,qty\na,5", ",", ("a", "5")),
        ("item;qty\na,b,c;1,5", ";", ("a,b,c", "1,5")),
        ("x\ty\n a \t5\n\x1a", "\t", ("a", "5")),
        ('item,qty\n"a, ""b""" ,5', ",", ('a, "b"', "5")),
        ("item,qty\r\r\na,5\r\r\n", ",", ("a", "5")),
    ],
)
def test_the_separator_is_the_one_that_gives_a_table(read, text, separator, last_row):
    source = read(text)
    assert (source.separator, source.rows[1:]) == (separator, [last_row])


def test_a_declared_separator_wins_and_keeps_the_row_numbers(read):
    assert read("sep=|\nitem,qty|x").rows == [(), ("item,qty", "x")]


def test_what_is_no_table(read):
    assert "not a text table" in refusal(read, "item,quantity of the week\nabc\x00def,5")
    assert "quotation mark" in refusal(read, 'item,qty\n"a,' + "5" * 140_000)
    assert "not a list" in refusal(source_of, [1, 2])


def test_a_sheet_is_named_after_a_hash_unless_a_file_has_that_name(tmp_path):
    assert split_sheet("Book.XLSX#Plan #2") == ("Book.XLSX", "Plan #2")
    assert split_sheet("a#b.csv") == ("a#b.csv", None)
    path = tmp_path / "a.xlsx#b"
    path.touch()
    assert split_sheet(str(path)) == (str(path), None)


def test_an_index_is_a_column_unless_it_only_counts():
    frame = pd.DataFrame({"item": ["a", "b"], "qty": [5, None]})
    rows = [("item", "qty"), ("a", 5), ("b", "")]
    assert source_of(frame).rows == rows
    assert source_of(frame.set_index("item")).rows == rows


def test_a_series_of_dates_gets_headings():
    series = pd.Series([5], pd.to_datetime(["2027-03-01"]))
    assert source_of(series).rows == [("period", "forecast"), ("2027-03-01", 5)]


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_the_fences_of_a_markdown_table_are_no_rows(end):
    table = table_of(end.join(["```csv", "item,W1", "a,5", "```", ""]))
    assert (table.cells.tolist(), table.row_numbers.tolist()) == ([["a", "5"]], [3])
