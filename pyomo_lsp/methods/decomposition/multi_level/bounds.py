"""What the multi-commodity relaxation proves: a bound, or that there is no plan."""

from dataclasses import replace

import numpy as np

from ....problem.tolerance import TOLERANCE, shortfall
from ...plant.plant import Plant, cumulative_production
from ...plant.scaling import within_tolerance
from ...run import Run
from ..incumbent import Incumbent
from .commodities.relaxation import Relaxation

_FARKAS_MARGIN = 1e-3  # of a money unit, in which the prices begin


class Ascent:
    """Runs of subgradient steps, each longer and finer than the last, until they gain too little."""

    def __init__(self, plant: Plant, run: Run) -> None:
        self.relaxation = Relaxation(plant, run)
        self.is_done = False
        self._runs = 0

    def go_on(self, best: Incumbent, work: float) -> float:
        """Raise `best.bound` with about so much `work`. Returns the work that is left over."""
        parameters = best.run.parameters
        relaxation = self.relaxation
        while not self.is_done and best.is_worth_improving:
            steps = parameters.first_ascent * parameters.ascent_growth**self._runs
            steps = min(steps, max(int(work / relaxation.work_a_step), parameters.least_ascent))
            lengths = parameters.step_lengths[min(self._runs, len(parameters.step_lengths) - 1)]
            before = relaxation.bound
            try:
                relaxation.ascend(steps, *lengths, best.run)
            finally:
                best.prove(relaxation.bound)
            best.report("proving the bound")
            self._runs += 1
            self.is_done = not _is_worth_going_on(best, before, relaxation.bound)
            work -= steps * relaxation.work_a_step
            if work < parameters.ascent_growth * steps * relaxation.work_a_step:
                break
        return max(work, 0)


def _is_worth_going_on(best: Incumbent, before: float, bound: float) -> bool:
    """Whether the last run gained enough, both of the bound and of the gap that is still open."""
    if not np.isfinite(bound):
        return False
    parameters = best.run.parameters
    open_gap = min(best.cost - bound, abs(bound))
    return bound - before > max(
        parameters.ascent_is_done * abs(bound), parameters.ascent_is_done_of_gap * open_gap
    )


def needs_the_impossible(plant: Plant) -> bool:
    """Whether exploding the least needs asks more of some item than all its largest lots give in time."""
    most = cumulative_production(np.where(plant.is_open, plant.largest_lot, 0))
    missing = shortfall(plant.implied_least_cumulative, np.minimum(most, plant.most_cumulative), TOLERANCE)
    return bool((missing > TOLERANCE * plant.quantity_unit[:, None]).any())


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
