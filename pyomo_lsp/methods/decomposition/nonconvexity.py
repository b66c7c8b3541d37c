"""All that the search does because β's shortage is not convex in supply.

An item's shortage stops growing once it is a whole period behind. A convex combination of a plan that is far
behind and one that is not is then short by less than their mean plan is. Pricing needs no convexity, but the
relaxation is weaker, and the tree must also branch on cumulative production: spatial branch and bound.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ...problem.arrays import Floats
from ...problem.measures import MEASURES
from ..plant.plant import Plant
from ..plant.terms import Quantity
from .column_generation.node import Node
from .pricing.branch import Branch, Place

_ROUNDING = 1e-9
_CLEARLY_SPLIT = 0.01
_LEAST_PRICE = 1e-9  # money, for a period's demand: shortage without a price still breaks ties
_TOWARDS_THE_MIDDLE = 0.3  # a cut at the mean may be so near an end that one child is the parent over again


def has_local_optima(plant: Plant) -> bool:
    """Whether the polished lots of some setups depend on where the polish starts, as with packs too."""
    return not plant.measure.is_convex or bool(plant.pack.any())


def convex_restriction(plant: Plant) -> Plant | None:
    """The plant under γ, each of whose plans is one for β. None if it is convex already.

    On a congested machine its relaxation is a far better guide to good setups.
    """
    return None if plant.measure.is_convex else replace(plant, measure=MEASURES["gamma"])


class CaughtUp:
    """A branching rule: whether an item's supply meets the demand of the periods before, or is behind."""

    def __init__(self, plant: Plant, grid_lines: Callable[[], list[Floats]]) -> None:
        self.shape = (plant.items, plant.periods)
        self._earlier_demand = plant.demand.mean[:, :-1] - plant.known_supply
        self._grid_lines = grid_lines

    def numbers(self, node: Node) -> Floats:
        plans = node.solution.plans
        threshold = self._thresholds()[plans.item]
        below = node.solution.mean(plans.cumulative < threshold * (1 - _ROUNDING))
        above = node.solution.mean(plans.cumulative > threshold * (1 + _ROUNDING))
        share = above / np.maximum(above + below, _ROUNDING)
        return np.where((share > _CLEARLY_SPLIT) & (share < 1 - _CLEARLY_SPLIT), share, np.nan)

    def halves(self, branch: Branch, at: Place, number: float) -> tuple[Branch, Branch]:
        return _split_at(branch, at, self._thresholds()[at])

    def _thresholds(self) -> Floats:
        """They are points of the grid, so that rounding a plan to it never crosses them."""
        by_item = zip(self._grid_lines(), self._earlier_demand, strict=True)
        return np.array([points[points[:-1].searchsorted(demand)] for points, demand in by_item])


def rules_on_supply(plant: Plant, grid_lines: Callable[[], list[Floats]]) -> list[CaughtUp]:
    return [] if plant.measure.is_convex else [CaughtUp(plant, grid_lines)]


@dataclass(frozen=True)
class HiddenShortage:
    """What it would cost at the node's prices, and two branches that would bring it out."""

    cost: float = 0.0
    halves: list[Branch] = field(default_factory=list)


def hidden_shortage(node: Node, grid_lines: list[Floats]) -> HiddenShortage:
    """How much shorter the mean of a leaf's plans is than their combination claims, split at the worst."""
    plant = node.branch.plant
    combination = node.solution
    plans = node.solution.plans
    mean = combination.mean(plans.cumulative)
    claimed = combination.mean(plant.shortage(plans.item, plans.cumulative))
    hidden = plant.shortage(np.arange(plant.items), mean) - claimed

    charges = node.branch.rows.charges(node.prices)
    price = charges[Quantity.TOTAL_SHORTAGE][:, None] + charges.get(Quantity.SHORTAGE, 0.0)
    priced = hidden * np.maximum(price, (_LEAST_PRICE * plant.money_unit / plant.quantity_unit)[:, None])
    cost = np.maximum(priced.sum(axis=1), 0)

    for item in np.argsort(-cost, kind="stable")[: np.count_nonzero(cost)].tolist():
        period = int(priced[item].argmax())
        used = plans.cumulative[plans.item == item, period]
        points = grid_lines[item]
        between = points[(used.min() * (1 + _ROUNDING) < points) & (points < used.max() * (1 - _ROUNDING))]
        if between.size:
            middle = (used.min() + used.max()) / 2
            aim = mean[item, period] + _TOWARDS_THE_MIDDLE * (middle - mean[item, period])
            cut = between[np.abs(between - aim).argmin()]
            return HiddenShortage(float(cost.sum()), list(_split_at(node.branch, (item, period), cut)))
    return HiddenShortage()


def _split_at(branch: Branch, cell: Place, cumulative: float) -> tuple[Branch, Branch]:
    return branch.with_cumulative_at_most(cell, cumulative), branch.with_cumulative_at_least(cell, cumulative)
