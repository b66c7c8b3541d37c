"""Read how uncertain demand is: from a column, a table, a ratio, an interval, quantiles or sample paths."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Mask, divided
from ...problem.errors import InputError, listed
from ..cells.columns import quantile_columns, sample_columns, value_column
from ..cells.numbers import significant
from ..cells.statistics import SAME_CHANCE, bound_in
from ..layout.layout import Layout
from ..layout.matching import matched
from ..layout.shapes import read_layout, with_items_across
from ..options import TableRole
from ..production.item_table import ItemTable
from ..reading import Reading
from .forecast import Forecast
from .quantiles import Quantiles, fitted_gamma, is_skewed, normal_std

_DIGITS_OF_A_PRODUCT = 12  # drops only the noise of multiplying
_DIGITS_OF_AN_ESTIMATE = 7
_ROUNDING = 1e-9  # a cumulative deviation may fall by this share
_CLEARLY_SKEWED = 0.5
_STANDARD_ERRORS = 2  # by which the skewness of sample paths must stand out
# The outermost quantiles are the least sure, so the pair that is nearest to these is taken.
_LOW_CHANCE = 0.1
_HIGH_CHANCE = 0.9


@dataclass(frozen=True)
class Uncertainty:
    """`std` is items × periods, and `origin` says where it is from.

    `mean` replaces the forecast's, and `is_gamma` is by item.
    """

    std: Floats
    origin: str
    is_cumulative: bool = False
    mean: Floats | None = None
    is_gamma: Mask | None = None


class _Columns(NamedTuple):
    lower: int
    upper: int


_Intervals = dict[float | None, _Columns]
"""By the coverage that their headings state."""


def read_uncertainty(reading: Reading, forecast: Forecast, items: ItemTable | None) -> Uncertainty:
    """What a flag names comes first, then the forecast's own columns, and then the item table's."""
    if reading.has("std"):
        return _from_std_table(reading, forecast)
    if reading.has("cumulative_std"):
        return _from_cumulative_table(reading, forecast)
    if reading.cv is not None:
        basis = "mean" if forecast.ordered is None else "forecast"
        return Uncertainty(_from_ratio(forecast, reading.cv), f"{reading.cv:g} × the {basis}")
    table = forecast.layout.table
    if reading.interval is None and (found := _from_column(forecast, reading.options.headings.std_column)):
        return found
    if intervals := _intervals(forecast):
        return _from_interval(forecast, intervals, reading.interval)
    if reading.interval is not None:
        raise InputError(
            f"{table.name}: --interval needs columns such as yhat_lower and yhat_upper, and there are none"
        )
    if forecast.columns and (found := _from_samples(forecast) or _from_quantiles(forecast)):
        return found
    if items and (found := _from_item_table(forecast, items)):
        return found
    raise InputError(
        f"{table.name}: nothing says how uncertain demand is; give a column with --std-column, a table with "
        "--std, or a ratio to the mean with --cv (0 for certain demand)"
    )


def _from_ratio(forecast: Forecast, cv: float | Floats) -> Floats:
    """`cv` is one for all, or items × 1."""
    layout = forecast.layout
    if layout.is_bucketed:
        return significant(cv * forecast.predicted, _DIGITS_OF_A_PRODUCT)
    return _times_the_mean(forecast, np.broadcast_to(cv, (len(layout.names), 1))[layout.item, 0])


def _times_the_mean(forecast: Forecast, cv: Floats) -> Floats:
    """`cv` is by record."""
    return _pooled(forecast.layout, significant(cv * np.fmax(forecast.raw, 0), _DIGITS_OF_A_PRODUCT))


def _from_item_table(forecast: Forecast, items: ItemTable) -> Uncertainty | None:
    layout = forecast.layout
    if (own := items.spread("std", layout.names)) is not None:
        if layout.is_bucketed:
            std = own[:, None].repeat(len(layout.calendar.keys), axis=1)
        else:
            std = _pooled(layout, own[layout.item])
        return Uncertainty(std, "the std column of the item table")
    if (cv := items.spread("cv", layout.names)) is not None:
        return Uncertainty(_from_ratio(forecast, cv[:, None]), "the cv column of the item table")
    return None


def _from_std_table(reading: Reading, forecast: Forecast) -> Uncertainty:
    layout = forecast.layout
    other, column = _second_table(reading, "std", layout)
    has_demand = layout.has_any(~np.isnan(forecast.raw))
    return Uncertainty(matched(other, column, layout, "deviation", required=has_demand), "its own table")


def _from_cumulative_table(reading: Reading, forecast: Forecast) -> Uncertainty:
    other, column = _second_table(reading, "cumulative_std", forecast.layout)

    def deviations(layout: Layout) -> Floats:
        return matched(other, column, layout, "deviation", required=np.ones(layout.shape, bool))

    std = deviations(forecast.layout)
    if forecast.before:
        std = _since(std, deviations(forecast.before))
    return Uncertainty(std, "its own table", is_cumulative=True)


def _second_table(reading: Reading, role: TableRole, forecast: Layout) -> tuple[Layout, int | None]:
    """Give its layout, and the column of its figures if it is long."""
    table = reading.tables[role]
    expected = forecast.calendar.keys
    layout = read_layout(table, reading.item_heading(table), reading.period_heading(table), expected)
    layout = with_items_across(layout, role, "std")
    return layout, value_column(table, role) if layout.column is None else None


def _from_column(forecast: Forecast, name: str | None) -> Uncertainty | None:
    table = forecast.layout.table
    if name is None and forecast.columns and (column := table.column("cumulative_std")) is not None:
        return _from_cumulative_column(forecast, column)
    if (column := table.column("std", name)) is not None:
        std = _pooled(forecast.layout, _checked(forecast, column))
        return Uncertainty(std, f"column {table.title(column)}")
    if (column := table.column("cv")) is not None:
        std = _times_the_mean(forecast, _checked(forecast, column, percent=True))
        return Uncertainty(std, f"column {table.title(column)} × the mean")
    return None


def _from_cumulative_column(forecast: Forecast, column: int) -> Uncertainty:
    layout = forecast.layout
    table = layout.table
    if layout.has_repeats:
        raise InputError(f"{table.place(None, column)} cannot be added up; give one row for each period")
    std = np.maximum.accumulate(layout.total(_checked(forecast, column)), axis=1)
    for n in np.flatnonzero(layout.values(column) < std[layout.item, layout.period] * (1 - _ROUNDING)):
        raise InputError(
            f"{layout.place(n, column)}: the cumulative deviation of {layout.subject_of(n)} is below an "
            "earlier one; correct it"
        )
    if before := forecast.before:
        std = _since(std, before.total(np.nan_to_num(before.values(column))))
    return Uncertainty(std, f"column {table.title(column)}, for demand up to each period", is_cumulative=True)


def _since(cumulative: Floats, before: Floats) -> Floats:
    """Take off the variance of the periods that --start leaves out."""
    return significant(np.sqrt(np.maximum(cumulative**2 - before**2, 0)), _DIGITS_OF_AN_ESTIMATE)


def _checked(forecast: Forecast, column: int, *, percent: bool = False, signed: bool = False) -> Floats:
    """Give each record's value in `column`, which may be blank only where the mean is."""
    layout = forecast.layout
    values = layout.values(column, percent=percent)
    values[np.isnan(values) & np.isnan(forecast.raw)] = 0

    def refuse(wrong: Mask, fault: str) -> None:
        for n in np.flatnonzero(wrong):
            raise InputError(f"{layout.place(n, column)}: the value for {layout.subject_of(n)} is {fault}")

    refuse(np.isnan(values), "blank; fill it in, or use --cv")
    if not signed:
        refuse(values < 0, "negative; correct it")
    return values


