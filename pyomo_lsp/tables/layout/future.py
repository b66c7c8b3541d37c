"""Find the periods that follow a calendar, at its pace and labelled in its style."""

import itertools
import re
from calendar import month_abbr
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from ..cells.spellings import spelling, week_start
from ..cells.units import DAYS, Span
from .calendar import Calendar, Key, later
from .ordering import CYCLES
from .years import WEEK, Part, Years, part_of, run_together_part

_LONGEST_PATTERN = 3  # periods, as in half months, or in quarters of 4, 4 and 5 weeks
_REPEATS_TO_TRUST = 3
_DAYS_TO_SHOW_WEEKENDS = 10
_WORKING_WEEK = set(range(5))
_NUMBERED = re.compile(r"(?P<prefix>\D*)(?P<number>\d+)")
_CYCLES = {**{kind: cycles for kind, cycles in CYCLES.items() if kind}, "h": (2,)}  # bare numbers never turn

Period = tuple[Key, str]
"""Its key and its label."""


def continued(calendar: Calendar, count: int) -> Calendar:
    """Give `count` more periods that all differ. Where the labels do not tell, they go by their positions."""
    following = following_periods(calendar, count) or []
    if len({*calendar.keys, *(key for key, _ in following)}) < len(calendar.keys) + count:
        following = _told_apart(calendar, following, count)
    return Calendar(
        labels=[label for _, label in following],
        keys=[key for key, _ in following],
        key_of={label: key for key, label in following},
        length=calendar.length,
        names_ends=calendar.names_ends,
        side=calendar.side,
    )


def _told_apart(calendar: Calendar, following: Sequence[Period], count: int) -> Sequence[Period]:
    """Count on where periods would come round again: W53 after W1 to W52. Month names are clear as is."""
    if following and _NUMBERED.fullmatch(calendar.labels[-1]):
        return _labelled(calendar, _counting_on(_numbers(calendar), count))
    if len(set(following)) == count:
        return following
    known = len(calendar.keys)
    return [(number, str(number)) for number in range(known + 1, known + count + 1)]


def following_periods(calendar: Calendar, count: int) -> Sequence[Period] | None:
    """Give None if the labels do not tell."""
    if calendar.years:
        return _within_years(calendar, calendar.years, count)
    if calendar.is_dated:
        try:
            dates = _dates(calendar, count)
        except (OverflowError, ValueError):  # past the year 9999
            return None
        return None if _year_is_misread(calendar) else [(day, date_label(day, calendar)) for day in dates]
    found = spelling(calendar.labels[-1])
    numbers = _numbers(calendar)
    if found is None or not numbers or found.kind == "week of month":
        return None
    ahead = _turning(numbers, _CYCLES.get(found.kind, ()), count)
    if _NUMBERED.fullmatch(calendar.labels[-1]):
        return _labelled(calendar, ahead)
    if found.kind == "m" and max(numbers) <= 12:
        return [(month, month_abbr[month]) for month in ahead]
    return None


def _within_years(calendar: Calendar, years: Years, count: int) -> list[Period]:
    parts = [part_of(key) for key in calendar.keys]
    pace = _pace([part.number for part in parts])
    following = itertools.islice(years.after(parts[-1]), pace - 1, pace * count, pace)
    return [numbered_period(part, calendar) for part in following]


def numbered_period(part: Part, calendar: Calendar) -> Period:
    """Give a period of a calendar that has its own `years`."""
    key = week_start(*part) if calendar.is_dated else part.run_together
    unit = "W" if calendar.is_dated else ""
    return key, _run_together_label(part, calendar) or f"{part.year}-{unit}{part.number:02}"


def _run_together_label(part: Part, calendar: Calendar) -> str | None:
    """Give None unless the calendar's labels are like 202401."""
    last = calendar.labels[-1]
    return re.sub(r"\d.*", str(part.run_together), last) if run_together_part(spelling(last)) else None


def _numbers(calendar: Calendar) -> list[int]:
    return [key for key in calendar.keys if isinstance(key, int)]


def _labelled(calendar: Calendar, numbers: list[int]) -> list[Period]:
    parts = _NUMBERED.fullmatch(calendar.labels[-1])
    assert parts is not None
    is_padded = any(re.fullmatch(r"\D*0\d+", label) for label in calendar.labels)
    width = len(parts["number"]) if is_padded else 1
    return [(number, f"{parts['prefix']}{number:0{width}}") for number in numbers]


