"""Read an .xls as a spreadsheet shows it."""

import io
import struct
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from functools import cached_property
from typing import Any, NamedTuple

import xlrd
from xlrd.compdoc import CompDoc

from ..cell import Cell, Formula, cell_of
from .formats import shown
from .sheet import Merge, Sheet

# The records of the file format, [MS-XLS].
_FORMULA = 0x0006
_UNCALCULATED = 0x005E
_SHEET_ENTRY = 0x0085
_END = 0x000A
_RECORD = struct.Struct("<HH")  # its kind and length
_FORMULA_START = struct.Struct("<HH2x8s8x")  # its row, column and result
_EMPTY_RESULT = b"\x03\x00\x00\x00\x00\x00\xff\xff"
_ZERO_RESULT = bytes(8)
_EMPTY_TEXT = b"\x17\x00"  # the "" in a formula


class _Formula(NamedTuple):
    row: int
    column: int
    result: bytes
    may_be_empty: bool
    is_stale: bool


class XlsBook:
    def __init__(self, content: bytes) -> None:
        self._content = content
        self._book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
        self.titles = self._book.sheet_names()
        self.visible = [sheet.name for sheet in self._book.sheets() if not sheet.visibility]
        formats = self._book.format_map
        self._formats = [
            formats[style.format_key].format_str or "" if style.format_key in formats else ""
            for style in self._book.xf_list
        ]

    def rows(self, title: str) -> Iterator[tuple[Cell, ...]]:
        uncalculated = self._uncalculated(title)
        for r, row in enumerate(self._book.sheet_by_name(title).get_rows()):
            cells = list(map(self._shown, row))
            for column in uncalculated.get(r, ()):
                cells[column] = Formula("=(…)")
            yield tuple(cells)

    def describe(self, sheet: Sheet) -> None:
        own = self._book.sheet_by_name(sheet.title)
        sheet.counts_from_1904 = bool(self._book.datemode)
        sheet.merges = [Merge(top, left, end - 1, past - 1) for top, end, left, past in own.merged_cells]
        sheet.hidden_rows = sorted(r for r, row in own.rowinfo_map.items() if row.hidden)
        sheet.hidden_columns = sorted(c for c, column in own.colinfo_map.items() if column.hidden)

    def _shown(self, cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return shown(cell.value, self._formats[cell.xf_index])
        if cell.ctype == xlrd.XL_CELL_DATE:
            number_format = self._formats[cell.xf_index]
            return shown(self._moment(cell.value, number_format), number_format)
        return cell_of(cell.value)

    def _moment(self, days: float, number_format: str) -> Any:
        from openpyxl.styles.numbers import is_timedelta_format

        try:
            if is_timedelta_format(number_format):
                return timedelta(seconds=round(timedelta(days).total_seconds(), 3))
            moment = xlrd.xldate_as_datetime(days, self._book.datemode)
        except OverflowError:
            return days
        return moment.time() if 0 <= days < 1 else moment

    def _uncalculated(self, title: str) -> dict[int, list[int]]:
        """Give the columns by row. Programs that cannot calculate save an empty text or 0 as the result."""
        formulas = self._formulas.get(title, [])
        has_results = any(formula.result != _EMPTY_RESULT for formula in formulas)
        columns = defaultdict(list)
        for formula in formulas:
            is_empty = formula.result == _EMPTY_RESULT and not (has_results or formula.may_be_empty)
            if is_empty or (formula.is_stale and formula.result == _ZERO_RESULT):
                columns[formula.row].append(formula.column)
        return columns

    @cached_property
    def _formulas(self) -> dict[str, list[_Formula]]:
        """xlrd gives a formula's result, but does not say that it is one."""
        stream = CompDoc(self._content, logfile=io.StringIO()).get_named_stream("Workbook") or b""
        entries = [data for kind, data in _records(stream, 0) if kind == _SHEET_ENTRY]
        starts = [int.from_bytes(data[:4], "little") for data in entries if not data[5]]  # of worksheets
        return {title: list(_formulas(stream, at)) for title, at in zip(self.titles, starts, strict=False)}


def _formulas(stream: bytes, start: int) -> Iterator[_Formula]:
    is_stale = False
    for kind, data in _records(stream, start):
        is_stale = is_stale or kind == _UNCALCULATED
        if kind == _FORMULA:
            row, column, result = _FORMULA_START.unpack_from(data)
            yield _Formula(row, column, result, _EMPTY_TEXT in data[_FORMULA_START.size :], is_stale)


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Give the kind and the data of each record, up to the end of the workbook's head or of a sheet."""
    while position + _RECORD.size <= len(stream):
        kind, length = _RECORD.unpack_from(stream, position)
        if kind == _END:
            return
        position += _RECORD.size + length
        yield kind, stream[position - length : position]
