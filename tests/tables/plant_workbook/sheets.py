"""Sheets that are made from rows, without a file."""

from pyomo_lsp.tables.cells.books.sheet import Sheet
from pyomo_lsp.tables.plant_workbook.plant_sheet import PlantSheet
from pyomo_lsp.tables.plant_workbook.sheet_formats import FORMATS
from pyomo_lsp.tables.plant_workbook.workbook_entries import WorkbookEntries

USUAL_SHEETS = ["settings", "demand", "items", "machines", "routes", "bill", "open orders"]


def sheet_of(form, *rows):
    saved = Sheet(form.title)
    saved.rows += [tuple(float(cell) if type(cell) is int else cell for cell in row) for row in rows]
    return PlantSheet(form, saved)


def entries_of(ignored=(), **rows_by_title):
    """Two items over two weeks, unless those sheets are given."""
    given = {
        "demand": [["item", "W1", "W2"], ["a", 10, 20]],
        "items": [["item", "holding cost"], ["a", 1], ["b", 2]],
    } | {title.replace("_", " "): rows for title, rows in rows_by_title.items()}
    return WorkbookEntries({form: sheet_of(form, *given.get(form.title, ())) for form in FORMATS}, ignored)
