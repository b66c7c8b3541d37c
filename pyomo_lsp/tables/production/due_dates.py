"""Find the period of the plan in which each open order or firm lot is due."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from ...problem.arrays import Indices, Mask
from ...problem.errors import InputError, quoted
from ..cells.named_days import named_day_within
from ..cells.spellings import spelling
from ..cells.table import Table
from ..cells.units import DAYS, Span
from ..layout.alignment import middle_of_week, warn_of_sundays
from ..layout.calendar import Calendar, Key, read_calendar
from ..layout.labels import read_dates
from ..layout.local_time import warn_of_utc
from ..layout.sides import with_side
from ..layout.turned_months import turned_months
from ..layout.undated import with_dates

_IN_A_YEAR = {"week": 52, "month": 12}
_NEVER_TURNS = 10**9


def dated_rows(table: Table, rows: Indices, column: int) -> Mask:
    """Tell which of the `rows` have a date. Any other is an error, unless it is to be skipped."""
    texts = table.texts(column)
    return with_dates(table, rows, column, [texts[row] for row in rows.tolist()])


def periods_due(table: Table, rows: Indices, column: int, calendar: Calendar) -> Indices:
    """Give each dated row's period: −1 before the first, and the number of periods after the last."""
    texts = table.texts(column)
    labels = [texts[row] for row in rows.tolist()]
    period_of = {label: t for t, label in enumerate(calendar.labels)}
    if set(labels) <= set(period_of):
        return np.array([period_of[label] for label in labels], int)

    whole_days = not calendar.is_within_days
    own, labels = read_dates(
        table, rows, column, labels, calendar.keys, _counted_in(calendar), whole_days=whole_days
    )
    if own.is_dated and calendar.is_dated:
        period_of = _by_date(table, column, own, calendar)
    else:
        for label, key in own.key_of.items():
            period = _by_number(calendar, key)
            if period is None:
                place = table.place(rows[labels.index(label)], column)
                raise InputError(f"{place}: {_unlike(label, key, calendar)}")
            period_of[label] = period
    return np.array([period_of[label] for label in labels], int)


def _counted_in(calendar: Calendar) -> Span | None:
    """Where the plan's periods are numbered weeks, an order for 2027-03 is for a week too."""
    found = spelling(calendar.labels[0])
    return calendar.length if found and found.kind != "date" else None


def _by_date(table: Table, column: int, own: Calendar, calendar: Calendar) -> dict[str, int]:
    """Give the period of each of the table's `own` labels."""
    own = with_side(table, own, named_day_within(table.headings[column]), is_demand=False)
    date_of = {label: key for label, key in own.key_of.items() if isinstance(key, datetime)}
    if calendar.turned_in and (months := turned_months(table, own, calendar)):
        month_of = read_calendar(list(dict.fromkeys(months.values())), str, None).key_of
        dates = [month_of[months[label]] for label in date_of]
    elif calendar.days == DAYS["week"]:
        dates = [middle_of_week(date, own) for date in date_of.values()]
    elif calendar.is_within_days:
        firsts = _first_shifts(list(date_of.values()), calendar)
        dates = [
            date_of[label] if ":" in label else first for label, first in zip(date_of, firsts, strict=True)
        ]
    else:
        dates = list(date_of.values())
    period = _located(calendar, dates)
    if calendar.has_bare_sundays and _differ(period, _located(calendar.dated_by("start"), dates)):
        warn_of_sundays(table, calendar)
    warn_of_utc(table, own, calendar)
    return dict(zip(date_of, period.tolist(), strict=True))


def _differ(period: Indices, other: Indices) -> bool:
    """An order that is overdue arrives in the first period all the same."""
    return bool((period.clip(0) != other.clip(0)).any())


def _first_shifts(days: list[datetime], calendar: Calendar) -> list[datetime]:
    """A date without a time means the first period of that day, and not the night shift that runs into it."""
    starts = calendar.edges()[:-1]
    moments = np.array(days, starts.dtype)
    following = starts[np.searchsorted(starts, moments).clip(max=len(starts) - 1)]
    is_that_day = following.astype("M8[D]") == moments.astype("M8[D]")
    return list(np.where(is_that_day, following, moments).tolist())


def _located(calendar: Calendar, dates: Sequence[Key]) -> Indices:
    """A date in a day or week that the forecast skips belongs to the next."""
    period = calendar.locate(dates)
    if calendar.names_ends or not 1 <= calendar.days <= DAYS["week"]:
        return period
    days_in = (np.array(dates, "datetime64[m]") - calendar.edges()[period.clip(0)]) / np.timedelta64(1, "D")
    is_skipped = (days_in >= calendar.days) & (period >= 0) & (period < len(calendar.keys))
    return np.where(is_skipped, period + 1, period)


def _by_number(calendar: Calendar, key: Key) -> int | None:
    """Find the period where there is no year to go by. It is None if `key` is of another kind."""
    if key in calendar.keys:
        return calendar.keys.index(key)
    numbers = [own for own in calendar.keys if isinstance(own, int)]
    if not isinstance(key, int) or not numbers:
        return None
    cycle = _IN_A_YEAR.get(calendar.length.name, _NEVER_TURNS) if calendar.length else _NEVER_TURNS
    if calendar.years:  # the numbers hold their year
        cycle = _NEVER_TURNS
    elif cycle == _IN_A_YEAR["week"] and cycle + 1 in (*numbers, key):  # a year with a week 53
        cycle += 1
    offsets = [(number - numbers[0]) % cycle for number in numbers]
    offset = (key - numbers[0]) % cycle
    past_the_end = offset - offsets[-1]
    before_the_start = cycle - offset
    if before_the_start < past_the_end:
        return -1
    return int(np.searchsorted(offsets, offset))


def _unlike(label: str, key: Key, calendar: Calendar) -> str:
    cure = "give the forecast's periods their year" if isinstance(key, datetime) else "correct it"
    if isinstance(key, datetime) and calendar.years and not calendar.length:
        cure = "say with --period-length whether those are months or weeks"
    return f"{quoted(label)} is not a period like {quoted(calendar.labels[0])}; {cure}"
