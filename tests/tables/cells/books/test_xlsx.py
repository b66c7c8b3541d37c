from pyomo_lsp.tables.cells.books.xlsx import XlsxBook
from pyomo_lsp.tables.cells.books.xlsx_parts import XlsxArchive
from pyomo_lsp.tables.cells.cell import Formula

from ..workbooks import book_of, saved


def test_cells_are_unescaped_and_a_formula_without_a_value_is_marked():
    content = saved(book_of(Data=[["a_x0009_b", (0.2, "0%"), "=B1*2"]]))
    [row] = XlsxBook(content, XlsxArchive(content)).rows("Data")
    assert row == ("a\tb", "20%", "=B1*2") and isinstance(row[2], Formula)
