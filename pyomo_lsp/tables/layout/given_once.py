"""A pivot table, or a merged cell, names each item only in its first row."""

import numpy as np

from ...problem.arrays import Mask
from ..cells.table import Table


def are_given_once(names: list[str]) -> bool:
    given = [name for name in names if name]
    return len(given) < len(names) and len(set(given)) == len(given)


def filled_down(names: list[str]) -> list[str]:
    filled = list(names)
    for r in range(1, len(filled)):
        filled[r] = filled[r] or filled[r - 1]
    return filled


def hand_names_on(table: Table, item: int, rows: Mask) -> None:
    """Where each item is named only once, the `rows` that are to go give their names to the next."""
    names = table.texts(item)
    if are_given_once(names):
        for r in np.flatnonzero(rows[:-1]):
            table.cells[r + 1, item] = names[r + 1] = names[r + 1] or names[r]
