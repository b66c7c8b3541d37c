"""The last gate: every plan of every method is checked here by exact evaluation, and every
bound against it.
"""

from dataclasses import replace

from ..problem.advice import demand_warnings, plan_warnings
from ..problem.evaluation import Evaluation, evaluate
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Result, Status, StopReason, relative_gap
from ..problem.violations import broken_rules, missed_supply
from .bounds import TrueCost
from .plant.translation import plan_of, plant_of, schedule_of
from .run import Finding, Run
from .sizing.blocks import polish


def passes(instance: Instance, plan: Plan, run: Run) -> bool:
    """Whether the plan, repaired if need be, keeps every promise and rule."""
    *_, faults = _examined(instance, plan, Finding(run.options.method, None), run)
    return not faults


def result_of(instance: Instance, finding: Finding, run: Run) -> Result:
    plan, figures, warnings = finding.plan, None, [*finding.warnings, *run.warnings]
    if plan:
        plan, figures, faults = _examined(instance, plan, finding, run)
        if faults:
            warnings.append(f"The method's plan was withheld, as it fails the exact check: {faults[0]}")
            plan = figures = None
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
        marginal_costs=finding.marginal_costs if plan else None,
        warnings=warnings if plan else warnings + demand_warnings(shop_of(instance)),
    )
    return (
        judged(result, plan, figures, run.options.gap, finding.is_best_effort) if plan and figures else result
    )


def judged(
    result: Result, plan: Plan, figures: Evaluation, gap: float, is_best_effort: bool = False
) -> Result:
    """The result with a plan that has passed, and the status that its bound earns."""
    instance, bound, warnings = result.instance, result.lower_bound, list(result.warnings)
    if bound is not None and figures.feasible:
        bound, faults = TrueCost.of_plan(instance, plan, figures.cost).check(bound)
        warnings += faults
    proven = relative_gap(figures.cost, bound)
    status: Status = "optimal" if proven is not None and proven <= gap and figures.feasible else "feasible"
    if is_best_effort and not figures.feasible:
        status, bound, warnings = "best_effort", None, [*figures.violations, *warnings]
    else:
        warnings += [f"{fault} The lots are not polished (--no-polish)." for fault in figures.violations]
    warnings += plan_warnings(shop_of(instance), plan, figures) + demand_warnings(shop_of(instance))
    return replace(result, status=status, plan=plan, evaluation=figures, lower_bound=bound, warnings=warnings)


def _examined(
    instance: Instance, plan: Plan, finding: Finding, run: Run
) -> tuple[Plan, Evaluation, list[str]]:
    """With one try at repair. The faults are those that are left."""
    figures = evaluate(instance, plan)
    if not _forbidden(instance, plan, figures, finding, run):
        return plan, figures, []
    plan = _repaired(instance, plan, run)
    figures = evaluate(instance, plan)
    return plan, figures, _forbidden(instance, plan, figures, finding, run)


def _forbidden(instance: Instance, plan: Plan, figures: Evaluation, finding: Finding, run: Run) -> list[str]:
    """Unpolished lots may miss the service level, and the nearest plan any promise.

    Nothing else may be broken.
    """
    shop = shop_of(instance)
    is_raw = not run.options.polish and finding.model_objective is not None
    if figures.feasible or not (is_raw or finding.is_best_effort):
        return list(figures.violations)
    missed = () if finding.is_best_effort else missed_supply(shop, shop.supply(plan))
    return [*broken_rules(shop, plan, figures.resource_load), *missed]


def _repaired(instance: Instance, plan: Plan, run: Run) -> Plan:
    plant = plant_of(instance)
    broken = schedule_of(instance, plant, plan)
    return plan_of(instance, polish(plant, broken.setup, broken.lots, run.grace(0.6)))


def stop_reason(run: Run) -> StopReason:
    signals = run.clock.signals
    return "interrupted" if signals.interrupted else "time_limit" if signals.ran_out else "finished"
