"""What an instance holds."""

from dataclasses import dataclass

from .arrays import Array
from .routing import Resource, Route


@dataclass(frozen=True)
class Service:
    measure: str
    target: float | None
    scope: str


@dataclass(frozen=True, eq=False, repr=False)
class InstanceFields:
    """The data of an `Instance`, without the checks and conversions that are built on it."""

    name: str
    item_names: tuple[str, ...]
    periods: tuple[str, ...]
    capacity: Array
    service: Service
    cover_demand: bool
    demand_mean: Array
    demand_std: Array
    holding_cost: Array
    setup_cost: Array
    setup_time: Array
    unit_time: Array
    initial_inventory: Array
    min_service: Array
    descriptions: tuple[str, ...]
    distributions: tuple[str, ...]
    cumulative_std: Array
    unit_cost: Array
    backlog_cost: Array
    receipts: Array
    lead_time: Array
    firm_lots: Array
    lot_multiple: Array
    min_lot: Array
    max_lot: Array
    safety_stock: Array
    min_alpha: Array
    overtime: Array
    overtime_cost: Array
    frozen_periods: int
    resources: tuple[Resource, ...]
    routes: tuple[tuple[Route, ...], ...]
