"""Tell a plant workbook from any other, by the row of its settings that states the format's version."""

import io
import os
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ...io.file_kinds import IS_A_TABLE, WORKBOOK_SUFFIXES, suffix_of
from ...io.files import PathLike, read_bytes
from ...problem.errors import InputError
from ...problem.size_caps import MAX_FILE_BYTES
from ..cells.books.sheet import Sheet
from ..cells.vocabulary import word
from ..cells.workbook import Workbook, is_workbook
from .sheet_formats import DEMAND, FORMATS, ITEMS, SETTINGS, VERSION

PUT_BACK = (
    f"put back its sheet {SETTINGS.title!r} with the row {VERSION!r}, which pyomo-lsp example -o new.xlsx has"
)

_PARTS_WITH_TITLES = ("xl/workbook.xml", "content.xml")
_LEAST_SHEETS_OF_A_PLANT = 4  # any planner may call two or three sheets as we do
_SHEETS_OF_A_PLAN = {"summary", "plan", "stock"}


class Marker(NamedTuple):
    """The place of the cell that says `VERSION`, counting from 0."""

    sheet: Sheet
    row: int
    column: int


def marker_of(book: Workbook) -> Marker | None:
    """The search starts at the bottom, as the instance's name at the top could say anything."""
    for sheet in map(book.sheet, filter(SETTINGS.is_called, book.titles)):
        for r, row in reversed(list(enumerate(sheet.rows))):
            for c, cell in enumerate(row):
                if isinstance(cell, str) and word(cell) == word(VERSION):
                    return Marker(sheet, r, c)
    return None


def opened_if_a_plant(source: Any) -> Workbook | None:
    """`source` is whatever was given as a table. One that cannot be read is left to its own reader."""
    with suppress(InputError):
        book = _opened_if_it_mentions(source, SETTINGS.title)
        if book is not None and marker_of(book) is not None:
            return book
    return None


def is_plant_workbook(source: Any) -> bool:
    return opened_if_a_plant(source) is not None


def has_lost_its_marker(source: Any) -> bool:
    """Tell whether a workbook that is no plant workbook has the sheets of one."""
    with suppress(InputError):
        book = _opened_if_it_mentions(source, ITEMS.title)
        return book is not None and _has_a_plants_sheets(book.titles)
    return False


def _opened_if_it_mentions(source: Any, title: str) -> Workbook | None:
    """Opening a workbook of a million order lines takes seconds, but looking for a sheet's title does not."""
    if not isinstance(source, str | os.PathLike) or suffix_of(source) not in WORKBOOK_SUFFIXES:
        return None
    if not os.path.isfile(source) or not is_workbook(content := read_bytes(source)):
        return None
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:  # it may be of another kind
        name = next(name for name in _PARTS_WITH_TITLES if name in archive.namelist())
        with archive.open(name) as part:
            if title.encode() not in part.read(MAX_FILE_BYTES).lower():
                return None
    return Workbook(content)


def _has_a_plants_sheets(titles: Sequence[str]) -> bool:
    ours = {form.title for form in FORMATS}.intersection(titles)
    return {DEMAND.title, ITEMS.title} <= ours and len(ours) >= _LEAST_SHEETS_OF_A_PLANT


def refuse_as_plan(path: PathLike) -> None:
    if is_plant_workbook(path):
        raise InputError(
            f"{path}: this is a plant workbook, which holds no plan; give it as the instance, and as the "
            "plan a file that solve saved with -o"
        )


def refuse_to_replace(path: PathLike) -> None:
    """A plan or another table can be made again, but what a planner has typed cannot."""
    if is_plant_workbook(path):
        raise InputError(f"{path}: the output would overwrite a plant workbook; choose another name")


def not_a_plant(titles: Sequence[str]) -> InputError:
    """Say what a workbook without the marker seems to be."""
    if _SHEETS_OF_A_PLAN.issubset(map(word, titles)):
        return InputError("this is the workbook of a plan; give the instance that it was solved from")
    if _has_a_plants_sheets(titles):
        return InputError(f"if this was a plant workbook, {PUT_BACK}. As it is, {IS_A_TABLE}")
    if {DEMAND.title, ITEMS.title} <= set(titles):
        return InputError(f"{IS_A_TABLE}. If it was a plant workbook, {PUT_BACK}")
    return InputError(IS_A_TABLE)
