"""The exact cost and service level of any plan."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from .errors import InputError, quoted
from .instance import Instance
from .levels import amount
from .loss import Array
from .measures import service_level
from .plan import Plan

TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A plan's expected figures. `violations` has a sentence for each constraint that it breaks."""

    cost: float
    setup_cost: float
    holding_cost: float
    service_level: float
    violations: tuple[str, ...]
    item_cost: Array = field(repr=False)
    item_service_level: Array = field(repr=False)
    expected_inventory: Array = field(repr=False)
    expected_backlog: Array = field(repr=False)
    load: Array = field(repr=False)
    setup_load: Array = field(repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations


def supply_of(instance: Instance, plan: Plan) -> Array:
    """Q: opening stock plus production up to each period."""
    if plan.production.shape != instance.demand_mean.shape:
        raise InputError(
            "the plan has {} items and {} periods, but the instance has {} and {}".format(
                *plan.production.shape, *instance.demand_mean.shape
            )
        )
    return instance.initial_inventory[:, None] + plan.production.cumsum(axis=1)


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Cost a plan with the exact loss function, whether or not it is feasible."""
    supply = supply_of(instance, plan)
    demand, earlier = instance._demand[:, 1:], instance._demand[:, :-1]
    stock = demand.stock(supply)
    shortage = instance._measure.shortage(supply, demand, earlier).sum(axis=1)
    setup_cost = (instance.setup_cost * plan.setup).sum(axis=1)
    holding_cost = (instance.holding_cost * stock).sum(axis=1)
    setup_load = (instance.setup_time * plan.setup).sum(axis=0)
    load = setup_load + (instance.unit_time * plan.production).sum(axis=0)
    level = float(service_level(shortage.sum(), instance._weight.sum()))
    item_levels = service_level(shortage, instance._weight)
    return Evaluation(
        cost=float(setup_cost.sum() + holding_cost.sum()),
        setup_cost=float(setup_cost.sum()),
        holding_cost=float(holding_cost.sum()),
        service_level=level,
        violations=(
            *_service_violations(instance, level, item_levels),
            *_production_violations(instance, plan, supply, load),
        ),
        item_cost=setup_cost + holding_cost,
        item_service_level=item_levels,
        expected_inventory=stock,
        expected_backlog=demand.backlog(supply),
        load=load,
        setup_load=setup_load,
    )


def planned_backlog(instance: Instance, supply: Array) -> Array:
    """By how much each item's total supply falls short of its total mean demand."""
    demand = instance._demand.mean[:, -1]
    short = demand - supply[:, -1]
    return np.where(short > TOLERANCE * np.maximum(demand, np.abs(supply[:, 0])), short, 0.0)


def _service_violations(instance: Instance, level: float, item_levels: Array) -> Iterator[str]:
    target = instance.service.target
    if instance.service.scope == "aggregate" and level < target - TOLERANCE:
        yield f"The service level is {level:.4%}, below the target of {100 * target:g}%."
    for k in np.flatnonzero(item_levels < instance._floor - TOLERANCE):
        rule = "min_service" if instance.min_service[k] == instance._floor[k] else "target"
        yield (
            f"Item {quoted(instance.item_names[k])} has a service level of {item_levels[k]:.4%}, "
            f"below its {rule} of {100 * instance._floor[k]:g}%."
        )


def _production_violations(instance: Instance, plan: Plan, supply: Array, load: Array) -> Iterator[str]:
    names, periods = instance.item_names, instance.periods
    for t in np.flatnonzero(load > instance.capacity * (1 + TOLERANCE)):
        yield (
            f"Period {periods[t]} has a load of {amount(load[t])}, which is "
            f"{amount(load[t] - instance.capacity[t])} over its capacity of {amount(instance.capacity[t])}."
        )
    for k, t in np.argwhere((plan.production > 0) & (plan.setup == 0)):
        yield f"Item {quoted(names[k])} has a lot in period {periods[t]} without a setup."
    if instance.cover_demand:
        short = planned_backlog(instance, supply)
        for k in np.flatnonzero(short):
            yield f"Item {quoted(names[k])} ends {amount(short[k])} short of demand, against cover_demand."
