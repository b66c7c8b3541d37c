"""Run the chosen method, and turn what it finds into a result with exact figures."""

from dataclasses import replace
from importlib import import_module

from ..models.data import check_model_size
from ..problem.advice import demand_warnings, plan_warnings
from ..problem.evaluation import evaluate
from ..problem.instance import Instance
from ..problem.result import Result, Status, StopReason, relative_gap
from ..solvers.clock import run_until
from .decomposition import method as decomposition
from .run import Finding, Run


def find_plan(instance: Instance, run: Run) -> Finding:
    if asks_the_impossible(instance):
        return Finding(run.options.method, None, is_infeasible=True)
    if run.options.method == "decomposition":
        return decomposition.find_plan(instance, run)
    check_model_size(instance, run.options.segments)
    # These two need Pyomo's modelling layer, whose import alone can outlast a short time limit.
    home = ".milp" if run.options.method == "milp" else ".fix_and_optimize.search"
    method = run_until(run.clock, lambda: import_module(home, __package__))
    finding = method.find_plan(instance, run) if method else Finding(run.options.method, None)
    return finding if finding.plan or run.clock.expired() else _second_opinion(instance, finding, run)


def asks_the_impossible(instance: Instance) -> list[str]:
    """The items that must never be short although their demand is uncertain."""
    wrong = instance._never_short & instance.demand_std.any(axis=1)
    return [name for name, is_wrong in zip(instance.item_names, wrong, strict=True) if is_wrong]


def _second_opinion(instance: Instance, finding: Finding, run: Run) -> Finding:
    """That an approximation has no solution proves nothing, so ask the exact problem."""
    exact = decomposition.find_plan(instance, run)
    if exact.is_infeasible or exact.plan is None:
        return replace(finding, is_infeasible=exact.is_infeasible)
    cause = f"The piecewise model with {run.options.segments} segments gave no plan that meets the target"
    if run.options.polish:
        return replace(exact, warnings=[f"{cause}, so this plan comes from the decomposition."])
    return replace(finding, warnings=[f"{cause}, but one exists. Use more --segments, or the decomposition."])


def result_of(instance: Instance, finding: Finding, run: Run) -> Result:
    figures = evaluate(instance, finding.plan) if finding.plan else None
    bound, warnings = finding.lower_bound, list(finding.warnings)
    status: Status = "infeasible" if finding.is_infeasible else "no_solution"
    if finding.plan and figures:
        bound = None if bound is None else min(bound, figures.cost)
        gap = relative_gap(figures.cost, bound)
        status = "optimal" if gap is not None and gap <= run.options.gap else "feasible"
        warnings += [f"{fault} The lots are not polished (--no-polish)." for fault in figures.violations]
        warnings += plan_warnings(instance, finding.plan, figures)
    return Result(
        instance=instance,
        method=finding.method,
        solver=finding.solver,
        status=status,
        stop_reason=stop_reason(run),
        seconds=run.clock.elapsed,
        plan=finding.plan,
        evaluation=figures,
        lower_bound=bound,
        model_objective=finding.model_objective,
        model_bound=finding.model_bound,
        marginal_costs=finding.marginal_costs,
        warnings=warnings + demand_warnings(instance),
    )


def stop_reason(run: Run) -> StopReason:
    signals = run.clock.signals
    return "interrupted" if signals.interrupted else "time_limit" if signals.ran_out else "finished"
