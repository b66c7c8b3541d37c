"""Capacity by period from a table."""

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError
from .forecast import value_column
from .layout import Layout, read_layout
from .matching import matched
from .table import Table


def read_capacity(table: Table, forecast: Layout, period_name: str | None) -> Array:
    layout = read_layout(
        table, None, period_name if period_name in table.headings else None, forecast.calendar.keys
    )
    if len(layout.names) > 1:
        raise InputError(
            f"{table.name}: there are {len(layout.names)} capacities for a period; keep the one machine's"
        )
    column = value_column(table, "capacity") if layout.column is None else None
    return matched(layout, column, forecast, "capacity", np.ones((1, len(forecast.calendar.keys)), bool))[0]