def _intervals(forecast: Forecast) -> _Intervals:
    """Find the pairs of columns that lie around the mean's column."""
    table = forecast.layout.table
    if forecast.column is None:
        return {}
    sides: dict[tuple[str, float | None], dict[str, int]] = defaultdict(dict)
    for column, heading in enumerate(table.headings):
        if table.words[column] and (bound := bound_in(heading)):
            sides[bound.model, bound.coverage]["upper" if bound.is_upper else "lower"] = column
    # A later one wins: statsmodels gives an interval for the mean, and a wider one for the demand itself.
    models = dict.fromkeys(("", "ci", "pi", table.headings[forecast.column].lower(), "obs"))
    return {
        coverage: _Columns(**pair)
        for wanted in models
        for (model, coverage), pair in sides.items()
        if model == wanted and len(pair) == 2
    }


def _from_interval(forecast: Forecast, intervals: _Intervals, coverage: float | None) -> Uncertainty:
    """Without a `coverage` from the user, take the widest interval."""
    table = forecast.layout.table
    stated = sorted(key for key in intervals if key is not None)
    if coverage is None and not stated:
        raise InputError(
            f"{table.place(None, intervals[None].lower)}: the interval's level is not stated; give it with "
            "--interval, such as --interval 80%"
        )
    coverage = coverage or stated[-1]
    columns = intervals.get(next((key for key in stated if abs(key - coverage) < SAME_CHANCE), None))
    if columns is None:
        given = listed([f"{100 * key:g}%" for key in stated])
        raise InputError(
            f"{table.name}: --interval is {100 * coverage:g}%, but the columns give only {given}"
        )
    low, high = _ends(forecast, columns)
    # A lower bound that was cut off at 0 would understate the width, and look like skew.
    low = np.where(low == 0, np.fmin(0, 2 * forecast.raw - high), low)
    ends = Quantiles(low=low, high=high, low_chance=(1 - coverage) / 2, high_chance=(1 + coverage) / 2)
    return _fitted(forecast, ends, f"the {100 * coverage:g}% prediction interval", has_mean=True)


