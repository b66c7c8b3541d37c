"""Tell whether periods run across or down, and whether items do, and lay the table out."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError, listed
from ..cells.table import Table
from ..cells.total_words import totalled_names
from ..cells.vocabulary import ROLES, word
from .calendar import Key
from .figures import is_figure
from .item_column import column_of_names, column_of_numbers, with_numbers_before_names
from .items_across import columns_of_items
from .labels import periods_of_columns, periods_of_rows
from .layout import Layout
from .names import numbered
from .period_columns import are_numbered_items, column_beside_items, column_of_periods, period_columns
from .rows import drop_footnotes, fill_down
from .stray_periods import check_stray_periods
from .total_labels import is_pivot, said_in
from .total_rows import drop_sums_over_periods

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?")
_FLATTEN = "in the pivot table, move the periods to the columns, or show it in tabular form"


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
    fix = f"name the period column with {'--column period=HEADING' if expected else '--period-column'}"
    if len(list(filter(_TIME_OF_DAY.fullmatch, table.headings))) > 1:
        fix = "give each time its date, as in 2027-03-01 06:00"
    elif is_pivot(table):
        fix = _FLATTEN
    raise InputError(
        f"{table.name}: row {table.header_row} ({listed(table.headings, 8)}) has no period column and no "
        f"periods such as 2027-01-04, Jan-27 or W1; {fix}"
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
    if owner == "item" and item is not None and item_name is None and not table.has_named("item"):
        item = with_numbers_before_names(table, item)
    period = None
    if period_name is None and not table.is_named("period") and (columns := period_columns(table, item)):
        may_be_items = owner == "item" and item is None
        period = column_beside_items(table, columns, is_demand=not expected) if may_be_items else None
        if period is None and not (may_be_items and are_numbered_items(table, columns)):
            return _wide(table, item, columns, expected, owner)
    if period is None:
        period = table.column("period", period_name, first_wins=True)
    if period is None:
        period = column_of_periods(table)
    if period is None:
        return None
    table.used[period] = "period"
    if owner == "item" and item is None and (item := column_of_numbers(table)) is not None:
        table.used[item] = owner
    return _long(table, item, period, expected, whole_days=whole_days)


# Periods across


def _wide(
    table: Table, item: int | None, columns: list[int], expected: Collection[Key], owner: str
) -> Layout:
    table.used.update(dict.fromkeys(columns, "period column"))
    if item is None and (item := column_of_names(table, before=columns[0])) is not None:
        table.used[item] = owner
    check_stray_periods(table, columns)
    drop_footnotes(table)
    calendar, periods = periods_of_columns(table, columns, expected)
    _refuse_repeated_periods(table, columns, periods)
    if item is not None and _has_several_rows_each(table, item):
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


def _has_several_rows_each(table: Table, item: int) -> bool:
    """Only then is a blank name that of the row above: each item has its key figures, or its own total."""
    if any(is_figure(table, c) for c in table.spare_columns()):
        return True
    names = set(table.texts(item))
    if "" not in names:
        return False
    if any(own in names for name in names for own in totalled_names(name)):
        return True
    is_nameless = table.cells[:, item] == ""
    for column in [c for c in table.spare_columns() if c > item]:  # of customers, perhaps
        is_blank = table.cells[:, column] == ""
        said = said_in(table, [column])
        has_totals = is_blank[~is_nameless].all() or said.plainly.any()
        if has_totals and not is_blank[is_nameless].any() and not said.in_part[is_nameless].all():
            return True
    return False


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


def with_items_across(layout: Layout, *roles: str, listed_items: Collection[str] = ()) -> Layout:
    """Where periods run down, and no heading names one of the `roles`, each column is an item's.

    `listed_items` are the `case_key`s of the item table's names.
    """
    table = layout.table
    if layout.column is not None or layout.names != [""] or any(map(table.is_named, roles)):
        return layout
    columns = columns_of_items(layout, roles, listed_items)
    if not columns:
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
