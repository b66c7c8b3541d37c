"""The plugin `SolverFactory("lsp.decomposition")`."""

from typing import Any

import numpy as np
from pyomo.common.config import ConfigDict
from pyomo.opt import TerminationCondition

from ..methods.decomposition.incumbent import Incumbent
from ..methods.exact import solve_plant
from ..methods.gate import verdict_on_schedule
from ..methods.plant.plant import Plant
from ..methods.plant.schedule import Schedule
from ..methods.plant.translation import schedule_of
from ..methods.run import Run
from ..methods.solve import asks_the_impossible
from ..models.concrete import plan_from_model, values_of
from ..problem.arrays import Floats
from ..problem.errors import InputError, listed
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..solvers.clock import OutOfTime
from .audit import Audit
from .callers_terms import Terms
from .ceiling import affordable
from .constrained import Constrained
from .own_parts import current_instance, idle_overtime, own_block, refusal
from .plugin import Answer, Plugin, shared_options
from .rows import contradict_each_other
from .surplus import Surplus

_HIGHER_TRIES = (30, 1000)  # times the likely ceiling, where no plan was found below it
_SHARE_FOR_A_TRY = 0.5  # of the time that is left, since a search under a higher ceiling may follow


class Decomposition(Plugin):
    """This solves the exact problem of a model from `build_model`, with the caller's linear terms."""

    name = "lsp.decomposition"
    CONFIG = shared_options()

    def _answer(self, model: Any, config: ConfigDict, run: Run) -> Answer:
        block = own_block(model)
        instance = current_instance(block)
        try:
            terms = Terms(model, block, instance, run.clock)
        except OutOfTime:
            return Answer(TerminationCondition.maxTimeLimit)
        problem = Constrained(instance, terms)
        if not problem.is_possible or asks_the_impossible(instance):
            return Answer(TerminationCondition.infeasible, sense=terms.sense)
        if problem.ceiling.is_unbounded:
            raise refusal("its objective rewards production that no capacity or bound limits")

        plant = problem.plant(problem.ceiling.likely)
        start = _held_plan(block, instance, plant) if config.warmstart and not problem.has_stand_ins else None
        best = _solved(problem, plant, run, start)
        if best.schedule is None:
            return Answer(_ending_without_a_plan(best, run), bound=best.bound, sense=terms.sense)

        if plant.is_outlet.any():
            best.keep(problem.with_all_for_sale(best.plant, best.schedule), margin=0)
        plan = problem.plan(best.schedule)
        verdict = verdict_on_schedule(
            instance, plan, plant=best.plant, schedule=best.schedule, bound=best.bound
        )
        solution = _solution(block, plan)
        audit = Audit(block, shop_of(instance), plan, solution)
        # The audit speaks first, since it names a fault as the caller's model does.
        if fault := next(audit.faults(model, verdict.figures), None):
            raise refusal(f"the plan that it found breaks {fault}, which it could not take into account")
        if not verdict.figures.feasible:
            violation = verdict.figures.violations[0].removesuffix(".")
            raise refusal(f"the plan that it found fails the exact check: {violation}")
        return Answer(
            ending=_ending_with_a_plan(run, is_proven=best.is_settled and verdict.bound is not None),
            solution=solution,
            objective=best.cost,
            bound=-np.inf if verdict.bound is None else verdict.bound,
            sense=terms.sense,
            warnings=[*audit.warnings(), *verdict.warnings],
        )


