"""The cells of one sheet of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from ...problem.errors import InputError, listed
from ..files import check_file_size
from .sources import Cell, Rows, Score, cell_of, check_extent
from .vocabulary import ROLES, word

_SHEET_WORDS = {
    "forecast": ROLES["mean"],
    "std": ROLES["std"],
    "items": ["items", "products", "parts", "skus", "costs", "itemdata", "masterdata", *ROLES["item"]],
    "capacity": ROLES["capacity"],
    "plan": ["plan", *ROLES["production"]],
}


def read_sheet(content: bytes, title: str | None, role: str, score: Score) -> tuple[str, Rows]:
    """Without a `title`: the sheet named for its role, or else the first that looks like a table."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_file_size(sum(part.file_size for part in archive.infolist()), "the unpacked workbook")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not read
            return _read(content, title, role, score)
    except InputError:
        raise
    except Exception as error:  # a damaged archive or XML part can raise nearly anything
        raise InputError(
            f"is not a readable .xlsx workbook ({error}); save it again as .xlsx or .csv"
        ) from None


def _read(content: bytes, title: str | None, role: str, score: Score) -> tuple[str, Rows]:
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    sheet = _choose(book.worksheets, title, role, score)
    formulas: set[tuple[int, int]] = set()
    rows = list(_rows(sheet, formulas))
    if formulas:
        saved = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)[sheet.title]
        # A formula that was never calculated stays as text, so that it cannot pass for a blank.
        for r, values in enumerate(_rows(saved, formulas)):
            rows[r] = tuple(
                rows[r][c] if value == "" and (r, c) in formulas else value for c, value in enumerate(values)
            )
    return sheet.title, rows


def _choose(sheets: list[Any], title: str | None, role: str, score: Score) -> Any:
    if title is not None:
        for sheet in sheets:
            if sheet.title.casefold() == title.casefold():
                return sheet
        raise InputError(
            f"there is no sheet {title!r}; the sheets are {listed([s.title for s in sheets], 12)}"
        )
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    named = [sheet for sheet in visible if word(sheet.title) in _SHEET_WORDS[role]]
    others = {name for names in _SHEET_WORDS.values() for name in names}
    candidates = named or sorted(visible, key=lambda sheet: word(sheet.title) in others)
    return max(candidates, key=lambda sheet: min(score(list(islice(_rows(sheet, set()), 60))), 2))


def _rows(sheet: Any, formulas: set[tuple[int, int]]) -> Iterator[tuple[Cell, ...]]:
    sheet.reset_dimensions()  # some programs state a wrong extent
    cells = 0
    for r, row in enumerate(sheet.iter_rows()):
        cells += len(row)
        check_extent(r, cells)
        for c, cell in enumerate(row):
            if cell.data_type == "f":
                formulas.add((r, c))
            elif cell.data_type == "str":  # a formula that gave empty text
                formulas.discard((r, c))
        yield tuple(map(_shown, row))


def _shown(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, str):
        return unescape(value).strip()
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # the code 7, shown as 007
    return cell_of(value)
