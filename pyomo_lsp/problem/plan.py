"""What to make in each period."""

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .limits import MAX_NUMBER
from .loss import Array


class Plan:
    """Lots and setups as read-only arrays of items × periods. Setups default to where lots are made."""

    production: Array
    setup: Array

    def __init__(self, production: ArrayLike, setup: ArrayLike | None = None) -> None:
        self.production = _table("production", production)
        _refuse("production", self.production, self.production < 0, "must be 0 or more")
        flags = self.production > 0 if setup is None else _table("setup", setup)
        if flags.shape != self.production.shape:
            raise InputError(f"setup has the shape {flags.shape}, but production {self.production.shape}")
        _refuse("setup", flags, (flags != 0) & (flags != 1), "must be 0 or 1")
        self.setup = flags.astype(int)
        self.production.flags.writeable = self.setup.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Plan)
            and np.array_equal(self.production, other.production)
            and np.array_equal(self.setup, other.setup)
        )

    def __repr__(self) -> str:
        items, periods = self.production.shape
        return f"Plan({items} items, {periods} periods, {self.setup.sum()} setups)"


def _table(key: str, values: ArrayLike) -> Array:
    try:
        table = np.array(values, float) + 0.0  # turns -0.0 into 0.0
    except (TypeError, ValueError, OverflowError):
        table = np.empty(0)
    if table.ndim != 2:
        raise InputError(f"{key} must hold one list of numbers per item, with one number per period")
    _refuse(key, table, ~(np.abs(table) <= 1e6 * MAX_NUMBER), "must be a finite number")
    return table


def _refuse(key: str, table: Array, wrong: Array, rule: str) -> None:
    if wrong.any():
        k, t = np.argwhere(wrong)[0]
        raise InputError(f"{key} of item {k + 1}, period {t + 1} {rule}, not {table[k, t]:g}")
