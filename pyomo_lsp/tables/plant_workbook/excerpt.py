"""Lend some cells to the importer's readers of units and dates, which take a `Table`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError
from ..cells.cell import Cell
from ..cells.dialect import Dialect
from ..cells.table import Table
from .sheet_cells import Spot
from .sheet_formats import TIME_SETTINGS

_FLAG = re.compile(r"--([a-z]+(?:-[a-z]+)*)(?: (?!changes\b|or\b)(\w+))?")


class Excerpt(Table):
    """One column, whose cells may come from anywhere on a sheet. Its messages name their true places."""

    def __init__(self, heading: Spot, spots: Sequence[Spot], cells: Sequence[Cell], dialect: Dialect) -> None:
        import pandas as pd

        self._heading = heading
        self._spots = spots
        # Zeros stand in for the cells, so that none is taken for a second row of headings.
        super().__init__(pd.DataFrame({"quantity": np.zeros(len(cells))}), "orders", dialect)
        self.name = str(heading.sheet)
        self.headings = [heading.shown()]
        self.cells[:, 0] = np.array(cells, object)
        self.row_numbers = np.array([spot.row + 1 for spot in spots])
        self.all_rows: Indices = np.arange(len(cells))

    def place(self, row: int | np.integer | None, column: int) -> str:
        return str(self._heading if row is None else self._spots[int(row)])

    def hand_back_remarks(self) -> None:
        sheet = self._heading.sheet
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

    cause, *advice = message.split("; ")
    return _FLAG.sub(setting, "; ".join([cause, *filter(can_be_followed, advice)]))
