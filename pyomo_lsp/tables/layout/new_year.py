"""Give the week of New Year its ISO year, where a table has that of a date beside the ISO week.

31 December 2029 is then week 1 of 2029, though it starts 2030. 1 January 2027 is week 53 of 2027.
"""

from collections.abc import Sequence
from datetime import MAXYEAR, MINYEAR, datetime
from itertools import groupby, zip_longest
from operator import itemgetter
from typing import NamedTuple

from ..cells.period_words import DAYS_A_WEEK
from ..cells.spellings import Moment, iso_weeks_in, week_start
from .years import LONG_YEAR, SHORT_YEAR, Part, part_of

MOVED = "A week that spans New Year counts in the year of the ISO calendar."
_FAR = 13  # weeks from all others, at least, for a week to be out of place
_NEAR = 2  # weeks from the others, at most, where it belongs; one may be a holiday
_DENSE = 0.75  # of their weeks, the others must be there; a slow item's few weeks show nothing


class _Run(NamedTuple):
    """These are the `items` of rows that follow each other and have the same year and week."""

    week: Part
    items: list[str]


def years_of_weeks(years: Sequence[str], weeks: Sequence[str], items: Sequence[str]) -> list[str]:
    """Correct the rows' `years` where their order shows it, as when week 1 of 2024 follows its week 52."""
    if not all(text.isdecimal() and len(text) <= len("2027") for text in {*years, *weeks}):
        return list(years)
    runs = [
        _Run(Part(int(year), int(week)), [item for _, _, item in rows])
        for (year, week), rows in groupby(zip(years, weeks, items, strict=True), key=itemgetter(0, 1))
    ]
    meant = [runs[0].week]
    for before, run, after in zip_longest(runs[:-1], runs[1:], runs[2:]):
        goes_on = before.items[-1] in run.items
        is_last = goes_on and (after is None or after.items[0] not in run.items)
        meant.append(_in_its_year(run.week, meant[-1], after.week if after else None, is_last=is_last))
    return [f"{week.year:02}" for week, run in zip(meant, runs, strict=True) for _ in run.items]


def _in_its_year(own: Part, before: Part, after: Part | None, *, is_last: bool) -> Part:
    """A week that `is_last` for its items has none of theirs `after` it."""
    year, week = own
    ends_december = week == 1 and before == (year, SHORT_YEAR)
    if ends_december and (after in ((year + 1, 1), (year + 1, 2)) or (is_last and _straddles(year, week))):
        return Part(year + 1, week)
    starts_january = week >= SHORT_YEAR and before in ((year - 1, week - 1), (year - 1, week))
    if starts_january and (after == (year, 1) or (is_last and _straddles(year, week))):
        return Part(year - 1, week)
    return own


def with_stray_weeks_moved(key_of: dict[str, Moment]) -> tuple[dict[str, Moment], list[str]]:
    """Correct the years where the weeks themselves show it, in any order. Also give the note that says so."""
    weeks = sorted(set(map(part_of, key_of.values())))
    moves = {week: meant for week in weeks if (meant := _meant(week, weeks))}
    moved = {label: moves.get(part_of(key), key) for label, key in key_of.items()}
    return moved, [MOVED] if moves else []


def _meant(part: Part, weeks: list[Part]) -> datetime | None:
    year, number = part
    if not _straddles(year, number):
        return None
    meant = week_start(year + 1 if number == 1 else year - 1, number)
    if number == LONG_YEAR and Part(year, 1) in weeks and Part(year, SHORT_YEAR) not in weeks:
        return meant
    others = [week_start(*week) for week in weeks if week != part]
    if len(others) < 2 or len(others) < _DENSE * (_weeks_apart(others[0], others[-1]) + 1):
        return None
    here = min(_weeks_apart(week_start(*part), other) for other in others)
    there = min(_weeks_apart(meant, other) for other in others)
    return meant if here >= _FAR and there <= _NEAR else None


def _straddles(year: int, week: int) -> bool:
    """Tell whether that year has days in a week of that number which belongs to another year."""
    if not MINYEAR < year < MAXYEAR:
        return False
    if week == 1:
        return datetime(year, 12, 31).isocalendar().week == 1
    return week == iso_weeks_in(year - 1) == datetime(year, 1, 1).isocalendar().week


def _weeks_apart(one: datetime, other: datetime) -> float:
    return abs((one - other).days) / DAYS_A_WEEK
