"""The cooling loop. It is for few items on a full machine, where dives and neighbourhoods get stuck."""

import math
import random
from collections.abc import Iterator
from itertools import cycle

import numpy as np

from .....problem.arrays import Floats
from .... import effort
from ....parameters import SearchParameters
from ....plant.plant import Plant, Schedule
from ....run import Run
from ...incumbent import Incumbent
from .moves import Moves
from .setup_lp import SetupLp, Setups

_SCRAMBLES = (False, True, True)  # in turn: once from the best plan, then twice from a scramble of it
_HIGHEST_PENALTY = 1e7


def suits_annealing(plant: Plant, parameters: SearchParameters) -> bool:
    return (
        parameters.simulated_annealing
        and plant.cells <= parameters.most_cells_to_anneal
        and plant.routes == 1
    )


class Annealing:
    """Cools again and again. Hard rows may be passed at a penalty, which doubles if a cooling ends so."""

    def __init__(self, plant: Plant, prices: Floats, run: Run) -> None:
        self.fruitless_work = 0.0
        self._plant = plant
        self._parameters = parameters = run.parameters
        self._rng = random.Random(run.options.seed)
        self._moves = Moves(plant, parameters.move_odds, self._rng)
        self._lp = SetupLp(plant)
        self._budget = effort.Budget()

        dearest_row = (prices * plant.rows.unit).max() / plant.money_unit
        self._penalty = max(parameters.annealing_penalty, parameters.annealing_price_factor * dearest_row)
        self._scrambles = cycle(_SCRAMBLES)
        self._moves_a_cell = parameters.first_moves_a_cell
        self._temperatures: Iterator[float] = iter(())

        self._setups: Setups = ()
        self._cost = math.inf
        self._record = math.inf
        self._visited: dict[Setups, float] = {}

    def search(self, best: Incumbent, work: float) -> None:
        self._budget.grant(work)
        self.fruitless_work += work
        while self._budget.is_left and best.is_worth_improving:
            work_before = self._lp.work
            temperature = next(self._temperatures, None)
            if temperature is None:
                self._temperatures = self._cooling(best.schedule or best.nearest_miss, next(self._scrambles))
            elif neighbour := self._moves.neighbour(self._setups):
                # The Metropolis rule, with the chance drawn first so that the LP can stop at the threshold.
                self._try(neighbour, self._cost + temperature * self._rng.expovariate(1), best)
            self._budget.spend(effort.ANNEALING_MOVE + self._lp.work - work_before)

    def _cooling(self, start: Schedule | None, scramble: bool) -> Iterator[float]:
        """Yields each move's temperature."""
        plant = self._plant
        parameters = self._parameters
        setup = start.setup if start else plant.is_open
        self._setups = tuple(tuple(np.flatnonzero(line).tolist()) for line in setup[:, 0])
        self._lp.set_penalty(self._penalty)
        # The LP's chords overstate every cost alike, so plans are compared with the best one's chords.
        self._record = self._lp.cost(self._setups) if start and not start.violation else math.inf
        if scramble:  # on a full machine, no useful heat gets out of the basin around a good plan
            for _ in range(plant.cells):
                self._setups = self._moves.neighbour(self._setups) or self._setups
        self._visited = {}
        self._cost = self._lp.cost(self._setups)

        heat = parameters.hot if scramble else parameters.warm
        yield from (
            plant.money_unit * np.geomspace(heat, parameters.cold, self._moves_a_cell * plant.cells)
        ).tolist()

        if self._lp.cost(self._setups) < math.inf and self._lp.passes_limits():
            self._penalty = min(2 * self._penalty, _HIGHEST_PENALTY)
        self._moves_a_cell = min(
            int(parameters.cooling_growth * self._moves_a_cell), parameters.most_moves_a_cell
        )

    def _try(self, setups: Setups, threshold: float, best: Incumbent) -> None:
        cost = self._visited.get(setups)
        if cost is None:
            cost = self._lp.cost(setups, threshold)
            if cost < math.inf:
                self._visited[setups] = cost
            if cost < self._record * (1 + self._parameters.near_record) and not self._lp.passes_limits():
                self._offer(cost, best)
        if cost < threshold:
            self._setups = setups
            self._cost = cost

    def _offer(self, cost: float, best: Incumbent) -> None:
        self._record = min(self._record, cost)
        self._budget.spend(effort.ANNEALING_POLISH)
        if best.try_setups(*self._lp.read()):
            self.fruitless_work = 0.0
