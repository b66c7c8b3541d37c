"""Put a table's period labels in order of time, and find the period of any date."""

import re
from calendar import monthrange
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from ...problem.arrays import Array, Indices
from ...problem.errors import InputError
from ..cells.spellings import NO_YEAR, Moment, Spelling, spelling
from ..cells.units import DAYS, SECONDS, Span
from .date_order import check_one_family, family_of, way_of_reading
from .new_year import with_stray_weeks_moved
from .ordering import are_sundays, are_within_days, in_order, is_even, length_of, length_of_days, months_apart
from .years import Years, numbering_of, own_weeks, part_of, run_together_part

DATE_ORDERS = ("dmy", "mdy", "ymd")
UNEVEN = "The periods are not evenly spaced; is one missing?"
Key = Moment | str

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_FRACTIONAL_YEAR = re.compile(r"\d{4}\.\d{3,}")  # as R writes a time series
_LABELS_SAMPLED = 3
_LONGEST_TO_USUAL = 1.02  # a month of 31 days against the usual one


@dataclass(frozen=True)
class Calendar:
    """These are periods in order. Tables are matched by `keys`, so each may spell its periods in its own way.

    `key_of` has every label of the table, where `labels` has one for each period. A date is its period's
    first day, unless the calendar `names_ends`. `years` are given where the labels count within years
    that are not the usual ones. `notes` say how labels were read that could be meant otherwise.

    `side` is "start" or "end" where the table or the user says which day names a period. Without that,
    Sundays and the last days of months are ends. `stated_days` are those of the longest period whose label
    says how many it has. `utc_times` are the first and the last of each day, of times that are still in UTC.
    `turned_in` is the year that a spreadsheet gave to months when it turned them into days.
    """

    labels: list[str]
    keys: list[Key]
    key_of: dict[str, Key]
    remark: str | None = None
    length: Span | None = None
    names_ends: bool = False
    years: Years | None = None
    notes: Sequence[str] = ()
    side: str | None = None
    stated_days: int = 0
    utc_times: Sequence[datetime] = ()
    turned_in: int | None = None

    def dated_by(self, side: str) -> "Calendar":
        return replace(self, side=side, names_ends=side == "end")

    def part(self, periods: Sequence[int]) -> "Calendar":
        return replace(self, labels=[self.labels[t] for t in periods], keys=[self.keys[t] for t in periods])

    @property
    def is_dated(self) -> bool:
        return isinstance(self.keys[0], datetime) and self.keys[0].year != NO_YEAR

    @property
    def dates(self) -> list[datetime]:
        return [key for key in self.keys if isinstance(key, datetime)]

    @property
    def days(self) -> float:
        """A usual period has so many days; NaN if that is not known."""
        return _days_in(self.length) if self.length else np.nan

    @property
    def has_times(self) -> bool:
        """Tell whether the periods start at different times of day."""
        return _have_times(self.keys)

    @property
    def has_bare_sundays(self) -> bool:
        """Tell whether nothing but the weekday shows that the dates are last days."""
        return self.names_ends and self.side is None and are_sundays(self.keys)

    @property
    def is_within_days(self) -> bool:
        """Tell whether the periods are hours or shifts."""
        return self.days < 1 or are_within_days(self.keys)

    def edges(self) -> Array:
        """Give the moment at which each dated period starts, and that at which the last ends."""
        dates = self.dates
        if self.is_within_days:
            length = self.length or _shortest_step(dates)
        else:
            length = self.length or Span("day")
            dates = [later(_midnight(date), Span("day"), int(self.names_ends)) for date in dates]
        if self.names_ends:
            return np.array([later(dates[0], length, -1), *dates], "datetime64[m]")
        return np.array([*dates, later(dates[-1], length, 1)], "datetime64[m]")

    def extents(self) -> tuple[Array, Array]:
        """Give each dated period's start and end. Unlike `edges`, they leave out periods that are absent."""
        edges = self.edges()
        starts = edges[:-1]
        ends = edges[1:]
        if not self.days >= 1:
            return starts, ends
        longest = np.timedelta64(round(self.days * _LONGEST_TO_USUAL), "D")
        if self.names_ends:
            return np.maximum(starts, ends - longest), ends
        return starts, np.minimum(ends, starts + longest)

    def locate(self, dates: Sequence[Key]) -> Indices:
        """Give each date's period: −1 before the first, and the number of periods after the last."""
        return np.searchsorted(self.edges(), np.array(dates, "datetime64[m]"), "right") - 1


def later(date: datetime, length: Span, count: int) -> datetime:
    """Go `count` periods on. A month's last day stays a month's last day."""
    try:
        return _later(date, length, count)
    except (OverflowError, ValueError):
        raise InputError(
            f"counted in {length} from {date:%Y-%m-%d}, periods run past the years 1 to 9999; correct that "
            "date, or the length of a period"
        ) from None


def _later(date: datetime, length: Span, count: int) -> datetime:
    if length.name not in _MONTHS or length.count % 1:
        days = _days_in(length)
        return date + timedelta(days if length.name in SECONDS else round(days)) * count
    months = _MONTHS[length.name] * int(length.count) * count
    year, month = divmod(12 * date.year + date.month + months, 12)  # of the month after, counting from 0
    last = date.replace(year=year, month=month + 1, day=1) - timedelta(1)
    return last if _ends_a_month(date) else last.replace(day=min(date.day, last.day))