def _from_quantiles(forecast: Forecast) -> Uncertainty | None:
    table = forecast.layout.table
    first = forecast.columns[0]
    has_mean = table.used.get(first) in ("mean", "quantity")
    column_of = quantile_columns(table, table.headings[first] if has_mean else None)
    if len(column_of) < 2:
        return None
    low_chance = min(column_of, key=lambda chance: abs(chance - _LOW_CHANCE))
    high_chance = min(column_of, key=lambda chance: abs(chance - _HIGH_CHANCE))
    if low_chance >= high_chance:
        low_chance, high_chance = min(column_of), max(column_of)
    table.used.update(dict.fromkeys(forecast.columns, "mean" if has_mean else "median"))
    low, high = _ends(forecast, _Columns(column_of[low_chance], column_of[high_chance]))
    ends = Quantiles(low=low, high=high, low_chance=low_chance, high_chance=high_chance)
    origin = f"the {100 * low_chance:g}% and {100 * high_chance:g}% quantiles"
    return _fitted(forecast, ends, origin, has_mean=has_mean)


def _ends(forecast: Forecast, columns: _Columns) -> tuple[Floats, Floats]:
    layout = forecast.layout
    layout.table.used[columns.lower] = "lower bound"
    layout.table.used[columns.upper] = "upper bound"
    low = _checked(forecast, columns.lower, signed=True)
    high = _checked(forecast, columns.upper, signed=True)
    for n in np.flatnonzero(low > high):
        raise InputError(f"{layout.place(n, columns.lower)}: the lower bound is above the upper; correct it")
    return low, high


def _fitted(forecast: Forecast, ends: Quantiles, origin: str, *, has_mean: bool) -> Uncertainty:
    layout = forecast.layout
    middle = np.nan_to_num(forecast.raw)
    skewed = is_skewed(ends, middle, layout.item)
    if not skewed.any():
        return Uncertainty(_pooled(layout, significant(normal_std(ends), _DIGITS_OF_AN_ESTIMATE)), origin)
    gamma_mean, gamma_std = fitted_gamma(ends, middle, middle_is_mean=has_mean)
    std = significant(np.where(skewed, gamma_std, normal_std(ends)), _DIGITS_OF_AN_ESTIMATE)
    mean = np.where(skewed, significant(gamma_mean, _DIGITS_OF_AN_ESTIMATE), middle)
    is_gamma = np.bincount(layout.item, skewed) > 0
    return Uncertainty(
        _pooled(layout, std),
        _with_gammas(origin, is_gamma),
        mean=None if has_mean else forecast.at_least_ordered(layout.total(mean.clip(0))),
        is_gamma=is_gamma,
    )


def _from_samples(forecast: Forecast) -> Uncertainty | None:
    """Each path is added up over time first, which keeps the errors that persist."""
    layout = forecast.layout
    columns = sample_columns(layout.table)
    if not columns:
        return None
    layout.table.used.update(dict.fromkeys(columns, "sample path"))
    paths = np.array([layout.total(_checked(forecast, column, signed=True)) for column in columns])
    totals = paths.cumsum(axis=2)  # paths × items × periods
    std = totals.std(axis=0, ddof=1)
    third_moment = ((totals - totals.mean(axis=0)) ** 3).mean(axis=0)
    skewness = divided(third_moment, std**3, 0.0).mean(axis=1)
    standard_error = np.sqrt(6 / len(columns))  # of the skewness of a normal sample
    is_gamma = skewness > max(_CLEARLY_SKEWED, _STANDARD_ERRORS * standard_error)
    is_gamma &= (paths >= 0).all(axis=(0, 2))
    return Uncertainty(
        np.maximum.accumulate(significant(std, _DIGITS_OF_AN_ESTIMATE), axis=1),
        _with_gammas(f"{len(columns):,} sample paths", is_gamma),
        is_cumulative=True,
        is_gamma=is_gamma,
    )


def _with_gammas(origin: str, is_gamma: Mask) -> str:
    count = np.count_nonzero(is_gamma)
    return f"{origin}; gamma for the {count:,} skewed items" if count else origin


def _pooled(layout: Layout, std: Floats) -> Floats:
    """Turn records into items × periods. Repeated records are independent demands, so their variances add."""
    return np.where(layout.counts() == 1, layout.total(std), np.sqrt(layout.total(std**2)))
