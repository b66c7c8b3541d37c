"""Tell whether periods run across or down, and whether items do, and lay the table out."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed
from ..cells.header import period_groups
from ..cells.spellings import NAMED_KINDS, names_a_period, spelling
from ..cells.statistics import MODEL, is_statistic
from ..cells.table import Table
from ..cells.units import span_in
from ..cells.vocabulary import KNOWN_WORDS, ROLES, is_summary, is_total, mentions_total, word
from .calendar import Calendar, Key, read_calendar
from .figures import is_figure
from .layout import Layout
from .names import numbered
from .rows import drop_footnotes, fill_down

_TIME_OF_DAY = re.compile(r"[ Tt]+\d\d?:\d\d.*")


def read_layout(
    table: Table,
    item_name: str | None = None,
    period_name: str | None = None,
    expected: Collection[Key] = (),
    *,
    owner: str = "item",
    whole_days: bool = False,
) -> Layout:
    """`owner` is the role that the figures belong to. With `whole_days`, times of day do not count."""
    if layout := find_layout(table, item_name, period_name, expected, owner=owner, whole_days=whole_days):
        return layout
    raise InputError(
        f"{table.name}: row {table.header_row} ({listed(table.headings, 8)}) has no period column and no "
        "periods such as 2027-01-04, Jan-27 or W1; name the period column with --period-column"
    )


def find_layout(
    table: Table,
    item_name: str | None,
    period_name: str | None,
    expected: Collection[Key],
    *,
    owner: str,
    whole_days: bool = False,
) -> Layout | None:
    """None if the table has no periods."""
    item = table.column(owner, item_name, first_wins=True)
    is_named = period_name is not None or table.is_named("period")
    if not is_named and (wide := _period_columns(table, item)):
        return _wide(table, item, wide, expected, owner)
    period = table.column("period", period_name, first_wins=True)
    if period is None and (period := _column_of_periods(table)) is None:
        return None
    table.used[period] = "period"
    return _long(table, item, period, expected, whole_days)


def _period_columns(table: Table, item: int | None) -> list[int]:
    """None if the periods run down: K1 and K2, or p10 and p90, are then something else."""
    headings = [h if table.words[c] and c not in table.used else "" for c, h in enumerate(table.headings)]
    if not (groups := period_groups(headings)):
        return []
    kind = max(groups, key=lambda kind: (len(groups[kind]), kind in ("date", "week", "month")))
    wide, has_heading = groups[kind], bool(set(table.words) & set(ROLES["period"]))
    if sum(names_a_period(headings[c]) for c in wide) <= 2 or kind in ("q", "m"):
        runs_down = has_heading or _column_of_periods(table) is not None
        is_dated = item is None and kind not in NAMED_KINDS - {"q", "m"}
        counts_from_one = [re.sub(r"\D", "", headings[c]) for c in wide[:2]] == ["1", "2"] and len(kind) < 2
        if runs_down and (is_dated or (any(is_statistic(headings[c]) for c in wide) and not counts_from_one)):
            return []
    has_mean = bool(set(table.words) & set(ROLES["mean"]))
    return [] if has_heading and (len(wide) == 1 or (len(wide) == 2 and has_mean)) else wide


def _column_of_periods(table: Table) -> int | None:
    """One without a usual heading: the only one of dates, or else a forecasting tool's row names."""
    samples = {c: [text for text in map(str, table.cells[:50, c]) if text] for c in table.spare_columns()}
    dated = [c for c, own in samples.items() if sum(map(names_a_period, own)) > 0.7 * len(own) > 0]
    if len(dated) == 1:
        return dated[0]
    is_index = 0 in samples and not table.headings[0] and table.column_of("item") is None
    is_forecast = any(is_statistic(h) for h in table.headings) or set(table.words) & set(ROLES["mean"])
    counts = is_index and all(spelling(text) or re.fullmatch(r"[\d.]+", text) for text in samples[0])
    return (
        0 if counts and is_forecast and not any(re.match("[a-zA-Z]", text) for text in samples[0]) else None
    )


def _refuse_stray_periods(table: Table, columns: list[int]) -> None:
    """A misspelt period must not be dropped as if it were a description."""
    shapes = {re.sub(r"\d+", "0", table.headings[c]) for c in columns} - {"0"}
    for c in table.spare_columns():
        heading = table.headings[c]
        if (heading and not table.words[c]) or table.words[c] in KNOWN_WORDS or is_summary(heading):
            continue
        is_subtotal = re.fullmatch(r"(\d{4})?[qh]\d(\d\d|\d{4})?|\d{4}", table.words[c])
        is_among = columns[0] < c < columns[-1] or re.sub(r"\d+", "0", heading) in shapes
        is_other_period = period_groups([heading]).keys() & {"date", "week", "month", "m", "w"}
        if (is_among or is_other_period) and not is_subtotal and table.is_numeric(c):
            raise InputError(
                f"{table.place(None, c)} is not a period like {table.title(columns[0])}; "
                "correct its heading, or leave it out with --ignore-column"
            )


