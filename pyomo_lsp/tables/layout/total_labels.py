"""Find the rows of a table whose labels speak of a total."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Mask
from ..cells.table import Table
from ..cells.total_words import has_word_for_total, is_word_for_total, stands_for_all
from ..cells.vocabulary import word

PIVOT_HEADINGS = (
    "rowlabels", "zeilenbeschriftungen", "etiquettesdelignes", "etiquetasdefila", "etichettediriga",
    "rijlabels", "rotulosdelinha", "radetiketter", "etykietywierszy",
)  # fmt: skip
_ROWS_SAMPLED = 1000  # at each end: subtotals come up again and again, and a grand total is first or last


class Said(NamedTuple):
    """These tell by row whether a label is nothing but a word for a total, has one, or stands for all."""

    plainly: Mask
    in_part: Mask
    for_all: Mask


def is_pivot(table: Table) -> bool:
    """A compact pivot table has its groups and their members in one column, under a heading of its own."""
    return any(word(heading) in PIVOT_HEADINGS for heading in table.headings)


def said_in(table: Table, columns: Iterable[int]) -> Said:
    """Find the rows that speak of a total in any of the `columns`."""
    plainly, in_part, for_all = np.zeros((3, len(table.cells)), bool)
    for column in columns:
        cells = table.cells[:, column]
        sample = {*cells[:_ROWS_SAMPLED], *cells[-_ROWS_SAMPLED:]}
        if _passing(sample, has_word_for_total):
            hinting = _passing(set(cells), has_word_for_total)
            in_part |= table.rows_holding(column, hinting)
            plainly |= table.rows_holding(column, _passing(hinting, is_word_for_total))
        if "" not in sample and (labels := _passing(sample, stands_for_all)):  # among blanks, * is a mark
            for_all |= table.rows_holding(column, labels)
    return Said(plainly, in_part, for_all)


def _passing(cells: Iterable[object], test: Callable[[str], bool]) -> set[str]:
    return {cell for cell in cells if isinstance(cell, str) and test(cell)}
