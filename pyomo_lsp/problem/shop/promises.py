"""What an instance's promises ask of each item."""

from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, Mask, least_to_the_end
from ..groups import JointTarget
from .data import ShopData

RULES_ON_NET_SUPPLY = ("safety_stock",)
"""The `supply_rules` that count all of a component's stock. The others count only what is for sale."""

_ALMOST_SURE = 1 - 1e-16  # a chance of 1 has no quantile


class ShopPromises(ShopData):
    """The service levels to reach, and the least and the most supply that the rules allow."""

    def shortage(self, supply: Floats) -> Floats:
        """The measure's expected shortage at a supply. Both are items × periods."""
        items = np.arange(len(supply))[:, None]
        periods = np.arange(supply.shape[1])
        return self.measure.shortage(supply, self.demand, items, periods)

    @cached_property
    def weight(self) -> Floats:
        """Each item's denominator in its own service level. Joint levels count it `service_weight` times."""
        return self.measure.weight(self.instance.demand_mean).sum(axis=1)

    @cached_property
    def aggregate_target(self) -> float | None:
        service = self.instance.service
        return service.target if service.scope == "aggregate" and self.weight.any() else None

    @cached_property
    def joint_targets(self) -> tuple[JointTarget, ...]:
        """The plant's aggregate target if it has one, and then those of the groups that have demand."""
        levels = [(None, self.aggregate_target), *(self.instance.service.groups or {}).items()]
        targets = []
        for group, level in levels:
            items = self.groups.items_in(group)
            counts_for = self.instance.service_weight[items]
            weight = float((counts_for * self.weight[items]).sum())
            if level and weight:
                targets.append(JointTarget(group, level, items, counts_for, weight))
        return tuple(targets)

    @property
    def group_targets(self) -> tuple[JointTarget, ...]:
        return tuple(target for target in self.joint_targets if target.group is not None)

    @cached_property
    def highest_joint_target(self) -> Floats:
        """By item: the highest level that it must reach together with others; minus infinity if none."""
        highest = np.full(self.items, -np.inf)
        for target in self.joint_targets:
            highest[target.items] = np.maximum(highest[target.items], target.level)
        return highest

    @cached_property
    def floor(self) -> Floats:
        """The level that each item must reach on its own; minus infinity where there is none."""
        service = self.instance.service
        own = service.target if service.scope == "separate" and service.target else -np.inf
        return np.where(self.weight > 0, np.maximum(self.instance.min_service, own), -np.inf)

    @cached_property
    def never_short(self) -> Mask:
        """The items that may have no shortage at all."""
        return (self.floor == 1) | (self.highest_joint_target == 1)

    @cached_property
    def first_reached(self) -> Indices:
        """Each item's first period that a new lot can reach, from 0."""
        return self.arrivals.due(np.arange(self.items), self.instance.frozen_periods)

    @cached_property
    def supply_rules(self) -> dict[str, Floats]:
        """The least supply that each rule asks for in each period; minus infinity where it asks for none.

        Those in `RULES_ON_NET_SUPPLY` count what later lots will take too.
        """
        instance = self.instance
        demand = self.demand[:, 1:]
        periods = np.arange(self.periods)
        is_reached = periods >= self.first_reached[:, None]
        rules = {}
        if instance.cover_demand:
            rules["cover_demand"] = np.where(periods == periods[-1], demand.mean, -np.inf)
        if np.isfinite(instance.safety_stock).any():
            rules["safety_stock"] = np.where(is_reached, demand.mean + instance.safety_stock, -np.inf)
        if (instance.min_alpha > 0).any():
            alpha = instance.min_alpha[:, None]
            quantile = demand.quantile(np.where(alpha > 0, np.minimum(alpha, _ALMOST_SURE), 0.5))
            rules["min_alpha"] = np.where(is_reached & (alpha > 0), quantile, -np.inf)
        return rules

    @cached_property
    def supply_for_no_shortage(self) -> Floats:
        """By item and period, with certain demand."""
        return self.measure.supply_for_no_shortage(self.instance.demand_mean)

    @cached_property
    def least_supply(self) -> Floats:
        """By item and period: what the `supply_rules` and levels of 1 ask for together."""
        complete = np.where(self.never_short[:, None], self.supply_for_no_shortage, -np.inf)
        asked = [complete]
        for rule, least in self.supply_rules.items():
            # A component's net supply may fall again, so outside demand is sure only of its lowest point.
            may_fall = self.bill.is_component[:, None] & (rule in RULES_ON_NET_SUPPLY)
            asked.append(np.where(may_fall, least_to_the_end(least), least))
        return np.maximum.accumulate(np.max(asked, axis=0), axis=1)

    @cached_property
    def least_net_supply(self) -> Floats:
        """By item and period: what the material rule and the rules on net supply ask for together."""
        lowest = np.broadcast_to(self.lowest_supply[:, None], (self.items, self.periods))
        rules = [least for rule, least in self.supply_rules.items() if rule in RULES_ON_NET_SUPPLY]
        return np.max([lowest, *rules], axis=0)

    @property
    def least_by_all_rules(self) -> Floats:
        """By item and period: the net supply that `least_supply` and `least_net_supply` take together."""
        return np.maximum(self.least_supply, self.least_net_supply)

    @cached_property
    def cover_until(self) -> Indices:
        """Items × periods: the period by which `max_cover` wants a lot that arrives then to be used.

        It is `periods`, which is past the horizon, where there is no limit.
        """
        until = np.arange(self.periods) + self.instance.max_cover[:, None]
        return np.minimum(until, self.periods).astype(int)

    def cover_limit(self, taken_so_far: Floats) -> Floats:
        """Items × periods: the most gross supply with which a free lot may arrive, if parents take that."""
        used = np.pad(self.demand.mean[:, 1:] + taken_so_far, ((0, 0), (0, 1)), constant_values=np.inf)
        return np.take_along_axis(used, self.cover_until, axis=1)
