"""Best effort: where no plan keeps every promise, the cheapest of those that come about as
near as any can.
"""

from dataclasses import replace

import numpy as np

from ..methods import exact
from ..methods.decomposition.method import decompose
from ..methods.plant.plant import Plant, Schedule, made_by
from ..methods.plant.translation import plan_of, plant_of
from ..methods.run import Finding, Run
from ..methods.solve import find_plan
from ..problem.arrays import Array
from ..problem.instance import Instance
from ..problem.plan import Plan
from .reach import least_shortage, most_made
from .softening import all_promises, least_missed, missing_promises, with_priced_levels

# The last fraction of a point would take stock without end.
_MOST_GIVEN_UP, _SHARE_OF_MISS, _LEAST_GIVEN_UP = 0.004, 0.1, 1e-4


def nearest_plan(instance: Instance, run: Run, start: Plan | None = None) -> Finding:
    finding = find_plan(instance, run.share(0.5), start)
    if finding.plan is None:
        return _nearest(instance, run)
    if run.clock.signals.ran_out and run.options.method == "decomposition" and not run.clock.expired():
        further = find_plan(instance, run, finding.plan)
        bounds = [bound for bound in (finding.lower_bound, further.lower_bound) if bound is not None]
        return replace(further if further.plan else finding, lower_bound=max(bounds, default=None))
    return finding


def _nearest(instance: Instance, run: Run) -> Finding:
    """Most misses are an item's own, which are quick to find. Only then is capacity shared out."""
    run.report("looking for the nearest plan")
    plant = plant_of(with_priced_levels(instance))
    eased = _eased(plant, most_made(plant), least_shortage(plant, run.share(0.2)))
    is_new = (eased.limits.size != plant.limits.size).any() or (eased.least_made != plant.least_made).any()
    best = decompose(eased, run.share(0.5)) if is_new else None
    if best is None or best.schedule is None:
        nearest = _least_missed(instance, run.share(0.5))
        made = made_by(nearest.lots)
        eased = _eased(plant, made, plant.shortage(np.arange(plant.items), made).sum(axis=1))
        best = decompose(eased, run, start=nearest)
        best.keep(eased.assess(nearest.setup, nearest.lots))
    exact.finish(best)
    return Finding("decomposition", "highs", plan_of(instance, best.best), is_best_effort=True)


def _least_missed(instance: Instance, run: Run) -> Schedule:
    plant = missing_promises(instance, all_promises(instance))
    nothing = plant.assess(np.zeros(plant.setup_cost.shape, bool), np.zeros(plant.setup_cost.shape))
    return least_missed(plant, run, nothing).schedule or nothing


def _eased(plant: Plant, made: Array, shortage: Array) -> Plant:
    """With each promise that `made` misses brought down to about what it reaches."""
    limits, nothing = plant.limits, np.zeros(plant.setup_cost.shape)
    use, weight = limits.use(nothing, nothing, shortage), limits.use(nothing, nothing, plant.weight)
    at = np.flatnonzero((use > limits.size) & (weight > 0))
    given_up = np.clip(
        _SHARE_OF_MISS * (use - limits.size)[at], _LEAST_GIVEN_UP * weight[at], _MOST_GIVEN_UP * weight[at]
    )
    return replace(
        plant,
        limits=limits.changing(at, size=use[at] + given_up),
        least_made=np.minimum(plant.least_made, made),
    )
