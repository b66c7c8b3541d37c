"""The one check of a lower bound against a true plan. Every bound passes it before it is reported."""

from dataclasses import dataclass

import numpy as np

from ..problem.arrays import Floats
from ..problem.formatting import amount
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.tolerance import ROUNDING, TOLERANCE
from .plant.plant import Plant
from .plant.schedule import Schedule, cumulative_production

FALSE_BOUND = "was above the cost of a true plan, so it is not reported. This is a fault; please report it."

_TIE = 100 * ROUNDING  # supply this close to mean demand, as a share, is meant to equal it
_SAME_COST = 1e-9  # a bound this close to the cost, as a share, is the cost


@dataclass(frozen=True)
class TrueCost:
    """The cost of a plan that keeps every promise, which no lower bound may pass.

    `gross` adds up its terms without their signs. `noise` is what rounding in supply can cost.
    """

    net: float
    gross: float
    noise: float

    @classmethod
    def of_plan(cls, shop: Shop, plan: Plan, cost: float) -> "TrueCost":
        stock_cost = shop.instance.holding_cost + shop.instance.backlog_cost
        return cls(cost, cost, _noise(shop.supply(plan), shop.demand.mean[:, 1:], stock_cost))

    @classmethod
    def of_schedule(cls, plant: Plant, schedule: Schedule) -> "TrueCost":
        terms = (plant.fixed_cost, plant.setup_cost * schedule.setup, plant.unit_cost * schedule.lots)
        rewards = sum(float(np.maximum(-term, 0).sum()) for term in terms)
        supply = plant.known_supply + cumulative_production(schedule.lots)
        noise = _noise(supply, plant.demand.mean[:, 1:], plant.holding_cost + plant.backlog_cost)
        return cls(schedule.cost, schedule.cost + 2 * rewards, noise)

    def is_passed_by(self, bound: float) -> bool:
        return bound > self.net + TOLERANCE * self.gross + self.noise

    def check(self, bound: float) -> tuple[float | None, list[str]]:
        """The bound to report, which is at most the cost; or None, and a warning that it was false."""
        if self.is_passed_by(bound):
            return None, [f"The lower bound of {amount(bound)} {FALSE_BOUND}"]
        if bound >= self.net - _SAME_COST * self.gross - self.noise:
            return self.net, []
        return bound, []


def _noise(supply: Floats, mean_demand: Floats, stock_cost: Floats) -> float:
    size = np.maximum(np.abs(supply), mean_demand)
    is_tied = np.abs(supply - mean_demand) <= _TIE * size
    return float(_TIE * (stock_cost * size)[is_tied].sum())
