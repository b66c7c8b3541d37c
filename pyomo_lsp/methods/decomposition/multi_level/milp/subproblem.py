"""One subproblem of fix-and-optimize: some setups are free, and so are the lots of some items."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .....problem.arrays import Indices, Mask
from .....solvers.linear import Request
from .... import effort
from ....plant.plant import Plant
from ....plant.schedule import Schedule, cumulative_production
from ....run import Run
from ...incumbent import Incumbent
from .formulation import Formulation
from .losses import Losses

_COARSE_PACK = 0.1  # of a period's demand; finer packs are left to the polish
_LEEWAY = 0.3  # periods of demand, for the lots of an end item whose setups stay
_HEADROOM = 2  # periods of demand above what an item makes now
_LEAST_GAIN = 1e-6  # money
_ROUNDING = 1e-9


class Attempt(NamedTuple):
    is_better: bool
    work: float


def most_cells_in_model(run: Run) -> int:
    if run.solver.family == "highs":
        return run.parameters.most_cells_in_model
    return run.parameters.most_cells_in_model_off_highs


def solve_subproblem(best: Incumbent, items: Indices, is_free: Mask) -> Attempt:
    """Improve the best plan, if that can be done with the lots of `items` and the setups that are free.

    `is_free` is by item and period, for the whole plant.
    """
    run = best.run
    schedule = best.best
    plant = _narrowed(best.plant, schedule, items, is_free).around(schedule, items)
    current = plant.assess(schedule.setup[items], schedule.lots[items])
    losses = Losses(plant, cumulative_production(current.lots)[None], stays_near=True)
    model = Formulation(plant, losses, plant.pack >= _COARSE_PACK * plant.quantity_unit, current)
    cost_of_the_others = (schedule.cost - current.cost) / plant.money_unit
    problem = replace(model.problem, offset=model.problem.offset + cost_of_the_others)
    request = Request(
        run.parameters.level_neighbourhood_gap,
        start=model.start,
        node_limit=run.parameters.level_neighbourhood_nodes,
        subproblem=True,
    )
    outcome = run.solver.attempt(problem, np.ones(len(model.start)), run.clock, request)
    work = effort.of_fix_and_optimize(problem.matrix.shape[0], outcome.iterations)
    if (
        outcome.values is None
        or problem.objective(outcome.values) > problem.objective(model.start) - _LEAST_GAIN
    ):
        return Attempt(is_better=False, work=work)
    part = best.for_part(schedule, items)
    is_better = part.try_setups(*model.read(outcome.values)) and best.take_part(schedule, items, part.best)
    return Attempt(is_better, work)


def _narrowed(plant: Plant, schedule: Schedule, items: Indices, is_free: Mask) -> Plant:
    """With the other setups fixed. That, and lots that stay near, let much more be implied of components."""
    cumulative = cumulative_production(schedule.lots)
    unit = plant.quantity_unit[:, None]
    least = np.array(plant.least_cumulative)
    stays = ~is_free.any(axis=1) & (plant.demand.std[:, -1] > 0)
    least[stays] = np.maximum(least, cumulative - _LEEWAY * unit)[stays]
    is_outside = ~np.isin(np.arange(plant.items), items)
    least[is_outside] = cumulative[is_outside]
    narrowed = replace(
        plant,
        may_set_up=np.where(is_free[:, None], plant.may_set_up, schedule.setup),
        must_set_up=np.where(is_free[:, None], plant.must_set_up, schedule.setup),
        least_cumulative=least,
    )
    least = np.minimum(narrowed.implied_least_cumulative, cumulative)
    lot_rules = plant.least_lot.max(axis=(1, 2)) + plant.pack
    has_choice = cumulative[:, -1] > least[:, -1] * (1 + _ROUNDING)
    most = cumulative[:, -1] + lot_rules + has_choice * _HEADROOM * plant.quantity_unit
    return replace(narrowed, least_cumulative=least, most_useful=most)
