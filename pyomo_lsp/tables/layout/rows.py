"""Drop the rows that are notes or totals, and fill in the names that are given only once."""

import re

import numpy as np

from ...problem.arrays import Mask
from ...problem.errors import listed
from ..cells.table import Table
from ..cells.total_words import is_word_for_total
from .given_once import are_given_once, filled_down, hand_names_on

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


def fill_down(table: Table, column: int) -> None:
    """A pivot table, or a merged cell, names each item only in its first row."""
    names = table.texts(column)
    if are_given_once(names):
        table.cells[:, column] = filled_down(names)
