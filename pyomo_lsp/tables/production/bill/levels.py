"""Read the levels of an indented bill, and find the row that each row stands under."""

import re
from typing import Any

import numpy as np

from ....problem.arrays import Array, Indices
from ....problem.errors import InputError, quoted
from ...cells.indentation import indents
from ...cells.table import Table
from .columns import BillColumns

_MARKS = r".…·*+>_|\-– "
_NUMBER = re.compile(  # a spreadsheet makes 0.1 of SAP's ".1"
    rf"(?:0[.,](?=[1-9]$)|[{_MARKS}]*|(?:level|lvl|l|stufe|niveau|nivel) ?)(\d{{1,4}})(?:[.,]0+)?[{_MARKS}]*",
    re.IGNORECASE,
)
_OUTLINE = re.compile(r"[1-9]\d*([.,]\d+)+\.?")
_WHOLE = re.compile(r"\d+[.,]0+")
_ONLY_MARKS = re.compile(f"[{_MARKS}]*")


def levels_and_names(columns: BillColumns, source: Any) -> tuple[Indices, Array] | None:
    """Give each row's level and item, if the bill shows levels. `source` is what the table was read from."""
    if columns.stairs:
        return _from_stairs(columns)
    if columns.level is None:
        return _from_indentation(columns, source)
    return _from_column(columns.table, columns.level), columns.texts(columns.component)


def _from_column(table: Table, column: int) -> Indices:
    texts = table.texts(column)
    distinct = dict.fromkeys(texts)
    if any(_OUTLINE.fullmatch(text) and not _WHOLE.fullmatch(text) for text in distinct):
        return _from_outline(table, column)
    has_only_marks = all(map(_ONLY_MARKS.fullmatch, distinct))
    level_of = {}
    for text in distinct:
        if has_only_marks:
            level_of[text] = len(text.replace("…", "...").replace(" ", ""))
        elif found := _NUMBER.fullmatch(text):
            level_of[text] = int(found[1])
        elif not text and not texts[0]:  # the products have none
            level_of[text] = 0
        else:
            raise _no_level(table, texts.index(text), column)
    return np.array([level_of[text] for text in texts], int)


def _from_outline(table: Table, column: int) -> Indices:
    """1.2.3 is on level 3, and must follow 1.2. A product above them may have 0, or nothing."""
    levels = []
    path: list[str] = []
    for row, text in enumerate(table.texts(column)):
        parts = re.findall(r"\d+", re.sub(r"[.,]0$|^0$", "", text))
        if text and not (text.rstrip(".").isdecimal() or _OUTLINE.fullmatch(text)):
            raise _no_level(table, row, column)
        above = [part.rstrip("0") for part in parts[:-1]]  # a spreadsheet makes 1.1 of 1.10
        if above != path[: len(above)]:
            raise InputError(
                f"{table.place(row, column)}: {quoted(text)} does not stand under "
                f"{'.'.join(parts[:-1])}; sort the bill as it was exported"
            )
        path = [part.rstrip("0") for part in parts]
        levels.append(len(parts))
    return np.array(levels, int)


def _no_level(table: Table, row: int, column: int) -> InputError:
    text = table.texts(column)[row]
    fault = f"{quoted(text)} is no level" if text else "the level is blank"
    return InputError(f"{table.place(row, column)}: {fault}; write it as 2, ..2 or 1.2")


def _from_stairs(columns: BillColumns) -> tuple[Indices, Array]:
    """Each level has a column, which holds the item or a mark."""
    table = columns.table
    cells = np.column_stack([columns.texts(column) for column in columns.stairs])
    is_filled = cells != ""
    for row in np.flatnonzero(is_filled.sum(axis=1) != 1):
        raise InputError(
            f"{table.place(row, columns.stairs[0])}: exactly one of the columns of levels must be filled; "
            "or give the bill as parent, component and quantity"
        )
    names = cells[is_filled] if columns.component is None else columns.texts(columns.component)
    return is_filled.argmax(axis=1), names


def _from_indentation(columns: BillColumns, source: Any) -> tuple[Indices, Array] | None:
    """The names themselves are indented, with blanks or with dots and dashes."""
    assert columns.component is not None
    typed = columns.table.texts(columns.component)
    names = [name[len(_ONLY_MARKS.findall(name)[0]) :] for name in typed]
    blanks = indents(source, columns.table, columns.component)
    widths = [blank + len(old) - len(name) for blank, old, name in zip(blanks, typed, names, strict=True)]
    steps, levels = np.unique(widths, return_inverse=True)
    # Names that are flush right have blanks in front too.
    is_flush_right = len({width + len(name) for width, name in zip(widths, names, strict=True)}) == 1
    if len(steps) == 1 or levels[0] > 0 or is_flush_right:
        return None
    columns.table.remarks.append(f"The indentation of {columns.table.title(columns.component)} is the level.")
    return levels, np.array(names, object)


def rows_above(levels: Indices) -> Indices:
    """Give the row that each stands under: the last one of a lower level, or −1."""
    above = []
    path: list[tuple[int, int]] = []
    for row, level in enumerate(levels.tolist()):
        while path and path[-1][1] >= level:
            path.pop()
        above.append(path[-1][0] if path else -1)
        path.append((row, level))
    return np.array(above, int)


def first_gap(levels: Indices, above: Indices) -> int | None:
    """Give the first row whose parent's row is missing, since a level is skipped."""
    expected = np.where(above < 0, levels.min(), levels[above] + 1)
    gaps = np.flatnonzero(levels != expected)
    return int(gaps[0]) if gaps.size else None
