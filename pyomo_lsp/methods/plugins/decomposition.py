"""`SolverFactory("lsp.decomposition")`."""

from typing import Any

import numpy as np
from pyomo.common.config import ConfigDict
from pyomo.opt import TerminationCondition

from ...models.concrete import plan_from_model, values_of
from ...problem.errors import InputError
from ...problem.instance import Instance
from ...solvers.clock import OutOfTime
from ..bounds import TrueCost
from ..exact import solve_plant
from ..plant.plant import Plant, Schedule
from ..plant.translation import schedule_of
from ..run import Run
from ..solve import asks_the_impossible
from .callers_terms import Terms
from .constrained import Constrained
from .own_parts import current_instance, own_block, refusal
from .plugin import Answer, Plugin, declared


class Decomposition(Plugin):
    """The exact problem of a model from `build_model`, under the caller's linear terms,
    with a proven bound.
    """

    name = "lsp.decomposition"
    CONFIG = declared()

    def _answer(self, model: Any, config: ConfigDict, run: Run) -> Answer:
        block = own_block(model)
        instance = current_instance(block)
        try:
            terms = Terms(model, block, instance, run.clock)
        except OutOfTime:
            return Answer(TerminationCondition.maxTimeLimit)
        problem, sense = Constrained(instance, terms), terms.sense
        if problem.plant is None or asks_the_impossible(instance):
            return Answer(TerminationCondition.infeasible, sense=sense)
        if problem.is_unbounded:
            raise refusal("its objective rewards production that no capacity or bound limits")
        start = _held_plan(block, instance, problem.plant) if config.warmstart else None
        best = solve_plant(problem.plant, run, start)
        if best.schedule is None:
            ending = (
                TerminationCondition.infeasible
                if best.bound == np.inf
                else _stopped(run, TerminationCondition.noSolution)
            )
            return Answer(ending, bound=best.bound, sense=sense)
        solution = [pair for pair in values_of(block, problem.plan(best.schedule)) if not pair[0].fixed]
        bound, warnings = TrueCost.of_schedule(problem.plant, best.schedule).check(best.bound)
        is_proven = best.is_settled and not warnings
        ending = TerminationCondition.optimal if is_proven else _stopped(run, TerminationCondition.feasible)
        return Answer(ending, solution, best.cost, -np.inf if bound is None else bound, sense, warnings)


def _held_plan(block: Any, instance: Instance, plant: Plant) -> Schedule | None:
    if plant.items > len(instance.item_names):
        return None
    try:
        return schedule_of(instance, plant, plan_from_model(block))
    except InputError:
        return None


def _stopped(run: Run, otherwise: TerminationCondition) -> TerminationCondition:
    return TerminationCondition.maxTimeLimit if run.clock.signals.ran_out else otherwise
