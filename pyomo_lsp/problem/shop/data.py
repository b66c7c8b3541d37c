"""An instance's keys as arrays by item, route and resource, and the names that messages give those."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..arguments import check_class
from ..arrays import Floats, Indices, Mask
from ..arrivals import Arrivals
from ..bill import Bill
from ..carry_over import CarryOver
from ..conversion import format_version
from ..demand import DISTRIBUTIONS
from ..demand.demand import Demand
from ..errors import InputError, quoted
from ..fields import MACHINE_KEYS, InstanceFields
from ..groups import Groups
from ..measures import MEASURES
from ..plan import Plan
from ..routing import Resource, Route
from ..storage import Storage
from ..tolerance import to_packs

MACHINE = "machine"
"""The resource's name where an instance has only `capacity`."""


class ShopData:
    """Routes are padded to the most that an item has, and a route's uses of resources likewise.

    A padded use takes no time. A route has its item's costs and lot sizes where it sets none.

    | Shape                           | Arrays                                  |
    |---------------------------------|-----------------------------------------|
    | resources × periods             | `capacity`, `overtime`, `overtime_cost` |
    | items × routes                  | `has_route`, `min_lot`, `max_lot`       |
    | items × routes × periods        | `setup_cost`, `unit_cost`, `firm_lots`  |
    | items × routes × uses           | `resource_used`                         |
    | items × routes × uses × periods | `setup_time`, `unit_time`               |
    """

    def __init__(self, instance: InstanceFields) -> None:
        self.instance = instance
        self.measure = MEASURES[instance.service.measure]
        self.arrivals = Arrivals(instance.lead_time, instance.yields)
        self.bill = Bill.of(instance)
        self.items, self.periods = instance.demand_mean.shape

        self.is_routed = bool(instance.resources)
        """Whether the user has named resources and routes. Her files, messages and models depend on it."""
        machine = {key.field: getattr(instance, key.field) for key in MACHINE_KEYS.values()}
        self.resources = instance.resources or (Resource(name=MACHINE, **machine),)
        self.capacity: Floats = np.array([resource.capacity for resource in self.resources], float)
        self.overtime: Floats = np.array([resource.overtime for resource in self.resources], float)
        self.overtime_cost: Floats = np.array([resource.overtime_cost for resource in self.resources], float)

        route_counts = np.array([len(routes) for routes in instance.routes] or [1] * self.items)
        self.has_route: Mask = np.arange(route_counts.max()) < route_counts[:, None]
        self.min_lot = self._by_route("min_lot", padding=0.0)
        self.max_lot = self._by_route("max_lot", padding=np.inf)
        self.setup_cost = self._by_route("setup_cost", padding=0.0)
        self.unit_cost = self._by_route("unit_cost", padding=0.0)
        self.firm_lots = self._by_route("firm_lots", padding=np.nan)
        self.resource_used, self.setup_time, self.unit_time = self._uses()

    def _given_routes(self) -> Iterator[tuple[int, int, Route]]:
        for item, routes in enumerate(self.instance.routes):
            for position, route in enumerate(routes):
                yield item, position, route

    def _by_route(self, key: str, padding: float) -> Floats:
        """A key that a route inherits from its item unless it sets its own."""
        inherited = getattr(self.instance, key)[:, None]
        if not self.is_routed:
            return inherited
        table = np.repeat(inherited, self.has_route.shape[1], axis=1)
        for item, position, route in self._given_routes():
            if (value := getattr(route, key)) is not None:
                table[item, position] = value
        table[~self.has_route] = padding
        return table

    def _uses(self) -> tuple[Indices, Floats, Floats]:
        instance = self.instance
        if not self.is_routed:
            the_machine = np.zeros((self.items, 1, 1), int)
            return the_machine, instance.setup_time[:, None, None], instance.unit_time[:, None, None]
        most_uses = max(len(route.uses) for _, _, route in self._given_routes())
        resource_used = np.zeros((*self.has_route.shape, max(most_uses, 1)), int)
        setup_time = np.zeros((*resource_used.shape, self.periods))
        unit_time = np.zeros((*resource_used.shape, self.periods))
        number_of = {resource.name: number for number, resource in enumerate(self.resources)}
        for item, position, route in self._given_routes():
            for place, (name, use) in enumerate(route.uses.items()):
                resource_used[item, position, place] = number_of[name]
                setup_time[item, position, place] = use.setup_time
                unit_time[item, position, place] = use.unit_time
        return resource_used, setup_time, unit_time

    @cached_property
    def format_version(self) -> int:
        return format_version(self.instance)

    @cached_property
    def carry_over(self) -> CarryOver:
        return CarryOver.of(self.instance, self.resources, self.has_route.shape[1])

    @cached_property
    def groups(self) -> Groups:
        return Groups.of(self.instance)

    @cached_property
    def storage(self) -> Storage:
        return Storage.of(self.instance)

    @cached_property
    def demand(self) -> Demand:
        """Cumulative demand; column 0 is "before the first period"."""
        instance = self.instance
        before = ((0, 0), (1, 0))
        std = np.sqrt((instance.demand_std**2).cumsum(axis=1))
        std = np.pad(np.where(np.isnan(instance.cumulative_std), std, instance.cumulative_std), before)
        number = {name: position for position, name in enumerate(DISTRIBUTIONS)}
        kinds = np.array([number[name] for name in instance.distributions], np.int8)
        kind = np.broadcast_to(kinds[:, None], std.shape) if np.ptp(kinds) else int(kinds[0])
        return Demand(np.pad(instance.demand_mean.cumsum(axis=1), before), std, kind)

    @cached_property
    def lowest_supply(self) -> Floats:
        """By item: the material rule lets no net supply fall below this, which is 0 or an opening backlog."""
        return np.minimum(self.instance.initial_inventory, 0)

    @cached_property
    def is_sold(self) -> Mask:
        """The items that have outside demand, if only an opening backlog."""
        return (self.demand.mean[:, -1] > 0) | (self.demand.std[:, -1] > 0) | (self.lowest_supply < 0)

    @cached_property
    def is_only_used(self) -> Mask:
        """The components without outside demand."""
        return self.bill.is_component & ~self.is_sold

    @cached_property
    def is_free(self) -> Mask:
        """Items × routes × periods: where a lot that is not firm may start."""
        is_thawed = np.arange(self.periods) >= self.instance.frozen_periods
        return self.has_route[:, :, None] & np.isnan(self.firm_lots) & is_thawed & ~self.would_hide_components

    @cached_property
    def would_hide_components(self) -> Mask:
        """Items × routes × periods: where a lot would take components, and arrive after the last period."""
        return self.bill.takes_components[:, :, None] & ~self.arrivals.is_in_time(self.periods)[:, None]

    @cached_property
    def lot_range(self) -> tuple[Floats, Floats]:
        """The least and the most that a free lot may be, by item and route, in whole packs."""
        pack = self.instance.lot_multiple[:, None]
        return to_packs(self.min_lot, pack, np.ceil), to_packs(self.max_lot, pack, np.floor)

    @property
    def lot_slack(self) -> Floats:
        """By item: the most by which a least lot and packs can raise an amount."""
        return self.lot_range[0].max(axis=1) + self.instance.lot_multiple

    def check_fits(self, plan: Plan) -> None:
        """Refuse a plan for other items, periods or routes."""
        check_class("plan", plan, Plan)
        self._check_size(plan)
        if plan.route_setup.shape[1] != self.has_route.shape[1]:
            raise InputError(
                f"the plan has {plan.route_setup.shape[1]} routes for each item, but the instance up to "
                f"{self.has_route.shape[1]}; give the lots of each route, as in Plan.by_route"
            )
        is_used = plan.route_production.any(axis=2) | plan.route_setup.any(axis=2)
        is_used |= plan.route_carried.any(axis=2)
        for item, route in np.argwhere(is_used & ~self.has_route):
            raise InputError(f"item {item + 1} has no route {route + 1}, but the plan uses it")

    def _check_size(self, plan: Plan) -> None:
        items, periods = plan.production.shape
        if (items, periods) != (self.items, self.periods):
            raise InputError(
                f"the plan has {items} items and {periods} periods, but the instance has {self.items} and "
                f"{self.periods}"
            )

    def route_names(self, item: int) -> list[str | None]:
        """The one route of an item on one machine has no name."""
        return [route.name for route in self.instance.routes[item]] if self.is_routed else [None]

    def by_resource_name(self, table: Floats) -> dict[str, list[float]] | None:
        """A table of resources × periods as results give it; None for one machine."""
        if not self.is_routed:
            return None
        return {resource.name: line.tolist() for resource, line in zip(self.resources, table, strict=True)}

    def lot_name(self, item: int, route: int) -> str:
        """For messages: the item, and its route if that has a name."""
        name = quoted(self.instance.item_names[item])
        route_name = self.route_names(item)[route]
        return name if route_name is None else f"{name} on route {quoted(route_name)}"

    def place(self, resource: int, period: int) -> str:
        """For messages: the period, and the resource if the user has named it."""
        name = f" on {quoted(self.resources[resource].name)}" if self.is_routed else ""
        return f"{self.instance.periods[period]}{name}"
