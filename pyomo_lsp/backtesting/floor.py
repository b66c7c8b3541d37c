"""The shop floor of a replay: what one policy has in stock and under way, and what it has delivered."""

from copy import copy
from dataclasses import replace

import numpy as np

from ..forecasting.prediction import Prediction
from ..problem.arrays import Array, divided
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from .window import window


class Floor:
    """`plant` spans the replayed periods and the horizon after the last. Tables are items × those periods."""

    def __init__(self, plant: Instance) -> None:
        self.plant, self.shop, self.now = plant, shop_of(plant), 0
        self.stock, self.arrivals = plant.initial_inventory.copy(), np.array(plant.receipts)
        self.lots = np.zeros(self.shop.firm_lots.shape)
        self.demand, self.shortage, self.net_stock = np.zeros((3, *plant.demand_mean.shape))
        self.changed: list[float] = []
        self._plan: Array | None = None

    def instance(self, prediction: Prediction) -> Instance:
        """What a planner would import now. Lots inside the frozen periods are those planned last time."""
        horizon = prediction.mean.shape[1]
        firm = self.shop.firm_lots[:, :, self.now :][:, :, :horizon].copy()
        if self._plan is not None:
            fence = min(self.plant.frozen_periods, horizon - 1)
            firm[:, :, :fence] = self._plan[:, :, 1 : fence + 1]
        variance = np.diff(prediction.cumulative_std**2, prepend=0)
        chosen = np.array(self.plant.distributions, object)
        return replace(
            window(self.plant, slice(self.now, self.now + horizon), firm),
            demand_mean=prediction.mean,
            demand_std=np.sqrt(np.maximum(variance, 0)),
            cumulative_std=prediction.cumulative_std,
            distributions=tuple(np.where(chosen == "", prediction.distribution, chosen)),
            initial_inventory=self.stock.round(9),
            receipts=self.arrivals[:, self.now : self.now + horizon].copy(),
        )

    def after(self, plan: Array, demand: Array) -> "Floor":
        """With the first period's lots of `plan` started, and `demand` met.

        `plan` is items × routes × periods.
        """
        later = copy(self)
        vars(later).update(
            {key: value.copy() for key, value in vars(self).items() if isinstance(value, np.ndarray | list)}
        )
        later._carry_out(plan, demand)
        return later

    def _carry_out(self, plan: Array, demand: Array) -> None:
        t, due = self.now, self.now + self.plant.lead_time
        if self._plan is not None:
            before, after = self._plan[:, :, 1:] > 0, plan[:, :, :-1] > 0
            self.changed.append(float(divided((before != after).sum(), (before | after).sum(), 0.0)))
        self._plan, self.lots[:, :, t] = plan, plan[:, :, 0]
        soon = np.flatnonzero(due < self.arrivals.shape[1])
        self.arrivals[soon, due[soon]] += plan[soon, :, 0].sum(axis=1)
        supply = self.stock + self.arrivals[:, t]
        backlogs = np.maximum(demand - supply, 0), np.maximum(-supply, 0)
        self.shortage[:, t] = self.shop.measure.shortage_from(lambda lag: backlogs[lag])
        self.demand[:, t], self.stock = demand, supply - demand
        self.net_stock[:, t], self.now = self.stock, t + 1

    def levels(self) -> tuple[Array, Array]:
        """The service delivered so far: in all, after each period; and by item."""
        shortage, weight = self.shortage[:, : self.now], self.shop.measure.weight(self.demand[:, : self.now])
        so_far = divided(shortage.sum(axis=0).cumsum(), weight.sum(axis=0).cumsum(), 0.0)
        return 1 - so_far, 1 - divided(shortage.sum(axis=1), weight.sum(axis=1), 0.0)

    def load(self) -> Array:
        return self.shop.load(Plan.by_route(self.lots))

    def costs(self, backlog_cost: Array) -> dict[str, Array]:
        """Each part by period.

        All load above capacity is paid for as overtime, even if there is none to have.
        """
        net = self.net_stock
        parts = {
            "setup_cost": (self.shop.setup_cost * (self.lots > 0)).sum(axis=1),
            "holding_cost": self.plant.holding_cost * np.maximum(net, 0),
            "production_cost": (self.shop.unit_cost * self.lots).sum(axis=1),
            "backlog_cost": backlog_cost * np.maximum(-net, 0),
            "overtime_cost": self.shop.overtime_cost * np.maximum(self.load() - self.shop.capacity, 0),
        }
        return {key: part.sum(axis=0)[: self.now] for key, part in parts.items()}
