"""Rows that hold no data of their own: notes and totals. And names that are given only once."""

import re

import numpy as np

from ...problem.errors import listed
from ..cells.table import Table
from ..cells.vocabulary import is_total


def drop_footnotes(table: Table) -> None:
    """Rows with one cell that is a comment, or that closes the table as a sentence or after a gap."""
    lone = (
        np.flatnonzero((table.cells != "").sum(axis=1) == 1) if len(table.headings) > 1 else np.empty(0, int)
    )
    kept, end = np.ones(len(table.cells), bool), len(table.cells)
    for r in lone[::-1]:
        text = next(str(cell) for cell in table.cells[r] if cell != "")
        after_gap = r > 0 and table.row_numbers[r] > table.row_numbers[r - 1] + 1
        is_prose = re.search(r": |\S+ \S+ \S+ \S|^\(?\d+ rows|^end\b", text, re.IGNORECASE) or is_total(text)
        if text.startswith("# ") or (r == end - 1 and (is_prose or (after_gap and " " in text))):
            kept[r], end = False, end - (r == end - 1)
    if not kept.all():
        table.remarks.append(f"Rows of notes are ignored: {listed(table.row_numbers[~kept].tolist())}.")
        table.keep_rows(kept)


def drop_totals(table: Table, figures: int) -> None:
    """Rows that say "Total" in any column but that of the `figures`, such as an item's sum
    over warehouses.
    """
    others = [c for c in range(len(table.headings)) if c != figures]
    totals = [
        cell for cell in set(table.cells[:, others].ravel()) if isinstance(cell, str) and is_total(cell)
    ]
    if totals:
        is_sum = np.any(np.isin(table.cells[:, others], np.array(totals, object)), axis=1)
        table.remarks.append(f"Rows of totals are ignored: {listed(table.row_numbers[is_sum].tolist())}.")
        table.keep_rows(~is_sum)


def fill_down(table: Table, column: int) -> None:
    """A pivot table, or a merged cell, names each item only in its first row."""
    names = table.texts(column)
    given = [name for name in names if name]
    if len(given) < len(names) and len(set(given)) == len(given):
        for r in range(1, len(names)):
            names[r] = names[r] or names[r - 1]
        table.cells[:, column] = names
