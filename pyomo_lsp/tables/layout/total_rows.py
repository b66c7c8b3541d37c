"""Drop the rows of totals from a list, such as stock by location, or from a long table."""

import re
from collections.abc import Iterable

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import InputError
from ..cells.cell import text_of
from ..cells.spellings import names_a_period
from ..cells.table import Table
from ..cells.total_words import has_word_for_total, is_word_for_total
from .given_once import are_given_once, filled_down, hand_names_on
from .names import numbered
from .subtotals import (
    Figures,
    blank_subtotals,
    closing_sums,
    have_no_labels_of_their_own,
    said_subtotals,
    unlabelled_subtotals,
)
from .sum_messages import remark_on_totals, report_sums, warn_of_sums
from .total_labels import said_in

_LONGEST_PLACE = 5  # characters of a place such as W1, which reads as a week
_HAS_A_WORD = re.compile(r"[^\W\d_]{2}")  # which spares a million timestamps a closer look


def drop_totals(table: Table, figures: int) -> None:
    """Drop the totals of a list with one column of `figures`, such as stock by location.

    They say "Total" in some column, or leave a label blank and add up the rows next to them.
    """
    labels = [c for c in range(len(table.headings)) if c != figures]
    said = said_in(table, labels)
    item = table.column_of("item")
    is_nameless = np.zeros(len(table.cells), bool) if item is None else table.cells[:, item] == ""
    is_total = said.plainly | (said.in_part & is_nameless)
    if item is not None:
        for r in np.flatnonzero(is_total & ~is_nameless).tolist():
            is_total[r] = is_word_for_total(text_of(table.cells[r, item])) or not _is_dated(table, r, labels)
    _drop_labelled(table, is_total)
    if table.dialect.reads_all_rows or len(table.cells) < 2:
        return
    if item is not None:
        _drop_closing_sums(table, item, [figures])
    _drop_sums_of_an_item(table, item, figures, labels)


def _is_dated(table: Table, row: int | np.integer, columns: list[int]) -> bool:
    """A line with an item and a date is an order, though its supplier may be called Total."""
    return any(
        names_a_period(text) and len(text) > _LONGEST_PLACE
        for text in map(text_of, table.cells[row, columns])
    )


def _drop_labelled(table: Table, totals: Mask) -> None:
    remark_on_totals(table, np.flatnonzero(totals))
    _hand_names_on(table, totals)
    table.keep_rows(~totals)


def _hand_names_on(table: Table, totals: Mask) -> None:
    """A total above its members may be the only row that names their item."""
    item = table.column_of("item")
    if item is not None and totals.any():
        names = table.texts(item)
        name_an_item = totals.copy()
        name_an_item[totals] = [not has_word_for_total(names[r]) for r in np.flatnonzero(totals)]
        hand_names_on(table, item, name_an_item)


def _drop_sums_of_an_item(table: Table, item: int | None, column: int, labels: list[int]) -> None:
    names = table.texts(item)
    if are_given_once(names):
        names = filled_down(names)
    distinct, group = numbered(names)
    values = _figures_in(table, column) if len(distinct) < len(names) else None
    if values is None:
        return
    figures = Figures(np.arange(len(names)), group, values)
    labels = [c for c in labels if c != item]
    found, doubtful = said_subtotals(figures, said_in(table, labels))
    are_labelled = bool(found.any())
    if not are_labelled:
        found, unclear = blank_subtotals(table, figures, labels)
        doubtful |= unclear
    if not found.any():
        warn_of_sums(table, np.flatnonzero(doubtful | unlabelled_subtotals(figures)))
    _drop_sums(table, found, is_confirmed=are_labelled)


def _drop_closing_sums(table: Table, blank: int, columns: Iterable[int]) -> None:
    """Drop the rows that leave the column `blank`, if they add up the rows around in one of the `columns`."""
    marked = table.cells[:, blank] == ""
    if not marked.any() or marked.all():
        return
    if not have_no_labels_of_their_own(table, np.flatnonzero(marked), range(len(table.headings))):
        # Where a pivot table names an item once, its other rows have labels, and only the totals have none.
        texts = [c for c in range(len(table.headings)) if not table.is_numeric(c)]
        marked &= (table.cells[:, texts] == "").all(axis=1)
    for column in columns if marked.any() else ():
        if (values := _figures_in(table, column)) is not None and closing_sums(values, marked):
            _drop_sums(table, marked, is_confirmed=False)
            return


def _figures_in(table: Table, column: int) -> Floats | None:
    """Give None if a cell is no number. Whoever reads the column reports it, if its row counts."""
    try:
        return np.nan_to_num(table.numbers(np.arange(len(table.cells)), column))
    except InputError:
        return None


def _drop_sums(table: Table, rows: Mask, *, is_confirmed: bool) -> None:
    if rows.any():
        report_sums(table, np.flatnonzero(rows), is_confirmed=is_confirmed)
        _hand_names_on(table, rows)
        table.keep_rows(~rows)


def drop_sums_over_periods(table: Table, item: int | None, period: int) -> None:
    """Drop the rows of a long table whose period is "Total", or is blank in what looks like a total."""
    labels = table.texts(period)
    distinct = set(labels)
    totals = {label for label in distinct if _HAS_A_WORD.search(label) and has_word_for_total(label)}
    if (
        item is not None
        and is_word_for_total(text_of(table.cells[-1, item]))
        and labels[-1] not in labels[:-1]
    ):
        totals.add(labels[-1])  # a spreadsheet adds numbered periods up with the rest
    totals.discard("")
    if not totals and "" not in distinct:
        return
    is_sum = np.fromiter(map(totals.__contains__, labels), bool)
    if "" in distinct:
        is_blank = table.cells[:, period] == ""
        for r in np.flatnonzero(is_blank):
            is_sum[r] = _is_labelled_total(table, r, item)
        is_sum[-1] |= is_blank[-1] and (item is None or table.cells[-1, item] == "")
    _drop_labelled(table, is_sum)
    if "" in distinct and not table.dialect.reads_all_rows:
        _drop_closing_sums(table, period, table.spare_numbers())


def _is_labelled_total(table: Table, row: int | np.integer, item: int | None) -> bool:
    """Beside an item's name, another cell must say so plainly: "Total care" may be its description."""
    name = "" if item is None else text_of(table.cells[row, item])
    texts = [cell for cell in table.cells[row] if cell and isinstance(cell, str)]
    return has_word_for_total(name) or any(map(is_word_for_total if name else has_word_for_total, texts))
