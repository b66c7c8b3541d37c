"""Runs that last across periods, and setups that are made for a later period."""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Mask
from ..problem.plan import Plan
from ..problem.shop import Shop


class Run(NamedTuple):
    """One setup that is carried from period `first` up to `last`. An `initial_setup` has −1 as `first`."""

    item: int
    route: int
    first: int
    last: int


def runs(plan: Plan) -> list[Run]:
    """By item, route and period. A route that is set up again in a period begins a new run there."""
    found: list[Run] = []
    for item, route, period in np.argwhere(plan.route_carried).tolist():
        goes_on = period > 0 and plan.route_carried[item, route, period - 1]
        if goes_on and not plan.route_setup[item, route, period - 1]:
            found[-1] = found[-1]._replace(last=period)
        else:
            found.append(Run(item, route, first=period - 1, last=period))
    return found


def is_set_up_ahead(plan: Plan) -> Mask:
    """Items × routes × periods: the setups that no lot of their own period needs, but that are carried on."""
    is_needed_now = (plan.route_production > 0) & (plan.route_carried == 0)
    return (plan.route_setup > 0) & ~is_needed_now & _is_carried_on(plan)


def _is_carried_on(plan: Plan) -> Mask:
    return np.pad(plan.route_carried[:, :, 1:] > 0, ((0, 0), (0, 0), (0, 1)))


def first_period_setups(shop: Shop, plan: Plan) -> list[str]:
    """What a list of orders does not tell: which setups the first period begins and ends with."""

    def names(is_meant: Mask) -> str:
        return ", ".join(shop.lot_name(item, route) for item, route in np.argwhere(is_meant[:, :, 0]))

    is_carried_on = _is_carried_on(plan)
    is_ahead = is_set_up_ahead(plan)
    named = {
        "Already set up, so run first": names((plan.route_carried > 0) & (plan.route_production > 0)),
        "Leave set up for the next period": names(is_carried_on & ~is_ahead),
        "Set up last, for a lot of a later period": names(is_ahead),
    }
    return [f"{what}: {routes}." for what, routes in named.items() if routes]
