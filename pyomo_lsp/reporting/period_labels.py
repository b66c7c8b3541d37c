"""An instance's period labels as a calendar: which period a date falls in, and which periods follow."""

from collections.abc import Sequence
from typing import Any

from ..problem.errors import InputError, quoted
from ..tables.cells.cell import cell_of, text_of
from ..tables.cells.spellings import spelling
from ..tables.layout.calendar import Calendar, read_calendar
from ..tables.layout.future import following_periods


def labels_after(labels: Sequence[str], count: int) -> list[str]:
    """The calendar's next periods, or else the last label with "+ 1", "+ 2" and so on."""
    if (calendar := _calendar(labels)) and (following := following_periods(calendar, count)):
        return [label for _, label in following]
    return [f"{labels[-1]} + {later}" for later in range(1, count + 1)]


def periods_until(labels: Sequence[str], until: Any) -> int:
    """Count the periods up to and including `until`: a label, a date in any spelling, or a number."""
    text = text_of(cell_of(until))
    if text in labels:
        return max(count for count, label in enumerate(labels, start=1) if label == text)
    periods = _periods_meant(labels, text)
    if len(periods) == 1:
        return min(periods.pop() + 1, len(labels))
    if text.isdecimal() and 1 <= int(text) <= len(labels) and not labels[0].isdecimal():
        return int(text)
    raise InputError(
        f"--until {quoted(text)} does not name one period; they run from {labels[0]} to {labels[-1]}"
    )


def _periods_meant(labels: Sequence[str], text: str) -> set[int]:
    """A date such as 3/4/2027 has several readings. One past the last period stands for any later date."""
    calendar = _calendar(labels)
    spelt = spelling(text) if calendar else None
    if not (calendar and spelt):
        return set()
    moments = list(spelt.moments.values())
    named = {calendar.keys.index(moment) for moment in moments if moment in calendar.keys}
    if named or not calendar.is_dated or isinstance(moments[0], int):
        return named
    if calendar.has_bare_sundays:  # the labels do not say that they are last days
        calendar = calendar.dated_by("start")
    before = -1
    after = len(labels)
    located = set(calendar.locate(moments).tolist())
    return located if located == {after} else located - {before, after}


def _calendar(labels: Sequence[str]) -> Calendar | None:
    """None if the labels are not periods in order."""
    try:
        calendar = read_calendar(list(dict.fromkeys(labels)), str, None)
    except InputError:
        return None
    is_in_order = [calendar.key_of[label] for label in labels] == calendar.keys
    return calendar if is_in_order and not isinstance(calendar.keys[0], str) else None
