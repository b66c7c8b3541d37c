"""The periods that follow a calendar, at its pace and labelled in its style."""

import re
from calendar import month_abbr
from collections.abc import Sequence
from datetime import date, datetime
from itertools import pairwise

from ..cells.spellings import spelling
from ..cells.units import Span
from .calendar import Calendar, Key, later
from .ordering import CYCLES

_LONGEST_PATTERN = 3  # periods, as in half months, or in quarters of 4, 4 and 5 weeks
_DAYS_TO_SHOW_WEEKENDS = 10
_NUMBERED = re.compile(r"(?P<prefix>\D*)(?P<number>\d+)")


def continued(calendar: Calendar, count: int) -> Calendar:
    """Periods that say nothing of what follows them are followed by their positions."""
    known = len(calendar.keys)
    numbers = range(known + 1, known + count + 1)
    following = following_periods(calendar, count) or [(number, str(number)) for number in numbers]
    keys, labels = [key for key, _ in following], [label for _, label in following]
    key_of = dict(zip(labels, keys, strict=True))
    return Calendar(labels, keys, key_of, None, calendar.length, calendar.names_ends)


def following_periods(calendar: Calendar, count: int) -> Sequence[tuple[Key, str]] | None:
    """The key and the label of each; None if the labels do not tell."""
    if calendar.is_dated:
        return [(day, _date_label(day, calendar)) for day in _dates(calendar, count)]
    found = spelling(calendar.labels[-1])
    numbers = [key for key in calendar.keys if isinstance(key, int)]
    if found is None or not numbers or found.kind == "week of month":
        return None
    parts = _NUMBERED.fullmatch(calendar.labels[-1])
    if parts is None:
        months = _turning(numbers, CYCLES["m"], count) if found.kind == "m" else None
        return [(month, month_abbr[month]) for month in months] if months else None
    cycles = CYCLES.get(found.kind, ()) if found.kind else ()
    ahead = _with_years(numbers, count) or _turning(numbers, cycles, count) or _counting_on(numbers, count)
    is_padded = any(re.fullmatch(r"\D*0\d+", label) for label in calendar.labels)
    width = len(parts["number"]) if is_padded else 1
    return [(number, f"{parts['prefix']}{number:0{width}}") for number in ahead]


def _dates(calendar: Calendar, count: int) -> list[datetime]:
    dates, length = calendar.dates, calendar.length or Span("day")
    if length == Span("day") and len(dates) >= _DAYS_TO_SHOW_WEEKENDS:
        weekdays = {day.weekday() for day in dates}  # a plant that has no weekends will get none
        days = (later(dates[-1], length, n + 1) for n in range(7 * count))
        return [day for day in days if day.weekday() in weekdays][:count]
    size, span = _pattern(dates) or (1, length)
    last = dates[-size:]
    return [later(last[n % size], span, n // size + 1) for n in range(count)]


def _pattern(dates: list[datetime]) -> tuple[int, Span] | None:
    """The fewest periods that always take the same number of months or days, and that time."""
    for size in range(1, min(_LONGEST_PATTERN, len(dates) // 2) + 1):
        first, second = dates[0], dates[size]
        months = 12 * (second.year - first.year) + second.month - first.month
        for span in (Span("month", months), Span("day", (second - first).days)):
            pairs = zip(dates, dates[size:], strict=False)
            if span.count and all(later(day, span, 1) == next_day for day, next_day in pairs):
                return size, span
    return None


def _date_label(day: datetime, calendar: Calendar) -> str:
    last = calendar.labels[-1]
    kind = found.kind if (found := spelling(last)) else "date"
    if kind == "week" or (kind == "month" and calendar.length == Span("week")):
        return f"{day:%G-W%V}"
    if kind == "quarter":
        return f"{day.year}-Q{(day.month + 2) // 3}"
    if kind == "month":
        return f"{month_abbr[day.month]} {day.year}" if re.search(r"[^\W\d]{3}", last) else f"{day:%Y-%m}"
    return f"{day:%Y-%m-%d}"


def _pace(numbers: list[int]) -> int:
    """The step from each to the next, New Year aside, if it is always the same."""
    steps = {after - before for before, after in pairwise(numbers) if after > before}
    return steps.pop() if len(steps) == 1 else 1


def _counting_on(numbers: list[int], count: int) -> list[int]:
    return [numbers[-1] + _pace(numbers) * (n + 1) for n in range(count)]


def _turning(numbers: list[int], cycles: Sequence[int], count: int) -> list[int] | None:
    """Weeks, months or quarters without a year. None if they count past a year's end, or would repeat."""
    cycle = next((cycle for cycle in cycles if cycle >= max(numbers)), None)
    if cycle is None:
        return None
    ahead = [(number - 1) % cycle + 1 for number in _counting_on(numbers, count)]
    return ahead if len(set(ahead)) == count else None


def _with_years(numbers: list[int], count: int) -> list[int] | None:
    """A year and its week or month run together, as in 202652. None for other numbers."""
    if not all(len(str(number)) == 6 and 1 <= number % 100 <= 53 for number in numbers):
        return None
    parts = [number % 100 for number in numbers]
    is_weekly, pace = max(parts) > 12, _pace(parts)
    year, part, ahead = numbers[-1] // 100, parts[-1], []
    for _ in range(count):
        in_year = max(date(year, 12, 28).isocalendar().week, part) if is_weekly else 12
        part += pace
        if part > in_year:
            year, part = year + 1, part - in_year
        ahead.append(100 * year + part)
    return ahead
