"""Turn figures into the instance's units: times into the capacity's unit, and the rest into periods."""

from copy import copy

import numpy as np

from ...problem.arrays import Floats, Indices, divided
from ...problem.declaration import Unit
from ...problem.errors import InputError
from ...problem.fields import ITEM_KEYS, MACHINE_KEYS
from ..cells.numbers import significant
from ..cells.table import Table
from ..cells.units import DAYS, MACHINE_TIMES, SECONDS, Span, duration, unit_of
from ..layout.calendar import Calendar
from ..reading import Reading, checked_span

_IN_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
_WORKING_DAYS = 5
_SECONDS_A_DAY = 86_400
_WANTED = {name: key.unit for name, key in (*ITEM_KEYS.items(), *MACHINE_KEYS.items())} | {
    "rate": Unit.TIME_PER_UNIT,
    "safety_stock": Unit.PERIODS,  # it is converted only where it is given as a time
    "shelf_life": Unit.PERIODS,
}
_COSTS = (Unit.MONEY_PER_UNIT, Unit.MONEY_PER_UNIT_AND_PERIOD, Unit.MONEY_PER_TIME)
_DIGITS = 12  # drops the noise of a conversion, so that 3 × 0.1 is 0.3
_SAME_UNIT = 1e-12  # a factor this near to 1 is not worth a remark


class Units:
    """This converts the columns of one import. A `place` is what an error message starts with.

    `period` is the length of a period, `horizon` their number, and `machine` the unit of capacity. If
    nothing states that, the first time with a unit sets it.
    """

    def __init__(self, reading: Reading, calendar: Calendar) -> None:
        self.reading = reading
        self._times = reading.options.times
        self.period = checked_span("--period-length", self._times.period_length) or calendar.length
        self.machine = checked_span("--capacity-unit", self._times.capacity_unit)
        self.horizon = len(calendar.keys)
        self._guessed_from = ""

    def in_calendar(self, calendar: Calendar) -> "Units":
        """Give the units for a table whose periods are not the forecast's."""
        other = copy(self)
        other.period = calendar.length or self.period
        return other

    def converted(
        self, role: str, table: Table, rows: Indices, column: int, otherwise: Span | None = None
    ) -> Floats:
        """Give each row's value, or NaN. Its unit is its own, or the heading's, or `otherwise`."""
        wanted = _WANTED[role]
        if wanted in _COSTS:
            return self._costs(role, table, rows, column)
        unit = unit_of(table.headings[column])
        place = table.place(None, column)
        values, spans = _with_spans(table, rows, column, unit.span or otherwise)
        if not unit.span and (role == "rate" or (wanted is Unit.TIME_PER_UNIT and unit.per)):
            return self._from_rate(values, table, column)
        for span in dict.fromkeys(spans):
            if wanted is Unit.PERIODS:
                factor = self._periods_in(span, place)
            else:
                factor = self._machine_time(span, table, column)
            if wanted is Unit.TIME_PER_PERIOD and unit.per:
                factor *= self._working_times_in_period(unit.per, place)
            has_span = np.array([own == span for own in spans], bool)
            values[has_span] = _scaled(values[has_span], factor / unit.pieces, table, column)
        return values

    def per_period(self, costs: Floats, table: Table, column: int) -> Floats:
        """Give costs for a period, from those for the heading's time, as in "per pallet and month"."""
        unit = unit_of(table.headings[column])
        time = unit.per or unit.span
        factor = self._times_in_period(time, table.place(None, column)) if time else 1.0
        return _scaled(costs, factor / unit.pieces, table, column)

    def _costs(self, role: str, table: Table, rows: Indices, column: int) -> Floats:
        unit = unit_of(table.headings[column])
        values = table.numbers(rows, column, percent=role == "holding_cost")
        factor = 1.0
        if unit.per and _WANTED[role] is Unit.MONEY_PER_TIME:
            factor = 1 / self._machine_time(unit.per, table, column)
        elif unit.per and _WANTED[role] is Unit.MONEY_PER_UNIT_AND_PERIOD:
            factor = self._times_in_period(unit.per, table.place(None, column))
        return _scaled(values, factor / unit.pieces, table, column)

    def _from_rate(self, rates: Floats, table: Table, column: int) -> Floats:
        """A negative rate stays as it is, to be refused by the caller."""
        unit = unit_of(table.headings[column])
        time = self._machine_time(unit.per, table, column) / unit.pieces
        table.remarks.append(f"{table.title(column)} is a rate, so a unit takes {time:.6g} divided by it.")
        return significant(np.where(rates < 0, rates, divided(time, rates, np.nan)), _DIGITS)

    def _machine_time(self, span: Span | None, table: Table, column: int) -> float:
        """Give `span` in the unit of capacity."""
        title = table.title(column)
        if span is None:
            if self.machine and table.used.get(column) != "capacity":
                table.remarks.append(f"{title} states no unit, so it is taken as {self.machine}.")
            return 1.0
        is_limited = self.reading.options.sources.capacity is not None
        if self.machine is None:
            self.machine = Span(span.name)
            self._guessed_from = title
            if is_limited:
                table.warnings.append(
                    f"the capacity states no unit, so it is taken as {self.machine}, like "
                    f"{title}; if it is not, give --capacity-unit."
                )
        if span.name == self.machine.name:
            return span.count / self.machine.count
        place = table.place(None, column)
        if self._guessed_from and is_limited:
            raise InputError(
                f"{place} is in {span} and {self._guessed_from} in {self.machine}, "
                "but the capacity states no unit; give it, as in --capacity-unit hours"
            )
        return self._seconds(span, place) / self._seconds(self.machine, place)

    def _seconds(self, span: Span, place: str) -> float:
        """Give how long a machine runs in `span`."""
        if span.name in SECONDS:
            return SECONDS[span.name] * span.count
        if span.name == "shift":
            option = "--shift-length"
            length = checked_span(option, self._times.shift_length)
        elif span.name in ("day", "working day"):
            option = "--day-length"
            length = checked_span(option, self._times.day_length)
        else:
            raise InputError(f"{place}: {span} are no measure of a machine's time; use hours or minutes")
        if length is None or length.name not in SECONDS:
            raise InputError(
                f"{place}: how long does a machine run in a {span.name}? Say so, as in {option} 8h"
            )
        return self._seconds(length, place) * span.count

    def _periods_in(self, span: Span | None, place: str) -> float:
        if span is None or span.name == "period":
            return 1.0
        return self._days(span, place) / self._days(self._known_period(span, place), place)

    def _times_in_period(self, per: Span, place: str) -> float:
        """Give how often `per` fits into a period. A year has 52 weeks, as planners count."""
        period = per if per.name == "period" else self._known_period(per, place)
        if per.name in _IN_A_YEAR and period.name in _IN_A_YEAR and "day" not in (per.name, period.name):
            return _IN_A_YEAR[per.name] / per.count / _IN_A_YEAR[period.name] * period.count
        return 1 / self._periods_in(per, place)

    def _working_times_in_period(self, per: Span, place: str) -> float:
        """Give the same for a capacity, which a machine does not have on every day or in every shift."""
        if per.name in ("day", "working day") and self._known_period(per, place) != Span("day"):
            if self._times.working_days is None:
                raise InputError(
                    f"{place} is for one day; say how many there are in a week with --working-days"
                )
            return 1 / self._periods_in(Span("working day"), place)
        if per.name in MACHINE_TIMES:
            raise InputError(f"{place} is for one {per.name}; give the capacity of a whole day or period")
        return self._times_in_period(per, place)

    def _known_period(self, span: Span, place: str) -> Span:
        if self.period is None:
            raise InputError(
                f"{place} counts in {span}, but the periods do not show how long they are; say so, as in "
                "--period-length week"
            )
        return self.period

    def _days(self, span: Span, place: str) -> float:
        """Give `span` in calendar days."""
        if span.name == "working day":
            note = f"{_WORKING_DAYS} working days a week; --working-days changes that"
            if self._times.working_days is None and note not in self.reading.defaults:
                self.reading.defaults.append(note)
            return span.count * DAYS["week"] / (self._times.working_days or _WORKING_DAYS)
        if span.name in DAYS:
            return span.count * DAYS[span.name]
        return self._seconds(span, place) / _SECONDS_A_DAY


