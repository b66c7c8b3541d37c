"""Read an .ods, whose cells hold their text as it is shown beside their value."""

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from xml.etree.ElementTree import Element, iterparse

from ....problem.size_caps import MAX_TABLE_ROWS
from ..cell import Cell, Formula, Month, cell_of, check_extent, is_error
from ..spellings import spelling
from .formats import percentage, shown
from .sheet import MOST_COLUMNS, Merge, Sheet

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_LARGE = 10_000_000  # bytes of XML
_MORE_THAN_VALUES = (
    b'"percentage"', b'"error"', b"table:formula", b"-spanned=", b"table:visibility", b'"1904-01-01',
)  # fmt: skip
_NUMBER_STYLE = re.compile(rb"<number:number-style.*?</number:number-style>", re.DOTALL)
_MORE_THAN_DIGITS = re.compile(rb'<number:text>[^<]*\w|embedded-text|min-integer-digits="(?![01]")')
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_AROUND_DIGITS = re.compile(r"(\D*)(\d.*\d|\d)(\D*)", re.DOTALL)
_QUANTITY = re.compile(r"(0|[1-9]\d{0,2}([.,\s'’]\d{2,3})*|[1-9]\d*)([.,]\d+)?")


def is_large_and_plain(content: bytes, styles: bytes) -> bool:
    """Tell from the two parts of the file whether a quicker reader is needed, and would see the same."""
    if len(content) < _LARGE or any(mark in content for mark in _MORE_THAN_VALUES):
        return False
    head = content[: content.find(b"<office:body")]
    return not any(
        _MORE_THAN_DIGITS.search(style) and _is_used(style, head + styles)
        for style in _NUMBER_STYLE.findall(head + styles)
    )


def _is_used(style: bytes, styles: bytes) -> bool:
    name = re.search(rb'style:name=("[^"]*")', style)
    return name is not None and b"style-name=" + name[1] in styles


class OdsBook:
    """`content` is the part content.xml."""

    def __init__(self, content: bytes) -> None:
        self._sheets: dict[str, Sheet] = {}
        self.visible: list[str] = []
        self._counts_from_1904 = False
        self._hiding_styles: set[str | None] = set()
        reader = _SheetReader()
        for _, element in iterparse(io.BytesIO(content)):
            if element.tag == f"{_TABLE}table-row":
                reader.add_row(element)
                element.clear()
            elif element.tag == f"{_TABLE}table-column":
                reader.add_column(element)
            elif element.tag == f"{_TABLE}table":
                self._add(reader.sheet, element)
                reader = _SheetReader()
            elif element.tag == f"{_TABLE}null-date":
                self._counts_from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
            elif element.tag == f"{_STYLE}style" and any(
                part.get(f"{_TABLE}display") == "false" for part in element
            ):
                self._hiding_styles.add(element.get(f"{_STYLE}name"))
        self.titles = list(self._sheets)

    def _add(self, sheet: Sheet, table: Element) -> None:
        title = table.get(f"{_TABLE}name", "")
        self._sheets[title] = sheet
        if table.get(f"{_TABLE}style-name") not in self._hiding_styles:
            self.visible.append(title)

    def rows(self, title: str) -> Iterator[tuple[Cell, ...]]:
        return iter(self._sheets[title].rows)

    def describe(self, sheet: Sheet) -> None:
        own = self._sheets[sheet.title]
        sheet.counts_from_1904 = self._counts_from_1904
        sheet.merges = own.merges
        sheet.hidden_rows = own.hidden_rows
        sheet.hidden_columns = own.hidden_columns


