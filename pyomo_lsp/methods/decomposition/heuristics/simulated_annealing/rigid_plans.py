"""The whole plans that annealing's rigid items choose among."""

import numpy as np

from .....problem.arrays import Floats
from .....problem.tolerance import to_packs
from ....plant.plant import Plant
from ....plant.schedule import Schedule
from ....run import Run
from ...pricing.columns import Columns
from ..whole_plans import WholePlans


class RigidPlans:
    """A library that only grows. A bill's items are planned together, so none has plans of its own."""

    def __init__(self, plant: Plant, prices: Floats, run: Run) -> None:
        self._plant = plant
        self._source = WholePlans(plant, prices, run)
        self._is_rigid = self._source.is_rigid & (len(plant.bill) == 0)
        self.plans = self._source.of(plant.assess(plant.is_open, np.zeros(plant.shape)))[:0]
        """By item, the best first."""

    def draw(self, times: int) -> float:
        """Add what so many runs of column generation meet. Returns the work."""
        work = 0.0
        for _ in range(times if self._is_rigid.any() else 0):
            plans, own_work = self._source.draw()
            self._add(plans)
            work += own_work
        return work

    def take_from(self, schedule: Schedule) -> bool:
        """Add its rigid items' plans, and say whether any was new."""
        known = len(self.plans)
        if self._is_rigid.any():
            self._add(self._source.of(schedule))
        return len(self.plans) > known

    def _add(self, new: Columns) -> None:
        in_packs = to_packs(new.lots, self._plant.pack[new.item, None, None], np.rint)
        new = new[self._is_rigid[new.item] & np.isclose(new.lots, in_packs).all(axis=(1, 2))]
        plans = Columns.joined([self.plans, new])
        plans = plans[plans.first_of_each]
        self.plans = plans[np.lexsort((self._source.reduced_costs(plans), plans.item))]
