"""All that follows from an instance, worked out once for evaluation, the models and the methods."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Array, divided, shifted
from .conversion import format_version
from .demand import DISTRIBUTIONS
from .demand.demand import Demand
from .errors import InputError, quoted
from .levels import amount
from .measures import MEASURES
from .plan import Plan
from .route_table import RouteTable
from .routing import Resource
from .tolerance import falls_short, shortfall, to_packs

if TYPE_CHECKING:
    from .instance import Instance

MACHINE = "machine"
"""The resource's name where an instance has only `capacity`."""


def shop_of(instance: "Instance") -> "Shop":
    if "_shop" not in vars(instance):
        vars(instance)["_shop"] = Shop(instance)
    return vars(instance)["_shop"]


class Shop:
    """One machine is one resource here, and gives each item one route."""

    def __init__(self, instance: "Instance") -> None:
        self.instance, self.measure = instance, MEASURES[instance.service.measure]
        self.items, self.periods = instance.demand_mean.shape
        machine = Resource(MACHINE, instance.capacity, instance.overtime, instance.overtime_cost)
        self.resources = instance.resources or (machine,)
        self.capacity, self.overtime, self.overtime_cost = (
            np.array([getattr(resource, key) for resource in self.resources], float)
            for key in ("capacity", "overtime", "overtime_cost")
        )
        self.routes = RouteTable.of(instance)

    @cached_property
    def format_version(self) -> int:
        return format_version(vars(self.instance))

    @cached_property
    def demand(self) -> Demand:
        """Cumulative demand; column 0 is "before the first period"."""
        instance, before = self.instance, ((0, 0), (1, 0))
        std = np.sqrt((instance.demand_std**2).cumsum(axis=1))
        std = np.pad(np.where(np.isnan(instance.cumulative_std), std, instance.cumulative_std), before)
        number = {name: position for position, name in enumerate(DISTRIBUTIONS)}
        kinds = np.array([number[name] for name in instance.distributions], np.int8)
        kind = np.broadcast_to(kinds[:, None], std.shape) if np.ptp(kinds) else int(kinds[0])
        return Demand(np.pad(instance.demand_mean.cumsum(axis=1), before), std, kind)

    def shortage(self, supply: Array) -> Array:
        items, periods = np.arange(len(supply))[:, None], np.arange(supply.shape[1])
        return self.measure.shortage(supply, self.demand, items, periods)

    @cached_property
    def weight(self) -> Array:
        """Each item's denominator in the service level."""
        return self.measure.weight(self.instance.demand_mean).sum(axis=1)

    @cached_property
    def aggregate_target(self) -> float | None:
        service = self.instance.service
        return service.target if service.scope == "aggregate" and self.weight.any() else None

    @cached_property
    def floor(self) -> Array:
        """The level that each item must reach on its own; minus infinity where there is none."""
        service = self.instance.service
        own = service.target if service.scope == "separate" and service.target else -np.inf
        return np.where(self.weight > 0, np.maximum(self.instance.min_service, own), -np.inf)

    @cached_property
    def never_short(self) -> Array:
        """The items that may have no shortage at all."""
        return (self.floor == 1) | (self.aggregate_target == 1)

    @cached_property
    def first_reached(self) -> Array:
        """Each item's first period that a new lot can reach, from 0."""
        return self.instance.frozen_periods + self.instance.lead_time

    @cached_property
    def supply_rules(self) -> dict[str, Array]:
        """The least supply that each rule asks for in each period; minus infinity where it asks for none."""
        instance, demand, periods = self.instance, self.demand[:, 1:], np.arange(self.periods)
        is_reached, rules = periods >= self.first_reached[:, None], {}
        if instance.cover_demand:
            rules["cover_demand"] = np.where(periods == periods[-1], demand.mean, -np.inf)
        if np.isfinite(instance.safety_stock).any():
            rules["safety_stock"] = np.where(is_reached, demand.mean + instance.safety_stock, -np.inf)
        if (instance.min_alpha > 0).any():
            alpha = instance.min_alpha[:, None]
            quantile = demand.quantile(np.where(alpha > 0, np.minimum(alpha, 1 - 1e-16), 0.5))
            rules["min_alpha"] = np.where(is_reached & (alpha > 0), quantile, -np.inf)
        return rules

    @cached_property
    def supply_for_no_shortage(self) -> Array:
        """With certain demand. A period without demand has no new backorders, whatever its backlog."""
        counts = (self.instance.demand_mean > 0) | self.measure.is_convex
        return np.where(counts, self.demand.mean[:, 1:], -np.inf)

    @cached_property
    def least_supply(self) -> Array:
        """What the `supply_rules` and levels of 1 ask for together."""
        complete = np.where(self.never_short[:, None], self.supply_for_no_shortage, -np.inf)
        return np.maximum.accumulate(np.max([complete, *self.supply_rules.values()], axis=0), axis=1)

    @cached_property
    def firm_plan(self) -> Plan:
        return Plan.by_route(np.nan_to_num(self.routes.firm_lots))

    @cached_property
    def known_supply(self) -> Array:
        """Supply with no lots but the firm ones."""
        return self.supply(self.firm_plan)

    @cached_property
    def firm_load(self) -> Array:
        return sum(self.routes.loads(self.firm_plan, len(self.resources)), np.zeros(()))

    @cached_property
    def is_free(self) -> Array:
        """Where a route may start a lot that is not firm."""
        is_thawed = np.arange(self.periods) >= self.instance.frozen_periods
        return self.routes.exists[:, :, None] & np.isnan(self.routes.firm_lots) & is_thawed

    @cached_property
    def lot_range(self) -> tuple[Array, Array]:
        """The least and the most that a free lot may be, by item and route, in whole packs."""
        pack = self.instance.lot_multiple[:, None]
        return to_packs(self.routes.min_lot, pack, np.ceil), to_packs(self.routes.max_lot, pack, np.floor)

    @cached_property
    def most_needed(self) -> Array:
        """No plan gains by making more of an item than this, beyond its firm lots."""
        wanted = np.maximum(self.demand[:, 1:].ample(), self.least_supply)
        missing = to_packs(
            shortfall(wanted, self.known_supply).max(axis=1), self.instance.lot_multiple, np.ceil
        )
        return np.where(missing > 0, missing + self.lot_range[0].max(axis=1), 0.0)

    def supply(self, plan: Plan) -> Array:
        """Q: opening stock, receipts, and the lots that have arrived by each period."""
        instance = self.instance
        if plan.production.shape != (self.items, self.periods):
            raise InputError(
                "the plan has {} items and {} periods, but the instance has {} and {}".format(
                    *plan.production.shape, self.items, self.periods
                )
            )
        arrivals = shifted(plan.production, instance.lead_time) + instance.receipts
        return instance.initial_inventory[:, None] + arrivals.cumsum(axis=1)

    def lot_name(self, item: int, route: int) -> str:
        """For messages: the item, and its route if the instance has routes."""
        name = quoted(self.instance.item_names[item])
        return (
            f"{name} on route {quoted(self.instance.routes[item][route].name)}"
            if self.instance.routes
            else name
        )

    def place(self, resource: int, period: int) -> str:
        name = f" on {quoted(self.resources[resource].name)}" if self.instance.resources else ""
        return f"{self.instance.periods[period]}{name}"


