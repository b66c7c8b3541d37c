"""Add dated rows up into days, weeks or months."""

from dataclasses import replace
from datetime import MAXYEAR, datetime, timedelta
from itertools import pairwise

import numpy as np

from ...problem.arrays import Indices, Mask
from ...problem.errors import InputError, listed
from ..cells.spellings import spelling
from ..cells.table import Table
from ..cells.units import DAYS, Span
from .alignment import middle_of_week, warn_of_sundays
from .calendar import UNEVEN, Calendar, Key, later
from .future import Period, date_label, numbered_period
from .item_column import may_number_items
from .layout import Layout
from .local_time import warn_of_utc
from .names import case_key, numbered
from .years import part_of

BUCKETS = ("day", "week", "month")
_MOST_BUCKETS = 20_000
_CLEARLY_LONGER = 1.1  # a month of 31 days still fits the bucket of a month
_LEEWAY_ONE_IN = 10  # days of a bucket, so that a weekend at a month's end does not cut it short
_SHORTEST_WEEK = 6  # days, where a holiday moves a date
_LONGEST_BREAK = 5  # days from one working day to the next, as at Easter


def bucketed(layout: Layout, bucket: str) -> Layout:
    """Weeks start on Monday. A period without rows is there all the same."""
    table = layout.table
    old = layout.calendar
    if old.years and not old.length:
        raise InputError(
            f"{table.name}: periods such as {old.labels[0]} could be months or weeks; say which with "
            "--period-length"
        )
    if not old.is_dated:
        raise InputError(f"{table.name}: --bucket needs dates with a year, not {listed(old.labels, 3)}")
    is_a_span = (found := spelling(old.labels[0])) is not None and found.kind != "date"
    if is_a_span and old.days > _CLEARLY_LONGER * DAYS[bucket]:
        raise InputError(f"{table.name}: its periods are {old.length}, which --bucket {bucket} cannot split")
    if old.stated_days > _CLEARLY_LONGER * DAYS[bucket]:
        raise InputError(
            f"{table.name}: its periods have up to {old.stated_days} days, which --bucket {bucket} cannot "
            "split"
        )
    if layout.names == [""]:
        _refuse_unnamed_items(table)
    dates = [middle_of_week(date, old) for date in old.dates] if bucket == "week" else old.dates
    first, last = (bucket_start(date, bucket) for date in (dates[0], dates[-1]))
    if (last - first).days > _MOST_BUCKETS * DAYS[bucket]:
        or_skip = ", or leave out those of 9999 with --skip-undated" if last.year == MAXYEAR else ""
        raise InputError(
            f"{table.name}: the dates run from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}; "
            f"correct them{or_skip}"
        )
    has_own_weeks = old.years and bucket == "week"
    calendar = without_gaps(old) if has_own_weeks else regular_calendar(first, last, Span(bucket))
    figures = "1 figure is" if len(layout.row) == 1 else f"{len(layout.row):,} figures are"
    table.remarks.append(f"{figures} added up by {bucket}; a period without any counts as 0.")
    if old.days < DAYS[bucket] and old.days % DAYS["week"] == 0:
        table.warnings.append(
            f"weeks are not split: a figure counts whole in the {bucket} of its date, even if its week runs "
            f"into another {bucket}."
        )
    if bucket == "week":
        warn_of_sundays(table, old)
    warn_of_utc(table, old, calendar)
    return replace(layout, calendar=calendar, period=calendar.locate(dates)[layout.period], is_bucketed=True)


def regular_calendar(first: datetime, last: datetime, length: Span) -> Calendar:
    keys: list[Key] = []
    while (date := later(first, length, len(keys))) <= last:
        keys.append(date)
    labels = [f"{key:%Y-%m-%d}" for key in keys]
    return Calendar(labels=labels, keys=keys, key_of=dict(zip(labels, keys, strict=True)), length=length)


def without_gaps(calendar: Calendar) -> Calendar:
    """Add the periods that are absent between the first and the last, if it is clear which they are."""
    label_of = dict(_all_periods(calendar))
    if not label_of:
        return calendar
    label_of |= zip(calendar.keys, calendar.labels, strict=True)
    added = {label: key for key, label in label_of.items()}
    return replace(
        calendar,
        labels=list(label_of.values()),
        keys=list(label_of),
        key_of=added | calendar.key_of,
        remark=None,
    )


def _all_periods(calendar: Calendar) -> list[Period]:
    if calendar.years:
        parts = calendar.years.spanning(part_of(calendar.keys[0]), part_of(calendar.keys[-1]))
        return [numbered_period(part, calendar) for part in parts]
    if calendar.is_dated:
        for length in map(Span, ("quarter", "month", "week")):
            dates = regular_calendar(calendar.dates[0], calendar.dates[-1], length).dates
            if set(calendar.keys) <= set(dates):
                return [(date, date_label(date, calendar)) for date in dates]
    return []


