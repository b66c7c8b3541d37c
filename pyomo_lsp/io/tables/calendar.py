"""Put a table's period labels in order of time."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from ...problem.errors import InputError, quoted
from .spellings import Moment, Spelling, spelling

DATE_ORDERS = ("dmy", "mdy", "ymd")
Key = Moment | str

_STEPS_IN_DAYS = ((1, 1), (7, 7), (14, 14), (28, 31), (89, 92), (365, 366))
_CYCLES = {"m": (12,), "q": (4,), "w": (52, 53), "": (52, 53)}


@dataclass(frozen=True)
class Calendar:
    """Periods in order. Tables are matched by `keys`, so each may spell its periods in its own way."""

    labels: list[str]
    keys: list[Key]
    key_of: dict[str, Key]
    remark: str | None = None


def read_calendar(
    labels: Sequence[str], place: Callable[[str], str], date_order: str | None, expected: Collection[Key] = ()
) -> Calendar:
    """`labels` are distinct and in the file's order. `expected` periods settle doubts about dates."""
    spelt = {label: found for label in labels if (found := spelling(label))}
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
    keys = _in_order(list(dict.fromkeys(key_of.values())), "md" if reading == "md" else family)
    has_times = len({key.time() for key in keys if isinstance(key, datetime)}) > 1
    label_of: dict[Moment, str] = {}
    for label, key in key_of.items():
        is_date = spelt[label].kind == "date" and isinstance(key, datetime)
        label_of.setdefault(key, f"{key:%Y-%m-%d %H:%M}"[: 16 if has_times else 10] if is_date else label)
    uneven = None if _is_even(keys) or has_times else "The periods are not evenly spaced; is one missing?"
    return Calendar([label_of[key] for key in keys], list(keys), dict(key_of), uneven)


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
    even = [way for way in keys if len(set(keys[way])) > 2 and _is_even(_in_order(list(set(keys[way])), way))]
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


def _in_order(keys: list[Moment], family: str) -> list[Moment]:
    """Sorted; but labels without a year may run over New Year, as in Nov, Dec, Jan or W52, W1."""
    ordered = sorted(keys)
    if family == "md":
        steps = [_step(a, b) for a, b in pairwise(ordered)]
        wraps = steps and max(steps) > 366 - sum(steps)
    elif ordered[0] == 1 and ordered[-1] in _CYCLES.get(family, ()):
        steps = [_step(a, b) for a, b in pairwise(ordered)]
        wraps = sum(step > 1 for step in steps) == 1 and max(steps) > 1 + (family != "q")
        first = ordered.index(keys[0])
        if not wraps and keys == ordered[first:] + ordered[:first]:
            return keys
    else:
        return ordered
    first = steps.index(max(steps)) + 1 if wraps else 0
    return ordered[first:] + ordered[:first]


def _step(earlier: Moment, later: Moment) -> int:
    if isinstance(earlier, datetime) and isinstance(later, datetime):
        return (later - earlier).days % (366 if earlier.year == 1904 else 10**6)
    assert isinstance(earlier, int) and isinstance(later, int)
    return 1 if later % 100 == 1 and earlier % 100 in (4, 12, 52, 53) else later - earlier


def _is_even(keys: list[Moment]) -> bool:
    steps = [_step(a, b) for a, b in pairwise(keys)]
    if keys and isinstance(keys[0], datetime) and keys[0].year == 1904:  # no year: February may be short
        return max(steps, default=0) <= 15 and max(steps, default=0) - min(steps, default=0) <= 1
    return any(all(low <= step <= high for step in steps) for low, high in _STEPS_IN_DAYS)
