"""Build workbooks for tests."""

import io
import zipfile

import openpyxl

from pyomo_lsp.tables.cells.dialect import Dialect
from pyomo_lsp.tables.cells.table import Table


def book_of(merged=(), **sheets):
    """A cell may be a pair of its value and its format. The `merged` ranges are those of the first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for r, row in enumerate(rows, 1):
            for c, cell in enumerate(row, 1):
                if isinstance(cell, tuple):
                    sheet.cell(r, c, cell[0]).number_format = cell[1]
                else:
                    sheet.cell(r, c, cell)
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    return book


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def with_saved_results(content, *results):
    """openpyxl saves no result for a formula, where other programs do."""
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            text = old.read(name).replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>")
            for result in results:
                text = text.replace(b"<v/>", b"<v>%d</v>" % result, 1)
            new.writestr(name, text)
    return changed.getvalue()


def table_in(path, role="items", **dialect):
    return Table(path, role, Dialect(**dialect))
