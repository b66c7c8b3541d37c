"""Certain demand that must be met on time, as the facility-location model of Krarup and Bilde (1977).

That MILP is exact and tight. HiGHS closes its gap later than branch and price does, so it gets only the
plants that are too large for a tree.
"""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Floats, Indices, Mask, sums_to_the_end
from ...problem.tolerance import shortfall
from ...solvers.builder import Builder
from ...solvers.linear import Request
from ..plant.lp_rows import LpRows
from ..plant.plant import Plant
from ..plant.schedule import Schedule
from ..plant.terms import SO_FAR, Quantity
from .incumbent import Incumbent
from .solver_bounds import STRONG_SOLVERS, is_trusted, take_bound

SLOWER_THAN_THE_TREE = ("highs",)

_OF_THE_GAP = 0.98  # so that the solver's gap is one for the incumbent too
_SECONDS_TO_POLISH = 0.3  # past the time limit


def is_time_to_hand_over(best: Incumbent) -> bool:
    """On a larger plant the heuristics find good plans sooner, so they go on until they stall."""
    plant = best.plant
    parameters = best.run.parameters
    further_setups = plant.possible_setups - parameters.setups_handed_over_at_once
    shares = plant.possible_setups * plant.periods / 2
    is_small = plant.possible_setups <= parameters.most_setups_to_branch
    is_for_the_tree = is_small and best.run.solver.family in SLOWER_THAN_THE_TREE
    return (
        parameters.facility_location
        and not is_for_the_tree
        and best.fruitless_work >= parameters.work_a_setup_before_handover * further_setups
        and best.patience == np.inf
        and best.enough is None
        and best.run.solver.family in STRONG_SOLVERS
        and shares <= parameters.most_shares
        and is_facility_location(plant)
    )


def is_facility_location(plant: Plant) -> bool:
    """Whether that model is exact: no plan is ever short, and none gains by making more than it must."""
    demand = plant.demand[:, 1:]
    may_be_short = (
        demand.std.any() or shortfall(demand.mean, plant.known_supply + plant.least_cumulative).any()
    )
    has_other_rules = (
        plant.pack.any()
        or plant.least_lot.any()
        or plant.has_wants
        or np.isfinite(plant.most_cumulative).any()
        or not plant.rows.terms.keys().isdisjoint({*SO_FAR, Quantity.STOCK})
    )
    gains_by_more = (plant.unit_cost < 0).any() or (plant.rows.entries(Quantity.LOT).value < 0).any()
    return not (may_be_short or has_other_rules or gains_by_more)


def hand_over(best: Incumbent) -> None:
    """The solver's verdict of infeasibility is not taken, since an exact tie lies within its tolerance."""
    plant = best.plant
    run = best.run
    model = FacilityLocation(plant, best.schedule)
    if not is_trusted(model.problem, run):
        return

    def keep(values: Floats) -> None:
        best.keep(plant.assess(*model.read(values)))

    best.report("closing the gap")
    request = Request(
        _OF_THE_GAP * run.options.gap,
        start=model.start if best.schedule else None,
        small=plant.possible_setups <= run.parameters.setups_handed_over_at_once,
        on_solution=keep,
    )
    problem = replace(model.problem, money=plant.money_unit)
    outcome = run.solver.attempt(problem, np.ones(len(model.start)), run.clock, request)
    if outcome.values is None:
        return
    with best.on(run.grace(_SECONDS_TO_POLISH)):
        best.try_setups(*model.read(outcome.values), again=True)
    if outcome.bound is not None:
        take_bound(best, outcome.bound * plant.money_unit)


