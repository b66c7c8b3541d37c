"""Read the cells of one sheet of a workbook: .xlsx, .xlsb, .xls or .ods."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Protocol

from ...io.files import check_file_size
from ...problem.errors import InputError, listed
from .cell import Cell, Rows, Score, cell_of, check_extent, shared
from .vocabulary import ROLES, word
from .xlsx import ExactBook, is_large_and_plain

_ARCHIVE = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ROWS_SAMPLED = 60
_SCORE_OF_A_TABLE = 2  # a sheet with this many known headings is a table, and the first such wins
_SHEET_WORDS = {
    "forecast": ROLES["mean"],
    "history": ["history", "saleshistory", "sales", "demand", "actuals", "orderlines", "historie", "absatz"],
    "std": ROLES["std"],
    "cumulative_std": ROLES["cumulative_std"],
    "items": ["items", "products", "parts", "skus", "costs", "itemdata", "masterdata", *ROLES["item"]],
    "capacity": [*ROLES["capacity"], "calendar", "machines", "resources"],
    "stock": ROLES["initial_inventory"],
    "orders": ["openorders", "receipts", "orders", "auftrage"],
    "firm": ["firm", "firmorders", "firmlots", "orders"],
    "routes": ["routes", "routing", "routings", "arbeitsplan"],
    "bom": ["bom", "boms", "bill", "billofmaterials", "components", "stuckliste", "nomenclature", "ldm"],
    "stores": ["stores", "warehouses", *ROLES["store"]],
    "plan": ["plan", *ROLES["production"]],
}


class Book(Protocol):
    titles: list[str]
    visible: list[str]

    def rows(self, title: str) -> Iterable[tuple[Cell, ...]]: ...


class _QuickBook:
    """This is many times as fast as `ExactBook`, but blind to number formats and to formulas."""

    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.titles = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def rows(self, title: str) -> Iterator[tuple[Cell, ...]]:
        sheet = self._book.get_sheet_by_name(title)
        if not sheet.start:  # it is empty
            return
        seen: dict[Cell, Cell] = {}
        for row in sheet.iter_rows():
            yield tuple(shared(list(map(cell_of, row)), seen))


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ARCHIVE, _OLD_EXCEL))


def read_sheet(content: bytes, title: str | None, role: str, score: Score) -> tuple[str, Rows]:
    """Without a `title`, take the sheet named for its role, or else the first that looks like a table."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not read
            book = _opened(content)
            title = _likely_sheet(book, role, score) if title is None else _sheet_called(book, title)
            rows: Rows = []
            cells = 0
            for row in book.rows(title):
                rows.append(row)
                cells += len(row)
                check_extent(len(rows), cells)
            return title, rows
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a damaged part can raise nearly anything, even a panic from Rust
        raise InputError(
            f"is not a readable workbook, or has a password ({error}); save it again as .xlsx or .csv"
        ) from None


def _opened(content: bytes) -> Book:
    if content.startswith(_ARCHIVE):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_file_size(sum(part.file_size for part in archive.infolist()), "the unpacked workbook")
            is_xlsx = {"content.xml", "xl/workbook.bin"}.isdisjoint(archive.namelist())
            if is_xlsx and not is_large_and_plain(archive):
                return ExactBook(content)
    return _QuickBook(content)


def _sheet_called(book: Book, title: str) -> str:
    for own in book.titles:
        if own.casefold() == title.casefold():
            return own
    raise InputError(f"there is no sheet {title!r}; the sheets are {listed(book.titles, 12)}")


def _likely_sheet(book: Book, role: str, score: Score) -> str:
    visible = book.visible or book.titles
    words = _SHEET_WORDS[role]
    named = sorted((own for own in visible if word(own) in words), key=lambda own: words.index(word(own)))
    of_any_role = {name for names in _SHEET_WORDS.values() for name in names}
    candidates = named or sorted(visible, key=lambda own: word(own) in of_any_role)  # other roles' go last
    if len(candidates) == 1:
        return candidates[0]

    def fitness(title: str) -> int:
        return min(score(list(islice(book.rows(title), _ROWS_SAMPLED))), _SCORE_OF_A_TABLE)

    return max(candidates, key=fitness)
