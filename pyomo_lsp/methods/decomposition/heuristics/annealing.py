"""Simulated annealing on the setups. With few items on a full machine, dives and MILPs get stuck."""

import math
import random
from collections.abc import Iterator
from itertools import cycle

import numpy as np

from ....problem.arrays import Array
from ...plant.plant import Plant, Schedule
from ..incumbent import Incumbent
from .moves import Moves
from .setup_lp import SetupLp, Setups

_WARM, _HOT, _COLD = 0.15, 0.5, 0.06  # in the cost of one item in one period
_FIRST_MOVES_A_CELL, _MOST_MOVES_A_CELL = 30, 70
_LEAST_PENALTY = 30.0
_NEAR_RECORD = 3e-4
_WORK_A_MOVE, _WORK_A_POLISH = 0.06, 10.0


class Annealing:
    """Cools again and again: once from the best plan, then twice from a scramble of it."""

    def __init__(self, plant: Plant, prices: Array, seed: int) -> None:
        self.plant, self.lp, self.rng = plant, SetupLp(plant), random.Random(seed)
        self.moves = Moves(plant, self.rng)
        self.fruitless_work = 0.0
        self._penalty = max(_LEAST_PENALTY, 3 * (prices * plant.limits.unit).max() / plant.money_unit)
        self._heat, self._length = cycle((_WARM, _HOT, _HOT)), _FIRST_MOVES_A_CELL
        self._temperatures: Iterator[float] = iter(())
        self._visited: dict[Setups, float] = {}
        self._setups: Setups = ()
        self._cost = self._record = math.inf
        self._credit = 0.0

    def search(self, best: Incumbent, work: float) -> None:
        self._credit, self.fruitless_work = self._credit + work, self.fruitless_work + work
        while self._credit > 0 and not best.is_settled and not best.run.clock.expired():
            before = self.lp.work
            if (temperature := next(self._temperatures, None)) is None:
                self._temperatures = self._cooling(best.schedule or best.nearest_miss, next(self._heat))
            elif setups := self.moves.neighbour(self._setups):
                self._try(setups, self._cost + temperature * self.rng.expovariate(1), best)
            self._credit -= _WORK_A_MOVE + self.lp.work - before

    def _cooling(self, start: Schedule | None, heat: float) -> Iterator[float]:
        """Yields each move's temperature."""
        plant, cells = self.plant, self.plant.cells
        setup = (start.setup if start else plant.is_open)[:, 0]
        self._setups = tuple(tuple(np.flatnonzero(row).tolist()) for row in setup)
        self.lp.set_penalty(self._penalty)
        # The LP's chords overstate every cost alike, so plans are compared with the best one's chords.
        self._record = self.lp.cost(self._setups, math.inf) if start and not start.violation else math.inf
        # On a full machine, no useful heat gets out of the basin around a good plan.
        for _ in range(cells * (heat > _WARM)):
            self._setups = self.moves.neighbour(self._setups) or self._setups
        self._visited, self._cost = {}, self.lp.cost(self._setups, math.inf)
        yield from (plant.money_unit * np.geomspace(heat, _COLD, self._length * cells)).tolist()
        if self.lp.cost(self._setups, math.inf) < math.inf and self.lp.read()[-1]:
            self._penalty = min(2 * self._penalty, 1e7)
        self._length = min(int(1.3 * self._length), _MOST_MOVES_A_CELL)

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
        setup, lots, exceeds_limits = self.lp.read()
        if not exceeds_limits:
            self._record, self._credit = min(self._record, cost), self._credit - _WORK_A_POLISH
            if best.try_setups(setup, lots):
                self.fruitless_work = 0.0
