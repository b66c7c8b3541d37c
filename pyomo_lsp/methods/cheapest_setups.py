"""The setups and carries that cost least and fit, for lots that are given.

Only routes on a machine with `carry_over` have a choice. Their tables are those routes × periods.
"""

from dataclasses import replace

import numpy as np

from ..problem.arrays import Floats, Indices, Mask
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.tolerance import TOLERANCE
from ..solvers.builder import Builder
from ..solvers.clock import Clock, run_interruptibly
from ..solvers.linear import LinearProblem, Request, Settings
from ..solvers.milp import MilpSolver

_MOST_SECONDS = 60  # after which the best so far must do
_TIE = 1e-6  # the share of a setup's cost that decides between plans that cost the same
_HAIR = TOLERANCE / 2  # of a load; the exact check allows twice that


def with_cheapest_setups(
    shop: Shop,
    lots: Floats,
    *,
    setup: Floats | None = None,
    carried: Floats | None = None,
    clock: Clock | None = None,
) -> Plan:
    """The plan of those lots with the least cost of setups and overtime, among those that overload least.

    The tables are items × routes × periods. What `setup` and `carried` give is kept, and NaN is left open.
    A caller with a `clock` is in a solve's own thread.
    """
    setup = np.full(lots.shape, np.nan) if setup is None else setup
    carried = np.full(lots.shape, np.nan) if carried is None else carried
    plain = Plan.by_route(
        lots, np.where(np.isnan(setup), (lots > 0) & (carried != 1), setup), np.nan_to_num(carried)
    )
    is_kept = shop.carry_over.is_kept
    if not np.isnan(setup[is_kept]).any():
        return plain

    needs_machine = (lots > 0) & np.isnan(setup)
    setup, carried = _without_idle_choices(shop, needs_machine, setup, carried)
    model = _Model(shop, plain, needs_machine, setup[is_kept], carried[is_kept])
    values = model.solve(clock) if clock else _in_a_thread(model)
    if values is None:  # what is given breaks a rule, which the evaluation will name
        return plain
    paid = plain.route_setup > 0
    paid[is_kept] = values[model.setup] > 0
    is_carried = plain.route_carried > 0
    is_carried[is_kept] = values[model.carried] > 0
    return Plan.by_route(lots, paid, _useful(is_carried, paid, lots, is_given=carried == 1))


def _without_idle_choices(
    shop: Shop, needs_machine: Mask, setup: Floats, carried: Floats
) -> tuple[Floats, Floats]:
    """Rule out what can lead to no lot, which is most of a large plant. A run cannot wait out another lot."""
    may_wait = ~shop.carry_over.is_disturbed(needs_machine)
    is_wanted = np.pad(needs_machine | (carried == 1), ((0, 0), (0, 0), (0, 1)))
    for t in reversed(range(shop.periods)):
        is_wanted[..., t] |= is_wanted[..., t + 1] & may_wait[..., t]
    may_set_up = needs_machine | is_wanted[..., 1:]
    may_carry = is_wanted[..., :-1] & shop.carry_over.may_be_carried(shop.periods)
    return (
        np.where(may_set_up, setup, np.nan_to_num(setup)),
        np.where(may_carry, carried, np.nan_to_num(carried)),
    )


def _in_a_thread(model: "_Model") -> Floats | None:
    clock = Clock.after(_MOST_SECONDS)
    values = run_interruptibly(lambda: model.solve(clock), clock)
    if clock.signals.interrupted:
        raise KeyboardInterrupt
    return values


def _useful(carried: Mask, paid: Mask, lots: Floats, is_given: Mask) -> Mask:
    """A carry costs nothing, so a solver leaves some that lead to no lot."""
    useful = np.zeros(carried.shape, bool)
    is_carried_on = np.zeros(carried.shape[:2], bool)
    for t in reversed(range(carried.shape[2])):
        spares_a_setup = ~paid[..., t] & ((lots[..., t] > 0) | is_carried_on)
        is_carried_on = carried[..., t] & (spares_a_setup | is_given[..., t])
        useful[..., t] = is_carried_on
    return useful


