"""Find the rows of a sheet that hold data, and no repeated header, note or total."""

import math
from collections.abc import Iterator, Sequence

from ...problem.errors import quoted
from ..cells.books.sheet import Merge
from ..cells.cell import filled_texts, text_of
from ..layout.total_words import hints_at_total, says_total
from .quoting import unquoted
from .sheet_cells import SheetCells, Spot, holds_number
from .sheet_formats import OPEN_ORDERS, SETTINGS, SheetFormat

_SAME_SUM = 1e-9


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
    since_total = 0
    for row in rows:
        name = next(filter(None, _names_in(sheet, form, row)), "")
        may_be_total = hints_at_total(name) if name else row in (rows[0], rows[-1])
        if not may_be_total or unquoted(name) != name:
            kept.append(row)
            continue
        others = kept or [other for other in rows if other != row]  # a total may stand first
        if _sums_up(sheet, row, kept[since_total:]) or _sums_up(sheet, row, others):
            sheet.remarks.append(f"Row {row + 1} is a total, and is left out.")
        elif says_total(name):
            sheet.warnings.append(
                f"row {row + 1} is taken for a total, and left out; if {name} is a name, put it in "
                f'quotation marks: "{name}".'
            )
        else:
            kept.append(row)
            continue
        since_total = len(kept)
    return kept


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


def _sums_up(sheet: SheetCells, row: int, parts: Sequence[int]) -> bool:
    numbers = {c: cell for c, cell in enumerate(sheet.cells[row]) if isinstance(cell, float)}
    if len(parts) < 2 or not any(numbers.values()):
        return False
    for column, number in numbers.items():
        cells = (Spot(sheet, part, column).cell for part in parts)
        if not math.isclose(
            sum(cell for cell in cells if isinstance(cell, float)), number, rel_tol=_SAME_SUM
        ):
            return False
    return True
