"""Each group's level against its target, and each store's space against its capacity."""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats
from ..problem.tolerance import TOLERANCE, shortfall
from .evaluated_plan import EvaluatedPlan


class GroupLevel(NamedTuple):
    """`point_cost` is the estimated cost of one more point, where that is known."""

    name: str
    items: int
    level: float
    target: float | None
    point_cost: float | None


class StoreUse(NamedTuple):
    """The tables are by period. `worth` is what one more unit of space saves, and empty if not known."""

    name: str
    space: Floats
    capacity: Floats
    overflow: Floats
    cost: Floats
    worth: list[float]
    is_overfilled: bool
    """Whether it holds more than a hard capacity."""


def group_levels(evaluated: EvaluatedPlan) -> list[GroupLevel]:
    """Those with a target come first."""
    targets = evaluated.instance.service.groups or {}
    point_costs = (evaluated.marginal_costs and evaluated.marginal_costs.by_group) or {}
    groups = [
        GroupLevel(
            name, len(evaluated.shop.groups.items_in(name)), level, targets.get(name), point_costs.get(name)
        )
        for name, level in evaluated.figures.group_service_level.items()
    ]
    return sorted(groups, key=lambda group: group.target is None)


def store_uses(evaluated: EvaluatedPlan) -> list[StoreUse]:
    storage = evaluated.shop.storage
    worths = (evaluated.marginal_costs and evaluated.marginal_costs.by_store) or {}
    space = storage.space(evaluated.figures.expected_inventory)
    overflow = np.where(storage.is_hard, storage.excess(space), shortfall(space, storage.capacity, TOLERANCE))
    cost = np.where(storage.is_hard, 0, storage.overflow_cost) * overflow
    return [
        StoreUse(
            name,
            space[store],
            storage.capacity[store],
            overflow[store],
            cost[store],
            worths.get(name, []),
            bool((overflow * storage.is_hard)[store].any()),
        )
        for store, name in enumerate(storage.names)
    ]
