"""The exact problem as the methods see it: items, and the limits that tie them together."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...problem.arrays import Array
from ...problem.demand.demand import FAR, Demand
from ...problem.measures import Measure
from ...problem.tolerance import shortfall, to_packs
from .limits import Limits

SCORES = np.array([-FAR, -2.4, -1, 0, 1, 2.4, FAR])
"""Where `Plant.quantiles` lie."""

_SLACK = 1e-10


@dataclass(frozen=True)
class Schedule:
    """Setups and lots with their exact figures. `violation` is 0 if every hard limit and rule holds."""

    setup: Array
    lots: Array
    cost: float
    use: Array
    violation: float

    @property
    def rank(self) -> tuple[float, float]:
        return self.violation, self.cost


def made_by(lots: Array) -> Array:
    """What has arrived of the lots by each period."""
    return lots.sum(axis=1).cumsum(axis=1)


@dataclass(frozen=True)
class Plant:
    """A lot stands in the period when it *arrives*, so no method knows of lead times.

    An item's supply is `known`, from stock, receipts and firm lots, plus what is *made* in free lots. Arrays
    are by item, items × periods, or items × routes × periods. Each unit that supply is short of `wanted`
    costs `wanted_price`. `top` is the most that is worth making, and `quantity_unit` about a period's demand.
    """

    measure: Measure
    limits: Limits
    fixed_cost: float
    demand: Demand
    quantiles: Array
    weight: Array
    known: Array
    holding_cost: Array
    backlog_cost: Array
    wanted: Array
    wanted_price: Array
    least_made: Array
    most_made: Array
    top: Array
    quantity_unit: Array
    pack: Array
    setup_cost: Array
    unit_cost: Array
    may_set_up: Array
    must_set_up: Array
    least_lot: Array
    most_lot: Array

    @property
    def items(self) -> int:
        return len(self.top)

    @property
    def routes(self) -> int:
        return self.setup_cost.shape[1]

    @property
    def periods(self) -> int:
        return self.setup_cost.shape[2]

    @property
    def cells(self) -> int:
        return self.known.size

    def part(self, items: Array | slice) -> "Plant":
        """Some of the items, alone with the whole of each limit."""
        sliced = {field.name: getattr(self, field.name)[items] for field in fields(self)[3:]}
        return Plant(self.measure, self.limits.part(items), 0.0, **sliced)

    def around(self, schedule: Schedule, items: Array) -> "Plant":
        """Some of the items, with all that the others leave over in `schedule`."""
        part = self.part(items)
        others = schedule.use - part.assess(schedule.setup[items], schedule.lots[items]).use
        others[part.limits.floor_row] = 0
        return part.within(replace(part.limits, size=part.limits.size - others))

    def within(self, limits: Limits) -> "Plant":
        return replace(self, limits=limits)

    def paying_only_for_excess(self, limits: Limits) -> "Plant":
        costs = ("holding_cost", "backlog_cost", "setup_cost", "unit_cost")
        free: dict[str, Any] = {key: np.broadcast_to(0.0, getattr(self, key).shape) for key in costs}
        limits = replace(limits, size=limits.size + limits.overtime, overtime=np.zeros(len(limits)))
        return replace(self, limits=limits, fixed_cost=0.0, **free)

    @cached_property
    def largest_lot(self) -> Array:
        """By its own rule and by the hard limits; negative where not even the setup fits."""
        return to_packs(
            np.minimum(self.most_lot, self.limits.largest_lot), self.pack[:, None, None], np.floor
        )

    @cached_property
    def room_for_lot(self) -> Array:
        """`largest_lot`, but 0 wherever no lot can be made."""
        return np.where(self.may_set_up, self.largest_lot.clip(0), 0)

    @cached_property
    def gains_by_setup(self) -> Array:
        """Where a setup can be of use without a lot."""
        return self.must_set_up | (self.setup_cost < 0) | (self.limits.per_setup < 0).any(axis=3)

    @cached_property
    def is_open(self) -> Array:
        is_of_use = (self.largest_lot > 1e-9 * self.quantity_unit[:, None, None]) | self.gains_by_setup
        is_needed = (self.least_made[:, -1:, None] > 0) & (self.largest_lot > 0)
        return self.may_set_up & (is_of_use | is_needed) & (shortfall(self.least_lot, self.largest_lot) == 0)

    @cached_property
    def least_cost(self) -> float:
        """A bound that needs no search."""
        return self.fixed_cost if min(self.setup_cost.min(), self.unit_cost.min()) >= 0 else -np.inf

    @cached_property
    def money_unit(self) -> float:
        """About the cost of one item in one period. Costs that are meant to forbid something do not count."""
        setup = _typical(
            np.abs(self.setup_cost).reshape(self.items, -1), self.may_set_up.reshape(self.items, -1)
        )
        carry = _typical(self.holding_cost) * self.quantity_unit
        by_item = np.minimum(setup, np.sqrt(2 * setup * carry)) + 0.1 * carry + setup / self.periods
        typical = min(by_item.mean(), 100 * np.median(by_item) or np.inf)
        limits = self.limits
        excess = (limits.excess_price * limits.unit)[
            np.isfinite(limits.excess_price) & np.isfinite(limits.size)
        ]
        others = np.abs(self.unit_cost).max(axis=1) + self.backlog_cost + self.wanted_price
        fallback = (_typical(others) * self.quantity_unit).mean() + (
            limits.overtime_price * limits.unit
        ).max()
        return float(typical + (0.01 * excess.mean() if excess.size else 0)) or float(fallback) or 1.0

    def quantile_level(self, items: Array, periods: Array, scores: Array) -> Array:
        """About what must be made to meet demand up to those periods with the chances Φ(scores)."""
        position = np.interp(scores, SCORES, np.arange(len(SCORES)))
        left, quantiles = (
            np.minimum(position.astype(int), len(SCORES) - 2),
            self.quantiles[items, periods + 1],
        )
        supply = quantiles[:, left] + (position - left) * (quantiles[:, left + 1] - quantiles[:, left])
        return supply - self.known[items, periods, None]

    def stock_cost(self, items: Array, periods: Array, made: Array) -> Array:
        """What holding and backlog cost in those periods. The three broadcast."""
        supply, demand = self.known[items, periods] + made, self.demand[items, periods + 1]
        ahead, added = supply - demand.mean, demand.tail(supply)[0]
        cost = self.holding_cost[items, periods] * (np.maximum(ahead, 0) + added)
        cost += self.backlog_cost[items, periods] * (np.maximum(-ahead, 0) + added)
        if self._has_wants:
            cost += self.wanted_price[items, periods] * shortfall(self.wanted[items, periods], supply)
        return cost

    @cached_property
    def _has_wants(self) -> bool:
        return bool(self.wanted_price.any())

    def shortage(self, items: Array, made: Array) -> Array:
        """By period, for plans of single items, a line each."""
        periods = np.arange(self.periods)
        return self.measure.shortage(self.known[items] + made, self.demand, items[:, None], periods)

    def item_cost(self, items: Array, setup: Array, lots: Array) -> Array:
        stock = self.stock_cost(items[:, None], np.arange(self.periods), made_by(lots)).sum(axis=1)
        return stock + (self.setup_cost[items] * setup + self.unit_cost[items] * lots).sum(axis=(1, 2))

    def assess(self, setup: Array, lots: Array) -> Schedule:
        items, made = np.arange(self.items), made_by(lots)
        use = self.limits.use(setup, lots, self.shortage(items, made).sum(axis=1))
        cost = self.fixed_cost + self.item_cost(items, setup, lots).sum() + self.limits.cost(use)
        violation = self.limits.violation(use) + self._broken_rules(setup, lots, made)
        return Schedule(setup, lots, float(cost), use, violation)

    def _broken_rules(self, setup: Array, lots: Array, made: Array) -> float:
        off = (np.maximum(self.least_made - made, 0) + np.maximum(made - self.most_made, 0))[:, None]
        allowed = np.where(setup, lots.clip(self.least_lot, self.most_lot), 0)
        if self.pack.any():
            allowed = to_packs(allowed, self.pack[:, None, None], np.rint)
        wrong = np.where(off > _SLACK * made[:, None], off, 0).sum(axis=(1, 2))
        off = np.abs(lots - allowed)
        wrong += np.where(off > _SLACK * allowed, off, 0).sum(axis=(1, 2))
        misplaced = np.count_nonzero(np.where(setup, ~self.may_set_up, self.must_set_up))
        return float((wrong / self.quantity_unit).sum() + misplaced)


def _typical(costs: Array, counts: Array | bool = True) -> Array:
    """For each line: the mean of the costs that are within a factor of 1,000 of the least one above 0."""
    least = np.where(counts & (costs > 0), costs, np.inf).min(axis=1, keepdims=True)
    is_typical = counts & (costs <= 1e3 * least)
    return np.where(is_typical, costs, 0).sum(axis=1) / np.maximum(is_typical.sum(axis=1), 1)
