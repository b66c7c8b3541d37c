"""Find the column that tells apart an item's rows for one period, and say what to do about them."""

import re
from enum import Enum
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import listed
from ..cells.dialect import flag_with
from ..cells.figure_words import is_circumstance
from ..cells.grid import FILTER
from ..cells.measures import Measure, measure_of, spaced
from ..cells.spellings import names_a_period
from ..cells.statistics import is_statistic
from ..cells.table import Table
from ..cells.vocabulary import KNOWN_WORDS, ROLES
from .item_column import may_number_items
from .layout import Layout
from .names import numbered
from .total_labels import is_pivot

_SHARES_DEMAND = re.compile(
    r"customer|client|kunde|account|debitor|(ship|sold|bill) to|region|country|land\b|pays|market|markt"
    r"|channel|kanal|canal|plant\b|werk\b|site|location|standort|warehouse|lager|depot|\bdc\b|store|shop"
    r"|outlet|branch|filiale|magasin|tienda|order|auftrag|commande|pedido|invoice"
    r"|\bline\b|\bpos(ition)?\b|\brow\b|index"
)
_WITHIN_A_DAY = re.compile(r"hour|time|shift|stunde|uhrzeit|schicht|heure|equipe|hora|turno")
_RECORDS_SAMPLED = 20_000


class _Kind(Enum):
    """This is what the values of a column stand for."""

    ITEMS = "items"
    PARTS = "parts of an item's demand"
    PERIODS = "periods"


class _Difference(NamedTuple):
    """The rows that are repeated differ in this `column`, which has these `values` for the first of them."""

    column: int
    values: list[str]
    kind: _Kind


def advice(layout: Layout) -> str:
    """End the message about a repeated item and period."""
    table = layout.table
    found = _difference(layout)
    if found is None:
        return _for_rows_that_are_alike(layout)
    heading = table.headings[found.column]
    differ = f"the rows differ in column {table.title(found.column)} ({listed(found.values, 3)})"
    choose = f"choose one with {flag_with('--only', heading, found.values[:1])}"
    as_items = f'if it holds the items, give --item-column "{heading}"'
    add_up = "add its rows up with --sum-repeats"
    if found.kind is _Kind.PERIODS:
        return f'{differ}: if it holds the periods, give --period-column "{heading}"; or {choose}'
    if _WITHIN_A_DAY.fullmatch(spaced(heading)) and layout.calendar.is_dated:
        return (
            f"{differ}: to plan by them, write each one's start into the date, as in 2027-03-01 06:00; to "
            f"plan by the day, add them up with --sum-repeats; or {choose}"
        )
    if _has_items_across(table):
        as_items += f' --mean-column "{layout.names[0]}", or whichever is the demand'
        return f"{differ}: {as_items}; if each column is an item, {add_up}, or {choose}"
    if layout.names == [""]:
        return f"{differ}: {as_items}; if there is one item, {add_up}, or {choose}"
    if found.kind is _Kind.ITEMS:
        return f"{differ}: {as_items}; or {choose}"
    return f"{differ}: if each is a part of the demand, add them up with --sum-repeats; or {choose}"


def _for_rows_that_are_alike(layout: Layout) -> str:
    table = layout.table
    column = table.column_of("item")
    if column is not None and is_pivot(table):
        names = [layout.names[k] for k in np.flatnonzero(layout.counts().max(axis=1) > 1)]
        return (
            "if such rows are the items, add them up with --sum-repeats; if the groups above them are, leave "
            f"them out with {flag_with('--exclude', table.headings[column], names)}"
        )
    fix = "remove one, or, if both are demand, add them up with --sum-repeats"
    if layout.calendar.is_dated and layout.calendar.days == 1:
        fix += " or --bucket"
    return f"{fix}, or name the item column with --item-column" if layout.names == [""] else fix


def note_added_rows(layout: Layout, *, item_is_named: bool) -> None:
    """Say what is added up, and warn if it may be several items."""
    table = layout.table
    found = _difference(layout)
    if found is None:
        return
    differ = f"that differ in column {table.title(found.column)} ({listed(found.values, 3)}) are added up"
    fix = f'--item-column "{table.headings[found.column]}"'
    if found.kind is _Kind.PERIODS:
        fix = f'--period-column "{table.headings[found.column]}"'
        table.warnings.append(f"rows {differ}; if that holds the periods, give {fix}.")
    elif _has_items_across(table):
        table.warnings.append(
            f"each column is taken for an item, and rows {differ}; if that holds the items, give {fix} "
            "and --mean-column."
        )
    elif layout.names == [""] or (found.kind is _Kind.ITEMS and not item_is_named):
        table.warnings.append(f"rows {differ} as one item; if that holds the items, give {fix}.")
    else:
        table.remarks.append(f"Rows {differ}.")


