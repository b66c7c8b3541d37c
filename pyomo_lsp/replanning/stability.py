"""Plan stability: change last time's plan no more than the gap calls for."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..methods.cheapest_setups import with_cheapest_setups
from ..methods.decomposition.search import decompose
from ..methods.plant.outlets import Outlets
from ..methods.plant.translation import plan_of, plant_of, schedule_of
from ..methods.run import Finding, Run
from ..problem.arrays import Mask
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop
from .previous_plan import PreviousPlan

# The search with the old setups is a side trip. It gets a part of the time, and gives up after some work.
_SHARE_OF_TIME = 0.3
_PATIENCE = 120
_SHARE_OF_GAP = 0.25  # most of the gap is left for what keeping the setups costs

_SAME_COST = 1e-11  # the share by which rounding may set two equal costs apart
_LEAST_DIVISOR = 1e-9  # a gap may be 100%

Method = Callable[[Instance, Run, Plan | None], Finding]


def stable_plan(instance: Instance, run: Run, previous: PreviousPlan, method: Method) -> Finding:
    """The old lots if they will do; or else their setups; or else a new plan."""
    shop = shop_of(instance)
    gap = run.options.gap
    run.report("trying the previous setups")
    side_trip = run.share(_SHARE_OF_TIME).aside(_SHARE_OF_GAP * gap)
    old_plans = _with_lots(shop, side_trip, previous)
    same_lots = old_plans[-1]
    same_setups = _with_setups(instance, side_trip, same_lots, is_known=~np.isnan(previous.lots))
    costed = [(plan, _cost(instance, plan)) for plan in (*old_plans, same_setups)]
    feasible = [(plan, cost) for plan, cost in costed if cost < np.inf]

    cheapest, _ = min(feasible, key=lambda pair: pair[1], default=(None, np.inf))
    finding = method(instance, run, cheapest)

    acceptable = _acceptable_cost(_cost(instance, finding.plan), finding.lower_bound, gap)
    for plan, cost in feasible:
        if cost <= acceptable:
            objective = finding.model_objective if plan == finding.plan else None
            return replace(finding, plan=plan, is_best_effort=False, model_objective=objective)
    if finding.is_best_effort and finding.plan and _misses_no_more(instance, same_lots, finding.plan, gap):
        return replace(finding, plan=same_lots)
    return finding


def _acceptable_cost(least_found: float, lower_bound: float | None, gap: float) -> float:
    """The most that an old plan may cost and still be kept. Where the gap is proven, it must stay so."""
    if lower_bound is not None and lower_bound >= (1 - gap) * least_found:
        return max(lower_bound / max(1 - gap, _LEAST_DIVISOR), least_found * (1 + _SAME_COST))
    return least_found * (1 + max(gap, _SAME_COST))


def _cost(instance: Instance, plan: Plan | None) -> float:
    """Infinite unless there is a plan and it is feasible."""
    if plan is None:
        return np.inf
    figures = evaluate(instance, plan)
    return figures.cost if figures.feasible else np.inf


def _with_lots(shop: Shop, run: Run, previous: PreviousPlan) -> list[Plan]:
    """The old lots with their old runs, which may no longer hold; and then with those that now cost least."""
    lots = np.nan_to_num(np.where(np.isnan(shop.firm_lots), previous.lots, shop.firm_lots))
    if not shop.carry_over.is_used:
        return [Plan.by_route(lots)]
    carried = (previous.carried == 1) & shop.carry_over.may_be_carried(shop.periods)
    is_carried_on = np.pad(carried[:, :, 1:], ((0, 0), (0, 0), (0, 1)))
    setup = ((lots > 0) & ~carried) | ((previous.setup == 1) & is_carried_on)
    return [Plan.by_route(lots, setup, carried), with_cheapest_setups(shop, lots, clock=run.clock)]


def _with_setups(instance: Instance, run: Run, old: Plan, is_known: Mask) -> Plan | None:
    """`is_known` is items × routes × periods. Elsewhere the search may choose."""
    plant = plant_of(instance)
    shop = shop_of(instance)
    is_held = plant.modes.widened(Outlets(shop).of_making(shop.arrivals.by_arrival(is_known, False), False))
    was_set_up = schedule_of(instance, plant, old).setup
    held = replace(
        plant,
        may_set_up=plant.may_set_up & (was_set_up | ~is_held),
        must_set_up=plant.must_set_up | (was_set_up & is_held & plant.is_open),
    )
    best = decompose(held, run, patience=_PATIENCE)
    return plan_of(instance, best.schedule) if best.schedule else None


def _misses_no_more(instance: Instance, old: Plan, new: Plan, gap: float) -> bool:
    before = evaluate(instance, old)
    after = evaluate(instance, new)
    return before.violations == after.violations and before.cost <= after.cost * (1 + gap)
