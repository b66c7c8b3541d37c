"""An .xlsx workbook as a spreadsheet shows it: codes with their zeros, errors, and formulas
without a value.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from .cell import Cell, Formula, cell_of

_LARGE = 3_000_000
_SHEET = re.compile(r"xl/worksheets/[^/]*\.xml")
_RECALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_CALCULATED = re.compile(rb"<(?:\w+:)?f[ >][^<]*(?:</(?:\w+:)?f>)?<(?:\w+:)?v>(?!0<|<)")
_MOST_CELLS_IN_A_GRID = 30_000_000


def is_large_and_plain(archive: zipfile.ZipFile) -> bool:
    """Whether a quicker reader is needed, and would see the same."""
    parts = [part for part in archive.infolist() if _SHEET.fullmatch(part.filename)]
    if sum(part.file_size for part in parts) < _LARGE or "xl/styles.xml" not in archive.namelist():
        return False
    if re.search(rb'formatCode="00+"', archive.read("xl/styles.xml")):
        return False
    is_stale = _RECALCULATE.search(archive.read("xl/workbook.xml"))
    for text in map(archive.read, parts):
        has_no_values = (is_stale and re.search(rb"<f[ >]", text)) or re.search(rb"</f>(</c>|<v ?/>)", text)
        if has_no_values or b't="e"' in text or not (last := re.match(rb'<row r="(\d+)', _last_row(text))):
            return False
        # That reader holds a whole rectangle, which one stray cell can make enormous.
        width = next((26**n for n in (3, 2) if re.search(rb' r="[A-Z]{%d}' % n, text)), 26)
        if width * int(last[1]) > _MOST_CELLS_IN_A_GRID:
            return False
    return True


def _last_row(text: bytes) -> bytes:
    start = text.rfind(b"<row ")
    return text[start : start + 30] if start >= 0 else b'<row r="0' * (b"<sheetData" in text)


class ExactBook:
    def __init__(self, content: bytes) -> None:
        from openpyxl import load_workbook

        self._content, self._book = content, load_workbook(io.BytesIO(content), read_only=True)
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
        is_missing = (
            saved.value is None and saved.data_type != "str"
        )  # that is a formula that gave empty text
        if cell.data_type == "f" and (is_missing or self._has_placeholders):
            text = cell.value if isinstance(cell.value, str) else "=(…)"
            return (
                Formula(text) if re.search(r"[A-Z]\$?\d|\w\(|=\(", text) else text
            )  # or a name such as =Bracket
        return _shown(saved)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state a wrong extent
    return sheet.iter_rows()


def _shown(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, str):
        return re.sub("_x([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), value).strip()
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # the code 7, shown as 007
    return cell_of(value)
