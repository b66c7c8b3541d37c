"""The standard deviation of demand: from a column, a second table, a ratio or a prediction interval."""

from collections import defaultdict

import numpy as np

from ...problem.arrays import Array
from ...problem.demand.demand import interval_deviations
from ...problem.errors import InputError, listed
from .forecast import BOUND, Forecast, value_column
from .item_data import ItemTable
from .layout import Layout
from .matching import matched


def from_ratio(forecast: Forecast, cv: float | Array) -> Array:
    return _pooled(forecast.layout, _rounded(cv * forecast.mean, 12))


def from_table(forecast: Forecast, other: Layout) -> Array:
    column = value_column(other.table, "std") if other.column is None else None
    has_demand = forecast.layout.total(~np.isnan(forecast.raw)) > 0
    return matched(other, column, forecast.layout, "deviation", required=has_demand)


def from_columns(
    forecast: Forecast, std_name: str | None, level: float | None, items: ItemTable | None
) -> tuple[Array, str]:
    """The deviations, and words for where they came from."""
    layout, table = forecast.layout, forecast.layout.table
    if level is None:
        if (column := table.column("std", std_name)) is not None:
            return _pooled(layout, _checked(forecast, column)), f"column {table.title(column)}"
        if (column := table.column("cv")) is not None:
            return from_ratio(
                forecast, _checked(forecast, column, percent=True)
            ), f"column {table.title(column)} × the mean"
    if intervals := _intervals(forecast):
        return _from_interval(forecast, intervals, level)
    if level is not None:
        raise InputError(
            f"{table.name}: --interval needs columns such as yhat_lower and yhat_upper, and there are none"
        )
    for role in ("std", "cv"):
        if items and (values := items.values(role, layout.names, required=True)) is not None:
            by_record = values[layout.item]
            std = _pooled(layout, by_record) if role == "std" else from_ratio(forecast, by_record)
            return std, f"the {role} column of the item table"
    raise InputError(
        f"{table.name}: nothing says how uncertain demand is; give a column with --std-column, a table with "
        "--std, or a ratio to the mean with --cv (0 for certain demand)"
    )


def _checked(forecast: Forecast, column: int, *, percent: bool = False, signed: bool = False) -> Array:
    layout = forecast.layout
    values = layout.values(column, percent=percent)
    values[np.isnan(values) & np.isnan(forecast.raw)] = 0
    for wrong, fault in (
        (np.isnan(values), "blank; fill it in, or use --cv"),
        ((values < 0) & (not signed), "negative; correct it"),
    ):
        if wrong.any():
            n = int(wrong.argmax())
            raise InputError(
                f"{layout.place(n, column)}: the value for "
                f"{layout.subject(layout.item[n], layout.period[n])} is {fault}"
            )
    return values


def _intervals(forecast: Forecast) -> dict[float | None, list[int]]:
    """The lower and upper columns around the mean's column, by the level that their headings state."""
    table = forecast.layout.table
    if forecast.column is None:
        return {}
    ends: dict[float | None, dict[bool, int]] = defaultdict(dict)
    for column, heading in enumerate(table.headings):
        bound = BOUND.fullmatch(heading)
        if (
            bound
            and table.words[column]
            and (bound[1] or "").lower() in ("", table.headings[forecast.column].lower())
        ):
            level = float(bound[3]) / 100 if bound[3] and 1 < float(bound[3]) < 100 else None
            ends[level][bound[2].lower() in ("hi", "upper")] = column
    return {level: [pair[False], pair[True]] for level, pair in ends.items() if len(pair) == 2}


def _from_interval(
    forecast: Forecast, intervals: dict[float | None, list[int]], level: float | None
) -> tuple[Array, str]:
    layout, table = forecast.layout, forecast.layout.table
    stated = sorted(key for key in intervals if key is not None)
    if level is None and not stated:
        raise InputError(
            f"{table.place(None, intervals[None][0])}: the interval's level is not stated; give it with "
            "--interval, "
            "such as --interval 80%"
        )
    level = level or stated[-1]
    columns = next((intervals[key] for key in stated if abs(key - level) < 1e-9), intervals.get(None))
    if columns is None:
        levels = listed([f"{100 * key:g}%" for key in stated])
        raise InputError(f"{table.name}: --interval is {100 * level:g}%, but the columns give only {levels}")
    table.used.update(zip(columns, ("lower bound", "upper bound"), strict=True))
    low, high = (_checked(forecast, column, signed=True) for column in columns)
    if (low > high).any():
        raise InputError(
            f"{layout.place(int((low > high).argmax()), columns[0])}: the lower bound is above the "
            "upper; correct it"
        )
    # A lower bound that was cut off at 0 would understate the width.
    width = np.where(low == 0, np.fmax(high, 2 * (high - forecast.raw)), high - low)
    return _pooled(
        layout, _rounded(width / interval_deviations(level), 7)
    ), f"the {100 * level:g}% prediction interval"


def _pooled(layout: Layout, std: Array) -> Array:
    """Repeated records are independent demands, so their variances add."""
    is_single = layout.total(np.ones(len(std))) == 1
    return np.where(is_single, layout.total(std), np.sqrt(layout.total(std**2)))


def _rounded(values: Array, digits: int) -> Array:
    return np.array([float(f"{value:.{digits}g}") for value in values.tolist()])
