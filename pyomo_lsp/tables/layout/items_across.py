"""Tell whether the columns beside a column of periods are items, or are different figures of one series."""

import re
from collections.abc import Collection

import numpy as np

from ...problem.errors import InputError, listed, quoted
from ..cells.figure_words import are_any_orders, is_circumstance, is_forecast, names_the_demand
from ..cells.measures import BULK, Measure, measure_of, spaced
from ..cells.statistics import MODEL, is_statistic
from ..cells.table import Table
from ..cells.vocabulary import KNOWN_WORDS, ROLES, word
from .layout import Layout
from .names import case_key, numbered
from .period_columns import count_from_one
from .repeats import shares_demand

_EVENT = re.compile("promo(tion)?|holiday|feiertag|aktion")


def columns_of_items(layout: Layout, roles: Collection[str], listed_items: Collection[str] = ()) -> list[int]:
    """Give none if the headings say what the columns hold, as those of the `roles` do.

    A heading among the `listed_items`, which are `case_key`s, is an item's all the same.
    """
    table = layout.table
    numbers = table.spare_numbers()
    columns = [c for c in numbers if table.words[c] not in ROLES["year"]]
    unlisted = [c for c in numbers if case_key(table.headings[c]) not in listed_items]
    if len(columns) < 2:
        return []
    if "mean" not in roles:  # the rest is about demand
        return [] if _say_what_they_hold(table, numbers, roles) else columns
    figures = [table.headings[c] for c in unlisted if c in columns]
    if _say_what_they_hold(table, unlisted, roles) or _name_figures(figures):
        _warn_of_unknown_columns(layout, columns)
        return []
    _refuse_numbered_series(layout, columns)
    others = [c for c in unlisted if c in columns and _explains_demand(table, c)]
    if others and not table.dialect.reads_all_rows:
        columns = [c for c in columns if c not in others]
        if len(columns) < 2:
            return []
        table.warnings.append(
            f"these columns are taken for no items: {listed([table.headings[c] for c in others])}; if one "
            "is, list it in the item table, or read them all with --all-rows."
        )
    return columns


def _explains_demand(table: Table, column: int) -> bool:
    """A promotion or a holiday is marked with 0 and 1. With other figures, it is the name of an item."""
    heading = table.headings[column]
    is_marked = table.distinct_texts(column) <= {"", "0", "1"}
    return is_circumstance(heading) and (is_marked or not _EVENT.fullmatch(table.words[column]))


def _warn_of_unknown_columns(layout: Layout, columns: list[int]) -> None:
    """Beside "Shine" and "Repair", "Volume" may be a shampoo."""
    table = layout.table
    headings = [table.headings[c] for c in columns]
    unknown = [own for own in headings if _says_nothing(own)]
    rest = [own for own in headings if own not in unknown]
    if len(unknown) > 1 and len(rest) == 1 and BULK.fullmatch(spaced(rest[0])) and not layout.has_repeats:
        table.warnings.append(
            f"{quoted(rest[0])} is read as the demand of one item, without {listed(unknown)}; if each of "
            "these columns is an item, list them in the item table."
        )


def _says_nothing(heading: str) -> bool:
    is_known = word(heading) in KNOWN_WORDS or is_statistic(heading) or is_circumstance(heading)
    return not is_known and measure_of(heading) is Measure.OTHER


def _say_what_they_hold(table: Table, columns: list[int], roles: Collection[str]) -> bool:
    headings = [table.headings[c] for c in columns]
    are_codes = all(re.fullmatch(r"[A-Za-z]\d\d?", h) for h in headings) and count_from_one(headings)
    if any(map(MODEL.fullmatch, headings)) or (any(map(is_statistic, headings)) and not are_codes):
        return True
    words = [table.words[c] for c in columns if len(table.words[c]) > 1]  # Y may be an item beside X
    return any(own in ROLES[role] for own in words for role in roles)


def _name_figures(headings: list[str]) -> bool:
    """Beside "Weekly units" stand no items. Beside "Bolts forecast" may stand "Nuts forecast"."""
    if any(map(are_any_orders, headings)):
        return True
    figures = [own for own in headings if names_the_demand(own) and not re.search(r"\d|^total", own.lower())]
    return bool(figures) or len(list(filter(is_forecast, headings))) == 1


def _refuse_numbered_series(layout: Layout, columns: list[int]) -> None:
    """Where each period comes up once for each number in a column, that numbers outlets or items."""
    table = layout.table
    labels = [c for c in table.spare_columns() if c not in columns and len(set(table.cells[:, c])) > 1]
    if not layout.has_repeats or layout.shape[1] < 2 or any(_numbers_series(layout, c) for c in labels):
        return
    likely = [c for c in columns if c == columns[0] or shares_demand(table.headings[c]) or _counts(table, c)]
    first = next((c for c in likely if _numbers_series(layout, c)), None)
    if first is None:
        return
    heading = table.headings[first]
    second = next(table.headings[c] for c in columns if c != first)
    values = list(dict.fromkeys(table.texts(first)))
    raise InputError(
        f"{table.place(None, first)} has {listed(values, 3)} for the same periods. If these are the items, "
        f'give --item-column "{heading}" and name the demand, as in --mean-column "{second}"; if each other '
        f'column is an item, add its rows up with --ignore-column "{heading}" --sum-repeats'
    )


def _counts(table: Table, column: int) -> bool:
    values = table.distinct_texts(column)
    return values == {str(n + 1) for n in range(len(values))}


def _numbers_series(layout: Layout, column: int) -> bool:
    values, value = numbered(layout.table.texts(column))
    if len(values) > np.bincount(layout.period).max() or len(layout.row) < 2 * len(values):
        return False
    return len(np.unique(layout.period * len(values) + value)) == len(layout.row)
