"""The figures in a remedy: short enough to read, and always rounded to the side that keeps a plan."""

import math
from collections.abc import Sequence

import numpy as np

from ..problem.arrays import Floats

MOST_CAUSES = 3
"""The items that a diagnosis gives a sentence each."""

_DIGITS = 3
_MOST_NAMED = 6
_HIGHEST_LEVEL = 0.99999
_DUST = 1e-6  # of the last digit: rounding in the search, which is not worth a whole digit more


def rounded_up(amounts: Floats, like: Floats | None = None) -> Floats:
    """To three digits of `like`, or of the amounts themselves."""
    size = amounts if like is None else like
    scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(np.where(size > 0, size, 1))))
    return tidy(np.maximum(np.ceil(amounts * scale - _DUST), 0) / scale)


def tidy(amounts: Floats) -> Floats:
    """Without the last digits that sums of decimals leave, as in 0.1 + 0.2."""
    values, positions = np.unique(amounts, return_inverse=True)
    return np.array([float(f"{value:.13g}") for value in values])[positions]


def increased(amounts: Floats, extra: Floats) -> Floats:
    """Amounts that get nothing keep all their digits, so that a patch leaves them out."""
    return np.where(extra > 0, tidy(amounts + extra), amounts)


def level_rounded_down(level: float) -> float:
    """To a tenth of a point, or finer close to 100%, which it never is."""
    scale = 1000 if level < 0.99 else 100_000
    return min(math.floor(level * scale + _DUST) / scale, _HIGHEST_LEVEL)


def amount_in_full(value: float) -> str:
    """With every digit, since a planner who types in a figure that was rounded down gets no plan."""
    return f"{float(f'{value:.10g}'):,}".removesuffix(".0")


def percent_in_full(level: float) -> str:
    return f"{100 * level:.10g}%"


def first_few(parts: Sequence[str], rest: str = "more, which --json lists") -> str:
    others = len(parts) - _MOST_NAMED
    named = ", ".join(parts[:_MOST_NAMED])
    return f"{named}, and {others:,} {rest}" if others > 0 else named


def more_held_back(items: int) -> list[str]:
    """A sentence that counts the `items` beyond the first `MOST_CAUSES`, if there are any."""
    others = items - MOST_CAUSES
    if others <= 0:
        return []
    return [f"{others:,} more {'items are' if others > 1 else 'item is'} held back like this."]
