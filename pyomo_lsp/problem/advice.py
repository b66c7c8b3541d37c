"""Warnings about a plan that is allowed, but may not be what the planner meant."""

import numpy as np

from .arrays import Floats, Mask
from .demand.demand import Demand
from .errors import listed, quoted
from .evaluation import Evaluation
from .formatting import amount, percent
from .plan import Plan
from .shop import Shop
from .tolerance import TOLERANCE, falls_short, shortfall

SLOW_MOVER = 10  # units a period, below which demand is best counted

_FAR_BELOW = 0.05  # five points under the target are more than a planner expects of an average
_NEGATIVE_CHANCE = 0.025  # that of normal demand whose deviation is about half its mean
_NOTICEABLE_REVERSAL = 0.001  # of an item's demand, so a tenth of a point of its fill rate


def plan_warnings(shop: Shop, plan: Plan, figures: Evaluation) -> list[str]:
    warnings = [
        never_made_warning(shop, plan, figures),
        _neglected_items(shop, figures),
        _closing_backlog(shop, plan),
    ]
    return [warning for warning in warnings if warning]


def never_made(shop: Shop, plan: Plan, figures: Evaluation) -> list[int]:
    """Find the items that run short and get no lot, although one could arrive; the worst served first."""
    levels = figures.item_service_level
    runs_short = _closing_shortfall(shop, shop.known_supply - shop.taken(plan).cumsum(axis=1)) > 0
    joint = shop.highest_joint_target
    promised = np.where(np.isfinite(joint), joint, shop.instance.service.target or 1)
    is_badly_served = levels < promised - _FAR_BELOW
    has_no_lot = ~plan.production.any(axis=1)
    can_be_reached = shop.first_reached < shop.periods
    items = np.flatnonzero(runs_short & is_badly_served & has_no_lot & can_be_reached)
    return items[np.argsort(levels[items], kind="stable")].tolist()


def never_made_warning(shop: Shop, plan: Plan, figures: Evaluation) -> str | None:
    names = [shop.instance.item_names[item] for item in never_made(shop, plan, figures)]
    if not names:
        return None
    who = f"Item {listed(names)} is" if len(names) == 1 else f"Items {listed(names)} are"
    if not figures.feasible:
        return f"{who} never made, in spite of demand."
    cure = "--scope separate, --cover-demand" if shop.aggregate_target else "--cover-demand"
    return (
        f"{who} never made, as leaving the demand unmet is cheaper. To prevent that, use {cure} or "
        "min_service."
    )


def _neglected_items(shop: Shop, figures: Evaluation) -> str | None:
    levels = figures.item_service_level
    target = shop.aggregate_target or -np.inf
    has_own_promise = np.isfinite(shop.floor)
    for group in shop.group_targets:  # whose level is meant to differ from the plant's
        has_own_promise[group.items] = True
    neglected = np.flatnonzero((levels < target - _FAR_BELOW) & ~has_own_promise)
    if not neglected.size:
        return None
    worst = neglected[levels[neglected].argmin()]
    others = f", as are {neglected.size - 1:,} more" if neglected.size > 1 else ""
    return (
        f"Item {quoted(shop.instance.item_names[worst])} has a service level of "
        f"{percent(levels[worst])}, far below the aggregate target of {percent(target)}{others}. To "
        "prevent that, set the item's min_service, or use --scope separate."
    )


def _closing_backlog(shop: Shop, plan: Plan) -> str | None:
    short = _closing_shortfall(shop, shop.supply(plan))
    if shop.instance.cover_demand or not short.any():
        return None
    names = [shop.instance.item_names[item] for item in np.argsort(-short, kind="stable") if short[item]]
    return (
        f"The plan ends in a planned backlog of {amount(short.sum())} units ({listed(names, 3)}). "
        "To prevent that, use --cover-demand, or set cover_demand in the instance."
    )


