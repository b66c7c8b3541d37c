"""Find a first plan where rounding gives none, by letting rows be passed at a steep price."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

import numpy as np

from .....problem.arrays import Floats
from ....plant.plant import Plant
from ....run import Run
from ...incumbent import Incumbent

_SLICE = 50  # work between two looks at whether the plan keeps the rows


class Improvement(Protocol):
    failures: int

    def search(self, best: Incumbent, work: float) -> None: ...


class Repair:
    """`improvement` makes the search for the plant with soft rows."""

    def __init__(
        self, plant: Plant, prices: Floats, run: Run, improvement: Callable[[Plant], Improvement]
    ) -> None:
        rows = plant.rows
        self._parameters = parameters = run.parameters
        steep = np.maximum(
            parameters.repair_penalty * plant.money_unit / rows.unit, parameters.repair_price_factor * prices
        )
        elastic = plant.within(
            replace(rows, excess_price=np.minimum(steep, rows.excess_price), worst_excess_only=False)
        )
        self._elastic = Incumbent(elastic, run.aside(gap=0))
        self._neighbourhoods = improvement(elastic)

    @property
    def is_stuck(self) -> bool:
        has_stalled = self._neighbourhoods.failures > self._parameters.failures_until_repair_stalls
        return has_stalled or self._elastic.schedule is None

    def search(self, best: Incumbent, work: float) -> None:
        """Continue from the nearest miss so far, until `best` has a plan."""
        elastic = self._elastic
        if best.nearest_miss:
            elastic.try_setups(best.nearest_miss.setup, best.nearest_miss.lots)
        while work > 0 and elastic.schedule and not best.schedule and not best.run.clock.expired():
            self._neighbourhoods.search(elastic, _SLICE)
            best.try_setups(elastic.best.setup, elastic.best.lots)
            work -= _SLICE
