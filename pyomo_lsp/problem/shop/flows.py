"""What a plan's lots supply, take and load."""

from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, Mask, least_to_the_end
from ..plan import Plan
from ..tolerance import TOLERANCE
from .data import ShopData


class ShopFlows(ShopData):
    """The supplies and loads of any plan, and of the firm lots alone.

    An item has three supplies, which differ only for a component: all that has come in is its *gross supply*,
    what parents leave of that its *net supply* N, and the part that no later lot needs its *supply* Q.
    """

    def gross_supply(self, plan: Plan) -> Floats:
        """By item and period: opening stock, receipts, and the lots that have arrived by then."""
        self._check_size(plan)
        arriving = self.arrivals.of(plan.production) + self.instance.receipts
        return self.instance.initial_inventory[:, None] + arriving.cumsum(axis=1)

    def taken(self, plan: Plan) -> Floats:
        """By item and period: what the lots of its parents take."""
        if not len(self.bill):
            return np.zeros(plan.production.shape)
        self.check_fits(plan)
        return self.bill.taken(plan.route_production)

    def net_supply(self, plan: Plan) -> Floats:
        """N, by item and period. What rounding in a large flow leaves missing is no shortage."""
        gross = self.gross_supply(plan)
        taken = self.taken(plan).cumsum(axis=1)
        lowest = self.lowest_supply[:, None]
        net = gross - taken
        return np.where((net < lowest) & (lowest - net <= TOLERANCE * taken), lowest, net)

    def supply(self, plan: Plan) -> Floats:
        """Q, by item and period: what outside demand may draw on."""
        return least_to_the_end(self.net_supply(plan))

    def expected_stock(self, plan: Plan) -> Floats:
        """By item and period, with what is kept back for later lots."""
        net = self.net_supply(plan)
        supply = least_to_the_end(net)
        return self.demand[:, 1:].stock(supply) + (net - supply)

    @property
    def cell_loaded(self) -> Indices:
        """Items × routes × uses × periods: the flat position in `capacity` that each use loads."""
        return self.resource_used[..., None] * self.periods + np.arange(self.periods)

    def setup_load(self, plan: Plan) -> Floats:
        """The time that setups take, by resource and period."""
        return self._by_resource(self.setup_time * plan.route_setup[:, :, None])

    def run_load(self, plan: Plan) -> Floats:
        """The time that lots run, by resource and period."""
        return self._by_resource(self.unit_time * plan.route_production[:, :, None])

    def load(self, plan: Plan) -> Floats:
        return self.setup_load(plan) + self.run_load(plan)

    def _by_resource(self, time_by_use: Floats) -> Floats:
        total = np.bincount(self.cell_loaded.ravel(), time_by_use.ravel(), self.capacity.size)
        return total.reshape(self.capacity.shape).astype(float)

    @cached_property
    def firm_plan(self) -> Plan:
        """Each firm lot with a setup, although some may turn out to be carried."""
        return Plan.by_route(np.nan_to_num(self.firm_lots))

    @cached_property
    def known_supply(self) -> Floats:
        """Gross, by item and period, with no lots but the firm ones."""
        return self.gross_supply(self.firm_plan)

    @cached_property
    def firm_taken(self) -> Floats:
        """What firm lots have taken of each item up to each period."""
        return self.taken(self.firm_plan).cumsum(axis=1)

    @cached_property
    def firm_load(self) -> Floats:
        """By resource and period: that of firm lots, and of those of their setups that no plan can spare."""
        firm = self.firm_plan
        return self.load(Plan.by_route(firm.route_production, self.firm_setups))

    @cached_property
    def firm_setups(self) -> Mask:
        """Items × routes × periods: the firm lots that cannot be carried, and so need a setup."""
        return (self.firm_plan.route_production > 0) & ~self.carry_over.may_be_carried(self.periods)
