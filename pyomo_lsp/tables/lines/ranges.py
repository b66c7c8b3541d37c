"""Spread a quantity that holds from one date to another over the periods between."""

from collections.abc import Callable, Sequence
from datetime import MAXYEAR, datetime, timedelta
from itertools import pairwise

import numpy as np

from ...problem.errors import InputError, blaming, quoted
from ..cells.cell import check_extent
from ..cells.spellings import DATED_KINDS, spelling
from ..cells.table import Table
from ..cells.units import DAYS, Span
from ..layout.buckets import bucket_start
from ..layout.calendar import Calendar, later
from ..layout.labels import calendar_in
from ..layout.local_time import local_labels
from .columns import heading_text, put_numbers
from .dates import DateKind, date_columns

_DAY = timedelta(1)
_LONGEST_RANGE = timedelta(3660)  # an end such as 9999-12-31 means none
_ROWS_SAMPLED = 1000
_MOST_RANGES = 200  # among those rows; more are the dates of orders
_UNLIKE = 1.3  # times as long; fiscal months of four and of five weeks are still periods

Range = tuple[datetime, datetime]
"""The first day, and the day after the last."""


def range_columns(table: Table, named: int | None) -> tuple[int, int] | None:
    """Find the columns of the first and the last day. The first may be `named`."""
    kinds = date_columns(table)
    valid = {c: heading_text(table, c).split()[-1] for c in kinds if "valid" in table.words[c]}
    firsts = [c for c, kind in kinds.items() if kind is DateKind.START or valid.get(c) == "from"]
    lasts = [c for c, kind in kinds.items() if kind is DateKind.FINISH or valid.get(c) in ("to", "until")]
    if until := table.named_columns("until"):
        firsts = [named] if named is not None else firsts or [c for c in kinds if c not in until]
        return (firsts[0], until[0]) if firsts else None
    if named is not None:
        unknown = [c for c, kind in kinds.items() if kind is DateKind.UNKNOWN and c != named]
        lasts = (lasts if named in firsts else []) or [c for c in unknown if _follow_on(table, named, c)]
        return (named, lasts[0]) if lasts else None
    has_own_period = DateKind.PLAIN in kinds.values()
    return (firsts[0], lasts[0]) if firsts and lasts and not has_own_period else None


def _follow_on(table: Table, first: int, last: int) -> bool:
    """Under any headings, dates are ranges if each ends on the day before the next starts."""
    if len(set(table.cells[:_ROWS_SAMPLED, first])) > _MOST_RANGES:
        return False
    try:
        ranges = sorted(set(_ranges(table, first, last).values()))
    except InputError:
        return False
    are_long = all(end - start > _DAY for start, end in ranges)
    is_unbroken = all(end == next_start for (_, end), (next_start, _) in pairwise(ranges))
    return (
        len(ranges) > 1 and are_long and is_unbroken and set(table.texts(first)).isdisjoint(table.texts(last))
    )


def check_ranges_are_periods(table: Table, first: int, last: int) -> None:
    """Without buckets, each range is a period of its own."""
    ranges = sorted(set(_ranges(table, first, last).values()))
    lengths = [end - start for start, end in ranges]
    overlap = any(next_start < end for (_, end), (next_start, _) in pairwise(ranges))
    if not ranges or not (overlap or max(lengths) > _UNLIKE * min(lengths)):
        return
    doubt = (
        f"the ranges from {table.title(first)} to {table.title(last)} "
        f"{'overlap' if overlap else 'differ in length'}; spread them with --bucket day, week or month, or "
        f'go by their first days with --ignore-column "{table.headings[last]}"'
    )
    if overlap:
        raise InputError(f"{table.name}: {doubt}")
    table.warnings.append(f"{doubt}.")


def spread_ranges(
    table: Table, first: int, last: int, bucket: str, *, amounts: Sequence[int], deviations: Sequence[int]
) -> None:
    """Give each line a row for each bucket that it touches, with its share by days.

    The columns of `amounts` are shared out, and so are the squares of the `deviations`.
    """
    ranges = _ranges(table, first, last)
    if not ranges:
        return
    labels = list(zip(table.texts(first), table.texts(last), strict=True))
    _check_size(table, [ranges.get(pair) for pair in labels], bucket)
    pieces = {pair: _pieces(days, bucket) for pair, days in ranges.items()}
    by_row = [pieces.get(pair, [(pair[0], 1.0)]) for pair in labels]  # an undated line stays as it is
    shares = np.array([share for own in by_row for _, share in own])
    rows = np.repeat(np.arange(len(by_row)), list(map(len, by_row)))
    values = {c: table.numbers(np.arange(len(by_row)), c)[rows] for c in (*amounts, *deviations)}
    table.take_rows(rows)
    table.cells[:, first] = [label for own in by_row for label, _ in own]
    for column, own in values.items():
        put_numbers(table, column, own * (shares if column in amounts else np.sqrt(shares)))
    table.used[last] = "until"
    table.remarks.append(
        f"Each quantity is spread evenly over the days from {table.title(first)} to {table.title(last)}; "
        f'--ignore-column "{table.headings[last]}" puts it on the first.'
    )


