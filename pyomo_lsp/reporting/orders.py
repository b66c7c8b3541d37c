"""A plan as orders: what to start, when, and on which route."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..problem.errors import InputError
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop


@dataclass(frozen=True)
class Order:
    """One lot. `start` and `due` are periods' labels; `route` is empty with one machine."""

    item: str
    description: str
    route: str
    start: str
    due: str
    quantity: float
    firm: bool


def orders(instance: Instance, plan: Plan, *, until: Any = None) -> list[Order]:
    """One for each lot, soonest first; with `until`, those that start up to and in that period."""
    if not isinstance(instance, Instance) or not isinstance(plan, Plan):
        raise InputError("orders needs an Instance and a Plan, such as a result's instance and plan")
    shop = shop_of(instance)
    shop.check_fits(plan)
    if until is None:
        return orders_in(shop, plan, shop.periods)
    from .period_labels import periods_until  # reading dates takes imports that most solves can spare

    return orders_in(shop, plan, periods_until(instance.periods, until))


def orders_in(shop: Shop, plan: Plan, periods: int) -> list[Order]:
    """The orders that start in the first `periods`, by start, due period, item and route."""
    items, routes, starts = np.nonzero(plan.route_production[:, :, :periods])
    dues = shop.arrivals.due(items, starts)
    labels = _labels(shop, count=int(dues.max(initial=0)) + 1)
    lots = sorted(zip(starts.tolist(), dues.tolist(), items.tolist(), routes.tolist(), strict=True))
    is_firm = ~np.isnan(shop.firm_lots)
    return [
        Order(
            item=shop.instance.item_names[item],
            description=shop.instance.descriptions[item],
            route=shop.route_names(item)[route] or "",
            start=labels[start],
            due=labels[due],
            quantity=float(plan.route_production[item, route, start]),
            firm=bool(is_firm[item, route, start]),
        )
        for start, due, item, route in lots
    ]


def _labels(shop: Shop, count: int) -> list[str]:
    """At least `count` labels, since a firm lot may fall due after the last period."""
    labels = list(shop.instance.periods)
    if count <= len(labels):
        return labels
    from .period_labels import labels_after

    return labels + labels_after(labels, count - len(labels))
