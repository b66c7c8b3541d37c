"""`SolverFactory("lsp.decomposition")`."""

from typing import Any

import numpy as np
from pyomo.common.config import ConfigDict
from pyomo.opt import TerminationCondition

from ..methods.bounds import TrueCost
from ..methods.decomposition.incumbent import Incumbent
from ..methods.exact import solve_plant
from ..methods.plant.plant import Plant, Schedule
from ..methods.plant.translation import schedule_of
from ..methods.run import Run
from ..methods.solve import asks_the_impossible
from ..models.concrete import plan_from_model, values_of
from ..problem.errors import InputError, listed
from ..problem.instance import Instance
from ..problem.plan import Plan
from ..solvers.clock import OutOfTime
from .audit import Audit
from .callers_terms import Terms
from .ceiling import affordable
from .constrained import Constrained
from .own_parts import current_instance, idle_overtime, own_block, refusal
from .plugin import Answer, Plugin, declared
from .rows import contradict_each_other

_HIGHER_TRIES = (30, 1000)  # times the likely ceiling, where no plan was found below it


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
        if not problem.is_possible or asks_the_impossible(instance):
            return Answer(TerminationCondition.infeasible, sense=sense)
        if problem.ceiling.is_unbounded:
            raise refusal("its objective rewards production that no capacity or bound limits")
        plant = problem.plant(problem.ceiling.likely)
        best = _solved(problem, plant, run, _held_plan(block, instance, plant) if config.warmstart else None)
        if best.schedule is None:
            ending = _stopped(run, TerminationCondition.noSolution)
            ending = TerminationCondition.infeasible if best.bound == np.inf else ending
            return Answer(ending, bound=best.bound, sense=sense)
        plan = problem.plan(best.schedule)
        solution = _solution(block, plan)
        audit = Audit(block, instance, plan, solution)
        if fault := next(audit.faults(model), None):
            raise refusal(f"the plan that it found breaks {fault}, which it could not take into account")
        bound, faults = TrueCost.of_schedule(best.plant, best.schedule).check(best.bound)
        is_proven = best.is_settled and not faults
        ending = TerminationCondition.optimal if is_proven else _stopped(run, TerminationCondition.feasible)
        bound = -np.inf if bound is None else bound
        return Answer(ending, solution, best.cost, bound, sense, [*audit.warnings(), *faults])


def _solved(problem: Constrained, plant: Plant, run: Run, start: Schedule | None) -> Incumbent:
    """With a bound that holds for plans of any height, and not only for those below the plant's `top`."""
    likely, proven = problem.ceiling.likely, problem.ceiling.proven
    if (likely >= proven).all():
        return solve_plant(plant, run, start)
    best = solve_plant(plant, run.share(0.5), start)
    if best.bound == np.inf and contradict_each_other(plant, problem.rows):
        return best
    for factor in _HIGHER_TRIES:
        if best.bound == np.inf and (best.plant.top < proven).any():
            best = solve_plant(problem.plant(np.minimum(factor * likely, proven)), run.share(0.5))
    needed = np.minimum(proven, affordable(plant, problem.rows, best.cost)) if best.schedule else proven
    if (best.plant.top >= needed).all() and (best.is_settled or run.clock.expired()):
        return best
    if np.isfinite(needed).all():
        higher = solve_plant(problem.plant(np.maximum(best.plant.top, needed)), run, best.schedule)
        if best.schedule:
            higher.keep(higher.plant.assess(best.schedule.setup, best.schedule.lots))
        return higher
    best.bound = plant.least_cost
    names = problem.item_names(np.flatnonzero(np.isinf(needed)))
    run.notes.warn(
        f"Nothing is proven, since the constraints let lots of {listed(names)} ask for each other without "
        "end, and nothing limits those lots. Give their production an upper bound."
    )
    return best


def _solution(block: Any, plan: Plan) -> list[tuple[Any, float]]:
    idle = idle_overtime(block)
    free = ((variable, value) for variable, value in values_of(block, plan) if not variable.fixed)
    return [(variable, 0.0 if id(variable) in idle else value) for variable, value in free]


def _held_plan(block: Any, instance: Instance, plant: Plant) -> Schedule | None:
    if plant.items > len(instance.item_names):
        return None
    try:
        return schedule_of(instance, plant, plan_from_model(block))
    except InputError:
        return None


def _stopped(run: Run, otherwise: TerminationCondition) -> TerminationCondition:
    return TerminationCondition.maxTimeLimit if run.clock.signals.ran_out else otherwise
