"""Find the totals among a forecast's or a history's rows, by their words and by their sums."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import listed
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from ..layout.layout import Layout
from ..layout.names import case_key
from ..layout.rows import remark_on_sums, warn_of_sums
from ..layout.subtotals import Figures, Subtotals, blank_subtotals, said_subtotals
from ..layout.sums import Sum, agree, find_sums, members_of
from ..layout.total_words import Said, hints_at_total, is_pivot, said_in, says_total, totalled_names
from .group_rows import Lines, group_rows
from .line_notes import LineNotes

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
        _remark_on_rows(table, layout.row[labelled])
        is_total |= labelled
    if is_total.all():
        return is_total
    rest = layout.records(~is_total) if is_total.any() else layout
    if not np.bincount(rest.item, minlength=len(rest.names)).all():
        rest = rest.without_unused_items()
    line = _lines_of(rest) if has_repeats and not layout.is_bucketed else rest.item
    is_total[~is_total] = _Totals(rest, values[~is_total], line, said, listed_items).records()
    warn_of_sums(table, layout.row[doubtful & ~is_total])
    return is_total


def _within_items(layout: Layout, values: Floats, said: Said) -> Subtotals:
    """Find an item's totals over its customers. One of order lines may be dated in any period."""
    table = layout.table
    figures = Figures(layout.row, layout.item if layout.is_bucketed else layout.cell, values)
    found, doubtful = said_subtotals(figures, said)
    if table.dialect.reads_all_rows:
        found &= said.plainly[layout.row]
    elif not found.any():
        labels = table.spare_columns()
        found, unclear = blank_subtotals(table, figures, labels)
        doubtful |= unclear
        if layout.is_bucketed and not found.any() and "" not in layout.names:
            found, _ = blank_subtotals(table, figures._replace(group=layout.cell), labels)
    if said.plainly[layout.row[found]].all():
        _remark_on_rows(table, layout.row[found])
    else:
        remark_on_sums(table, layout.row[found])
    return Subtotals(found, doubtful)


def _remark_on_rows(table: Table, rows: Indices) -> None:
    if rows.size:
        table.remarks.append(
            f"Rows of totals are ignored: {listed(np.unique(table.row_numbers[rows]).tolist())}."
        )


def _lines_of(layout: Layout) -> Indices:
    """Where an item comes up again, as for a second customer, its second records make a line."""
    _, first, line = np.unique(
        layout.earlier(layout.cell) * len(layout.names) + layout.item, return_index=True, return_inverse=True
    )
    if len(first) > _MOST_LINES or len(first) * layout.shape[1] > _MOST_GAPS * len(line):
        return layout.item
    return np.argsort(np.argsort(first))[line]


