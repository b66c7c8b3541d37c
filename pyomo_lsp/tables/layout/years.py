"""Periods that are numbered within their years, as 202401 and 2026-W53 are: what they are, and how many."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ..cells.spellings import PARTS_A_WHOLE, Moment, Spelling, iso_weeks_in, week_of, week_start
from ..cells.units import Span

WEEK = Span("week")
MONTH = Span("month")
_QUARTER = Span("quarter")
_FOUR_WEEKS = Span("week", 4)
_LENGTH_OF_PREFIX = {"w": WEEK, "m": MONTH}
_YEARS = range(1970, 2100)
_QUARTERS = 4
_MONTHS = 12
_FISCAL_PERIODS = 13
SHORT_YEAR = 52  # weeks
LONG_YEAR = 53
_NEARLY_COMPLETE = 0.9  # of the weeks; a table with fewer may lack week 53 like any other
_LAST_OF_FEBRUARY = 28


class Part(NamedTuple):
    """This is a period by its year, and its number within that."""

    year: int
    number: int

    @property
    def run_together(self) -> int:
        return PARTS_A_WHOLE * self.year + self.number


@dataclass(frozen=True)
class Years:
    """A table's own calendar has the `usual` number of periods a year, but for its `long` years."""

    usual: int
    long: Collection[int] = ()

    def after(self, part: Part) -> Iterator[Part]:
        """Give the periods that follow, without end."""
        year, number = part
        while True:
            number += 1
            if number > self.usual + (year in self.long):
                year += 1
                number = 1
            yield Part(year, number)

    def spanning(self, first: Part, last: Part) -> list[Part]:
        parts = [first]
        following = self.after(first)
        while parts[-1] < last:
            parts.append(next(following))
        return parts


@dataclass(frozen=True)
class Numbering:
    """`spelt` has each label as it is to be read, and `notes` tell the user so.

    Periods that have no dates have `years`, and a `length` if that is known.
    """

    spelt: dict[str, Spelling]
    notes: list[str] = field(default_factory=list)
    years: Years | None = None
    length: Span | None = None


def part_of(key: Moment | str) -> Part:
    """`key` is a week's date, or a number such as 202413."""
    if isinstance(key, datetime):
        return Part(*week_of(key))
    return Part(*divmod(int(key), PARTS_A_WHOLE))


def run_together_part(found: Spelling | None) -> Part | None:
    """Read a label such as 202401 or W202401, and give None for any other."""
    if found is None or found.kind == "week of month" or not isinstance(found.moments.get(""), int):
        return None
    part = part_of(found.moments[""])
    return part if part.year in _YEARS and 1 <= part.number <= LONG_YEAR else None


def numbering_of(
    spelt: dict[str, Spelling], stated: Span | None, expected: Collection[Moment | str]
) -> Numbering:
    """Settle whether labels such as 202401 or 2024-01 count months, weeks or fiscal periods.

    The user or a heading may have `stated` the length. `expected` are the keys of the plan's periods.
    """
    parts = {label: part for label, found in spelt.items() if (part := _bare_part(found))}
    if len(parts) < len(spelt):
        return Numbering(spelt)
    if expected and all(isinstance(key, int) for key in expected):  # to be matched with the plan's numbers
        return Numbering(_as_numbers(parts))
    label, first = next(iter(spelt.items()))
    is_run_together = run_together_part(first) is not None
    stated = _LENGTH_OF_PREFIX.get(first.kind, stated)
    if is_run_together and stated is None:
        stated = _length_of_plan(expected)
    length = _length(set(parts.values()), stated, may_be_quarters=is_run_together)

    if length in (_FOUR_WEEKS, _QUARTER):
        count = _QUARTERS if length == _QUARTER else _FISCAL_PERIODS
        note = f"Periods such as {label} are read as {count} to a year."
        return Numbering(_as_numbers(parts), [note], Years(count), length)
    if not is_run_together and (stated is None or length != stated):  # the usual reading of 2024-01 holds
        return Numbering(spelt)
    if length is None:
        note = (
            f"Periods such as {label} could be months or weeks, and 12 is taken to end the year; "
            "--period-length month or week settles it."
        )
        return Numbering(spelt, [note], Years(_MONTHS))
    notes = [f"Periods such as {label} are read as {length.name}s."]
    dated = {own: _dated(part, length) for own, part in parts.items()}
    return Numbering(dated, notes if is_run_together or length == WEEK else [])


def _bare_part(found: Spelling) -> Part | None:
    """Read a year and a number that does not say what it counts."""
    return part_of(found.moments["yw"]) if "yw" in found.moments else run_together_part(found)


def _length_of_plan(expected: Collection[Moment | str]) -> Span | None:
    days = [key.day for key in expected if isinstance(key, datetime)]
    if not days:
        return None
    return MONTH if all(day == 1 or day >= _LAST_OF_FEBRUARY for day in days) else WEEK


def _length(parts: set[Part], stated: Span | None, *, may_be_quarters: bool) -> Span | None:
    """Go by the number after which a year ends. The first twelve of one year leave it open."""
    highest = max(part.number for part in parts)
    turns = any(Part(year + 1, 1) in parts for year, number in parts if number == highest)
    if highest > _FISCAL_PERIODS or (stated == WEEK and not (turns and highest == _MONTHS)):
        return WEEK
    if stated == _FOUR_WEEKS:
        return _FOUR_WEEKS
    if highest == _FISCAL_PERIODS:
        return _FOUR_WEEKS if turns else WEEK
    if stated == MONTH:
        return MONTH
    if may_be_quarters and highest <= _QUARTERS and (stated == _QUARTER or (turns and highest == _QUARTERS)):
        return _QUARTER
    return MONTH if len({part.year for part in parts}) > 1 else None


def _as_numbers(parts: Mapping[str, Part]) -> dict[str, Spelling]:
    return {label: Spelling("", {"": part.run_together}) for label, part in parts.items()}


def _dated(part: Part, length: Span) -> Spelling:
    start = week_start(*part) if length == WEEK else datetime(*part, 1)
    return Spelling(length.name, {"": start})


def own_weeks(keys: Collection[Moment]) -> tuple[Years | None, list[str]]:
    """Give the calendar that weeks show, if it is not the ISO one, and the notes that say so."""
    weeks = set(map(part_of, keys))
    long = sorted(year for year, number in weeks if number == LONG_YEAR)
    ended = {year for year, number in weeks if number == SHORT_YEAR and Part(year + 1, 1) in weeks}
    if extra := [year for year in long if iso_weeks_in(year) < LONG_YEAR]:
        are_all_long = len(long) > 1 and ended <= set(long)  # as a spreadsheet's WEEKNUM counts
        years = Years(LONG_YEAR) if are_all_long else Years(SHORT_YEAR, tuple(long))
        shown = f"{extra[0]} has a week 53"
    else:
        years = Years(SHORT_YEAR)
        skipped = [year for year in ended if iso_weeks_in(year) == LONG_YEAR]
        if long or not skipped or len(weeks) < _NEARLY_COMPLETE * len(years.spanning(min(weeks), max(weeks))):
            return None, []
        shown = f"{min(skipped)} has no week 53"
    return years, [f"{shown}, unlike the ISO calendar, so later years are taken to have {years.usual} weeks."]
