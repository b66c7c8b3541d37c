"""Find the lines of figures that add up the lines next to them. A line has a figure for each period."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Mask

_ROUNDING = 2e-3  # a total of figures with a few significant digits may be off by this share
_MOST_ROUNDING = 0.02  # whole units may be off by a half each, but small figures would then match anything
_LEAST_BITS = 9  # of evidence, beyond those that pay for trying every line
_WHOLE_UNITS = 0.75  # by which a rounded member may differ from its share of a rounded sum


class Sum(NamedTuple):
    """A `line` adds up so many `members`, which lie from `first` to `last`. Zero lines do not count."""

    line: int
    first: int
    last: int
    members: int


def agree(total: Floats, added: Floats, members: int | Floats, *, is_lenient: bool = False) -> Mask:
    """Tell whether each `total` is what so many `members` have `added` up to, but for rounding.

    Small figures may be off by whole units only if it `is_lenient`, which needs other evidence.
    """
    size = np.abs(total)
    of_whole_units = np.minimum((members + 1) / 2, np.inf if is_lenient else _MOST_ROUNDING * size)
    return np.abs(total - added) <= np.maximum(_ROUNDING * size, of_whole_units)


def find_sums(figures: Floats, lines: list[int], accepts: Callable[[Sum], bool]) -> list[Sum]:
    """Go through `lines`, and give those that add up a run of lines just before them.

    A sum that the caller `accepts` is no member of later ones, so sums may be nested. To find those that
    stand above their members, give the lines backwards.
    """
    sizes = np.abs(figures.sum(axis=1)).tolist()
    members: list[int] = []
    reach = [0.0]  # the sizes of the first members, added up
    added = np.zeros((len(lines) + 1, figures.shape[1]))  # the same by period
    found = []
    for line in lines:
        size = sizes[line]
        if not size:
            continue
        end = len(members)
        start = _nearest(reach, reach[-1] - size)
        if start < end and abs(reach[-1] - reach[start] - size) <= _MOST_ROUNDING * size:
            first, last = sorted((members[start], members[-1]))
            candidate = Sum(line, first, last, end - start)
            if agree(figures[line], added[end] - added[start], end - start).all() and accepts(candidate):
                found.append(candidate)
                continue
        members.append(line)
        reach.append(reach[-1] + size)
        added[end + 1] = added[end] + figures[line]
    return found


def dividing_sums(figures: Floats, lines: list[int], *, is_lenient: bool = False) -> list[Sum]:
    """Give the sums that divide all `lines` among them, each after its members, or else none.

    The last line must be one, and so must the line before its members. Sums by chance do not disturb that.
    """
    left = np.array(lines, int)[figures[lines].sum(axis=1) != 0]
    reach = [0.0, *np.abs(figures[left].sum(axis=1)).cumsum().tolist()]
    found = []
    end = len(left) - 1
    while end >= 0:
        size = reach[end + 1] - reach[end]
        start = _nearest(reach, reach[end] - size)
        members = left[start:end]
        added = figures[members].sum(axis=0)
        if not len(members) or not agree(figures[left[end]], added, end - start, is_lenient=is_lenient).all():
            return []
        found.append(Sum(int(left[end]), int(members.min()), int(members.max()), end - start))
        end = start - 1
    return found


def _nearest(rising: list[float], value: float) -> int:
    after = min(bisect_left(rising, value), len(rising) - 1)
    return after - 1 if after and value - rising[after - 1] < rising[after] - value else after


def are_telling(figures: Floats, sums: Iterable[Sum]) -> bool:
    """Tell whether it is unlikely to be chance that all these add up."""
    return bool(sum(_evidence(figures, found) for found in sums) >= _LEAST_BITS + np.log2(len(figures)))


def _evidence(figures: Floats, found: Sum) -> float:
    """Count the bits of a sum's distinct figures. Small or round ones add up easily.

    So do items that are constant or share one seasonal profile, as 1 + 2 = 3 in all periods at once.
    """
    if found.members < 2 or is_in_proportion(figures, found):
        return 0
    total = figures[found.line]
    ends = figures[[found.first, found.last]]
    step = math.gcd(*map(round, (*total.tolist(), *ends.ravel().tolist()))) or 1
    return sum(math.log2(max(abs(figure) / step, 1)) for figure in set(total.tolist()))


def is_in_proportion(figures: Floats, found: Sum) -> bool:
    """Tell whether a sum's first and last members are the same shares of it in all periods."""
    total = figures[found.line]
    ends = figures[[found.first, found.last]]
    shares = np.outer(ends.sum(axis=1) / total.sum(), total)
    return bool((np.abs(ends - shares) <= _WHOLE_UNITS + _ROUNDING * np.abs(ends)).all())


def members_of(sums: Iterable[Sum], lines: int) -> Mask:
    """Tell by line whether it lies within any of the sums' runs."""
    is_member = np.zeros(lines, bool)
    for found in sums:
        is_member[found.first : found.last + 1] = True
    return is_member
