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
        return np.argsort(self.figures.item_service_level, kind="stable")[:count]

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
        }
        return usual | {name: cost for name, cost in others.items() if cost}

    def supply(self) -> Floats:
        """By item and period."""
        return self.shop.supply(self.plan)
