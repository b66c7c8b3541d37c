"""Find a second table that stands beside the first with its own items, and join the two by name."""

import re
from collections.abc import Collection

import numpy as np

from ...problem.errors import InputError, listed
from .cell import text_of
from .grid import Grid
from .header import most_periods
from .vocabulary import KNOWN_WORDS, ROLES, is_total

_SMALL_NUMBER = re.compile(r"\d{1,3}")  # a figure may equal an item's number by chance
_LEAST_SHARED = 0.5  # of a column's names, for it to be one of items


def join_side_by_side(table: Grid, named: Collection[str]) -> None:
    """`named` are the words of the headings that the user named."""
    first = _item_column(table)
    keys = [c for c in range(first + 2, len(table.headings) - 1) if _may_be_key(table, c)]
    keys = [c for c in keys if _has_items(table, c, first)]
    for key, end in zip(keys, [*keys[1:], len(table.headings)], strict=False):
        _settle(table, first, range(key, end), named)
    if keys:
        table.keep_rows((table.cells != "").any(axis=1))


def _item_column(table: Grid) -> int:
    usual = [c for c, own in enumerate(table.words) if own in ROLES["item"]]
    first = next((c for c, heading in enumerate(table.headings) if heading), 0)
    gap = next((c for c in range(first, len(table.headings)) if _is_gap(table, c)), len(table.headings))
    return usual[0] if usual and usual[0] < gap else first


def _is_gap(table: Grid, column: int) -> bool:
    return not table.headings[column] and bool((table.cells[:, column] == "").all())


def _may_be_key(table: Grid, column: int) -> bool:
    own = table.words[column]
    return own in ROLES["item"] or (bool(own) and own not in KNOWN_WORDS and _is_gap(table, column - 1))


def _names(table: Grid, column: int) -> list[str]:
    cells = table.cells[:, column].tolist()
    name_of = {cell: text_of(cell).casefold() for cell in set(cells)}
    return list(map(name_of.__getitem__, cells))


def _has_items(table: Grid, column: int, first: int) -> bool:
    """A column may also name a successor or a material, so without a gap it must have just the same items."""
    if not _is_gap(table, column - 1):
        if table.cells[0, column] not in table.cells[:, first]:
            return False
        names = _names(table, first)
        own = _names(table, column)
        return own != names and len(set(own)) == len(own) and set(own) == set(names)
    given = [name for name in _names(table, column) if name]
    are_names = len(set(given)) == len(given) > 1 and not any(map(_SMALL_NUMBER.fullmatch, given))
    is_a_key = table.words[column] in ROLES["item"] or are_names
    return is_a_key and len(set(given) & set(_names(table, first))) >= max(_LEAST_SHARED * len(set(given)), 1)


def _settle(table: Grid, first: int, block: range, named: Collection[str]) -> None:
    """Join the `block` of columns, whose first has the names; or leave it out if it has nothing to read."""
    key = block[0]
    names = _names(table, first)
    own = _names(table, key)
    if own == names:
        if table.words[key] == table.words[first]:
            _blank(table, [key])
        return
    filled = [name for name in own if name and not is_total(name)]
    headings = [table.headings[c] for c in block[1:] if table.words[c]]
    has_periods = len(most_periods(headings)) > 1
    left = [name for name in names if name]
    is_one_to_one = len(set(filled)) == len(filled) and len(set(left)) == len(left)
    if is_one_to_one and set(filled) <= set(left) and not has_periods and _are_new(table, block):
        row_of = {name: row for row, name in enumerate(own) if name}
        rows = np.array([row_of.get(name, -1) for name in names], int)
        for column in block:
            table.reorder(column, rows)
        table.remarks.append(
            f"Column {table.title(key)} begins a second table, which is joined to the first by its names."
        )
        if table.words[key] == table.words[first] or table.words[key] not in named:
            _blank(table, [key])
    elif has_periods or _is_wanted(table, block, named):
        raise InputError(
            f"{table.place(None, key)} begins a second table, whose rows are not those of column "
            f"{table.title(first)}; {_advice(table, block, headings)}"
        )
    else:
        table.remarks.append(f"Column {table.title(key)} begins a second table, which is not read.")
        _blank(table, list(block))


def _is_wanted(table: Grid, block: range, named: Collection[str]) -> bool:
    is_named = any(table.words[c] in named for c in block)
    return is_named or any(table.words[c] in KNOWN_WORDS for c in block[1:])


def _are_new(table: Grid, block: range) -> bool:
    return set(filter(None, table.words[: block[0]])).isdisjoint(table.words[c] for c in block[1:])


def _advice(table: Grid, block: range, headings: list[str]) -> str:
    advice = "give each table a sheet or a file of its own"
    if not _are_new(table, block):  # the flag would leave out the first table's column too
        return advice
    return f"{advice}, or leave out {listed(headings, 8)} with --ignore-column"


def _blank(table: Grid, columns: list[int]) -> None:
    table.cells[:, columns] = ""
    for column in columns:
        table.words[column] = ""
        table.headings[column] = ""