def bucket_start(date: datetime, bucket: str) -> datetime:
    back = {"day": 0, "week": date.weekday(), "month": date.day - 1}[bucket]
    return datetime(date.year, date.month, date.day) - timedelta(back)


def _refuse_unnamed_items(table: Table) -> None:
    columns = [c for c in table.spare_columns() if table.words[c]]
    numbers = [c for c in columns if may_number_items(table.headings[c]) and len(set(table.cells[:, c])) > 1]
    for column in columns:
        texts = set(table.texts(column))
        if len(texts) > 1 and not table.is_numeric(column) and not all(map(_is_date, texts)):
            likeliest = (*numbers, column)[0]
            raise InputError(
                f"{table.place(None, likeliest)} may hold the items, which would be added up as one; name "
                f'their column, as in --item-column "{table.headings[likeliest]}", or, if there is one item, '
                f'give --ignore-column "{table.headings[column]}"'
            )


def _is_date(text: str) -> bool:
    return (found := spelling(text)) is not None and found.kind == "date"


def cut_short(dates: Calendar, buckets: Calendar) -> list[int]:
    """Give the first and the last bucket, if the rows stop further inside it than they do in any other."""
    if dates.days == buckets.days > 1:  # each row is a whole bucket
        return []
    days = np.array(dates.dates, "datetime64[m]")
    edges = buckets.edges()
    bucket = buckets.locate(dates.keys)
    from_start = days - edges[bucket]
    to_end = edges[bucket + 1] - days
    short = []
    for end, distance in ((0, from_start), (len(buckets.keys) - 1, to_end)):
        margin = np.full(len(buckets.keys), np.inf)
        np.minimum.at(margin, bucket, distance / np.timedelta64(1, "D"))
        inner = margin[1:-1][np.isfinite(margin[1:-1])]
        if len(inner) > 1 and margin[end] > inner.max() + buckets.days // _LEEWAY_ONE_IN:
            short.append(end)
    return short


def refuse_order_lines(layout: Layout) -> None:
    """Dates that follow no rhythm, or that items have only now and then, are no periods."""
    calendar = layout.calendar
    is_in_doubt = calendar.is_dated and (calendar.remark == UNEVEN or calendar.has_times)
    if is_in_doubt and layout.table.column_of("period") is not None and not _are_periods(layout):
        raise InputError(
            f"{layout.table.name}: the dates ({listed(calendar.labels, 3)}) are not "
            "evenly spaced, so they are not periods; add the rows up with --bucket day, week or month"
        )


def _are_periods(layout: Layout) -> bool:
    """Uneven dates may be weeks or months with some left out, or a calendar that all items share."""
    calendar = layout.calendar
    steps = [(after - before).days for before, after in pairwise(calendar.dates)]
    are_weeks = all(days > 0 and days % 7 == 0 for days in steps)
    are_months = len({date.day for date in calendar.dates}) == 1
    if (
        calendar.names_ends
        or calendar.stated_days
        or calendar.years
        or ((are_weeks or are_months) and not calendar.has_times)
    ):
        return True
    items, periods = layout.shape
    if len(layout.row) != items * periods or layout.has_repeats:
        return False
    are_working_days = calendar.days == 1 and max(steps) <= _LONGEST_BREAK
    are_shifts = max(steps) <= 1
    return items > 1 or min(steps) >= _SHORTEST_WEEK or are_working_days or are_shifts


def with_cases_joined(layout: Layout) -> Layout:
    """Names that differ only in case are one item, unless each has its own row for a period."""
    spellings, group = numbered(list(map(case_key, layout.names)))
    if len(spellings) == len(layout.names):
        return layout
    items = np.arange(len(group))
    stays_apart = np.zeros(len(group), bool) if layout.is_bucketed else _share_a_period(layout, group)
    _, first_of_group = np.unique(group, return_index=True)
    joined_to = np.where(stays_apart, items, first_of_group[group])
    if joined := [layout.names[k] for k in np.flatnonzero(joined_to != items)]:
        layout.table.remarks.append(f"Names in another letter case are the same item: {listed(joined)}.")
    if apart := [layout.names[k] for k in np.flatnonzero(stays_apart)]:
        layout.table.warnings.append(
            f"these differ only in letter case, but are planned as two items: {listed(apart)}."
        )
    kept, number = np.unique(joined_to, return_inverse=True)
    return replace(layout, names=[layout.names[k] for k in kept], item=number[layout.item])


def _share_a_period(layout: Layout, group: Indices) -> Mask:
    """Tell by item whether two items of its `group` have a record for the same period."""
    periods = len(layout.calendar.keys)
    item, period = np.divmod(np.unique(layout.cell), periods)
    cells, counts = np.unique(group[item] * periods + period, return_counts=True)
    return np.isin(group, cells[counts > 1] // periods)
