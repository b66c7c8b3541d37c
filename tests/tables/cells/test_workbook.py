from datetime import date

import pytest

from pyomo_lsp.tables.cells.books import xlsx_parts
from pyomo_lsp.tables.cells.cell import Formula
from pyomo_lsp.tables.cells.dialect import Dialect
from pyomo_lsp.tables.cells.header import find_header
from pyomo_lsp.tables.cells.table import Table
from pyomo_lsp.tables.cells.workbook import Workbook, is_workbook

from ..building import refusal
from .workbooks import book_of, saved, with_saved_results

TABLE = [["item", "qty"], ["a", 5]]


def read(content, title=None, role="forecast"):
    book = Workbook(content)
    sheet = (
        book.sheet(title)
        if title
        else book.likely_sheet("b.xlsx", role, lambda rows: find_header(rows, ()).score)
    )
    return sheet.title, sheet.rows


def is_plain(content):
    return xlsx_parts.XlsxArchive(content).is_large_and_plain()


def test_the_sheet_is_the_one_named_or_that_of_the_role_or_the_first_table():
    content = saved(book_of(Cover=[["Read me"]], Stock=TABLE, North=TABLE, South=TABLE))
    assert read(content, "SOUTH")[0] == "South"
    assert read(content, role="stock")[0] == "Stock"
    assert read(content)[0] == "North"
    assert "the sheets are 'Cover', 'Stock'" in refusal(read, content, "East")


def test_a_hidden_sheet_is_passed_over():
    book = book_of(Shown=TABLE, Forecast=TABLE)
    book["Forecast"].sheet_state = "hidden"
    assert read(saved(book))[0] == "Shown"


def test_cells_are_as_a_spreadsheet_shows_them():
    book = book_of(S=[[7, 7, date(2027, 3, 1), "a_x0020_b ", "#REF!"]])
    book["S"]["A1"].number_format = "000"
    assert read(saved(book))[1] == [("007", 7, "2027-03-01", "a b", "#REF!")]


def test_a_formula_counts_only_once_it_is_calculated():
    content = saved(book_of(S=[[5, "=A1*2"]]))
    assert read(with_saved_results(content, 10))[1] == [(5, 10)]
    for uncalculated in (content, with_saved_results(content, 0)):
        [(_, cell)] = read(uncalculated)[1]
        assert isinstance(cell, Formula)


def test_a_name_that_starts_like_a_formula_stays_a_name():
    [(cell,)] = read(saved(book_of(S=[["=Bracket"]])))[1]
    assert cell == "=Bracket" and not isinstance(cell, Formula)


def test_an_uncalculated_heading_or_name_is_refused(tmp_path):
    path = tmp_path / "t.xlsx"
    book_of(S=[["item", "qty", "=B1"], ["a", 5, 6]]).save(path)
    assert "row 1: '=B1' is a formula" in refusal(Table, path, "forecast", Dialect())
    book_of(S=[["item", "qty"], ["=C1", 5]]).save(path)
    assert "row 2, column 'item'" in refusal(Table(path, "forecast", Dialect()).texts, 0)


def test_a_damaged_workbook_is_an_input_error():
    content = saved(book_of(S=TABLE))[:200]
    assert is_workbook(content) and not is_workbook(b"PK,qty")
    assert "not a readable workbook" in refusal(read, content)


def test_a_small_workbook_needs_no_quick_reader():
    assert not is_plain(saved(book_of(S=TABLE)))


def test_the_quick_reader_sees_the_same(all_are_large):
    content = saved(book_of(Empty=[], S=[*TABLE, [date(2027, 3, 1), 0.5]]))
    assert is_plain(content)
    assert read(content) == ("S", [("item", "qty"), ("a", 5), ("2027-03-01", 0.5)])


@pytest.mark.parametrize(
    ("place", "value", "number_format"),
    [("A3", "=B2*2", "General"), ("A3", "#N/A", "General"), ("AAA9000", 1, "General")],
    ids=["formula", "error", "stray cell"],
)
def test_the_quick_reader_gets_nothing_that_it_would_misread(all_are_large, place, value, number_format):
    book = book_of(S=TABLE)
    book["S"][place] = value
    book["S"][place].number_format = number_format
    assert not is_plain(saved(book))


def test_one_result_does_not_vouch_for_the_other_formulas():
    content = saved(book_of(S=[[5, "=A1*2", "=A1*3"]]))
    [(_, calculated, placeholder)] = read(with_saved_results(content, 10, 0))[1]
    assert calculated == 10 and isinstance(placeholder, Formula)


def test_a_zero_among_many_results_is_one_with_a_warning():
    content = saved(book_of(S=[[5, "=A1*2", "=A1*3", "=A1*4", "=A1*0"]]))
    sheet = Workbook(with_saved_results(content, 10, 15, 20, 0)).sheet("S")
    assert sheet.rows == [(5, 10, 15, 20, 0)]
    assert "may be out of date" in sheet.warnings[0]


@pytest.mark.parametrize(
    ("days", "read_as"),
    [
        pytest.param(["01-31", "02-28"], ["01-01", "02-01"], id="month ends"),
        pytest.param(["01-01", "02-01"], ["01-01", "02-01"], id="month starts"),
        pytest.param(["01-04", "01-11"], ["01-04", "01-11"], id="weeks of one month"),
    ],
)
def test_a_date_shown_as_a_month_is_that_month(any_size, days, read_as):
    content = saved(book_of(S=[[(date.fromisoformat(f"2027-{day}"), "mmm-yy") for day in days]]))
    assert read(content)[1] == [tuple(f"2027-{day}" for day in read_as)]


def test_a_cell_is_named_as_in_the_spreadsheet(any_size, xlsx):
    table = Table(xlsx([[], [], [None, None, "item", "Stock"], [None, None, "a", 5]]), "items", Dialect())
    assert table.place(0, table.column("initial_inventory")).endswith("row 4, column 'Stock' (cell D4)")
