"""What to make in each period."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Floats, Indices, Mask, read_only
from .errors import InputError
from .size_caps import MAX_NUMBER

_LARGEST_LOT = 1e6 * MAX_NUMBER  # a lot may cover all periods' demand, and many deviations of it


class Plan:
    """Lots and setups as read-only arrays of items × periods. Setups default to where lots are made.

    A lot stands in the period when it starts. `route_production` and `route_setup` are items × routes ×
    periods, with 0 past an item's last route; `production` and `setup` are then their totals.

    `carried` and `route_carried` are 1 where a machine with `carry_over` was left set up, so that a lot needs
    no setup. `setup` is 1 only where one is paid for, which by default is for each lot that is not carried.

    Raises `InputError` for a negative lot, a setup that is not 0 or 1, or arrays of different shapes.
    """

    production: Floats
    """Items × periods: the units that are started, before any loss of yield."""
    setup: Indices
    """Items × periods: 1 where a setup is paid for, on any route."""
    route_production: Floats
    """Items × routes × periods: each route's lot."""
    route_setup: Indices
    """Items × routes × periods: 1 where the route's setup is paid for."""
    carried: Indices
    """Items × periods: 1 where a setup is carried in from the period before, on any route."""
    route_carried: Indices
    """Items × routes × periods: 1 where the route's setup is carried in."""

    def __init__(
        self, production: ArrayLike, setup: ArrayLike | None = None, carried: ArrayLike | None = None
    ) -> None:
        lots = _table("production", production)
        _refuse("production", lots, lots < 0, "must be 0 or more")
        self.production = read_only(lots)
        self.carried = _nowhere(lots) if carried is None else _switches("carried", carried, lots)
        self.setup = _switches("setup", (lots > 0) & (self.carried == 0) if setup is None else setup, lots)
        self.route_production = self.production[:, None]
        self.route_setup = self.setup[:, None]
        self.route_carried = self.carried[:, None]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release has nothing carried."""
        self.carried = _nowhere(state["production"])
        self.route_carried = _nowhere(state["route_production"])
        vars(self).update(state)

    @classmethod
    def by_route(
        cls, production: ArrayLike, setup: ArrayLike | None = None, carried: ArrayLike | None = None
    ) -> "Plan":
        """Make a plan from arrays of items × routes × periods."""
        lots = _numbers(production)
        setups = None if setup is None else _numbers(setup)
        carries = None if carried is None else _numbers(carried)
        if lots.ndim != 3 or not lots.size or (setups is not None and setups.shape != lots.shape):
            raise InputError("production and setup must be arrays of items × routes × periods")
        if carries is not None and carries.shape != lots.shape:
            raise InputError(f"carried has the shape {carries.shape}, but production {lots.shape}")
        routes = [
            cls(lots[:, route], _of_route(setups, route), _of_route(carries, route))
            for route in range(lots.shape[1])
        ]
        route_production = np.stack([route.production for route in routes], axis=1)
        route_setup = np.stack([route.setup for route in routes], axis=1)
        plan = cls(route_production.sum(axis=1), route_setup.max(axis=1))
        plan.route_production = read_only(route_production)
        plan.route_setup = read_only(route_setup)
        plan.route_carried = _nowhere(route_production)
        if carries is not None:
            plan.route_carried = read_only(np.stack([route.carried for route in routes], axis=1))
            plan.carried = read_only(plan.route_carried.max(axis=1))
        return plan

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Plan)
            and np.array_equal(self.route_production, other.route_production)
            and np.array_equal(self.route_setup, other.route_setup)
            and np.array_equal(self.route_carried, other.route_carried)
        )

    def __repr__(self) -> str:
        items, periods = self.production.shape
        return f"Plan({items} items, {periods} periods, {self.route_setup.sum()} setups)"


def _nowhere(lots: Floats) -> Indices:
    return np.broadcast_to(0, lots.shape)  # takes no memory


def _of_route(table: Floats | None, route: int) -> Floats | None:
    return None if table is None else table[:, route]


def _switches(key: str, values: ArrayLike, lots: Floats) -> Indices:
    table = _table(key, values)
    if table.shape != lots.shape:
        raise InputError(f"{key} has the shape {table.shape}, but production {lots.shape}")
    _refuse(key, table, (table != 0) & (table != 1), "must be 0 or 1")
    return read_only(table.astype(int))


def _numbers(values: ArrayLike) -> Floats:
    """Make a copy, which is empty if the values are not numbers in a regular shape."""
    try:
        return np.array(values, float) + 0.0  # turns -0.0 into 0.0
    except (TypeError, ValueError, OverflowError):
        return np.empty(0)


def _table(key: str, values: ArrayLike) -> Floats:
    table = _numbers(values)
    if table.ndim != 2:
        raise InputError(f"{key} must hold one list of numbers per item, with one number per period")
    _refuse(key, table, ~(np.abs(table) <= _LARGEST_LOT), "must be a finite number")
    return table


def _refuse(key: str, table: Array, is_wrong: Mask, rule: str) -> None:
    if is_wrong.any():
        item, period = np.argwhere(is_wrong)[0]
        raise InputError(f"{key} of item {item + 1}, period {period + 1} {rule}, not {table[item, period]:g}")
