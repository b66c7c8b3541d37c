"""The best plan and the best bound so far."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...problem.arrays import Array
from ..plant.plant import Plant, Schedule
from ..run import Run
from ..sizing.blocks import polish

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
        self.bound = plant.least_cost
        self.prices: Array | None = None
        """The prices of the whole problem's relaxation, once it is solved."""
        self.estimate = np.inf
        """The value of that relaxation, which no bound at its prices can pass by much."""
        self.certified: list[float] = []
        """The bounds at those prices, on ever finer grids."""
        self.sized: Schedule | None = None
        """The last best plan that had all its lots polished."""
        self._tried: set[int] = set()

    @property
    def cost(self) -> float:
        return self.schedule.cost if self.schedule else np.inf

    @property
    def best(self) -> Schedule:
        assert self.schedule is not None
        return self.schedule

    @property
    def cutoff(self) -> float:
        """A bound this high proves the gap that was asked for, with a little to spare."""
        return (
            self.cost - 0.99 * max(self.run.options.gap, 1e-9) * abs(self.cost) if self.schedule else np.inf
        )

    @property
    def is_settled(self) -> bool:
        if self.enough is not None:
            return self.cost <= self.enough or self.bound > 1.001 * self.enough
        return self.bound >= self.cutoff - 1e-11 * self.plant.money_unit

    @property
    def will_do(self) -> bool:
        return self.is_settled or (self.schedule is not None and self.fruitless_work >= self.patience)

    @contextmanager
    def on(self, run: Run) -> Iterator[None]:
        """Work to another clock for a while."""
        self.run, own = run, self.run
        try:
            yield
        finally:
            self.run = own

    def fork(self) -> "Incumbent":
        """A silent copy for another thread."""
        other = Incumbent(self.plant, self.run.aside(self.run.options.gap))
        other.schedule, other.nearest_miss, other.bound = self.schedule, self.nearest_miss, self.bound
        other.enough, other.prices = self.enough, self.prices
        return other

    def for_part(self, schedule: Schedule, items: Array) -> "Incumbent":
        """For a search among some items' plans, while the others stay as in `schedule`."""
        own = Incumbent(self.plant.around(schedule, items), self.run.aside(gap=1e-5))
        own.keep(own.plant.assess(schedule.setup[items], schedule.lots[items]))
        return own

    def take_part(self, schedule: Schedule, items: Array, found: Schedule) -> bool:
        """Try `schedule` with the plans that were `found` for some items."""
        setup, lots = schedule.setup.copy(), schedule.lots.copy()
        setup[items], lots[items] = found.setup, found.lots
        is_better = self.keep(self.plant.assess(setup, lots))
        if found.violation or (is_better and len(items) < self.plant.items <= 4 * len(items)):
            is_better |= self.try_setups(setup, lots)
        return is_better

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def report(self, stage: str) -> None:
        is_proven = self.plant.least_cost < self.bound < np.inf
        self.run.report(
            stage, self.cost if self.schedule else None, min(self.bound, self.cost) if is_proven else None
        )

    def try_setups(self, setup: Array, lots: Array, *, again: bool = False) -> bool:
        """Polish a plan and keep it if it is the best. Setups seen before are skipped unless `again`."""
        key = hash(setup.tobytes())
        if key in self._tried and not again:
            return False
        self._tried.add(key)
        return self.keep(polish(self.plant, setup, lots, self.run, _SEARCH_PRECISION, only_mend=True))

    def keep(self, schedule: Schedule, margin: float = 1e-9) -> bool:
        if 0 < schedule.violation < (self.nearest_miss.violation if self.nearest_miss else np.inf):
            self.nearest_miss = schedule
        if schedule.violation or schedule.cost + margin * abs(schedule.cost) >= self.cost:
            return False
        if schedule.cost < self.cutoff:
            self.fruitless_work = 0.0
        self.schedule = schedule
        self.report("found a plan")
        return True
