"""The books of one policy in a replay: what it has in stock and under way, and what it has delivered."""

from dataclasses import dataclass, replace

import numpy as np

from ..forecasting.prediction import Prediction
from ..problem.arrays import Floats, Indices, divided
from ..problem.editing import in_periods, with_firm_lots
from ..problem.instance import Instance, shop_of
from ..problem.measures import service_level
from ..problem.plan import Plan
from ..problem.shop import Shop
from .release import release

_STOCK_DECIMALS = 9  # or rounding leaves a backlog of 1e-14, which a plan would set up for


@dataclass(frozen=True)
class Books:
    """The state before period `now`. It never changes, so Ctrl-C cannot leave a period half booked.

    `instance` spans the replayed periods and the horizon after the last. The tables are items × those
    periods, and `lots` is items × routes × those periods. `stock` is by item: what is on hand, less backlog.

    Parents come first, so some of a component's stock may be `reserved` for their lots while customers wait.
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
    on_hand: Floats
    taken: Floats
    reserved: Floats
    lots_held_up: Indices
    """By item: how many lots were cut for lack of it."""
    lots_cut: int = 0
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
            on_hand=nothing,
            taken=nothing,
            reserved=np.zeros(shop.items),
            lots_held_up=np.zeros(shop.items, int),
        )

    @property
    def backlog(self) -> Floats:
        """By item."""
        return np.maximum(self.reserved - self.stock, 0)

    def instance_for(self, prediction: Prediction, time_fence: Indices | int = 0) -> Instance:
        """What a planner would import now.

        Lots are those planned last time in the frozen periods, and in each item's `time_fence` after them.
        """
        horizon = prediction.mean.shape[1]
        ahead = slice(self.now, self.now + horizon)
        firm = self.shop.firm_lots[:, :, ahead].copy()
        if self.last_plan is not None:
            periods_kept = self.instance.frozen_periods + np.reshape(time_fence, (-1, 1, 1))
            is_kept = np.arange(horizon - 1) < periods_kept
            firm[:, :, :-1] = np.where(is_kept, self.last_plan[:, :, 1:], firm[:, :, :-1])
        variance = np.diff(prediction.cumulative_std**2, prepend=0)
        chosen = np.array(self.instance.distributions, object)
        # An opening stock cannot be both owed and on hand, so stock kept from a backlog becomes a receipt.
        kept = np.where(self.backlog > 0, self.reserved, 0)
        receipts = self.arriving[:, ahead].copy()
        receipts[:, 0] += kept
        return replace(
            with_firm_lots(in_periods(self.instance, ahead), firm),
            demand_mean=prediction.mean,
            demand_std=np.sqrt(np.maximum(variance, 0)),
            cumulative_std=prediction.cumulative_std,
            distributions=tuple(np.where(chosen == "", prediction.distribution, chosen)),
            initial_inventory=(self.stock - kept).round(_STOCK_DECIMALS),
            receipts=receipts,
        )

    def after(self, plan: Floats, demand: Floats) -> "Books":
        """The books a period later, with the plan's first lots started and `demand` met.

        `plan` is items × routes × the periods from now on, and `demand` is by item.
        """
        released = release(self.shop, plan[:, :, 0], self.stock + self.backlog + self.arriving[:, self.now])
        started = self._entered(np.zeros(self.lots.shape), released.lots)
        arriving = self.arriving + self.shop.arrivals.of(started.sum(axis=1))
        taken = self.shop.bill.taken(released.lots[:, :, None])[:, 0]
        net_supply = np.maximum(self.stock + arriving[:, self.now] - taken, -self.backlog)  # against rounding
        reserved = np.minimum(self._needed_later(plan, taken, arriving), net_supply + self.backlog)
        supply = net_supply - reserved
        closing_backlog = np.maximum(demand - supply, 0)
        earlier_backlog = np.maximum(-supply, 0)  # what this period's supply leaves of earlier demand
        shortage = self.shop.measure.shortage_from(lambda lag: earlier_backlog if lag else closing_backlog)
        setups_changed = self.setups_changed
        if self.last_plan is not None:
            setups_changed += (_share_of_setups_changed(self.last_plan, plan),)
        return replace(
            self,
            now=self.now + 1,
            stock=net_supply - demand,
            arriving=arriving,
            lots=self.lots + started,
            demand=self._entered(self.demand, demand),
            shortage=self._entered(self.shortage, shortage),
            net_stock=self._entered(self.net_stock, net_supply - demand),
            on_hand=self._entered(self.on_hand, reserved + np.maximum(supply - demand, 0)),
            taken=self._entered(self.taken, taken),
            reserved=reserved,
            lots_held_up=self.lots_held_up + released.lots_held_up,
            lots_cut=self.lots_cut + released.lots_cut,
            last_plan=plan,
            setups_changed=setups_changed,
        )

    def _needed_later(self, plan: Floats, taken: Floats, arriving: Floats) -> Floats:
        """By item: the stock that the rest of the plan counts on, with the lots that had to wait.

        `taken` and `arriving` have this period's lots in them.
        """
        later_lots = plan.sum(axis=1)
        later_lots[:, 0] = 0
        coming = self.shop.arrivals.of(later_lots)
        under_way = arriving[:, self.now + 1 : self.now + plan.shape[2]]
        coming[:, 1 : 1 + under_way.shape[1]] += under_way
        uncovered = (self.shop.bill.taken(plan) - coming).cumsum(axis=1) - taken[:, None]
        return uncovered.max(axis=1).clip(0)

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
            "holding_cost": self.instance.holding_cost * self.on_hand,
            "production_cost": (shop.unit_cost * self.lots).sum(axis=1),
            "backlog_cost": backlog_cost * (self.on_hand - self.net_stock),
            "overtime_cost": shop.overtime_cost * np.maximum(self.load() - shop.capacity, 0),
        }
        return {key: part.sum(axis=0)[: self.now] for key, part in parts.items()}


def _share_of_setups_changed(last_plan: Floats, plan: Floats) -> float:
    """In the periods that both have. The last plan began a period earlier."""
    before = last_plan[:, :, 1:] > 0
    after = plan[:, :, :-1] > 0
    return float(divided((before != after).sum(), (before | after).sum(), 0.0))
