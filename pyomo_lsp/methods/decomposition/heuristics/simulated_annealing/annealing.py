"""The cooling loop. It is for a few dozen items at most, on a machine so full that dives get stuck."""

import math
from collections.abc import Iterator
from enum import Enum
from itertools import cycle

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from .... import effort
from ....parameters import SearchParameters
from ....plant.plant import Plant
from ....run import Run
from ...column_generation.node import Node
from ...incumbent import Incumbent
from .rigid_plans import RigidPlans
from .walker import KERNELS, Walker

_HIGHEST_PENALTY = 1e7
_MOVES_A_STRETCH = 6000  # after each, a lane may have to wait for the interpreter
_LEAST_COOLING = 4  # the first temperature, in multiples of the last


class _Start(Enum):
    LEAD = "from the rounded plans of a promising node"
    BEST = "from the best plan"
    HOT = "from the best plan, with so much heat that little of it stays"


_STARTS = (_Start.LEAD, _Start.BEST, _Start.LEAD, _Start.HOT)


def _cells_of_all_cycles(plant: Plant) -> float:
    return plant.cells * plant.periods**2 / 6


def suits_annealing(plant: Plant, parameters: SearchParameters) -> bool:
    return (
        parameters.simulated_annealing
        and plant.cells <= parameters.most_cells_to_anneal
        and _cells_of_all_cycles(plant) <= parameters.most_cells_of_all_cycles
        and plant.routes == 1
    )


class Annealing:
    """Cools again and again. Hard rows may be passed at a penalty, which doubles if a cooling ends so."""

    def __init__(self, plant: Plant, prices: Floats, run: Run) -> None:
        self._plant = plant
        self._parameters = parameters = run.parameters
        self._prices = prices
        self._run = run
        self._budget = effort.Budget()
        dearest_row = (prices * plant.rows.unit).max() / plant.money_unit
        self._penalty = max(parameters.annealing_penalty, parameters.annealing_price_factor * dearest_row)
        self._starts = cycle(_STARTS)
        self._moves_a_cell = parameters.first_moves_a_cell
        self._stretches: Iterator[Floats] = iter(())
        self._rigid_plans = RigidPlans(plant, prices, run)
        self._rng = np.random.default_rng(run.options.seed)
        self._walker: Walker | None = None
        self._polished: set[int] = set()
        """Hashes of the setups, with the rigid items' lots. A cooling often ends where it began."""
        self._first_bound = -math.inf
        self._to_beat = math.inf
        """What the best plan costs on the walker's chords, which overstate every cost alike."""

    def search(self, best: Incumbent, work: float, lead: Node | None = None) -> None:
        """`lead` is a promising node of the tree."""
        if not (best.is_worth_improving and KERNELS.is_ready(best.run)):
            return
        self._budget.grant(work)
        if self._walker is None:
            self._first_bound = best.bound
            self._walker = self._first_walker(best)
        while self._budget.is_left and best.is_worth_improving:
            temperatures = next(self._stretches, None)
            if temperatures is None:
                self._offer(self._walker, best, self._parameters.near_record)
                self._walker = self._up_to_date(self._walker, best)
                self._stretches = self._cooling(self._walker, best, lead)
            else:
                self._budget.spend(self._walker.walk(temperatures, best.run))
        is_quick_to_polish = not self._plant.pack.any()
        if best.is_worth_improving and (is_quick_to_polish or best.schedule is None):
            self._offer(self._walker, best, nearness=0.0)

    def _first_walker(self, best: Incumbent) -> Walker:
        if best.schedule:
            self._rigid_plans.take_from(best.schedule)
        self._budget.spend(self._rigid_plans.draw(self._parameters.draws_for_rigid_items))
        return Walker(self._plant, self._prices, self._rigid_plans.plans, self._run)

    def _up_to_date(self, walker: Walker, best: Incumbent) -> Walker:
        """A new one, if others have given a rigid item a plan that it lacks: it could not start from that."""
        if best.schedule is None or not self._rigid_plans.take_from(best.schedule):
            return walker
        self._budget.spend(effort.of_annealing_tables(_cells_of_all_cycles(self._plant)))
        return Walker(self._plant, self._prices, self._rigid_plans.plans, self._run.with_seed_from(self._rng))

    def _cooling(self, walker: Walker, best: Incumbent, lead: Node | None) -> Iterator[Floats]:
        """Yields the temperatures of each stretch of moves."""
        plant = self._plant
        parameters = self._parameters
        if schedule := best.schedule or best.nearest_miss:
            walker.begin(schedule.setup, schedule.lots, self._penalty)
        else:
            walker.begin(plant.is_open, np.zeros(plant.shape), self._penalty)
        self._budget.spend(walker.walk(np.empty(0), best.run))
        if best.schedule:
            self._to_beat = walker.record
            walker.forget_record()

        start = next(self._starts)
        if start is _Start.LEAD and lead is not None:
            walker.begin(*lead.solution.rounded(), self._penalty)
        heat = self._heat(best, start)
        moves = math.ceil(self._moves_a_cell * plant.cells * heat / parameters.hottest)
        temperatures = np.geomspace(heat, min(parameters.cold, heat / _LEAST_COOLING), moves)
        yield from np.array_split(temperatures, math.ceil(moves / _MOVES_A_STRETCH))

        if walker.passes_limits:
            self._penalty = min(2 * self._penalty, _HIGHEST_PENALTY)
        self._moves_a_cell = min(
            int(parameters.cooling_growth * self._moves_a_cell), parameters.most_moves_a_cell
        )

    def _heat(self, best: Incumbent, start: _Start) -> float:
        """A walk costs more than the optimum by about the square of its temperature, for each cell."""
        parameters = self._parameters
        is_hot = start is _Start.HOT
        gap = (best.cost - (self._first_bound if is_hot else best.bound)) / self._plant.money_unit
        heat = (parameters.hot if is_hot else parameters.warm) * math.sqrt(max(gap, 0) / self._plant.cells)
        return min(max(heat, parameters.mildest), parameters.hottest)

    def _offer(self, walker: Walker, best: Incumbent, nearness: float) -> None:
        """Have the walker's record polished, if it comes so near the best plan."""
        record = walker.record
        if record == math.inf or record - nearness * abs(record) >= self._to_beat:
            return
        self._to_beat = min(self._to_beat, record)
        setup, lots = walker.record_plan()
        choice = hash((setup.tobytes(), lots[walker.is_rigid].tobytes()))
        if choice not in self._polished:
            self._polished.add(choice)
            self._budget.spend(effort.of_polish(self._plant))
            _polish(best, setup, lots, np.flatnonzero(~walker.is_rigid))


def _polish(best: Incumbent, setup: Mask, lots: Floats, items: Indices) -> None:
    """Only those items' lots, since the others' have been chosen in whole packs."""
    if len(items) == best.plant.items:
        best.try_setups(setup, lots)
        return
    schedule = best.plant.assess(setup, lots)
    best.keep(schedule)
    if len(items):
        part = best.for_part(schedule, items)
        part.try_setups(setup[items], lots[items])
        if part.schedule:
            best.keep(best.plant.with_part(schedule, items, part.schedule))
