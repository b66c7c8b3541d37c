"""Find the rows of a sheet that hold data, and no repeated header, note or total."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...problem.errors import quoted
from ..cells.books.sheet import Merge
from ..cells.cell import Formula, filled_texts, text_of
from ..cells.common_words import FOR_SCALE
from ..cells.total_words import has_word_for_total, is_word_for_total
from ..cells.units import plain
from .quoting import unquoted
from .sheet_cells import SheetCells, Spot, holds_number
from .sheet_formats import OPEN_ORDERS, SETTINGS, SheetFormat

_SAME_SUM = 1e-9
_SCALE = re.compile(rf"\b({FOR_SCALE}|(in|x) ?1?[,.']?000s?|000s)\b")


class _Sums:
    """The numbers of some rows, added up by column."""

    def __init__(self, sheet: SheetCells, rows: Iterable[int] = ()) -> None:
        self._sheet = sheet
        self._by_column: dict[int, float] = defaultdict(float)
        self._count = 0
        for row in rows:
            self.add(row)

    def add(self, row: int) -> None:
        self._count += 1
        for column, number in self._numbers(row).items():
            self._by_column[column] += number

    def are_in(self, row: int, *, is_among_them: bool = False) -> bool:
        """Tell whether a row holds the sums of two or more others."""
        numbers = self._numbers(row)
        others = self._count - 1 if is_among_them else self._count
        times = 2 if is_among_them else 1
        if others < 2 or not any(numbers.values()):
            return False
        return all(
            math.isclose(self._by_column[column], times * number, rel_tol=_SAME_SUM)
            for column, number in numbers.items()
        )

    def _numbers(self, row: int) -> dict[int, float]:
        return {c: cell for c, cell in enumerate(self._sheet.cells[row]) if isinstance(cell, float)}


def rows_with_data(sheet: SheetCells, form: SheetFormat) -> list[int]:
    _warn_of_figures_above_header(sheet, form)
    header = sheet.cells[sheet.header]
    below = range(sheet.header + 1, len(sheet.cells))
    rows = [row for row in below if sheet.cells[row] != header and _has_data(sheet, form, row)]
    return _without_totals(sheet, form, _without_notes(sheet, rows))


def _warn_of_figures_above_header(sheet: SheetCells, form: SheetFormat) -> None:
    """A sort that took the header along leaves rows there. Settings count wherever they stand."""
    for row in range(0 if form is SETTINGS else sheet.header):
        if any(_names_in(sheet, form, row)) and any(isinstance(cell, float) for cell in sheet.cells[row]):
            sheet.warnings.append(f"row {row + 1} is ignored, as it stands above the headings.")


def warn_of_a_scale_in_the_title(sheet: SheetCells) -> None:
    for row in sheet.cells[: sheet.header]:
        for title in filled_texts(row):
            if _SCALE.search(plain(title)):
                sheet.warnings.append(
                    f"the title {quoted(title)} changes no figure; type them in full, and take it out."
                )


def _has_data(sheet: SheetCells, form: SheetFormat, row: int) -> bool:
    if any(Spot(sheet, row, column).cell != "" for column in sheet.columns.values()):
        return True
    return form.has_periods and any(map(holds_number, sheet.cells[row]))


def _without_notes(sheet: SheetCells, rows: list[int]) -> list[int]:
    """A note under the table is a lone text, with a blank row between."""
    start = len(rows)
    while start and _is_lone_text(sheet, rows[start - 1]):
        start -= 1
    for n in range(start, len(rows)):
        if rows[n] > (rows[n - 1] if n else sheet.header) + 1:
            for row in rows[n:]:
                note = quoted(filled_texts(sheet.cells[row])[0])
                sheet.warnings.append(f"row {row + 1} is taken for a note, and ignored: {note}.")
            return rows[:n]
    return rows


def _is_lone_text(sheet: SheetCells, row: int) -> bool:
    cells = set(sheet.cells[row]) - {""}
    return len(cells) == 1 and isinstance(cells.pop(), str)


def _without_totals(sheet: SheetCells, form: SheetFormat, rows: list[int]) -> list[int]:
    kept: list[int] = []
    of_all = _Sums(sheet, rows)
    above = _Sums(sheet)
    since_total = _Sums(sheet)
    for row in rows:
        name = next(filter(None, _names_in(sheet, form, row)), "")
        may_be_total = has_word_for_total(name) if name else row in (rows[0], rows[-1])
        if may_be_total and unquoted(name) == name:
            if kept:
                adds_up = since_total.are_in(row) or above.are_in(row)
            else:  # a total may stand first
                adds_up = of_all.are_in(row, is_among_them=True)
            if adds_up or is_word_for_total(name):
                _report_total(sheet, row, name, adds_up=adds_up)
                since_total = _Sums(sheet)
                continue
        kept.append(row)
        above.add(row)
        since_total.add(row)
    return kept


def _report_total(sheet: SheetCells, row: int, name: str, *, adds_up: bool) -> None:
    """Formulas without values cannot be added up, but an item's row would be refused for them anyway."""
    if adds_up or any(isinstance(cell, Formula) for cell in sheet.cells[row]):
        sheet.remarks.append(f"Row {row + 1} is a total, and is left out.")
    else:
        sheet.warnings.append(
            f"row {row + 1} is taken for a total, and left out; if {name} is a name, put it in "
            f'quotation marks: "{name}".'
        )


def check_merges(sheet: SheetCells, form: SheetFormat, merges: list[Merge]) -> None:
    """A number holds for each row that it spans, but not for each column, nor for each order."""
    rows = set(sheet.rows)
    for merge in merges:
        spot = Spot(sheet, merge.top, merge.left)
        is_read = form.has_periods or merge.left in sheet.columns.values()
        is_quantity = form is OPEN_ORDERS and merge.left == sheet.columns.get("quantity")
        if (
            merge.top in rows
            and is_read
            and holds_number(spot.cell)
            and (merge.left < merge.right or is_quantity)
        ):
            raise spot.fault("the number is in a merged cell; unmerge it, and fill each cell in")


def _names_in(sheet: SheetCells, form: SheetFormat, row: int) -> Iterator[str]:
    spots = (sheet.spot(row, role) for role in form.labels)
    return (text_of(spot.cell) for spot in spots if spot)
