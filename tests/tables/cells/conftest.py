from itertools import count

import pytest

from pyomo_lsp.tables.cells.books import xlsx_parts

from .workbooks import book_of


@pytest.fixture
def xlsx(tmp_path):
    """Save rows, or a workbook, and give the path."""
    numbers = count()

    def save(rows, merged=()):
        path = tmp_path / f"book{next(numbers)}.xlsx"
        (book_of(merged, Data=rows) if isinstance(rows, list) else rows).save(path)
        return path

    return save


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(xlsx_parts, "_LARGE", 0)


@pytest.fixture(params=["small", "large"])
def any_size(request):
    if request.param == "large":
        request.getfixturevalue("all_are_large")
