"""Machines that stay set up from one period into the next.

A *keeper* is a resource with `carry_over`. A route that uses several is carried on all of them, or on none.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Indices, Mask
from .fields import InstanceFields
from .plan import Plan
from .routing import Resource


@dataclass(frozen=True)
class CarryOver:
    """`item`, `route` and `resource` have an entry for each use of a keeper, even one that takes no time."""

    item: Indices
    route: Indices
    resource: Indices
    is_initial: Mask
    """Items × routes: whether all its keepers, of which it has one at least, start set up for its item."""
    resources: int
    """How many the shop has."""
    is_used: bool
    """Whether any resource is a keeper."""

    @classmethod
    def of(cls, instance: InstanceFields, resources: Sequence[Resource], most_routes: int) -> "CarryOver":
        keepers = {own.name: number for number, own in enumerate(resources) if own.carry_over}
        items = len(instance.item_names)
        if not keepers:
            uses = []
        elif instance.routes:
            uses = [
                (item, position, keepers[name])
                for item, routes in enumerate(instance.routes)
                for position, route in enumerate(routes)
                for name in route.uses
                if name in keepers
            ]
        else:
            uses = [(item, 0, 0) for item in range(items)]
        item, route, resource = np.array(uses, int).reshape(-1, 3).T
        starts_set_up = np.array(
            [resources[r].initial_setup == instance.item_names[k] for k, _, r in uses], bool
        )
        is_initial = np.zeros((items, most_routes), bool)
        is_initial[item, route] = True
        is_initial[item[~starts_set_up], route[~starts_set_up]] = False
        return cls(item, route, resource, is_initial, len(resources), is_used=bool(keepers))

    @cached_property
    def is_kept(self) -> Mask:
        """Items × routes: whether it uses a keeper."""
        is_kept = np.zeros(self.is_initial.shape, bool)
        is_kept[self.item, self.route] = True
        return is_kept

    def may_be_carried(self, periods: int) -> Mask:
        """Items × routes × periods: where some plan could carry it."""
        return np.where(np.arange(periods) == 0, self.is_initial[:, :, None], self.is_kept[:, :, None])

    def count(self, is_meant: Mask) -> Indices:
        """Resources × periods: how many of a keeper's routes are meant, from items × routes × periods."""
        count = np.zeros((self.resources, is_meant.shape[2]), int)
        np.add.at(count, self.resource, is_meant[self.item, self.route])
        return count

    def is_disturbed(self, setup: Mask) -> Mask:
        """Items × routes × periods: whether anything is set up on one of the route's keepers."""
        is_disturbed = np.zeros(setup.shape, bool)
        np.logical_or.at(is_disturbed, (self.item, self.route), self.count(setup)[self.resource] > 0)
        return is_disturbed

    def could_be_left(self, plan: Plan) -> Mask:
        """Items × routes × periods: whether its keepers may end the period set up for it."""
        setup = plan.route_setup > 0
        return self.is_kept[:, :, None] & (setup | ((plan.route_carried > 0) & ~self.is_disturbed(setup)))

    def could_be_carried(self, plan: Plan) -> Mask:
        """Items × routes × periods: whether its keepers may begin the period set up for it."""
        return np.concatenate([self.is_initial[:, :, None], self.could_be_left(plan)[:, :, :-1]], axis=2)
