"""The setups of a replay. One rule serves both policies, so that neither gains by carry-over alone."""

from typing import NamedTuple

import numpy as np

from ..methods.cheapest_setups import with_cheapest_setups
from ..problem.arrays import Floats, Mask
from ..problem.plan import Plan
from ..problem.shop import Shop


class Changeovers(NamedTuple):
    """Those of one period. `left_set_up` has an item's name, or None, for each resource."""

    paid: Mask
    """Items × routes."""
    left_set_up: tuple[str | None, ...]


def changeovers(shop: Shop, lots: Floats) -> Changeovers:
    """In the shop's first period. `lots` is items × routes × periods: those released, then those planned."""
    plan = with_cheapest_setups(shop, lots)
    left = tuple(_left_set_up(shop, plan, resource) for resource in range(len(shop.resources)))
    return Changeovers(plan.route_setup[:, :, 0] > 0, left)


def _left_set_up(shop: Shop, plan: Plan, resource: int) -> str | None:
    """What the plan carries on; or else, of the period's setups, the one that is needed again first."""
    uses = shop.carry_over
    routes = uses.item[uses.resource == resource], uses.route[uses.resource == resource]
    is_carried_on = plan.route_carried[routes][:, 1:2].any(axis=1)
    may_be_left = is_carried_on if is_carried_on.any() else plan.route_setup[routes][:, 0] > 0
    if not may_be_left.any():
        return shop.resources[resource].initial_setup
    periods_until_needed = (plan.route_production[routes][:, 1:].cumsum(axis=1) == 0).sum(axis=1)
    last = np.where(may_be_left, periods_until_needed, np.inf).argmin()
    return shop.instance.item_names[routes[0][last]]
