"""Warnings about a plan that is allowed, but may not be what the planner meant."""

import numpy as np

from .errors import listed, quoted
from .evaluation import Evaluation, planned_backlog, supply_of
from .instance import Instance
from .levels import amount, percent
from .loss import Demand
from .plan import Plan

_FAR_BELOW = 0.05
_NEGATIVE_CHANCE = 0.025


def plan_warnings(instance: Instance, plan: Plan, figures: Evaluation) -> list[str]:
    return [*_neglected_items(instance, figures), *_closing_backlog(instance, plan)]


def demand_warnings(instance: Instance) -> list[str]:
    """Name the items whose demand the normal distribution describes badly."""
    chance = Demand(instance.demand_mean, instance.demand_std).negative_chance()
    poor = ((chance > _NEGATIVE_CHANCE) & (instance.demand_std > 0)).any(axis=1)
    if not poor.any():
        return []
    names = [instance.item_names[k] for k in np.flatnonzero(poor)]
    return [
        f"The standard deviation of {listed(names)} is more than half the mean in some periods. Normal "
        "demand is a poor model there, as it is often negative, so treat their figures as rough; "
        "longer periods usually help."
    ]


def _neglected_items(instance: Instance, figures: Evaluation) -> list[str]:
    levels, target = figures.item_service_level, instance.service.target
    low = np.flatnonzero((levels < target - _FAR_BELOW) & (instance._floor == -np.inf))
    if not low.size:
        return []
    worst = low[levels[low].argmin()]
    others = f", as are {low.size - 1:,} more" if low.size > 1 else ""
    return [
        f"Item {quoted(instance.item_names[worst])} has a service level of {percent(levels[worst])}, far "
        f"below the aggregate target of {percent(target)}{others}. To prevent that, set the item's "
        "min_service, or use --scope separate."
    ]


def _closing_backlog(instance: Instance, plan: Plan) -> list[str]:
    short = planned_backlog(instance, supply_of(instance, plan))
    if instance.cover_demand or not short.any():
        return []
    names = [instance.item_names[k] for k in np.argsort(-short, kind="stable") if short[k]]
    return [
        f"The plan ends in a planned backlog of {amount(short.sum())} units ({listed(names, 3)}). "
        "To prevent that, set cover_demand to true in the instance."
    ]
