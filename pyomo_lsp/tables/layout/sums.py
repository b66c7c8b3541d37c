"""Find the lines of figures that add up the lines next to them. A line has a figure for each period."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Mask

_ROUNDING = 2e-3  # a total of figures with a few significant digits may be off by this share
_MOST_ROUNDING = 0.02  # whole units may be off by a half each, but small figures would then match anything
_LEAST_DISTINCT = 3  # figures of a sum, without which it is as good as one figure
_LEAST_BITS = 12  # of a sum's figures, beyond those that pay for trying every line


class Sum(NamedTuple):
    """A `line` adds up so many `members`, which lie from `first` to `last`. Zero lines do not count."""

    line: int
    first: int
    last: int
    members: int


def agree(total: Floats, added: Floats, members: int | Floats) -> Mask:
    """Tell whether each `total` is what so many `members` have `added` up to, but for rounding."""
    size = np.abs(total)
    of_whole_units = np.minimum((members + 1) / 2, _MOST_ROUNDING * size)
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


def _nearest(rising: list[float], value: float) -> int:
    after = min(bisect_left(rising, value), len(rising) - 1)
    return after - 1 if after and value - rising[after - 1] < rising[after] - value else after


def is_telling(figures: Floats, found: Sum) -> bool:
    """Tell whether a sum is unlikely to be chance.

    Small or constant figures add up easily. So do items that share one seasonal profile, as 1 + 2 = 3.
    """
    total = figures[found.line]
    distinct = np.unique(np.abs(total[total != 0]))
    if found.members < 2 or len(distinct) < _LEAST_DISTINCT:
        return False
    if np.log2(np.maximum(distinct, 1)).sum() < _LEAST_BITS + np.log2(len(figures)):
        return False
    ends = figures[[found.first, found.last]]
    in_proportion = np.outer(ends.sum(axis=1) / total.sum(), total)
    return not np.allclose(ends, in_proportion, rtol=_ROUNDING, atol=1)


def members_of(sums: Iterable[Sum], lines: int) -> Mask:
    """Tell by line whether it lies within any of the sums' runs."""
    is_member = np.zeros(lines, bool)
    for found in sums:
        is_member[found.first : found.last + 1] = True
    return is_member
