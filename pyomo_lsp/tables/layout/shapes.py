"""Tell whether periods run across or down, and whether items do, and lay the table out."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError, listed
from ..cells.header import period_groups
from ..cells.spellings import NAMED_KINDS, names_a_period, spelling
from ..cells.statistics import MODEL, is_statistic
from ..cells.table import Table
from ..cells.vocabulary import KNOWN_WORDS, ROLES, is_summary, word
from .calendar import Key
from .figures import is_figure
from .labels import NAMES_PERIODS, periods_of_columns, periods_of_rows
from .layout import Layout
from .names import numbered
from .rows import drop_footnotes, drop_sums_over_periods, fill_down
from .years import run_together_part

_SUBTOTAL = re.compile(r"(\d{4})?[qh]\d(\d\d|\d{4})?|\d{4}")  # of a quarter, a half or a year
_MAY_BE_CODES = ("q", "m")  # Q10 may be a quantile, and M1 a machine
_ROWS_SAMPLED = 50
_SHARE_OF_DATES = 0.7  # the rest of a column of dates may be totals and notes


def read_layout(
    table: Table,
    item_name: str | None = None,
    period_name: str | None = None,
    expected: Collection[Key] = (),
    *,
    whole_days: bool = False,
) -> Layout:
    """Do as `find_layout` does, for a table of items that must have periods."""
    if layout := find_layout(table, item_name, period_name, expected, owner="item", whole_days=whole_days):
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
    """Lay out a wide or a long table, or give None if it has no periods.

    `expected` periods settle doubts about dates. `owner` is the role that the figures belong to.
    With `whole_days`, times of day do not count.
    """
    item = table.column(owner, item_name, first_wins=True)
    is_named = period_name is not None or table.is_named("period")
    if not is_named and (columns := _period_columns(table, item)):
        return _wide(table, item, columns, expected, owner)
    period = table.column("period", period_name, first_wins=True)
    if period is None:
        period = _column_of_periods(table)
    if period is None:
        return None
    table.used[period] = "period"
    return _long(table, item, period, expected, whole_days=whole_days)


def _period_columns(table: Table, item: int | None) -> list[int]:
    """Give none if the periods run down: K1 and K2, or p10 and p90, are then something else."""
    headings = [h if table.words[c] and c not in table.used else "" for c, h in enumerate(table.headings)]
    groups = period_groups(headings)
    if not groups:
        return []
    kind = max(groups, key=lambda kind: (len(groups[kind]), kind in ("date", "week", "month")))
    columns = groups[kind]
    has_period_heading = table.has_usual("period")
    if has_period_heading and (len(columns) == 1 or (len(columns) == 2 and table.has_usual("mean"))):
        return []
    labels = [headings[c] for c in columns]
    if _may_be_no_periods(labels, kind, has_items=item is not None):
        runs_down = has_period_heading or _column_of_periods(table) is not None
        return [] if runs_down else columns
    return columns


def _may_be_no_periods(labels: list[str], kind: str, *, has_items: bool) -> bool:
    """Headings that look like periods may be the codes of items, or statistics."""
    sure = [label for label in labels if names_a_period(label)]
    if len(sure) > 2 and kind not in _MAY_BE_CODES:
        return False
    if not has_items and (kind not in NAMED_KINDS or kind in _MAY_BE_CODES):
        return True
    return any(map(is_statistic, labels)) and not (len(kind) <= 1 and _count_from_one(labels))


def _count_from_one(labels: list[str]) -> bool:
    """P1, P2 and so on are no quantiles."""
    return [re.sub(r"\D", "", label) for label in labels[:2]] == ["1", "2"]


def _column_of_periods(table: Table) -> int | None:
    """Find one without a usual heading: the only one of dates, or else a forecasting tool's row names."""
    samples = {
        c: [text for text in map(str, table.cells[:_ROWS_SAMPLED, c]) if text] for c in table.spare_columns()
    }
    dated = [c for c, texts in samples.items() if _are_mostly_periods(texts)]
    dated = dated or [c for c, texts in samples.items() if _are_run_together(table.words[c], texts)]
    if len(dated) == 1:
        return dated[0]
    has_row_names = 0 in samples and not table.headings[0] and table.column_of("item") is None
    is_forecast = any(map(is_statistic, table.headings)) or table.has_usual("mean")
    return 0 if has_row_names and is_forecast and all(map(_is_time_index, samples[0])) else None


def _are_mostly_periods(texts: list[str]) -> bool:
    return len([text for text in texts if names_a_period(text)]) > _SHARE_OF_DATES * len(texts)


def _are_run_together(heading: str, texts: list[str]) -> bool:
    """202401 may be a code or a quantity, so the heading must speak of periods too."""
    count = len([text for text in texts if run_together_part(spelling(text))])
    return bool(NAMES_PERIODS.search(heading)) and count > _SHARE_OF_DATES * len(texts)


def _is_time_index(text: str) -> bool:
    return bool(spelling(text) or re.fullmatch(r"[\d.]+", text)) and not re.match("[a-zA-Z]", text)


# Periods across


