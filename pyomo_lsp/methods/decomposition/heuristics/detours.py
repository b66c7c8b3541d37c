"""When the search is lost, solve an easier problem whose plans are plans for this one too."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....problem.measures import MEASURES
from ....solvers.clock import OutOfTime
from ..incumbent import Incumbent

Search = Callable[[Incumbent], None]

_LOST = 0.2


def find_any_plan(best: Incumbent, search: Search) -> None:
    """Minimise the largest share that is used of any allowance for shortage, until it is at most 1."""
    limits = best.plant.limits
    at = np.unique(limits.shortage_rows)
    at = at[(limits.size[at] > 0) & (limits.size[at] < np.inf)]
    if best.schedule or np.isfinite(limits.excess_price).any() or not at.size:
        return
    # Paying from half the allowance on keeps the prices informative all the way down to the whole of it.
    limits = replace(
        limits.changing(at, size=limits.size[at] / 2, excess_price=1 / limits.size[at]),
        worst_excess_only=True,
    )
    own = Incumbent(best.plant.paying_only_for_excess(limits), best.run.aside(gap=1e-4), patience=3000)
    own.enough = 0.5
    _take(best, own, search, "looking for any plan")
    if own.bound > 1.001 * own.enough:
        best.prove(np.inf)


def start_from_convex(best: Incumbent, search: Search) -> None:
    """Every plan for γ is one for β, and γ's convex relaxation is a far better guide on a
    congested machine.
    """
    plant = best.plant
    if plant.measure.is_convex or not plant.setup_cost.any() or best.bound >= (1 - _LOST) * best.cost:
        return
    own = Incumbent(
        replace(plant, measure=MEASURES["gamma"]), best.run.share(0.3).aside(gap=0.02), patience=400
    )
    _take(best, own, search, "looking for a γ plan to start from")


def _take(best: Incumbent, own: Incumbent, search: Search, stage: str) -> None:
    best.report(stage)
    with suppress(OutOfTime):
        search(own)
    if own.schedule:
        best.try_setups(own.schedule.setup, own.schedule.lots, again=True)
