"""The exact cost and service level of any plan."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .arrays import Floats
from .instance import Instance, shop_of
from .measures import service_level
from .plan import Plan
from .shop import Shop
from .tolerance import shortfall
from .violations import broken_rules, missed_service, missed_supply

COST_PARTS = (
    "setup_cost", "holding_cost", "production_cost", "backlog_cost", "overtime_cost", "storage_cost",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A plan's expected figures. `violations` has a sentence for each constraint that it breaks.

    `item_cost` and `item_service_level` are by item, and `expected_inventory` and `expected_backlog` items ×
    periods. `load` and `setup_load` are by period, summed over the resources; the three with `resource_` are
    resources × periods. `group_service_level` and `store_space`, which is by period, are by name.
    """

    cost: float
    setup_cost: float
    holding_cost: float
    service_level: float
    violations: tuple[str, ...]
    item_cost: Floats = field(repr=False)
    item_service_level: Floats = field(repr=False)
    expected_inventory: Floats = field(repr=False)
    expected_backlog: Floats = field(repr=False)
    load: Floats = field(repr=False)
    setup_load: Floats = field(repr=False)
    production_cost: float
    backlog_cost: float
    overtime_cost: float
    resource_load: Floats = field(repr=False)
    resource_setup_load: Floats = field(repr=False)
    resource_overtime: Floats = field(repr=False)
    storage_cost: float = 0.0
    group_service_level: dict[str, float] = field(default_factory=dict, repr=False)
    store_space: dict[str, Floats] = field(default_factory=dict, repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release has no groups or stores."""
        vars(self).update({"group_service_level": {}, "store_space": {}, **state})

    @property
    def feasible(self) -> bool:
        """Whether the plan keeps every constraint and promise."""
        return not self.violations


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Cost a plan with the exact loss function, whether or not it is feasible.

    What it gives has these attributes, as expected values:

    - `cost`, with its parts `setup_cost`, `holding_cost`, `production_cost`, `backlog_cost`, `overtime_cost`
      and `storage_cost`; and `service_level`.
    - `feasible`, and in `violations` a sentence for each constraint that the plan breaks.
    - By item: `item_cost` and `item_service_level`. Items × periods: `expected_inventory` and
      `expected_backlog`.
    - By period: `load` and `setup_load`. Resources × periods: `resource_load`, `resource_setup_load` and
      `resource_overtime`.
    - By name: `group_service_level`, and `store_space` for each period.

    Raises `InputError` if the plan is for other items, periods or routes.
    """
    return evaluate_in(shop_of(instance), plan)


def evaluate_in(shop: Shop, plan: Plan) -> Evaluation:
    """This is `evaluate` for those who have the shop."""
    shop.check_fits(plan)
    supply = shop.supply(plan)
    stock = shop.expected_stock(plan)
    backlog = shop.demand[:, 1:].backlog(supply)
    space = shop.storage.space(stock)

    setup_load = shop.setup_load(plan)
    load = setup_load + shop.run_load(plan)
    overtime = shortfall(load, np.minimum(shop.capacity, load))

    item_costs = {
        "setup_cost": (shop.setup_cost * plan.route_setup).sum(axis=(1, 2)),
        "holding_cost": (shop.instance.holding_cost * stock).sum(axis=1),
        "production_cost": (shop.unit_cost * plan.route_production).sum(axis=(1, 2)),
        "backlog_cost": (shop.instance.backlog_cost * backlog).sum(axis=1),
    }
    costs = {part: float(by_item.sum()) for part, by_item in item_costs.items()}
    costs["overtime_cost"] = float((shop.overtime_cost * overtime).sum())
    costs["storage_cost"] = shop.storage.cost(space)

    shortage = shop.shortage(supply).sum(axis=1)
    counts_for = shop.instance.service_weight
    level = float(service_level((counts_for * shortage).sum(), (counts_for * shop.weight).sum()))
    item_levels = service_level(shortage, shop.weight)
    return Evaluation(
        cost=sum(costs.values()),
        **costs,
        service_level=level,
        violations=(
            *missed_service(shop, shortage),
            *broken_rules(shop, plan, load),
            *missed_supply(shop, plan),
        ),
        item_cost=np.sum(list(item_costs.values()), axis=0),
        item_service_level=item_levels,
        expected_inventory=stock,
        expected_backlog=backlog,
        load=load.sum(axis=0),
        setup_load=setup_load.sum(axis=0),
        resource_load=load,
        resource_setup_load=setup_load,
        resource_overtime=overtime,
        group_service_level=shop.groups.levels(counts_for * shortage, counts_for * shop.weight),
        store_space=dict(zip(shop.storage.names, space, strict=True)),
    )
