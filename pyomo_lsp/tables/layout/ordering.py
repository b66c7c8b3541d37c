"""The order of periods, and the steps between them."""

from datetime import datetime
from itertools import pairwise
from statistics import median_low

from ..cells.spellings import Moment
from ..cells.units import Span

NO_YEAR = 1904
CYCLES = {"m": (12,), "q": (4,), "w": (52, 53), "": (52, 53)}
"""How many periods of each kind a year can have."""

_STEPS_IN_DAYS = ((1, 1), (7, 7), (14, 14), (28, 31), (89, 92), (365, 366))
_LENGTHS = {"day": (1, 1), "week": (7, 7), "month": (28, 35), "quarter": (84, 98), "year": (364, 371)}


def in_order(keys: list[Moment], family: str) -> list[Moment]:
    """`keys` are in the file's order.

    Labels without a year may run over New Year: Nov, Dec, Jan or W51, W1.
    """
    ordered = sorted(keys)
    steps = [step(a, b) for a, b in pairwise(ordered)]
    if not steps or (family != "md" and not isinstance(ordered[0], int)):
        return ordered
    first = ordered.index(keys[0])
    if first and keys == ordered[first:] + ordered[:first] and _may_turn(ordered, steps[first - 1], family):
        return keys
    if family == "md":
        wraps = max(steps) > 366 - sum(steps)
    else:
        has_one_gap = sum(days > 1 for days in steps) == 1 and max(steps) > 1 + (family != "q")
        is_near = family == "w" and _over_new_year(ordered, family) <= 3 and max(steps) > 13
        wraps = has_one_gap and (is_near or (ordered[0] == 1 and ordered[-1] in CYCLES.get(family, ())))
    first = steps.index(max(steps)) + 1 if wraps else 0
    return ordered[first:] + ordered[:first]


def _over_new_year(ordered: list[Moment], family: str) -> int:
    """The step from the last label round to the first."""
    low, high = ordered[0], ordered[-1]
    if isinstance(low, datetime) or isinstance(high, datetime):
        return step(high, low)
    if family == "week of month":
        return low // 100 + 12 - high // 100
    return min((cycle - high + low for cycle in _cycles(family) if cycle >= high), default=10**6)


def _cycles(family: str) -> tuple[int, ...]:
    return CYCLES[family] if family in ("m", "q", "w") else (12, 13, 52, 53)


def _may_turn(ordered: list[Moment], gap: int, family: str) -> bool:
    """Whether a file that turns the year is as likely to mean it as to be out of order."""
    leeway = {"w": 4, "m": 2, "md": 31}.get(family, 1)
    return _over_new_year(ordered, family) <= max(gap if family in ("w", "m", "md", "") else 0, leeway)


def step(earlier: Moment, later: Moment) -> int:
    if isinstance(earlier, datetime) and isinstance(later, datetime):
        return (later - earlier).days % (366 if earlier.year == NO_YEAR else 10**6)
    assert isinstance(earlier, int) and isinstance(later, int)
    return 1 if later % 100 == 1 and earlier % 100 in (4, 5, 12, 52, 53) else later - earlier


def is_even(keys: list[Moment]) -> bool:
    steps = [step(a, b) for a, b in pairwise(keys)]
    if keys and isinstance(keys[0], datetime) and keys[0].year == NO_YEAR:  # February may be short
        return max(steps, default=0) <= 15 and max(steps, default=0) - min(steps, default=0) <= 1
    return any(all(low <= days <= high for days in steps) for low, high in _STEPS_IN_DAYS)


def months_apart(keys: list[Moment]) -> int | None:
    """If three or more dates are first days of months, all the same number of months apart: that number."""
    months = [12 * key.year + key.month for key in keys if isinstance(key, datetime) and key.day == 1]
    steps = {after - before for before, after in pairwise(months)}
    return steps.pop() if len(steps) == 1 and len(months) == len(keys) > 2 else None


def length_of(keys: list[Moment], kind: str) -> Span | None:
    """Of a usual period, by its dates or its labels."""
    if kind != "date" and not (kind == "month" and len(keys) > 1):
        name = {"w": "week", "week of month": "week", "m": "month", "q": "quarter"}.get(kind, kind)
        return Span(name) if name in _LENGTHS else None
    if len(keys) < 2 or (days := median_low(step(a, b) for a, b in pairwise(keys))) < 1:
        return None
    unnamed = Span("month", months) if (months := months_apart(keys)) else Span("day", days)
    return next((Span(name) for name, (low, high) in _LENGTHS.items() if low <= days <= high), unnamed)
