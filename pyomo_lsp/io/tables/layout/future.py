"""The periods that follow a calendar, labelled in its style."""

import re
from calendar import month_abbr
from datetime import datetime

from ..cells.spellings import spelling
from ..cells.units import Span
from .calendar import Calendar, Key, later


def continued(calendar: Calendar, count: int) -> Calendar:
    keys: list[Key]
    if calendar.is_dated:
        dates = _dates(calendar, count)
        keys, labels = list(dates), [_date_label(date, calendar) for date in dates]
    else:
        prefix, numbers = _numbers(calendar, count)
        keys = list(numbers)
        labels = [month_abbr[n] if prefix is None else f"{prefix}{n}" for n in numbers]
    return Calendar(
        labels, keys, dict(zip(labels, keys, strict=True)), None, calendar.length, calendar.names_ends
    )


def _dates(calendar: Calendar, count: int) -> list[datetime]:
    known, length = calendar.dates, calendar.length or Span("day")
    if length != Span("day") or len(known) < 10:
        return [later(known[-1], length, n + 1) for n in range(count)]
    weekdays = {date.weekday() for date in known}  # a plant that has no weekends will get none
    days = (later(known[-1], length, n + 1) for n in range(7 * count))
    return [day for day in days if day.weekday() in weekdays][:count]


def _date_label(date: datetime, calendar: Calendar) -> str:
    last = calendar.labels[-1]
    kind = found.kind if (found := spelling(last)) else "date"
    if kind == "week" or (kind == "month" and calendar.length == Span("week")):
        return f"{date:%G-W%V}"
    if kind == "quarter":
        return f"{date.year}-Q{(date.month + 2) // 3}"
    if kind == "month":
        return f"{month_abbr[date.month]} {date.year}" if re.search(r"[^\W\d]{3}", last) else f"{date:%Y-%m}"
    return f"{date:%Y-%m-%d}"


def _numbers(calendar: Calendar, count: int) -> tuple[str | None, list[int]]:
    """What stands before the number, or None for a month's name; and the numbers."""
    keys, label = [key for key in calendar.keys if isinstance(key, int)], calendar.labels[-1]
    parts = re.fullmatch(r"(\D*)\d+", label)
    if not keys or not (parts or (count <= 12 and keys[-1] <= 12)):
        return "", [len(calendar.keys) + n + 1 for n in range(count)]
    if parts is None:
        return None, [(keys[-1] + n) % 12 + 1 for n in range(count)]
    if len(str(keys[-1])) == 6 and 1 <= keys[-1] % 100 <= 53:  # a year and its week or month, run together
        cycle, numbers = 52 if max(key % 100 for key in keys) > 12 else 12, [keys[-1]]
        for _ in range(count):
            numbers.append(numbers[-1] + 1 if numbers[-1] % 100 < cycle else numbers[-1] // 100 * 100 + 101)
        return parts[1], numbers[1:]
    return parts[1], [keys[-1] + n + 1 for n in range(count)]