def largest_lot(room: Array, setup_time: Array, unit_time: Array) -> Array:
    """The most that a lot can be with `room` to itself; negative if not even the setup fits."""
    room = np.where(shortfall(setup_time, room) > 0, -1.0, np.maximum(room - setup_time, 0))
    return np.where(room < 0, -1.0, divided(room, unit_time, np.inf))


def check_workable(instance: "Instance") -> None:
    """Refuse an instance that asks for nothing, or whose firm lots do not fit."""
    shop = shop_of(instance)
    reasons = (
        instance.min_service > 0,
        instance.min_alpha > 0,
        instance.safety_stock >= 0,
        instance.backlog_cost,
    )
    has_firm_lots = (shop.routes.firm_lots > 0).any()
    if not (instance.service.target or instance.cover_demand or has_firm_lots or any(map(np.any, reasons))):
        raise InputError(
            "nothing makes the plan produce; give a service target (--target) or "
            "cover_demand, or give items a backlog_cost, safety_stock, min_alpha or min_service"
        )
    if not has_firm_lots:
        return
    routes, room = shop.routes, shop.capacity + shop.overtime
    for resource, t in np.argwhere(falls_short(room, shop.firm_load)):
        lots = np.nan_to_num(routes.firm_lots[:, :, t, None])
        load = (routes.setup_time[:, :, t] * (lots > 0) + routes.unit_time[:, :, t] * lots) * (
            routes.resource == resource
        )
        k, r, _ = np.unravel_index(load.argmax(), load.shape)
        raise InputError(
            f"item {shop.lot_name(int(k), int(r))}: firm_lots: the firm lots of period "
            f"{shop.place(resource, t)} take {amount(shop.firm_load[resource, t])}, "
            f"but capacity and overtime give only {amount(room[resource, t])}; reduce them or add capacity"
        )
