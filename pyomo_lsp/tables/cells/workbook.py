"""Read the sheets of a workbook: .xlsx, .xlsb, .xls or .ods."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from itertools import chain, islice

from ...io.files import check_file_size
from ...io.interrupts import stems_from_ctrl_c
from ...problem.errors import InputError, listed
from .books import ods
from .books.quick import QuickBook
from .books.sheet import Book, Sheet
from .books.xlsx import XlsxBook
from .books.xlsx_parts import XlsxArchive
from .cell import Month, Rows, Score, check_extent
from .sheet_choice import choose_sheet

_ARCHIVE = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ROWS_SAMPLED = 60


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ARCHIVE, _OLD_EXCEL))


class Workbook:
    """This is an open workbook. Whatever is wrong with it is an `InputError`."""

    def __init__(self, content: bytes) -> None:
        with _reading():
            self._book = _opened(content)
        self.titles = self._book.titles

    def sheet(self, title: str) -> Sheet:
        """Read the sheet of this title, in any letter case."""
        own = next((own for own in self.titles if own.casefold() == title.casefold()), None)
        if own is None:
            raise InputError(f"there is no sheet {title!r}; the sheets are {listed(self.titles, 12)}")
        sheet = Sheet(own)
        cells = 0
        with _reading():
            for row in self._book.rows(own):
                sheet.rows.append(row)
                cells += len(row)
                check_extent(len(sheet.rows), cells)
            self._book.describe(sheet)
        _name_months(sheet)
        return sheet

    def likely_sheet(self, path: str, role: str, score: Score) -> Sheet:
        """Read the sheet that holds the table of this role. The `path` is for advice."""
        choice = choose_sheet(self._book.visible or self.titles, self._sample, path, role, score)
        sheet = self.sheet(choice.title)
        if choice.rivals:
            sheet.warnings.append(
                f"this sheet is read, but {listed(choice.rivals, 8)} could be the {role} table too; say "
                f'which, as in "{path}#{choice.title}" or "{path}#{choice.rivals[0]}".'
            )
        if choice.others:
            sheet.remarks.append(
                f"Other sheets with a table are not read for this one: {listed(choice.others, 8)}. "
                f'Name one as "{path}#{choice.others[0]}".'
            )
        return sheet

    def _sample(self, title: str) -> Rows:
        with _reading():
            return list(islice(self._book.rows(title), _ROWS_SAMPLED))


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not read
            yield
    except (InputError, KeyboardInterrupt, GeneratorExit, MemoryError):
        raise
    except BaseException as error:  # a damaged part can raise nearly anything, even a panic from Rust
        if stems_from_ctrl_c(error):
            raise KeyboardInterrupt from None
        raise InputError(
            f"is not a readable workbook, or has a password ({error}); save it again as .xlsx or .csv"
        ) from None


def _opened(content: bytes) -> Book:
    if not content.startswith(_ARCHIVE):
        with suppress(Exception):  # the quick reader forgives more, and says what it cannot see
            from .books.xls import XlsBook

            return XlsBook(content)
        return QuickBook(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_file_size(sum(part.file_size for part in archive.infolist()), "the unpacked workbook")
        names = archive.namelist()
        if "content.xml" in names:
            xml = archive.read("content.xml")
            is_plain = ods.is_large_and_plain(
                xml, archive.read("styles.xml") if "styles.xml" in names else b""
            )
            return QuickBook(content, is_plain=True) if is_plain else ods.OdsBook(xml)
    if "xl/workbook.bin" in names:
        return QuickBook(content)
    parts = XlsxArchive(content)
    return QuickBook(content, parts) if parts.is_large_and_plain() else XlsxBook(content, parts)


def _name_months(sheet: Sheet) -> None:
    """A date that is shown as Jan-27 is that month, unless its hidden day tells it from another."""
    if Month not in set(map(type, chain.from_iterable(sheet.rows))):
        return
    dates = {cell: date.fromisoformat(cell[:10]) for row in sheet.rows for cell in row if type(cell) is Month}
    months = {cell: f"{day:%Y-%m}-01" for cell, day in dates.items()}
    if len(set(months.values())) < len(months):
        sheet.remarks.append("Dates that are shown as months count with their days, as a month has several.")
    elif any(cell != month for cell, month in months.items()):
        sheet.remarks.append("Dates that are shown as months are read as those months, whatever their days.")
        sheet.rows = [
            tuple(months[cell] if type(cell) is Month else cell for cell in row) for row in sheet.rows
        ]