class _Model:
    """`setup`, `carried`, `overtime` and `overload` are numbers of columns."""

    def __init__(
        self, shop: Shop, plain: Plan, needs_machine: Mask, given_setup: Floats, given_carried: Floats
    ) -> None:
        self.shop = shop
        self.builder = Builder()
        is_kept = shop.carry_over.is_kept
        has_lot = plain.route_production[is_kept] > 0
        self.setup = self._switches(_costs_without_ties(shop.setup_cost[is_kept], has_lot), given_setup)
        self.carried = self._switches(np.zeros(has_lot.shape), given_carried)

        position = np.cumsum(is_kept).reshape(is_kept.shape) - 1
        route_of_use = position[shop.carry_over.item, shop.carry_over.route]
        self._a_lot_needs_its_machine_set_up(needs_machine[is_kept])
        self._one_carry_at_most(route_of_use)
        self._a_carry_follows_a_setup_or_a_carry()
        self._another_setup_ends_a_run(route_of_use, is_shared=shop.carry_over.count(needs_machine) > 1)
        self.overtime, self.overload = self._capacity(plain)

    def _switches(self, cost: Floats, given: Floats) -> Indices:
        lower = np.nan_to_num(given, nan=0).ravel()
        upper = np.nan_to_num(given, nan=1).ravel()
        return self.builder.columns(cost.ravel(), lower=lower, upper=upper, integer=True).reshape(cost.shape)

    def _rows(self, *terms: tuple[float, Indices], lower: float = -np.inf, upper: float = np.inf) -> None:
        """A row for each entry of the terms' tables, which have one shape."""
        rows = self.builder.rows(terms[0][1].size, lower=lower, upper=upper)
        for coefficient, columns in terms:
            self.builder.put(rows, columns.ravel(), coefficient)

    def _a_lot_needs_its_machine_set_up(self, has_lot: Mask) -> None:
        self._rows((1, self.setup[has_lot]), (1, self.carried[has_lot]), lower=1)

    def _one_carry_at_most(self, route_of_use: Indices) -> None:
        rows = self.builder.rows(self.shop.capacity.size, upper=1).reshape(self.shop.capacity.shape)
        self.builder.put(rows[self.shop.carry_over.resource].ravel(), self.carried[route_of_use].ravel())

    def _a_carry_follows_a_setup_or_a_carry(self) -> None:
        self._rows((1, self.carried[:, 1:]), (-1, self.setup[:, :-1]), (-1, self.carried[:, :-1]), upper=0)

    def _another_setup_ends_a_run(self, route_of_use: Indices, is_shared: Mask) -> None:
        """A route that is carried on without a setup of its own has had its machines to itself.

        `is_shared` is resources × periods: where several lots are made, so that a setup is certain.
        """
        certain = is_shared[:, :-1].astype(float)
        columns = self.builder.columns(np.zeros(certain.size), lower=certain.ravel(), upper=1)
        by_resource = columns.reshape(certain.shape)
        is_disturbed = by_resource[self.shop.carry_over.resource]
        setup = self.setup[route_of_use, :-1]
        self._rows((1, setup), (-1, is_disturbed), upper=0)
        self._rows((1, self.carried[route_of_use, 1:]), (-1, setup), (1, is_disturbed), upper=1)

    def _capacity(self, plain: Plan) -> tuple[Indices, Indices]:
        """All load above capacity is paid as overtime, and what passes that too is the overload."""
        shop = self.shop
        others = plain.route_setup * ~shop.carry_over.is_kept[:, :, None]
        load = shop.load(Plan.by_route(plain.route_production, others))
        limit = (shop.capacity + shop.overtime) * (1 + _HAIR)
        return (
            self._excess_over(shop.capacity - load, shop.overtime_cost),
            self._excess_over(limit - load, np.zeros(load.shape)),
        )

    def _excess_over(self, room: Floats, price: Floats) -> Indices:
        """Columns for the setup time that does not fit. The tables are resources × periods."""
        shop = self.shop
        is_kept = shop.carry_over.is_kept
        excess = self.builder.columns(price.ravel())
        rows = self.builder.rows(room.size, upper=room.clip(0).ravel())
        self.builder.put(rows, excess, -1)
        time = shop.setup_time[is_kept]
        setup = np.broadcast_to(self.setup[:, None], time.shape)
        self.builder.put(rows[shop.cell_loaded[is_kept]].ravel(), setup.ravel(), time.ravel())
        return excess

    def solve(self, clock: Clock) -> Floats | None:
        """The columns' values."""
        total = self.builder.rows(1)
        self.builder.put(total.repeat(len(self.overload)), self.overload)
        problem, _ = self.builder.finish()
        fitting = self._optimum(problem.fixing(self.overload, 0.0), clock)
        if fitting is not None:
            return fitting

        only_overload = np.zeros(len(problem.cost))
        only_overload[self.overload] = 1
        nearest = self._optimum(replace(problem, cost=only_overload), clock)
        if nearest is None:
            return None
        row_upper = problem.row_upper.copy()
        row_upper[total] = nearest[self.overload].sum() * (1 + _HAIR)
        cheapest = self._optimum(replace(problem, row_upper=row_upper), clock)
        return nearest if cheapest is None else cheapest

    def _optimum(self, problem: LinearProblem, clock: Clock) -> Floats | None:
        unit = np.ones(len(problem.cost))
        unit[np.append(self.overtime, self.overload)] = self.shop.setup_time.max() or 1
        return MilpSolver("highs", Settings()).solve(problem, unit, clock, Request(gap=0)).values


def _costs_without_ties(cost: Floats, has_lot: Mask) -> Floats:
    """Among plans that cost the same, favour fewer setups, and setups in their lot's own period."""
    least = cost[cost > 0].min() if cost.any() else 1.0
    return np.where(cost > 0, cost, _TIE * least) + np.where(has_lot, 0, _TIE * np.maximum(cost, least))