def _wide(
    table: Table, item: int | None, columns: list[int], expected: Collection[Key], owner: str
) -> Layout:
    table.used.update(dict.fromkeys(columns, "period column"))
    before = [c for c in table.spare_columns() if c < columns[0] and table.words[c] not in ROLES["figure"]]
    before = [c for c in before if table.words[c] not in ROLES["past_due"]]
    if item is None and before and len(table.cells) > 1:
        item = next((c for c in before if not table.is_numeric(c)), before[0])
        table.used[item] = owner
    _refuse_stray_periods(table, columns)
    drop_footnotes(table)
    headings = [table.headings[c] for c in columns]

    def place(label: str) -> str:
        return table.place(None, table.headings.index(label))

    calendar = read_calendar(list(dict.fromkeys(headings)), place, table.dialect.date_order, expected)
    periods = _positions(calendar, headings)
    cells = [(t, table.figures.get(c)) for t, c in zip(periods, columns, strict=True)]
    if len(set(cells)) < len(cells):
        again = next(c for n, c in enumerate(columns) if cells[n] in cells[:n])
        raise InputError(f"{table.place(None, again)}: this period is repeated; remove one, or add the year")
    if item is not None and any(is_figure(table, c) for c in table.spare_columns()):
        fill_down(table, item)
    names, items = numbered(table.texts(item) if item is not None else [""] * len(table.cells))
    rows = np.arange(len(items)).repeat(len(columns))
    return Layout(
        table, names, calendar, rows, items[rows], np.tile(periods, len(items)), np.tile(columns, len(items))
    )


def _long(table: Table, item: int | None, period: int, expected: Collection[Key], whole_days: bool) -> Layout:
    drop_footnotes(table)
    _drop_sums(table, item, period)
    if item is not None:
        fill_down(table, item)
    labels, past_due = table.texts(period), None
    if late := {label for label in set(labels) if label[:1].isalpha() and word(label) in ROLES["past_due"]}:
        past_due = table.set_aside(np.array([label in late for label in labels]))
        labels = table.texts(period)
    if "" in labels:
        raise InputError(f"{table.place(labels.index(''), period)}: the period is blank; fill it in")
    labels = _with_years(table, period, labels)
    if whole_days:
        labels = [_TIME_OF_DAY.sub("", label) if ":" in label else label for label in labels]
    distinct, heading = list(dict.fromkeys(labels)), table.headings[period]
    calendar = read_calendar(
        distinct, lambda label: table.place(labels.index(label), period), table.dialect.date_order, expected
    )
    if not calendar.length and not calendar.is_dated:
        calendar = replace(
            calendar, length=span_in("week" if table.words[period] in ("kw", "weekno") else heading)
        )
    if re.search("ending|enddate|weekend|periodend|monthend", table.words[period]):
        calendar = replace(calendar, names_ends=True)
    names, items = numbered(table.texts(item) if item is not None else [""] * len(labels))
    layout = Layout(
        table, names, calendar, np.arange(len(labels)), items, _positions(calendar, labels), None, past_due
    )
    if isinstance(calendar.keys[0], str) and not expected:
        order = np.argsort(items, kind="stable")
        back = order[1:][(np.diff(layout.period[order]) < 0) & (np.diff(items[order]) == 0)]
        if back.size and not layout.has_repeats:
            raise InputError(
                f"{layout.place(back[0], period)}: the order of the periods is not "
                "clear; use dates or numbers"
            )
    return layout


def _drop_sums(table: Table, item: int | None, period: int) -> None:
    labels = table.texts(period)
    if closing := {
        label for label in set(labels) if not label or (not label[0].isdigit() and is_total(label))
    }:
        names = table.texts(item) if item is not None else [""] * len(labels)
        is_sum = np.array([
            label in closing and (bool(label) or mentions_total(name) or (not name and r == len(labels) - 1))
            for r, (label, name) in enumerate(zip(labels, names, strict=True))
        ])  # fmt: skip
        if is_sum.any():
            table.remarks.append(f"Rows of totals are ignored: {listed(table.row_numbers[is_sum].tolist())}.")
            table.keep_rows(~is_sum)


def with_items_across(layout: Layout, *roles: str) -> Layout:
    """Where periods run down, and no heading says what its numbers are, each column is an item's."""
    table = layout.table
    if layout.column is not None or layout.names != [""] or any(map(table.is_named, roles)):
        return layout
    columns = [c for c in table.spare_columns() if table.words[c] and table.is_numeric(c)]
    headings = [table.headings[c] for c in columns]
    is_coded = any(map(is_statistic, headings)) and all(re.fullmatch(r"[A-Za-z]\d\d?", h) for h in headings)
    counts_from_one = is_coded and [h[1:] for h in headings[:2]] == ["1", "2"]
    if any((is_statistic(h) and not counts_from_one) or MODEL.fullmatch(h) for h in headings):
        return layout
    if any(table.words[c] in ROLES[role] and len(table.words[c]) > 1 for c in columns for role in roles):
        return layout
    if len(columns := [c for c in columns if table.words[c] not in ROLES["year"]]) < 2:
        return layout
    table.used.update(dict.fromkeys(columns, "item column"))
    names, items = numbered([table.headings[c] for c in columns])
    rows, periods = np.tile(layout.row, len(columns)), np.tile(layout.period, len(columns))
    across = {"item": items.repeat(len(layout.row)), "column": np.repeat(columns, len(layout.row))}
    return replace(layout, names=names, row=rows, period=periods, **across)  # type: ignore[arg-type]


def _with_years(table: Table, period: int, labels: list[str]) -> list[str]:
    """Join a column of years to one of weeks or months."""
    if (
        not all(re.fullmatch(r"\D*\d?\d?", label) for label in set(labels))
        or (year := table.column("year")) is None
    ):
        return labels
    unit = "W" if re.search("w|sem", table.words[period]) else "Q" if table.words[period] == "quarter" else ""
    return [
        f"{y}-{unit}{label.zfill(2 - (unit == 'Q'))}" if label.isdigit() else f"{y}-{label}"
        for y, label in zip(table.texts(year), labels, strict=True)
    ]


def _positions(calendar: Calendar, labels: list[str]) -> Array:
    position = {key: t for t, key in enumerate(calendar.keys)}
    of_label = {label: position[key] for label, key in calendar.key_of.items()}
    return np.array([of_label[label] for label in labels], int)
