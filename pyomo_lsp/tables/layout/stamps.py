"""Read a column of timestamps as arrays. A million of them have only a few thousand hours and minutes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...problem.arrays import Array, Indices, Mask
from ..cells.spellings import LONGEST_LABEL
from .calendar import Calendar

_DAY_AND_HOUR = re.compile(r"(?P<day>.*\d.*?),?[ Tt]+(?P<hour>\d\d?)")
_REST = re.compile(
    r"(?P<minute>\d\d)(:(?P<second>\d\d)([.,]\d+)?)? ?(?P<half>[ap]m)? ?(?P<zone>.*)", re.IGNORECASE
)
_FRACTION = re.compile(r"\.\d+")
_UTC = re.compile(r"(z|\(?utc\)?|gmt)? ?(\+00(:?00)?)?", re.IGNORECASE)
HOUR = 3600
DAY = 24 * HOUR


@dataclass(frozen=True)
class Stamps:
    """These are the labels that have a time of day, by their `positions`. `day` indexes the texts `days`.

    `seconds` have passed since midnight. `zones` are the distinct endings, such as "Z", "+01:00" or "".
    `says_utc` tells which end in a word for that zone.
    """

    positions: Indices
    days: list[str]
    day: Indices
    seconds: Indices
    zones: set[str]
    says_utc: Mask

    @property
    def are_in_utc(self) -> bool:
        """Beside +01:00 in summer, +00:00 is Britain's own time."""
        return any(self.zones) and all(map(_UTC.fullmatch, self.zones))

    def by_zone(self) -> list["Stamps"]:
        """Set those in UTC apart, if others have a local offset."""
        if self.are_in_utc or not self.says_utc.any():
            return [self]
        return [self._only(self.says_utc, {"Z"}), self._only(~self.says_utc, self.zones)]

    def _only(self, kept: Mask, zones: set[str]) -> "Stamps":
        return Stamps(
            self.positions[kept], self.days, self.day[kept], self.seconds[kept], zones, self.says_utc[kept]
        )

    def dates(self, read: Callable[[list[str]], Calendar]) -> Array | None:
        """Give each one's date as it is written, or None if they are no dates. `read` reads the `days`."""
        calendar = read(self.days)
        if not calendar.is_dated:
            return None
        return np.array([calendar.key_of[day] for day in self.days], "datetime64[D]")[self.day]


def stamps_among(labels: Sequence[str]) -> Stamps | None:
    """Split each label at its first colon, and read each distinct half once."""
    if ":" not in "".join(labels):
        return None
    heads, head = _coded([label.partition(":")[0] for label in labels])
    tails, tail = _coded(_without_fractions([label.partition(":")[2] for label in labels]))
    fronts = [_DAY_AND_HOUR.fullmatch(text) if len(text) <= LONGEST_LABEL else None for text in heads]
    backs = list(map(_REST.fullmatch, tails))
    positions = np.flatnonzero(_found(fronts)[head] & _found(backs)[tail])
    if not positions.size:
        return None
    head = head[positions]
    tail = tail[positions]
    days, day = _coded(_group(fronts, "day"))
    kept, day = np.unique(day[head], return_inverse=True)
    hour = _numbers(fronts, "hour")[head]
    half = np.array([text.lower() for text in _group(backs, "half")])
    hour = np.where((half == "")[tail], hour, hour % 12 + 12 * (half == "pm")[tail])
    seconds = HOUR * hour + (60 * _numbers(backs, "minute") + _numbers(backs, "second"))[tail]
    zones = {match["zone"] for match in backs if match}
    says_utc = np.array(
        [zone[:1] not in ("", "+") and bool(_UTC.fullmatch(zone)) for zone in _group(backs, "zone")]
    )
    return Stamps(positions, [days[n] for n in kept], day, seconds, zones, says_utc[tail])


def _without_fractions(tails: list[str]) -> list[str]:
    """Parts of a second would make every one distinct."""
    shortened = _FRACTION.sub("", "\n".join(tails)).split("\n")
    return shortened if len(shortened) == len(tails) else tails


def _coded(texts: list[str]) -> tuple[list[str], Indices]:
    number = {text: n for n, text in enumerate(dict.fromkeys(texts))}
    return list(number), np.fromiter(map(number.__getitem__, texts), int, len(texts))


def _found(matches: Sequence[re.Match[str] | None]) -> Mask:
    return np.array([match is not None for match in matches], bool)


def _group(matches: Sequence[re.Match[str] | None], name: str) -> list[str]:
    return [(match and match[name]) or "" for match in matches]


def _numbers(matches: Sequence[re.Match[str] | None], name: str) -> Indices:
    return np.array([text or "0" for text in _group(matches, name)], int)
