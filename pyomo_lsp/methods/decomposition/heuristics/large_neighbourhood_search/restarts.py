"""When the neighbourhoods stall, start again from the first plan, and cross the two outcomes."""

from .....problem.arrays import Floats
from ....plant.plant import Plant, Schedule
from ....run import Run
from ...incumbent import Incumbent
from .neighbourhoods import Neighbourhoods

_SLICE = 25  # work, about that of the smallest neighbourhood


class RestartingSearch:
    def __init__(self, plant: Plant, prices: Floats, run: Run) -> None:
        self.stalls = 0
        """Since the best plan last improved."""
        self._neighbourhoods = Neighbourhoods(plant, prices, run)
        self._parameters = run.parameters
        self._first_plan: Schedule | None = None
        self._challenger: Incumbent | None = None
        """The line of search since the last restart, until it beats the best plan."""

    def search(self, best: Incumbent, work: float) -> None:
        if self._first_plan is None:
            self._first_plan = best.schedule
        while work > 0 and best.is_worth_improving:
            cost_before = best.cost
            self._neighbourhoods.search(self._challenger or best, min(work, _SLICE))
            work -= _SLICE
            if self._challenger and best.keep(self._challenger.best):
                self._challenger = None
            elif self._neighbourhoods.failures >= self._parameters.failures_before_restart:
                self._restart(best)
            if best.cost < cost_before:
                self.stalls = 0

    def _restart(self, best: Incumbent) -> None:
        self.stalls += 1
        self._neighbourhoods.failures = 0
        if not self._parameters.restarts:
            return
        if self._challenger:
            self._neighbourhoods.cross(best, self._challenger.best)
        self._challenger = best.fork()
        self._challenger.schedule = self._first_plan
