"""A list of records that is also a table."""

from dataclasses import fields
from itertools import takewhile
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np

from ..problem.formatting import amount, counted
from ..problem.frames import Columns, data_frame
from ..problem.summary import Summarised, Summary, Table

if TYPE_CHECKING:
    import pandas as pd

_Row = TypeVar("_Row")

_COLUMN_TYPES: dict[Any, type] = {float: float, bool: bool}


class RowList(Summarised, list[_Row]):
    """Its rows are instances of the dataclass `_ROW`, whose fields are the columns. It prints as a table."""

    _ROW: ClassVar[Any]

    def to_dataframe(self) -> "pd.DataFrame":
        """Give a row for each entry, and a column for each attribute even if there is no entry."""
        columns: Columns = {
            field.name: np.array(
                [getattr(row, field.name) for row in self], _COLUMN_TYPES.get(field.type, object)
            )
            for field in fields(self._ROW)
        }
        return data_frame(columns)

    def _summary(self) -> Summary:
        """A column that is empty throughout, such as the route with one machine, is left out."""
        shown = [field for field in fields(self._ROW) if any(getattr(row, field.name) != "" for row in self)]
        names = [field.name for field in shown]
        labels = len(list(takewhile(lambda field: field.type is str, shown)))
        rows = ([_shown(getattr(row, name)) for name in names] for row in self)
        title = counted(len(self), self._ROW.__name__.lower())
        return Summary(title, tables=[Table.first_of(len(self), names, rows, labels)])


def _shown(value: object) -> str:
    return amount(value) if isinstance(value, float) else str(value)
