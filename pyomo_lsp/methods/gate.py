"""The last gate: every plan is checked here by exact evaluation, and every bound against its plan.

`solve` comes in by `result_of`, which may repair a plan. The Pyomo plugins come in by `verdict_on_schedule`
and `faults_of_unpolished`, which never do, since a repair knows nothing of a caller's constraints.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto

from ..problem.advice import instance_warnings, plan_warnings
from ..problem.evaluation import Evaluation, evaluate
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Result, Status, StopReason, relative_gap
from ..problem.violations import broken_rules, missed_supply
from .bounds import TrueCost
from .plant.plant import Plant
from .plant.schedule import Schedule
from .plant.translation import plan_of, plant_of, schedule_of
from .run import Finding, Run
from .sizing.polish import polish

_SECONDS_TO_REPAIR = 0.6  # past the time limit, since the alternative is to have no plan


class _Standard(Enum):
    """What a plan may miss. None may break a hard rule, such as a capacity or a lot size."""

    EXACT = auto()
    """It may miss nothing."""
    UNPOLISHED = auto()
    """Lots straight from the piecewise model may miss a service level."""
    BEST_EFFORT = auto()
    """The nearest plan to an infeasible instance may miss any promise."""


@dataclass(frozen=True)
class Verdict:
    """What the gate makes of a plan, and of the bound that came with it."""

    figures: Evaluation
    bound: float | None
    """At most the plan's cost. None if it was false, which one of the `warnings` then says."""
    warnings: list[str]


@dataclass(frozen=True)
class _Examined:
    plan: Plan
    figures: Evaluation
    faults: list[str]
    """The violations that its standard does not excuse."""


def result_of(instance: Instance, finding: Finding, run: Run) -> Result:
    """Turn a method's finding into a result. A faulty plan is repaired, or else withheld."""
    warnings = [*finding.warnings, *run.warnings]
    examined = None
    if finding.plan:
        examined = _examined_or_repaired(instance, finding.plan, _standard_for(finding, run), run)
    result = Result(
        instance=instance,
        method=finding.method,
        solver=finding.solver,
        status="infeasible" if finding.is_infeasible else "no_solution",
        stop_reason=stop_reason(run),
        seconds=run.clock.elapsed,
        lower_bound=finding.lower_bound,
        model_objective=finding.model_objective,
        model_bound=finding.model_bound,
    )
    if examined and not examined.faults:
        result = replace(result, marginal_costs=finding.marginal_costs, warnings=warnings)
        return judged(result, examined.plan, examined.figures, run.options.gap, finding.is_best_effort)
    if examined:
        warnings.append(f"The method's plan was withheld, as it fails the exact check: {examined.faults[0]}")
    return replace(result, warnings=warnings + instance_warnings(shop_of(instance)))


def judged(
    result: Result, plan: Plan, figures: Evaluation, gap: float, is_best_effort: bool = False
) -> Result:
    """Give the result a plan that has passed, and the status that its bound earns."""
    shop = shop_of(result.instance)
    bound = result.lower_bound
    warnings = list(result.warnings)
    status: Status = "feasible"
    if figures.feasible:
        if bound is not None:
            verdict = _verdict(figures, TrueCost.of_plan(shop, plan, figures.cost), bound)
            bound = verdict.bound
            warnings += verdict.warnings
        proven_gap = relative_gap(figures.cost, bound)
        if proven_gap is not None and proven_gap <= gap:
            status = "optimal"
    elif is_best_effort:
        status = "best_effort"
        bound = None
        warnings = [*figures.violations, *warnings]
    else:
        warnings += [f"{fault} The lots are not polished (--no-polish)." for fault in figures.violations]
    warnings += plan_warnings(shop, plan, figures) + instance_warnings(shop)
    return replace(result, status=status, plan=plan, evaluation=figures, lower_bound=bound, warnings=warnings)


def passes(instance: Instance, plan: Plan, run: Run) -> bool:
    """Tell whether the plan, repaired if need be, keeps every promise and rule."""
    return not _examined_or_repaired(instance, plan, _Standard.EXACT, run).faults


def verdict_on_schedule(
    instance: Instance, plan: Plan, *, plant: Plant, schedule: Schedule, bound: float
) -> Verdict:
    """Judge a plan that was found under an objective other than the instance's.

    The instance gives the rules and promises. `schedule` is the same plan in the `plant` that has that
    objective, and gives the cost which the bound may not pass.
    """
    return _verdict(evaluate(instance, plan), TrueCost.of_schedule(plant, schedule), bound)


def faults_of_unpolished(instance: Instance, plan: Plan) -> list[str]:
    """List what a solution of the piecewise model breaks, apart from the service that it approximates."""
    return _examined(instance, plan, _Standard.UNPOLISHED).faults


def stop_reason(run: Run) -> StopReason:
    signals = run.clock.signals
    if signals.interrupted:
        return "interrupted"
    return "time_limit" if signals.ran_out else "finished"


def _verdict(figures: Evaluation, cost: TrueCost, claimed_bound: float) -> Verdict:
    bound, warnings = cost.check(claimed_bound)
    return Verdict(figures, bound, warnings)


def _standard_for(finding: Finding, run: Run) -> _Standard:
    if finding.is_best_effort:
        return _Standard.BEST_EFFORT
    is_from_a_model = finding.model_objective is not None
    return _Standard.UNPOLISHED if is_from_a_model and not run.options.polish else _Standard.EXACT


def _examined_or_repaired(instance: Instance, plan: Plan, standard: _Standard, run: Run) -> _Examined:
    """There is one try at repair, which sizes the lots anew for the same setups."""
    examined = _examined(instance, plan, standard)
    if not examined.faults:
        return examined
    plant = plant_of(instance)
    broken = schedule_of(instance, plant, plan)
    repaired = polish(plant, broken.setup, broken.lots, run.grace(_SECONDS_TO_REPAIR))
    return _examined(instance, plan_of(instance, repaired), standard)


def _examined(instance: Instance, plan: Plan, standard: _Standard) -> _Examined:
    figures = evaluate(instance, plan)
    if figures.feasible or standard is _Standard.EXACT:
        return _Examined(plan, figures, list(figures.violations))
    shop = shop_of(instance)
    faults = list(broken_rules(shop, plan, figures.resource_load))
    if standard is _Standard.UNPOLISHED:
        faults += missed_supply(shop, plan)
    return _Examined(plan, figures, faults)
