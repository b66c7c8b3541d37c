"""The decomposition as a method: from an instance to a polished plan, a bound and marginal costs."""

from contextlib import suppress

import numpy as np

from ..problem.arrays import Array
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import MarginalCosts
from ..solvers.clock import OutOfTime
from .bounds import TrueCost
from .decomposition.heuristics.neighbourhoods import Neighbourhoods
from .decomposition.incumbent import Incumbent
from .decomposition.method import decompose
from .plant.limits import CAPACITY, FLOORS, SERVICE
from .plant.plant import Plant, Schedule
from .plant.translation import plan_of, plant_of, schedule_of, within_tolerance
from .run import Finding, Run
from .sizing.blocks import MOST_CELLS_AT_ONCE, polish
from .sizing.polish import prices_at


def find_plan(instance: Instance, run: Run, start: Plan | None = None) -> Finding:
    plant = plant_of(instance)
    best = solve_plant(plant, run, schedule_of(instance, plant, start) if start else None)
    asked = run.solver
    finding = Finding("decomposition", "highs", is_infeasible=best.bound == np.inf)
    if asked.family != "highs" and asked.has_run:
        finding.solver = f"{asked.name}+highs"
    elif asked.family != "highs" and best.schedule:
        finding.warnings.append(
            f"No MILP subproblem was reached, so {asked.name} did not run; HiGHS solved the LPs."
        )
    if not finding.is_infeasible and (best.schedule or best.bound > plant.least_cost):
        finding.lower_bound = best.bound
    if best.schedule:
        finding.plan, finding.marginal_costs = (
            plan_of(instance, best.schedule),
            _marginal_costs(instance, best),
        )
    return finding


def solve_plant(plant: Plant, run: Run, start: Schedule | None = None) -> Incumbent:
    best = decompose(plant, run, start=start)
    if _is_at_the_edge(best) and not run.clock.expired():
        best = decompose(within_tolerance(plant), run, start=best.schedule)
    finish(best)
    return best


def _is_at_the_edge(best: Incumbent) -> bool:
    """Where the limits can only just be kept, or only just not, rounding leaves one of two outcomes.

    The search ends with neither a plan nor a proof that there is none. Or it has both: a plan that passes a
    limit by a hair, and a bound that holds only for plans that do not.
    """
    if best.schedule is None:
        return best.bound < np.inf
    passes_a_limit = bool((best.schedule.use > best.plant.limits.room).any())
    return passes_a_limit and TrueCost.of_schedule(best.plant, best.schedule).is_passed_by(best.bound)


def finish(best: Incumbent) -> None:
    """Polish to the last digit.

    A solver or option that was asked for has its try, which shows that it works.
    """
    plant, run = best.plant, best.run
    is_asked_for = run.solver.family != "highs" or run.options.solver_options
    if (
        is_asked_for
        and not run.solver.has_run
        and best.schedule
        and best.prices is not None
        and run.clock.left
    ):
        with suppress(OutOfTime):
            Neighbourhoods(plant, best.prices, run.options.seed).step(best)
    if best.schedule and plant.cells <= MOST_CELLS_AT_ONCE and not (plant.pack.all() and plant.cells > 500):
        best.keep(polish(plant, best.schedule.setup, best.schedule.lots, run.grace(0.3)), margin=0)


def _marginal_costs(instance: Instance, best: Incumbent) -> MarginalCosts | None:
    """The relaxation's prices let setups change smoothly, and the plan's own hold them fixed.

    Solving again shows something near either, so they are only a guide unless the two agree.
    """
    plant, shop, service = best.plant, shop_of(instance), instance.service
    if best.prices is None:
        return None
    is_own = (instance.min_service <= (service.target or -1)) & (service.scope == "separate")

    def figures(prices: Array) -> Array:
        level = prices[plant.limits[SERVICE]].sum() * shop.weight.sum() + prices[plant.limits[FLOORS]] @ (
            shop.weight * is_own
        )
        return np.append(prices[plant.limits[CAPACITY]], level / 100)

    smooth = chosen = figures(best.prices)
    is_guide = not best.is_settled
    if plant.cells <= MOST_CELLS_AT_ONCE and plant.items <= 100:
        held = prices_at(plant, best.best, best.run.clock.grace(0.3))
        is_guide |= (
            held is None
            or bool(plant.pack.any())
            or not np.allclose(figures(held), smooth, rtol=0.08, atol=0)
        )
    capacity = chosen[:-1].reshape(shop.capacity.shape)
    return MarginalCosts(
        capacity.sum(axis=0).tolist(),
        float(chosen[-1]) if service.target and service.target < 1 else None,
        {resource.name: row.tolist() for resource, row in zip(instance.resources, capacity, strict=False)}
        or None,
        bool(is_guide),
    )
