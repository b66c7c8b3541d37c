"""Read the labels of a table's periods, from its header or from a column, into a calendar."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError
from ..cells.table import Table
from ..cells.units import Span, span_in
from .calendar import Calendar, Key, read_calendar
from .years import MONTH, WEEK, years_of_weeks

_TIME_OF_DAY = re.compile(r"[ Tt]+\d\d?:\d\d.*")
_NAMES_ENDS = re.compile("ending|enddate|weekend|periodend|monthend")
_NAMES_WEEKS = re.compile("week|woche|semaine|semana|settimana|wk|kw|cw|yww")
_NAMES_MONTHS = re.compile("month|monat|mois|mese?$|maand|ymm")
NAMES_PERIODS = re.compile(f"{_NAMES_WEEKS.pattern}|{_NAMES_MONTHS.pattern}|period|fiscal|fiscper")


def periods_of_columns(
    table: Table, columns: list[int], expected: Collection[Key]
) -> tuple[Calendar, Indices]:
    """Give the calendar of a wide table, and the period of each of the `columns`."""
    headings = [table.headings[c] for c in columns]

    def place(label: str) -> str:
        return table.place(None, table.headings.index(label))

    stated = _stated_length(table, "", expected)
    calendar = read_calendar(list(dict.fromkeys(headings)), place, table.dialect.date_order, expected, stated)
    return calendar, _positions(calendar, headings)


def periods_of_rows(
    table: Table, column: int, expected: Collection[Key], *, whole_days: bool
) -> tuple[Calendar, Indices]:
    """Give the calendar of a long table, and the period of each row."""
    labels = _labels(table, column, whole_days=whole_days)
    calendar = _calendar_of_column(table, column, labels, expected)
    return calendar, _positions(calendar, labels)


def _stated_length(table: Table, heading: str, expected: Collection[Key]) -> Span | None:
    """--period-length is that of the plan, and another table may have its own."""
    if table.dialect.period_length and not expected:
        return table.dialect.period_length
    if _NAMES_WEEKS.search(heading):
        return WEEK
    return MONTH if _NAMES_MONTHS.search(heading) else None


def _labels(table: Table, period: int, *, whole_days: bool) -> list[str]:
    labels = table.texts(period)
    if "" in labels:
        raise InputError(f"{table.place(labels.index(''), period)}: the period is blank; fill it in")
    lack_years = all(re.fullmatch(r"\D*\d?\d?", label) for label in set(labels))
    if lack_years and (years := table.column("year")) is not None:
        typed = table.texts(years)
        meant = years_of_weeks(typed, labels)
        if meant != typed:
            table.remarks.append("A week that spans New Year counts in the year of the ISO calendar.")
        pairs = zip(meant, labels, strict=True)
        labels = [_with_year(year, label, table.words[period]) for year, label in pairs]
    if whole_days:
        return [_TIME_OF_DAY.sub("", label) if ":" in label else label for label in labels]
    return labels


def _with_year(year: str, label: str, heading: str) -> str:
    """Join a year to a week, quarter or month. The `heading` says which a bare number is."""
    if not label.isdigit():
        return f"{year}-{label}"
    if heading == "quarter":
        return f"{year}-Q{label}"
    unit = "W" if "w" in heading or "sem" in heading else ""
    return f"{year}-{unit}{label.zfill(2)}"


def _calendar_of_column(table: Table, period: int, labels: list[str], expected: Collection[Key]) -> Calendar:
    """The heading may say what the labels leave open: how long a period is, and that dates are last days."""

    def place(label: str) -> str:
        return table.place(labels.index(label), period)

    stated = _stated_length(table, table.words[period], expected)
    calendar = read_calendar(list(dict.fromkeys(labels)), place, table.dialect.date_order, expected, stated)
    if not calendar.length and not calendar.is_dated:
        heading = "week" if table.words[period] in ("kw", "weekno") else table.headings[period]
        calendar = replace(calendar, length=span_in(heading))
    if _NAMES_ENDS.search(table.words[period]):
        calendar = replace(calendar, names_ends=True)
    return calendar


def _positions(calendar: Calendar, labels: list[str]) -> Indices:
    position = {key: t for t, key in enumerate(calendar.keys)}
    of_label = {label: position[key] for label, key in calendar.key_of.items()}
    return np.array([of_label[label] for label in labels], int)
