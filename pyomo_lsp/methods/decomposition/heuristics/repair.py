"""Find a first plan where rounding gives none, by letting limits be exceeded at a steep price."""

from dataclasses import replace

import numpy as np

from ....problem.arrays import Array
from ..incumbent import Incumbent
from .neighbourhoods import Neighbourhoods

_PENALTY = 300


class Repair:
    def __init__(self, best: Incumbent, prices: Array) -> None:
        plant, limits = best.plant, best.plant.limits
        price = np.minimum(
            np.maximum(_PENALTY * plant.money_unit / limits.unit, 10 * prices), limits.excess_price
        )
        self.elastic = plant.within(replace(limits, excess_price=price, worst_excess_only=False))
        self.own = Incumbent(self.elastic, best.run.aside(gap=0))
        self.neighbourhoods = Neighbourhoods(self.elastic, prices, best.run.options.seed)

    def search(self, best: Incumbent, work: float) -> None:
        """Continue from the nearest miss so far, and hand `best` the outcome if it keeps the limits."""
        if best.nearest_miss and not best.schedule:
            self.own.try_setups(best.nearest_miss.setup, best.nearest_miss.lots)
        while work > 0 and self.own.schedule and not best.schedule and not best.run.clock.expired():
            self.neighbourhoods.search(self.own, 50)
            best.try_setups(self.own.schedule.setup, self.own.schedule.lots)
            work -= 50
