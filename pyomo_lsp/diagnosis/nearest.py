"""Best effort: where no plan keeps every promise, the cheapest of those that come about as near as any."""

from dataclasses import replace

import numpy as np

from ..methods import exact
from ..methods.decomposition.incumbent import Incumbent
from ..methods.decomposition.search import decompose
from ..methods.plant.linking_rows import RESERVE
from ..methods.plant.plant import Plant
from ..methods.plant.schedule import Schedule, better_of, cumulative_production
from ..methods.plant.terms import Quantity
from ..methods.plant.translation import plan_of, plant_of, schedule_of
from ..methods.run import Finding, Run
from ..methods.solve import find_plan
from ..problem.arrays import Floats
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from .firm_lots import firm_lots_lack_components, no_promise_is_to_blame
from .rationing import is_large_bill, rationed_plan
from .reach import is_out_of_reach, least_shortage, most_cumulative_alone
from .softening import all_promises, least_missed, missing_promises, with_priced_levels

# The last fraction of a point would take stock without end, so a share of the miss is given up on top.
_SHARE_OF_MISS = 0.1
_LEAST_GIVEN_UP = 1e-4  # of the level
_MOST_GIVEN_UP = 0.004
_TIME_FOR_A_STEP = 0.5  # of what is left, since another may follow


def plan_if_in_reach(instance: Instance, run: Run, start: Plan | None = None) -> Finding:
    """`find_plan`, with what explosion can tell of a large bill in a moment.

    If lead times or lot limits allow no plan, there is no search. Otherwise it starts from lot for lot.
    """
    if not is_large_bill(instance):
        return find_plan(instance, run, start)
    if is_out_of_reach(plant_of(instance), run):
        return Finding(run.options.method, None, is_infeasible=True)
    return find_plan(instance, run, start or rationed_plan(instance))


def nearest_plan(instance: Instance, run: Run, start: Plan | None = None) -> Finding:
    finding = plan_if_in_reach(instance, run.share(_TIME_FOR_A_STEP), start)
    if finding.plan is None:
        return _nearest(instance, run) or finding
    if run.clock.signals.ran_out and run.options.method == "decomposition" and not run.clock.expired():
        further = find_plan(instance, run, finding.plan)
        bounds = [bound for bound in (finding.lower_bound, further.lower_bound) if bound is not None]
        return replace(further if further.plan else finding, lower_bound=max(bounds, default=None))
    return finding


def _nearest(instance: Instance, run: Run) -> Finding | None:
    """None if no plan was found that keeps the hard rules."""
    run.report("looking for the nearest plan")
    for_proof = run.share(_TIME_FOR_A_STEP)
    if firm_lots_lack_components(instance, for_proof) or no_promise_is_to_blame(instance, for_proof):
        return Finding("decomposition", "highs", is_infeasible=True)
    plant = plant_of(with_priced_levels(instance))
    # Most misses are an item's own, which are quick to find. Only then is anything shared out.
    best = None if is_large_bill(instance) else _with_own_misses(plant, run)
    if best is None or best.schedule is None:
        nearest = _least_missed(instance, run.share(_TIME_FOR_A_STEP))
        if nearest is None:
            return None
        best = _about_as_near(plant, nearest, run)
    exact.finish(best)
    return Finding("decomposition", "highs", plan_of(instance, best.best), is_best_effort=True)


def _with_own_misses(plant: Plant, run: Run) -> Incumbent | None:
    """Search with each promise eased to what its item reaches alone. None if that eases nothing."""
    eased = _eased(plant, most_cumulative_alone(plant), least_shortage(plant, run))
    has_same_rows = np.array_equal(eased.rows.limit, plant.rows.limit)
    if has_same_rows and np.array_equal(eased.least_cumulative, plant.least_cumulative):
        return None
    return decompose(eased, run.share(_TIME_FOR_A_STEP))


def _about_as_near(plant: Plant, nearest: Schedule, run: Run) -> Incumbent:
    """Search for the cheapest plan that misses the promises by little more than `nearest` does."""
    cumulative = cumulative_production(nearest.lots)
    eased = _eased(plant, cumulative, plant.shortage(np.arange(plant.items), cumulative).sum(axis=1))
    if len(plant.bill):
        reserve = eased.rows[RESERVE]
        limit = np.maximum(eased.rows.limit, nearest.use)[reserve]
        eased = eased.within(eased.rows.changing(reserve, limit=limit))
    best = decompose(eased, run, start=nearest)
    best.keep(eased.assess(nearest.setup, nearest.lots))
    return best


def _least_missed(instance: Instance, run: Run) -> Schedule | None:
    shop = shop_of(instance)
    promises = all_promises(instance)
    plant = missing_promises(instance, promises)
    start = schedule_of(instance, plant, shop.firm_plan)
    if len(shop.bill):
        start = better_of(start, schedule_of(instance, plant, rationed_plan(instance, promises)))
    nearest = better_of(least_missed(plant, run, start).schedule or start, start)
    return None if nearest.violation else nearest


def _eased(plant: Plant, cumulative: Floats, shortage: Floats) -> Plant:
    """With each promise brought down to about what that cumulative production and total shortage reach."""
    rows = plant.rows
    use = rows.use({Quantity.TOTAL_SHORTAGE: shortage})
    weight = rows.use({Quantity.TOTAL_SHORTAGE: plant.weight})
    is_missed = (use > rows.limit) & (weight > 0)
    given_up = np.clip(_SHARE_OF_MISS * (use - rows.limit), _LEAST_GIVEN_UP * weight, _MOST_GIVEN_UP * weight)
    return replace(
        plant,
        rows=rows.changing(is_missed, limit=(use + given_up)[is_missed]),
        least_cumulative=np.minimum(plant.least_cumulative, cumulative),
    )
