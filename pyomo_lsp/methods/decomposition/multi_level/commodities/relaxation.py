"""Raise the multi-commodity bound by projected subgradient steps (Shor 1985) on all its prices at once."""

import numpy as np

from .....problem.arrays import Floats, Mask, divided, sums_to_the_end
from .....problem.tolerance import ROUNDING
from .... import effort
from ....compiling.dispatch import Dispatcher
from ....compiling.loops import Loops
from ....plant.linking_rows import MATERIAL, RESERVE
from ....plant.plant import Plant
from ....plant.terms import Quantity
from ....run import Run
from ..end_items import echelon_holding_cost
from .kernels.arguments import Flows, Prices, Shares, Workspace
from .kernels.customers import cheapest_choices
from .network import Network, padded
from .setup_rules import MOST_OVERUSE, SetupRules
from .surplus import least_stock_prices

KERNELS = Dispatcher(Loops("commodity", (cheapest_choices,)))

# A step of 1 moves a share by about its natural size, and the other prices by these parts of theirs.
_ROW_STEP = 0.15
_STOCK_STEP = 0.5
_ROW_SCALE = 0.3  # money, for a unit of the row
_FIRST_SHORTAGE_PRICE = 10  # times the row's scale
_SHARE_IF_FREE = 0.1  # of the holding cost


class Relaxation:
    """`bound` is the best so far, and holds at any time. `prices` are the linking rows' at that bound.

    The rows with a negative term, or one by period in stock or shortage, keep a price of 0.
    """

    def __init__(self, plant: Plant, run: Run) -> None:
        self.bound = -np.inf
        self.prices = np.zeros(len(plant.rows))
        self._plant = plant
        self._network = network = Network.of(plant, run)
        self._items = network.bill.items
        self._least_stock_price = least_stock_prices(plant, network)
        self._space = _workspace(network)

        rows = plant.rows
        self._is_priced: Mask = np.isfinite(rows.limit) & ~rows.has_negative_term
        for quantity in (Quantity.STOCK, Quantity.SHORTAGE):
            self._is_priced[rows.entries(quantity).row] = False
        self._row_scale = _ROW_SCALE * plant.money_unit / rows.unit
        self._row_size = np.where(rows.is_on_shortage & (rows.limit > 0), rows.limit, rows.magnitude)
        first_prices = np.where(
            rows.is_on_shortage & self._is_priced, _FIRST_SHORTAGE_PRICE * self._row_scale, 0
        )
        self._row_price = rows.allowed_prices(first_prices)

        self._shares = np.zeros(network.trees.first_share[-1])
        self._bands = np.zeros((len(network.trees.route) * plant.periods, 2), int)
        self._fall = np.zeros(network.is_open.shape)
        self._stock_price = padded(sums_to_the_end(plant.holding_cost), self._items)
        self._rules = SetupRules(plant, network)
        self._typical_lot, self._share_scale, self._stock_scale = _scales(plant, network)

    @property
    def work_a_step(self) -> float:
        return effort.of_commodities(self._states)

    @property
    def _states(self) -> int:
        return len(self._shares) + self._network.demands.cost.size

    def begin_again_at(self, prices: Floats) -> None:
        """Those of the linking rows, the bill's included. The shares stay."""
        rows = self._plant.rows
        self._row_price = rows.allowed_prices(np.where(self._is_priced, prices, 0))
        self._stock_price = padded(
            sums_to_the_end(prices[rows[MATERIAL]] + prices[rows[RESERVE]]), self._items
        )

    def ascend(self, steps: int, first_step: float, last_step: float, run: Run) -> None:
        """With steps that shrink by a constant factor."""
        if self._least_stock_price is None:
            return
        for progress in run.clock.paced(steps):
            if self.bound == np.inf:
                return
            self._stock_price = np.maximum(self._stock_price, self._least_stock_price)
            self._step(first_step * (last_step / first_step) ** progress, run)

    def _step(self, length: float, run: Run) -> None:
        """Solve the end items' problems at today's prices, take that bound, and move every price."""
        plant = self._plant
        network = self._network
        charges = plant.rows.charges(self._row_price)
        for_setup_time = padded(charges[Quantity.SETUP], self._items)
        setup_price = padded(plant.setup_cost, self._items) + for_setup_time - self._rules.setup_reward
        # A setup that is forced or rewarded is paid for outright, and needs no shares.
        is_paid = network.is_open & (padded(plant.must_set_up, self._items) | (setup_price < 0))
        unit_price = network.unit_cost + padded(charges[Quantity.LOT], self._items) + self._rules.unit_price
        prices = Prices(
            unit=np.where(network.is_open, unit_price, np.inf),
            setup=np.where(is_paid, 0.0, setup_price),
            stock=np.where(network.stock_coming_in > 0, self._stock_price, np.inf),
            shortage=padded(charges[Quantity.TOTAL_SHORTAGE], self._items),
        )
        rise = length * (self._share_scale + for_setup_time.mean(axis=(1, 2)) / self._typical_lot)
        flows = _no_flows(network)
        shares = Shares(self._shares, self._bands, self._fall, rise)
        KERNELS.call(
            cheapest_choices,
            [network.trees, network.demands, prices, shares, self._space, flows],
            self._states,
            run,
        )
        self._take_bound(flows, prices, float(setup_price[is_paid].sum()))

        # A setup is made as far as its shares must fall to add up to its price again.
        rise_by_lot = rise[:, None, None]
        overpaid = flows.owed + rise_by_lot * flows.lots - prices.setup
        made = divided(overpaid, rise_by_lot * flows.owing, 0.0).clip(0, 1)
        self._fall = made * rise_by_lot
        setups = np.where(is_paid, 1.0, np.maximum(made, flows.setups))
        self._rules.move(setups, flows.lots, rise_by_lot, length)
        self._move_stock_prices(flows, length)
        self._move_row_prices(flows, setups, length)

    def _take_bound(self, flows: Flows, prices: Prices, of_paid_setups: float) -> None:
        """A setup whose shares add up to more than its price gives the difference back."""
        network = self._network
        of_setups = of_paid_setups - np.maximum(flows.owed - prices.setup, 0).sum() + self._rules.worth
        of_known_stock = (self._stock_price * network.stock_coming_in).sum()
        of_limits = of_known_stock + self._plant.rows.worth(self._row_price)
        # What parents earn back and what components pay can both be far larger than their sum.
        noise = ROUNDING * np.abs(network.unit_cost * flows.lots).sum()
        bound = float(network.fixed_cost + flows.priced.sum() + of_setups - of_limits - noise)
        if bound > self.bound:
            self.bound = bound
            self.prices = self._row_price

    def _move_stock_prices(self, flows: Flows, length: float) -> None:
        stock = self._network.stock_coming_in
        overuse = divided(flows.from_stock - stock, stock, 0.0).clip(-1, MOST_OVERUSE)
        self._stock_price += length * _STOCK_STEP * self._stock_scale[:, None] * overuse

    def _move_row_prices(self, flows: Flows, setups: Floats, length: float) -> None:
        rows = self._plant.rows
        own = slice(self._plant.items)
        use = rows.use(
            {
                Quantity.SETUP: setups[own],
                Quantity.LOT: flows.lots[own],
                Quantity.TOTAL_SHORTAGE: flows.shortage[own],
            }
        )
        limit = rows.limit + np.where(self._row_price > rows.overtime_price, rows.overtime, 0)
        excess = divided(np.where(self._is_priced, use - limit, 0), self._row_size, 0.0).clip(-1, 1)
        moved = self._row_price + length * _ROW_STEP * (self._row_scale + self._row_price) * excess
        self._row_price = rows.allowed_prices(moved)


