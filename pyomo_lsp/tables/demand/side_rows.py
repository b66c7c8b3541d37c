"""Find the rows of a wide table that are no items, such as each period's working days."""

import re
from collections.abc import Collection
from itertools import takewhile

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError, listed
from ..cells.cell import text_of
from ..cells.dialect import flag_with
from ..cells.grid import FILTER
from ..cells.table import Table
from ..cells.total_words import has_word_for_total, is_word_for_total
from ..cells.units import plain
from ..layout.layout import Layout
from ..layout.names import case_key
from ..layout.sum_messages import READS_THEM
from .group_rows import is_code

_OF_THE_CALENDAR = re.compile(
    r"\b(days|work ?days?|weeks|hours|shifts|holidays|\w*(arbeits|werk|feier|produktions|verkaufs)tage"
    r"|schichten|stunden|jours|heures|dias|horas|turnos|giorni|turni|werkdagen)\b"
)
_FIGURES = (
    r"capacity|utili[sz]ation|headcount|growth|average|avg|(exchange|fx) rate|revenue|actuals"
    r"|(last|prior) year|seasonal(ity| index)|checksum|comments?|assumptions?|kapazitat|auslastung"
    r"|durchschnitt|mittelwert|umsatz|vorjahr|annahmen|capacite|moyenne|capacidad|promedio"
)
_NOTE = re.compile(rf"({_FIGURES}|price|budget|check|notes?|m(ax|in)imum|total value)\W*(\(.*\))?")
"""These must be the whole name: a "Budget chair" is an item."""
_MAY_BE_A_NOTE = re.compile(
    rf"\b({_FIGURES}|by|rate|index|factor|price|target|staff|operators|workers|employees|people|mitarbeiter"
    r"|personal|effectifs?|share|time|oee|efficiency|max|min)$|^(no\.?|number|anzahl|nombre) |%"
    r"|(tage|stunden|kapazitat|faktor|kurs|preis)\b"
)
"""Among items that all have numbers, these tell as well."""
_NO_NAME = ("(blank)", "(leer)", "(vide)", "(en blanco)", "(vuoto)", "(leeg)")  # as a pivot table writes it
_WORKING_DAYS = frozenset(map(str, range(18, 24)))  # of a month
_LONGEST_NOTE = 60  # characters
_MOST_NOTES = 8  # a longer block is a family of items
_MOST_IN_DOUBT = 3  # rows that only their names and the gap set apart


def without_side_rows(layout: Layout, listed_items: Collection[str]) -> Layout:
    """Leave out what follows a blank row or the grand total and reads as a note. Warn of what may be one."""
    table = layout.table
    column = table.column_of("item")
    if column is None or layout.column is None or table.dialect.reads_all_rows:
        return layout
    names = table.texts(column)
    doubtful: list[str] = []
    breaks = _breaks(table, names)
    for start in breaks[breaks >= len(names) - _MOST_NOTES].tolist():
        below = [name for name in names[start:] if not is_word_for_total(name)]
        if not below or case_key(below[0]) in listed_items or below[0] in names[:start]:
            continue
        follows_total = is_word_for_total(names[start - 1])
        parts_families = bool((breaks < start).any()) and not follows_total
        above = [name for name in names[:start] if not has_word_for_total(name)]
        may_be_items = any(_may_be_an_item(name, above, listed_items) for name in below)
        stands_apart = len(below) <= _MOST_IN_DOUBT and not parts_families and not may_be_items
        is_unlike_items = stands_apart and _are_plainly_items(above, listed_items)
        if _is_note(below[0]) or (is_unlike_items and (follows_total or _may_be_note(layout, start, below))):
            _say_left_out(table, below, start)
            layout = layout.records(layout.row < start).without_unused_items()
            names = names[:start]
            break
        if is_unlike_items:
            raise _item_or_note(table, column, start, below)
        if stands_apart and len(below) < len(above):
            doubtful += below
    doubtful += _named_like_notes(names)
    _warn(table, column, [name for name in dict.fromkeys(doubtful) if case_key(name) not in listed_items])
    return layout


