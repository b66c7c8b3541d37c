import io
import zipfile
from datetime import date

import openpyxl
import pytest

from pyomo_lsp.tables.cells.books import xlsx_parts
from pyomo_lsp.tables.cells.cell import Formula
from pyomo_lsp.tables.cells.dialect import Dialect
from pyomo_lsp.tables.cells.header import find_header
from pyomo_lsp.tables.cells.table import Table
from pyomo_lsp.tables.cells.workbook import Workbook, is_workbook

from ..building import refusal

TABLE = [["item", "qty"], ["a", 5]]


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def with_saved_result(content, result):
    """openpyxl saves no result for a formula, where other programs do."""
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            text = old.read(name)
            for empty in (b"<v></v>", b"<v/>", b"<v />"):
                text = text.replace(empty, b"<v>%d</v>" % result)
            new.writestr(name, text)
    return changed.getvalue()


def read(content, title=None, role="forecast"):
    book = Workbook(content)
    sheet = (
        book.sheet(title)
        if title
        else book.likely_sheet("b.xlsx", role, lambda rows: find_header(rows, ()).score)
    )
    return sheet.title, sheet.rows


def is_plain(content):
    return xlsx_parts.Parts(content).is_large_and_plain()


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(xlsx_parts, "_LARGE", 0)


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
    assert read(with_saved_result(content, 10))[1] == [(5, 10)]
    for uncalculated in (content, with_saved_result(content, 0)):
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
