"""A plan as orders: what to start, when, and on which route."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..problem.arrays import Indices, Mask
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop
from .row_list import RowList


@dataclass(frozen=True)
class Order:
    """One lot. `start` and `due` are periods' labels; `route` is empty with one machine.

    `quantity` is what is started, of which the item's yield arrives.
    """

    item: str
    description: str
    route: str
    start: str
    due: str
    quantity: float
    firm: bool
    kind: Literal["make", "buy"]


class Orders(RowList[Order]):
    """A list of orders."""

    _ROW = Order


def orders(instance: Instance, plan: Plan, *, until: Any = None) -> Orders:
    """Give a list with an order for each lot, soonest first. The list has `to_dataframe()`.

    An order has `item`, `description`, `route`, `start`, `due`, `quantity`, `firm` and `kind`, which is
    `make` or `buy`. `until` is a period's label or a date, and keeps those that start up to and in that
    period. Raises `InputError` if the plan does not fit the instance, or `until` names no period.
    """
    shop = shop_for(instance, plan)
    if until is None:
        return Orders(orders_in(shop, plan, shop.periods))
    from .period_labels import periods_until  # reading dates takes imports that most solves can spare

    return Orders(orders_in(shop, plan, periods_until(instance.periods, until)))


def shop_for(instance: Instance, plan: Plan) -> Shop:
    """Refuse what a user has passed to a function, unless it is an instance and a plan that fits it."""
    shop = shop_of(instance)
    shop.check_fits(plan)
    return shop


def orders_in(shop: Shop, plan: Plan, periods: int) -> list[Order]:
    """The orders that start in the first `periods`."""
    return orders_of(shop, plan, *np.nonzero(plan.route_production[:, :, :periods]))


def orders_of(shop: Shop, plan: Plan, items: Indices, routes: Indices, starts: Indices) -> list[Order]:
    """Those lots, by start, due period, item and route."""
    dues = shop.arrivals.due(items, starts)
    labels = _labels(shop, count=int(dues.max(initial=0)) + 1)
    lots = sorted(zip(starts.tolist(), dues.tolist(), items.tolist(), routes.tolist(), strict=True))
    is_firm = ~np.isnan(shop.firm_lots)
    is_bought = is_purchase(shop)
    return [
        Order(
            item=shop.instance.item_names[item],
            description=shop.instance.descriptions[item],
            route=shop.route_names(item)[route] or "",
            start=labels[start],
            due=labels[due],
            quantity=float(plan.route_production[item, route, start]),
            firm=bool(is_firm[item, route, start]),
            kind="buy" if is_bought[item, route] else "make",
        )
        for start, due, item, route in lots
    ]


def is_purchase(shop: Shop) -> Mask:
    """By item and route: those that use no resource.

    With one machine every item is on it, so there a purchase is what takes neither time nor components.
    """
    if not shop.is_routed:
        takes_time = np.any(shop.setup_time + shop.unit_time, axis=(2, 3))
        return ~takes_time & ~shop.bill.takes_components
    uses_nothing = np.zeros(shop.has_route.shape, bool)
    for item, routes in enumerate(shop.instance.routes):
        uses_nothing[item, : len(routes)] = [not route.uses for route in routes]
    return uses_nothing


def _labels(shop: Shop, count: int) -> list[str]:
    """At least `count` labels, since a firm lot may fall due after the last period."""
    labels = list(shop.instance.periods)
    if count <= len(labels):
        return labels
    from .period_labels import labels_after

    return labels + labels_after(labels, count - len(labels))
