"""Hand the rest of the search to the user's solver, where a tight MILP states the problem exactly."""

from dataclasses import replace

import numpy as np

from ....problem.arrays import Array
from ....solvers.linear import LinearProblem, Request
from ...bounds import TrueCost
from ..incumbent import Incumbent
from .facility_location import FacilityLocation, is_facility_location

_STRONG_SOLVERS = ("highs", "gurobi")
_FEW_SETUPS, _WORK_A_SETUP = 100, 12
_WIDEST_RANGE = 1e5  # beyond it, a solver's tolerances could make its bound false


def is_time_to_hand_over(best: Incumbent) -> bool:
    """On a larger plant the own searches find good plans sooner, so they go on until they stall."""
    return (
        best.fruitless_work >= _WORK_A_SETUP * (best.plant.setup_cost.size - _FEW_SETUPS)
        and best.patience == np.inf
        and best.enough is None
        and best.run.solver.family in _STRONG_SOLVERS
        and is_facility_location(best.plant)
    )


def hand_over(best: Incumbent) -> None:
    """Its verdict of infeasibility is not taken, since an exact tie lies within the solver's tolerance."""
    plant, run = best.plant, best.run
    model = FacilityLocation(plant, best.schedule)
    if not _is_well_scaled(model.problem):
        return

    def keep(values: Array) -> None:
        best.keep(plant.assess(*model.read(values)))

    best.report("closing the gap")
    request = Request(
        0.98 * run.options.gap,
        start=model.start if best.schedule else None,
        small=plant.setup_cost.size <= _FEW_SETUPS,
        on_solution=keep,
    )
    problem = replace(model.problem, money=plant.money_unit)
    outcome = run.solver.attempt(problem, np.ones(len(model.start)), run.clock, request)
    if outcome.values is None:
        return
    with best.on(run.grace(0.3)):
        best.try_setups(*model.read(outcome.values), again=True)
    if outcome.bound is not None:
        _take_bound(best, outcome.bound * plant.money_unit)


def _take_bound(best: Incumbent, claimed: float) -> None:
    """Only with a true plan to check it against."""
    if best.schedule is None:
        return
    bound, faults = TrueCost.of_schedule(best.plant, best.schedule).check(claimed)
    if bound is not None:
        best.prove(bound)
    for fault in faults:
        best.run.notes.warn(fault)


def _is_well_scaled(problem: LinearProblem) -> bool:
    sizes = np.abs(problem.matrix.data)
    return bool(max(np.abs(problem.cost).max(), sizes.max(), 1 / sizes[sizes > 0].min()) < _WIDEST_RANGE)
