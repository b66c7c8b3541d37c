"""Fix-and-optimize (Helber and Sahling 2010): free some setups, and solve for those and all lots."""

from dataclasses import replace
from enum import Enum

import numpy as np
from scipy.sparse import csr_array

from .....problem.arrays import Indices, Mask
from .....solvers.linear import Request
from .... import effort
from ....plant.linking_rows import CAPACITY
from ....plant.plant import Plant, Schedule, cumulative_production
from ....run import Run
from ...incumbent import Incumbent
from .formulation import Formulation
from .losses import Losses

_COARSE_PACK = 0.1  # of a period's demand; finer packs are left to the polish
_LEEWAY = 0.3  # periods of demand, for the lots of an end item whose setups stay
_HEADROOM = 2  # periods of demand above what an item makes now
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
        is_on_highs = run.solver.family == "highs"
        most_cells = (
            parameters.most_cells_in_model if is_on_highs else parameters.most_cells_in_model_off_highs
        )
        self._most_items = max(most_cells // plant.periods, 2)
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
        is_better, work = self._solve(best, np.sort(order[: self._most_items]), is_free)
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

    def _solve(self, best: Incumbent, items: Indices, is_free: Mask) -> tuple[bool, float]:
        """Says whether it found a better plan, and the work that it took."""
        run = best.run
        schedule = best.best
        plant = _narrowed(self._plant, schedule, items, is_free).around(schedule, items)
        current = plant.assess(schedule.setup[items], schedule.lots[items])
        losses = Losses(plant, cumulative_production(current.lots)[None], stays_near=True)
        model = Formulation(plant, losses, plant.pack >= _COARSE_PACK * plant.quantity_unit, current)
        problem = replace(
            model.problem, offset=model.problem.offset + (schedule.cost - current.cost) / plant.money_unit
        )
        request = Request(
            self._parameters.level_neighbourhood_gap,
            start=model.start,
            node_limit=self._parameters.level_neighbourhood_nodes,
            subproblem=True,
        )
        outcome = run.solver.attempt(problem, np.ones(len(model.start)), run.clock, request)
        work = effort.of_fix_and_optimize(problem.matrix.shape[0], outcome.iterations)
        if (
            outcome.values is None
            or problem.objective(outcome.values) > problem.objective(model.start) - 1e-6
        ):
            return False, work
        part = best.for_part(schedule, items)
        return part.try_setups(*model.read(outcome.values)) and best.take_part(
            schedule, items, part.best
        ), work


def _narrowed(plant: Plant, schedule: Schedule, items: Indices, is_free: Mask) -> Plant:
    """With the other setups fixed. That, and lots that stay near, let much more be implied of components."""
    cumulative = cumulative_production(schedule.lots)
    unit = plant.quantity_unit[:, None]
    least = np.array(plant.least_cumulative)
    stays = ~is_free.any(axis=1) & (plant.demand.std[:, -1] > 0)
    least[stays] = np.maximum(least, cumulative - _LEEWAY * unit)[stays]
    is_outside = ~np.isin(np.arange(plant.items), items)
    least[is_outside] = cumulative[is_outside]
    narrowed = replace(
        plant,
        may_set_up=np.where(is_free[:, None], plant.may_set_up, schedule.setup),
        must_set_up=np.where(is_free[:, None], plant.must_set_up, schedule.setup),
        least_cumulative=least,
    )
    least = np.minimum(narrowed.implied_least_cumulative, cumulative)
    lot_rules = plant.least_lot.max(axis=(1, 2)) + plant.pack
    has_choice = cumulative[:, -1] > least[:, -1] * (1 + 1e-9)
    most = cumulative[:, -1] + lot_rules + has_choice * _HEADROOM * plant.quantity_unit
    return replace(narrowed, least_cumulative=least, most_useful=most)
