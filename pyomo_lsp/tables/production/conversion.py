"""Turn a column's figures into the instance's units: the capacity's for times, and the
period for the rest.
"""

from copy import copy

import numpy as np

from ...problem.arrays import Array, divided
from ...problem.errors import InputError
from ..cells.table import Table
from ..cells.units import DAYS, SECONDS, Span, duration, unit_of
from ..layout.calendar import Calendar
from ..reading import Reading, checked_span

_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
_WORKING_DAYS = 5


class Units:
    """`machine` is the unit of capacity. If nothing states it, the first time with a unit sets it."""

    def __init__(self, reading: Reading, calendar: Calendar) -> None:
        self.reading, self.period = (
            reading,
            checked_span("--period-length", reading.options.times.period_length) or calendar.length,
        )
        self.machine, self._guessed_from = (
            checked_span("--capacity-unit", reading.options.times.capacity_unit),
            "",
        )

    def converted(self, role: str, table: Table, rows: Array, column: int) -> Array:
        """NaN where blank. What the heading says holds for all cells that have no unit of their own."""
        unit, place = unit_of(table.headings[column]), table.place(None, column)
        if role in ("holding_cost", "backlog_cost", "unit_cost", "overtime_cost"):
            values = table.numbers(rows, column, percent=role == "holding_cost")
            factor = self._per_machine(unit.per, table, column) if role == "overtime_cost" else 1.0
            if role in ("holding_cost", "backlog_cost") and unit.per:
                factor = self.times_in_period(unit.per, place)
            return self._scaled(values, factor / unit.pieces, table, column)
        values, spans = _with_spans(table, rows, column, unit.span)
        if not unit.span and (role == "rate" or (role == "unit_time" and unit.per)):
            return self._from_rate(values, table, column)
        for span in set(spans):
            factor = (
                self.periods_in(span, place)
                if role in ("lead_time", "safety_stock")
                else self._time(span, table, column)
            )
            if role in ("capacity", "overtime") and unit.per:
                factor *= self._each_period(unit.per, place)
            at = np.array([own == span for own in spans], bool)
            values[at] = self._scaled(values[at], factor / unit.pieces, table, column)
        return values

    def _from_rate(self, rates: Array, table: Table, column: int) -> Array:
        unit = unit_of(table.headings[column])
        time = self._time(unit.per, table, column) / unit.pieces
        table.remarks.append(f"{table.title(column)} is a rate, so a unit takes {time:.6g} divided by it.")
        return _tidy(np.where(rates < 0, rates, divided(time, rates, np.nan)))

    def _scaled(self, values: Array, factor: float, table: Table, column: int) -> Array:
        if abs(factor - 1) < 1e-12:
            return values
        table.remarks.append(f"{table.title(column)} is multiplied by {factor:.6g} for its unit.")
        return _tidy(values * factor)

    def _per_machine(self, per: Span | None, table: Table, column: int) -> float:
        return 1 / self._time(per, table, column) if per else 1.0

    def _time(self, span: Span | None, table: Table, column: int) -> float:
        """`span` in the unit of capacity."""
        place, is_limited = table.place(None, column), self.reading.options.sources.capacity is not None
        if span is None:
            if self.machine and table.used.get(column) != "capacity":
                table.remarks.append(
                    f"{table.title(column)} states no unit, so it is taken as {self.machine}."
                )
            return 1.0
        if self.machine is None:
            self.machine, self._guessed_from = Span(span.name), table.title(column)
            if is_limited:
                table.warnings.append(
                    f"the capacity states no unit, so it is taken as {self.machine}, like "
                    f"{table.title(column)}; if it is not, give --capacity-unit."
                )
        if span.name == self.machine.name:
            return span.count / self.machine.count
        if self._guessed_from and is_limited:
            raise InputError(
                f"{place} is in {span} and {self._guessed_from} in {self.machine}, "
                "but the capacity states no unit; give it, as in --capacity-unit hours"
            )
        return self._seconds(span, place) / self._seconds(self.machine, place)

    def _seconds(self, span: Span, place: str) -> float:
        if span.name in SECONDS:
            return SECONDS[span.name] * span.count
        times = self.reading.options.times
        if span.name == "shift":
            option, given = "--shift-length", times.shift_length
        elif span.name in ("day", "working day"):
            option, given = "--day-length", times.day_length
        else:
            raise InputError(f"{place}: {span} are no measure of a machine's time; use hours or minutes")
        length = checked_span(option, given)
        if length is None or length.name not in SECONDS:
            raise InputError(
                f"{place}: how long does a machine run in a {span.name}? Say so, as in {option} 8h"
            )
        return self._seconds(length, place) * span.count

    def periods_in(self, span: Span | None, place: str) -> float:
        if span is None or span.name == "period":
            return 1.0
        return self._days(span, place) / self._days(self._known_period(span, place), place)

    def times_in_period(self, per: Span, place: str) -> float:
        """A year has 52 weeks, as planners count."""
        period = per if per.name == "period" else self._known_period(per, place)
        if per.name in _A_YEAR and period.name in _A_YEAR and "day" not in (per.name, period.name):
            return _A_YEAR[per.name] / per.count / _A_YEAR[period.name] * period.count
        return 1 / self.periods_in(per, place)

    def _each_period(self, per: Span, place: str) -> float:
        """For a capacity, which a plant does not have on every day or in every shift."""
        if per.name in ("day", "working day") and self._known_period(per, place) != Span("day"):
            if self.reading.options.times.working_days is None:
                raise InputError(
                    f"{place} is for one day; say how many there are in a week with --working-days"
                )
            return 1 / self.periods_in(Span("working day"), place)
        if per.name in ("shift", *SECONDS):
            raise InputError(f"{place} is for one {per.name}; give the capacity of a whole day or period")
        return self.times_in_period(per, place)

    def _known_period(self, span: Span, place: str) -> Span:
        if self.period is None:
            raise InputError(
                f"{place} counts in {span}, but the periods do not show how long they are; say so, as in "
                "--period-length week"
            )
        return self.period

    def _days(self, span: Span, place: str) -> float:
        if span.name == "working day":
            note = f"{_WORKING_DAYS} working days a week; --working-days changes that"
            if self.reading.options.times.working_days is None and note not in self.reading.defaults:
                self.reading.defaults.append(note)
            return span.count * 7 / (self.reading.options.times.working_days or _WORKING_DAYS)
        return span.count * DAYS[span.name] if span.name in DAYS else self._seconds(span, place) / 86_400

    def in_calendar(self, calendar: Calendar) -> "Units":
        """For a table whose periods are not the forecast's."""
        other = copy(self)
        other.period = calendar.length or self.period
        return other


def _with_spans(
    table: Table, rows: Array, column: int, stated: Span | None
) -> tuple[Array, list[Span | None]]:
    cells = table.cells[rows, column].tolist()
    own = {cell: found for cell in set(cells) if isinstance(cell, str) and (found := duration(cell))}
    if not own:
        return table.numbers(rows, column), [stated] * len(cells)
    bare = copy(table)
    bare.cells = table.cells.copy()
    bare.cells[rows, column] = np.array([own[cell][0] if cell in own else cell for cell in cells], object)
    values = bare.numbers(rows, column)
    usual = next(iter(own.values()))[1]  # blanks and zeros need no unit
    return values, [
        own[c][1] if c in own else stated if v > 0 else usual for c, v in zip(cells, values, strict=True)
    ]


def _tidy(values: Array) -> Array:
    return np.array([float(f"{value:.12g}") for value in values.tolist()])
