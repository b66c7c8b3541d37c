"""Fix-and-optimize (Helber and Sahling 2010): free some setups, and solve for those and all lots."""

from enum import Enum

import numpy as np
from scipy.sparse import csr_array

from .....problem.arrays import Indices, Mask
from .... import effort
from ....plant.linking_rows import CAPACITY
from ....plant.plant import Plant
from ....run import Run
from ...incumbent import Incumbent
from .subproblem import most_cells_in_model, solve_subproblem

_NOISE = 1.5  # steps along the bill


class _Kind(Enum):
    """Whose setups are free, in a window of periods."""

    ANY = "any items"
    MACHINE = "those on one machine"
    RELATED = "those that are near each other in the bill"


class FixAndOptimize:
    """Each kind of neighbourhood grows while the solver finishes it quickly, and else shrinks."""

    def __init__(self, plant: Plant, run: Run, rng: np.random.Generator) -> None:
        self.failures = 0
        """In a row."""
        self._plant = plant
        self._parameters = parameters = run.parameters
        self._rng = rng
        self._budget = effort.Budget()
        self._size = dict.fromkeys(_Kind, parameters.first_free_setups)
        self._most_items = max(most_cells_in_model(run) // plant.periods, 2)
        takes = plant.bill.most_usage.sign()
        self._links: csr_array = (takes + takes.T).tocsr()

    def search(self, best: Incumbent, work: float) -> None:
        self._budget.grant(work)
        while self._budget.is_left and best.is_worth_improving:
            self.failures = 0 if self._step(best) else self.failures + 1

    def _step(self, best: Incumbent) -> bool:
        parameters = self._parameters
        kind = list(_Kind)[self._rng.integers(len(_Kind))]
        order = self._items_in_order(kind)
        is_free = self._window(order, self._size[kind])
        is_better, work = solve_subproblem(best, np.sort(order[: self._most_items]), is_free)
        self._budget.spend(work)
        growth = parameters.neighbourhood_growth * (1 if work < parameters.work_a_neighbourhood else -1)
        size = self._size[kind] * (1 + growth / 2)
        self._size[kind] = float(np.clip(size, parameters.least_neighbourhood, self._plant.cells))
        return is_better

    def _items_in_order(self, kind: _Kind) -> Indices:
        """The first get free setups, and as many as the model holds get free lots."""
        plant = self._plant
        first = self._rng.integers(plant.items)
        is_first = np.arange(plant.items) == first
        machines = plant.machine[first]
        shares_a_machine = np.isin(plant.machine, machines[machines < len(plant.rows[CAPACITY])]).any(axis=1)
        distance = self._steps_from(is_first | (shares_a_machine & (kind is _Kind.MACHINE)))
        if kind is _Kind.MACHINE:
            return np.argsort(distance + self._rng.random(plant.items))
        order = np.argsort(distance + _NOISE * self._rng.random(plant.items))
        if kind is _Kind.ANY:
            self._rng.shuffle(order[: self._most_items])
        return order

    def _steps_from(self, items: Mask) -> Indices:
        """Along the bill, as far as it takes to fill a model."""
        distance = np.zeros(len(items), int)
        reached = items
        while reached.sum() < self._most_items:
            distance += ~reached
            further = reached | (self._links @ reached.astype(float) > 0)
            if further.sum() == reached.sum():
                break
            reached = further
        return distance + ~reached

    def _window(self, order: Indices, size: float) -> Mask:
        """Items × periods."""
        periods = self._plant.periods
        length = min(periods, self._rng.choice(self._parameters.level_window_lengths))
        count = int(np.clip(round(size / length), 1, min(len(order), self._most_items)))
        length = int(np.clip(size // count, length, periods))
        first = int(np.clip(self._rng.integers(periods) - length // 2, 0, periods - length))
        is_free = np.zeros((self._plant.items, periods), bool)
        is_free[order[:count], first : first + length] = True
        return is_free
