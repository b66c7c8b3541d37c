"""The decomposition as a method: from an instance to a polished plan, a bound and marginal costs."""

from contextlib import suppress

import numpy as np

from ..problem.arrays import Floats
from ..problem.ceilings import most_useful
from ..problem.errors import listed
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..solvers.clock import OutOfTime
from .bounds import TrueCost
from .decomposition.heuristics.large_neighbourhood_search.neighbourhoods import Neighbourhoods
from .decomposition.incumbent import Incumbent
from .decomposition.search import decompose
from .marginal_costs import marginal_costs
from .plant.plant import Plant
from .plant.scaling import within_tolerance
from .plant.schedule import Schedule, better_of
from .plant.translation import plan_of, plant_of, schedule_of
from .run import Finding, Run
from .sizing.polish import is_polished_at_once, polish
from .without_carries import start_without_carries

_SECONDS_TO_POLISH = 0.3  # past the time limit


def find_plan(instance: Instance, run: Run, start: Plan | None = None) -> Finding:
    plant = plant_of(instance)
    first = schedule_of(instance, plant, start) if start else None
    if plain := start_without_carries(instance, plant, run):
        best = solve_plant(plant, run, better_of(first or plain.schedule, plain.schedule), plain.prices)
    else:
        best = _with_a_ceiling(instance, plant, run, first)
    plant = best.plant
    finding = Finding("decomposition", "highs", is_infeasible=best.bound == np.inf)
    asked = run.solver
    if asked.family != "highs" and asked.has_run:
        finding.solver = f"{asked.name}+highs"
    elif asked.family != "highs" and best.schedule:
        finding.warnings.append(
            f"No MILP subproblem was reached, so {asked.name} did not run; HiGHS solved the LPs."
        )
    if not finding.is_infeasible and (best.schedule or best.bound > plant.least_cost):
        finding.lower_bound = max(best.bound, 0.0)
    if best.schedule:
        finding.plan = plan_of(instance, best.schedule)
        finding.marginal_costs = marginal_costs(instance, best)
        if not plant.is_most_useful_proven and not best.is_settled:
            finding.warnings.append(_why_the_gap_stays_open(instance))
    return finding


def _with_a_ceiling(instance: Instance, plant: Plant, run: Run, start: Schedule | None) -> Incumbent:
    if not _needs_a_known_cost(instance, plant, run):
        return solve_plant(plant, run, start)
    first = decompose(plant, run, patience=0, start=start)
    if first.schedule:
        return solve_plant(plant_of(instance, first.cost), run, first.schedule)
    return first if first.bound == np.inf else solve_plant(plant, run, start)


def _needs_a_known_cost(instance: Instance, plant: Plant, run: Run) -> bool:
    """Only a small plant's bound depends on a ceiling, and the cost of any plan may give it one."""
    if plant.is_most_useful_proven or plant.cells > run.parameters.most_cells_of_a_small_bill:
        return False
    return most_useful(shop_of(instance), known_cost=0.0).is_proven


def _why_the_gap_stays_open(instance: Instance) -> str:
    shop = shop_of(instance)
    held_for_nothing = most_useful(shop, known_cost=0.0).is_endless
    endless = held_for_nothing if held_for_nothing.any() else most_useful(shop).is_endless
    names = listed([instance.item_names[item] for item in np.flatnonzero(endless)])
    if not held_for_nothing.any():
        return (
            f"The gap may stay wide, since {names} can be made without limit, to keep components within "
            "their max_cover or their store. A max_lot cures that."
        )
    return (
        f"The gap may stay wide, since {names} can be made without limit and held for nothing, to use up "
        "components. A holding_cost or a max_lot cures that."
    )


def solve_plant(
    plant: Plant, run: Run, start: Schedule | None = None, prices: Floats | None = None
) -> Incumbent:
    best = decompose(plant, run, start=start, prices=prices)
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
    passes_a_limit = bool((best.schedule.use > best.plant.rows.room).any())
    return passes_a_limit and TrueCost.of_schedule(best.plant, best.schedule).is_passed_by(best.bound)


def finish(best: Incumbent) -> None:
    """Polish the best plan to the last digit, where that is quick."""
    if best.schedule is None:
        return
    _try_the_chosen_solver(best)
    plant = best.plant
    run = best.run
    is_slow_in_packs = plant.pack.all() and plant.cells > run.parameters.most_cells_for_last_polish_in_packs
    if is_polished_at_once(plant, run) and not is_slow_in_packs:
        best.keep(polish(plant, best.best.setup, best.best.lots, run.grace(_SECONDS_TO_POLISH)), margin=0)


def _try_the_chosen_solver(best: Incumbent) -> None:
    """A solver or an option that was asked for gets one MILP at least, which shows that it works."""
    run = best.run
    is_asked_for = run.solver.family != "highs" or run.options.solver_options
    if is_asked_for and not run.solver.has_run and best.prices is not None and run.clock.left:
        with suppress(OutOfTime):
            Neighbourhoods(best.plant, best.prices, run).step(best)
