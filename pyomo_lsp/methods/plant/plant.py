"""The one view of the problem that the searches have: items, and the rows that link them."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...problem.arrays import Array, Floats, Indices, Mask
from ...problem.bill import Bill
from ...problem.demand.demand import FAR, Demand
from ...problem.measures import Measure
from ...problem.tolerance import shortfall, to_packs
from .linking_rows import CAPACITY, MATERIAL, RESERVE, LinkingRows
from .modes import Mode, Modes
from .money import money_of_excess, money_of_items, money_of_units
from .schedule import Schedule, cumulative_production
from .terms import Quantities, Quantity

SCORES = np.array([-FAR, -2.4, -1, 0, 1, 2.4, FAR])
"""Where `Plant.quantiles` lie, as normal scores."""

_NOT_BY_ITEM = ("measure", "rows", "fixed_cost", "bill", "is_most_useful_proven")
_ROUNDING = 1e-10  # the share by which a lot or a supply may miss a rule
_COARSE_PACK = 0.3  # of a period's demand
_NO_LOT = 1e-9  # of a period's demand


@dataclass(frozen=True)
class Plant:
    """The exact problem. A lot stands in the period when it *arrives*, and counts the units that do.

    An item's supply is its `known_supply`, from stock, receipts and firm lots, plus the cumulative production
    of its free lots. Every rule is a range on lots or on cumulative production, or a linking row.

    A component has no demand, and pays for holding all of that supply. What its parents take out of stock
    comes off their `unit_cost`. One that is sold as well has an outlet for a parent: see `outlets.py`.
    """

    measure: Measure
    rows: LinkingRows
    fixed_cost: float
    bill: Bill
    """What the material rows say, for the searches that follow it from item to item. A part has none."""
    is_most_useful_proven: bool
    """If not, what pricing proves holds for the existence of a plan, but not for its cost."""

    # By item.
    weight: Floats
    """The denominator of its service level."""
    most_useful: Floats
    """Some best plan's cumulative production stays below this, so pricing looks no higher."""
    quantity_unit: Floats
    """About a period's demand."""
    pack: Floats
    """Every lot is a multiple of this, unless it is 0."""
    lead_time: Indices
    """A lot takes its components so many periods before it arrives."""
    is_outlet: Mask
    modes: Modes
    """What its routes stand for."""

    # Items × (1 + periods), with a first column for "before".
    demand: Demand
    """Cumulative."""
    quantiles: Floats
    """Of `demand`, with a last axis for the `SCORES`."""

    # Items × periods.
    known_supply: Floats
    holding_cost: Floats
    backlog_cost: Floats
    wanted_supply: Floats
    """A soft rule: each unit that supply is short of this costs `wanted_price`."""
    wanted_price: Floats
    least_cumulative: Floats
    most_cumulative: Floats

    # Items × routes × periods.
    setup_cost: Floats
    unit_cost: Floats
    may_set_up: Mask
    must_set_up: Mask
    least_lot: Floats
    most_lot: Floats

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.rows.shape

    @property
    def items(self) -> int:
        return self.shape[0]

    @property
    def routes(self) -> int:
        return self.shape[1]

    @property
    def periods(self) -> int:
        return self.shape[2]

    @property
    def cells(self) -> int:
        return self.items * self.periods

    @property
    def possible_setups(self) -> int:
        return self.cells * self.routes

    @property
    def possible_lots(self) -> int:
        """A route's modes count as one."""
        return self.cells * int(np.count_nonzero(self.mode_of_route == Mode.PAID))

    @cached_property
    def mode_of_route(self) -> Indices:
        """A route after those of the `modes` counts as paid."""
        route = np.arange(self.routes)
        return np.where(route < self.modes.shape[1], route // self.modes.routes, Mode.PAID)

    @cached_property
    def plain_route(self) -> Indices:
        """By route: the same in its paid mode."""
        return np.arange(self.routes) - self.mode_of_route * self.modes.routes

    def on_plain_routes(self, table: Array) -> Array:
        """Of the same shape, with each route's modes added up in its paid one. For a mask that is "any"."""
        if not self.modes.has_carry_over:
            return table
        total = np.zeros(self.shape, table.dtype)
        for route, plain in enumerate(self.plain_route):
            total[:, plain] += table[:, route]
        return total

    # Other plants, made from this one.

    def within(self, rows: LinkingRows) -> "Plant":
        return replace(self, rows=rows)

    def part(self, items: Indices) -> "Plant":
        """Some of the items, alone with the whole of each limit."""
        names = [field.name for field in fields(self) if field.name not in _NOT_BY_ITEM]
        by_item = {name: getattr(self, name)[items] for name in names}
        no_bill = Bill.empty(len(items), self.routes)
        return replace(self, rows=self.rows.of_items(items), fixed_cost=0.0, bill=no_bill, **by_item)

    def around(self, schedule: Schedule, items: Indices) -> "Plant":
        """Some of the items, with all that the others leave over in `schedule`."""
        part = self.part(items)
        used_by_others = schedule.use - part.use(schedule.setup[items], schedule.lots[items])
        return part.within(replace(part.rows, limit=part.rows.limit - used_by_others))

    def with_implied_rules(self) -> "Plant":
        return replace(self, least_cumulative=self.implied_least_cumulative)

    def without_lot_rules(self) -> "Plant":
        """Lots may be as small as they like, and of any size. `most_useful` is high enough for that."""
        any_size = np.broadcast_to(0.0, self.shape)
        return replace(self, pack=np.zeros(self.items), least_lot=any_size, is_most_useful_proven=True)

    def paying_only_for_excess(self, rows: LinkingRows) -> "Plant":
        """Within those rows, where overtime and all that items do is free."""
        costs = ("holding_cost", "backlog_cost", "setup_cost", "unit_cost")
        free: dict[str, Any] = {name: np.broadcast_to(0.0, getattr(self, name).shape) for name in costs}
        rows = replace(rows, limit=rows.limit + rows.overtime, overtime=np.zeros(len(rows)))
        return replace(self, rows=rows, fixed_cost=0.0, is_most_useful_proven=True, **free)

    # What follows from the rules and the rows.

    @cached_property
    def largest_lot(self) -> Floats:
        """By its own rule and by the hard rows; negative where not even the setup fits."""
        largest = np.minimum(self.most_lot, self.rows.largest_lot)
        return to_packs(largest, self.pack[:, None, None], np.floor)

    @property
    def has_coarse_pack(self) -> Mask:
        """By item. A MILP counts such packs, and leaves finer ones to the polish."""
        return self.pack >= _COARSE_PACK * self.quantity_unit

    @cached_property
    def room_for_lot(self) -> Floats:
        """`largest_lot`, but 0 wherever no lot can be made."""
        return np.where(self.may_set_up, self.largest_lot.clip(0), 0)

    @cached_property
    def gains_by_setup(self) -> Mask:
        """Where a setup can be of use without a lot."""
        gains = self.must_set_up | (self.setup_cost < 0)
        if Quantity.SETUP in self.rows.terms:
            gains |= self.rows.terms[Quantity.SETUP].has_negative_term()
        return gains

    @cached_property
    def is_open(self) -> Mask:
        """Where a setup is allowed, fits, and can be of use."""
        fits = shortfall(self.least_lot, self.largest_lot) == 0
        holds_a_lot = self.largest_lot > _NO_LOT * self.quantity_unit[:, None, None]
        is_needed = (self.least_cumulative[:, -1:, None] > 0) & (self.largest_lot > 0)
        return self.may_set_up & fits & (holds_a_lot | is_needed | self.gains_by_setup)

    @property
    def every_paid_setup(self) -> Mask:
        """All that are open, without any carry that could be left out."""
        return (self.is_open & (self.mode_of_route == Mode.PAID)[:, None]) | self.must_set_up

    @cached_property
    def implied_least_cumulative(self) -> Floats:
        """`least_cumulative`, raised since no backlog can pass the shortage that is allowed in all.

        This cuts off plans that only a convex combination could use. A component must also make what its
        parents then take at the least: its echelon requirement.
        """
        most_backlog = self.measure.most_backlog(
            self.demand,
            opening_supply=self.known_supply[:, 0],
            own=self.rows.most_shortage(alone=True),
            shared=self.rows.most_shortage(alone=False),
        )
        implied = self.demand.mean[:, 1:] - self.known_supply - most_backlog[:, None]
        own = np.maximum(self.least_cumulative, to_packs(implied.clip(0), self.pack[:, None], np.ceil))
        return self._exploded(own) if len(self.bill) else own

    @cached_property
    def known_stock(self) -> Floats:
        """Items × periods: what the hard rows let parents take of a component without a new lot of it."""
        rows = self.rows
        if MATERIAL not in rows.families:
            return np.full((self.items, self.periods), np.inf)
        stock = rows.room[rows[MATERIAL]]
        stock = np.where(self.has_outlet[:, None], stock, np.minimum(stock, rows.room[rows[RESERVE]]))
        # Firm lots that just use a stock up may leave it below 0 by rounding, which must call for no lot.
        return np.where(stock < -rows.tolerance[rows[MATERIAL]], stock, np.maximum(stock, 0))

    @cached_property
    def has_outlet(self) -> Mask:
        """By item. The reserve rows of such a component leave that parent out."""
        return np.bincount(self.bill.component, self.is_outlet[self.bill.parent], self.items) > 0

    def _exploded(self, least_cumulative: Floats) -> Floats:
        """Lot-for-lot MRP, in which each parent takes as little and as late as it can."""
        least = self._by_last_chance(np.maximum.accumulate(least_cumulative, axis=1), np.arange(self.items))
        usage = self.bill.least_usage(np.any(self.may_set_up, axis=2)).T.tocsr()
        arrived_by = np.minimum(np.arange(self.periods) + self.lead_time[:, None], self.periods - 1)
        slack = self.rows.tolerance[self.rows[MATERIAL]]
        for tier in self.bill.tiers[1:]:
            taken = usage[tier] @ np.take_along_axis(least, arrived_by, axis=1)
            missing = taken - self.known_stock[tier]
            pack = self.pack[tier, None]
            missing = np.where(pack > 0, to_packs(missing - slack[tier], pack, np.ceil), missing)
            missing = np.maximum.accumulate(np.where(missing > slack[tier], missing, 0), axis=1)
            least[tier] = self._by_last_chance(np.maximum(least[tier], missing), tier)
        return least

    def _by_last_chance(self, least: Floats, items: Indices) -> Floats:
        """What is due before the next lot can arrive is due now. What no lot can reach stays where it is."""
        may_arrive = np.any(self.may_set_up[items] & (self.most_lot[items] > 0), axis=1)
        earlier = least.copy()
        for t in range(self.periods - 1, 0, -1):
            is_due_before = ~may_arrive[:, t] & may_arrive[:, :t].any(axis=1)
            earlier[is_due_before, t - 1] = np.maximum(earlier[:, t - 1], earlier[:, t])[is_due_before]
        return earlier

    @cached_property
    def machine(self) -> Indices:
        """Items × routes: the first resource on which lots take time; one past the last if there is none."""
        capacity = self.rows[CAPACITY]
        resource_of_row = np.full(len(self.rows), len(capacity))
        resource_of_row[capacity] = np.arange(len(capacity))[:, None]
        lots = self.rows.entries(Quantity.LOT)
        item, route, _ = np.unravel_index(lots.column, self.shape)
        machine = np.full((self.items, self.routes), len(capacity))
        np.minimum.at(machine, (item, route), resource_of_row[lots.row])
        return machine

    @cached_property
    def least_cost(self) -> float:
        """A bound that needs no search."""
        has_rewards = min(self.setup_cost.min(), self.unit_cost.min()) < 0
        return -np.inf if has_rewards else self.fixed_cost

    @cached_property
    def money_unit(self) -> float:
        """About the cost of one item in one period."""
        money = money_of_items(self.setup_cost, self.may_set_up, self.holding_cost, self.quantity_unit)
        money += money_of_excess(self.rows)
        if not money:
            per_unit = np.abs(self.unit_cost).max(axis=1) + self.backlog_cost + self.wanted_price
            money = money_of_units(per_unit, self.quantity_unit, self.rows)
        return money or 1.0

    def cumulative_at(self, items: Indices, periods: Indices, scores: Floats) -> Floats:
        """About what must be made to meet demand up to those periods, with a column for each score."""
        position = np.interp(scores, SCORES, np.arange(len(SCORES)))
        left = np.minimum(position.astype(int), len(SCORES) - 2)
        quantiles = self.quantiles[items, periods + 1]
        supply = quantiles[:, left] + (position - left) * (quantiles[:, left + 1] - quantiles[:, left])
        return supply - self.known_supply[items, periods, None]

    # Exact figures. Where a method takes `items`, its plans are of those single items, a line each.

    def stock_cost(self, items: Indices, periods: Indices, cumulative: Floats) -> Floats:
        """What holding and backlog cost in those periods. The three broadcast."""
        supply = self.known_supply[items, periods] + cumulative
        demand = self.demand[items, periods + 1]
        ahead = supply - demand.mean
        added_by_uncertainty, _ = demand.tail(supply)
        cost = self.holding_cost[items, periods] * (np.maximum(ahead, 0) + added_by_uncertainty)
        cost += self.backlog_cost[items, periods] * (np.maximum(-ahead, 0) + added_by_uncertainty)
        if self.has_wants:
            cost += self.wanted_price[items, periods] * shortfall(self.wanted_supply[items, periods], supply)
        return cost

    @cached_property
    def has_wants(self) -> bool:
        return bool(self.wanted_price.any())

    def shortage(self, items: Indices, cumulative: Floats) -> Floats:
        """Both it and `cumulative` are `items` × periods."""
        supply = self.known_supply[items] + cumulative
        return self.measure.shortage(supply, self.demand, items[:, None], np.arange(self.periods))

    def item_cost(self, items: Indices, setup: Mask, lots: Floats) -> Floats:
        stock = self.stock_cost(items[:, None], np.arange(self.periods), cumulative_production(lots))
        return stock.sum(axis=1) + self.making_cost(items, setup, lots)

    def making_cost(self, items: Indices, setup: Mask, lots: Floats) -> Floats:
        """Of setups and units."""
        by_lot = np.where(setup, self.setup_cost[items], 0) + self.unit_cost[items] * lots
        return by_lot.sum(axis=(1, 2))

    def quantities(self, items: Indices, setup: Mask, lots: Floats) -> Quantities:
        """All that the rows can have terms in. The rarer ones are worked out only if they do."""
        cumulative = cumulative_production(lots)
        shortage = self.shortage(items, cumulative)
        quantities = {
            Quantity.SETUP: setup,
            Quantity.LOT: lots,
            Quantity.CUMULATIVE: cumulative,
            Quantity.SHORTAGE: shortage,
            Quantity.TOTAL_SHORTAGE: shortage.sum(axis=1),
        }
        if Quantity.ROUTE_CUMULATIVE in self.rows.terms:
            quantities[Quantity.ROUTE_CUMULATIVE] = lots.cumsum(axis=2)
        if Quantity.STOCK in self.rows.terms:
            quantities[Quantity.STOCK] = self.demand[items, 1:].stock(self.known_supply[items] + cumulative)
        return quantities

    def use(self, setup: Mask, lots: Floats) -> Floats:
        return self.rows.use(self.quantities(np.arange(self.items), setup, lots))

    def assess(self, setup: Mask, lots: Floats) -> Schedule:
        use = self.use(setup, lots)
        items_cost = self.item_cost(np.arange(self.items), setup, lots).sum()
        return Schedule(
            setup=setup,
            lots=lots,
            cost=float(self.fixed_cost + items_cost + self.rows.cost(use)),
            use=use,
            violation=self.rows.violation(use) + float(self.broken_rules(setup, lots).sum()),
        )

    def with_part(self, schedule: Schedule, items: Indices, part: Schedule) -> Schedule:
        """The `schedule`, with those items' plans from that of a part."""
        setup = schedule.setup.copy()
        lots = schedule.lots.copy()
        setup[items] = part.setup
        lots[items] = part.lots
        return self.assess(setup, lots)

    def broken_rules(self, setup: Mask, lots: Floats) -> Floats:
        """By item: in periods of demand, and 1 for each setup that is missing or forbidden."""
        cumulative = cumulative_production(lots)
        off_range = np.maximum(self.least_cumulative - cumulative, 0)
        off_range += np.maximum(cumulative - self.most_cumulative, 0)
        wrong = np.where(off_range > _ROUNDING * cumulative, off_range, 0).sum(axis=1)

        allowed = np.where(setup, lots.clip(self.least_lot, self.most_lot), 0)
        if self.pack.any():
            allowed = to_packs(allowed, self.pack[:, None, None], np.rint)
        off_size = np.abs(lots - allowed)
        wrong += np.where(off_size > _ROUNDING * allowed, off_size, 0).sum(axis=(1, 2))

        misplaced = np.count_nonzero(np.where(setup, ~self.may_set_up, self.must_set_up), axis=(1, 2))
        return wrong / self.quantity_unit + misplaced
