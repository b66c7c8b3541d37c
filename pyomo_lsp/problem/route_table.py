"""Every item's routes as arrays."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Array
from .errors import InputError
from .plan import Plan

if TYPE_CHECKING:
    from .instance import Instance


@dataclass(frozen=True)
class RouteTable:
    """Items × routes, padded to the most that an item has; then periods; then the resources that it uses.

    A padded use takes no time. Each route has the item's costs and lot sizes where it sets none.
    """

    exists: Array
    min_lot: Array
    max_lot: Array
    setup_cost: Array
    unit_cost: Array
    firm_lots: Array
    resource: Array
    setup_time: Array
    unit_time: Array

    @classmethod
    def of(cls, instance: "Instance") -> "RouteTable":
        items, periods = instance.demand_mean.shape
        inherited = {
            key: getattr(instance, key)[:, None]
            for key in ("min_lot", "max_lot", "setup_cost", "unit_cost", "firm_lots")
        }
        if not instance.routes:
            times = {key: getattr(instance, key)[:, None, :, None] for key in ("setup_time", "unit_time")}
            return cls(np.ones((items, 1), bool), resource=np.zeros((items, 1, 1), int), **inherited, **times)
        counts = np.array(list(map(len, instance.routes)))
        shape = items, counts.max(), max(1, *(len(route.uses) for own in instance.routes for route in own))
        own = {key: np.repeat(values, shape[1], axis=1) for key, values in inherited.items()}
        resource, (setup_time, unit_time) = np.zeros(shape, int), np.zeros((2, *shape[:2], periods, shape[2]))
        number = {entry.name: position for position, entry in enumerate(instance.resources)}
        for k, routes in enumerate(instance.routes):
            for r, route in enumerate(routes):
                for key, values in own.items():
                    if (value := getattr(route, key)) is not None:
                        values[k, r] = value
                for u, (name, use) in enumerate(route.uses.items()):
                    resource[k, r, u] = number[name]
                    setup_time[k, r, :, u], unit_time[k, r, :, u] = use.setup_time, use.unit_time
        exists = np.arange(shape[1]) < counts[:, None]
        own["setup_cost"][~exists] = own["min_lot"][~exists] = 0
        return cls(exists, resource=resource, setup_time=setup_time, unit_time=unit_time, **own)

    def check_fits(self, plan: Plan) -> None:
        if plan.route_setup.shape[1] != self.exists.shape[1]:
            raise InputError(
                f"the plan has {plan.route_setup.shape[1]} routes for each item, but the instance up to "
                f"{self.exists.shape[1]}; give the lots of each route, as in Plan.by_route"
            )
        for k, r in np.argwhere((plan.route_production + plan.route_setup).any(axis=2) & ~self.exists):
            raise InputError(f"item {k + 1} has no route {r + 1}, but the plan uses it")

    def loads(self, plan: Plan, resources: int) -> tuple[Array, Array]:
        """The time that setups take and the time that lots run, by resource and period."""
        periods = plan.setup.shape[1]
        rows = (self.resource[:, :, None] * periods + np.arange(periods)[:, None]).ravel()
        setups, lots = (
            np.bincount(rows, (time * made[..., None]).ravel(), resources * periods).reshape(
                resources, periods
            )
            for time, made in ((self.setup_time, plan.route_setup), (self.unit_time, plan.route_production))
        )
        return setups, lots
