"""Put a table's period labels in order of time, and find the period of any date."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, quoted
from ..cells.spellings import Moment, Spelling, spelling
from ..cells.units import DAYS, Span
from .ordering import NO_YEAR, in_order, is_even, length_of, months_apart

DATE_ORDERS = ("dmy", "mdy", "ymd")
UNEVEN = "The periods are not evenly spaced; is one missing?"
Key = Moment | str

_MONTHS = {"month": 1, "quarter": 3, "year": 12}


@dataclass(frozen=True)
class Calendar:
    """Periods in order. Tables are matched by `keys`, so each may spell its periods in its own way.

    A date is its period's first day, unless the calendar `names_ends`.
    """

    labels: list[str]
    keys: list[Key]
    key_of: dict[str, Key]
    remark: str | None = None
    length: Span | None = None
    names_ends: bool = False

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
        """In a usual period; NaN if that is not known."""
        return DAYS.get(self.length.name, np.nan) * self.length.count if self.length else np.nan

    def edges(self) -> Array:
        """The moment at which each dated period starts, and that at which the last ends."""
        dates, length = self.dates, self.length or Span("day")
        if self.names_ends:
            after = [date + timedelta(1) for date in dates]
            return np.array([later(after[0], length, -1), *after], "datetime64[m]")
        return np.array([*dates, later(dates[-1], length, 1)], "datetime64[m]")

    def locate(self, dates: Sequence[Key]) -> Array:
        """Each date's period: −1 before the first, and the number of periods after the last."""
        return np.searchsorted(self.edges(), np.array(dates, "datetime64[m]"), "right") - 1


def later(date: datetime, length: Span, count: int) -> datetime:
    """`count` periods on. A month's last day stays a month's last day."""
    if length.name not in _MONTHS or length.count % 1:
        return date + timedelta(round(DAYS.get(length.name, 1) * length.count) * count)
    year, month = divmod(12 * date.year + date.month + _MONTHS[length.name] * int(length.count) * count, 12)
    last = date.replace(year=year, month=month + 1, day=1) - timedelta(1)
    return last if (date + timedelta(1)).day == 1 else last.replace(day=min(date.day, last.day))


def read_calendar(
    labels: Sequence[str], place: Callable[[str], str], date_order: str | None, expected: Collection[Key] = ()
) -> Calendar:
    """`labels` are distinct and in the file's order. `expected` periods settle doubts about dates."""
    is_fractional = any(re.fullmatch(r"\d{4}\.\d{3,}", label) for label in labels[:3])  # years, from R
    spelt = {label: found for label in labels if not is_fractional and (found := spelling(label))}
    if len(spelt) < len(labels) / 2 or not labels:
        remark = "The periods are not dates or numbers, so they keep the file's order."
        return Calendar(list(labels), list(labels), {label: label for label in labels}, remark)
    family = Counter(map(_family, spelt.values())).most_common(1)[0][0]
    for label in labels:
        if label not in spelt or _family(spelt[label]) != family:
            usual = next(other for other in spelt if _family(spelt[other]) == family)
            raise InputError(
                f"{place(label)}: {quoted(label)} is not a period like {quoted(usual)}; correct it"
            )
    reading = _reading(spelt, place, date_order, expected)
    key_of = {
        label: moment for label, found in spelt.items() if (moment := found.moment(reading)) is not None
    }
    keys = in_order(list(dict.fromkeys(key_of.values())), "md" if reading == "md" else family)
    dates = [key for key in keys if isinstance(key, datetime)]
    has_times = len({date.time() for date in dates}) > 1
    label_of: dict[Moment, str] = {}
    for label, key in key_of.items():
        is_date = spelt[label].kind == "date" and isinstance(key, datetime)
        label_of.setdefault(key, f"{key:%Y-%m-%d %H:%M}"[: 16 if has_times else 10] if is_date else label)
    kind = "week" if reading == "yw" else spelt[labels[0]].kind
    is_regular = is_even(keys) or months_apart(keys) or has_times or kind == "week of month"
    length = length_of(keys, kind) or (Span("month") if kind == "month" and reading != "md" else None)
    names_ends = len(dates) > 1 and all((date + timedelta(1)).day == 1 for date in dates)
    return Calendar(
        [label_of[key] for key in keys],
        list(keys),
        dict(key_of),
        None if is_regular else UNEVEN,
        length,
        names_ends,
    )


def _family(found: Spelling) -> str:
    return "dated" if isinstance(next(iter(found.moments.values())), datetime) else found.kind


def _reading(
    spelt: dict[str, Spelling], place: Callable[[str], str], date_order: str | None, expected: Collection[Key]
) -> str:
    """The one way of reading all labels: day or month first, Jan-27 as a month or a day, and so on."""
    doubtful = [label for label, found in spelt.items() if "" not in found.moments]
    if not doubtful:
        return ""
    possible = set(spelt[doubtful[0]].moments)
    for label in doubtful:
        possible &= spelt[label].moments.keys()
        if not possible:
            raise InputError(
                f"{place(label)}: {quoted(label)} is not written like the dates before it; correct it"
            )
    if date_order in possible:
        return str(date_order)
    keys = {way: [key for found in spelt.values() if (key := found.moment(way))] for way in sorted(possible)}
    matching = [way for way in keys if expected and set(expected) <= set(keys[way])]
    if expected and not matching and all(isinstance(key, datetime) for key in expected):
        matching = _nearest(keys, sorted(key for key in expected if isinstance(key, datetime)))
    even = [way for way in keys if len(set(keys[way])) > 2 and is_even(in_order(list(set(keys[way])), way))]
    if "ym" in keys and months_apart(sorted(set(keys["ym"]))):  # 2027-01, 2027-03, 2027-05 are not weeks
        even.append("ym")
    ways = matching or even or [way for way in keys if way != "ymd" or len(keys) == 1]
    usual = ["ym", "my", "dmy" if "." in doubtful[0] else ""]  # dates with dots put the day first
    if chosen := [way for way in usual if way in ways]:
        return chosen[0]
    for label in doubtful:
        if len({spelt[label].moments[way] for way in ways}) > 1:
            dates = " or ".join(f"{spelt[label].moments[way]:%d %B %Y}" for way in ways)
            flags = " or ".join(f"--date-order {way}" for way in ways)
            raise InputError(f"{place(label)}: {quoted(label)} could be {dates}; say which with {flags}")
    return ways[0]


def _nearest(keys: dict[str, list[Moment]], expected: list[datetime]) -> list[str]:
    """The reading that puts all dates in or about the expected periods, if every other puts most outside."""
    low, high = expected[0] - timedelta(14), expected[-1] + timedelta(14)
    share = {
        way: np.mean([isinstance(key, datetime) and low <= key <= high for key in own])
        for way, own in keys.items()
    }
    ways = [way for way in keys if share[way] > 0.5]
    return ways if len(ways) == 1 and share[ways[0]] == 1 else []
