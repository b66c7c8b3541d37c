"""The decomposition as a method: from an instance to a polished plan, a bound and marginal costs."""

from contextlib import suppress

import numpy as np

from ...problem.instance import Instance
from ...problem.loss import Array
from ...problem.result import MarginalCosts
from ..plant import Plant
from ..polish import polish
from ..run import Finding, Run
from .incumbent import Incumbent
from .large import MANY_ITEMS, search_large
from .neighbourhoods import Neighbourhoods
from .pricing import OutOfTime
from .search import search


def decompose(plant: Plant, run: Run, *, patience: float = np.inf) -> Incumbent:
    """The best plan and bound within the run's gap and time. An infinite bound proves infeasibility."""
    best = Incumbent(plant, run, patience)
    with suppress(OutOfTime):
        (search_large if plant.items > MANY_ITEMS else search)(best)
    return best


def find_plan(instance: Instance, run: Run) -> Finding:
    plant = Plant.of(instance)
    best = decompose(plant, run)
    asked = run.solver.name
    is_unused = asked != "highs" and not run.solver.has_run
    if is_unused and best.schedule and best.prices is not None and run.clock.left:
        # A solver that was asked for has its try at the plan, which also shows that it and its options work.
        Neighbourhoods(plant, best.prices, run.options.seed).step(best)
    solver = f"{asked}+highs" if run.solver.has_run and asked != "highs" else "highs"
    finding = Finding("decomposition", solver, is_infeasible=best.bound == np.inf)
    if not finding.is_infeasible and (best.schedule or best.bound):
        finding.lower_bound = best.bound
    if best.schedule:
        if best.schedule.setup.size < 10_000:
            best.keep(polish(plant, best.schedule.setup, best.schedule.supply, run.grace(0.3)), margin=0)
        finding.plan = plant.plan_of(best.schedule)
        if best.prices is not None:
            finding.marginal_costs = _marginal_costs(instance, best.prices)
        if asked not in solver:
            finding.warnings.append(
                f"No MILP subproblem was reached, so {asked} did not run; HiGHS solved the LPs."
            )
    return finding


def _marginal_costs(instance: Instance, prices: Array) -> MarginalCosts:
    periods, service = len(instance.periods), instance.service
    if service.scope == "aggregate":
        per_level = prices[periods] * instance._weight.sum()
    else:
        per_level = prices[periods + 1 :] @ (instance._weight * (instance.min_service <= service.target))
    return MarginalCosts(prices[:periods].tolist(), float(per_level) / 100 if service.target < 1 else None)
