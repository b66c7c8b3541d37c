"""What each way of planning delivered in a backtest."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..problem.arrays import Floats, Indices, Mask
from ..problem.instance import Instance, shop_of
from ..problem.tolerance import falls_short
from .cause import Cause
from .stock_keeping import Books


@dataclass(frozen=True, eq=False)
class Policy:
    """What one way of planning delivered. The last axis of each table is the replayed periods.

    `service_so_far` is the level after each period. `setups_changed` is the share of planned setups that the
    next plan added or dropped, and `overloads` has the resource, period, load and limit of each.

    `on_hand` is the stock at each period's end, and `net_stock` that less backlog. `taken` is what parents'
    lots took. `lots_cut` counts the lots that lacked components, and `lots_held_up` is that by component.

    `route_setup` is where a setup was paid. `group_service_level` and `store_space` are by name, and
    `overfull` counts the periods in which a store held more than its hard capacity, over all stores.
    """

    name: str
    cost: float
    service_level: float
    cost_parts: dict[str, float]
    setups_changed: float
    overloads: list[tuple[str, str, float, float]]
    route_production: Floats = field(repr=False)
    net_stock: Floats = field(repr=False)
    period_cost: Floats = field(repr=False)
    service_so_far: Floats = field(repr=False)
    item_service_level: Floats = field(repr=False)
    on_hand: Floats = field(repr=False)
    taken: Floats = field(repr=False)
    lots_held_up: Indices = field(repr=False)
    lots_cut: int = field(repr=False)
    route_setup: Indices = field(repr=False)
    group_service_level: dict[str, float] = field(repr=False)
    store_space: dict[str, Floats] = field(repr=False)
    overfull: int = field(repr=False)

    @classmethod
    def of(cls, name: str, books: Books, backlog_cost: Floats) -> "Policy":
        costs = books.costs(backlog_cost)
        cost_parts = {key: float(by_period.sum()) for key, by_period in costs.items()}
        service_so_far = books.service_so_far()
        storage = books.shop.storage
        return cls(
            name=name,
            cost=sum(cost_parts.values()),
            service_level=float(service_so_far[-1]) if books.now else 1.0,
            cost_parts=cost_parts,
            setups_changed=float(np.mean(books.setups_changed)) if books.setups_changed else 0.0,
            overloads=_overloads(books),
            route_production=books.lots[:, :, : books.now].copy(),
            net_stock=books.net_stock[:, : books.now].copy(),
            period_cost=np.sum(list(costs.values()), axis=0),
            service_so_far=service_so_far,
            item_service_level=books.service_by_item(),
            on_hand=books.on_hand[:, : books.now].copy(),
            taken=books.taken[:, : books.now].copy(),
            lots_held_up=books.lots_held_up,
            lots_cut=books.lots_cut,
            route_setup=books.setups[:, :, : books.now].astype(int),
            group_service_level=books.service_by_group(),
            store_space=dict(zip(storage.names, books.space()[:, : books.now], strict=True)),
            overfull=int(np.count_nonzero(storage.excess(books.space()))),
        )

    @property
    def production(self) -> Floats:
        return self.route_production.sum(axis=1)

    @property
    def mean_stock(self) -> float:
        return float(self.on_hand.sum() / max(self.on_hand.shape[1], 1))


def _overloads(books: Books) -> list[tuple[str, str, float, float]]:
    shop = books.shop
    load = books.load()
    limit = shop.capacity + shop.overtime
    is_over = falls_short(np.minimum(limit, load), load)  # the minimum, as a limit may be infinite
    return [
        (
            shop.resources[resource].name,
            books.instance.periods[period],
            float(load[resource, period]),
            float(limit[resource, period]),
        )
        for period, resource in np.argwhere(is_over.T)
    ]


@dataclass(frozen=True, eq=False, repr=False)
class BacktestFields:
    """`policies` are the optimised one and MRP.

    Each period's plan had its `prices` and `group_prices` on shortage, and was steered for its level in
    `aims`. A price is None where none stands for the plant's target. `cause` says why a promise was missed.

    `mrp_cost_at_same_service` is None after Ctrl-C, if no plan could keep the promise, or if no safety stock
    gives MRP the plans' level.
    """

    instance: Instance = field(repr=False)
    periods: tuple[str, ...]
    policies: tuple[Policy, Policy]
    aims: list[float]
    demand: Floats = field(repr=False)
    stop_reason: str
    warnings: list[str]
    # Plain defaults, as a pickle from an earlier release lacks these.
    prices: Sequence[float | None] = ()
    group_prices: dict[str, list[float]] | None = None
    mrp_cost_at_same_service: float | None = None
    cause: Cause | None = None


def only_used(result: BacktestFields) -> Mask:
    """By item: whether it is a component that was never sold, and so has no service level."""
    return shop_of(result.instance).bill.is_component & ~result.demand.any(axis=1)
