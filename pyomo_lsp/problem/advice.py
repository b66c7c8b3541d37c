"""Warnings about a plan that is allowed, but may not be what the planner meant."""

import numpy as np

from .demand.demand import Demand
from .errors import listed, quoted
from .evaluation import Evaluation
from .formatting import amount, percent
from .instance import Instance, shop_of
from .plan import Plan
from .shop import Shop
from .tolerance import TOLERANCE, shortfall

_FAR_BELOW = 0.05
_NEGATIVE_CHANCE = 0.025
_NOTICEABLE_REVERSAL = 0.001  # of an item's demand, so a tenth of a point of its fill rate
SLOW_MOVER = 10  # units a period, below which demand is best counted


def plan_warnings(instance: Instance, plan: Plan, figures: Evaluation) -> list[str]:
    shop = shop_of(instance)
    unmade = never_made_warning(instance, plan, figures)
    return [*([unmade] if unmade else []), *_neglected_items(shop, figures), *_closing_backlog(shop, plan)]


def never_made(instance: Instance, plan: Plan, figures: Evaluation) -> list[int]:
    """The items that run short and get no lot, although one could arrive in time; the worst served first."""
    shop, levels = shop_of(instance), figures.item_service_level
    is_short = shortfall(shop.demand.mean[:, -1], shop.known_supply[:, -1], TOLERANCE) > 0
    is_short &= levels < (instance.service.target or 1) - _FAR_BELOW
    items = np.flatnonzero(is_short & ~plan.production.any(axis=1) & (shop.first_reached < shop.periods))
    return items[np.argsort(levels[items], kind="stable")].tolist()


def never_made_warning(instance: Instance, plan: Plan, figures: Evaluation) -> str | None:
    if not (names := [instance.item_names[k] for k in never_made(instance, plan, figures)]):
        return None
    who = f"Item {listed(names)} is" if len(names) == 1 else f"Items {listed(names)} are"
    if not figures.feasible:
        return f"{who} never made, in spite of demand."
    cure = "--scope separate, --cover-demand" if shop_of(instance).aggregate_target else "--cover-demand"
    return (
        f"{who} never made, as leaving the demand unmet is cheaper. To prevent that, use {cure} or "
        "min_service."
    )


def demand_warnings(instance: Instance) -> list[str]:
    return [*_negative_demand(instance), *_reversed_tails(instance)]


def _reversed_tails(instance: Instance) -> list[str]:
    """β counts the backlog that a period adds, which is below 0 where backlog falls."""
    shop = shop_of(instance)
    is_reversed = shop.measure.most_negative_shortage(shop.demand) > _NOTICEABLE_REVERSAL * shop.weight
    if not (names := [instance.item_names[k] for k in np.flatnonzero(is_reversed)]):
        return []
    return [
        f"The demand of {listed(names)} has a heavier tail up to an early period than up to a later one. The "
        "fill rate is then too high at some supplies, and more supply can lower it. Even out the deviations "
        "from period to period, or use --measure gamma."
    ]


def _negative_demand(instance: Instance) -> list[str]:
    """Name the items whose distribution often makes demand negative, and the setting that suits them."""
    shop = shop_of(instance)
    single = Demand(instance.demand_mean, instance.demand_std, shop.demand[:, 1:].kind)
    poor = np.zeros(shop.items, bool)
    for distribution, where in single.families(single.mean.shape):
        if distribution.may_be_negative:
            is_poor = single[where].tail(np.zeros(1))[1] < 1 - _NEGATIVE_CHANCE
            poor[np.nonzero(where)[0][is_poor]] = True
    is_slow = instance.demand_mean.mean(axis=1) < SLOW_MOVER
    return [
        f"The standard deviation of {listed(names)} is more than half the mean in some periods. Normal "
        f'demand is a poor model there, as it is often negative; set their distribution to "{better}".'
        for better, items in (("gamma", poor & ~is_slow), ("count", poor & is_slow))
        if (names := [instance.item_names[k] for k in np.flatnonzero(items)])
    ]


def _neglected_items(shop: Shop, figures: Evaluation) -> list[str]:
    levels, target = figures.item_service_level, shop.aggregate_target or -np.inf
    low = np.flatnonzero((levels < target - _FAR_BELOW) & (shop.floor == -np.inf))
    if not low.size:
        return []
    worst = low[levels[low].argmin()]
    others = f", as are {low.size - 1:,} more" if low.size > 1 else ""
    return [
        f"Item {quoted(shop.instance.item_names[worst])} has a service level of "
        f"{percent(levels[worst])}, far below the aggregate target of {percent(target)}{others}. To "
        "prevent that, set the item's min_service, or use --scope separate."
    ]


def _closing_backlog(shop: Shop, plan: Plan) -> list[str]:
    short = shortfall(shop.demand.mean[:, -1], shop.supply(plan)[:, -1], TOLERANCE)
    if shop.instance.cover_demand or not short.any():
        return []
    names = [shop.instance.item_names[k] for k in np.argsort(-short, kind="stable") if short[k]]
    return [
        f"The plan ends in a planned backlog of {amount(short.sum())} units ({listed(names, 3)}). "
        "To prevent that, use --cover-demand, or set cover_demand in the instance."
    ]
