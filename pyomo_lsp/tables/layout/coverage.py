"""Say which days each period covers."""

from datetime import MAXYEAR, datetime, timedelta

from ..cells.units import Span
from .calendar import Calendar

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_DAY = timedelta(1)


def coverage(calendar: Calendar) -> str | None:
    """Give one sentence for the summary, or None if the periods have no dates."""
    if not calendar.is_dated or calendar.dates[-1].year == MAXYEAR:  # whose end no date can tell
        return None
    starts, ends = calendar.extents()
    first: datetime = starts[0].item()
    second: datetime = ends[0].item()
    end: datetime = ends[-1].item()
    if calendar.is_within_days:
        return (
            f"The periods are shorter than a day: the first runs from {first:%Y-%m-%d %H:%M} to "
            f"{second:%Y-%m-%d %H:%M}, and the last ends at {end:%Y-%m-%d %H:%M}."
        )
    last_day = f"{end - _DAY:%Y-%m-%d}"
    if calendar.length is None:
        return f"The dates do not show how long a period is; the last is taken to end on {last_day}."
    if calendar.length == Span("day"):
        return f"Each period is a day, from {first:%Y-%m-%d} to {last_day}."
    return (
        f"Each period is {_length(calendar.length, first)}{_naming(calendar)}: {calendar.labels[0]} covers "
        f"{first:%Y-%m-%d} to {second - _DAY:%Y-%m-%d}, and the last ends on {last_day}."
    )


def _length(length: Span, first: datetime) -> str:
    if length == Span("week"):
        return f"a week, {WEEKDAYS[first.weekday()]} to {WEEKDAYS[first.weekday() - 1]}"
    return f"a {length.name}" if length.count == 1 else str(length)


def _naming(calendar: Calendar) -> str:
    if calendar.names_ends:
        return ", named by its last day"
    is_a_date = calendar.labels[0].startswith(f"{calendar.dates[0]:%Y-%m-%d}")
    return ", named by its first day" if is_a_date else ""
