"""Know a subtotal, or a pivot table's group row, by its sums alone."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Mask
from ..layout.sums import Sum, agree, are_telling, dividing_sums, find_sums, is_in_proportion, members_of

_SHARE_IN_GROUPS = 0.8  # of the lines, in a table that has subtotals throughout
_GROUPS_THAT_TELL = 3  # so many sums that divide a whole table among them are no chance, however small
_LONGEST_CODE = 2  # letters, of a name without digits


@dataclass(frozen=True, kw_only=True)
class Lines:
    """`figures` is lines × periods, and the rest is by line.

    Only those that `count` take part. One that `is_item` for certain is no group row, and one that
    `is_described` is unlikely to be. `grand_totals` are the totals that open or close the table.
    """

    figures: Floats
    names: list[str]
    count: Mask
    is_item: Mask
    is_described: Mask
    grand_totals: Floats
    is_pivot: bool


class GroupRows(NamedTuple):
    """Those that are `found` are left out, and the `doubtful` ones are kept."""

    found: list[Sum]
    doubtful: list[Sum]


def group_rows(lines: Lines) -> GroupRows:
    """A table has them either above their members, as a pivot table does, or below."""
    downwards = np.flatnonzero(lines.count).tolist()
    readings = [_in_order(lines, order) for order in (downwards[::-1], downwards)]

    def merit(reading: GroupRows) -> tuple[int, int, int]:
        in_words = [found for found in reading.found if not is_code(lines.names[found.line])]
        return len(reading.found), len(reading.doubtful), 0 if lines.is_pivot else len(in_words)

    return max(readings, key=merit)


def _in_order(lines: Lines, order: list[int]) -> GroupRows:
    """Look for the sums that are no chance first. The small and the one-member groups are among the rest."""
    figures = lines.figures

    def sums(accepts: Callable[[Sum], bool]) -> list[Sum]:
        return find_sums(figures, order, lambda found: not lines.is_item[found.line] and accepts(found))

    telling = sums(lambda found: are_telling(figures, [found]))
    is_member = members_of(telling, len(figures))
    is_member[[found.line for found in telling]] = False

    def is_free(found: Sum) -> bool:
        """A sum may have taken a small group's row for a member. That group's members are then left over."""
        return not is_member[found.line] or not (is_member[found.first] or is_member[found.last])

    every = dividing_sums(figures, order)
    if not every and (rounded := _rounded_sums(lines, order)):
        return GroupRows(rounded, [])
    if not every or any(lines.is_item[found.line] for found in every):
        every = sums(is_free)
    if not every:
        return GroupRows([], telling)
    if closing := _closing_total(lines, every):
        return GroupRows([*every, closing], [])
    if _make_the_grand_total(lines, every):
        return GroupRows(every, [])
    if _share_in_groups(lines, every) == 1:
        return _weighed(lines, every, telling)
    is_throughout = len(telling) > 1 and _share_in_groups(lines, telling) >= _SHARE_IN_GROUPS
    if is_throughout and not _look_like_items(lines, telling):
        return GroupRows(telling, sorted(set(every) - set(telling)))
    return GroupRows([], telling)


def _weighed(lines: Lines, every: list[Sum], telling: list[Sum]) -> GroupRows:
    """Judge sums that divide the whole table among them."""
    of_several = [found for found in every if found.members > 1]
    if not of_several:  # as a left and a right part have the same demand
        return GroupRows([], every if lines.is_pivot else [])
    if lines.is_pivot:
        return GroupRows(every, [])
    # One item's rows may be fixed shares of its demand, of which the last is a half.
    groups = {own.first for own in of_several if lines.names[own.line] != lines.names[own.first]}
    are_many = len(groups) >= _GROUPS_THAT_TELL
    if _look_like_items(lines, of_several):
        return GroupRows([], every if are_many else telling)
    if are_many or are_telling(lines.figures, of_several) or _are_words_among_codes(lines, every):
        return GroupRows(every, [])
    are_explained = all(is_in_proportion(lines.figures, found) for found in of_several)
    return GroupRows([], [] if are_explained else every)


def _rounded_sums(lines: Lines, order: list[int]) -> list[Sum]:
    """Small sums may be off by whole units, if they divide the table and the grand total bears them out."""
    sums = dividing_sums(lines.figures, order, is_lenient=True) if len(lines.grand_totals) else []
    if not sums or any(lines.is_item[found.line] for found in sums):
        return []
    return sums if _make_the_grand_total(lines, sums, is_lenient=True) else []


def _members(lines: Lines, sums: list[Sum]) -> Mask:
    """Tell which lines are left as items, but for those of zeros."""
    is_left = lines.count & lines.figures.any(axis=1)
    is_left[[found.line for found in sums]] = False
    return is_left


def _share_in_groups(lines: Lines, sums: list[Sum]) -> float:
    return float(members_of(sums, len(lines.names))[_members(lines, sums)].mean())


def _make_the_grand_total(lines: Lines, sums: list[Sum], *, is_lenient: bool = False) -> bool:
    members = lines.figures[_members(lines, sums)]

    def is_made_by(figures: Floats) -> Mask:
        by_period = agree(lines.grand_totals, figures.sum(axis=0), len(members), is_lenient=is_lenient)
        return np.asarray(by_period.all(axis=1))

    # With the sums it is the same, but for rounding, if they are tiny.
    return bool((is_made_by(members) & ~is_made_by(lines.figures[lines.count])).any())


def _closing_total(lines: Lines, sums: list[Sum]) -> Sum | None:
    """Under groups that stand above their members, find a grand total in words that are not known."""
    *members, last = np.flatnonzero(_members(lines, sums)).tolist()
    is_in_group = members_of(sums, len(lines.names))
    if len(members) < 2 or is_in_group[last] or not is_in_group[members].all() or lines.is_item[last]:
        return None
    closing = Sum(last, members[0], members[-1], len(members))
    adds_up = agree(lines.figures[last], lines.figures[members].sum(axis=0), len(members)).all()
    is_clear = are_telling(lines.figures, [closing]) and not _look_like_items(lines, [closing])
    return closing if adds_up and is_clear else None


def _look_like_items(lines: Lines, sums: list[Sum]) -> bool:
    """A lid's demand is that of its two jars, but it has a number and a description as they do."""
    return any(_looks_like(lines, found.line, found.first) for found in sums)


def _are_words_among_codes(lines: Lines, sums: list[Sum]) -> bool:
    """Then a sum need only vary from period to period."""
    members = [lines.names[n] for n in np.flatnonzero(_members(lines, sums))]
    rows = [found.line for found in sums]
    is_in_words = not any(is_code(lines.names[n]) for n in rows)
    return is_in_words and all(map(is_code, members)) and bool(np.ptp(lines.figures[rows], axis=1).any())


def _looks_like(lines: Lines, line: int, member: int) -> bool:
    own = lines.names[line]
    other = lines.names[member]
    if own == other:  # one item's rows
        return False
    return bool(lines.is_described[line]) or (is_code(own) and _pattern(own) == _pattern(other))


def is_code(name: str) -> bool:
    """Tell an item's number, such as HG-10 or A, from words."""
    return len(name) <= _LONGEST_CODE or any(letter.isdigit() for letter in name)


def _pattern(name: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d_]+", "a", name))
