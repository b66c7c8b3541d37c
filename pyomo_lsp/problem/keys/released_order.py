"""The order in which `Instance(…)` takes its arguments by position, which programs rely on."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False, repr=False)
class ReleasedOrder:
    """A dataclass keeps a field where its last base class put it. A new key needs no place here."""

    name: Any
    item_names: Any
    periods: Any
    capacity: Any
    service: Any
    cover_demand: Any
    demand_mean: Any
    demand_std: Any
    holding_cost: Any
    setup_cost: Any
    setup_time: Any
    unit_time: Any
    initial_inventory: Any
    min_service: Any
    descriptions: Any
    distributions: Any
    cumulative_std: Any
    unit_cost: Any
    backlog_cost: Any
    receipts: Any
    lead_time: Any
    firm_lots: Any
    lot_multiple: Any
    min_lot: Any
    max_lot: Any
    safety_stock: Any
    min_alpha: Any
    overtime: Any
    overtime_cost: Any
    frozen_periods: Any
    resources: Any
    routes: Any
    components: Any
    yields: Any
    carry_over: Any
    initial_setup: Any
    item_groups: Any
    service_weight: Any
    max_cover: Any
    stores: Any
    space: Any
