"""Move timestamps in UTC to the plant's time: midnight in Berlin is exported as 23:00 the day before."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, tzinfo
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Array, Indices, Mask
from ..cells.table import Table
from .calendar import Calendar
from .stamps import DAY, HOUR, Stamps, stamps_among

_NOON = 12 * HOUR
_FIRST_MIDNIGHT = 11 * HOUR  # Auckland's, in summer. West of Greenwich, midnight has the same date in UTC.
_EVENING = 20 * HOUR  # an earlier full hour may as well be a time of day in Europe
_EUROPEAN_MIDNIGHTS = (22 * HOUR, 23 * HOUR)
_INDIAN_MIDNIGHT = 18 * HOUR + HOUR // 2
_OFFSETS = (np.timedelta64(-8, "h"), np.timedelta64(13, "h"))  # from California to New Zealand
_QUARTER_HOUR = HOUR // 4  # all zones are so far apart
_MOST = 0.75  # of the stamps; the rest may have been entered with a time
_SAYS_UTC = re.compile(r"(?<![a-z])(utc|gmt)(?![a-z]| ?[+-])|(?-i:[a-z]U[Tt][Cc]$)", re.IGNORECASE)
_NEVER = np.datetime64("9999-12-31")  # no later day can be written
_ADVICE = "give the plant's zone, as in --time-zone Europe/Berlin"


class LocalLabels(NamedTuple):
    """`utc_times` are each day's first and last, of the times that could not be moved."""

    labels: list[str]
    utc_times: Sequence[datetime] = ()


def local_labels(
    table: Table, labels: list[str], heading: str, read: Callable[[list[str]], Calendar], *, whole_days: bool
) -> LocalLabels:
    """Write each timestamp in local time, and with `whole_days` as its day. `read` reads plain dates."""
    stamps = stamps_among(labels)
    if stamps is None:
        return LocalLabels(labels)
    if stamps.zones == {""} and _SAYS_UTC.search(heading):
        stamps = replace(stamps, zones={"Z"})
    utc_times: list[datetime] = []
    for own in stamps.by_zone():
        labels, not_moved = _rewritten(table, labels, own, read, whole_days=whole_days)
        utc_times += not_moved
    return LocalLabels(labels, utc_times)


def _rewritten(
    table: Table,
    labels: list[str],
    stamps: Stamps,
    read: Callable[[list[str]], Calendar],
    *,
    whole_days: bool,
) -> LocalLabels:
    may_move = stamps.are_in_utc or (stamps.zones == {""} and len(_clocks(stamps.seconds)) > 0)
    dates = stamps.dates(read) if may_move and stamps.seconds.any() else None
    moved, utc_times = (None, []) if dates is None else _in_local_time(table, stamps, dates)
    if moved is not None:
        moved = np.minimum(moved, _NEVER)
        distinct, position = np.unique(moved.astype("M8[D]" if whole_days else "M8[m]"), return_inverse=True)
        texts = np.datetime_as_string(distinct).astype(object)[position]
    elif whole_days:
        texts = np.array(stamps.days, object)[stamps.day]
    else:
        return LocalLabels(labels, utc_times)
    local = np.array(labels, object)
    local[stamps.positions] = texts
    return LocalLabels(local.tolist(), utc_times)


def _in_local_time(table: Table, stamps: Stamps, dates: Array) -> tuple[Array | None, list[datetime]]:
    """Give the local moments, or None if the stamps stay as they are; and the times that are still in UTC."""
    moments = dates + stamps.seconds.astype("m8[s]")
    zone = table.dialect.time_zone
    if not stamps.are_in_utc:
        return _without_zone(table, stamps, moments), []
    if zone:
        table.remarks.append(f"Times in UTC are moved to {zone}.")
        return _moved(moments, zone), []
    ends_a_day = _are_at(_clocks(stamps.seconds + 1), stamps.seconds + 1)
    if ends_a_day.all():
        table.remarks.append("The times in UTC are taken for the last second of the local day.")
        return (moments - np.timedelta64(_FIRST_MIDNIGHT - 1, "s")).astype("M8[D]"), []
    is_midnight = _midnights(stamps, dates)
    utc_times = _first_and_last(moments[~is_midnight])
    if not is_midnight.any():
        return None, utc_times
    _tell_of_midnights(table, stamps, dates, is_midnight)
    is_a_day_on = stamps.seconds >= _FIRST_MIDNIGHT
    return np.where(is_midnight, dates + is_a_day_on.astype("m8[D]"), moments), utc_times


def _without_zone(table: Table, stamps: Stamps, moments: Array) -> Array | None:
    """Stamps that name no zone are local, unless in UTC they would all be the plant's midnight."""
    if zone := table.dialect.time_zone:
        local = _moved(moments, zone)
        if (local != local.astype("M8[D]")).any():
            return None
        table.remarks.append(f"The times are read as UTC, as that makes all of them midnight in {zone}.")
        return local
    if np.isin(stamps.seconds, _EUROPEAN_MIDNIGHTS).all():
        table.warnings.append(
            f"times such as {_shown(stamps, 0)} are read as they stand, but may be the next day's midnight "
            f"in UTC; if so, {_ADVICE}."
        )
    return None