class _SheetReader:
    """Blank rows and cells are repeated up to the sheet's edge, so they are added only once more follows."""

    def __init__(self) -> None:
        self.sheet = Sheet("")
        self._row = 0
        self._column = 0
        self._cells = 0

    def add_column(self, column: Element) -> None:
        end = min(self._column + _count(column, "columns-repeated"), MOST_COLUMNS)
        if _is_hidden(column):
            self.sheet.hidden_columns += range(self._column, end)
        self._column = end

    def add_row(self, row: Element) -> None:
        repeats = _count(row, "rows-repeated")
        if cells := self._cells_of(row):
            self._cells += repeats * len(cells)
            check_extent(self._row + repeats, self._cells)
            self.sheet.rows += [()] * (self._row - len(self.sheet.rows)) + [cells] * repeats
            if _is_hidden(row):
                self.sheet.hidden_rows += range(self._row, self._row + repeats)
        self._row = min(self._row + repeats, MAX_TABLE_ROWS)

    def _cells_of(self, row: Element) -> tuple[Cell, ...]:
        cells: list[Cell] = []
        column = 0
        for element in row:
            end = min(column + _count(element, "columns-repeated"), MOST_COLUMNS)
            if element.tag == f"{_TABLE}table-cell" and (cell := _shown(element)) != "":
                cells += [""] * (column - len(cells)) + [cell] * (end - column)
                height = _count(element, "rows-spanned")
                width = _count(element, "columns-spanned")
                if height > 1 or width > 1:
                    self.sheet.merges.append(
                        Merge(self._row, column, self._row + height - 1, column + width - 1)
                    )
            column = end
        return tuple(cells)


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _shown(cell: Element) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs)).strip()
    if formula := cell.get(f"{_TABLE}formula"):
        if is_error(text):
            return text
        value = cell.get(f"{_OFFICE}value") or cell.get(f"{_OFFICE}date-value")
        if not paragraphs and kind != "string" and value in (None, "0"):
            return Formula(formula[formula.find("=") :])
    if kind == "percentage":
        return percentage(float(cell.get(f"{_OFFICE}value", "")))
    if kind in ("float", "currency"):
        return _number(float(cell.get(f"{_OFFICE}value", "")), text)
    if kind == "date":
        return _date(cell.get(f"{_OFFICE}date-value", ""), text)
    if kind == "time":
        return _time(cell.get(f"{_OFFICE}time-value", ""))
    if kind == "boolean":
        return cell_of(cell.get(f"{_OFFICE}boolean-value") == "true")
    return text or cell.get(f"{_OFFICE}string-value", "").strip()


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), MOST_COLUMNS)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)


@lru_cache(65_536)
def _number(value: float, text: str) -> Cell:
    """Work the format out from the text, so that it means what it does in other workbooks."""
    parts = _AROUND_DIGITS.fullmatch(re.sub(r"(?<=[a-z])[23]$", "", text))  # but for the 3 of m3
    if not parts:
        return value
    before, digits, _ = parts.groups()
    after = text[parts.end(2) :]
    if _QUANTITY.fullmatch(digits):
        is_scaled = abs(value) > float(re.sub(r"\D", "", digits)) + 1  # as 1500 is in 1.5 k
        places = ("0" if digits.isdigit() else "0.0") + ("," if is_scaled else "")
    elif float(re.sub(r"\D", "", digits)) == value:
        places = "".join("0" if letter.isdigit() else f"\\{letter}" for letter in digits)
    else:
        return value
    return shown(value, f'"{before}"{places}"{after}"')


def _date(value: str, text: str) -> Cell:
    moment = datetime.fromisoformat(value)
    spelt = spelling(text)
    is_month = (
        spelt and spelt.kind == "month" and datetime(moment.year, moment.month, 1) in spelt.moments.values()
    )
    return Month(cell_of(moment)) if is_month else cell_of(moment)


def _time(value: str) -> Cell:
    found = _DURATION.fullmatch(value)
    if not found:
        return value
    days, hours, minutes, seconds = map(float, found.groups("0")[1:])
    length = timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds, 3))
    if found[1] or length.days:
        return cell_of(-length if found[1] else length)
    return cell_of((datetime.min + length).time())
