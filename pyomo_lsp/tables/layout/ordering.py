"""Find the order of periods, and the steps between them.

A `family` is a kind of label, such as "w" or "dated", or else "md" for days that have no year.
"""

from calendar import SUNDAY
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median_low

from ..cells.spellings import NO_YEAR, PARTS_A_WHOLE, Moment
from ..cells.units import SECONDS, Span

CYCLES = {"m": (12,), "q": (4,), "w": (52, 53), "": (52, 53)}
"""How many periods of each kind a year can have."""

_CYCLES_OF_OTHER_KINDS = (12, 13, 52, 53)
_LAST_PARTS = (4, 5, 12, 52, 53)  # after which a number such as 202652 goes on with 01
_DAYS_WITHOUT_YEAR = 366
_FAR = 10**6
_EVEN_STEPS = ((1, 1), (7, 7), (14, 14), (28, 31), (89, 92), (365, 366))  # least and most days
_LONGEST_STEP_WITHOUT_YEAR = 15  # days; labels further apart are more likely months of several years
_LENGTHS = {"day": (1, 1), "week": (7, 7), "month": (28, 35), "quarter": (84, 98), "year": (364, 371)}
_LENGTH_OF_KIND = {"w": "week", "week of month": "week", "m": "month", "q": "quarter"}
_LEEWAY = {"w": 4, "m": 2, "md": 31}  # how far a step over New Year may always go
_ABOUT_A_DAY = timedelta(hours=20)  # or more, whatever the times at which two days were stamped
_FORTNIGHT = 14
_WORKING_WEEK = range(5, 8)  # days
_WEEKS_OF_A_BREAK = 3  # at most, around New Year
_WEEKS_OF_A_QUARTER = 13


def in_order(keys: list[Moment], family: str) -> list[Moment]:
    """Sort `keys`, which are in the file's order.

    Labels without a year may run over New Year: Nov, Dec, Jan or W51, W1.
    """
    ordered = sorted(keys)
    steps = _steps(ordered)
    if not steps or (family != "md" and not isinstance(ordered[0], int)):
        return ordered
    first = ordered.index(keys[0])
    if first and keys == _starting_at(ordered, first) and _may_turn(ordered, steps[first - 1], family):
        return keys
    if _must_turn(ordered, steps, family):
        return _starting_at(ordered, steps.index(max(steps)) + 1)
    return ordered


def _starting_at(ordered: list[Moment], first: int) -> list[Moment]:
    return ordered[first:] + ordered[:first]


def _may_turn(ordered: list[Moment], gap: int, family: str) -> bool:
    """Tell whether a file that turns the year is as likely to mean it as to be out of order."""
    longest = _LEEWAY.get(family, 1)
    if family in ("w", "m", "md", ""):
        longest = max(longest, gap)
    return _over_new_year(ordered, family) <= longest


def _must_turn(ordered: list[Moment], steps: list[int], family: str) -> bool:
    """Tell whether the labels themselves show that the periods start after their widest gap."""
    widest = max(steps)
    if family == "md":
        return widest > _DAYS_WITHOUT_YEAR - sum(steps)
    gaps = [own for own in steps if own > 1]
    if len(gaps) != 1 or (widest == 2 and family != "q"):  # one period may simply be missing
        return False
    if ordered[0] == 1 and ordered[-1] in CYCLES.get(family, ()):
        return True
    is_near = family == "w" and _over_new_year(ordered, family) <= _WEEKS_OF_A_BREAK
    return is_near and widest > _WEEKS_OF_A_QUARTER


def _over_new_year(ordered: list[Moment], family: str) -> int:
    """Give the step from the last label round to the first."""
    low, high = ordered[0], ordered[-1]
    if isinstance(low, datetime) or isinstance(high, datetime):
        return _step(high, low)
    if family == "week of month":
        first_month = low // PARTS_A_WHOLE
        last_month = high // PARTS_A_WHOLE
        return first_month + 12 - last_month
    cycles = CYCLES[family] if family in ("m", "q", "w") else _CYCLES_OF_OTHER_KINDS
    return min((cycle - high + low for cycle in cycles if cycle >= high), default=_FAR)


