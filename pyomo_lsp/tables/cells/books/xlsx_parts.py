"""Search the XML of an .xlsx for what the libraries do not give, or give too slowly."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cache, cached_property
from xml.etree import ElementTree

from .formats import changes_meaning
from .sheet import MOST_COLUMNS, Merge, Sheet

_LARGE = 3_000_000  # bytes of unpacked sheets
_MOST_CELLS_IN_A_GRID = 30_000_000
_LETTERS = 26
_LEAST_RESULTS = 3  # fewer do not show that a program calculates
_TRUE = ("1", "true")
_ROW_NUMBER = re.compile(rb'<row r="(\d{1,22})')
_HIDDEN = re.compile(rb'hidden="(?:1|true)"')
_ROW_OR_COLUMN = re.compile(rb"<(?:\w+:)?(row|col) ([^>]*)")
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"')
_RESULT = re.compile(rb"<(?:\w+:)?f(?: [^>]*/>|[ >][^<]*</(?:\w+:)?f>)\s*<(?:\w+:)?v>([^<]+)")
_NO_RESULT = re.compile(rb'<c (?![^>]*t="str")[^>]*><f(?: [^>]*/>|[ >][^<]*</f>)(?:</c>|<v ?/>|<v></v>)')


class XlsxArchive:
    """`is_stale` tells that the workbook asks to be calculated when it is opened."""

    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._main = next(name for name in self._archive.namelist() if name.endswith("workbook.xml"))
        self._book = ElementTree.fromstring(self._archive.read(self._main))
        self.is_stale = self._is_set("calcPr", "fullCalcOnLoad")

    def _is_set(self, tag: str, attribute: str) -> bool:
        return any(element.get(attribute) in _TRUE for element in self._book.iterfind(f"{{*}}{tag}"))

    @cached_property
    def _part_of(self) -> dict[str, str]:
        folder, file = posixpath.split(self._main)
        links = ElementTree.fromstring(self._archive.read(posixpath.join(folder, "_rels", f"{file}.rels")))
        targets = {link.get("Id"): posixpath.join("/", folder, link.get("Target", "")) for link in links}
        parts = {
            sheet.get("name", ""): posixpath.normpath(targets[value]).lstrip("/")
            for sheet in self._book.iterfind(".//{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id") and value in targets
        }
        names = set(self._archive.namelist())
        return {title: part for title, part in parts.items() if part in names and "chartsheets/" not in part}

    def xml(self, title: str) -> bytes:
        return self._archive.read(self._part_of[title])

    def is_large_and_plain(self) -> bool:
        """Tell whether a quicker reader is needed, and would see the same."""
        size = sum(self._archive.getinfo(part).file_size for part in self._part_of.values())
        if size < _LARGE or "xl/styles.xml" not in self._archive.namelist():
            return False
        return all(self._is_plain(self.xml(title)) for title in self._part_of)

    def _is_plain(self, sheet: bytes) -> bool:
        if re.search(rb"<f[ >]", sheet) and (self.is_stale or _NO_RESULT.search(sheet)):
            return False
        height = _height(sheet)
        if b't="e"' in sheet or height is None:
            return False
        if self._formats and sheet.count(b"<c ") != sheet.count(b'<c r="'):  # `formatted` would miss some
            return False
        # That reader holds a whole rectangle, which one stray cell can make enormous.
        letters = next((n for n in (3, 2) if re.search(rb' r="[A-Z]{%d}' % n, sheet)), 1)
        return _LETTERS**letters * height <= _MOST_CELLS_IN_A_GRID

    @cached_property
    def _formats(self) -> dict[bytes, str]:
        """Give the number formats that change a cell's meaning, by the number of their style."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        styles = ElementTree.fromstring(self._archive.read("xl/styles.xml"))
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        for own in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[own.get("numFmtId", "")] = own.get("formatCode", "")
        used = [codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        return {b"%d" % number: code for number, code in enumerate(used) if changes_meaning(code)}

    def formatted(self, title: str) -> Iterator[tuple[int, int, str]]:
        """Give the row, the column and the format of each cell of a plain sheet whose format matters."""
        if not self._formats:
            return
        sheet = self.xml(title)
        styles = b"|".join(style for style in self._formats if b' s="%s"' % style in sheet)
        if styles:
            for found in re.finditer(rb'<c r="([A-Z]{1,3})(\d+)"(?: t="\w+")? s="(%s)"' % styles, sheet):
                yield int(found[2]) - 1, _column(found[1]), self._formats[found[3]]

    def has_placeholders(self, title: str) -> bool:
        """Libraries that cannot calculate save 0 for a formula, and ask the spreadsheet to do it.

        Some that can calculate ask so too. They are known by the results of most of their formulas.
        """
        if not self.is_stale:
            return False
        results = _RESULT.findall(self.xml(title))
        zeros = results.count(b"0")
        return len(results) - zeros < max(zeros + 1, _LEAST_RESULTS)

    def describe(self, sheet: Sheet) -> None:
        xml = self.xml(sheet.title)
        sheet.counts_from_1904 = self._is_set("workbookPr", "date1904")
        sheet.merges = [
            Merge(int(top) - 1, _column(left), int(bottom) - 1, _column(right))
            for left, top, right, bottom in _MERGE.findall(xml)
        ]
        if _HIDDEN.search(xml):
            _add_hidden(sheet, xml)
        if self.is_stale and b"0" in _RESULT.findall(xml) and not self.has_placeholders(sheet.title):
            sheet.warnings.append(
                "the workbook asks to be calculated again, so a formula that has 0 may be out of date; open "
                "the file in a spreadsheet and save it."
            )


def _add_hidden(sheet: Sheet, xml: bytes) -> None:
    for tag in _ROW_OR_COLUMN.finditer(xml):
        if not _HIDDEN.search(tag[2]):
            continue
        attributes = dict(_ATTRIBUTE.findall(tag[2]))
        if tag[1] == b"col":
            last = min(int(attributes[b"max"]), MOST_COLUMNS)
            sheet.hidden_columns += range(int(attributes[b"min"]) - 1, last)
        elif b"r" in attributes:
            sheet.hidden_rows.append(int(attributes[b"r"]) - 1)


@cache
def _column(letters: bytes) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters.decode())) - 1


def _height(sheet: bytes) -> int | None:
    """Give the number of the last row, or None if the sheet is not written in the usual way."""
    start = sheet.rfind(b"<row ")
    if start < 0:
        return 0 if b"<sheetData" in sheet else None
    found = _ROW_NUMBER.match(sheet, start)
    return int(found[1]) if found else None