def _wide(
    table: Table, item: int | None, columns: list[int], expected: Collection[Key], owner: str
) -> Layout:
    table.used.update(dict.fromkeys(columns, "period column"))
    if item is None and (item := _column_of_names(table, before=columns[0])) is not None:
        table.used[item] = owner
    _refuse_stray_periods(table, columns)
    drop_footnotes(table)
    calendar, periods = periods_of_columns(table, columns, expected)
    _refuse_repeated_periods(table, columns, periods)
    if item is not None and any(is_figure(table, c) for c in table.spare_columns()):
        fill_down(table, item)
    names, items = numbered(table.texts(item))
    rows = np.arange(len(items)).repeat(len(columns))
    return Layout(
        table=table,
        names=names,
        calendar=calendar,
        row=rows,
        item=items[rows],
        period=np.tile(periods, len(items)),
        column=np.tile(columns, len(items)),
    )


def _column_of_names(table: Table, before: int) -> int | None:
    """Without a usual heading, the items are in the first column of text ahead of the periods."""
    other_words = (*ROLES["figure"], *ROLES["past_due"])
    columns = [c for c in table.spare_columns() if c < before and table.words[c] not in other_words]
    if not columns or len(table.cells) <= 1:
        return None
    return next((c for c in columns if not table.is_numeric(c)), columns[0])


def _refuse_stray_periods(table: Table, columns: list[int]) -> None:
    """A misspelt period must not be dropped as if it were a description."""
    shapes = {re.sub(r"\d+", "0", table.headings[c]) for c in columns} - {"0"}
    for c in table.spare_columns():
        heading = table.headings[c]
        own = table.words[c]
        is_ignored = heading and not own
        if is_ignored or own in KNOWN_WORDS or is_summary(heading) or _SUBTOTAL.fullmatch(own):
            continue
        is_among = columns[0] < c < columns[-1] or re.sub(r"\d+", "0", heading) in shapes
        is_other_period = period_groups([heading]).keys() & {"date", "week", "month", "m", "w"}
        if (is_among or is_other_period) and table.is_numeric(c):
            raise InputError(
                f"{table.place(None, c)} is not a period like {table.title(columns[0])}; "
                "correct its heading, or leave it out with --ignore-column"
            )


def _refuse_repeated_periods(table: Table, columns: list[int], periods: Indices) -> None:
    seen = set()
    for column, period in zip(columns, periods.tolist(), strict=True):
        meaning = period, table.figures.get(column)
        if meaning in seen:
            raise InputError(
                f"{table.place(None, column)}: this period is repeated; remove one, or add the year"
            )
        seen.add(meaning)


# Periods down


def _long(
    table: Table, item: int | None, period: int, expected: Collection[Key], *, whole_days: bool
) -> Layout:
    drop_footnotes(table)
    drop_sums_over_periods(table, item, period)
    if item is not None:
        fill_down(table, item)
    past_due = _set_past_due_aside(table, period)
    calendar, periods = periods_of_rows(table, period, expected, whole_days=whole_days)
    names, items = numbered(table.texts(item))
    layout = Layout(
        table=table,
        names=names,
        calendar=calendar,
        row=np.arange(len(periods)),
        item=items,
        period=periods,
        past_due=past_due,
    )
    if isinstance(calendar.keys[0], str) and not expected:
        _refuse_unclear_order(layout, period)
    return layout


def _set_past_due_aside(table: Table, period: int) -> Table | None:
    labels = table.texts(period)
    late = {label for label in set(labels) if label[:1].isalpha() and word(label) in ROLES["past_due"]}
    return table.set_aside(np.array([label in late for label in labels])) if late else None


def _refuse_unclear_order(layout: Layout, period: int) -> None:
    """Where only the file's order ranks the periods, all items must agree on it."""
    order = np.argsort(layout.item, kind="stable")
    goes_back = (np.diff(layout.period[order]) < 0) & (np.diff(layout.item[order]) == 0)
    if goes_back.any() and not layout.has_repeats:
        record = order[1:][goes_back][0]
        raise InputError(
            f"{layout.place(record, period)}: the order of the periods is not clear; use dates or numbers"
        )


# Items across


def with_items_across(layout: Layout, *roles: str) -> Layout:
    """Where periods run down, and no heading names one of the `roles`, each column is an item's."""
    table = layout.table
    if layout.column is not None or layout.names != [""] or any(map(table.is_named, roles)):
        return layout
    numbers = table.spare_numbers()
    columns = [c for c in numbers if table.words[c] not in ROLES["year"]]
    if len(columns) < 2 or _say_what_they_hold(table, numbers, roles):
        return layout
    table.used.update(dict.fromkeys(columns, "item column"))
    names, items = numbered([table.headings[c] for c in columns])
    return replace(
        layout,
        names=names,
        row=np.tile(layout.row, len(columns)),
        item=items.repeat(len(layout.row)),
        period=np.tile(layout.period, len(columns)),
        column=np.repeat(columns, len(layout.row)),
    )


def _say_what_they_hold(table: Table, columns: list[int], roles: Collection[str]) -> bool:
    headings = [table.headings[c] for c in columns]
    are_codes = all(re.fullmatch(r"[A-Za-z]\d\d?", h) for h in headings) and _count_from_one(headings)
    if any(map(MODEL.fullmatch, headings)) or (any(map(is_statistic, headings)) and not are_codes):
        return True
    words = [table.words[c] for c in columns if len(table.words[c]) > 1]  # Y may be an item beside X
    return any(own in ROLES[role] for own in words for role in roles)
