"""When the MILP neighbourhoods stall, start again from the first plan, and cross the two outcomes."""

from ....problem.arrays import Array
from ...plant.plant import Plant, Schedule
from ..incumbent import Incumbent
from .neighbourhoods import Neighbourhoods

_STALLED = 7
_SLICE = 25


class Restarts:
    def __init__(self, plant: Plant, prices: Array, seed: int) -> None:
        self.neighbourhoods = Neighbourhoods(plant, prices, seed)
        self.stalls = 0
        """Since the best plan last improved."""
        self._origin: Schedule | None = None
        self._side: Incumbent | None = None

    def search(self, best: Incumbent, work: float) -> None:
        self._origin = self._origin or best.schedule
        while work > 0 and not best.is_settled and not best.run.clock.expired():
            cost = best.cost
            self.neighbourhoods.search(self._side or best, min(work, _SLICE))
            work -= _SLICE
            if self._side and self._side.schedule and best.keep(self._side.schedule):
                self._side = None
            elif self.neighbourhoods.failures >= _STALLED:
                self._restart(best)
            self.stalls *= best.cost == cost

    def _restart(self, best: Incumbent) -> None:
        if self._side and self._side.schedule:
            self.neighbourhoods.cross(best, self._side.schedule)
        self._side = best.fork()
        self._side.schedule = self._origin
        self.neighbourhoods.failures, self.stalls = 0, self.stalls + 1