def _moved(moments: Array, zone: tzinfo) -> Array:
    """Clocks are changed on the hour, so each hour is looked up once."""
    hours, position = np.unique(moments.astype("M8[h]"), return_inverse=True)
    offsets = [_offset(hour, zone) for hour in hours.tolist()]
    return moments + np.array(offsets, "m8[s]")[position]


def _offset(moment: datetime, zone: tzinfo) -> int:
    try:
        offset = moment.replace(tzinfo=UTC).astimezone(zone).utcoffset()
    except (OverflowError, AttributeError):  # the very end of the year 9999, which stands for "never"
        return 0
    return int(offset.total_seconds()) if offset else 0


def _clocks(seconds: Indices) -> list[int]:
    """Give the round time that most stamps have, and the one that summer time makes of it; or else none."""
    counts = np.bincount(seconds % DAY, minlength=DAY)
    usual = int(counts.argmax())
    other = max((usual - HOUR) % DAY, (usual + HOUR) % DAY, key=counts.__getitem__)
    is_shared = counts[usual] + counts[other] >= _MOST * len(seconds)
    return [usual, other] if is_shared and usual % _QUARTER_HOUR == 0 else []


def _are_at(clocks: list[int], seconds: Indices) -> Mask:
    return np.isin(seconds % DAY, clocks)


def _midnights(stamps: Stamps, dates: Array) -> Mask:
    """Tell which stamps are some place's midnight. No day has two of them."""
    is_midnight = _are_at(_clocks(stamps.seconds), stamps.seconds)
    none = np.zeros(len(dates), bool)
    seconds = stamps.seconds[is_midnight]
    days = dates[is_midnight]
    local_days = days + (seconds >= _FIRST_MIDNIGHT).astype("m8[D]")
    if not is_midnight.any() or len(np.unique(local_days)) < len(np.unique(days + seconds.astype("m8[s]"))):
        return none
    if _is_unusual_time(seconds):
        return is_midnight
    if not is_midnight.all():
        return none
    if seconds.max() < _FIRST_MIDNIGHT:
        return is_midnight
    gain = _plausibility(local_days) - _plausibility(days)
    is_noon = (seconds == _NOON).all()  # at which programs put a date so that no zone can change it
    is_plausible = gain > 0 or (gain == 0 and not is_noon)
    return is_midnight if is_plausible and days.min() < days.max() else none  # one day shows no habit


def _is_unusual_time(seconds: Indices) -> bool:
    """Tell whether these are late in the evening, or midnight in India."""
    return bool(((seconds >= _EVENING) | (seconds == 0) | (seconds == _INDIAN_MIDNIGHT)).all())


def _plausibility(days: Array) -> int:
    """Count the working days. The first days of months count as such, if all are."""
    days = np.unique(days)
    are_firsts = len(days) > 1 and (days == days.astype("M8[M]")).all()
    return len(days) + 1 if are_firsts else int(np.is_busday(days).sum())


def _tell_of_midnights(table: Table, stamps: Stamps, dates: Array, is_midnight: Mask) -> None:
    is_moved = is_midnight & (stamps.seconds >= _FIRST_MIDNIGHT)
    if not is_moved.any():
        table.remarks.append("The times in UTC are all alike, and each keeps its day.")
        return
    n = int(is_moved.argmax())
    finding = f"times in UTC are taken for local midnight, so {_shown(stamps, n)} is {dates[n] + 1}"
    if _is_unusual_time(stamps.seconds[is_midnight]):
        table.remarks.append(f"The {finding}.")
    else:
        table.warnings.append(f"the {finding}; if they are times of day, {_ADVICE}.")


def _shown(stamps: Stamps, n: int) -> str:
    hour, minute = divmod(stamps.seconds[n] // 60, 60)
    return f"{stamps.days[stamps.day[n]]} {hour:02}:{minute:02}"


def _first_and_last(moments: Array) -> list[datetime]:
    moments = np.sort(moments)
    _, first, counts = np.unique(moments.astype("M8[D]"), return_index=True, return_counts=True)
    return moments[np.concatenate([first, first + counts - 1])].tolist()


def warn_of_utc(table: Table, own: Calendar, plan: Calendar) -> None:
    """Warn if the plant's zone could put one of the table's `own` times into another period of the `plan`."""
    if not own.utc_times or not plan.is_dated or (plan.is_within_days and plan.utc_times):
        return
    times = np.array(own.utc_times, "M8[m]")
    west, east = (plan.locate((times + offset).tolist()) for offset in _OFFSETS)
    for n in np.flatnonzero(west != east)[:1]:
        table.warnings.append(
            f"its times are in UTC, and {own.utc_times[n]:%Y-%m-%d %H:%M} may be in another period by local "
            f"time; {_ADVICE}."
        )