def _ranges(table: Table, first: int, last: int) -> dict[tuple[str, str], Range]:
    """Give the days of each pair of labels. A line without a last label takes its first one alone."""
    starts = table.texts(first)
    ends = table.texts(last)

    def place(label: str) -> str:
        return (
            table.place(starts.index(label), first)
            if label in starts
            else table.place(ends.index(label), last)
        )

    days_of = _days_of_labels(table, first, last, place)
    ranges = {}
    for start, end in dict.fromkeys(zip(starts, ends, strict=True)):
        if start not in days_of:
            if start != end and spelling(start) and spelling(end):
                raise InputError(
                    f"{place(end)}: the range from {quoted(start)} to {quoted(end)} has no dates to spread "
                    f"it "
                    f'by; add the year, or go by its start with --ignore-column "{table.headings[last]}"'
                )
            continue
        first_day = days_of[start][0]
        last_day = days_of.get(end, days_of[start])[1]
        if last_day < first_day:
            raise InputError(f"{place(end)}: {quoted(end)} is before {quoted(start)}; correct it")
        if last_day - first_day > _LONGEST_RANGE or last_day.year == MAXYEAR:
            raise InputError(f"{place(end)}: {quoted(end)} is no last day to spread a quantity to; give one")
        ranges[start, end] = first_day, last_day
    extra = timedelta() if _end_where_the_next_starts(set(ranges.values())) else _DAY
    return {pair: (first_day, last_day + extra) for pair, (first_day, last_day) in ranges.items()}


def _days_of_labels(
    table: Table, first: int, last: int, place: Callable[[str], str]
) -> dict[str, tuple[datetime, datetime]]:
    """Give the first and the last day of each date, week, month or quarter in the two columns."""

    local: dict[str, str] = {}

    def place_of_day(day: str) -> str:
        """Its cell may have a time of day too, and in UTC even another day."""
        cells = (*table.texts(first), *table.texts(last))
        return place(next(text for text in cells if text.startswith(day) or local.get(text) == day))

    def read(labels: list[str]) -> Calendar:
        return calendar_in(table, labels, place_of_day)

    for column in (first, last):
        texts = [
            text
            for text in dict.fromkeys(table.texts(column))
            if (found := spelling(text)) and found.kind in DATED_KINDS
        ]
        if texts:
            moved, _ = local_labels(table, texts, table.headings[column], read, whole_days=True)
            local |= zip(texts, moved, strict=True)
    if not local:
        return {}
    calendar = read(list(dict.fromkeys(local.values())))
    days = {}
    for text, label in local.items():
        start = calendar.key_of[label]
        found = spelling(label)
        if not (found and calendar.is_dated and isinstance(start, datetime)):
            continue
        kind = "week" if found.kind == "month" and calendar.length == Span("week") else found.kind
        days[text] = start, start if kind == "date" else later(start, Span(kind), 1) - _DAY
    return days


def _end_where_the_next_starts(days: set[Range]) -> bool:
    """Some programs give the day after a range as its end: 1 March to 8 March, 8 March to 15 March."""
    starts = {start for start, _ in days}
    ends = {end for _, end in days}
    has_single_days = any(start == end for start, end in days)
    return (
        not has_single_days
        and len(ends - starts) == 1 < len(ends)
        and starts.isdisjoint(end + _DAY for end in ends)
    )


def _check_size(table: Table, ranges: list[Range | None], bucket: str) -> None:
    days = [(own[1] - own[0]).days if own else 1 for own in ranges]
    count = len(days) + int(sum(days) / DAYS[bucket])
    with blaming(f"{table.name}, spread by {bucket}"):
        check_extent(count, count * len(table.headings))


def _pieces(days: Range, bucket: str) -> list[tuple[str, float]]:
    """Give the first day of each bucket, and its share of the range."""
    start, end = days
    pieces = []
    edge = bucket_start(start, bucket)
    while edge < end:
        following = later(edge, Span(bucket), 1)
        pieces.append((f"{edge:%Y-%m-%d}", (min(following, end) - max(edge, start)) / (end - start)))
        edge = following
    return pieces
