"""The kinds of array, and help with lines of unequal length. Docstrings give the shapes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
Array = NDArray[Any]
"""Only for code that works alike on every kind."""


def read_only(array: Array) -> Array:
    """Lock the array itself, not a copy."""
    array.flags.writeable = False
    return array


def ragged(first: Indices, stop: Indices) -> tuple[Indices, Indices]:
    """The ranges from `first` up to `stop`, end to end: for each entry its range, and its value."""
    length = stop - first
    owner = np.repeat(np.arange(len(length)), length)
    begins_at = length.cumsum() - length
    return owner, np.arange(len(owner)) + (first - begins_at)[owner]


def sums_to_the_end(by_period: Floats) -> Floats:
    """Along the last axis: the sum of each entry and all later ones."""
    return np.flip(np.flip(by_period, -1).cumsum(axis=-1), -1)


def least_to_the_end(by_period: Floats) -> Floats:
    """Along the last axis: the least of each entry and all later ones."""
    return np.flip(np.minimum.accumulate(np.flip(by_period, -1), axis=-1), -1)


def divided(top: Array | float, bottom: Array, otherwise: Array | float) -> Floats:
    """`otherwise` where `bottom` is not above 0."""
    with np.errstate(over="ignore"):
        return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)
