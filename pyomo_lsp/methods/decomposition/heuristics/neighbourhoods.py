"""Improve the best plan by re-solving parts of it as MILPs, on the user's solver."""

import numpy as np

from ....problem.arrays import Array
from ....solvers.linear import Request
from ...plant.limits import CAPACITY
from ...plant.plant import Plant, Schedule
from ...run import Run
from ..incumbent import Incumbent
from .cycle_model import CycleModel
from .cycle_options import promising_cycles

_MOST_COLUMNS = 3500
_MOST_COLUMNS_ELSEWHERE = 1000  # with its setups, a model then fits the free Gurobi licence
_NODE_LIMIT = 100


def _most_columns(run: Run) -> int:
    return _MOST_COLUMNS if run.solver.family == "highs" else _MOST_COLUMNS_ELSEWHERE


class Neighbourhoods:
    """Two kinds take turns: a window of periods for some items, and the most promising cycles anywhere.

    Each kind grows while the solver finishes it, and shrinks when it does not.
    """

    def __init__(self, plant: Plant, prices: Array, seed: int) -> None:
        self.plant, self.prices = plant, prices
        self.rng = np.random.default_rng(seed)
        self.failures = 0
        self._size = dict.fromkeys(("window", "cycles"), min(max(plant.cells / 4, 20), 60.0))
        self._credit = 0.0

    def search(self, best: Incumbent, work: float) -> None:
        self._credit += work
        while self._credit > 0 and not best.is_settled and not best.run.clock.expired():
            self.failures = 0 if self.step(best) else self.failures + 1

    def step(self, best: Incumbent) -> bool:
        """Solve one MILP, and say whether it gave a better plan."""
        kind = "cycles" if self.rng.random() < 0.4 else "window"
        items, size = self._choose_items(best), self._size[kind]
        if kind == "window":
            is_better, is_finished = self._solve(best, items, self._window(len(items)), _MOST_COLUMNS)
        else:
            free = np.ones((len(items), self.plant.periods), bool)
            is_better, is_finished = self._solve(best, items, free, int(size))
        self._size[kind] = float(np.clip(size * (1.2 if is_finished else 0.8), 20, 800))
        return is_better

    def cross(self, best: Incumbent, other: Schedule) -> None:
        """Free the setups in which `other` differs from the best plan."""
        assert best.schedule is not None
        items = self._choose_items(best)
        self._solve(best, items, (other.setup != best.schedule.setup)[items].any(axis=1), _MOST_COLUMNS)

    def _solve(self, best: Incumbent, items: Array, free: Array, new_cycles: int) -> tuple[bool, bool]:
        """Whether the plan got better, and whether the solver finished."""
        run, schedule = best.run, best.schedule
        assert schedule is not None
        own = best.for_part(schedule, items)
        current = own.plant.assess(schedule.setup[items], schedule.lots[items])
        cycles = promising_cycles(
            own.plant, current, free, self.prices, new_cycles, _most_columns(run), self.rng
        )
        model = CycleModel(own.plant, current, free, cycles)
        request = Request(1e-5, start=model.start, node_limit=_NODE_LIMIT, subproblem=True)
        outcome = run.solver.attempt(model.problem, np.ones(len(model.start)), run.clock, request)
        self._credit -= 25 + len(model.start) / 50 + outcome.iterations / 15
        is_better = False
        if outcome.values is not None:
            setup, lots = model.read(outcome.values)
            is_new = not np.array_equal(setup, current.setup) or (
                bool(own.plant.pack.any()) and not np.allclose(lots, current.lots)
            )
            is_better = is_new and own.try_setups(setup, lots) and best.take_part(schedule, items, own.best)
        return is_better, outcome.status != "stopped"

    def _choose_items(self, best: Incumbent) -> Array:
        """As many items as the model has room for, in random order."""
        assert best.schedule is not None
        order = self.rng.permutation(self.plant.items)
        cycles = (best.schedule.setup.sum(axis=(1, 2))[order] + 1).cumsum()
        return order[: max(1, np.searchsorted(cycles, _most_columns(best.run) // 10))]

    def _window(self, items: int) -> Array:
        """The setups to free: a span of periods, more often where capacity is dear, for the first items."""
        periods, size = self.plant.periods, self._size["window"]
        span = min(periods, self.rng.choice([4, 6, 8, 12, 20]))
        count = int(np.clip(round(size / span), 1, items))
        span = int(np.clip(size // count, span, periods))
        worth = (self.prices * self.plant.limits.unit)[self.plant.limits[CAPACITY]].sum(axis=0)
        chance = worth + (worth.mean() or 1)
        first = int(np.clip(self.rng.choice(periods, p=chance / chance.sum()) - span // 2, 0, periods - span))
        free = np.zeros((items, periods), bool)
        free[:count, first : first + span] = True
        return free
