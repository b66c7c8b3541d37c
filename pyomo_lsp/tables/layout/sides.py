"""Settle whether a table's dates are the first or the last days of their periods."""

import re
from dataclasses import replace

from ..cells.named_days import NamedDay, named_day, named_day_within, side_of_heading
from ..cells.period_words import DAYS_A_WEEK
from ..cells.spellings import spelling
from ..cells.table import Table
from ..cells.units import Span
from .calendar import Calendar, read_calendar

SIDE_HEADING = "dated_by"
"""In a column of this name, `forecast` hands on what its dates alone would not show."""

_PLAIN_WORDS = re.compile(r"\b(end|start|commenc|beginn)ing\b", re.IGNORECASE)


def with_side(table: Table, calendar: Calendar, named: NamedDay | None, *, is_demand: bool) -> Calendar:
    """--dated-by goes before what the table has `named`, and what the labels say goes before both."""
    if calendar.side or not has_plain_dates(calendar):
        return calendar
    if is_demand and table.dialect.dated_by:
        says_week = named is not None and named.is_of_a_week
        named = NamedDay(table.dialect.dated_by, says_week or calendar.days == DAYS_A_WEEK)
    if named is None:
        return calendar
    if named.is_of_a_week and len({date.weekday() for date in calendar.dates}) == 1:
        calendar = replace(calendar, length=calendar.length or Span("week"), stated_days=DAYS_A_WEEK)
    return calendar.dated_by(named.side)


def has_plain_dates(calendar: Calendar) -> bool:
    """A label such as 2027-W10 or Mar 2027 names no one day."""
    found = spelling(calendar.labels[0]) if calendar.is_dated else None
    return found is not None and found.kind == "date"


def side_of_column(table: Table, column: int, calendar: Calendar) -> NamedDay | None:
    """Look in the heading of a long table's periods, and then in a column that `forecast` has written."""
    if named := named_day_within(table.headings[column]):
        return named
    if SIDE_HEADING in table.headings and table.words[table.headings.index(SIDE_HEADING)]:
        own = table.headings.index(SIDE_HEADING)
        if (sides := set(table.texts(own))) in ({"start"}, {"end"}):
            table.used[own] = "the day that names a period"
            return NamedDay(sides.pop(), calendar.days == DAYS_A_WEEK)
    side = side_of_heading(table.words[column])
    if side and (side == "end" or calendar.has_bare_sundays):
        return NamedDay(side, is_of_a_week=False)
    return _side_in_title(table)


def side_of_header(table: Table) -> NamedDay | None:
    """Look in a wide table's corner, as in "Item / week ending", and then above its periods."""
    return _side_in_passing(table.headings[0]) or _side_in_title(table)


def _side_in_title(table: Table) -> NamedDay | None:
    """A title with a date, such as "Report for the week ending 26 February", speaks of that date alone."""
    rows = [texts for texts in table.title_rows if not re.search(r"\d", "".join(texts))]
    return next((named for texts in rows for text in texts if (named := _side_in_passing(text))), None)


def _side_in_passing(text: str) -> NamedDay | None:
    """Away from the dates only plain words count: "Month end forecast" says when it was made."""
    named = named_day(text) or (named_day_within(text) if _PLAIN_WORDS.search(text) else None)
    return named if named and named.is_of_a_week else None


def side_to_hand_on(calendar: Calendar, labels: list[str]) -> str | None:
    """Give the `calendar`'s side if the `labels` that follow it would be misread or in doubt without it."""
    if not has_plain_dates(calendar) or not calendar.days > 1:
        return None
    alone = read_calendar(list(dict.fromkeys(labels)), str, None)
    if alone.names_ends == calendar.names_ends and not (alone.has_bare_sundays and calendar.side):
        return None
    return "end" if calendar.names_ends else "start"
