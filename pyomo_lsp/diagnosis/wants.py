"""The net supply, by item and period, that an explosion aims at: from the least that may be to ample."""

from collections.abc import Callable

import numpy as np

from ..problem.arrays import Floats, Mask
from ..problem.groups import JointTarget
from ..problem.plan import Plan
from ..problem.shop import Shop

_SCORES = (6.0, 5.0, 4.0, 3.5, 3.0, 2.5, 2.0)  # standard scores of demand, from the most supply to the least
_OF_ALLOWANCE = 0.04  # what an ample supply may use of the shortage that a level allows
_HALVINGS = 30


def for_material_rule(shop: Shop) -> Floats:
    """Only that no lot lacks its components."""
    return np.broadcast_to(shop.lowest_supply[:, None], (shop.items, shop.periods))


def for_rules(shop: Shop) -> Floats:
    """With safety stock, the other rules on supply, and levels of 100%."""
    return shop.least_by_all_rules


def for_mean_demand(shop: Shop) -> Floats:
    """The rules, and the mean demand of each item that has a part in a service level."""
    return _with_rules(shop, shop.demand.mean[:, 1:])


def ample(shop: Shop) -> Floats:
    """So much that more would bring no level noticeably nearer."""
    allowed = _OF_ALLOWANCE * (1 - _level(shop).clip(0)) * shop.weight
    demand = shop.demand[:, 1:]
    supply = demand.ample()
    for score in _SCORES:
        less = demand.at_score(score)
        supply = np.where((shop.shortage(less).sum(axis=1) <= allowed)[:, None], less, supply)
    return _with_rules(shop, np.maximum(supply, demand.mean))


def for_promises(shop: Shop, plan: Plan) -> Floats:
    """Little more than keeps every promise, where the supply that `plan` reaches costs nothing to get.

    The rest comes as early as it is of use, since a unit that comes early lessens every later backlog.
    """
    most = ample(shop)
    least = for_rules(shop)
    reached = np.maximum(shop.supply(plan), shop.lowest_supply[:, None])
    most_missing = (most - reached).max(axis=1).clip(0)

    def supply(share: Floats) -> Floats:
        return np.maximum(least, np.minimum(most, reached + (share * most_missing)[:, None]))

    def shortage(share: Floats) -> Floats:
        return shop.shortage(supply(share)).sum(axis=1)

    has_floor = np.isfinite(shop.floor)
    allowed = np.where(has_floor, (1 - shop.floor.clip(0)) * shop.weight, np.inf)
    shares = _least_share(lambda share: shortage(share) <= allowed, shop.items)

    def raised_for(target: JointTarget, shares: Floats) -> Floats:
        has_a_part = np.isin(np.arange(shop.items), target.items)

        def is_enough(common: Floats) -> Mask:
            reached = target.reached(shortage(np.maximum(shares, common * has_a_part)))
            return np.array([reached >= target.level])

        return np.maximum(shares, _least_share(is_enough, 1) * has_a_part)

    # The groups go first, since what they get counts for the whole plant too.
    for target in reversed(shop.joint_targets):
        shares = raised_for(target, shares)
    return supply(shares)


def _level(shop: Shop) -> Floats:
    """By item: the highest that it has a part in; minus infinity if there is none."""
    return np.maximum(shop.floor, shop.highest_joint_target)


def _with_rules(shop: Shop, supply: Floats) -> Floats:
    counts = np.isfinite(_level(shop))[:, None]
    return np.maximum(for_rules(shop), np.where(counts, np.maximum.accumulate(supply, axis=1), -np.inf))


def _least_share(is_enough: Callable[[Floats], Mask], count: int) -> Floats:
    """The least shares between 0 and 1 that are enough, by `count` bisections side by side."""
    too_little = np.zeros(count)
    enough = np.where(is_enough(too_little), 0.0, 1.0)
    if not enough.any():
        return enough
    for _ in range(_HALVINGS):
        share = (too_little + enough) / 2
        holds = is_enough(share)
        enough = np.where(holds, share, enough)
        too_little = np.where(holds, too_little, share)
    return enough
