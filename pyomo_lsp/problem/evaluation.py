"""The exact cost and service level of any plan."""

from dataclasses import dataclass, field

import numpy as np

from .arrays import Array
from .instance import Instance, shop_of
from .measures import service_level
from .plan import Plan
from .tolerance import shortfall
from .violations import broken_rules, missed_service, missed_supply

COST_PARTS = ("setup_cost", "holding_cost", "production_cost", "backlog_cost", "overtime_cost")


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A plan's expected figures. `violations` has a sentence for each constraint that it breaks.

    `load` and `setup_load` are by period, summed over the resources; the last three are resources × periods.
    """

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
    production_cost: float
    backlog_cost: float
    overtime_cost: float
    resource_load: Array = field(repr=False)
    resource_setup_load: Array = field(repr=False)
    resource_overtime: Array = field(repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Cost a plan with the exact loss function, whether or not it is feasible."""
    shop = shop_of(instance)
    shop.check_fits(plan)
    supply = shop.supply(plan)
    demand = shop.demand[:, 1:]
    stock, backlog, shortage = demand.stock(supply), demand.backlog(supply), shop.shortage(supply).sum(axis=1)
    setup_load = shop.setup_load(plan)
    load = setup_load + shop.run_load(plan)
    overtime = shortfall(load, np.minimum(shop.capacity, load))
    by_item = {
        "setup_cost": (shop.setup_cost * plan.route_setup).sum(axis=(1, 2)),
        "holding_cost": (instance.holding_cost * stock).sum(axis=1),
        "production_cost": (shop.unit_cost * plan.route_production).sum(axis=(1, 2)),
        "backlog_cost": (instance.backlog_cost * backlog).sum(axis=1),
    }
    costs = {key: float(cost.sum()) for key, cost in by_item.items()}
    costs["overtime_cost"] = float((shop.overtime_cost * overtime).sum())
    level = float(service_level(shortage.sum(), shop.weight.sum()))
    item_levels = service_level(shortage, shop.weight)
    return Evaluation(
        cost=sum(costs.values()),
        **costs,
        service_level=level,
        violations=(
            *missed_service(shop, level, item_levels),
            *broken_rules(shop, plan, load),
            *missed_supply(shop, supply),
        ),
        item_cost=np.sum(list(by_item.values()), axis=0),
        item_service_level=item_levels,
        expected_inventory=stock,
        expected_backlog=backlog,
        load=load.sum(axis=0),
        setup_load=setup_load.sum(axis=0),
        resource_load=load,
        resource_setup_load=setup_load,
        resource_overtime=overtime,
    )
