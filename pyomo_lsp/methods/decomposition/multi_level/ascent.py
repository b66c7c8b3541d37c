"""How long the multi-commodity bound is worth raising."""

import numpy as np

from ...plant.plant import Plant
from ...run import Run
from ..incumbent import Incumbent
from .commodities.relaxation import Relaxation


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
