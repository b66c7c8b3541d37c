"""Read a column of scrap, of an item or of a line of the bill."""

import re

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import InputError, quoted
from ..cells.bill_vocabulary import SCRAP_IN_PERCENT
from ..cells.table import Table
from ..cells.units import unit_of
from .item_table import refuse_negative

_MOST_LIKELY_SHARE = 0.25  # a bare 0.5 is as likely to mean half a percent


def has_percent_sign(table: Table, rows: Indices, column: int) -> Mask:
    cells = table.cells[rows, column]
    return np.array([str(cell).endswith("%") for cell in cells], bool)


def read_scrap(table: Table, rows: Indices, column: int) -> Floats:
    """Give each row's scrap as a share, or NaN. Unlike a service level, 0.5 may well be in percent."""
    values = table.numbers(rows, column, percent=True)
    refuse_negative(table, rows, column, values)
    heading = table.headings[column]
    is_bare = ~has_percent_sign(table, rows, column)
    largest = np.nan_to_num(values[is_bare]).max(initial=0)
    is_in_percent = unit_of(heading).is_percent or re.search("%|pct|prozent", heading.lower())
    if is_in_percent or table.words[column] in SCRAP_IN_PERCENT.split():
        if 0 < largest < _MOST_LIKELY_SHARE:
            table.warnings.append(
                f"{table.title(column)} is in percent, so {largest:g} is taken as {largest:g}%; if it "
                f"means {100 * largest:g}%, change the heading to a plain 'Scrap'."
            )
        return np.where(is_bare, (values / 100).round(15), values)
    for row in rows[is_bare & (values >= 1)]:
        raise InputError(
            f"{table.place(row, column)}: {quoted(table.cells[row, column])} could be a percentage, a factor "
            "or pieces; write scrap as 2% or 0.02, or put % in the heading"
        )
    if largest >= _MOST_LIKELY_SHARE:
        table.warnings.append(
            f"{table.title(column)} states no unit, so {largest:g} is taken as {100 * largest:g}%; if it "
            f"means {largest:g}%, put % in the heading."
        )
    return values