def counts_time(table: Table, column: int) -> bool:
    """Tell whether the heading, or any cell, states a unit of time."""
    if unit_of(table.headings[column]).span:
        return True
    return any(isinstance(cell, str) and duration(cell) for cell in set(table.cells[:, column]))


def _scaled(values: Floats, factor: float, table: Table, column: int) -> Floats:
    if abs(factor - 1) < _SAME_UNIT:
        return values
    table.remarks.append(f"{table.title(column)} is multiplied by {factor:.6g} for its unit.")
    return significant(values * factor, _DIGITS)


def _with_spans(
    table: Table, rows: Indices, column: int, stated: Span | None
) -> tuple[Floats, list[Span | None]]:
    """Give each row's number and its unit: its own, as in "30 min", or else the `stated` one."""
    cells = table.cells[rows, column].tolist()
    own = {
        cell: found for cell in dict.fromkeys(cells) if isinstance(cell, str) and (found := duration(cell))
    }
    if not own:
        return table.numbers(rows, column), [stated] * len(cells)
    bare = copy(table)
    bare.cells = table.cells.copy()
    bare.cells[rows, column] = np.array([own[cell].number if cell in own else cell for cell in cells], object)
    values = bare.numbers(rows, column)
    usual = next(iter(own.values())).span
    spans: list[Span | None] = []
    for cell, value in zip(cells, values, strict=True):
        if cell in own:
            spans.append(own[cell].span)
        else:
            spans.append(stated if value > 0 else usual)  # blanks and zeros need no unit
    return values, spans
