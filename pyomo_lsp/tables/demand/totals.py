"""Find the totals among a forecast's or a history's rows, by their words and by their sums."""

from collections.abc import Collection

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ..cells.table import Table
from ..layout.layout import Layout
from ..layout.subtotals import (
    Figures,
    Subtotals,
    blank_subtotals,
    have_no_labels_of_their_own,
    said_subtotals,
)
from ..layout.sum_messages import remark_on_totals, report_sums, warn_of_sums
from ..layout.total_labels import Said, said_in
from .total_lines import TotalLines

_MOST_LINES = 200_000  # beyond these, an item's rows are looked at as one line
_MOST_GAPS = 4  # figures of the lines for each that the table has


def total_records(layout: Layout, values: Floats, listed_items: Collection[str]) -> Mask:
    """Tell which records are totals, and note them in the table. `values` are by record.

    `listed_items` are the `case_key`s of the item table's names, which are items whatever they look like.
    """
    table = layout.table
    values = np.nan_to_num(values)
    said = said_in(table, table.spare_columns())
    has_repeats = layout.is_bucketed or layout.has_repeats
    is_total = np.zeros(len(values), bool)
    doubtful = np.zeros(len(values), bool)
    if has_repeats:
        is_total, doubtful = _within_items(layout, values, said)
    if "" in layout.names and len(layout.names) > 1:
        labelled = (layout.item == layout.names.index("")) & said.in_part[layout.row] & ~is_total
        remark_on_totals(table, layout.row[labelled])
        is_total |= labelled
    if is_total.all():
        return is_total
    rest = layout.records(~is_total) if is_total.any() else layout
    if not np.bincount(rest.item, minlength=len(rest.names)).all():
        rest = rest.without_unused_items()
    line = _lines_of(rest) if has_repeats and not layout.is_bucketed else rest.item
    is_total[~is_total] = TotalLines(rest, values[~is_total], line, said, listed_items).records()
    warn_of_sums(table, layout.row[doubtful & ~is_total])
    return is_total


def _within_items(layout: Layout, values: Floats, said: Said) -> Subtotals:
    """Find an item's totals over its customers. One of order lines may be dated in any period."""
    table = layout.table
    figures = Figures(layout.row, layout.item if layout.is_bucketed else layout.cell, values)
    found, doubtful = said_subtotals(figures, said)
    are_labelled = bool(found.any())
    if table.dialect.reads_all_rows:
        found &= said.plainly[layout.row]
    elif not are_labelled:
        found, unclear = _without_a_label(layout, figures)
        doubtful |= unclear
    if said.plainly[layout.row[found]].all():
        remark_on_totals(table, layout.row[found])
    else:
        report_sums(table, layout.row[found], is_confirmed=are_labelled)
    return Subtotals(found, doubtful)


def _without_a_label(layout: Layout, figures: Figures) -> Subtotals:
    """Find the totals that leave their customer blank."""
    table = layout.table
    labels = table.spare_columns()
    found, doubtful = blank_subtotals(table, figures, labels)
    if not layout.is_bucketed:
        return Subtotals(found, doubtful)
    if not found.any() and "" not in layout.names:
        found, _ = blank_subtotals(table, figures._replace(group=layout.cell), labels)
    if found.any() and layout.column is None and _may_be_orders(table, layout.row[found]):
        return Subtotals(np.zeros_like(found), doubtful | found)
    return Subtotals(found, doubtful)


def _may_be_orders(table: Table, rows: Indices) -> bool:
    """An order is often as large as two others. A total is not the only one, and has no date of its own."""
    dates = [column for column, use in table.used.items() if use == "period"]
    return len(rows) == 1 or not have_no_labels_of_their_own(table, rows, dates)


def _lines_of(layout: Layout) -> Indices:
    """Where an item comes up again, as for a second customer, its second records make a line."""
    _, first, line = np.unique(
        layout.earlier(layout.cell) * len(layout.names) + layout.item, return_index=True, return_inverse=True
    )
    if len(first) > _MOST_LINES or len(first) * layout.shape[1] > _MOST_GAPS * len(line):
        return layout.item
    return np.argsort(np.argsort(first))[line]
