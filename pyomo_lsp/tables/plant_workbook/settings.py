"""The sheet of settings, which has a name and a value in each row."""

import math
from collections.abc import Sequence

from ...problem.errors import InputError, blaming, listed, quoted, suggestion
from ...problem.validation import check_version
from ..cells.dialect import Dialect
from ..cells.units import DAYS, Span
from ..cells.vocabulary import word
from ..layout.calendar import DATE_ORDERS, UNEVEN, Calendar
from ..options import TimeOptions
from ..reading import checked_span
from .key_reader import switch_in
from .plant_sheet import PlantSheet
from .sheet_cells import Spot
from .sheet_formats import (
    KEEP_PERIODS,
    SERVICE_SETTINGS,
    TIME_SETTINGS,
    TOP_SETTINGS,
    VERSION,
    heading_of,
    spellings,
)

_HEADINGS = {
    **{name: heading_of(name) for name in TOP_SETTINGS},
    **{name: f"service {heading_of(name)}" for name in SERVICE_SETTINGS},
    **TIME_SETTINGS,
    KEEP_PERIODS: KEEP_PERIODS,
    VERSION: VERSION,
}
_SETTING_OF = {own: name for name, heading in _HEADINGS.items() for own in (word(heading), *spellings(name))}
_SAME_LENGTH = 0.02  # so that 30 days are a month
_LENGTHS = ("capacity_unit", "period_length", "day_length", "shift_length")
_WORKING_DAYS = ("1", "2", "3", "4", "5", "6", "7")


class Settings:
    """`labels` and `values` have the two cells of each setting, by the name of its key or keyword."""

    def __init__(self, sheet: PlantSheet) -> None:
        self.labels: dict[str, Spot] = {}
        self.values: dict[str, Spot] = {}
        above = [row for row in range(sheet.header) if word(sheet.text(row, "setting")) in _SETTING_OF]
        for row in (*above, *sheet.rows):
            self._take(sheet, row)
        self.keeps_periods = KEEP_PERIODS in self.values and bool(switch_in(self.values[KEEP_PERIODS]))
        lengths = {name: self._length(name) for name in _LENGTHS}
        self.times = TimeOptions(working_days=self._working_days(), **lengths)
        self.dialect = Dialect(
            date_order=self._choice("date_order", DATE_ORDERS),
            dated_by=self._choice("dated_by", ("start", "end")),
            period_length=checked_span("", self.times.period_length),
        )

    def check_period_length(self, calendar: Calendar | None) -> None:
        """The setting is for periods that do not show their length, and must not contradict those that do."""
        stated = self.dialect.period_length
        if not (stated and calendar and calendar.length) or calendar.remark == UNEVEN:
            return
        possible = _days_in(stated)
        if possible and not any(math.isclose(days, calendar.days, rel_tol=_SAME_LENGTH) for days in possible):
            spot = self.values["period_length"]
            raise spot.fault(
                f"the period length is {quoted(spot.text())}, but the periods of the demand, "
                f"{listed(calendar.labels, 2)}, are {calendar.length}; clear this cell, or correct them"
            )

    def _take(self, sheet: PlantSheet, row: int) -> None:
        label = sheet.needed(row, "setting")
        value = sheet.spot(row, "value") or sheet.needed(row, "value")
        name = _SETTING_OF.get(word(label.text()))
        if name is None:
            if value.cell != "":
                fix = suggestion(label.text(), _HEADINGS.values())
                sheet.warnings.append(
                    f"the setting {quoted(label.text())} in {label.address} is ignored; {fix}"
                )
        elif name in self.labels:
            raise label.fault(f"{quoted(label.text())} is also set in {self.labels[name].address}; keep one")
        else:
            self.labels[name] = label
            self.values[name] = value

    def _text(self, name: str) -> str | None:
        return self.values[name].text() or None if name in self.values else None

    def _length(self, name: str) -> str | None:
        if text := self._text(name):
            checked_span(f"{self.values[name]}: the {_HEADINGS[name]}", text)
        return text

    def _working_days(self) -> int | None:
        text = self._text("working_days")
        if text and text not in _WORKING_DAYS:
            raise self.values["working_days"].fault(f"a week has 1 to 7 working days, not {quoted(text)}")
        return int(text) if text else None

    def _choice(self, name: str, known: Sequence[str]) -> str | None:
        text = self._text(name)
        if text and text.lower() not in known:
            raise self.values[name].fault(f"{quoted(text)} is not known; {suggestion(text, known)}")
        return text and text.lower()


def _days_in(length: Span) -> list[float]:
    """Give the calendar days that it may stand for; none for hours and shifts."""
    if length.name in DAYS:
        return [length.count * DAYS[length.name]]
    if length.name == "working day":
        return [length.count, DAYS["week"] * math.ceil(length.count / DAYS["week"])]
    return []


def check_stated_version(spot: Spot) -> None:
    """This comes before all else, since a newer workbook may be laid out in any way."""
    text = spot.text()
    with blaming(spot):
        if not (text.isascii() and text.isdigit()):
            raise InputError(f"the format version must be a whole number, not {quoted(text)}; put it back")
        check_version({"format_version": int(text)})
