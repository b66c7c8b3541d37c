"""When the search is lost, solve an easier problem whose plans are plans for this one too."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....solvers.clock import OutOfTime
from ...plant.schedule import Schedule
from ..incumbent import Incumbent
from ..nonconvexity import convex_restriction

Search = Callable[[Incumbent], None]

_FREE_SHARE = 0.5  # of an allowance. Paying from there on keeps the prices informative up to the whole of it.


def find_any_plan(best: Incumbent, search: Search, start: Schedule | None = None) -> None:
    """Minimise the largest share that is used of any allowance for shortage, until it is at most 1.

    If that search's bound stays above 1, there is no plan.
    """
    rows = best.plant.rows
    parameters = best.run.parameters
    allowances = np.flatnonzero(rows.is_on_shortage & (rows.limit > 0) & np.isfinite(rows.limit))
    has_soft_rows = np.isfinite(rows.excess_price).any()
    if not parameters.feasibility_search or best.schedule or has_soft_rows or not allowances.size:
        return
    allowed = rows.limit[allowances]
    priced = rows.changing(allowances, limit=_FREE_SHARE * allowed, excess_price=1 / allowed)
    easier = Incumbent(
        best.plant.paying_only_for_excess(replace(priced, worst_excess_only=True)),
        best.run.aside(parameters.feasibility_gap),
        patience=parameters.feasibility_patience,
        enough=1 - _FREE_SHARE,
    )
    if start:
        easier.keep(easier.plant.assess(start.setup, start.lots))
    _take_plan(best, easier, search, "looking for any plan")
    if easier.nothing_is_enough:
        best.prove(np.inf)


def start_from_convex(best: Incumbent, search: Search) -> None:
    parameters = best.run.parameters
    if not parameters.convex_start or best.is_within(parameters.lost_gap) or not best.plant.setup_cost.any():
        return
    if plant := convex_restriction(best.plant):
        run = best.run.share(parameters.convex_start_time).aside(parameters.convex_start_gap)
        easier = Incumbent(plant, run, patience=parameters.convex_start_patience)
        _take_plan(best, easier, search, "looking for a γ plan to start from")


def _take_plan(best: Incumbent, easier: Incumbent, search: Search, stage: str) -> None:
    best.report(stage)
    with suppress(OutOfTime):
        search(easier)
    if easier.schedule:
        best.try_setups(easier.schedule.setup, easier.schedule.lots, again=True)
