"""How quantities are compared. 4.4 + 2.9 is not 7.3 in floating point, and no verdict may hang on that."""

import numpy as np

from .arrays import Floats, Mask

TOLERANCE = 1e-6
"""The share by which a plan may miss a limit and still keep it."""

ROUNDING = 1e-13
"""The share that sums over a whole horizon can be off by."""

SAVED_ROUNDING = 1e-9
"""The share by which a lot may change when a spreadsheet saves it, with 15 digits or fewer."""

UNLIMITED = 1e30
"""What MILP solvers take for infinity."""

_NEARLY_WHOLE = 10 * ROUNDING  # a number of packs comes from a difference of such sums


def shortfall(wanted: Floats, held: Floats, share: float = ROUNDING) -> Floats:
    """Give `wanted` − `held`, or 0 where that is negative or within `share` of their size."""
    missing = wanted - held
    size = np.maximum(np.abs(wanted), np.abs(held))
    return np.where((missing > share * size) | (missing == np.inf), missing, 0.0)


def falls_short(held: Floats, wanted: Floats) -> Mask:
    """Say where `held` misses `wanted` by more than a plan may."""
    return shortfall(wanted, held, TOLERANCE) > 0


def to_packs(quantity: Floats, pack: Floats, rounding: np.ufunc) -> Floats:
    """Round to whole packs by `np.floor`, `np.ceil` or `np.rint`; not at all where `pack` is 0."""
    with np.errstate(over="ignore", invalid="ignore"):
        packs = quantity / np.where(pack > 0, pack, 1)
        is_whole = np.abs(packs - np.rint(packs)) <= _NEARLY_WHOLE * np.abs(packs)
        whole_packs = np.where(is_whole, np.rint(packs), rounding(packs))
        return np.where(pack > 0, whole_packs * pack, quantity)
