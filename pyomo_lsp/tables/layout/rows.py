"""Drop the rows that are notes or totals, and fill in the names that are given only once."""

import re
from collections.abc import Iterable

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import InputError, listed
from ..cells.cell import text_of
from ..cells.spellings import names_a_period
from ..cells.table import Table
from .names import numbered
from .subtotals import (
    Figures,
    blank_subtotals,
    closing_sums,
    have_no_labels_of_their_own,
    said_subtotals,
    unlabelled_subtotals,
)
from .total_words import hints_at_total, said_in, says_total

READS_THEM = "--all-rows reads them"

_LONGEST_CODE = 5  # characters of a place such as W1, which reads as a week
_HAS_A_WORD = re.compile(r"[^\W\d_]{2}")  # which spares a million timestamps a closer look
_PROSE = re.compile(r": |\S+ \S+ \S+ \S|^\(?\d+ rows|^end\b", re.IGNORECASE)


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
        closes = is_comment or _PROSE.search(text) or says_total(text) or (after_gap and " " in text)
        if r == last and closes:
            is_note[r] = True
            last -= 1
        elif is_comment:
            is_note[r] = True
    drop_rows(table, is_note, "notes")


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
            is_total[r] = says_total(text_of(table.cells[r, item])) or not _is_dated(table, r, labels)
    _hand_names_on(table, is_total)
    drop_rows(table, is_total, "totals")
    if table.dialect.reads_all_rows or len(table.cells) < 2:
        return
    if item is not None:
        _drop_closing_sums(table, item, [figures])
    _drop_sums_of_an_item(table, item, figures, labels)


def _is_dated(table: Table, row: int | np.integer, columns: list[int]) -> bool:
    """A line with an item and a date is an order, though its supplier may be called Total."""
    return any(
        names_a_period(text) and len(text) > _LONGEST_CODE for text in map(text_of, table.cells[row, columns])
    )


def _hand_names_on(table: Table, totals: Mask) -> None:
    """A total above its members may be the only row that names their item."""
    item = table.column_of("item")
    if item is not None and totals.any() and _are_given_once(names := table.texts(item)):
        for r in np.flatnonzero(totals[:-1]):
            if not hints_at_total(names[r]):
                table.cells[r + 1, item] = names[r + 1] = names[r + 1] or names[r]


def _drop_sums_of_an_item(table: Table, item: int | None, column: int, labels: list[int]) -> None:
    names = table.texts(item)
    if _are_given_once(names):
        names = _filled(names)
    distinct, group = numbered(names)
    values = _figures_in(table, column) if len(distinct) < len(names) else None
    if values is None:
        return
    figures = Figures(np.arange(len(names)), group, values)
    labels = [c for c in labels if c != item]
    found, doubtful = said_subtotals(figures, said_in(table, labels))
    if not found.any():
        found, unclear = blank_subtotals(table, figures, labels)
        doubtful |= unclear
    if not found.any():
        warn_of_sums(table, np.flatnonzero(doubtful | unlabelled_subtotals(figures)))
    _drop_sums(table, found)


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
            _drop_sums(table, marked)
            return


def _figures_in(table: Table, column: int) -> Floats | None:
    """Give None if a cell is no number. Whoever reads the column reports it, if its row counts."""
    try:
        return np.nan_to_num(table.numbers(np.arange(len(table.cells)), column))
    except InputError:
        return None


def _drop_sums(table: Table, rows: Mask) -> None:
    if rows.any():
        remark_on_sums(table, np.flatnonzero(rows))
        _hand_names_on(table, rows)
        table.keep_rows(~rows)


def remark_on_sums(table: Table, rows: Indices) -> None:
    if rows.size:
        table.remarks.append(f"Rows that add up others are ignored: {_shown(table, rows)}; {READS_THEM}.")


def warn_of_sums(table: Table, rows: Indices) -> None:
    if rows.size:
        table.warnings.append(
            f"these count, but look like totals of the same item's other rows: {_shown(table, rows)}. "
            "If they are, delete them, or leave them out with --exclude HEADING=VALUE."
        )


def _shown(table: Table, rows: Indices) -> str:
    numbers = np.unique(table.row_numbers[rows]).tolist()
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers)}"


def drop_sums_over_periods(table: Table, item: int | None, period: int) -> None:
    """Drop the rows of a long table whose period is "Total", or is blank in what looks like a total."""
    labels = table.texts(period)
    distinct = set(labels)
    totals = {label for label in distinct if _HAS_A_WORD.search(label) and hints_at_total(label)}
    if item is not None and says_total(text_of(table.cells[-1, item])) and labels[-1] not in labels[:-1]:
        totals.add(labels[-1])  # a spreadsheet adds numbered periods up with the rest
    totals.discard("")
    if not totals and "" not in distinct:
        return
    is_sum = np.fromiter(map(totals.__contains__, labels), bool)
    if "" in distinct:
        is_blank = table.cells[:, period] == ""
        for r in np.flatnonzero(is_blank):
            is_sum[r] = _has_word_for_total(table, r, item)
        is_sum[-1] |= is_blank[-1] and (item is None or table.cells[-1, item] == "")
    _hand_names_on(table, is_sum)
    drop_rows(table, is_sum, "totals")
    if "" in distinct and not table.dialect.reads_all_rows:
        _drop_closing_sums(table, period, table.spare_numbers())


def _has_word_for_total(table: Table, row: int | np.integer, item: int | None) -> bool:
    """Beside an item's name, another cell must say so plainly: "Total care" may be its description."""
    name = "" if item is None else text_of(table.cells[row, item])
    texts = [cell for cell in table.cells[row] if cell and isinstance(cell, str)]
    return hints_at_total(name) or any(map(says_total if name else hints_at_total, texts))


def drop_rows(table: Table, rows: Mask, what: str) -> None:
    if rows.any():
        table.remarks.append(f"Rows of {what} are ignored: {listed(table.row_numbers[rows].tolist())}.")
        table.keep_rows(~rows)


def drop_lines(table: Table, rows: Mask, item_heading: str | None) -> None:
    """Drop rows before the table is laid out. In a pivot table, an item's first row hands its name on."""
    item = table.column("item", item_heading, first_wins=True)
    if item is not None:
        del table.used[item]  # for the layout to find
        names = table.texts(item)
        if _are_given_once(names):
            for r in np.flatnonzero(rows[:-1]):
                table.cells[r + 1, item] = names[r + 1] = names[r + 1] or names[r]
    table.keep_rows(~rows)


def fill_down(table: Table, column: int) -> None:
    """A pivot table, or a merged cell, names each item only in its first row."""
    names = table.texts(column)
    if _are_given_once(names):
        table.cells[:, column] = _filled(names)


def _filled(names: list[str]) -> list[str]:
    filled = list(names)
    for r in range(1, len(filled)):
        filled[r] = filled[r] or filled[r - 1]
    return filled


def _are_given_once(names: list[str]) -> bool:
    given = [name for name in names if name]
    return len(given) < len(names) and len(set(given)) == len(given)
