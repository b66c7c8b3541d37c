"""The cells under a header, and where each of them stands in its file."""

from collections.abc import Collection, Mapping
from copy import copy
from typing import NamedTuple, Self

import numpy as np

from ...problem.arrays import Array, Indices, Mask
from ...problem.errors import InputError, quoted
from .body import Body
from .cell import cell_name
from .dialect import Dialect
from .sources import Source
from .vocabulary import word

FILTER = "filter"
"""The use of a column that only chooses rows."""
_MAY_BE_EMPTY = ("orders", "firm", "stock")


class Picked(NamedTuple):
    """These are the cells that make up a new column. Row −1 is a blank."""

    rows: Indices
    columns: Indices


class Origin(NamedTuple):
    """The file has some cells in these rows, which count from 1, and these columns, which count from 0."""

    row_numbers: Indices
    columns: Indices


class Grid:
    """This holds `cells` as rows × columns, which count from 0.

    `words` are the `headings` in a form to compare, and empty for a column that is to be ignored.
    `role` is what the table is for. `header_row` and `row_numbers` are as the file counts. `used` records
    each column's role, and `remarks` and `warnings` what else the user should be told.
    """

    def __init__(self, source: Source, role: str, dialect: Dialect, header_row: int, body: Body) -> None:
        self.name = source.name
        self.form = source.form
        self.separator = source.separator
        self.sheet = source.sheet.title if source.sheet else None
        self.role = role
        self.dialect = dialect
        self.header_row = header_row
        self.headings = headings = body.headings
        self.row_numbers = body.row_numbers
        self.cells = body.cells
        ignored = {word(name) for name in dialect.ignored}
        self.words = ["" if word(heading) in ignored else word(heading) for heading in headings]
        self.used: dict[int, str] = {}
        self.remarks: list[str] = []
        self.warnings: list[str] = []
        self._may_be_empty = role in _MAY_BE_EMPTY
        self._file_headings = list(headings)
        self._file_columns = list(range(len(headings)))  # of those that are not added
        self._origins: dict[int, Origin] = {}  # of the columns whose cells have come from elsewhere
        if not len(self.cells) and not self._may_be_empty:
            raise InputError(f"{self.name}: there are no rows under the header in row {header_row}")

    # Changing the rows

    def keep_rows(self, kept: Mask) -> None:
        if kept.all():
            return
        if not kept.any() and not self._may_be_empty:
            raise InputError(
                f"{self.name}: there are no rows with data under the header in row {self.header_row}"
            )
        self.take_rows(np.flatnonzero(kept))

    def take_rows(self, rows: Indices) -> None:
        """Keep these rows in this order. One may be taken several times."""
        self.cells = self.cells[rows]
        self.row_numbers = self.row_numbers[rows]
        self._origins = {
            column: Origin(origin.row_numbers[rows], origin.columns[rows])
            for column, origin in self._origins.items()
        }

    def set_aside(self, rows: Mask) -> Self:
        """Take some rows out, as a table of their own."""
        other = copy(self)
        other.keep_rows(rows)
        self.keep_rows(~rows)
        return other

    def reorder(self, column: int, rows: Indices) -> None:
        """Give each row the cell that the `column` has in another of the `rows`. Row −1 is a blank."""
        picked = Picked(rows, np.full(len(rows), column))
        cells, self._origins[column] = self._picked(picked, np.arange(len(rows)))
        self.cells[:, column] = cells

    def spread(self, rows: Indices, dropped: Collection[int], figures: Mapping[str, Picked]) -> None:
        """Keep only `rows`, take the `dropped` columns out, and add a column for each figure."""
        kept = [c for c in range(len(self.headings)) if c not in dropped]
        added = [self._picked(picked, rows) for picked in figures.values()]
        self.take_rows(rows)
        self.cells = np.column_stack([self.cells[:, kept], *(cells for cells, _ in added)])
        self.headings = [self.headings[c] for c in kept] + list(figures)
        self.words = [self.words[c] for c in kept] + list(map(word, figures))
        self.used = {kept.index(c): use for c, use in self.used.items() if c in kept}
        self._file_columns = [self._file_columns[c] for c in kept if c < len(self._file_columns)]
        self._origins = {kept.index(c): origin for c, origin in self._origins.items() if c in kept}
        self._origins |= {len(kept) + n: origin for n, (_, origin) in enumerate(added)}

    def _picked(self, picked: Picked, rows: Indices) -> tuple[Array, Origin]:
        """A blank is placed in its own one of the `rows`."""
        is_blank = picked.rows < 0
        cells = np.where(is_blank, "", self.cells[picked.rows, picked.columns])
        return cells, self.origin(np.where(is_blank, rows, picked.rows), picked.columns)

    # Naming places

    def origin(self, rows: Indices, columns: Indices) -> Origin:
        """Tell where the file has these cells."""
        in_file = np.array(self._file_columns + [0] * (len(self.headings) - len(self._file_columns)), int)
        origin = Origin(self.row_numbers[rows], in_file[columns])
        for column, own in self._origins.items():
            is_own = columns == column
            origin.row_numbers[is_own] = own.row_numbers[rows[is_own]]
            origin.columns[is_own] = own.columns[rows[is_own]]
        return origin

    def place(self, row: int | np.integer | None, column: int) -> str:
        """Name a cell as the file has it, for a message. A `row` of None is the header."""
        number = self.header_row if row is None else self.row_numbers[row]
        title = self.title(column)
        in_file = self._file_columns[column] if column < len(self._file_columns) else None
        if row is not None and column in self._origins:
            number = self._origins[column].row_numbers[row]
            in_file = int(self._origins[column].columns[row])
            title = quoted(self._file_headings[in_file])
        place = f"{self.name}: row {number}, column {title}"
        return (
            place if self.sheet is None or in_file is None else f"{place} (cell {cell_name(number, in_file)})"
        )

    def title(self, column: int) -> str:
        return quoted(self.headings[column]) if self.headings[column] else str(column + 1)

    def column_of(self, role: str) -> int | None:
        """Give the column that is already used for `role`."""
        return next((column for column, use in self.used.items() if use == role), None)
