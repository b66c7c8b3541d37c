"""Find the rows that add up one item's other rows, as a total over its customers or locations does."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices, Mask, divided
from ..cells.measures import Measure, measure_of
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from .sums import agree
from .total_labels import Said

MOST_LEVELS = 3  # of subtotals within subtotals, each of which counts the rows once more
_SHARE_THAT_ADDS_UP = 0.8  # of the groups; a filter or a typed figure may have spoilt the rest
_DECIMALS = 6  # to which a single figure must be a sum, where no word says that it is one


class Figures(NamedTuple):
    """Each of the `values` stands in a `row` of the table, and belongs to a `group` that may have a total."""

    row: Indices
    group: Indices
    values: Floats


class Subtotals(NamedTuple):
    """These are by figure. The `doubtful` ones may as well be true rows."""

    found: Mask
    doubtful: Mask


def said_subtotals(figures: Figures, said: Said) -> Subtotals:
    """Find the rows that say "Total" and add up. One that does not may be for a customer of that name."""
    nothing = np.zeros(len(figures.row), bool)
    plainly = said.plainly[figures.row]
    has_others = np.bincount(figures.group, ~plainly)[figures.group] > 0
    for marked in (said.in_part[figures.row], plainly):
        found, most_members = _adding_up(figures, marked, is_exact=False)
        # One figure that equals one other shows little, unless the label leaves no doubt.
        if found.any() and (most_members > 1 or plainly[found].any() or found.sum() > 1):
            return Subtotals(found | (plainly & has_others), nothing)
    found, most_members = _adding_up(figures, said.for_all[figures.row], is_exact=False)
    return Subtotals(found if most_members > 1 else nothing, plainly & has_others)


def blank_subtotals(table: Table, figures: Figures, columns: list[int]) -> Subtotals:
    """Find the rows that leave one of the `columns` of labels blank, and add up those that fill it."""
    doubtful = np.zeros(len(figures.row), bool)
    best = np.zeros(len(figures.row), bool)
    for column in columns:
        is_blank = table.cells[:, column] == ""
        if not is_blank.any() or _is_a_figure(table, column):
            continue
        found, most_members = _adding_up(figures, is_blank[figures.row], is_exact=True)
        if most_members > 1 and have_no_labels_of_their_own(table, np.unique(figures.row[found]), columns):
            best |= found
        elif most_members > 1 or table.words[column] in ROLES["store"]:
            doubtful |= found
    return Subtotals(best, doubtful & ~best)


def unlabelled_subtotals(figures: Figures) -> Mask:
    """Find each group's last row, if in all groups it adds up the others. No word confirms that."""
    count = np.bincount(figures.group)
    last = np.zeros(len(count), int)
    last[figures.group] = np.arange(len(figures.group))
    marked = np.zeros(len(figures.group), bool)
    marked[last[count > 0]] = True
    found, _ = _adding_up(figures, marked, is_exact=True)
    distinct = np.unique(figures.values[found & (count[figures.group] > 2)])
    return found if len(distinct) > 1 else np.zeros(len(found), bool)


def _adding_up(figures: Figures, marked: Mask, *, is_exact: bool) -> tuple[Mask, int]:
    """Give the `marked` figures that add up their group's others, and the most members that any has.

    Give none unless they do so in nearly all groups.
    """
    if not marked.any():
        return marked, 0
    group = figures.group
    totals = np.bincount(group, figures.values * marked).astype(float)
    added = np.bincount(group, figures.values * ~marked)
    count = np.bincount(group, marked)
    members = np.bincount(group, ~marked).astype(float)
    # Nested subtotals together come to a multiple of their members. Returns may make both negative.
    levels = divided(totals / np.where(added < 0, -1, 1), np.abs(added), 1.0).round()
    levels = levels.clip(1, np.clip(count, 1, MOST_LEVELS))
    if is_exact:
        adds_up = (totals - levels * added).round(_DECIMALS) == 0
    else:
        adds_up = agree(totals, levels * added, members)
    has_both = (count > 0) & (members > 0)
    tells = has_both & ((totals != 0) | (added != 0))
    if not tells.any() or adds_up[tells].mean() < _SHARE_THAT_ADDS_UP:
        return np.zeros(len(marked), bool), 0
    return marked & (adds_up & has_both)[group], int(members[adds_up & tells].max())


def closing_sums(values: Floats, marked: Mask) -> bool:
    """Tell whether all `marked` rows add up the other rows since an earlier one, or up to a later one.

    Some must have more than one member, or else they may merely repeat a quantity.
    """
    rows = np.flatnonzero(marked)
    reach = np.cumsum(values * ~marked)
    edges = np.array([0, *reach[rows], reach[-1]]).round(_DECIMALS)
    padded = np.pad(values, 1)
    for step in (-1, 1):
        adds_up = np.isin((reach[rows] + step * values[rows]).round(_DECIMALS), edges)
        has_several = (values[rows] != padded[rows + 1 + step]) & (values[rows] != 0)
        if adds_up.all() and has_several.any():
            return True
    return False


def have_no_labels_of_their_own(table: Table, rows: Indices, columns: Iterable[int]) -> bool:
    """A total has no date, order or place but its neighbour's. Other columns of numbers are added up too."""
    texts = np.array([c for c in columns if not table.is_numeric(c)], int)
    own = table.cells[np.ix_(rows, texts)]
    for step in (-1, 1):
        neighbours = table.cells[np.ix_((rows + step).clip(0, len(table.cells) - 1), texts)]
        has_neighbour = (rows + step >= 0) & (rows + step < len(table.cells))
        is_handed_on = (neighbours == "") & (texts == table.column_of("item")) & (step == 1)
        if ((own == "") | (((own == neighbours) | is_handed_on) & has_neighbour[:, None])).all():
            return True
    return False


def _is_a_figure(table: Table, column: int) -> bool:
    """A blank among received quantities or prices marks no total, while one among numbered bins does."""
    is_measure = measure_of(table.headings[column]) is not Measure.OTHER
    return table.is_numeric(column) and (is_measure or table.words[column] in ROLES["received"])
