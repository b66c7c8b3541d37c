"""The best plan and the best bound so far."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ..plant.plant import Plant
from ..plant.schedule import Schedule
from ..run import Run
from ..sizing.polish import polish

_OF_THE_GAP = 0.99  # so that a proven gap is still one after the last rounding
_LEAST_GAP = 1e-9
_NO_MONEY = 1e-11
_CLEARLY_CHEAPER = 1e-9
_CLEARLY_ABOVE = 1.001
_GAP_OF_A_PART = 1e-5
_LARGE_PART = 1 / 4  # of the items: the others' lots are then worth sizing again too


class Incumbent:
    """What a search has found and proven, and whether it may stop.

    `patience` is the work that may pass without a clearly better plan; at 0 the first plan will do. With
    `enough`, the only question is whether some plan costs that little.
    """

    def __init__(self, plant: Plant, run: Run, patience: float = np.inf, enough: float | None = None) -> None:
        self.plant = plant
        self.run = run
        self.patience = patience
        self.enough = enough
        self.fruitless_work = 0.0
        self.schedule: Schedule | None = None
        self.nearest_miss: Schedule | None = None
        """Of the plans that break a row or a rule, the one that does so least."""
        self.bound = plant.least_cost
        """Infinite once it is proven that there is no plan."""
        self.prices: Floats | None = None
        """Those of the whole problem's relaxation, once it is solved."""
        self._tried: set[int] = set()

    @property
    def cost(self) -> float:
        return self.schedule.cost if self.schedule else np.inf

    @property
    def best(self) -> Schedule:
        """The `schedule` of a search that is known to have one."""
        assert self.schedule is not None
        return self.schedule

    @property
    def cutoff(self) -> float:
        """A bound this high proves the gap that was asked for."""
        if self.schedule is None:
            return np.inf
        return self.cost - _OF_THE_GAP * max(self.run.options.gap, _LEAST_GAP) * abs(self.cost)

    def is_within(self, gap: float) -> bool:
        return self.bound >= (1 - gap) * self.cost

    @property
    def is_settled(self) -> bool:
        """Whether the question is answered."""
        if self.enough is not None:
            return self.cost <= self.enough or self.nothing_is_enough
        return self.bound >= self.cutoff - _NO_MONEY * self.plant.money_unit

    @property
    def nothing_is_enough(self) -> bool:
        return self.enough is not None and self.bound > _CLEARLY_ABOVE * self.enough

    @property
    def will_do(self) -> bool:
        """Whether it is settled, or patience has run out."""
        return self.is_settled or (self.schedule is not None and self.fruitless_work >= self.patience)

    @property
    def is_worth_improving(self) -> bool:
        return not self.is_settled and not self.run.clock.expired()

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def keep(self, schedule: Schedule, margin: float = _CLEARLY_CHEAPER) -> bool:
        """Take a plan as it is if it is the best, and say whether it was."""
        if schedule.violation:
            if self.nearest_miss is None or schedule.violation < self.nearest_miss.violation:
                self.nearest_miss = schedule
            return False
        if schedule.cost + margin * abs(schedule.cost) >= self.cost:
            return False
        if schedule.cost < self.cutoff:
            self.fruitless_work = 0.0
        self.schedule = schedule
        self.report("found a plan")
        return True

    def has_tried(self, setup: Mask) -> bool:
        return hash(setup.tobytes()) in self._tried

    def try_setups(self, setup: Mask, lots: Floats, *, again: bool = False) -> bool:
        """Polish a plan and keep it if it is the best. Setups seen before are skipped unless `again`."""
        if self.has_tried(setup) and not again:
            return False
        self._tried.add(hash(setup.tobytes()))
        precision = self.run.parameters.search_precision
        return self.keep(polish(self.plant, setup, lots, self.run, precision, only_mend=True))

    def report(self, stage: str, model_objective: float | None = None) -> None:
        cost = self.cost if self.schedule else None
        is_proven = self.plant.least_cost < self.bound < np.inf
        self.run.report(stage, cost, min(self.bound, self.cost) if is_proven else None, model_objective)

    @contextmanager
    def on(self, run: Run) -> Iterator[None]:
        """Work to another clock for a while."""
        own = self.run
        self.run = run
        try:
            yield
        finally:
            self.run = own

    def fork(self) -> "Incumbent":
        """A silent copy, for another thread."""
        other = Incumbent(self.plant, self.run.aside(self.run.options.gap), enough=self.enough)
        other.schedule = self.schedule
        other.nearest_miss = self.nearest_miss
        other.bound = self.bound
        other.prices = self.prices
        other._tried = self._tried.copy()
        return other

    def join(self, fork: "Incumbent") -> None:
        """Take what a `fork` has found and proven."""
        self.prove(fork.bound)
        self._tried |= fork._tried
        for schedule in (fork.schedule, fork.nearest_miss):
            if schedule:
                self.keep(schedule)

    def for_part(self, schedule: Schedule, items: Indices) -> "Incumbent":
        """For a search among some items' plans, while the others stay as in `schedule`."""
        part = Incumbent(self.plant.around(schedule, items), self.run.aside(_GAP_OF_A_PART))
        part.keep(part.plant.assess(schedule.setup[items], schedule.lots[items]))
        return part

    def take_part(self, schedule: Schedule, items: Indices, found: Schedule) -> bool:
        """Try `schedule` with the plans that were `found` for some items."""
        whole = self.plant.with_part(schedule, items, found)
        is_better = self.keep(whole)
        is_large_part = _LARGE_PART <= len(items) / self.plant.items < 1
        if found.violation or (is_better and is_large_part):
            return self.try_setups(whole.setup, whole.lots) or is_better
        return is_better
