"""Close the gap of a small plant by outer approximation (Duran and Grossmann 1986).

The MILP is a relaxation, so its bound is true. Each solution is made exact in it, until the two meet.
"""

from dataclasses import replace

import numpy as np

from .....solvers.linear import Request
from ....plant.plant import Plant, cumulative_production
from ....plant.scaling import DUST
from ...incumbent import Incumbent
from ...solver_bounds import is_trusted, take_bound
from .formulation import Formulation
from .losses import Losses

_OF_THE_GAP = 0.3  # the rest is for the approximation
_SECONDS_TO_POLISH = 0.3  # past the time limit
_FINEST_WHOLE_PACK = 1e3 * DUST  # of a period's demand; finer ones are left to the polish


def open_setups(plant: Plant) -> int:
    """Those that are for a search to choose."""
    return int(np.count_nonzero(plant.is_open & ~plant.must_set_up))


def close_gap(best: Incumbent, node_limit: int | None = None) -> None:
    """The solver's verdict of infeasibility is not taken, since an exact tie lies within its tolerance."""
    run = best.run
    plant = best.plant.with_implied_rules()
    in_packs = plant.pack > _FINEST_WHOLE_PACK * plant.quantity_unit
    losses = Losses(plant, np.empty((0, plant.items, plant.periods)))
    for _ in range(run.parameters.most_outer_approximations):
        if not best.is_worth_improving:
            return
        if best.schedule and not losses.knows(cumulative_production(best.schedule.lots)):
            losses = losses.knowing(cumulative_production(best.schedule.lots))
        model = Formulation(plant, losses, in_packs, best.schedule)
        best.report("closing the gap")
        request = Request(
            _OF_THE_GAP * run.options.gap,
            start=model.start if best.schedule else None,
            node_limit=node_limit,
            small=True,
        )
        problem = replace(model.problem, money=plant.money_unit)
        outcome = run.solver.attempt(problem, np.ones(len(model.start)), run.clock, request)
        if outcome.values is None:
            return
        setup, lots = model.read(outcome.values)
        with best.on(run.grace(_SECONDS_TO_POLISH)):
            best.try_setups(setup, lots, again=True)
        if outcome.bound is not None and plant.is_most_useful_proven and is_trusted(problem, run):
            take_bound(best, outcome.bound * plant.money_unit)
        if outcome.status != "finished" or losses.knows(cumulative_production(lots)):
            return
        losses = losses.knowing(cumulative_production(lots))
