"""Read an .xlsx as a spreadsheet shows it: with formats, errors, and formulas that have no value."""

import io
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ..cell import Cell, Formula
from .formats import shown
from .sheet import Sheet
from .xlsx_parts import XlsxArchive

_IS_CALCULATION = re.compile(r"[A-Z]\$?\d|\w\(|=[(\d]|\[")  # unlike a name such as =Bracket


class XlsxBook:
    """This reader sees everything, but is slow."""

    def __init__(self, content: bytes, parts: XlsxArchive) -> None:
        from openpyxl import load_workbook

        self._content = content
        self._parts = parts
        self._book = load_workbook(io.BytesIO(content), read_only=True)
        self.titles = [sheet.title for sheet in self._book.worksheets]
        self.visible = [sheet.title for sheet in self._book.worksheets if sheet.sheet_state == "visible"]

    def rows(self, title: str) -> Iterator[tuple[Cell, ...]]:
        saved: Iterator[tuple[int, Any]] | None = None
        has_placeholders = self._parts.has_placeholders(title)
        for r, row in enumerate(_rows(self._book[title])):
            if any(cell.data_type == "f" for cell in row):
                saved = saved or enumerate(_rows(self._with_values[title]))
                values = next(values for number, values in saved if number == r)
                pairs = zip(row, values, strict=True)
                yield tuple(_result(cell, value, has_placeholders) for cell, value in pairs)
            else:
                yield tuple(map(_shown, row))

    def describe(self, sheet: Sheet) -> None:
        self._parts.describe(sheet)

    @cached_property
    def _with_values(self) -> Any:
        from openpyxl import load_workbook

        return load_workbook(io.BytesIO(self._content), read_only=True, data_only=True)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state a wrong extent
    return sheet.iter_rows()


def _result(cell: Any, saved: Any, has_placeholders: bool) -> Cell:
    is_missing = saved.value is None and saved.data_type != "str"  # "str" is a result of empty text
    if cell.data_type == "f" and (is_missing or (has_placeholders and _is_zero(saved.value))):
        text = cell.value if isinstance(cell.value, str) else "=(…)"
        return Formula(text) if _IS_CALCULATION.search(text) else text
    return _shown(saved)


def _is_zero(value: Any) -> bool:
    """With the format of a date or a time, 0 is given as midnight or as no time at all."""
    return str(value) in ("0", "0.0", "00:00:00", "0:00:00")


def _shown(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):  # the format writes a control character as _x000D_
        return _unescaped(value).strip() if "_x" in value else value.strip()
    return shown(value, cell.number_format or "")


def _unescaped(text: str) -> str:
    from openpyxl.utils.escape import unescape

    return str(unescape(text))
