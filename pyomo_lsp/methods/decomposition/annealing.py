"""Simulated annealing on the setups. With few items on a full machine, dives and MILPs get stuck."""

import math
import random
from collections.abc import Iterator
from itertools import cycle

import numpy as np

from ...problem.loss import Array
from ..plant import Plant, Schedule
from .incumbent import Incumbent
from .moves import Moves
from .setup_lp import SetupLp, Setups

_HEATS, _COLD = (0.15, 0.4, 0.15, 0.7), 0.04  # in the cost of one item in one period
_FIRST_MOVES_A_CELL, _MOST_MOVES = 30, 200_000
_NEAR_RECORD = 3e-4
_WORK_A_MOVE, _WORK_A_POLISH = 0.06, 10.0


class Annealing:
    """Cools again and again from the best plan, each time more slowly."""

    def __init__(self, plant: Plant, prices: Array, seed: int) -> None:
        self.plant, self.lp, self.rng = plant, SetupLp(plant, prices), random.Random(seed)
        self.moves = Moves(plant, self.rng)
        self.failures = -1
        """Coolings in a row that brought nothing."""
        self._heat, self._length = cycle(_HEATS), _FIRST_MOVES_A_CELL * plant.setup_cost.size
        self._temperatures: Iterator[float] = iter(())
        self._visited: dict[Setups, float] = {}
        self._setups: Setups = ()
        self._cost = self._record = math.inf
        self._credit = 0.0

    def search(self, best: Incumbent, work: float) -> None:
        self._credit += work
        while self._credit > 0 and not best.is_settled and not best.run.clock.expired():
            before = self.lp.work
            if (temperature := next(self._temperatures, None)) is None:
                self._reheat(best.schedule or best.nearest_miss)
            elif setups := self.moves.neighbour(self._setups):
                self._try(setups, self._cost + temperature * self.rng.expovariate(1), best)
            self._credit -= _WORK_A_MOVE + self.lp.work - before

    def _reheat(self, start: Schedule | None) -> None:
        plant = self.plant
        if self._setups and self.lp.cost(self._setups, math.inf) < math.inf and self.lp.read()[-1]:
            self.lp.raise_penalty()
        temperatures = plant.money_unit * np.geomspace(next(self._heat), _COLD, self._length)
        self._temperatures, self._visited = iter(temperatures.tolist()), {}
        self._length, self.failures = min(int(1.3 * self._length), _MOST_MOVES), self.failures + 1
        setup = start.setup if start else plant.largest_lot > 0
        self._setups = tuple(tuple(np.flatnonzero(row).tolist()) for row in setup)
        self._cost = self.lp.cost(self._setups, math.inf)
        # The LP's chords overstate every cost alike, so plans are compared with the best one's chords.
        self._record = self._cost if start and not start.violation else math.inf

    def _try(self, setups: Setups, cutoff: float, best: Incumbent) -> None:
        if (cost := self._visited.get(setups)) is None:
            cost = self.lp.cost(setups, cutoff)
            if cost < math.inf:
                self._visited[setups] = cost
            if cost < self._record * (1 + _NEAR_RECORD):
                self._offer(cost, best)
        if cost < cutoff:
            self._setups, self._cost = setups, cost

    def _offer(self, cost: float, best: Incumbent) -> None:
        setup, supply, exceeds_limits = self.lp.read()
        if not exceeds_limits:
            self._record, self._credit = min(self._record, cost), self._credit - _WORK_A_POLISH
            if best.try_setups(setup, supply):
                self.failures = -1
