"""Begin with every setup, and choose each item's setups once, parents first (Helber and Sahling 2010).

The items whose turn is still to come can then make room in any period. On machines that are all but full,
that gives far better plans than sizing lot by lot does.
"""

from collections import deque
from dataclasses import replace

import numpy as np

from ....plant.plant import Plant
from ....plant.schedule import Schedule
from ....run import Run
from ...incumbent import Incumbent
from .subproblem import most_cells_in_model, solve_subproblem


def suits_sweep(plant: Plant, run: Run) -> bool:
    """Each item takes a MILP with the lots of all. That is too slow for many items, or for whole packs."""
    parameters = run.parameters
    has_carry_over = plant.modes.has_carry_over
    most_cells = (
        parameters.most_cells_to_sweep_with_carry_over if has_carry_over else parameters.most_cells_to_sweep
    )
    is_small = plant.cells <= min(most_cells, most_cells_in_model(run))
    return parameters.sweep and is_small and not plant.pack.any()


class Sweep:
    """It has a plan of its own, since that is dearer than the best one until nearly the end."""

    def __init__(self, plant: Plant, near: Schedule, run: Run) -> None:
        self._plant = plant
        self._run = run.aside(gap=0)
        has_choice = np.any(plant.is_open & ~plant.must_set_up, axis=(1, 2))
        parents_first = np.concatenate(plant.bill.tiers)
        self._waiting = deque(parents_first[has_choice[parents_first]].tolist())
        # The polish would carry or drop so many setups that the waiting items could make little room.
        self._forces_setups = plant.modes.has_carry_over
        self._schedule = self._with_every_setup(near)
        if self._schedule is None and self._forces_setups:
            self._forces_setups = False
            self._schedule = self._with_every_setup(near)

    def go_on(self, best: Incumbent, work: float) -> float:
        """Returns the work that is left over."""
        plant = self._plant
        while self._schedule and self._waiting and work > 0 and best.is_worth_improving:
            is_free = np.zeros((plant.items, plant.periods), bool)
            is_free[self._waiting.popleft()] = True
            own = self._search()
            own.keep(self._schedule)
            work -= solve_subproblem(own, np.arange(plant.items), is_free).work
            self._schedule = own.best
            best.keep(own.best)
        return max(work, 0)

    def _with_every_setup(self, near: Schedule) -> Schedule | None:
        """So many setups may not fit, or not with their least lots."""
        own = self._search()
        own.try_setups(self._plant.every_paid_setup, self._plant.on_plain_routes(near.lots))
        return own.schedule

    def _search(self) -> Incumbent:
        plant = self._plant
        if self._forces_setups:
            is_waiting = np.isin(np.arange(plant.items), self._waiting)[:, None, None]
            plant = replace(plant, must_set_up=plant.must_set_up | (is_waiting & plant.every_paid_setup))
        return Incumbent(plant, self._run)
