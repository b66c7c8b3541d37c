"""Take the rows under a header out of their source."""

from itertools import chain, repeat
from operator import eq
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Array, Indices
from ...problem.errors import InputError, blaming
from .cell import Rows, check_extent, text_of
from .sources import Source
from .spellings import spelling
from .vocabulary import KNOWN_WORDS, ROLES, word


class Body(NamedTuple):
    """The `headings` have a blank one in front if the header left it out. Row numbers count from 1."""

    headings: list[str]
    row_numbers: Indices
    cells: Array
    repeated_header_rows: list[int]


def take_body(source: Source, headings: list[str], last_of_header: int) -> Body:
    """Leave out blank rows, and those that repeat the header."""
    below = source.rows[last_of_header + 1 :]
    lengths = np.fromiter(map(len, below), int, len(below))
    blanks = np.fromiter(map(tuple.count, below, repeat("")), int, len(below))
    is_header = np.fromiter(map(eq, below, repeat(source.rows[last_of_header])), bool, len(below))
    kept = np.flatnonzero((blanks < lengths) & ~is_header)
    rows = below if len(kept) == len(below) else [below[r] for r in kept.tolist()]
    row_numbers = kept + last_of_header + 2
    if source.separator and _has_row_names(headings, rows):
        headings = ["", *headings]
    width = len(headings)
    with blaming(source.name):
        check_extent(len(rows), len(rows) * width)
    for r in np.flatnonzero(lengths[kept] != width).tolist():
        row = rows[r]
        if source.separator and any(row[width:]):
            raise InputError(
                f"{source.name}: row {row_numbers[r]} has {len(row)} cells, but the header has {width}; "
                f"put quotation marks around any cell that holds {source.separator!r}"
            )
        rows[r] = row[:width] + ("",) * (width - len(row))
    cells = np.fromiter(chain.from_iterable(rows), object, len(rows) * width).reshape(len(rows), width)
    return Body(headings, row_numbers, cells, (np.flatnonzero(is_header) + last_of_header + 2).tolist())


def _has_row_names(headings: list[str], rows: Rows) -> bool:
    """R writes no heading over its row names, so that every row is one cell longer than the header."""
    first = word(headings[0])
    if not rows or (first in KNOWN_WORDS and first not in ROLES["mean"]):
        return False
    return all(len(row) == len(headings) + 1 and row[-1] and spelling(text_of(row[0])) for row in rows)
