"""How quantities are compared. 4.4 + 2.9 is not 7.3 in floating point, and no verdict may hang on that."""

import numpy as np

from .arrays import Array

TOLERANCE = 1e-6
"""The share by which a plan may miss a limit and still keep it."""

ROUNDING = 1e-13
"""The share that sums over a whole horizon can be off by."""

UNLIMITED = 1e30
"""What MILP solvers take for infinity."""


def shortfall(wanted: Array, held: Array, share: float = ROUNDING) -> Array:
    """`wanted` − `held`, or 0 where that is negative or within `share` of their size."""
    missing = wanted - held
    size = np.maximum(np.abs(wanted), np.abs(held))
    return np.where((missing > share * size) | (missing == np.inf), missing, 0.0)


def falls_short(held: Array, wanted: Array) -> Array:
    return shortfall(wanted, held, TOLERANCE) > 0


def to_packs(quantity: Array, pack: Array, rounding: np.ufunc) -> Array:
    """Whole packs by `np.floor`, `np.ceil` or `np.rint`; the quantity itself where `pack` is 0."""
    with np.errstate(over="ignore", invalid="ignore"):
        packs = quantity / np.where(pack > 0, pack, 1)
        is_whole = np.abs(packs - np.rint(packs)) <= 10 * ROUNDING * np.abs(packs)
        return np.where(pack > 0, np.where(is_whole, np.rint(packs), rounding(packs)) * pack, quantity)
