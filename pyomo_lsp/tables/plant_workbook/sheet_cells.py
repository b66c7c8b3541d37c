"""The cells of one sheet, each of which can say where it is."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import NamedTuple

from ...problem.errors import InputError, listed, quoted
from ..cells.books.sheet import Sheet
from ..cells.cell import IN_ERROR, UNCALCULATED, Cell, Formula, Rows, cell_name, is_error, text_of
from ..cells.numbers import is_number
from .quoting import unquoted
from .sheet_formats import heading_of


class Spot(NamedTuple):
    """A cell, with its place. Rows and columns count from 0. As text, it is what a message calls it."""

    sheet: "SheetCells"
    row: int
    column: int

    @property
    def cell(self) -> Cell:
        cells = self.sheet.cells[self.row]
        return cells[self.column] if self.column < len(cells) else ""

    @property
    def address(self) -> str:
        return cell_name(self.row + 1, self.column)

    def __str__(self) -> str:
        return f"{self.sheet}, cell {self.address}"

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")

    def shown(self) -> str:
        """Give the cell as text, unless it has no value to show."""
        cell = self.cell
        if isinstance(cell, Formula):
            raise self.fault(f"{quoted(cell)} {UNCALCULATED}")
        if is_error(cell):
            raise self.fault(f"{quoted(cell)} {IN_ERROR}")
        return str(text_of(cell))

    def text(self) -> str:
        return unquoted(self.shown())


class SheetCells:
    """A merged cell is in each of its rows. `columns` are by role, and `rows` are those with data.

    `remarks` and `warnings` are for the summary.
    """

    def __init__(self, saved: Sheet) -> None:
        self.title = saved.title
        self.cells = _with_merges_filled(saved)
        self.remarks = list(saved.remarks)
        self.warnings = list(saved.warnings)
        self.header = 0
        self.columns: dict[str, int] = {}
        self.rows: list[int] = []

    def __str__(self) -> str:
        return f"sheet {self.title!r}"

    def heading(self, column: int) -> Spot:
        return Spot(self, self.header, column)

    def spot(self, row: int, role: str) -> Spot | None:
        return Spot(self, row, self.columns[role]) if role in self.columns else None

    def needed(self, row: int, role: str) -> Spot:
        """Give a cell that must not be blank."""
        spot = self.spot(row, role)
        if spot is None:
            raise self._missing(heading_of(role))
        if not spot.text():
            raise spot.fault(f"the {heading_of(role)} is blank; fill it in")
        return spot

    def _missing(self, name: str) -> InputError:
        headings = {text_of(cell).lower(): c for c, cell in enumerate(self.cells[self.header]) if cell != ""}
        unknown = [own for own, column in headings.items() if column not in self.columns.values()]
        if near := get_close_matches(name, unknown, 1):
            heading = self.heading(headings[near[0]])
            return heading.fault(
                f"the column {name!r} is missing; if {quoted(heading.cell)} is meant, head it {name!r}, and "
                "work any unit or factor into its figures"
            )
        free = self.heading(max(headings.values()) + 1)
        return free.fault(f"the column {name!r} is missing; add it, or correct its heading")

    def spots(self, column: int) -> list[Spot]:
        return [Spot(self, row, column) for row in self.rows]

    def text(self, row: int, role: str) -> str:
        spot = self.spot(row, role)
        return spot.text() if spot else ""

    def has_numbers(self, column: int) -> bool:
        """Tell whether most of a column's cells are numbers, where they are not blank."""
        cells = self.filled_cells(column)
        return sum(map(holds_number, cells)) > len(cells) / 2

    def filled_cells(self, column: int) -> list[Cell]:
        return [cell for row in self.rows if (cell := Spot(self, row, column).cell) != ""]


def addresses(spots: Collection[Spot]) -> str:
    return listed([spot.address for spot in spots]).replace("'", "")


def _with_merges_filled(saved: Sheet) -> Rows:
    rows = list(saved.rows)
    for merge in saved.merges:
        value = saved.cell(merge.top, merge.left)
        for r in range(merge.top + 1, min(merge.bottom + 1, len(rows))):
            before = (*rows[r], *[""] * merge.left)[: merge.left]
            rows[r] = (*before, value, *rows[r][merge.left + 1 :])
    return rows


def holds_number(cell: Cell) -> bool:
    return isinstance(cell, float | Formula) or is_number(cell.removesuffix("%"))
