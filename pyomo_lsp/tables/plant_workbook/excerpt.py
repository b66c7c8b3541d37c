"""Lend some cells to the importer's readers of units, dates and order lines, which take a `Table`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Self

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError
from ..cells.body import Body
from ..cells.cell import Cell
from ..cells.dialect import Dialect
from ..cells.sources import Source
from ..cells.table import Table
from .sheet_cells import Spot
from .sheet_formats import TIME_SETTINGS

_FLAG = re.compile(r"--([a-z]+(?:-[a-z]+)*)(?: (?!changes\b|or\b)(\w+))?")


class Excerpt(Table):
    """Its messages name the cells' true places. `columns` has the cells under each of the `headings`."""

    def __init__(self, headings: Sequence[Spot], columns: Sequence[Sequence[Spot]], dialect: Dialect) -> None:
        self._headings = headings
        self._columns = columns
        cells = np.array([[spot.cell for spot in column] for column in columns], object).T
        positions = np.arange(len(cells))  # in place of row numbers, as the cells may all be of one row
        body = Body([heading.shown() for heading in headings], positions, cells, [])
        source = Source(str(headings[0].sheet), [], "plant workbook")
        # `Table` itself would look for a header, and for rows to leave out.
        super(Table, self).__init__(source, "orders", dialect, headings[0].row + 1, body)
        self.figures = {}
        self.repeated_header_rows = []
        self.title_rows = []

    @classmethod
    def of_column(cls, heading: Spot, spots: Sequence[Spot], cells: Sequence[Cell], dialect: Dialect) -> Self:
        """Lend one column, with `cells` in place of what its `spots` hold."""
        excerpt = cls([heading], [spots], dialect)
        excerpt.cells[:, 0] = np.array(cells, object)
        return excerpt

    @property
    def all_rows(self) -> Indices:
        return np.arange(len(self.cells))

    def spot(self, row: int | np.integer, column: int) -> Spot:
        return self._columns[column][self.row_numbers[row]]

    def place(self, row: int | np.integer | None, column: int) -> str:
        return str(self._headings[column] if row is None else self.spot(row, column))

    def hand_back_remarks(self) -> None:
        sheet = self._headings[0].sheet
        sheet.remarks += map(with_settings_for_flags, self.remarks)
        sheet.warnings += map(with_settings_for_flags, self.warnings)


@contextmanager
def advising_settings() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(with_settings_for_flags(str(error))) from None


def with_settings_for_flags(message: str) -> str:
    """A workbook takes no flags. Advice that names one gets its setting instead, or is dropped."""

    def setting(flag: re.Match[str]) -> str:
        name = TIME_SETTINGS.get(flag[1].replace("-", "_"))
        if name is None:  # it is the planner's own text
            return flag[0]
        return f"the setting {name!r} = {flag[2]}" if flag[2] else f"the setting {name!r}"

    def can_be_followed(clause: str) -> bool:
        return all(flag[1].replace("-", "_") in TIME_SETTINGS for flag in _FLAG.finditer(clause))

    cause, *advice = message.replace("the forecast's periods", "the periods of the demand").split("; ")
    return _FLAG.sub(setting, "; ".join([cause, *filter(can_be_followed, advice)]))
