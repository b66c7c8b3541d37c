"""Begin with every setup, and choose each item's setups once, parents first (Helber and Sahling 2010).

The items whose turn is still to come can then make room in any period. On machines that are all but full,
that gives far better plans than sizing lot by lot does.
"""

from collections import deque

import numpy as np

from ....plant.plant import Plant, Schedule
from ....run import Run
from ...incumbent import Incumbent
from .subproblem import most_cells_in_model, solve_subproblem


def suits_sweep(plant: Plant, run: Run) -> bool:
    """Each item takes a MILP with the lots of all. That is too slow for many items, or for whole packs."""
    parameters = run.parameters
    has_carry_over = plant.modes.has_carry_over
    most_cells = parameters.most_cells_to_sweep_with_carry_over if has_carry_over else parameters.most_cells_to_sweep
    is_small = plant.cells <= min(most_cells, most_cells_in_model(run))
    return parameters.sweep and is_small and not plant.pack.any()


class Sweep:
    """It has a plan of its own, since that is dearer than the best one until nearly the end."""

    def __init__(self, plant: Plant, near: Schedule, run: Run) -> None:
        self._own = Incumbent(plant, run.aside(gap=0))
        self._own.try_setups(plant.every_paid_setup, plant.on_plain_routes(near.lots))
        has_choice = np.any(plant.is_open & ~plant.must_set_up, axis=(1, 2))
        parents_first = np.concatenate(plant.bill.tiers)
        # So many setups may not fit, or not with their least lots.
        self._waiting = deque(parents_first[has_choice[parents_first]] if self._own.schedule else ())

    def go_on(self, best: Incumbent, work: float) -> float:
        """Returns the work that is left over."""
        plant = self._own.plant
        while self._waiting and work > 0 and best.is_worth_improving:
            is_free = np.zeros((plant.items, plant.periods), bool)
            is_free[self._waiting.popleft()] = True
            work -= solve_subproblem(self._own, np.arange(plant.items), is_free).work
            best.keep(self._own.best)
        return max(work, 0)