class _Totals:
    """This finds the lines that add up other lines. `line` has each record's."""

    def __init__(
        self, layout: Layout, values: Floats, line: Indices, said: Said, listed_items: Collection[str]
    ) -> None:
        self._table = layout.table
        self._line = line
        first = np.full(line.max() + 1, len(line))
        np.minimum.at(first, line, np.arange(len(line)))
        self._row = layout.row[first]
        self._item = layout.item[first]
        self._names = [layout.names[k] for k in self._item]
        self._notes = LineNotes(layout.table, self._names, self._row)
        self._figures = replace(layout, names=self._names, item=self._line).total(values)
        self._is_listed = np.array([case_key(name) in listed_items for name in self._names], bool)
        self._is_hinted = np.array([hints_at_total(name) for name in self._names], bool)
        self._is_nameless = np.array([not name for name in self._names], bool) & (len(layout.names) > 1)
        self._is_sure = self._is_hinted & ~self._is_listed
        self._is_sure[self._is_sure] = [says_total(self._names[n]) for n in np.flatnonzero(self._is_sure)]
        # A description such as "Total care" stands on all of an item's lines, and a subtotal's label on one.
        has_label = said.in_part[self._row]
        self._has_label = has_label & (np.bincount(self._item, ~has_label)[self._item] > 0)

    def records(self) -> Mask:
        """Tell which records are totals, and note them in the table."""
        if len(self._names) < 2 or self._is_sure.all():
            return np.zeros(len(self._line), bool)
        labelled = self._labelled_sums()
        is_total = self._is_sure | self._totals_by_name()
        is_total[[found.line for found in labelled]] = True
        if is_total.all():
            is_total = self._is_sure.copy()
        self._remark(is_total)
        if not self._table.dialect.reads_all_rows:
            is_total[self._group_rows(is_total, labelled)] = True
        return is_total[self._line]

    def _marked(self) -> Mask:
        """Tell which lines are totals if they add up."""
        if self._table.dialect.reads_all_rows:
            return self._is_sure | self._is_nameless
        return (self._is_hinted & ~self._is_listed) | self._is_nameless | self._has_label

    def _labelled_sums(self) -> list[Sum]:
        marked = self._marked()
        if not marked.any():
            return []

        def accepts(found: Sum) -> bool:
            if self._is_sure[found.line] or self._has_label[found.line]:
                return True
            is_of_itself = self._item[found.first] == self._item[found.line]
            return bool(marked[found.line] and not is_of_itself and not marked[found.first])

        downwards = list(range(len(marked)))
        readings = [find_sums(self._figures, order, accepts) for order in (downwards, downwards[::-1])]
        sums = max(readings, key=lambda sums: (len(sums), sum(found.members for found in sums)))
        if len(sums) == 1 and sums[0].members == 1 and len(marked) > 2 and self._is_hinted[sums[0].line]:
            return []  # an item such as "Total care" may have its neighbour's demand
        return sums

    def _totals_by_name(self) -> Mask:
        """Find "A Total" with all of A's demand, and a grand total, wherever they stand."""
        marked = self._marked()
        is_total = np.zeros(len(marked), bool)
        if not marked.any():
            return is_total
        demand: Counter[str] = Counter()
        for name, size in zip(self._names, self._figures.sum(axis=1).tolist(), strict=True):
            demand[name] += size
        grand_total = self._figures[~marked].sum(axis=0)
        members = int(np.count_nonzero(~marked))
        for n in np.flatnonzero(marked & self._figures.any(axis=1)):
            name = self._names[n]
            is_of_one = any(np.isclose(demand[name], demand[other]) for other in totalled_names(name))
            is_total[n] = is_of_one or agree(self._figures[n], grand_total, members).all()
        for n in np.flatnonzero(marked & ~self._figures.any(axis=1)):  # of a group without demand
            is_total[n] = any(
                other in demand and not demand[other] for other in totalled_names(self._names[n])
            )
        return is_total

    def _remark(self, is_total: Mask) -> None:
        table = self._table
        is_named = is_total & self._is_hinted
        if names := list(dict.fromkeys(self._names[n] for n in np.flatnonzero(is_named))):
            may_be_items = (is_named & ~self._is_sure).any()
            ending = "; --all-rows reads those that may be items." if may_be_items else "."
            table.remarks.append(f"Rows of totals are ignored: {listed(names)}{ending}")
        _remark_on_rows(table, self._row[is_total & self._is_nameless])
        remark_on_sums(table, self._row[is_total & ~self._is_hinted & ~self._is_nameless])
        kept = np.flatnonzero(self._is_hinted & ~is_total & ~self._is_listed).tolist()
        if not table.dialect.reads_all_rows:
            # Brands begin with such a word too, so there only other subtotals or a filter raise doubt.
            is_likely = bool(is_total[self._is_hinted & ~self._is_sure].any() or table.dialect.filters)
            doubtful = [n for n in kept if is_likely or says_total(self._names[n].split()[-1])]
            self._notes.doubt(doubtful, "do not add up")

    def _group_rows(self, is_total: Mask, labelled: list[Sum]) -> list[int]:
        """Find the sums that no word marks, among the lines that are left."""
        first, last = np.flatnonzero(~is_total)[[0, -1]]
        ends = [*range(last + 1, len(is_total)), *range(first)]
        has_one_line = np.bincount(self._item)[self._item] == 1
        lines = Lines(
            figures=self._figures,
            names=self._names,
            count=~is_total,
            is_item=(self._is_listed & has_one_line) | self._surely_members(labelled, is_total),
            is_described=self._described(),
            grand_totals=self._figures[ends],
            is_pivot=is_pivot(self._table),
        )
        found, doubtful = group_rows(lines)
        if any(self._is_listed[own.line] and self._item[own.first] != self._item[own.line] for own in found):
            found = doubtful = []
        rows = sorted(own.line for own in found)
        self._notes.doubt([own.line for own in doubtful if not self._is_listed[own.line]], "add up others")
        self._notes.left_out(rows, is_sure=len(rows) > 1 or bool(ends))
        if ends and not found and not doubtful and self._is_counted_twice(ends[0], is_total):
            self._notes.counted_twice(ends[0])
        return rows

    def _surely_members(self, labelled: list[Sum], is_total: Mask) -> Mask:
        """The members of a total are items. A lone grand total may have matched some of the rows only."""
        is_other_total = is_total.copy()
        is_other_total[[found.line for found in labelled]] = False
        labelled = [found for found in labelled if not is_other_total[found.first : found.last + 1].any()]
        is_member = members_of(labelled, len(is_total))
        has_demand = self._figures.any(axis=1) & ~is_total
        is_lone = len(labelled) == 1 and (labelled[0].members == 1 or is_total[[0, -1]].any())
        return is_member & (not is_lone or bool(is_member[has_demand].all()))

    def _is_counted_twice(self, grand_total: int, is_total: Mask) -> bool:
        added = self._figures[~is_total].sum(axis=0)
        total = self._figures[grand_total]
        is_multiple = any(agree(added, times * total, len(is_total)).all() for times in (2, 3))
        return is_multiple and bool(total.any()) and np.count_nonzero(is_total) == 1

    def _described(self) -> Mask:
        table = self._table
        columns = [c for c in table.spare_columns() if table.words[c] in ROLES["description"]]
        return (table.cells[:, columns][self._row] != "").any(axis=1)
