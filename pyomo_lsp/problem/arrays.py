"""The array types, and help with rows of unequal length."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Positions = NDArray[np.uint32]


def ragged(first: Array, stop: Array) -> tuple[Array, Array]:
    """The ranges from `first` up to `stop`, end to end: for each entry its range, and its value."""
    length = stop - first
    owner = np.repeat(np.arange(len(length)), length)
    return owner, np.arange(len(owner)) - (length.cumsum() - length - first)[owner]


def divided(top: Array | float, bottom: Array, otherwise: Array | float) -> Array:
    """`otherwise` where `bottom` is not above 0."""
    with np.errstate(over="ignore"):
        return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)


def shifted(values: Array, periods: Array, fill: Any = 0) -> Array:
    """Each item's values, later by its number of `periods`.

    Items run down and periods along the last axis.
    """
    if not periods.any():
        return values
    source = np.arange(values.shape[-1]) - periods.reshape(-1, *[1] * (values.ndim - 1))
    inside = (source >= 0) & (source < values.shape[-1])
    return np.where(inside, np.take_along_axis(values, source * inside, axis=-1), fill)
