"""Find the lines of demand that add up other items' lines. A line has a figure for each period."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import listed
from ..cells.total_words import has_word_for_total, is_word_for_total, totalled_names
from ..cells.vocabulary import ROLES
from ..layout.layout import Layout
from ..layout.names import case_key
from ..layout.sum_messages import remark_on_totals, report_sums
from ..layout.sums import Sum, agree, find_sums, members_of
from ..layout.total_labels import Said, is_pivot
from .group_rows import Lines, group_rows
from .line_messages import LineMessages

_NEARLY_TWICE = 1.5  # times the grand total: subtotals double it, less what a filter has taken out


class _Labels(NamedTuple):
    """These tell by line what its name, or another of its cells, says."""

    is_listed: Mask  # in the item table, and so an item
    is_total: Mask  # "Total", which needs no sum to confirm it
    names_a_total: Mask  # "Total" or "Pots Total", but also "Total 5W-30"
    is_nameless: Mask
    has_total_beside: Mask


def _labels_of(names: list[str], item: Indices, said: Mask, listed_items: Collection[str]) -> _Labels:
    """`said` tells by line whether a cell beside its name speaks of a total."""
    is_listed = np.array([case_key(name) in listed_items for name in names], bool)
    names_a_total = np.array([has_word_for_total(name) for name in names], bool)
    is_total = names_a_total & ~is_listed
    is_total[is_total] = [is_word_for_total(names[n]) for n in np.flatnonzero(is_total)]
    # A description such as "Total care" stands on all of an item's lines, and a subtotal's label on one.
    has_other_lines = np.bincount(item, ~said)[item] > 0
    is_nameless = np.array([not name for name in names], bool) & any(names)
    return _Labels(is_listed, is_total, names_a_total, is_nameless, said & has_other_lines)


class TotalLines:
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
        self._messages = LineMessages(layout.table, self._names, self._row, line, layout.row)
        self._figures = replace(layout, names=self._names, item=line).total(values)
        self._labels = _labels_of(self._names, self._item, said.in_part[self._row], listed_items)

    def records(self) -> Mask:
        """Tell which records are totals, and note them in the table."""
        if len(self._names) < 2 or self._labels.is_total.all():
            return np.zeros(len(self._line), bool)
        labelled = self._labelled_sums()
        is_total = self._labels.is_total | self._totals_by_name()
        is_total[[found.line for found in labelled]] = True
        if is_total.all():
            is_total = self._labels.is_total.copy()
        self._remark(is_total)
        if not self._table.dialect.reads_all_rows:
            is_total[self._group_rows(is_total, labelled)] = True
        return is_total[self._line]

    def _marked(self) -> Mask:
        """Tell which lines are totals if they add up."""
        labels = self._labels
        if self._table.dialect.reads_all_rows:
            return labels.is_total | labels.is_nameless
        return (labels.names_a_total & ~labels.is_listed) | labels.is_nameless | labels.has_total_beside

    def _labelled_sums(self) -> list[Sum]:
        marked = self._marked()
        if not marked.any():
            return []

        def accepts(found: Sum) -> bool:
            if self._labels.is_total[found.line] or self._labels.has_total_beside[found.line]:
                return True
            is_of_itself = self._item[found.first] == self._item[found.line]
            return bool(marked[found.line] and not is_of_itself and not marked[found.first])

        downwards = list(range(len(marked)))
        readings = [find_sums(self._figures, order, accepts) for order in (downwards, downwards[::-1])]
        sums = max(readings, key=lambda sums: (len(sums), sum(found.members for found in sums)))
        is_one_copy = len(sums) == 1 and sums[0].members == 1 and len(marked) > 2
        if is_one_copy and self._labels.names_a_total[sums[0].line]:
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
        labels = self._labels
        is_named = is_total & labels.names_a_total
        may_be_items = bool((is_named & ~labels.is_total).any())
        if names := list(dict.fromkeys(self._names[n] for n in np.flatnonzero(is_named))):
            ending = "; --all-rows reads those that may be items." if may_be_items else "."
            table.remarks.append(f"Rows of totals are ignored: {listed(names)}{ending}")
        remark_on_totals(table, self._row[is_total & labels.is_nameless])
        report_sums(table, self._row[is_total & ~is_named & ~labels.is_nameless], is_confirmed=True)
        if not table.dialect.reads_all_rows:
            # Brands begin with such a word too, so there only other subtotals or a filter raise doubt.
            is_likely = may_be_items or bool(table.dialect.filters)
            kept = np.flatnonzero(labels.names_a_total & ~is_total & ~labels.is_listed).tolist()
            doubtful = [n for n in kept if is_likely or is_word_for_total(self._names[n].split()[-1])]
            self._messages.doubt(doubtful, "do not add up")

    def _group_rows(self, is_total: Mask, labelled: list[Sum]) -> list[int]:
        """Find the sums that no word marks, among the lines that are left."""
        first, last = np.flatnonzero(~is_total)[[0, -1]]
        ends = [*range(last + 1, len(is_total)), *range(first)]
        is_listed = self._labels.is_listed
        has_one_line = np.bincount(self._item)[self._item] == 1
        lines = Lines(
            figures=self._figures,
            names=self._names,
            count=~is_total,
            is_item=(is_listed & has_one_line) | self._surely_members(labelled, is_total),
            is_described=self._described(),
            grand_totals=self._figures[ends],
            is_pivot=is_pivot(self._table),
        )
        found, doubtful = group_rows(lines)
        if any(is_listed[own.line] and self._item[own.first] != self._item[own.line] for own in found):
            found = doubtful = []
        rows = sorted(own.line for own in found)
        self._messages.doubt([own.line for own in doubtful if not is_listed[own.line]], "add up others")
        is_kept = ~is_total
        is_kept[rows] = False
        kept = self._figures[is_kept]
        adds_up = agree(lines.grand_totals, kept.sum(axis=0), len(kept), is_lenient=True).all(axis=1)
        self._messages.left_out(rows, is_confirmed=bool(adds_up.any()))
        if ends and np.count_nonzero(is_total) == 1:
            self._compare_with(ends[0], kept.sum())
        return rows

    def _compare_with(self, grand_total: int, demand: float) -> None:
        total = self._figures[grand_total].sum()
        if total > 0 and demand >= _NEARLY_TWICE * total:
            self._messages.exceeded(grand_total, demand / total)

    def _surely_members(self, labelled: list[Sum], is_total: Mask) -> Mask:
        """The members of a total are items. A lone grand total may have matched some of the rows only."""
        is_other_total = is_total.copy()
        is_other_total[[found.line for found in labelled]] = False
        labelled = [found for found in labelled if not is_other_total[found.first : found.last + 1].any()]
        is_member = members_of(labelled, len(is_total))
        has_demand = self._figures.any(axis=1) & ~is_total
        is_lone = len(labelled) == 1 and (labelled[0].members == 1 or is_total[[0, -1]].any())
        return is_member & (not is_lone or bool(is_member[has_demand].all()))

    def _described(self) -> Mask:
        table = self._table
        columns = [c for c in table.spare_columns() if table.words[c] in ROLES["description"]]
        return (table.cells[:, columns][self._row] != "").any(axis=1)
