"""Read the labels of a table's periods, from its header or from a column, into a calendar."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError
from ..cells.period_words import MONTH_WORDS, WEEK_WORDS
from ..cells.table import Table
from ..cells.units import DAYS, Span, span_in
from .calendar import Calendar, Key, read_calendar
from .date_order import UnclearOrderError, order_shown_in
from .local_time import local_labels
from .new_year import MOVED, years_of_weeks
from .sides import side_of_column, side_of_header, with_side
from .turned_months import turned_months
from .undated import with_dates
from .years import MONTH, WEEK

_NAMES_WEEKS = re.compile(f"{WEEK_WORDS}|yww")
_NAMES_MONTHS = re.compile(f"(?!mes(?!e?$))({MONTH_WORDS})|ymm")  # not as in "timestamp"
_WITHOUT_YEAR = re.compile(r"\D*\d?\d?")
NAMES_PERIODS = re.compile(f"{_NAMES_WEEKS.pattern}|{_NAMES_MONTHS.pattern}|period|fiscal|fiscper")


def periods_of_columns(
    table: Table, columns: list[int], expected: Collection[Key]
) -> tuple[Calendar, Indices]:
    """Give the calendar of a wide table, and the period of each of the `columns`."""
    headings = [table.headings[c] for c in columns]
    calendar, labels = _read(
        table,
        headings,
        "",
        lambda n: table.place(None, columns[n]),
        expected,
        _stated_length(table, "", expected),
        whole_days=False,
    )
    calendar = with_side(table, calendar, side_of_header(table), is_demand=not expected)
    return _as_periods(table, calendar, labels, expected)


def periods_of_rows(
    table: Table, column: int, expected: Collection[Key], *, whole_days: bool
) -> tuple[Calendar, Indices]:
    """Give the calendar of a long table, and the period of each row. Undated rows may leave the table."""
    texts = table.texts(column)
    is_dated = with_dates(table, np.arange(len(texts)), column, texts)
    if not is_dated.all():
        table.keep_rows(is_dated)
        texts = table.texts(column)
    calendar, labels = _read(
        table,
        _with_years(table, column, texts),
        table.headings[column],
        lambda row: table.place(row, column),
        expected,
        _stated_length(table, table.words[column], expected),
        whole_days=whole_days,
    )
    if not calendar.length and not calendar.is_dated:
        heading = "week" if table.words[column] in ("kw", "weekno") else table.headings[column]
        calendar = replace(calendar, length=span_in(heading))
    calendar = with_side(table, calendar, side_of_column(table, column, calendar), is_demand=not expected)
    return _as_periods(table, calendar, labels, expected, are_lines=whole_days and not expected)


def read_dates(
    table: Table,
    rows: Indices,
    column: int,
    texts: list[str],
    expected: Collection[Key] = (),
    stated: Span | None = None,
    *,
    whole_days: bool,
) -> tuple[Calendar, list[str]]:
    """Read the `texts` of these `rows`, which need not be periods. Give each row's label in the calendar."""
    return _read(
        table,
        texts,
        table.headings[column],
        lambda n: table.place(rows[n], column),
        expected,
        stated,
        whole_days=whole_days,
    )


def calendar_in(
    table: Table,
    labels: Sequence[str],
    place: Callable[[str], str],
    expected: Collection[Key] = (),
    stated: Span | None = None,
) -> Calendar:
    """Where the labels leave the order of day and month open, the table's other columns may show it."""
    try:
        return read_calendar(labels, place, table.dialect.date_order, expected, stated)
    except UnclearOrderError:
        if not (order := order_shown_in(table)):
            raise
        return read_calendar(labels, place, order, expected, stated)


def _read(
    table: Table,
    texts: list[str],
    heading: str,
    place: Callable[[int], str],
    expected: Collection[Key],
    stated: Span | None,
    *,
    whole_days: bool,
) -> tuple[Calendar, list[str]]:
    """The `texts` may stand under a `heading`. `place` names the cell of one, by its position."""

    def place_of_day(day: str) -> str:
        return place(next(n for n, text in enumerate(texts) if text.startswith(day)))

    def read_days(days: list[str]) -> Calendar:
        return calendar_in(table, days, place_of_day, expected)

    labels, utc_times = local_labels(table, texts, heading, read_days, whole_days=whole_days)
    distinct = list(dict.fromkeys(labels))
    calendar = calendar_in(table, distinct, lambda label: place(labels.index(label)), expected, stated)
    return replace(calendar, utc_times=utc_times), labels


def _as_periods(
    table: Table, calendar: Calendar, labels: list[str], expected: Collection[Key], *, are_lines: bool = False
) -> tuple[Calendar, Indices]:
    if not expected:
        _refuse_longer_periods(table, calendar)
    if months := turned_months(table, calendar, is_demand=not expected, are_lines=are_lines):
        year = calendar.dates[0].year
        calendar = replace(read_calendar(list(dict.fromkeys(months.values())), str, None), turned_in=year)
        labels = [months[label] for label in labels]
    position = {key: t for t, key in enumerate(calendar.keys)}
    of_label = {label: position[key] for label, key in calendar.key_of.items()}
    return calendar, np.array([of_label[label] for label in labels], int)


def _refuse_longer_periods(table: Table, calendar: Calendar) -> None:
    stated = table.dialect.period_length
    if stated and DAYS.get(stated.name, 0) * stated.count >= 1 and calendar.is_within_days:
        raise InputError(
            f"{table.name}: --period-length says {stated}, but {calendar.labels[0]} and "
            f"{calendar.labels[1]} are hours or shifts; in its place, add them up with --bucket, or give "
            "their length, as in --period-length 8h"
        )


def _stated_length(table: Table, heading: str, expected: Collection[Key]) -> Span | None:
    """--period-length is that of the plan, and another table may have its own."""
    if table.dialect.period_length and not expected:
        return table.dialect.period_length
    if _NAMES_WEEKS.search(heading):
        return WEEK
    return MONTH if _NAMES_MONTHS.search(heading) else None


def _with_years(table: Table, period: int, labels: list[str]) -> list[str]:
    """Labels such as 7 or W7 take their years from another column, if there is one."""
    lack_years = all(map(_WITHOUT_YEAR.fullmatch, labels))
    if not lack_years or (years := table.column("year")) is None:
        return labels
    typed = table.texts(years)
    number_of = {label: re.sub(rf"^(?i:{WEEK_WORDS}|w)\W*", "", label) for label in set(labels)}
    meant = years_of_weeks(
        typed, [number_of[label] for label in labels], table.texts(table.column_of("item"))
    )
    if meant != typed:
        table.remarks.append(MOVED)
    return [_with_year(year, label, table.words[period]) for year, label in zip(meant, labels, strict=True)]


def _with_year(year: str, label: str, heading: str) -> str:
    """Join a year to a week, quarter or month. The `heading` says which a bare number is."""
    if not label.isdigit():
        return f"{year}-{label}"
    if heading == "quarter":
        return f"{year}-Q{label}"
    unit = "W" if "w" in heading or "sem" in heading else ""
    return f"{year}-{unit}{label.zfill(2)}"
