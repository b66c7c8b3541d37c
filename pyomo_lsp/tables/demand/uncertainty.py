"""How uncertain demand is: from a column, a second table, a ratio, an interval, quantiles or sample paths."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ...problem.arrays import Array, divided
from ...problem.errors import InputError, listed
from ..cells.columns import quantile_columns, sample_columns, value_column
from ..cells.statistics import bound_in
from ..layout.layout import Layout
from ..layout.matching import matched
from ..layout.shapes import read_layout, with_items_across
from ..options import TableRole
from ..production.item_table import ItemTable
from ..reading import Reading
from .forecast import Forecast
from .quantiles import fitted_gamma, is_skewed, normal_std

_CLEARLY_SKEWED = 0.5


@dataclass(frozen=True)
class Uncertainty:
    """`std` is items × periods. `mean` replaces the forecast's, and `is_gamma` is by item."""

    std: Array
    origin: str
    is_cumulative: bool = False
    mean: Array | None = None
    is_gamma: Array | None = None


def read_uncertainty(reading: Reading, forecast: Forecast, items: ItemTable | None) -> Uncertainty:
    if reading.has("std"):
        return _from_table(reading, "std", forecast)
    if reading.has("cumulative_std"):
        return _from_table(reading, "cumulative_std", forecast)
    if reading.cv is not None:
        return Uncertainty(_from_ratio(forecast, reading.cv), f"{reading.cv:g} × the mean")
    table, level = forecast.layout.table, reading.interval
    if level is None and (found := _from_column(forecast, reading.options.headings.std_column)):
        return found
    if intervals := _intervals(forecast):
        return _from_interval(forecast, intervals, level)
    if level is not None:
        raise InputError(
            f"{table.name}: --interval needs columns such as yhat_lower and yhat_upper, and there are none"
        )
    if forecast.columns and (found := _from_samples(forecast) or _from_quantiles(forecast)):
        return found
    for role in ("std", "cv"):
        if items and (values := items.spread(role, forecast.layout.names)) is not None:
            std = _of_items(forecast, values) if role == "std" else _from_ratio(forecast, values[:, None])
            return Uncertainty(std, f"the {role} column of the item table")
    raise InputError(
        f"{table.name}: nothing says how uncertain demand is; give a column with --std-column, a table with "
        "--std, or a ratio to the mean with --cv (0 for certain demand)"
    )


def _from_ratio(forecast: Forecast, cv: float | Array) -> Array:
    layout = forecast.layout
    if layout.is_bucketed:
        return _rounded(cv * forecast.mean, 12)
    ratio = np.broadcast_to(cv, (len(layout.names), 1))[layout.item, 0]
    return _pooled(layout, _rounded(ratio * np.fmax(forecast.raw, 0), 12))


def _of_items(forecast: Forecast, std: Array) -> Array:
    layout = forecast.layout
    return std[:, None] + 0 * forecast.mean if layout.is_bucketed else _pooled(layout, std[layout.item])


def _from_table(reading: Reading, role: TableRole, forecast: Forecast) -> Uncertainty:
    table, layout = reading.tables[role], forecast.layout
    item, period = reading.item_heading(table), reading.period_heading(table)
    other = with_items_across(read_layout(table, item, period, layout.calendar.keys), role, "std")
    column = value_column(table, role) if other.column is None else None
    has_demand = layout.total(~np.isnan(forecast.raw)) > 0
    std = matched(other, column, layout, "deviation", required=has_demand | (role != "std"))
    if role != "std" and forecast.before:
        std = _since(std, matched(other, column, forecast.before, "deviation", np.ones((len(std), 1), bool)))
    return Uncertainty(std, "its own table", role != "std")


def _from_column(forecast: Forecast, name: str | None) -> Uncertainty | None:
    layout, table = forecast.layout, forecast.layout.table
    if name is None and forecast.columns and (column := table.column("cumulative_std")) is not None:
        if layout.has_repeats:
            raise InputError(f"{table.place(None, column)} cannot be added up; give one row for each period")
        std = np.maximum.accumulate(layout.total(_checked(forecast, column)), axis=1)
        _refuse_falls(layout, column, std)
        if before := forecast.before:
            std = _since(std, before.total(np.nan_to_num(before.values(column))))
        return Uncertainty(std, f"column {table.title(column)}, for demand up to each period", True)
    if (column := table.column("std", name)) is not None:
        return Uncertainty(_pooled(layout, _checked(forecast, column)), f"column {table.title(column)}")
    if (column := table.column("cv")) is not None:
        std = _rounded(_checked(forecast, column, percent=True) * np.fmax(forecast.raw, 0), 12)
        return Uncertainty(_pooled(layout, std), f"column {table.title(column)} × the mean")
    return None


def _refuse_falls(layout: Layout, column: int, highest: Array) -> None:
    for n in np.flatnonzero(layout.values(column) < highest[layout.item, layout.period] * (1 - 1e-9)):
        raise InputError(
            f"{layout.place(n, column)}: the cumulative deviation of "
            f"{layout.subject(layout.item[n], layout.period[n])} is below an earlier one; correct it"
        )