def warn_of_merged_lines(layout: Layout, *, item_is_named: bool) -> None:
    """Lines that are added up by period may be of several items, if they have none or only a name."""
    table = layout.table
    item = table.column_of("item")
    is_in_doubt = item is None or table.words[item] in ROLES["description"]
    if not is_in_doubt or layout.column is not None or _warn_of_other_numbers(layout) or item_is_named:
        return
    found = _difference(layout) if layout.has_repeats else None
    if found is None or (item is not None and found.kind is not _Kind.ITEMS):
        return
    if len(set(table.cells[:, found.column])) <= len(layout.row) / 2:  # or else it numbers the lines
        note_added_rows(layout, item_is_named=False)


def _warn_of_other_numbers(layout: Layout) -> bool:
    """Warn if a column seems to number items, and has several numbers for one. Tell whether one does."""
    table = layout.table
    for column in table.spare_columns():
        if not (table.words[column] and may_number_items(table.headings[column])):
            continue
        values, value = numbered(table.texts(column))
        is_filled = np.array([own != "" for own in values])[value[layout.row]]
        pairs = np.unique((layout.item * len(values) + value[layout.row])[is_filled])
        items, counts = np.unique(pairs // len(values), return_counts=True)
        if (counts > 1).any():
            merged = [values[n] for n in pairs[pairs // len(values) == items[counts.argmax()]] % len(values)]
            table.warnings.append(
                f"rows that differ in column {table.title(column)} ({listed(merged, 3)}) are added up as one "
                f'item; if that holds the items, give --item-column "{table.headings[column]}".'
            )
            return True
    return False


def shares_demand(heading: str) -> bool:
    """Tell whether a column holds customers, places or orders, each of which has a part of the demand."""
    return bool(_SHARES_DEMAND.search(spaced(heading)))


def _has_items_across(table: Table) -> bool:
    return "item column" in table.used.values()


def _difference(layout: Layout) -> _Difference | None:
    """Take the column that tells most of the repeats apart, and of those one of items or with few values."""
    table = layout.table
    repeated = np.flatnonzero(layout.counts()[layout.item, layout.period] > 1)
    records = repeated[np.argsort(layout.cell[repeated], kind="stable")[:_RECORDS_SAMPLED]]
    cell = layout.cell[records]
    ranked = []
    for column in filter(lambda c: _may_hold_labels(table, c), table.spare_columns()):
        texts = table.texts(column)
        values, value = numbered([texts[row] for row in layout.row[records]])
        told_apart = len(np.unique(cell * len(values) + value))
        if told_apart > len(np.unique(cell)):
            kind = _kind(table, column, values, layout.item[records], value)
            rank = (told_apart, kind is _Kind.ITEMS, -len(values), -column)
            ranked.append((rank, _Difference(column, values, kind)))
    return max(ranked)[1] if ranked else None


def _may_hold_labels(table: Table, column: int) -> bool:
    """Numbers may be labels too, unless their heading says that they are figures."""
    heading = table.headings[column]
    if not table.words[column]:
        return False
    if _WITHIN_A_DAY.fullmatch(table.words[column]):
        return True
    if not table.is_numeric(column) or may_number_items(heading) or shares_demand(heading):
        return measure_of(heading) is Measure.OTHER or not table.is_numeric(column)
    is_known = table.words[column] in KNOWN_WORDS and table.words[column] not in ROLES["item"]
    is_figure = measure_of(heading) is not Measure.OTHER or is_statistic(heading) or is_circumstance(heading)
    figures = [c for c, use in table.used.items() if use not in ("item", "period", FILTER)]
    return not is_known and not is_figure and column < min(figures, default=len(table.headings) - 1)


def _kind(table: Table, column: int, values: list[str], item: Indices, value: Indices) -> _Kind:
    """Customers and places come up for several items, while an item's number belongs to one name."""
    heading = table.headings[column]
    if table.column_of("period") is None and all(map(names_a_period, values)):
        return _Kind.PERIODS
    if may_number_items(heading) or table.words[column] in ROLES["item"]:
        return _Kind.ITEMS
    if shares_demand(heading) or table.words[column] in ROLES["group"]:
        return _Kind.PARTS
    names = table.column_of("item")
    own = "" if names is None else table.words[names]
    has_usual_items = own in ROLES["item"] and own not in ROLES["description"]
    is_shared = len(np.unique(item * len(values) + value)) > len(values)
    return _Kind.PARTS if is_shared or has_usual_items else _Kind.ITEMS
