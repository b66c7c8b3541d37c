"""Read a workbook's values quickly. For an .xlsx, the formats that matter are looked up beside them."""

import io
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from ..cell import Cell, cell_of, shared
from .formats import shown
from .sheet import Merge, Sheet
from .xlsx_parts import XlsxArchive

_MOST_REMEMBERED = 65_536


class QuickBook:
    """This is many times as fast as the other readers. `parts` are those of an .xlsx.

    A workbook that `is_plain` is known to hold nothing but values.
    """

    def __init__(self, content: bytes, parts: XlsxArchive | None = None, *, is_plain: bool = False) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self._parts = parts
        self._is_blind = parts is None and not is_plain
        self._loaded: dict[str, Any] = {}
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.titles = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def _sheet(self, title: str) -> Any:
        if title not in self._loaded:
            self._loaded[title] = self._book.get_sheet_by_name(title, load_merged_cells=self._is_blind)
        return self._loaded[title]

    def rows(self, title: str) -> Iterator[tuple[Cell, ...]]:
        sheet = self._sheet(title)
        if not sheet.start:  # it is empty
            return
        margin = sheet.start[1]  # blank rows at the top are given, but not blank columns at the left
        formatted = self._parts.formatted(title) if self._parts else iter(())
        pending = next(formatted, None)
        show = lru_cache(_MOST_REMEMBERED, typed=True)(shown)
        seen: dict[Cell, Cell] = {}
        for r, values in enumerate(sheet.iter_rows(preserve_errors=True)):
            row = [""] * margin + list(shared(list(map(cell_of, values)), seen))
            while pending and pending[0] <= r:
                _, column, number_format = pending
                if margin <= column < len(row):
                    row[column] = show(values[column - margin], number_format)
                pending = next(formatted, None)
            yield tuple(row)

    def describe(self, sheet: Sheet) -> None:
        if self._parts:
            self._parts.describe(sheet)
        elif self._is_blind:
            ranges = self._sheet(sheet.title).merged_cell_ranges or ()
            sheet.merges = [Merge(*first, *last) for first, last in ranges]
            sheet.warnings.append(
                "number formats, hidden rows and uncalculated formulas cannot be seen in this file, so 20% "
                "is read as 0.2 and 007 as 7; if it has any, save it as .xlsx."
            )
