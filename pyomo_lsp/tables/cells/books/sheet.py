"""What every reader of workbooks gives."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from ..cell import Cell, Rows

MOST_COLUMNS = 16_384
"""No spreadsheet has more."""


class Merge(NamedTuple):
    """These cells are merged. Rows and columns count from 0, and the last ones are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    """The `rows` start at A1, and a merged cell has its value at its top left. Hidden ones count from 0.

    `counts_from_1904` tells what day a date is that has lost its format.
    """

    title: str
    rows: Rows = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    counts_from_1904: bool = False
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""


class Book(Protocol):
    titles: list[str]
    visible: list[str]

    def rows(self, title: str) -> Iterable[tuple[Cell, ...]]: ...

    def describe(self, sheet: Sheet) -> None:
        """Add to a sheet whose rows have been read what is merged or hidden, and what could not be seen."""
