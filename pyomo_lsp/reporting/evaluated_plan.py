"""A plan with its shop and its figures, which is what every report is made from."""

from dataclasses import dataclass

import numpy as np

from ..problem.arrays import Floats, Indices, divided
from ..problem.evaluation import Evaluation
from ..problem.fields import InstanceFields
from ..problem.instance import shop_of
from ..problem.plan import Plan
from ..problem.result import MarginalCosts, Result
from ..problem.shop import Shop
from ..problem.tolerance import shortfall


@dataclass(frozen=True)
class EvaluatedPlan:
    shop: Shop
    plan: Plan
    figures: Evaluation
    marginal_costs: MarginalCosts | None = None

    @classmethod
    def of(cls, result: Result) -> "EvaluatedPlan":
        """The result must have a plan."""
        assert result.plan is not None and result.evaluation is not None
        return cls(shop_of(result.instance), result.plan, result.evaluation, result.marginal_costs)

    @property
    def instance(self) -> InstanceFields:
        return self.shop.instance

    def costliest_items(self, count: int) -> Indices:
        return np.argsort(-self.figures.item_cost, kind="stable")[:count]

    def worst_served_items(self, count: int) -> Indices:
        """Components without demand of their own are not among them."""
        items = np.argsort(self.figures.item_service_level, kind="stable")
        return items[~self.shop.is_only_used[items]][:count]

    def service_level(self, item: int) -> float | None:
        """None for a component without demand of its own."""
        return None if self.shop.is_only_used[item] else float(self.figures.item_service_level[item])

    def busiest_resources(self) -> list[int]:
        """All resources, by the share of their capacity that the plan uses, the highest first."""
        load = self.figures.resource_load
        share = divided(load.sum(axis=1), self.shop.capacity.sum(axis=1), np.inf)
        return np.argsort(-np.where(load.any(axis=1), share, 0), kind="stable").tolist()

    def worth_of_capacity(self, resource: int) -> list[float]:
        """By period, what one more unit would save; empty if that is not known."""
        marginal = self.marginal_costs
        if marginal is None:
            return []
        if marginal.by_resource:
            return marginal.by_resource[self.shop.resources[resource].name]
        return marginal.capacity

    def cost_parts(self) -> dict[str, float]:
        """The parts of cost, by the name that a reader sees. The less usual are left out if they are 0."""
        figures = self.figures
        usual = {"Setups": figures.setup_cost, "Holding stock": figures.holding_cost}
        others = {
            "Production": figures.production_cost,
            "Backlog": figures.backlog_cost,
            "Overtime": figures.overtime_cost,
            "Overflow": figures.storage_cost,
        }
        return usual | {name: cost for name, cost in others.items() if cost}

    def supply(self) -> Floats:
        """By item and period: what outside demand may draw on. What parents lack is not its shortage."""
        return np.maximum(self.shop.supply(self.plan), self.shop.lowest_supply[:, None])

    def net_supply(self) -> Floats:
        """By item and period: all that has come in, less what parents have taken."""
        return self.shop.net_supply(self.plan)

    def taken(self) -> Floats:
        """By item and period: what the lots of its parents take."""
        return self.shop.taken(self.plan)

    def kept_for_parents(self) -> Floats:
        """By item and period: the stock that later lots will take, so that outside demand cannot have it."""
        taken = self.taken().cumsum(axis=1)  # rounding is in proportion to the flow, not to what it leaves
        return shortfall(self.net_supply() + taken, self.supply() + taken)