class FacilityLocation:
    """A column for each *share* of a period's need that a route makes in that period or before."""

    def __init__(self, plant: Plant, start: Schedule | None) -> None:
        self._plant = plant
        self._model = Builder()
        self._rows = LpRows(plant.rows, plant.money_unit)
        self._model.rows(self._rows.count, upper=self._rows.left())

        self._need = np.diff(plant.least_cumulative, prepend=0)
        is_open = plant.is_open | plant.must_set_up
        self._open = np.flatnonzero(is_open)
        is_in_time = np.triu(np.ones((plant.periods, plant.periods), bool))
        is_share = is_open[..., None] & is_in_time & (self._need > 0)[:, None, None]
        self._item, self._route, self._made_in, self._due_in = np.nonzero(is_share)
        self._lot = np.ravel_multi_index((self._item, self._route, self._made_in), plant.shape)
        self._size = self._need[self._item, self._due_in]

        start_shares = self._shares_in(start.lots) if start else np.zeros(len(self._lot))
        self._setups = self._add_setups(start)
        self._shares = self._add_shares(start_shares)
        self._add_lots(start_shares)
        self._rows.put_excess(self._model, self._rows.least_excess(start.use) if start else 0.0)

        items = np.arange(plant.items)[:, None]
        just_in_time = plant.stock_cost(items, np.arange(plant.periods), plant.least_cumulative).sum()
        self.problem, self.start = self._model.finish((plant.fixed_cost + just_in_time) / plant.money_unit)

    def read(self, values: Floats) -> tuple[Mask, Floats]:
        """The setups and lots of a solution."""
        setup = np.zeros(self._plant.shape, bool)
        setup.flat[self._open] = values[self._setups].round() == 1
        lots = np.bincount(self._lot, values[self._shares] * self._size, setup.size).reshape(setup.shape)
        return setup, np.where(setup, lots, 0.0)

    def _add_setups(self, start: Schedule | None) -> Indices:
        plant = self._plant
        return self._model.columns(
            plant.setup_cost.flat[self._open] / plant.money_unit,
            lower=plant.must_set_up.flat[self._open],
            upper=1,
            integer=True,
            start=start.setup.flat[self._open] if start else 0.0,
        )

    def _add_shares(self, start: Floats) -> Indices:
        plant = self._plant
        model = self._model
        held_to_the_end = sums_to_the_end(plant.holding_cost)
        holding = held_to_the_end[self._item, self._made_in] - held_to_the_end[self._item, self._due_in]
        cost = (plant.unit_cost.flat[self._lot] + holding) * self._size
        shares = model.columns(cost / plant.money_unit, upper=1, start=start)

        # Each need is met in full.
        needs = np.flatnonzero(self._need)
        met = model.equations(len(needs), 1)
        model.put(met[needs.searchsorted(self._item * plant.periods + self._due_in)], shares)

        # A share needs its setup.
        needs_setup = model.rows(len(shares), upper=0)
        model.put(needs_setup, shares)
        model.put(needs_setup, self._setups[self._open.searchsorted(self._lot)], -1)
        return shares

    def _add_lots(self, start_shares: Floats) -> None:
        """The lots are sums of shares. As columns of their own, they let a solver find flow covers."""
        plant = self._plant
        model = self._model
        count = len(self._open)
        lot_of_share = self._open.searchsorted(self._lot)
        unit = plant.quantity_unit[self._open // (plant.routes * plant.periods)]
        most = np.minimum(
            plant.largest_lot.flat[self._open].clip(0), np.bincount(lot_of_share, self._size, count)
        )
        start = np.bincount(lot_of_share, start_shares * self._size, count)
        lots = model.columns(np.zeros(count), upper=most / unit, start=start / unit)
        self._rows.put_setups(model, self._open, self._setups)
        self._rows.put_lots(model, self._open, lots, unit)

        needs_setup = model.rows(count, upper=0)
        model.put(needs_setup, lots)
        model.put(needs_setup, self._setups, -most / unit)

        sums = model.equations(count, 0)
        model.put(sums, lots, -1)
        model.put(sums[lot_of_share], self._shares, self._size / unit[lot_of_share])

    def _shares_in(self, lots: Floats) -> Floats:
        """First made, first used."""
        plant = self._plant
        in_turn = lots.transpose(0, 2, 1).reshape(plant.items, -1).cumsum(axis=1)
        made_after = in_turn[self._item, self._made_in * plant.routes + self._route]
        made_before = made_after - lots.flat[self._lot]
        due_after = plant.least_cumulative[self._item, self._due_in]
        overlap = np.minimum(made_after, due_after) - np.maximum(made_before, due_after - self._size)
        return (overlap / self._size).clip(0, 1)
