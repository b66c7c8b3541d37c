"""Tell a plant workbook from any other, by the row of its settings that states the format's version."""

import io
import os
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ...io.files import PathLike, read_bytes
from ...io.instance_file import WORKBOOK_SUFFIXES
from ...problem.errors import InputError
from ..cells.cell import Rows
from ..cells.vocabulary import word
from ..cells.workbook import _opened, is_workbook
from .layout import DEMAND, ITEMS, SETTINGS, VERSION

_SHEETS_OF_A_PLAN = {"summary", "plan", "stock"}


class Marker(NamedTuple):
    """The place of the cell that says `VERSION`, counting from 0."""

    title: str
    cells: Rows
    row: int
    column: int


class Book:
    def __init__(self, content: bytes) -> None:
        if not is_workbook(content):
            raise InputError("this is a table; build an instance from it with pyomo-lsp import")
        self._book = _opened(content)
        self.titles = self._book.titles

    def rows(self, title: str) -> Rows:
        return list(self._book.rows(title))


def marker_of(book: Book) -> Marker | None:
    for title in filter(SETTINGS.is_called, book.titles):
        cells = book.rows(title)
        for r, row in enumerate(cells):
            for c, cell in enumerate(row):
                if isinstance(cell, str) and word(cell) == word(VERSION):
                    return Marker(title, cells, r, c)
    return None


def is_plant_workbook(source: Any) -> bool:
    """`source` is whatever was given as a table. One that cannot be read is left to its own reader."""
    if not isinstance(source, str | os.PathLike) or Path(source).suffix.lower() not in WORKBOOK_SUFFIXES:
        return False
    with suppress(InputError):
        if os.path.isfile(source) and _may_have_settings(content := read_bytes(source)):
            return marker_of(Book(content)) is not None
    return False


def _may_have_settings(content: bytes) -> bool:
    """Opening a workbook of a million order lines takes seconds, but its list of sheets is short."""
    with (
        suppress(Exception),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
        archive.open("xl/workbook.xml") as part,
    ):
        return SETTINGS.title.encode() in part.read(len(content) * 100).lower()
    return True


def refuse_as_plan(path: PathLike) -> None:
    if is_plant_workbook(path):
        raise InputError(
            f"{path}: this is a plant workbook, which holds no plan; give it as the instance, and as the "
            "plan a file that solve saved with -o"
        )


def not_a_plant(titles: Iterable[str]) -> InputError:
    """Say what a workbook without the marker seems to be."""
    titles = list(titles)
    if _SHEETS_OF_A_PLAN.issubset(map(word, titles)):
        return InputError("this is the workbook of a plan; give the instance that it was solved from")
    advice = "this is a table; build an instance from it with pyomo-lsp import"
    if all(any(map(layout.is_called, titles)) for layout in (DEMAND, ITEMS)):
        advice += (
            f". If it was a plant workbook, put back its sheet {SETTINGS.title!r} with the row {VERSION!r}, "
            "which pyomo-lsp example -o new.xlsx has"
        )
    return InputError(advice)
