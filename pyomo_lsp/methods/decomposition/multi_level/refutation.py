"""Proofs that a bill has no plan."""

from dataclasses import replace

import numpy as np

from ....problem.tolerance import TOLERANCE, shortfall
from ...plant.plant import Plant
from ...plant.scaling import within_tolerance
from ...plant.schedule import cumulative_production
from ...plant.terms import Quantity
from ...run import Run
from .commodities.relaxation import Relaxation

_FARKAS_MARGIN = 1e-3  # of a money unit, in which the prices begin


def needs_the_impossible(plant: Plant) -> bool:
    """Whether exploding the least needs asks more of some item than all its largest lots give in time."""
    most = cumulative_production(np.where(plant.is_open, plant.largest_lot, 0))
    missing = shortfall(plant.implied_least_cumulative, np.minimum(most, plant.most_cumulative), TOLERANCE)
    return bool((missing > TOLERANCE * plant.quantity_unit[:, None]).any())


def overfills_a_store(plant: Plant) -> bool:
    """Whether the least stock passes a hard row that no lot can ease. The bound leaves such rows out."""
    rows = plant.rows
    least_stock = plant.demand[:, 1:].stock(plant.known_supply + plant.implied_least_cumulative)
    excess = rows.use({Quantity.STOCK: least_stock}) - rows.room
    is_on_stock = np.isin(np.arange(len(rows)), rows.entries(Quantity.STOCK).row)
    return bool((is_on_stock & ~rows.has_negative_term & (excess > TOLERANCE * rows.magnitude)).any())


def is_proven_infeasible(plant: Plant, run: Run, work: float) -> bool:
    """Farkas' lemma: where nothing costs anything, a bound above 0 shows that there is no plan."""
    rows = plant.rows
    hard = replace(rows, limit=rows.room, overtime=np.zeros(len(rows)), overtime_price=np.zeros(len(rows)))
    free = replace(plant.paying_only_for_excess(hard), wanted_price=np.zeros(plant.wanted_price.shape))
    relaxation = Relaxation(within_tolerance(free), run)
    steps = int(
        np.clip(work / relaxation.work_a_step, run.parameters.least_ascent, run.parameters.most_farkas_steps)
    )
    relaxation.ascend(steps, *run.parameters.step_lengths[0], run)
    return relaxation.bound > _FARKAS_MARGIN * free.money_unit