def _since(cumulative: Array, before: Array) -> Array:
    """Without the variance of the periods that --start leaves out."""
    return _rounded(np.sqrt(np.maximum(cumulative**2 - before**2, 0)), 7)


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
    ends: dict[tuple[str, float | None], dict[bool, int]] = defaultdict(dict)
    for column, heading in enumerate(table.headings):
        if table.words[column] and (bound := bound_in(heading)):
            ends[bound.model, bound.level][bound.is_upper] = column
    # statsmodels gives an interval for the mean, and a wider one for the demand itself.
    models = ("", "ci", "pi", table.headings[forecast.column].lower(), "obs")
    pairs = sorted((models.index(model), n) for n, (model, _) in enumerate(ends) if model in models)
    chosen = [list(ends.items())[n] for _, n in pairs]
    return {level: [pair[False], pair[True]] for (_, level), pair in chosen if len(pair) == 2}


def _from_interval(
    forecast: Forecast, intervals: dict[float | None, list[int]], level: float | None
) -> Uncertainty:
    table = forecast.layout.table
    stated = sorted(key for key in intervals if key is not None)
    if level is None and not stated:
        raise InputError(
            f"{table.place(None, intervals[None][0])}: the interval's level is not stated; give it with "
            "--interval, such as --interval 80%"
        )
    level = level or stated[-1]
    columns = next((intervals[key] for key in stated if abs(key - level) < 1e-9), intervals.get(None))
    if columns is None:
        levels = listed([f"{100 * key:g}%" for key in stated])
        raise InputError(f"{table.name}: --interval is {100 * level:g}%, but the columns give only {levels}")
    low, high = _ends(forecast, columns)
    # A lower bound that was cut off at 0 would understate the width, and look like skew.
    low = np.where(low == 0, np.fmin(0, 2 * forecast.raw - high), low)
    chances = (1 - level) / 2, (1 + level) / 2
    return _fitted(forecast, low, high, chances, f"the {100 * level:g}% prediction interval", has_mean=True)


def _from_quantiles(forecast: Forecast) -> Uncertainty | None:
    table, first = forecast.layout.table, forecast.columns[0]
    has_mean = table.used.get(first) in ("mean", "quantity")
    quantiles = quantile_columns(table, table.headings[first] if has_mean else None)
    if len(quantiles) < 2:
        return None
    # The outermost are the least sure, so take the pair that is nearest to 10% and 90%.
    chances = min(quantiles, key=lambda p: abs(p - 0.1)), min(quantiles, key=lambda p: abs(p - 0.9))
    chances = chances if chances[0] < chances[1] else (min(quantiles), max(quantiles))
    table.used.update(dict.fromkeys(forecast.columns, "mean" if has_mean else "median"))
    low, high = _ends(forecast, [quantiles[chance] for chance in chances])
    origin = f"the {100 * chances[0]:g}% and {100 * chances[1]:g}% quantiles"
    return _fitted(forecast, low, high, chances, origin, has_mean=has_mean)


def _ends(forecast: Forecast, columns: list[int]) -> tuple[Array, Array]:
    layout = forecast.layout
    layout.table.used.update(zip(columns, ("lower bound", "upper bound"), strict=True))
    low, high = (_checked(forecast, column, signed=True) for column in columns)
    for n in np.flatnonzero(low > high):
        raise InputError(f"{layout.place(n, columns[0])}: the lower bound is above the upper; correct it")
    return low, high


def _fitted(
    forecast: Forecast, low: Array, high: Array, chances: tuple[float, float], origin: str, *, has_mean: bool
) -> Uncertainty:
    layout, middle, std = forecast.layout, np.nan_to_num(forecast.raw), normal_std(low, high, chances)
    if (
        not chances[0] < 0.5 < chances[1]
        or not (skewed := is_skewed(low, middle, high, chances, layout.item)).any()
    ):
        return Uncertainty(_pooled(layout, _rounded(std, 7)), origin)
    mean, spread = fitted_gamma(low, middle, high, chances, middle_is_mean=has_mean)
    std, mean = _rounded(np.where(skewed, spread, std), 7), np.where(skewed, _rounded(mean, 7), middle)
    is_gamma = np.bincount(layout.item, skewed) > 0
    origin += f"; gamma for the {is_gamma.sum():,} skewed items"
    return Uncertainty(
        _pooled(layout, std), origin, False, None if has_mean else layout.total(mean.clip(0)), is_gamma
    )


def _from_samples(forecast: Forecast) -> Uncertainty | None:
    """Each path is added up over time first, which keeps the errors that persist."""
    layout = forecast.layout
    if not (columns := sample_columns(layout.table)):
        return None
    layout.table.used.update(dict.fromkeys(columns, "sample path"))
    paths = np.array([layout.total(_checked(forecast, column, signed=True)) for column in columns])
    totals = paths.cumsum(axis=2)
    std = totals.std(axis=0, ddof=1)
    skew = divided(((totals - totals.mean(axis=0)) ** 3).mean(axis=0), std**3, 0.0).mean(axis=1)
    is_gamma = (skew > max(_CLEARLY_SKEWED, 2 * np.sqrt(6 / len(columns)))) & (paths >= 0).all(axis=(0, 2))
    origin = f"{len(columns):,} sample paths" + f"; gamma for the {is_gamma.sum():,} skewed items" * bool(
        is_gamma.any()
    )
    return Uncertainty(np.maximum.accumulate(_rounded(std, 7), axis=1), origin, True, None, is_gamma)


def _pooled(layout: Layout, std: Array) -> Array:
    """Repeated records are independent demands, so their variances add."""
    is_single = layout.total(np.ones(len(std))) == 1
    return np.where(is_single, layout.total(std), np.sqrt(layout.total(std**2)))


def _rounded(values: Array, digits: int) -> Array:
    return np.array([float(f"{value:.{digits}g}") for value in values.ravel().tolist()]).reshape(values.shape)
