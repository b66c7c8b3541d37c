"""Close the gap of a small plant by outer approximation (Duran and Grossmann 1986).

The MILP is a relaxation, so its bound is true. Each solution is made exact in it, until the two meet.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from .....problem.arrays import Floats
from .....solvers.linear import LinearProblem, Request
from .... import effort
from ....plant.plant import Plant
from ....plant.scaling import DUST
from ....plant.schedule import cumulative_production
from ....run import Run
from ...incumbent import Incumbent
from ...solver_bounds import is_trusted, take_bound
from ..commodities.network import Network
from .formulation import Formulation
from .losses import Losses
from .subproblem import most_cells_in_model

_OF_THE_GAP = 0.5  # the rest is for the approximation
_SECONDS_TO_POLISH = 0.3  # past the time limit
_STAGE = "closing the gap"
_FINEST_WHOLE_PACK = 1e3 * DUST  # of a period's demand; finer ones are left to the polish


def open_setups(plant: Plant) -> int:
    """Those that are for a search to choose. A route's modes count as one."""
    return int(np.count_nonzero(plant.on_plain_routes(plant.is_open & ~plant.must_set_up)))


def close_gap(best: Incumbent, node_limit: int | None = None) -> bool:
    """Says whether the solver finished, so that only a proof may still be missing.

    Its verdict of infeasibility is not taken, since an exact tie lies within its tolerance.
    """
    run = best.run
    plant = best.plant.with_implied_rules()
    in_packs = plant.pack > _FINEST_WHOLE_PACK * plant.quantity_unit
    losses = Losses(plant, np.empty((0, plant.items, plant.periods)))
    is_small = open_setups(best.plant) <= run.parameters.most_setups_in_one_milp
    network = _coarse_network(plant, run) if is_small else None
    for _ in range(run.parameters.most_outer_approximations):
        if not best.is_worth_improving:
            return best.is_settled
        if best.schedule and not losses.knows(cumulative_production(best.schedule.lots)):
            losses = losses.knowing(cumulative_production(best.schedule.lots))
        model = Formulation(plant, losses, in_packs, best.schedule, network)
        problem = replace(model.problem, money=plant.money_unit)
        best.report(_STAGE)
        request = Request(
            _OF_THE_GAP * run.options.gap,
            start=model.start if best.schedule else None,
            node_limit=node_limit,
            small=is_small,
            on_solution=partial(_report, best, problem),
        )
        outcome = run.solver.attempt(problem, np.ones(len(model.start)), run.clock, request)
        best.fruitless_work += effort.of_fix_and_optimize(problem.matrix.shape[0], outcome.iterations)
        if outcome.values is None:
            return outcome.status == "infeasible"
        setup, lots = model.read(outcome.values)
        with best.on(run.grace(_SECONDS_TO_POLISH)):
            best.try_setups(setup, lots, again=True)
        if outcome.bound is not None and plant.is_most_useful_proven and is_trusted(problem, run):
            take_bound(best, outcome.bound * plant.money_unit)
        if outcome.status != "finished" or losses.knows(cumulative_production(lots)):
            return outcome.status == "finished"
        losses = losses.knowing(cumulative_production(lots))
    return False


def _report(best: Incumbent, problem: LinearProblem, values: Floats) -> None:
    """The solver's plans are not exact, so they have no cost until it ends."""
    best.report(_STAGE, model_objective=problem.objective(values) * best.plant.money_unit)


def bound_by_relaxation(best: Incumbent) -> float:
    """By the MILP with fractional setups. Returns the work that it took.

    Dear overtime that no plan avoids needs prices that agree over many periods, which subgradient steps
    hardly find.
    """
    run = best.run
    plant = best.plant.with_implied_rules()
    if plant.cells > most_cells_in_model(run) or not plant.is_most_useful_proven:
        return 0.0
    losses = Losses(plant, cumulative_production(best.best.lots)[None])
    whole = Formulation(plant, losses, np.zeros(plant.items, bool), best.schedule).problem
    relaxed = replace(whole, integer=np.zeros_like(whole.integer))
    if not is_trusted(relaxed, run):
        return 0.0
    outcome = run.solver.attempt(relaxed, np.ones(len(relaxed.cost)), run.clock, Request(gap=0))
    if outcome.bound is not None:
        take_bound(best, outcome.bound * plant.money_unit)
    return effort.of_relaxation(relaxed.matrix.shape[0])


def _coarse_network(plant: Plant, run: Run) -> Network | None:
    """None where the tables hold a cost that the MILP counts apart."""
    if plant.has_wants:
        return None
    parameters = run.parameters
    coarse = replace(
        parameters,
        points_a_period_in_bound=parameters.points_a_period_in_milp,
        least_points=0,
        buckets_a_period=parameters.buckets_a_period_in_milp,
        least_buckets=1,
    )
    has_lot = plant.on_plain_routes((plant.is_open | plant.must_set_up) & (plant.most_lot > 0))
    return Network.of(plant, replace(run, parameters=coarse), has_lot)
