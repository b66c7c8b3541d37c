"""Find a second table that stands under a list of stock or orders, so that the two are not added up."""

import numpy as np

from ...problem.errors import listed
from .cell import filled_texts, text_of
from .grid import Grid
from .numbers import is_number
from .vocabulary import ROLES, word

_ALIKE = [{*ROLES["initial_inventory"], *ROLES["quantity"]}, *map(set, ROLES.values())]
"""Two headings in one of these sets mean the same."""


def leave_out_table_below(table: Grid) -> None:
    """A list that goes on under headings of the same meaning, as for another warehouse, is one table."""
    item = next((c for c, own in enumerate(table.words) if own in ROLES["item"]), None)
    if item is None:
        return
    after_gap = np.flatnonzero(np.diff(table.row_numbers) > 1) + 1
    # A title may stand between the gap and the header.
    is_title = np.count_nonzero(table.cells[after_gap] != "", axis=1) == 1
    headers = np.minimum(after_gap + is_title, len(table.cells) - 1)
    names = table.cells[headers, item].tolist()
    of_items = {name for name in set(names) if word(text_of(name)) in ROLES["item"]}
    for first, header, name in zip(after_gap.tolist(), headers.tolist(), names, strict=True):
        if name in of_items and _is_another_header(table, header):
            _leave_out(table, first, header)
            return


def _is_another_header(table: Grid, row: int) -> bool:
    texts = filled_texts(table.cells[row])
    if len(texts) < 2 or any(map(is_number, texts)) or row == len(table.cells) - 1:
        return False
    below = (word(text_of(cell)) for cell in table.cells[row])
    pairs = [(own, other) for own, other in zip(table.words, below, strict=True) if own and other]
    return not all(own == other or any({own, other} <= alike for alike in _ALIKE) for own, other in pairs)


def _leave_out(table: Grid, first: int, header: int) -> None:
    rows = np.arange(len(table.cells))
    if table.dialect.reads_all_rows:
        table.keep_rows((rows < first) | (rows > header))
        return
    table.warnings.append(
        f"row {table.row_numbers[header]} ({listed(filled_texts(table.cells[header]), 8)}) begins a second "
        "table, which is not read; if its rows continue the first, give --all-rows."
    )
    table.keep_rows(rows < first)
