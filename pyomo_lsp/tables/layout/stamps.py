"""Read a column of timestamps as arrays. A million of them have only a few thousand hours and minutes."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ...problem.arrays import Array, Indices, Mask
from .calendar import Calendar

_DAY_AND_HOUR = re.compile(r"(?P<day>.*\d.*?),?[ Tt]+(?P<hour>\d\d?)")
_REST = re.compile(
    r"(?P<minute>\d\d)(:(?P<second>\d\d)([.,]\d+)?)? ?(?P<half>[ap]m)? ?(?P<zone>.*)", re.IGNORECASE
)
_UTC = re.compile(r"(z|utc|gmt)? ?(\+00(:?00)?)?", re.IGNORECASE)
HOUR = 3600
DAY = 24 * HOUR


@dataclass(frozen=True)
class Stamps:
    """These are the `labels` that have a time of day. `day` is each one's position among the texts `days`.

    `seconds` have passed since midnight. `zones` are the distinct endings, such as "Z", "+01:00" or "".
    """

    labels: list[str]
    days: list[str]
    day: Indices
    seconds: Indices
    zones: set[str]

    @property
    def are_in_utc(self) -> bool:
        """Beside +01:00 in summer, +00:00 is Britain's own time."""
        return any(self.zones) and all(map(_UTC.fullmatch, self.zones))

    def dates(self, read: Callable[[list[str]], Calendar]) -> Array | None:
        """Give each one's date as it is written, or None if they are no dates. `read` reads the `days`."""
        calendar = read(self.days)
        if not calendar.is_dated:
            return None
        return np.array([calendar.key_of[day] for day in self.days], "datetime64[D]")[self.day]


def stamps_among(distinct: Collection[str]) -> Stamps | None:
    """Split each label at its first colon, and read each distinct half once."""
    labels = [label for label in distinct if ":" in label]
    if not labels:
        return None
    heads, head = _coded([label[: label.index(":")] for label in labels])
    tails, tail = _coded([label[label.index(":") + 1 :] for label in labels])
    fronts = list(map(_DAY_AND_HOUR.fullmatch, heads))
    backs = list(map(_REST.fullmatch, tails))
    is_stamp = _found(fronts)[head] & _found(backs)[tail]
    if not is_stamp.all():
        return stamps_among([labels[n] for n in np.flatnonzero(is_stamp)])
    days, day = _coded(_group(fronts, "day"))
    hour = np.array(_group(fronts, "hour"), int)[head]
    half = np.array([text.lower() for text in _group(backs, "half")])[tail]
    hour = np.where(half == "", hour, hour % 12 + 12 * (half == "pm"))
    minute = np.array(_group(backs, "minute"), int)
    second = np.array([text or "0" for text in _group(backs, "second")], int)
    seconds = HOUR * hour + (60 * minute + second)[tail]
    return Stamps(labels, days, day[head], seconds, set(_group(backs, "zone")))


def _coded(texts: list[str]) -> tuple[list[str], Indices]:
    number = {text: n for n, text in enumerate(dict.fromkeys(texts))}
    return list(number), np.fromiter(map(number.__getitem__, texts), int, len(texts))


def _found(matches: Sequence[re.Match[str] | None]) -> Mask:
    return np.array([match is not None for match in matches], bool)


def _group(matches: Sequence[re.Match[str] | None], name: str) -> list[str]:
    return [match[name] or "" for match in matches if match]