def _scales(plant: Plant, network: Network) -> tuple[Floats, Floats, Floats]:
    """By item: its economic lot; a unit's share of a setup then; and that with the shares of all below it."""
    holding = echelon_holding_cost(plant)
    setup = np.abs(plant.setup_cost).max(axis=2).max(axis=1)
    periods = np.sqrt(divided(2 * setup, holding * plant.quantity_unit, np.inf)).clip(1, plant.periods)
    lot = periods * plant.quantity_unit
    share = setup / lot + _SHARE_IF_FREE * holding
    share = padded(np.where(share > 0, share, plant.money_unit / lot), network.bill.items)
    with_components = share.copy()
    for tier in reversed(network.bill.tiers):
        with_components[tier] += network.bill.most_usage[tier] @ with_components
    return np.append(lot, np.ones(len(share) - len(lot))), share, with_components


def _workspace(network: Network) -> Workspace:
    trees = network.trees
    _, routes, periods = network.is_open.shape
    buckets = np.diff(trees.first_bucket)
    places = int((np.diff(trees.first_node) * buckets).max()) * periods
    points = int(np.diff(network.demands.first_point).max())
    return Workspace(
        cheapest=np.empty(places),
        source=np.empty(places, np.int64),
        needed=np.zeros(places),
        band=np.zeros((int(np.diff(trees.first_node).max()) * periods, 2), int),
        offer=np.empty(buckets.max()),
        value=np.empty(points),
        origin=np.empty(periods * routes * points, np.int64),
    )


def _no_flows(network: Network) -> Flows:
    shape = network.is_open.shape
    return Flows(
        priced=np.zeros(len(network.trees.first_node) - 1),
        shortage=np.zeros(shape[0]),
        lots=np.zeros(shape),
        setups=np.zeros(shape),
        from_stock=np.zeros(network.stock_coming_in.shape),
        owed=np.zeros(shape),
        owing=np.zeros(shape),
    )
