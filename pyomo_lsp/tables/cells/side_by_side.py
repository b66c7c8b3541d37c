"""Find a second table that stands beside the first with its own items, and join the two by name."""

import re
from collections.abc import Collection
from itertools import pairwise

import numpy as np

from ...problem.errors import InputError, listed
from .cell import text_of
from .grid import Grid
from .header import most_periods
from .total_words import is_word_for_total
from .units import plain
from .vocabulary import KNOWN_WORDS, ROLES

_SMALL_NUMBER = re.compile(r"\d{1,3}")  # a figure may equal an item's number by chance
_LEAST_SHARED = 0.5  # of a column's names, for it to be one of items
_OF_ANOTHER_ITEM = re.compile(
    r"replac|alternat|substit|success|predecess|supersed|parent|child|component|similar|equivalent|related"
    r"|former|previous|legacy|ersatz|nachfolg|vorgang|ubergeordnet|rempla|ancien|sustitu|anterior|padre"
    r"|\b(old|new|alte?|neue?r?|base|main|master|like|made|used|next|copy)\b"
)


def join_side_by_side(table: Grid, named: Collection[str]) -> None:
    """`named` are the words of the headings that the user named."""
    first = _item_column(table)
    gaps = [c for c in range(first, len(table.headings)) if _is_gap(table, c)]
    key_at: dict[int, int] = {}  # by the first column of its table
    for column in range(first + 2, len(table.headings)):
        start = max((gap + 1 for gap in gaps if gap < column), default=column)
        if start not in key_at and _is_key(table, column, first, start if start - 1 in gaps else None):
            key_at[start] = column
    for start, end in pairwise([*key_at, len(table.headings)]):
        _settle(table, first, key_at[start], range(start, end), named)
    if key_at:
        table.keep_rows((table.cells != "").any(axis=1))


def _item_column(table: Grid) -> int:
    usual = [c for c, own in enumerate(table.words) if own in ROLES["item"]]
    first = next((c for c, heading in enumerate(table.headings) if heading), 0)
    gap = next((c for c in range(first, len(table.headings)) if _is_gap(table, c)), len(table.headings))
    return usual[0] if usual and usual[0] < gap else first


def _is_gap(table: Grid, column: int) -> bool:
    return not table.headings[column] and bool((table.cells[:, column] == "").all())


def _names(table: Grid, column: int) -> list[str]:
    cells = table.cells[:, column].tolist()
    name_of = {cell: text_of(cell).casefold() for cell in set(cells)}
    return list(map(name_of.__getitem__, cells))


def _is_key(table: Grid, column: int, first: int, after_gap: int | None) -> bool:
    """A column may also name a successor or a material, so the less sets it apart, the more it must show."""
    own = table.words[column]
    is_usual = own in ROLES["item"]
    if not is_usual and _OF_ANOTHER_ITEM.search(plain(table.headings[column])):
        return False
    if after_gap is None:
        return is_usual and column < len(table.headings) - 1 and _has_same_items(table, column, first)
    if not (is_usual or (own and own not in KNOWN_WORDS and column == after_gap)):
        return False
    given = [name for name in _names(table, column) if name]
    distinct = set(given)
    if len(distinct.intersection(_names(table, first))) < max(_LEAST_SHARED * len(distinct), 1):
        return False
    if is_usual:
        return column == after_gap or len(distinct) == len(given)
    return len(distinct) == len(given) > 1 and not any(map(_SMALL_NUMBER.fullmatch, given))


def _has_same_items(table: Grid, column: int, first: int) -> bool:
    if table.cells[0, column] not in table.cells[:, first]:
        return False
    own = _names(table, column)
    names = _names(table, first)
    return own != names and len(set(own)) == len(own) and set(own) == set(names)


def _settle(table: Grid, first: int, key: int, block: range, named: Collection[str]) -> None:
    """Join the `block` of columns, whose `key` has the names; or leave it out if it has nothing to read."""
    others = [c for c in block if c != key and table.words[c]]
    names = _names(table, first)
    own = _names(table, key)
    if own == names:
        if table.words[key] == table.words[first]:
            _blank(table, [key])
        return
    filled = [name for name in own if name and not is_word_for_total(name)]
    headings = [table.headings[c] for c in others]
    are_new = set(table.words[: block[0]]).isdisjoint(table.words[c] for c in others)
    has_periods = len(most_periods(headings)) > 1
    left = [name for name in names if name]
    is_one_to_one = len(set(filled)) == len(filled) and len(set(left)) == len(left)
    as_one_table = f'; if the columns are all one table, give --ignore-column "{table.headings[key]}"'
    if is_one_to_one and set(filled) <= set(left) and not has_periods and are_new:
        row_of = {name: row for row, name in enumerate(own) if name}
        rows = np.array([row_of.get(name, -1) for name in names], int)
        for column in block:
            table.reorder(column, rows)
        table.remarks.append(
            f"Column {table.title(key)} begins a second table, which is joined to the first by its names."
        )
        if table.words[key] not in (*ROLES["item"], table.words[first]) and others:
            table.warnings.append(
                f"the cells of {listed(headings, 8)} are taken for those of the item in column "
                f"{table.title(key)}{as_one_table}."
            )
        if table.words[key] == table.words[first] or table.words[key] not in named:
            _blank(table, [key])
    elif has_periods or _is_wanted(table, key, others, named):
        # The flag would also leave out a column of the first table that has the same heading.
        by_flag = f", or leave out {listed(headings, 8)} with --ignore-column" if are_new and others else ""
        raise InputError(
            f"{table.place(None, key)} begins a second table, whose rows are not those of column "
            f"{table.title(first)}; give each table a sheet or a file of its own{by_flag}"
            f"{as_one_table if table.words[key] != table.words[first] and not has_periods else ''}"
        )
    else:
        table.remarks.append(f"Column {table.title(key)} begins a second table, which is not read.")
        _blank(table, list(block))


def _is_wanted(table: Grid, key: int, others: list[int], named: Collection[str]) -> bool:
    is_named = any(table.words[c] in named for c in (key, *others))
    return is_named or any(table.words[c] in KNOWN_WORDS for c in others)


def _blank(table: Grid, columns: list[int]) -> None:
    table.cells[:, columns] = ""
    for column in columns:
        table.words[column] = ""
        table.headings[column] = ""