def _closing_shortfall(shop: Shop, supply: Floats) -> Floats:
    """Say by item how far a supply of items × periods ends below mean demand."""
    return shortfall(shop.demand.mean[:, -1], supply[:, -1], TOLERANCE)


def instance_warnings(shop: Shop) -> list[str]:
    """Those that need no plan."""
    return [*_negative_demand(shop), *_reversed_tails(shop), *cover_warnings(shop)]


def cover_warnings(shop: Shop) -> list[str]:
    """Name the items whose least lot is more than `max_cover` lets arrive, unless a backlog is waiting.

    A component's lots can grow with its parents', so nothing can be said of it beforehand.
    """
    instance = shop.instance
    is_limited = (shop.cover_until < shop.periods) & ~shop.bill.is_component[:, None]
    room = shop.cover_limit(np.zeros(is_limited.shape)) - np.maximum(
        shop.demand.mean[:, :-1], shop.known_supply
    )
    room[:, 0] -= np.minimum(shop.known_supply[:, 0], 0)
    most_room = np.where(is_limited, room, -np.inf).max(axis=1)
    min_lot = np.where(shop.has_route, shop.lot_range[0], np.inf).min(axis=1)
    least_lot = np.maximum(min_lot, instance.lot_multiple)
    never_fits = (most_room > 0) & falls_short(most_room, instance.yields * least_lot)
    items = np.flatnonzero(never_fits)
    if not items.size:
        return []
    item = items[0]
    rule = "min_lot" if min_lot[item] else "lot_multiple"
    others = f" The same goes for {listed(_names(shop, never_fits)[1:])}." if items.size > 1 else ""
    return [
        f"Item {quoted(instance.item_names[item])} has a {rule} of {amount(least_lot[item])} that never fits "
        f"its max_cover of {instance.max_cover[item]:g}, which lets at most {amount(most_room[item])} arrive "
        f"at once. A lot must wait for a backlog, or for the end of the horizon; lower {rule} or raise "
        f"max_cover.{others}"
    ]


def _negative_demand(shop: Shop) -> list[str]:
    """Name the items whose distribution often makes demand negative, and the setting that suits them."""
    is_poor = _is_often_negative(shop)
    is_slow = shop.instance.demand_mean.mean(axis=1) < SLOW_MOVER
    warnings = []
    for better, suits in (("gamma", ~is_slow), ("count", is_slow)):
        if names := _names(shop, is_poor & suits):
            warnings.append(
                f"The standard deviation of {listed(names)} is more than half the mean in some periods. "
                "Normal demand is a poor model there, as it is often negative; set their distribution to "
                f'"{better}".'
            )
    return warnings


def _is_often_negative(shop: Shop) -> Mask:
    """Say by item whether the demand of any single period is."""
    single = Demand(shop.instance.demand_mean, shop.instance.demand_std, shop.demand[:, 1:].kind)
    is_often_negative = np.zeros(single.mean.shape, bool)
    for distribution, where in single.families(single.mean.shape):
        if distribution.may_be_negative:
            _, chance_above_zero = single[where].tail(np.zeros(1))
            is_often_negative[where] = chance_above_zero < 1 - _NEGATIVE_CHANCE
    return np.any(is_often_negative, axis=1)


def _reversed_tails(shop: Shop) -> list[str]:
    """β counts the backlog that a period adds, which is below 0 where backlog falls."""
    is_reversed = shop.measure.most_negative_shortage(shop.demand) > _NOTICEABLE_REVERSAL * shop.weight
    if not (names := _names(shop, is_reversed)):
        return []
    return [
        f"The demand of {listed(names)} has a heavier tail up to an early period than up to a later one. The "
        "fill rate is then too high at some supplies, and more supply can lower it. Even out the deviations "
        "from period to period, or use --measure gamma."
    ]


def _names(shop: Shop, is_meant: Mask) -> list[str]:
    return [shop.instance.item_names[item] for item in np.flatnonzero(is_meant)]
