"""The books of one policy in a replay: what it has in stock and under way, and what it has delivered."""

from dataclasses import dataclass, replace

import numpy as np

from ..forecasting.prediction import Prediction
from ..problem.arrays import Floats, divided
from ..problem.editing import in_periods, with_firm_lots
from ..problem.instance import Instance, shop_of
from ..problem.measures import service_level
from ..problem.plan import Plan
from ..problem.shop import Shop

_STOCK_DECIMALS = 9  # or rounding leaves a backlog of 1e-14, which a plan would set up for


@dataclass(frozen=True)
class Books:
    """The state before period `now`. It never changes, so Ctrl-C cannot leave a period half booked.

    `instance` spans the replayed periods and the horizon after the last. The tables are items × those
    periods, and `lots` is items × routes × those periods. `stock` is by item, and below 0 for backlog.
    """

    instance: Instance
    shop: Shop
    now: int
    stock: Floats
    arriving: Floats
    lots: Floats
    demand: Floats
    shortage: Floats
    net_stock: Floats
    last_plan: Floats | None = None
    setups_changed: tuple[float, ...] = ()
    """For each plan after the first, the share of planned setups that it added or dropped."""

    @classmethod
    def opened(cls, instance: Instance) -> "Books":
        shop = shop_of(instance)
        nothing = np.zeros((shop.items, shop.periods))
        return cls(
            instance=instance,
            shop=shop,
            now=0,
            stock=instance.initial_inventory,
            arriving=instance.receipts,
            lots=np.zeros(shop.firm_lots.shape),
            demand=nothing,
            shortage=nothing,
            net_stock=nothing,
        )

    def instance_for(self, prediction: Prediction) -> Instance:
        """What a planner would import now. Lots inside the frozen periods are those planned last time."""
        horizon = prediction.mean.shape[1]
        ahead = slice(self.now, self.now + horizon)
        firm = self.shop.firm_lots[:, :, ahead].copy()
        if self.last_plan is not None:
            frozen = min(self.instance.frozen_periods, horizon - 1)
            firm[:, :, :frozen] = self.last_plan[:, :, 1 : frozen + 1]
        variance = np.diff(prediction.cumulative_std**2, prepend=0)
        chosen = np.array(self.instance.distributions, object)
        return replace(
            with_firm_lots(in_periods(self.instance, ahead), firm),
            demand_mean=prediction.mean,
            demand_std=np.sqrt(np.maximum(variance, 0)),
            cumulative_std=prediction.cumulative_std,
            distributions=tuple(np.where(chosen == "", prediction.distribution, chosen)),
            initial_inventory=self.stock.round(_STOCK_DECIMALS),
            receipts=self.arriving[:, ahead].copy(),
        )

    def after(self, plan: Floats, demand: Floats) -> "Books":
        """The books a period later, with the plan's first lots started and `demand` met.

        `plan` is items × routes × the periods from now on, and `demand` is by item.
        """
        started = self._entered(np.zeros(self.lots.shape), plan[:, :, 0])
        arriving = self.arriving + self.shop.arrivals.of(started.sum(axis=1))
        supply = self.stock + arriving[:, self.now]
        closing_backlog = np.maximum(demand - supply, 0)
        earlier_backlog = np.maximum(-supply, 0)  # what this period's supply leaves of earlier demand
        shortage = self.shop.measure.shortage_from(lambda lag: earlier_backlog if lag else closing_backlog)
        setups_changed = self.setups_changed
        if self.last_plan is not None:
            setups_changed += (_share_of_setups_changed(self.last_plan, plan),)
        return replace(
            self,
            now=self.now + 1,
            stock=supply - demand,
            arriving=arriving,
            lots=self.lots + started,
            demand=self._entered(self.demand, demand),
            shortage=self._entered(self.shortage, shortage),
            net_stock=self._entered(self.net_stock, supply - demand),
            last_plan=plan,
            setups_changed=setups_changed,
        )

    def _entered(self, table: Floats, entries: Floats) -> Floats:
        """A copy of the table with this period's entries."""
        table = table.copy()
        table[..., self.now] = entries
        return table

    def service_so_far(self) -> Floats:
        """The level delivered over all items, after each period."""
        shortage, weight = self._shortage_and_weight()
        return service_level(shortage.sum(axis=0).cumsum(), weight.sum(axis=0).cumsum())

    def service_by_item(self) -> Floats:
        shortage, weight = self._shortage_and_weight()
        return service_level(shortage.sum(axis=1), weight.sum(axis=1))

    def _shortage_and_weight(self) -> tuple[Floats, Floats]:
        return self.shortage[:, : self.now], self.shop.measure.weight(self.demand[:, : self.now])

    def load(self) -> Floats:
        """By resource and period."""
        return self.shop.load(Plan.by_route(self.lots))

    def costs(self, backlog_cost: Floats) -> dict[str, Floats]:
        """Each part by period. All load above capacity is paid for as overtime, even if none is to be had."""
        shop = self.shop
        parts = {
            "setup_cost": np.where(self.lots > 0, shop.setup_cost, 0).sum(axis=1),
            "holding_cost": self.instance.holding_cost * np.maximum(self.net_stock, 0),
            "production_cost": (shop.unit_cost * self.lots).sum(axis=1),
            "backlog_cost": backlog_cost * np.maximum(-self.net_stock, 0),
            "overtime_cost": shop.overtime_cost * np.maximum(self.load() - shop.capacity, 0),
        }
        return {key: part.sum(axis=0)[: self.now] for key, part in parts.items()}


def _share_of_setups_changed(last_plan: Floats, plan: Floats) -> float:
    """In the periods that both have. The last plan began a period earlier."""
    before = last_plan[:, :, 1:] > 0
    after = plan[:, :, :-1] > 0
    return float(divided((before != after).sum(), (before | after).sum(), 0.0))
