"""Read lead times as whole periods."""

from enum import Enum

import numpy as np

from ...problem.arrays import Floats, Indices
from ...problem.errors import InputError, quoted
from ..cells.table import Table
from ..cells.units import Span, span_in
from ..reading import checked_span
from .conversion import Units, counts_time
from .item_table import refuse_negative

_LONG_PERIOD = 0.02  # the share of a period that is not rounded up, so that 31 days are a month
_SHORT_TIME = 0.5  # periods; a shorter time has nothing taken off, and so still takes a period
_ROUNDING = 1e-9
_FAR_BEYOND = 2  # horizons
_LEAST_LIKE_DAYS = 7  # a shorter lead time may be meant in periods, however short the plan
_UNIT_HEADINGS = ("leadtimeunit", "leadtimeunits", "leadtimeuom", "ltunit")


class Doubt(Enum):
    WARN = "warn"
    REFUSE = "refuse"


def whole_periods(periods: Floats) -> Floats:
    eased = np.where(periods > _SHORT_TIME, periods - _LONG_PERIOD, periods)
    return np.maximum(np.ceil(eased - _ROUNDING), 0)


def doubt_about_unit(longest: float, horizon: int, period: Span | None) -> Doubt | None:
    """Judge lead times that state no unit. ERPs count them in days, and seldom say so."""
    if longest < _LEAST_LIKE_DAYS or period == Span("day"):
        return None
    return Doubt.REFUSE if longest > _FAR_BEYOND * horizon else Doubt.WARN


def read_lead_time(table: Table, rows: Indices, column: int, units: Units) -> Floats:
    """Give each row's lead time, rounded up; NaN where there is none."""
    periods = np.full(len(rows), np.nan)
    spans = _stated_spans(table, rows, units)
    for span in dict.fromkeys(spans):
        has_span = np.array([own == span for own in spans], bool)
        periods[has_span] = units.converted("lead_time", table, rows[has_span], column, otherwise=span)
        if span is None and not counts_time(table, column):
            _check_meant_as_periods(table, rows[has_span], column, np.nan_to_num(periods[has_span]), units)
    refuse_negative(table, rows, column, periods)
    return whole_periods(periods)


def _stated_spans(table: Table, rows: Indices, units: Units) -> list[Span | None]:
    """Give each row's unit from a column of units, or else from the flag."""
    shared = checked_span("--lead-time-unit", units.reading.options.times.lead_time_unit)
    column = next((c for c, own in enumerate(table.words) if own in _UNIT_HEADINGS), None)
    if column is None:
        return [shared] * len(rows)
    table.used[column] = "unit of the lead time"
    texts = table.texts(column)
    for row in rows.tolist():
        if texts[row] and not span_in(texts[row]):
            raise InputError(
                f"{table.place(row, column)}: {quoted(texts[row])} is no unit of time; correct it"
            )
    return [span_in(texts[row]) or shared for row in rows.tolist()]


def _check_meant_as_periods(table: Table, rows: Indices, column: int, values: Floats, units: Units) -> None:
    longest = values.max(initial=0)
    doubt = doubt_about_unit(longest, units.horizon, units.period)
    assumption = f"{table.title(column)} states no unit, so it is taken as periods"
    choice = "say which with --lead-time-unit days or --lead-time-unit periods"
    if doubt is Doubt.REFUSE:
        raise InputError(
            f"{table.place(rows[values.argmax()], column)}: a lead time of {longest:g} states no unit, and "
            f"would be far beyond the plan's {units.horizon} periods; {choice}"
        )
    if doubt is Doubt.WARN:
        table.warnings.append(f"{assumption}, but {longest:g} may be days; {choice}.")
    else:
        table.remarks.append(f"{assumption}.")
