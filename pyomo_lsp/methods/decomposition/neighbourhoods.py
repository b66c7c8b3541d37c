"""Improve the best plan by re-solving parts of it as MILPs, on the user's solver."""

import numpy as np

from ...problem.loss import Array
from ...solvers.linear import Request
from ..plant import Plant, Schedule
from ..polish import polish
from ..run import Run
from .cycle_model import CycleModel
from .cycle_options import promising_cycles
from .incumbent import Incumbent

_MOST_COLUMNS = 3500
_MOST_COLUMNS_ELSEWHERE = 1400  # with its setups, a model then fits the free Gurobi licence
_NODE_LIMIT = 100


def _most_columns(run: Run) -> int:
    return _MOST_COLUMNS if run.solver.name == "highs" else _MOST_COLUMNS_ELSEWHERE


class Neighbourhoods:
    """Two kinds take turns: a window of periods for some items, and the most promising cycles anywhere.

    Each kind grows while the solver finishes it, and shrinks when it does not.
    """

    def __init__(self, plant: Plant, prices: Array, seed: int) -> None:
        self.plant, self.prices = plant, prices
        self.rng = np.random.default_rng(seed)
        self.failures = 0
        self._size = dict.fromkeys(("window", "cycles"), min(max(plant.setup_cost.size / 4, 20), 60.0))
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
        self._solve(best, items, (other.setup != best.schedule.setup)[items], _MOST_COLUMNS)

    def _solve(self, best: Incumbent, items: Array, free: Array, new_cycles: int) -> tuple[bool, bool]:
        """Whether the plan got better, and whether the solver finished."""
        run, schedule = best.run, best.schedule
        assert schedule is not None
        part = self.plant.around(schedule, items)
        current = part.assess(schedule.setup[items], schedule.supply[items])
        prices = self.prices[self.plant.limits_of(items)]
        cycles = promising_cycles(part, current, free, prices, new_cycles, _most_columns(run), self.rng)
        model = CycleModel(part, current, cycles)
        request = Request(1e-5, start=model.start, node_limit=_NODE_LIMIT, subproblem=True)
        outcome = run.solver.solve(model.problem, np.ones(len(model.start)), run.clock, request)
        self._credit -= 25 + len(model.start) / 50 + outcome.iterations / 15
        is_better = outcome.values is not None and self._adopt(best, items, model, outcome.values)
        return is_better, outcome.status != "stopped"

    def _adopt(self, best: Incumbent, items: Array, model: CycleModel, values: Array) -> bool:
        plant, schedule = self.plant, best.schedule
        assert schedule is not None
        setup, supply = model.read(values)
        if np.array_equal(setup, model.current.setup):
            return False
        improved = polish(model.plant, setup, supply, best.run, 1e-6)
        setup, supply = schedule.setup.copy(), schedule.supply.copy()
        setup[items], supply[items] = improved.setup, improved.supply
        is_better = best.keep(plant.assess(setup, supply))
        if is_better and len(items) < plant.items <= 4 * len(items):
            best.try_setups(setup, supply)
        return is_better

    def _choose_items(self, best: Incumbent) -> Array:
        """As many items as the model has room for, in random order."""
        assert best.schedule is not None
        order = self.rng.permutation(self.plant.items)
        cycles = (best.schedule.setup.sum(axis=1)[order] + 1).cumsum()
        return order[: max(1, np.searchsorted(cycles, _most_columns(best.run) // 10))]

    def _window(self, items: int) -> Array:
        """The setups to free: a span of periods, more often where capacity is dear, for the first items."""
        periods, size = self.plant.periods, self._size["window"]
        span = min(periods, self.rng.choice([4, 6, 8, 12, 20]))
        count = int(np.clip(round(size / span), 1, items))
        span = int(np.clip(size // count, span, periods))
        chance = self.prices[:periods] + (self.prices[:periods].mean() or 1)
        first = int(np.clip(self.rng.choice(periods, p=chance / chance.sum()) - span // 2, 0, periods - span))
        free = np.zeros((items, periods), bool)
        free[:count, first : first + span] = True
        return free
