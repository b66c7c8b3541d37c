"""Add dated rows up into days, weeks or months."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed
from ..cells.spellings import spelling
from ..cells.units import DAYS, Span
from .calendar import UNEVEN, Calendar, Key, later
from .layout import Layout
from .names import case_key, numbered

BUCKETS = ("day", "week", "month")
_MOST_BUCKETS = 20_000


def bucketed(layout: Layout, bucket: str) -> Layout:
    """Weeks start on Monday. A period without rows is there all the same."""
    table, old, length = layout.table, layout.calendar, Span(bucket)
    if not old.is_dated:
        raise InputError(f"{table.name}: --bucket needs dates with a year, not {listed(old.labels, 3)}")
    is_a_span = (found := spelling(old.labels[0])) is not None and found.kind != "date"
    if is_a_span and old.days > 1.1 * DAYS[bucket]:
        raise InputError(f"{table.name}: its periods are {old.length}, which --bucket {bucket} cannot split")
    if layout.names == [""] and (
        texts := [c for c in table.spare_columns() if table.words[c] and _names_things(layout, c)]
    ):
        raise InputError(
            f"{table.place(None, texts[0])} may hold the items, which would be added up as one; name their "
            "column with --item-column, or leave this one out with --ignore-column"
        )
    first, last = (_start(date, bucket) for date in (old.dates[0], old.dates[-1]))
    if (last - first).days > _MOST_BUCKETS * DAYS[bucket]:
        raise InputError(
            f"{table.name}: the dates run from {first:%Y-%m-%d} to {last:%Y-%m-%d}; correct them"
        )
    calendar = regular_calendar(first, last, length)
    table.remarks.append(
        f"{len(layout.row):,} figures are added up by {bucket}; a period without any counts as 0."
    )
    if old.days < DAYS[bucket] and old.days >= 7:
        table.warnings.append(f"each of its {old.length} counts in the {bucket} of its date, whole.")
    return replace(
        layout, calendar=calendar, period=calendar.locate(old.keys)[layout.period], is_bucketed=True
    )


def regular_calendar(first: datetime, last: datetime, length: Span) -> Calendar:
    keys: list[Key] = []
    while (date := later(first, length, len(keys))) <= last:
        keys.append(date)
    labels = [f"{key:%Y-%m-%d}" for key in keys]
    return Calendar(labels, keys, dict(zip(labels, keys, strict=True)), length=length)


def _start(date: datetime, bucket: str) -> datetime:
    back = {"day": 0, "week": date.weekday(), "month": date.day - 1}[bucket]
    return datetime(date.year, date.month, date.day) - timedelta(back)


def _names_things(layout: Layout, column: int) -> bool:
    values = set(layout.table.texts(column))
    return len(values) > 1 and not layout.table.is_numeric(column) and not all(map(_is_date, values))


def _is_date(text: str) -> bool:
    return (found := spelling(text)) is not None and found.kind == "date"


def cut_short(dates: Calendar, buckets: Calendar) -> list[int]:
    """The first and the last bucket, if the rows stop further inside it than they do in any other."""
    days = np.array(dates.dates, "datetime64[m]")
    edges, at = buckets.edges(), buckets.locate(dates.keys)
    short = []
    for end, distance in ((0, days - edges[at]), (len(buckets.keys) - 1, edges[at + 1] - days)):
        margin: Array = np.full(len(buckets.keys), np.inf)
        np.minimum.at(margin, at, distance / np.timedelta64(1, "D"))
        others = margin[1:-1][np.isfinite(margin[1:-1])]
        if len(others) > 1 and margin[end] > others.max() + buckets.days // 10:
            short.append(end)
    return short


def refuse_order_lines(layout: Layout) -> None:
    """Dates that follow no rhythm, or that items have only now and then, are no periods."""
    calendar = layout.calendar
    has_times = len({date.time() for date in calendar.dates}) > 1
    if (
        not calendar.is_dated
        or not (calendar.remark == UNEVEN or has_times)
        or "period" not in layout.table.used.values()
    ):
        return
    steps = [(b - a).days for a, b in pairwise(calendar.dates)]
    is_complete = len(layout.row) == len(layout.names) * len(calendar.keys) and not layout.has_repeats
    is_regular = (
        all(days % 7 == 0 < days for days in steps) or len({date.day for date in calendar.dates}) == 1
    )
    is_regular = (is_regular and not has_times) or calendar.names_ends
    has_rhythm = len(layout.names) > 1 or min(steps) >= 6 or (calendar.days == 1 and max(steps) <= 5)
    if not (is_regular or (is_complete and (has_rhythm or max(steps) <= 1))):
        raise InputError(
            f"{layout.table.name}: the dates ({listed(calendar.labels, 3)}) are not "
            "evenly spaced, so they are not periods; add the rows up with --bucket day, week or month"
        )


def with_cases_joined(layout: Layout) -> Layout:
    """Names that differ only in case are one item, unless each has its own row for a period."""
    _, group = numbered(list(map(case_key, layout.names)))
    if group.max() + 1 == len(group):
        return layout
    periods = len(layout.calendar.keys)
    cells = np.unique(layout.cell)
    joint, counts = np.unique(group[cells // periods] * periods + cells % periods, return_counts=True)
    is_apart = np.isin(group, joint[counts > 1] // periods) & (not layout.is_bucketed)
    first = np.where(is_apart, np.arange(len(group)), np.unique(group, return_index=True)[1][group])
    kept, number = np.unique(first, return_inverse=True)
    if joined := [layout.names[k] for k in np.flatnonzero(first != np.arange(len(group)))]:
        layout.table.remarks.append(f"Names in another letter case are the same item: {listed(joined)}.")
    if is_apart.any():
        names = listed([layout.names[k] for k in np.flatnonzero(is_apart)])
        layout.table.warnings.append(
            f"these differ only in letter case, but are planned as two items: {names}."
        )
    return replace(layout, names=[layout.names[k] for k in kept], item=number[layout.item])
