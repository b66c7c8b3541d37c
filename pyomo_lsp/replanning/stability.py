"""Change last time's plan no more than the gap calls for."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..methods.decomposition.method import decompose
from ..methods.plant.translation import plan_of, plant_of
from ..methods.run import Finding, Run
from ..problem.arrays import Array
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan

_PATIENCE = 120

Method = Callable[[Instance, Run, Plan | None], Finding]


def steady_plan(instance: Instance, run: Run, old: Array, method: Method) -> Finding:
    """The old lots if they will do; or else their setups; or else a new plan. `old` is NaN where unknown."""
    firm = shop_of(instance).firm_lots
    same = Plan.by_route(np.nan_to_num(np.where(np.isnan(firm), old, firm)))
    run.report("trying the previous setups")
    tried = [same, _with_setups(instance, run.share(0.3).aside(run.options.gap / 4), old)]
    costs = [_cost(instance, plan) for plan in tried]
    finding = method(instance, run, tried[int(np.argmin(costs))] if min(costs) < np.inf else None)
    least, gap = _cost(instance, finding.plan), run.options.gap
    # Where the gap is proven, it must stay so.
    if finding.lower_bound is not None and finding.lower_bound >= (1 - gap) * least:
        enough = max(finding.lower_bound / max(1 - gap, 1e-9), least * (1 + 1e-11))
    else:
        enough = least * (1 + max(gap, 1e-11))
    for plan, cost in zip(tried, costs, strict=True):
        if cost <= enough and cost < np.inf:
            objective = finding.model_objective if plan == finding.plan else None
            return replace(finding, plan=plan, is_best_effort=False, model_objective=objective)
    if finding.is_best_effort and finding.plan and _misses_no_more(instance, same, finding.plan, gap):
        return replace(finding, plan=same)
    return finding


def _cost(instance: Instance, plan: Plan | None) -> float:
    return figures.cost if plan and (figures := evaluate(instance, plan)).feasible else np.inf


def _with_setups(instance: Instance, run: Run, old: Array) -> Plan | None:
    plant = plant_of(instance)
    was_made, was_idle = (
        shop_of(instance).arrivals.by_arrival(where, False) for where in (old > 0, old == 0)
    )
    held = replace(plant, may_set_up=plant.may_set_up & ~was_idle, must_set_up=was_made & plant.is_open)
    best = decompose(held, run, patience=_PATIENCE)
    return plan_of(instance, best.schedule) if best.schedule else None


def _misses_no_more(instance: Instance, old: Plan, new: Plan, gap: float) -> bool:
    before, after = evaluate(instance, old), evaluate(instance, new)
    return before.violations == after.violations and before.cost <= after.cost * (1 + gap)