def _are_plainly_items(names: list[str], listed_items: Collection[str]) -> bool:
    """They all have numbers, which "Pot 9 cm" is not, or are all in the item table."""
    are_numbers = all(is_code(name) and " " not in name for name in names)
    return bool(names) and (are_numbers or all(case_key(name) in listed_items for name in names))


def _may_be_an_item(name: str, above: list[str], listed_items: Collection[str]) -> bool:
    return is_code(name) or has_word_for_total(name) or name in above or case_key(name) in listed_items


def _breaks(table: Table, names: list[str]) -> Indices:
    """Give the rows that follow a blank row or the only total. A filter's gaps are no blank rows."""
    numbers = table.row_numbers
    follows_gap = np.diff(numbers) > 1
    follows_gap &= ~np.isin(numbers[1:] - 1, table.repeated_header_rows)
    if FILTER in table.used.values():
        follows_gap[follows_gap] = [_is_note(names[r + 1]) for r in np.flatnonzero(follows_gap)]
    tail = range(max(len(names) - _MOST_NOTES - 1, 1), len(names) - 1)
    totals = [r for r in tail if is_word_for_total(names[r]) and names.count(names[r]) == 1]
    follows_gap[totals[-1:]] = True
    return np.flatnonzero(follows_gap) + 1


def _is_note(name: str) -> bool:
    """A "Calendar 365 days" is an item all the same."""
    if len(name) > _LONGEST_NOTE:
        return False
    text = plain(name)
    return bool(_NOTE.fullmatch(text) or (_OF_THE_CALENDAR.search(text) and not is_code(name)))


def _may_be_note(layout: Layout, row: int, names: list[str]) -> bool:
    """Go by the first of the `names`, or by its `row`: in any language, a month has some 20 working days."""
    assert layout.column is not None
    figures = set(map(text_of, layout.table.cells[row, layout.column[layout.row == row]]))
    are_working_days = len(names) == 1 and len(figures) > 1 and figures <= _WORKING_DAYS
    return are_working_days or bool(_MAY_BE_A_NOTE.search(plain(names[0])))


def _named_like_notes(names: list[str]) -> list[str]:
    """Without a gap, notes open or close the table. "Max" is one only beside another."""
    names = [name for name in names if not is_word_for_total(name)]
    closing = list(takewhile(lambda name: _is_note(name) or plain(name) in ("max", "min"), reversed(names)))
    notes = [*takewhile(_is_note, names), *(closing[::-1] if any(map(_is_note, closing)) else ())]
    nameless = [name for name in names if name.lower() in _NO_NAME]
    return nameless + (notes if len(set(names)) > 1 else [])


def _say_left_out(table: Table, names: list[str], start: int) -> None:
    shown = f"{listed(names)} (from row {table.row_numbers[start]}); {READS_THEM}."
    if len(names) == 1 and _is_note(names[0]):
        table.remarks.append(f"Rows under the table are ignored: {shown}")
    else:
        table.warnings.append(f"rows under the table are taken for notes: {shown}")


def _item_or_note(table: Table, column: int, start: int, names: list[str]) -> InputError:
    heading = table.headings[column]
    fix = f"leave it out with {flag_with('--exclude', heading, names)}" if heading else "delete it"
    return InputError(
        f"{table.place(start, column)}: {listed(names)} stands under a blank row and is not named like the "
        f"items; if it is a note, {fix}, and if it is an item, read it with --all-rows"
    )


def _warn(table: Table, column: int, names: list[str]) -> None:
    if names:
        heading = table.headings[column]
        fix = f"leave them out with {flag_with('--exclude', heading, names)}" if heading else "delete them"
        table.warnings.append(f"these are read as items: {listed(names)}. If they are none, {fix}.")