def _year_is_misread(calendar: Calendar) -> bool:
    """Periods a year apart, with no year in full, are more likely days or pairs of weeks: 30 Dec, W49-50."""
    is_yearly = any((after - before).days >= DAYS["year"] for before, after in pairwise(calendar.dates))
    return is_yearly and not re.search(r"\d{4}", calendar.labels[-1])


def _dates(calendar: Calendar, count: int) -> list[datetime]:
    dates = calendar.dates
    length = calendar.length or Span("day")
    if calendar.days < 1:
        return [later(dates[-1], length, n + 1) for n in range(count)]
    if calendar.is_within_days:
        return _shifts(dates, count)
    if length == Span("day"):
        weekdays = _weekdays(dates)
        days = (later(dates[-1], length, n) for n in itertools.count(1))
        return list(itertools.islice((day for day in days if day.weekday() in weekdays), count))
    size, span = _pattern(dates) or (1, length)
    last = dates[-size:]
    return [later(last[n % size], span, n // size + 1) for n in range(count)]


def _shifts(dates: list[datetime], count: int) -> list[datetime]:
    """Go on at the times of day that occur."""
    times = sorted({start.time() for start in dates})
    days = (dates[-1].date() + timedelta(n) for n in itertools.count())
    starts = (datetime.combine(day, time) for day in days for time in times)
    return list(itertools.islice((start for start in starts if start > dates[-1]), count))


def _weekdays(dates: list[datetime]) -> set[int]:
    """A shop that has no weekends will get none."""
    seen = {day.weekday() for day in dates}
    if len(dates) >= _DAYS_TO_SHOW_WEEKENDS:
        return seen
    skips_a_weekend = any(before.weekday() > after.weekday() for before, after in pairwise(dates))
    return seen | _WORKING_WEEK if skips_a_weekend else set(range(7))


def _pattern(dates: list[datetime]) -> tuple[int, Span] | None:
    """Give the fewest periods that always take the same number of months or days, and that time."""
    for size in range(1, min(_LONGEST_PATTERN, len(dates) - 1) + 1):
        first, second = dates[0], dates[size]
        spans = [Span("month", 12 * (second.year - first.year) + second.month - first.month)]
        if size == 1 or len(dates) >= _REPEATS_TO_TRUST * size:  # or a missing week would look like a pattern
            spans.append(Span("day", (second - first).days))
        for span in spans:
            pairs = zip(dates, dates[size:], strict=False)
            if span.count and all(later(day, span, 1) == next_day for day, next_day in pairs):
                return size, span
    return None


def date_label(day: datetime, calendar: Calendar) -> str:
    """Name the period that starts on `day` in the calendar's style."""
    part = part_of(day) if calendar.length == WEEK else Part(day.year, day.month)
    if label := _run_together_label(part, calendar):
        return label
    last = calendar.labels[-1]
    kind = found.kind if (found := spelling(last)) else "date"
    if kind == "week" or (kind == "month" and calendar.length == Span("week")):
        return f"{day:%G-W%V}"
    if kind == "quarter":
        return f"{day.year}-Q{(day.month + 2) // 3}"
    if kind == "month":
        return f"{month_abbr[day.month]} {day.year}" if re.search(r"[^\W\d]{3}", last) else f"{day:%Y-%m}"
    return f"{day:%Y-%m-%d %H:%M}" if calendar.is_within_days else f"{day:%Y-%m-%d}"


def _pace(numbers: list[int]) -> int:
    """Give the step from each to the next, New Year aside, if it is always the same."""
    steps = {after - before for before, after in pairwise(numbers) if after > before}
    return steps.pop() if len(steps) == 1 else 1


def _counting_on(numbers: list[int], count: int) -> list[int]:
    pace = _pace(numbers)
    return [numbers[-1] + pace * (n + 1) for n in range(count)]


def _turning(numbers: list[int], cycles: Sequence[int], count: int) -> list[int]:
    """Weeks, months or quarters start again with the year, unless they have already counted past its end."""
    cycle = next((cycle for cycle in cycles if cycle >= max(numbers)), None)
    ahead = _counting_on(numbers, count)
    return ahead if cycle is None else [(number - 1) % cycle + 1 for number in ahead]
