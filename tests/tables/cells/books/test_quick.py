from pyomo_lsp.tables.cells.books.quick import QuickBook
from pyomo_lsp.tables.cells.books.sheet import Merge, Sheet
from pyomo_lsp.tables.cells.books.xlsx_parts import XlsxArchive

from ..workbooks import book_of, saved

CONTENT = saved(book_of(["B1:C1"], Data=[[None, "Title"], [None, (7, "000"), 2]]))


def test_formats_are_looked_up_beside_the_values():
    assert list(QuickBook(CONTENT, XlsxArchive(CONTENT)).rows("Data")) == [("", "Title", ""), ("", "007", 2)]


def test_without_the_archive_it_says_what_it_cannot_see():
    sheet = Sheet("Data")
    QuickBook(CONTENT).describe(sheet)
    assert sheet.merges == [Merge(0, 1, 0, 2)] and "cannot be seen" in sheet.warnings[0]
