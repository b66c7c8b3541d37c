"""Find the rows under a wide table that are no items, such as each period's working days."""

import re
from collections.abc import Collection

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import listed
from ..cells.grid import FILTER
from ..cells.table import Table
from ..cells.units import plain
from ..layout.layout import Layout
from ..layout.names import case_key
from ..layout.rows import READS_THEM
from ..layout.total_words import hints_at_total, says_total
from .group_rows import is_code

_OF_THE_CALENDAR = re.compile(
    r"\b(days|work ?days?|weeks|hours|shifts|holidays|\w*(arbeits|werk|feier|produktions|verkaufs)tage"
    r"|schichten|stunden|jours|heures|dias|horas|turnos|giorni|turni|werkdagen)\b"
)
_NOTE = re.compile(
    r"(capacity|utili[sz]ation|headcount|growth|average|(exchange|fx) rate|price|revenue|budget|actuals"
    r"|(last|prior) year|seasonal(ity| index)|check(sum)?|notes?|comments?|assumptions?|kapazitat|auslastung"
    r"|durchschnitt|umsatz|vorjahr|annahmen|capacite|moyenne|capacidad)\W*(\(.*\))?"
)
"""These must be the whole name: a "Budget chair" is an item."""
_MOST_NOTES = 8  # a longer block is a family of items
_MOST_IN_DOUBT = 3  # rows that only their names and the gap set apart


def without_notes(layout: Layout, listed_items: Collection[str]) -> Layout:
    """Leave out what follows a blank row or the grand total, if it is unlike the items above."""
    table = layout.table
    column = table.column_of("item")
    if column is None or layout.column is None or table.dialect.reads_all_rows:
        return layout
    names = table.texts(column)
    breaks = _breaks(table, names)
    for start in breaks[breaks >= len(names) - _MOST_NOTES].tolist():
        below = [name for name in names[start:] if not says_total(name)]
        if not below or case_key(below[0]) in listed_items or below[0] in names[:start]:
            continue
        parts_families = bool((breaks < start).any()) and not says_total(names[start - 1])
        above = [name for name in names[:start] if not hints_at_total(name)]
        shown = f"{listed(below)} (from row {table.row_numbers[start]})"
        may_be_items = any(_may_be_an_item(name, above, listed_items) for name in below)
        stands_apart = len(below) <= _MOST_IN_DOUBT and not parts_families and not may_be_items
        is_note = _is_note(below[0])
        if is_note and len(below) == 1:
            table.remarks.append(f"Rows under the table are ignored: {shown}; {READS_THEM}.")
        elif is_note or (stands_apart and _are_plainly_items(above, listed_items)):
            table.warnings.append(f"rows under the table are taken for notes: {shown}; {READS_THEM}.")
        else:
            if stands_apart and len(below) < len(above):
                _warn(table, column, below[0], shown)
            continue
        return layout.records(layout.row < start).without_unused_items()
    if len(names) > 1 and _is_note(names[-1]) and case_key(names[-1]) not in listed_items:
        _warn(table, column, names[-1], f"{listed(names[-1:])} (row {table.row_numbers[-1]})")
    return layout


def _are_plainly_items(names: list[str], listed_items: Collection[str]) -> bool:
    return bool(names) and (all(map(is_code, names)) or all(case_key(name) in listed_items for name in names))


def _may_be_an_item(name: str, above: list[str], listed_items: Collection[str]) -> bool:
    return is_code(name) or hints_at_total(name) or name in above or case_key(name) in listed_items


def _breaks(table: Table, names: list[str]) -> Indices:
    """Give the rows that follow a blank row or the only total. A filter's gaps are no blank rows."""
    numbers = table.row_numbers
    follows_gap = np.diff(numbers) > 1
    follows_gap &= ~np.isin(numbers[1:] - 1, table.repeated_header_rows)
    if FILTER in table.used.values():
        follows_gap &= [_is_note(name) for name in names[1:]] if len(names) > 1 else False
    tail = range(max(len(names) - _MOST_NOTES - 1, 1), len(names) - 1)
    totals = [r for r in tail if says_total(names[r]) and names.count(names[r]) == 1]
    follows_gap[totals[-1:]] = True
    return np.flatnonzero(follows_gap) + 1


def _is_note(name: str) -> bool:
    """A "Calendar 365 days" is an item all the same."""
    text = plain(name)
    return bool(_NOTE.fullmatch(text) or (_OF_THE_CALENDAR.search(text) and not is_code(name)))


def _warn(table: Table, column: int, name: str, shown: str) -> None:
    heading = table.headings[column]
    fix = (
        f'leave a note out with --exclude "{heading}={name}"' if heading else "delete them if they are notes"
    )
    table.warnings.append(f"these are read as items, but may be notes: {shown}; {fix}.")
