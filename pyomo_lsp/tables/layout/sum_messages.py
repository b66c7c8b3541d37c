"""Tell the user which rows were taken for totals by their figures, and which may be totals."""

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import listed
from ..cells.cell import text_of
from ..cells.dialect import flag_with
from ..cells.table import Table

READS_THEM = "--all-rows reads them"
_MOST_VALUES = 12  # in a flag that is still to be typed


def say_left_out(table: Table, shown: str, *, is_confirmed: bool) -> None:
    """Unless a word or a grand total has confirmed the sums, they may be chance."""
    finding = f"that add up others are ignored: {shown}; {READS_THEM}."
    if is_confirmed:
        table.remarks.append(f"Rows {finding}")
    else:
        table.warnings.append(f"rows {finding}")


def say_kept(table: Table, shown: str, reason: str, flag: str | None) -> None:
    """`flag` would leave them out."""
    fix = f"leave them out with {flag}" if flag else "delete them"
    table.warnings.append(f"these count, but may be totals that {reason}: {shown}. If they are, {fix}.")


def remark_on_totals(table: Table, rows: Indices) -> None:
    if rows.size:
        numbers = np.unique(table.row_numbers[rows]).tolist()
        table.remarks.append(f"Rows of totals are ignored: {listed(numbers)}.")


def report_sums(table: Table, rows: Indices, *, is_confirmed: bool) -> None:
    if rows.size:
        say_left_out(table, shown_rows(table, rows), is_confirmed=is_confirmed)


def warn_of_sums(table: Table, rows: Indices) -> None:
    if rows.size:
        say_kept(table, shown_rows(table, rows), "add up an item's other rows", excluding(table, rows))


def shown_rows(table: Table, rows: Indices) -> str:
    numbers = np.unique(table.row_numbers[rows]).tolist()
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers)}"


def excluding(table: Table, rows: Indices) -> str | None:
    """Write the --exclude that leaves out these rows and no others, if a column of labels sets them apart."""
    item = table.column_of("item")
    is_other = np.ones(len(table.cells), bool)
    is_other[rows] = False
    labels = [c for c in table.spare_columns() if not table.is_numeric(c) or c < len(table.headings) - 1]
    for column in ([] if item is None else [item]) + sorted(labels, key=table.is_numeric):
        own = dict.fromkeys(table.cells[np.unique(rows), column])
        is_apart = len(own) <= _MOST_VALUES and own.keys().isdisjoint(table.cells[is_other, column])
        if is_apart and table.words[column]:
            return flag_with("--exclude", table.headings[column], list(map(text_of, own)))
    return None
