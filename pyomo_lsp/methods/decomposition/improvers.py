"""Shares the work of looking for better plans among the searches that suit a plant."""

from ...problem.loss import Array
from .annealing import Annealing
from .incumbent import Incumbent
from .neighbourhoods import Neighbourhoods
from .repair import Repair

_MOST_CELLS_TO_ANNEAL = 300
_STALLED = 40
_CLOSE, _HEAD_START = 0.03, 2000  # from so near, the tree usually finishes alone within so much work


class Improvers:
    def __init__(self, best: Incumbent, prices: Array) -> None:
        plant, seed = best.plant, best.run.options.seed
        self.neighbourhoods, self.repair = Neighbourhoods(plant, prices, seed), Repair(best, prices)
        self.annealing = (
            Annealing(plant, prices, seed) if plant.setup_cost.size <= _MOST_CELLS_TO_ANNEAL else None
        )
        self._offered = 0.0

    def need_help(self, best: Incumbent) -> bool:
        """Whether they have stalled, or have nothing to start from."""
        failures = self.neighbourhoods.failures + self.repair.neighbourhoods.failures
        return failures > _STALLED or not (best.schedule or self.repair.own.schedule)

    def search(self, best: Incumbent, work: float) -> None:
        """On small plants the tree has better use for the time, so what brings nothing gets less of it."""
        if self.annealing:
            self._offered += work
            is_close = best.bound >= (1 - _CLOSE) * best.cost
            if is_close and self._offered < _HEAD_START:
                work *= 0.15
            failures = max(self.annealing.failures, 0)
            self.annealing.search(best, work * max(0.8**failures, 0.2 if is_close else 0.4))
            work *= 0 if failures < 2 else max(0.5 * 0.8**self.neighbourhoods.failures, 0.1)
        (self.neighbourhoods if best.schedule else self.repair).search(best, work)
