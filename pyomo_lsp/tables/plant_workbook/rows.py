"""Find the rows of a sheet that hold data, and no repeated header, note or total."""

import math
from collections.abc import Iterator, Sequence

from ...problem.errors import quoted
from ..cells.books.sheet import Merge
from ..cells.cell import filled_texts, text_of
from ..layout.total_words import hints_at_total, says_total
from .grid import Grid, Spot, is_figure
from .layout import OPEN_ORDERS, SETTINGS, Layout
from .quoting import unquoted

_SAME_SUM = 1e-9


def rows_with_data(grid: Grid, layout: Layout) -> list[int]:
    _warn_of_figures_above_header(grid, layout)
    header = grid.cells[grid.header]
    below = range(grid.header + 1, len(grid.cells))
    rows = [row for row in below if grid.cells[row] != header and _has_data(grid, layout, row)]
    return _without_totals(grid, layout, _without_notes(grid, rows))


def _warn_of_figures_above_header(grid: Grid, layout: Layout) -> None:
    """A sort that took the header along leaves rows there. Settings count wherever they stand."""
    for row in range(0 if layout is SETTINGS else grid.header):
        if any(_names_in(grid, layout, row)) and any(isinstance(cell, float) for cell in grid.cells[row]):
            grid.warnings.append(f"row {row + 1} is ignored, as it stands above the headings.")


def _has_data(grid: Grid, layout: Layout, row: int) -> bool:
    if any(Spot(grid, row, column).cell != "" for column in grid.columns.values()):
        return True
    return layout.has_periods and any(map(is_figure, grid.cells[row]))


def _without_notes(grid: Grid, rows: list[int]) -> list[int]:
    """A note under the table is a lone text, with a blank row between."""
    start = len(rows)
    while start and _is_lone_text(grid, rows[start - 1]):
        start -= 1
    for n in range(start, len(rows)):
        if rows[n] > (rows[n - 1] if n else grid.header) + 1:
            for row in rows[n:]:
                note = quoted(filled_texts(grid.cells[row])[0])
                grid.warnings.append(f"row {row + 1} is taken for a note, and ignored: {note}.")
            return rows[:n]
    return rows


def _is_lone_text(grid: Grid, row: int) -> bool:
    cells = set(grid.cells[row]) - {""}
    return len(cells) == 1 and isinstance(cells.pop(), str)


def _without_totals(grid: Grid, layout: Layout, rows: list[int]) -> list[int]:
    kept: list[int] = []
    since_total = 0
    for row in rows:
        name = next(filter(None, _names_in(grid, layout, row)), "")
        may_be_total = hints_at_total(name) if name else row in (rows[0], rows[-1])
        if not may_be_total or unquoted(name) != name:
            kept.append(row)
            continue
        others = kept or [other for other in rows if other != row]  # a total may stand first
        if _sums_up(grid, row, kept[since_total:]) or _sums_up(grid, row, others):
            grid.remarks.append(f"Row {row + 1} is a total, and is left out.")
        elif says_total(name):
            grid.warnings.append(
                f"row {row + 1} is taken for a total, and left out; if {name} is a name, put it in "
                f'quotation marks: "{name}".'
            )
        else:
            kept.append(row)
            continue
        since_total = len(kept)
    return kept


def check_merges(grid: Grid, layout: Layout, merges: list[Merge]) -> None:
    """A number holds for each row that it spans, but not for each column, nor for each order."""
    rows = set(grid.rows)
    for merge in merges:
        spot = Spot(grid, merge.top, merge.left)
        is_read = layout.has_periods or merge.left in grid.columns.values()
        is_quantity = layout is OPEN_ORDERS and merge.left == grid.columns.get("quantity")
        if (
            merge.top in rows
            and is_read
            and is_figure(spot.cell)
            and (merge.left < merge.right or is_quantity)
        ):
            raise spot.fault("the number is in a merged cell; unmerge it, and fill each cell in")


def _names_in(grid: Grid, layout: Layout, row: int) -> Iterator[str]:
    spots = (grid.spot(row, role) for role in layout.labels)
    return (text_of(spot.cell) for spot in spots if spot)


def _sums_up(grid: Grid, row: int, parts: Sequence[int]) -> bool:
    numbers = {c: cell for c, cell in enumerate(grid.cells[row]) if isinstance(cell, float)}
    if len(parts) < 2 or not any(numbers.values()):
        return False
    for column, number in numbers.items():
        cells = (Spot(grid, part, column).cell for part in parts)
        if not math.isclose(
            sum(cell for cell in cells if isinstance(cell, float)), number, rel_tol=_SAME_SUM
        ):
            return False
    return True
