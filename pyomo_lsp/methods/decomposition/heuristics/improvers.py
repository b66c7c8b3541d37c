"""Shares the work of looking for better plans among the searches that suit a plant."""

from ....problem.arrays import Array
from ..incumbent import Incumbent
from .annealing import Annealing
from .repair import Repair
from .restarts import Restarts

_MOST_CELLS_TO_ANNEAL = 300
_CLOSE, _HEAD_START = 0.025, 2400  # from so near, the tree usually finishes alone within so much work


class Improvers:
    def __init__(self, best: Incumbent, prices: Array) -> None:
        plant, seed = best.plant, best.run.options.seed
        self.milps, self.repair = Restarts(plant, prices, seed), Repair(best, prices)
        self.annealing = (
            Annealing(plant, prices, seed)
            if plant.cells <= _MOST_CELLS_TO_ANNEAL and plant.routes == 1
            else None
        )
        self._offered = 0.0

    def need_help(self, best: Incumbent) -> bool:
        """Whether they have stalled, or have nothing to start from."""
        is_stalled = self.milps.stalls > 1 or self.repair.neighbourhoods.failures > 20
        return is_stalled or not (best.schedule or self.repair.own.schedule)

    def search(self, best: Incumbent, work: float) -> None:
        if self.annealing:
            work = self._anneal(self.annealing, best, work)
        (self.milps if best.schedule else self.repair).search(best, work)

    def _anneal(self, annealing: Annealing, best: Incumbent, work: float) -> float:
        """Annealing's part falls while it brings nothing. Returns the work that is left for the MILPs."""
        self._offered += work
        is_close = best.bound >= (1 - _CLOSE) * best.cost
        if is_close and self._offered < _HEAD_START:
            annealing.search(best, 0.15 * work)
            return 0
        share = max(1 / (1 + annealing.fruitless_work / 500), 0.15 if is_close else 0.6)
        annealing.search(best, share * work)
        return (1 - share) * work * max(0.9**self.milps.stalls, 0.3)
