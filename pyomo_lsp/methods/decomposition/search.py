"""The main loop of the decomposition."""

from contextlib import suppress

import numpy as np

from ...problem.arrays import Floats
from ...solvers.clock import OutOfTime
from ..plant.linking_rows import CARRY
from ..plant.plant import Plant
from ..plant.schedule import Schedule
from ..run import Run
from ..sizing.polish import prices_at
from .column_generation.lagrangian_bound import has_hopeless_item
from .facility_location import hand_over, is_time_to_hand_over
from .heuristics.easier_problems import find_any_plan, start_from_convex
from .incumbent import Incumbent
from .multi_level.refutation import needs_the_impossible, overfills_a_store
from .multi_level.search import is_tiny, search_in_lanes, solve_if_tiny
from .root import Root
from .turns import Turns
from .two_passes import search_in_two_passes, suits_two_passes


def decompose(
    plant: Plant,
    run: Run,
    *,
    patience: float = np.inf,
    start: Schedule | None = None,
    enough: float | None = None,
    prices: Floats | None = None,
) -> Incumbent:
    """The best plan and bound within the run's gap and time. An infinite bound proves infeasibility.

    `patience` and `enough` end the search sooner, as `Incumbent` says. Pricing begins at the `prices`.
    """
    best = Incumbent(plant, run, min(patience, run.patience), enough)
    best.prices = prices
    with suppress(OutOfTime):
        if start and len(plant.bill) and plant.cells > run.parameters.most_cells_of_a_small_bill:
            best.keep(plant.assess(start.setup, start.lots))  # a polish would outlast a first cooling
        elif start:
            best.try_setups(start.setup, start.lots)
        search(best)
    return best


def search(best: Incumbent) -> None:
    """Each step leaves its plans and bounds in `best`, where they stay valid if `OutOfTime` is raised."""
    if len(best.plant.bill):
        _search_bill(best)
    elif _has_long_runs(best):
        _search_runs(best)
    else:
        _branch_and_price(best)


def _search_bill(best: Incumbent) -> None:
    """Material rows are too many for a master LP, and too weak for a tree, in all but the smallest plants."""
    plant = best.plant
    if needs_the_impossible(plant) or overfills_a_store(plant):
        best.prove(np.inf)
        return
    if not solve_if_tiny(best):
        search_in_lanes(best)
    # What is left is a proof that the solver could not give, or a small plant that has no plan yet.
    if not best.will_do and not best.run.clock.expired():
        finish = _branch_and_price if plant.is_most_useful_proven else _finish_without_a_ceiling
        finish(best)
    if best.schedule and best.prices is None:
        best.prices = prices_at(plant, best.schedule, best.run)


def _has_long_runs(best: Incumbent) -> bool:
    """Among many items on a machine, hardly any has it to itself for a period."""
    plant = best.plant
    if not plant.modes.has_carry_over or is_tiny(best):
        return False
    keepers = int(np.isfinite(plant.rows.limit[plant.rows[CARRY]]).any(axis=1).sum())
    items = int(plant.modes.is_kept.any(axis=1).sum())
    return items <= best.run.parameters.most_items_a_keeper * keepers


def _search_runs(best: Incumbent) -> None:
    """The master LP shares long runs out as no plan can, so rounding and diving get little from it."""
    if has_hopeless_item(best.plant, best.run) or overfills_a_store(best.plant):
        best.prove(np.inf)
        return
    search_in_lanes(best)
    if not best.will_do and not best.run.clock.expired():
        _branch_and_price(best)


def _finish_without_a_ceiling(best: Incumbent) -> None:
    """The tree can still tell whether there is a plan. A bound comes from the plant without lot rules."""
    run = best.run.aside(best.run.options.gap)
    if best.schedule is None:
        first = Incumbent(best.plant, run, patience=0)
        _branch_and_price(first)
        if first.schedule:
            best.keep(first.schedule)
        elif first.bound == np.inf:
            best.prove(np.inf)
    if best.schedule:
        relaxed = Incumbent(best.plant.without_lot_rules(), run, best.patience)
        try:
            search(relaxed)
        finally:
            best.prove(relaxed.bound)


def _branch_and_price(best: Incumbent) -> None:
    parameters = best.run.parameters
    if has_hopeless_item(best.plant, best.run):
        best.prove(np.inf)
        return

    if suits_two_passes(best):
        search_in_two_passes(best)

    # With many items, few have more than one plan in the relaxation. So the root may close the gap alone.
    root = Root(best)
    if best.plant.items > parameters.few_items:
        for fineness in parameters.root_fineness:
            if best.will_do or not root.generate_columns(fineness):  # prices, and plans to go with them
                break
            root.round()  # one plan for each item
            root.prove_bound(roughly=True)  # the Lagrangian bound at those prices
            if root.rounding_lost_little:
                root.polish()  # exact lots
            if not root.is_grid_at_fault:
                break
        if root.combination:
            if root.is_grid_at_fault:
                root.prove_bound()
            root.dive()  # better setups for the items that rounding had to choose for
            root.polish()
            root.prove_bound()

    # Branch and price raises the bound, while neighbourhood search and annealing lower the cost.
    turns = Turns(best)
    is_handed_over = False
    while not turns.are_over:
        turns.take()
        root.refine_if_it_may_do()
        if not turns.are_over and not is_handed_over and is_time_to_hand_over(best):
            hand_over(best)  # with certain demand, the MILP solver's cuts finish sooner
            is_handed_over = True
        if not turns.are_over and turns.taken == parameters.feasibility_search_after_turns:
            find_any_plan(best, search)  # if there is none yet, by minimising shortage alone
        if not turns.are_over and turns.taken == parameters.convex_start_after_turns:
            start_from_convex(best, search)  # if the gap is still wide, by solving under γ