def _solved(problem: Constrained, plant: Plant, run: Run, start: Schedule | None) -> Incumbent:
    """Search under ever higher ceilings, until the bound holds for plans of any height."""
    likely = problem.ceiling.likely
    proven = problem.ceiling.proven
    if (likely >= proven).all():
        return solve_plant(plant, run, start)

    best = solve_plant(plant, run.share(_SHARE_FOR_A_TRY), start)
    if _found_infeasible(best) and contradict_each_other(plant, problem.rows):
        return best
    enough = problem.ceiling.enough
    for factor in _HIGHER_TRIES:
        if _found_infeasible(best) and (best.plant.most_useful < enough).any():
            higher_plant = problem.plant(np.maximum(likely, np.minimum(factor * likely, enough)))
            best = solve_plant(higher_plant, run.share(_SHARE_FOR_A_TRY))
    if best.schedule is None and _may_do_more(best, enough, run):
        best = _searched_again(problem, best, enough, run)

    needed = _needed_for_its_bound(problem, plant, best)
    # Where only a surplus is without limit, a higher ceiling proves nothing, but may hold a better plan.
    worth_trying = np.where(np.isinf(needed) & np.isfinite(enough), _HIGHER_TRIES[0] * likely, needed)
    if best.schedule and _may_do_more(best, worth_trying, run):
        best = _searched_again(problem, best, worth_trying, run)
    if (best.plant.most_useful >= needed).all():
        return best

    best.bound = plant.least_cost
    if names := problem.item_names(np.flatnonzero(np.isinf(needed))):
        if Surplus.of(plant).makes_room[np.isinf(enough)].any():
            cause = f"a store or a max_cover can ask for {listed(names)} only to use up components"
        elif np.isinf(enough).any():
            cause = f"the constraints let lots of {listed(names)} ask for each other without end"
        else:
            cause = f"it may pay to make {listed(names)} only to use up components"
        run.notes.warn(
            f"Nothing is proven, since {cause}, and nothing limits those lots. Give their production an "
            "upper bound."
        )
    return best


def _needed_for_its_bound(problem: Constrained, plant: Plant, best: Incumbent) -> Floats:
    """Find the ceiling under which what a search has proven is true of all plans."""
    if best.schedule:  # no better plan can make more than this one's cost pays for
        return np.minimum(problem.ceiling.proven, affordable(plant, problem.rows, best.cost))
    return problem.ceiling.enough if _found_infeasible(best) else problem.ceiling.proven


def _may_do_more(best: Incumbent, ceiling: Floats, run: Run) -> bool:
    """Tell whether a search under this ceiling is possible, and could add to what `best` has found."""
    is_done = (best.plant.most_useful >= ceiling).all() and (best.is_settled or run.clock.expired())
    return bool(np.isfinite(ceiling).all() and not is_done)


def _searched_again(problem: Constrained, best: Incumbent, ceiling: Floats, run: Run) -> Incumbent:
    higher = solve_plant(problem.plant(np.maximum(best.plant.most_useful, ceiling)), run, best.schedule)
    if best.schedule:
        higher.keep(higher.plant.assess(best.schedule.setup, best.schedule.lots))
    return higher


def _found_infeasible(best: Incumbent) -> bool:
    return best.bound == np.inf


def _held_plan(block: Any, instance: Instance, plant: Plant) -> Schedule | None:
    """Read the plan that the model holds, if any. The plant must have no stand-in items."""
    try:
        return schedule_of(instance, plant, plan_from_model(block))
    except InputError:
        return None


def _solution(block: Any, plan: Plan) -> list[tuple[Any, float]]:
    idle = idle_overtime(block)
    return [
        (variable, 0.0 if id(variable) in idle else value)
        for variable, value in values_of(block, plan)
        if not variable.fixed
    ]


def _ending_without_a_plan(best: Incumbent, run: Run) -> TerminationCondition:
    if _found_infeasible(best):
        return TerminationCondition.infeasible
    return TerminationCondition.maxTimeLimit if run.clock.signals.ran_out else TerminationCondition.noSolution


def _ending_with_a_plan(run: Run, *, is_proven: bool) -> TerminationCondition:
    if is_proven:
        return TerminationCondition.optimal
    return TerminationCondition.maxTimeLimit if run.clock.signals.ran_out else TerminationCondition.feasible