def _steps(keys: list[Moment]) -> list[int]:
    return [_step(earlier, later) for earlier, later in pairwise(keys)]


def _step(earlier: Moment, later: Moment) -> int:
    """Dates are so many days apart, and numbers so many periods."""
    if isinstance(earlier, datetime) and isinstance(later, datetime):
        days = (later.date() - earlier.date()).days if abs(later - earlier) >= _ABOUT_A_DAY else 0
        return days % (_DAYS_WITHOUT_YEAR if earlier.year == NO_YEAR else _FAR)
    assert isinstance(earlier, int) and isinstance(later, int)
    starts_anew = later % PARTS_A_WHOLE == 1 and earlier % PARTS_A_WHOLE in _LAST_PARTS
    return 1 if starts_anew else later - earlier


def is_even(keys: list[Moment]) -> bool:
    """Tell whether the periods follow each other at a usual pace, with none missing."""
    steps = _steps(keys)
    if steps and isinstance(keys[0], datetime) and keys[0].year == NO_YEAR:
        return max(steps) <= _LONGEST_STEP_WITHOUT_YEAR and max(steps) - min(steps) <= 1  # February varies
    return any(all(low <= days <= high for days in steps) for low, high in _EVEN_STEPS)


def months_apart(keys: list[Moment]) -> int | None:
    """If three or more dates are first days of months, all the same number of months apart, give that."""
    months = [12 * key.year + key.month for key in keys if isinstance(key, datetime) and key.day == 1]
    steps = {after - before for before, after in pairwise(months)}
    return steps.pop() if len(steps) == 1 and len(months) == len(keys) > 2 else None


def are_within_days(keys: Sequence[Moment | str]) -> bool:
    """Tell whether any day has two periods."""
    days = [key.date() for key in keys if isinstance(key, datetime)]
    return len(set(days)) < len(days)


def are_sundays(keys: Sequence[Moment | str]) -> bool:
    """Tell whether they are different Sundays that name weeks. Months of whole weeks are too far apart."""
    dates = [key for key in keys if isinstance(key, datetime) and key.weekday() == SUNDAY]
    if len(dates) < len(keys) or are_within_days(dates):
        return False
    return any((after - before).days <= _FORTNIGHT for before, after in pairwise(dates))


def _even_hours(keys: list[Moment]) -> Span | None:
    """Give the step of periods that go round the clock. Shifts with a night between them have none."""
    dates = [key for key in keys if isinstance(key, datetime)]
    steps = {(after - before).total_seconds() for before, after in pairwise(dates)}
    if len(steps) > 1 or len(dates) <= 2:
        return None
    seconds = steps.pop()
    unit = "minute" if seconds % SECONDS["hour"] else "hour"
    return Span(unit, seconds / SECONDS[unit])


def length_of(keys: list[Moment], kind: str) -> Span | None:
    """Give the length of a usual period, by its dates or its labels."""
    goes_by_dates = kind == "date" or (kind == "month" and len(keys) > 1)
    if not goes_by_dates:
        name = _LENGTH_OF_KIND.get(kind, kind)
        return Span(name) if name in _LENGTHS else None
    if are_within_days(keys):
        return _even_hours(keys)
    days = median_low(_steps(keys) or [0])
    if days < 1:
        return None
    months = months_apart(keys)
    return _usual_length(days) or (Span("month", months) if months else Span("day", days))


def length_of_days(days: int) -> Span:
    """Give the length of a period whose label spans so many days. Monday to Friday is a week."""
    return Span("week") if days in _WORKING_WEEK else _usual_length(days) or Span("day", days)


def _usual_length(days: int) -> Span | None:
    return next((Span(name) for name, (low, high) in _LENGTHS.items() if low <= days <= high), None)
