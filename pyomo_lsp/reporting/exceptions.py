"""A plan's exceptions, in the planner's sense: what she should look at first."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..problem.advice import never_made
from ..problem.arrays import Floats, Indices, divided
from ..problem.formatting import amount, percent
from ..problem.shop import Shop
from ..problem.tolerance import TOLERANCE, shortfall
from .evaluated_plan import EvaluatedPlan
from .groups_and_stores import StoreUse, store_uses

_FULL = 0.995  # of capacity; what is left is of no use to anyone
_PERIODS_NAMED = 3


@dataclass(frozen=True)
class Notice:
    """`subject` is an item, a resource or a store, and `period` the first in which it happens."""

    kind: str
    detail: str
    subject: str = ""
    period: str = ""
    quantity: float | None = None


def exceptions(evaluated: EvaluatedPlan) -> list[Notice]:
    """The limits that the plan breaks, and then its other exceptions."""
    broken = [Notice("limit broken", violation) for violation in evaluated.figures.violations]
    return broken + item_and_resource_exceptions(evaluated)


def item_and_resource_exceptions(evaluated: EvaluatedPlan) -> list[Notice]:
    """The worst first."""
    figures = evaluated.figures
    is_noticeable = figures.resource_overtime > TOLERANCE * figures.resource_load
    overtime = np.where(is_noticeable, figures.resource_overtime, 0)
    stores = store_uses(evaluated)
    return [
        *_overflowing_stores(evaluated.shop, [store for store in stores if store.is_overfilled]),
        *_short_items(evaluated),
        *_resources_on_overtime(evaluated.shop, overtime),
        *_overflowing_stores(evaluated.shop, [store for store in stores if not store.is_overfilled]),
        *_full_resources(evaluated.shop, figures.resource_load, overtime),
        *_full_stores(evaluated.shop, stores),
    ]


def _short_items(evaluated: EvaluatedPlan) -> Iterator[Notice]:
    """By the mean forecast. Those never made come first, and then those furthest behind their own demand."""
    shop = evaluated.shop
    short = shortfall(shop.demand.mean[:, 1:], evaluated.supply(), TOLERANCE)
    kinds = dict.fromkeys(never_made(shop, evaluated.plan, evaluated.figures), "never made")
    share = divided(short.sum(axis=1), shop.demand.mean[:, -1], np.inf)
    for item in np.argsort(-share, kind="stable").tolist():
        if short[item].any():
            kinds.setdefault(item, "runs short")
    is_withheld = np.any((short > 0) & (evaluated.kept_for_parents() > 0), axis=1)
    for item, kind in kinds.items():
        periods = np.flatnonzero(short[item])
        most = float(short[item].max())
        level = evaluated.figures.item_service_level[item]
        cause = " Some of its stock is kept for its parents' lots." if is_withheld[item] else ""
        yield Notice(
            kind,
            f"Up to {amount(most)} behind the forecast, in {_named(shop, periods)}; "
            f"its service level is {percent(level)}.{cause}",
            subject=shop.instance.item_names[item],
            period=shop.instance.periods[periods[0]],
            quantity=most,
        )


def _resources_on_overtime(shop: Shop, overtime: Floats) -> Iterator[Notice]:
    """The dearest first, and then the longest. `overtime` is resources × periods."""
    time = overtime.sum(axis=1)
    cost = (overtime * shop.overtime_cost).sum(axis=1)
    for resource in np.lexsort((-time, -cost)):
        periods = np.flatnonzero(overtime[resource])
        if periods.size:
            yield Notice(
                "overtime",
                f"{amount(time[resource])} above capacity, in {_named(shop, periods)}, "
                f"at a cost of {amount(cost[resource])}.",
                subject=shop.resources[resource].name,
                period=shop.instance.periods[periods[0]],
                quantity=float(time[resource]),
            )


def _full_resources(shop: Shop, load: Floats, overtime: Floats) -> Iterator[Notice]:
    """Those most often full come first. Both tables are resources × periods."""
    is_full = (load >= _FULL * shop.capacity) & (shop.capacity > 0) & (overtime == 0)
    for resource in np.argsort(-is_full.sum(axis=1), kind="stable"):
        periods = np.flatnonzero(is_full[resource])
        if periods.size:
            yield Notice(
                "machine full",
                f"No capacity to spare in {_named(shop, periods)}.",
                subject=shop.resources[resource].name,
                period=shop.instance.periods[periods[0]],
            )


def _overflowing_stores(shop: Shop, stores: list[StoreUse]) -> Iterator[Notice]:
    """The dearest first."""
    for store in sorted(stores, key=lambda store: -store.cost.sum()):
        periods = np.flatnonzero(store.overflow)
        if periods.size:
            most = float(store.overflow.max())
            cost = f", at a cost of {amount(store.cost.sum())}" if store.cost.any() else ""
            yield Notice(
                "overfilled" if store.is_overfilled else "overflow",
                f"Up to {amount(most)} above capacity, in {_named(shop, periods)}{cost}.",
                subject=store.name,
                period=shop.instance.periods[periods[0]],
                quantity=most,
            )


def _full_stores(shop: Shop, stores: list[StoreUse]) -> Iterator[Notice]:
    for store in stores:
        is_full = (store.space >= _FULL * store.capacity) & (store.capacity > 0) & (store.overflow == 0)
        periods = np.flatnonzero(is_full)
        if periods.size:
            yield Notice(
                "store full",
                f"No space to spare in {_named(shop, periods)}.",
                subject=store.name,
                period=shop.instance.periods[periods[0]],
            )


def _named(shop: Shop, periods: Indices) -> str:
    labels = [shop.instance.periods[period] for period in periods]
    more = len(labels) - _PERIODS_NAMED
    if more <= 1:  # one more label is shorter than saying that there is one
        return ", ".join(labels)
    return f"{', '.join(labels[:_PERIODS_NAMED])} and {more} more periods"
