"""The exact problem as the methods see it: items, and the limits that tie them together."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..problem.instance import Instance, largest_lot
from ..problem.loss import Array, Demand
from ..problem.measures import Measure
from ..problem.plan import Plan

_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Schedule:
    """Setups and supply levels with their exact figures. `violation` is 0 if every hard limit holds."""

    setup: Array
    supply: Array
    cost: float
    use: Array
    violation: float


@dataclass(frozen=True)
class Plant:
    """Limits come as one vector: each period's capacity, the total shortage, then each item's shortage.

    A limit is hard if its `excess_price` is infinite; diagnosis sets finite ones. With `worst_excess_only`
    the dearest excess is paid for, not their sum.
    """

    demand: Demand
    measure: Measure
    holding_cost: Array
    setup_cost: Array
    setup_time: Array
    unit_time: Array
    opening: Array
    least_supply: Array
    weight: Array
    limit: Array
    excess_price: Array
    worst_excess_only: bool = False

    @classmethod
    def of(cls, instance: Instance) -> "Plant":
        weight, target = instance._weight, instance.service.target
        # A level of 1 is kept through `least_supply`, which needs no price.
        total = (1 - target) * weight.sum() if instance._has_aggregate_target and target < 1 else np.inf
        has_floor = np.isfinite(instance._floor) & ~instance._never_short
        own = np.where(has_floor, (1 - np.maximum(instance._floor, 0)) * weight, np.inf)
        ample = np.maximum(instance._demand[:, -1].ample() - instance.initial_inventory, 0)
        most_load = instance.setup_time.sum(axis=0) + ample @ instance.unit_time
        limit = np.concatenate(
            [np.where(instance.capacity < most_load, instance.capacity, np.inf), [total], own]
        )
        return cls(
            instance._demand,
            instance._measure,
            instance.holding_cost,
            instance.setup_cost,
            instance.setup_time,
            instance.unit_time,
            instance.initial_inventory,
            instance._least_supply,
            weight,
            limit,
            np.full(len(limit), np.inf),
        )

    @property
    def items(self) -> int:
        return len(self.opening)

    @property
    def periods(self) -> int:
        return self.setup_cost.shape[1]

    def limits_of(self, items: Array) -> Array:
        """Where the limits that concern `items` stand in the vector."""
        return np.concatenate([np.arange(self.periods + 1), self.periods + 1 + items])

    def part(self, items: Array, shared_limit: Array | None = None) -> "Plant":
        """Some of the items, with their part of the capacity and of the total shortage."""
        rows = self.limits_of(items)
        limit = self.limit[rows]
        if shared_limit is not None:
            limit[: self.periods + 1] = shared_limit
        tables = (
            "demand",
            "holding_cost",
            "setup_cost",
            "setup_time",
            "unit_time",
            "opening",
            "least_supply",
        )
        sliced = {key: getattr(self, key)[items] for key in (*tables, "weight")}
        return replace(self, limit=limit, excess_price=self.excess_price[rows], **sliced)

    def paying_only_for_excess(self, price: Array, *, worst_only: bool = False) -> "Plant":
        free = np.zeros(self.setup_cost.shape)
        return replace(
            self, holding_cost=free, setup_cost=free, excess_price=price, worst_excess_only=worst_only
        )

    def around(self, schedule: Schedule, items: Array) -> "Plant":
        """Some of the items, with all that the others leave over in `schedule`."""
        own = self.part(items).assess(schedule.setup[items], schedule.supply[items]).use
        shared = slice(self.periods + 1)
        return self.part(items, self.limit[shared] - schedule.use[shared] + own[shared])

    @cached_property
    def top(self) -> Array:
        """The highest supply worth having."""
        return np.maximum(self.demand[:, -1].ample(), self.opening)

    @cached_property
    def largest_lot(self) -> Array:
        capacity = np.maximum(self.limit[: self.periods], 0) * (1 + 1e-12)  # for rounding in `around`
        hard = np.isinf(self.excess_price[: self.periods])
        return largest_lot(np.where(hard, capacity, np.inf), self.setup_time, self.unit_time)

    @cached_property
    def quantity_unit(self) -> Array:
        """About one period's demand, by item."""
        need = (self.top - np.minimum(self.opening, 0)) / self.periods
        demand = self.demand[:, -1].ample() / self.periods
        return np.where((self.opening > 0) & (demand > 0), demand, np.where(need > 0, need, 1.0))

    @cached_property
    def limit_unit(self) -> Array:
        """About one item's part of each limit. LPs count in these, so users' units do not matter."""
        load = (self.setup_time + self.unit_time * self.quantity_unit[:, None]).mean(axis=0)
        capacity = self.limit[: self.periods] / self.items
        load = np.where(capacity > 0, np.clip(capacity, 1e-3 * load, load), load)
        weight = np.concatenate([[self.weight.mean()], self.weight])
        shortage = self.limit[self.periods :].copy()
        shortage[0] /= self.items
        unit = np.concatenate([load, np.clip(shortage, 1e-4 * weight, weight)])
        return np.where(unit > 0, unit, 1.0)

    @cached_property
    def money_unit(self) -> float:
        """About the cost of one item in one period."""
        setup, holding = np.median(self.setup_cost, axis=1), np.median(self.holding_cost, axis=1)
        carry = holding * self.quantity_unit
        typical = np.minimum(setup, np.sqrt(2 * setup * carry)) + 0.1 * carry + setup / self.periods
        excess = (self.excess_price * self.limit_unit)[np.isfinite(self.excess_price)]
        fallback = self.setup_cost.mean() + self.holding_cost.mean(axis=1) @ self.quantity_unit / self.items
        return float(typical.mean() + (0.01 * excess.mean() if excess.size else 0)) or float(fallback) or 1.0

    def lots(self, supply: Array) -> Array:
        return np.diff(supply, axis=1, prepend=self.opening[:, None])

    def assess(self, setup: Array, supply: Array) -> Schedule:
        demand = self.demand[:, 1:]
        shortage = self.measure.shortage(supply, demand, self.demand[:, :-1]).sum(axis=1)
        load = (self.setup_time * setup + self.unit_time * self.lots(supply)).sum(axis=0)
        use = np.concatenate([load, [shortage.sum()], shortage])
        excess, hard = np.maximum(use - self.limit, 0), np.isinf(self.excess_price)
        paid = excess[~hard] * self.excess_price[~hard]
        cost = (self.setup_cost * setup + self.holding_cost * demand.stock(supply)).sum()
        cost += paid.max(initial=0) if self.worst_excess_only else paid.sum()
        over = (excess / np.maximum(self.limit_unit, np.where(excess > 0, self.limit, 0)))[hard]
        uncovered = np.maximum(self.least_supply - supply, 0) / self.quantity_unit[:, None]
        violation = over[over > 2 * _TOLERANCE].sum() + uncovered[uncovered > 1e-12].sum()
        return Schedule(setup, supply, float(cost), use, float(violation))

    def schedule_of(self, plan: Plan) -> Schedule:
        return self.assess(plan.setup > 0, self.opening[:, None] + plan.production.cumsum(axis=1))

    def plan_of(self, schedule: Schedule) -> Plan:
        """Lots to 12 digits, which hides the rounding left by taking differences of supply."""
        lots = np.where(schedule.setup, np.maximum(self.lots(schedule.supply), 0), 0.0)
        digits = 10.0 ** (11 - np.floor(np.log10(np.maximum(lots, 1e-200))))
        rounded = np.where(digits >= 1, (lots * digits).round() / digits, lots)
        return Plan(rounded)
