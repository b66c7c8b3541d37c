"""Help with giving tables as pandas data frames. Pandas is loaded only when one is asked for."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError, quoted, suggestion

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, Any]
"""By heading: an array or a list, with a value for each row."""


def data_frame(columns: Columns) -> "pd.DataFrame":
    """It has a copy of the values, so the caller may change it."""
    import pandas as pd

    return pd.DataFrame(columns, copy=True)


def chosen(table: str, tables: Mapping[str, Callable[..., Columns]]) -> Callable[..., Columns]:
    if not isinstance(table, str) or table not in tables:
        raise InputError(f"there is no table {quoted(table)}; {suggestion(str(table), tables)}")
    return tables[table]


def by_period(heading: str, names: Sequence[str], periods: Sequence[str], **tables: Any) -> Columns:
    """Give a row for each name and period, from tables of names × periods."""
    return {
        heading: np.repeat(texts(names), len(periods)),
        "period": np.tile(texts(periods), len(names)),
        **{column: np.ravel(table) for column, table in tables.items()},
    }


def texts(values: Sequence[str]) -> Any:
    """A column that holds text even if it has no rows."""
    return np.array(values, object)


def numbers(values: Sequence[float | None]) -> Any:
    """A column in which None is NaN."""
    return np.array(values, float)
