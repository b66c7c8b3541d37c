"""Tell whether the columns beside a column of periods are items, or are different figures of one series."""

import re
from collections.abc import Collection

import numpy as np

from ...problem.errors import InputError, listed
from ..cells.figure_words import are_any_orders, is_circumstance, is_forecast, names_the_demand
from ..cells.statistics import MODEL, is_statistic
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from .layout import Layout
from .names import numbered
from .period_columns import count_from_one


def columns_of_items(layout: Layout, roles: Collection[str]) -> list[int]:
    """Give none if the headings say what the columns hold, as those of the `roles` do."""
    table = layout.table
    numbers = table.spare_numbers()
    columns = [c for c in numbers if table.words[c] not in ROLES["year"]]
    if len(columns) < 2 or _say_what_they_hold(table, numbers, roles):
        return []
    if "mean" not in roles:  # the rest is about demand
        return columns
    if _name_figures([table.headings[c] for c in columns]):
        return []
    _refuse_numbered_series(layout, columns)
    columns = [c for c in columns if not is_circumstance(table.headings[c])]
    return columns if len(columns) > 1 else []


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
    """Where each period comes up once for each number in the first column, that numbers outlets or items."""
    table = layout.table
    first = columns[0]
    periods = len(layout.calendar.keys)
    if len(layout.row) < 2 * periods or periods < 2:
        return
    values, value = numbered(table.texts(first))
    is_once_each = len(np.unique(layout.period * len(values) + value)) == len(layout.row)
    if not is_once_each or len(values) > np.bincount(layout.period).max():
        return
    heading = table.headings[first]
    second = table.headings[columns[1]]
    raise InputError(
        f"{table.place(None, first)} has {listed(values, 3)} for the same periods. If these are the items, "
        f'give --item-column "{heading}" and name the demand, as in --mean-column "{second}"; if each other '
        f'column is an item, add its rows up with --ignore-column "{heading}" --sum-repeats'
    )
