"""Read an .xlsx as a spreadsheet shows it: with padded codes, errors, and formulas that have no value."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from .cell import Cell, Formula, Percentage, cell_of

_LARGE = 3_000_000  # bytes of unpacked sheets
_SHEET = re.compile(r"xl/worksheets/[^/]*\.xml")
_RECALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_CALCULATED = re.compile(rb"<(?:\w+:)?f[ >][^<]*(?:</(?:\w+:)?f>)?<(?:\w+:)?v>(?!0<|<)")
_MOST_CELLS_IN_A_GRID = 30_000_000
_ROW_NUMBER = re.compile(rb'<row r="(\d{1,22})')
_LETTERS = 26
_PERCENT_FORMAT = re.compile(r'(?:"[^"]*"|\\.|[^"\\%])*%')  # a quoted or escaped % is only a label
_IS_CALCULATION = re.compile(r"[A-Z]\$?\d|\w\(|=\(")  # unlike a name such as =Bracket


def is_large_and_plain(archive: zipfile.ZipFile) -> bool:
    """Tell whether a quicker reader is needed, and would see the same."""
    parts = [part for part in archive.infolist() if _SHEET.fullmatch(part.filename)]
    if sum(part.file_size for part in parts) < _LARGE or "xl/styles.xml" not in archive.namelist():
        return False
    if re.search(rb'formatCode="00+"', archive.read("xl/styles.xml")):
        return False
    is_stale = bool(_RECALCULATE.search(archive.read("xl/workbook.xml")))
    return all(_is_plain(archive.read(part), is_stale=is_stale) for part in parts)


def _is_plain(sheet: bytes, *, is_stale: bool) -> bool:
    if is_stale and re.search(rb"<f[ >]", sheet):
        return False
    has_formula_without_value = re.search(rb"</f>(</c>|<v ?/>)", sheet)
    has_errors = b't="e"' in sheet
    height = _height(sheet)
    if has_formula_without_value or has_errors or height is None:
        return False
    # That reader holds a whole rectangle, which one stray cell can make enormous.
    letters = next((n for n in (3, 2) if re.search(rb' r="[A-Z]{%d}' % n, sheet)), 1)
    return _LETTERS**letters * height <= _MOST_CELLS_IN_A_GRID


def _height(sheet: bytes) -> int | None:
    """Give the number of the last row, or None if the sheet is not written in the usual way."""
    start = sheet.rfind(b"<row ")
    if start < 0:
        return 0 if b"<sheetData" in sheet else None
    found = _ROW_NUMBER.match(sheet, start)
    return int(found[1]) if found else None


class ExactBook:
    """This reader sees number formats and formulas, but is slow."""

    def __init__(self, content: bytes) -> None:
        from openpyxl import load_workbook

        self._content = content
        self._book = load_workbook(io.BytesIO(content), read_only=True)
        self.titles = [sheet.title for sheet in self._book.worksheets]
        self.visible = [sheet.title for sheet in self._book.worksheets if sheet.sheet_state == "visible"]

    def rows(self, title: str) -> Iterator[tuple[Cell, ...]]:
        saved: Iterator[tuple[int, Any]] | None = None
        for r, row in enumerate(_rows(self._book[title])):
            if any(cell.data_type == "f" for cell in row):
                saved = saved or enumerate(_rows(self._with_values[title]))
                values = next(values for number, values in saved if number == r)
                yield tuple(map(self._result, row, values))
            else:
                yield tuple(map(_shown, row))

    @cached_property
    def _with_values(self) -> Any:
        from openpyxl import load_workbook

        return load_workbook(io.BytesIO(self._content), read_only=True, data_only=True)

    @cached_property
    def _has_placeholders(self) -> bool:
        """Libraries that cannot calculate save 0 for every formula, and ask the spreadsheet to do it."""
        with zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            parts = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            sheets = map(archive.read, filter(_SHEET.fullmatch, archive.namelist()))
            is_stale = any(_RECALCULATE.search(archive.read(name)) for name in parts)
            return is_stale and not any(map(_CALCULATED.search, sheets))

    def _result(self, cell: Any, saved: Any) -> Cell:
        is_missing = saved.value is None and saved.data_type != "str"  # "str" is a result of empty text
        if cell.data_type == "f" and (is_missing or self._has_placeholders):
            text = cell.value if isinstance(cell.value, str) else "=(…)"
            return Formula(text) if _IS_CALCULATION.search(text) else text
        return _shown(saved)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state a wrong extent
    return sheet.iter_rows()


def _shown(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, str):  # the format writes a control character as _x000D_
        return re.sub("_x([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), value).strip()
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # the code 7, shown as 007
    if type(value) in (int, float) and _PERCENT_FORMAT.match(cell.number_format or ""):
        return Percentage(value)
    return cell_of(value)
