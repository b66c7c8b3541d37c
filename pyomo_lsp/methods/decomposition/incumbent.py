"""The best plan and the best bound so far."""

import numpy as np

from ...problem.loss import Array
from ..plant import Plant, Schedule
from ..polish import polish
from ..run import Run

_SEARCH_PRECISION = 1e-6


class Incumbent:
    """`patience` is the work that may pass without a clearly better plan; at 0 the first plan will do."""

    def __init__(self, plant: Plant, run: Run, patience: float = np.inf) -> None:
        self.plant, self.run, self.patience = plant, run, patience
        self.fruitless_work = 0.0
        self.enough: float | None = None
        """If set, the only question is whether some plan costs this little."""
        self.schedule: Schedule | None = None
        self.nearest_miss: Schedule | None = None
        self.bound = 0.0
        self.prices: Array | None = None
        """The prices of the whole problem's relaxation, once it is solved."""
        self._tried: set[int] = set()

    @property
    def cost(self) -> float:
        return self.schedule.cost if self.schedule else np.inf

    @property
    def cutoff(self) -> float:
        """A bound this high proves the gap that was asked for, with a little to spare."""
        return self.cost * (1 - 0.99 * max(self.run.options.gap, 1e-9)) if self.schedule else np.inf

    @property
    def is_settled(self) -> bool:
        if self.enough is not None:
            return self.cost <= self.enough or self.bound > 1.001 * self.enough
        return self.bound >= self.cutoff - 1e-9 * self.plant.money_unit

    @property
    def will_do(self) -> bool:
        return self.is_settled or (self.schedule is not None and self.fruitless_work >= self.patience)

    def fork(self) -> "Incumbent":
        """A silent copy for another thread."""
        other = Incumbent(self.plant, self.run.aside(self.run.options.gap))
        other.schedule, other.nearest_miss, other.bound = self.schedule, self.nearest_miss, self.bound
        other.enough = self.enough
        return other

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.cost))

    def report(self, stage: str) -> None:
        self.run.report(
            stage, self.cost if self.schedule else None, self.bound if 0 < self.bound < np.inf else None
        )

    def try_setups(self, setup: Array, supply: Array, *, again: bool = False) -> bool:
        """Polish a plan and keep it if it is the best. Setups seen before are skipped unless `again`."""
        key = hash(setup.tobytes())
        if key in self._tried and not again:
            return False
        self._tried.add(key)
        return self.keep(polish(self.plant, setup, supply, self.run, _SEARCH_PRECISION))

    def keep(self, schedule: Schedule, margin: float = 1e-9) -> bool:
        if 0 < schedule.violation < (self.nearest_miss.violation if self.nearest_miss else np.inf):
            self.nearest_miss = schedule
        if schedule.violation or schedule.cost >= self.cost * (1 - margin):
            return False
        if schedule.cost < self.cutoff:
            self.fruitless_work = 0.0
        self.schedule = schedule
        self.report("found a plan")
        return True
