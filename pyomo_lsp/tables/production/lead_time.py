"""Read lead times as whole periods."""

import numpy as np

from ...problem.arrays import Floats, Indices
from ...problem.errors import InputError
from ..cells.table import Table
from ..cells.units import Span
from ..reading import checked_span
from .conversion import Units, counts_time
from .item_table import refuse_negative

_LONG_PERIOD = 0.02  # the share of a period that is not rounded up, so that 31 days are a month
_ROUNDING = 1e-9
_FAR_BEYOND = 2  # horizons
_LEAST_LIKE_DAYS = 7  # a shorter lead time may be meant in periods, however short the plan


def read_lead_time(table: Table, rows: Indices, column: int, units: Units) -> Floats:
    """Give each row's lead time, rounded up; NaN where there is none."""
    stated = checked_span("--lead-time-unit", units.reading.options.times.lead_time_unit)
    periods = units.converted("lead_time", table, rows, column, otherwise=stated)
    refuse_negative(table, rows, column, periods)
    if stated is None and not counts_time(table, column):
        _check_meant_as_periods(table, rows, column, np.nan_to_num(periods), units)
    eased = np.where(periods > 0.5, periods - _LONG_PERIOD, periods)  # a short time still takes a period
    return np.maximum(np.ceil(eased - _ROUNDING), 0)


def _check_meant_as_periods(table: Table, rows: Indices, column: int, values: Floats, units: Units) -> None:
    """ERPs count lead times in days, and seldom say so."""
    longest = values.max(initial=0)
    if longest < _LEAST_LIKE_DAYS or units.period == Span("day"):
        table.remarks.append(f"{table.title(column)} states no unit, so it is taken as periods.")
        return
    choice = "say which with --lead-time-unit days or --lead-time-unit periods"
    if longest > _FAR_BEYOND * units.horizon:
        raise InputError(
            f"{table.place(rows[values.argmax()], column)}: a lead time of {longest:g} states no unit, and "
            f"would be far beyond the plan's {units.horizon} periods; {choice}"
        )
    table.warnings.append(
        f"{table.title(column)} states no unit, so it is taken as periods, but {longest:g} may be days; "
        f"{choice}."
    )
