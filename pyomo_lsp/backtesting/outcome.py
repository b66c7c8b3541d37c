"""What a backtest returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..problem.arrays import Array
from ..problem.instance import Instance
from ..problem.tolerance import falls_short
from .floor import Floor


@dataclass(frozen=True, eq=False)
class Policy:
    """What one way of planning delivered. Tables end in the replayed periods.

    `service_so_far` is the level after each period. `setups_changed` is the share of planned setups that the
    next plan added or dropped, and `overloads` has the resource, period, load and limit of each.
    """

    name: str
    cost: float
    service_level: float
    cost_parts: dict[str, float]
    setups_changed: float
    overloads: list[tuple[str, str, float, float]]
    route_production: Array = field(repr=False)
    net_stock: Array = field(repr=False)
    period_cost: Array = field(repr=False)
    service_so_far: Array = field(repr=False)
    item_service_level: Array = field(repr=False)

    @classmethod
    def of(cls, name: str, floor: Floor, backlog_cost: Array) -> "Policy":
        shop, costs, (so_far, by_item) = floor.shop, floor.costs(backlog_cost), floor.levels()
        load, room = floor.load(), shop.capacity + shop.overtime
        overloads = [
            (shop.resources[r].name, floor.plant.periods[t], float(load[r, t]), float(room[r, t]))
            for t, r in np.argwhere(falls_short(np.minimum(room, load), load).T)
        ]
        parts = {key: float(part.sum()) for key, part in costs.items()}
        return cls(
            name,
            sum(parts.values()),
            float(so_far[-1]) if floor.now else 1.0,
            parts,
            float(np.mean(floor.changed)) if floor.changed else 0.0,
            overloads,
            floor.lots[:, :, : floor.now].copy(),
            floor.net_stock[:, : floor.now].copy(),
            np.sum(list(costs.values()), axis=0),
            so_far,
            by_item,
        )

    @property
    def production(self) -> Array:
        return self.route_production.sum(axis=1)

    @property
    def mean_stock(self) -> float:
        return float(np.maximum(self.net_stock, 0).sum() / max(self.net_stock.shape[1], 1))


@dataclass(frozen=True, eq=False)
class Backtest:
    """`policies` are the optimised one and MRP. `aims` is the target that each period's plan was given."""

    instance: Instance = field(repr=False)
    periods: tuple[str, ...]
    policies: tuple[Policy, Policy]
    aims: list[float]
    demand: Array = field(repr=False)
    stop_reason: str
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        return {
            "instance": self.instance.name,
            "service": vars(self.instance.service).copy(),
            "stop_reason": self.stop_reason,
            "periods": list(self.periods),
            "aims": list(self.aims),
            "policies": list(map(self._policy, self.policies)),
            "warnings": list(self.warnings),
        }

    def _policy(self, policy: Policy) -> dict[str, Any]:
        items: list[dict[str, Any]] = [
            {"name": name, "production": lots, "service_level": level}
            for name, lots, level in zip(
                self.instance.item_names,
                policy.production.tolist(),
                policy.item_service_level.tolist(),
                strict=True,
            )
        ]
        for item, routes, lots in zip(items, self.instance.routes, policy.route_production, strict=False):
            item["routes"] = [
                {"name": route.name, "production": own.tolist()}
                for route, own in zip(routes, lots, strict=False)
            ]
        return {
            **{
                key: getattr(policy, key)
                for key in ("name", "cost", "service_level", "mean_stock", "setups_changed")
            },
            **policy.cost_parts,
            "service_so_far": policy.service_so_far.tolist(),
            "overloads": [
                dict(zip(("resource", "period", "load", "limit"), own, strict=True))
                for own in policy.overloads
            ],
            "items": items,
        }


class BacktestInterrupted(KeyboardInterrupt):
    """Ctrl-C during a backtest. `result` holds the periods that were replayed."""

    def __init__(self, result: Backtest) -> None:
        super().__init__(result)
        self.result = result
