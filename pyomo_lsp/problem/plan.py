"""What to make in each period."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array
from .errors import InputError
from .size_caps import MAX_NUMBER


class Plan:
    """Lots and setups as read-only arrays of items × periods. Setups default to where lots are made.

    A lot stands in the period when it starts. `route_production` and `route_setup` are items × routes ×
    periods, with 0 past an item's last route; `production` and `setup` are then their totals.
    """

    production: Array
    setup: Array
    route_production: Array
    route_setup: Array

    def __init__(self, production: ArrayLike, setup: ArrayLike | None = None) -> None:
        self.production = _table("production", production)
        _refuse("production", self.production, self.production < 0, "must be 0 or more")
        flags = self.production > 0 if setup is None else _table("setup", setup)
        if flags.shape != self.production.shape:
            raise InputError(f"setup has the shape {flags.shape}, but production {self.production.shape}")
        _refuse("setup", flags, (flags != 0) & (flags != 1), "must be 0 or 1")
        self.setup = flags.astype(int)
        self.production.flags.writeable = self.setup.flags.writeable = False
        self.route_production, self.route_setup = self.production[:, None], self.setup[:, None]

    @classmethod
    def by_route(cls, production: ArrayLike, setup: ArrayLike | None = None) -> "Plan":
        """A plan from arrays of items × routes × periods."""
        try:
            lots, flags = np.array(production, float), None if setup is None else np.array(setup, float)
        except (TypeError, ValueError, OverflowError):
            lots, flags = np.empty(0), None
        if lots.ndim != 3 or not lots.size or (flags is not None and flags.shape != lots.shape):
            raise InputError("production and setup must be arrays of items × routes × periods")
        routes = [cls(lots[:, r], None if flags is None else flags[:, r]) for r in range(lots.shape[1])]
        lots, flags = (
            np.stack([getattr(route, key) for route in routes], 1) for key in ("production", "setup")
        )
        plan = cls(lots.sum(axis=1), flags.max(axis=1))
        lots.flags.writeable = flags.flags.writeable = False
        plan.route_production, plan.route_setup = lots, flags
        return plan

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Plan)
            and np.array_equal(self.route_production, other.route_production)
            and np.array_equal(self.route_setup, other.route_setup)
        )

    def __repr__(self) -> str:
        items, periods = self.production.shape
        return f"Plan({items} items, {periods} periods, {self.route_setup.sum()} setups)"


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
