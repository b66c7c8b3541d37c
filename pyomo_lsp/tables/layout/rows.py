"""Drop the rows that are notes, and fill in the names that are given only once."""

import re

import numpy as np

from ...problem.arrays import Mask
from ...problem.errors import listed
from ..cells.table import Table
from ..cells.total_words import is_word_for_total

_PROSE = re.compile(
    r": |\S \S+ \S+ \S|^\(?\d+ rows|^end\b|^\*+ ?\w+ \w|\w (is|are|ist|sind|est|sont) \w", re.IGNORECASE
)


def drop_footnotes(table: Table) -> None:
    """Drop rows with one cell that is a comment, or that closes the table as a sentence or after a gap."""
    if len(table.headings) <= 1:
        return
    is_note = np.zeros(len(table.cells), bool)
    last = len(table.cells) - 1  # but for the notes that have been found under it
    for r in np.flatnonzero(np.count_nonzero(table.cells != "", axis=1) == 1)[::-1]:
        text = next(str(cell) for cell in table.cells[r] if cell != "")
        is_comment = text.startswith("# ")
        after_gap = r > 0 and table.row_numbers[r] > table.row_numbers[r - 1] + 1
        closes = is_comment or _PROSE.search(text) or is_word_for_total(text) or (after_gap and " " in text)
        if r == last and closes:
            is_note[r] = True
            last -= 1
        elif is_comment:
            is_note[r] = True
    drop_rows(table, is_note, "notes")


def drop_totals(table: Table, figures: int) -> None:
    """This is `total_rows.drop_totals`, which builds on this module."""
    from .total_rows import drop_totals as drop

    drop(table, figures)


def drop_rows(table: Table, rows: Mask, what: str) -> None:
    if rows.any():
        table.remarks.append(f"Rows of {what} are ignored: {listed(table.row_numbers[rows].tolist())}.")
        table.keep_rows(~rows)


def drop_lines(table: Table, rows: Mask, item_heading: str | None) -> None:
    """Drop rows before the table is laid out. In a pivot table, an item's first row hands its name on."""
    item = table.column_of("item")
    if item is None and (item := table.column("item", item_heading, first_wins=True)) is not None:
        del table.used[item]  # for the layout to find
    if item is not None:
        hand_names_on(table, item, rows)
    table.keep_rows(~rows)


def hand_names_on(table: Table, item: int, rows: Mask) -> None:
    """Where each item is named only once, the `rows` that are to go give their names to the next."""
    names = table.texts(item)
    if _are_given_once(names):
        for r in np.flatnonzero(rows[:-1]):
            table.cells[r + 1, item] = names[r + 1] = names[r + 1] or names[r]


def fill_down(table: Table, column: int) -> None:
    """A pivot table, or a merged cell, names each item only in its first row."""
    names = table.texts(column)
    if _are_given_once(names):
        table.cells[:, column] = _filled(names)


def filled_down(names: list[str]) -> list[str]:
    return _filled(names) if _are_given_once(names) else names


def _filled(names: list[str]) -> list[str]:
    filled = list(names)
    for r in range(1, len(filled)):
        filled[r] = filled[r] or filled[r - 1]
    return filled


def _are_given_once(names: list[str]) -> bool:
    given = [name for name in names if name]
    return len(given) < len(names) and len(set(given)) == len(given)