def _days_in(length: Span) -> float:
    if length.name in SECONDS:
        return timedelta(seconds=SECONDS[length.name] * length.count) / timedelta(1)
    return DAYS.get(length.name, np.nan) * length.count


def _shortest_step(dates: list[datetime]) -> Span:
    return Span("second", min(after - before for before, after in pairwise(dates)).total_seconds())


def _midnight(date: datetime) -> datetime:
    return datetime(date.year, date.month, date.day)


def _ends_a_month(date: datetime) -> bool:
    return date.day == monthrange(date.year, date.month)[1]


def read_calendar(
    labels: Sequence[str],
    place: Callable[[str], str],
    date_order: str | None,
    expected: Collection[Key] = (),
    stated: Span | None = None,
) -> Calendar:
    """Read `labels`, which are distinct and in the file's order.

    `place` names a label's cell, for messages. `expected` periods settle doubts about dates, and a
    `stated` length whether 202401 is a month or a week.
    """
    spelt = _spellings(labels)
    if not spelt or len(spelt) < len(labels) / 2:
        return Calendar(
            labels=list(labels),
            keys=list(labels),
            key_of={label: label for label in labels},
            remark="The periods are not dates or numbers, so they keep the file's order.",
        )
    check_one_family(labels, spelt, place)
    numbering = numbering_of(spelt, stated, expected)
    spelt = numbering.spelt
    way = way_of_reading(spelt, place, date_order, expected)
    key_of = {label: moment for label, found in spelt.items() if (moment := found.moment(way)) is not None}
    are_weeks = way == "yw" or all(found.kind == "week" for found in spelt.values())
    moves: list[str] = []
    if are_weeks:
        key_of, moves = with_stray_weeks_moved(key_of)
    if not any(isinstance(key, datetime) and key != _midnight(key) for key in expected):
        key_of = _without_common_time(key_of)
    keys = in_order(
        list(dict.fromkeys(key_of.values())), "md" if way == "md" else family_of(spelt[labels[0]])
    )
    years, notes = own_weeks(keys) if are_weeks else (numbering.years, [])
    kind = "week" if are_weeks else spelt[labels[0]].kind
    length = numbering.length or length_of(keys, kind)
    if length is None and kind == "month" and way != "md":
        length = Span("month")
    stated_days = max(found.days for found in spelt.values())
    if len(keys) == 1 and stated_days:
        length = length_of_days(stated_days)
    side = _stated_side(spelt)
    return Calendar(
        labels=_labels_of(keys, key_of, spelt),
        keys=list(keys),
        key_of=dict(key_of),
        remark=None if _is_regular(keys, kind, years) else UNEVEN,
        length=length,
        names_ends=side == "end" if side else kind == "date" and _look_like_ends(keys),
        years=years,
        notes=(*numbering.notes, *moves, *notes),
        side=side,
        stated_days=stated_days,
    )


def _without_common_time(key_of: dict[str, Moment]) -> dict[str, Moment]:
    """A time that all dates share, such as 23:59:59, tells nothing apart."""
    if _have_times(list(key_of.values())):
        return key_of
    return {label: _midnight(key) if isinstance(key, datetime) else key for label, key in key_of.items()}


def _stated_side(spelt: dict[str, Spelling]) -> str | None:
    sides = {found.side for found in spelt.values()} - {None}
    return sides.pop() if len(sides) == 1 else None


def _look_like_ends(keys: list[Moment]) -> bool:
    """pandas names weeks and months by their last days."""
    are_month_ends = all(isinstance(key, datetime) and _ends_a_month(key) for key in keys)
    return len(keys) > 1 and (are_month_ends or are_sundays(keys))


def _labels_of(keys: list[Moment], key_of: dict[str, Moment], spelt: dict[str, Spelling]) -> list[str]:
    """A period keeps its first label, but dates are all written in one way."""
    has_times = _have_times(keys)
    label_of: dict[Moment, str] = {}
    for label, key in key_of.items():
        if spelt[label].kind == "date" and isinstance(key, datetime):
            label = f"{key:%Y-%m-%d %H:%M}" if has_times else f"{key:%Y-%m-%d}"
        elif spelt[label].kind == "week" and isinstance(key, datetime) and key != spelt[label].moment(""):
            label = f"{key:%G-W%V}"  # it has been given another year
        elif "e+" in label.lower() and (number := run_together_part(spelling(label))):
            label = str(number.run_together)
        label_of.setdefault(key, label)
    return [label_of[key] for key in keys]


def _is_regular(keys: list[Moment], kind: str, years: Years | None) -> bool:
    if years:
        return len(years.spanning(part_of(keys[0]), part_of(keys[-1]))) == len(keys)
    return bool(is_even(keys) or months_apart(keys) or _have_times(keys) or kind == "week of month")


def _have_times(keys: Sequence[Key]) -> bool:
    return len({key.time() for key in keys if isinstance(key, datetime)}) > 1


def _spellings(labels: Sequence[str]) -> dict[str, Spelling]:
    if any(map(_FRACTIONAL_YEAR.fullmatch, labels[:_LABELS_SAMPLED])):
        return {}
    return {label: found for label in labels if (found := spelling(label))}
