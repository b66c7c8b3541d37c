"""Improve the best plan by re-solving parts of it as MILPs, on the user's solver."""

import numpy as np

from ...problem.loss import Array
from ...solvers.linear import Request
from ..plant import Plant, Schedule
from ..polish import polish
from .cycle_model import CycleModel
from .cycle_options import promising_cycles
from .incumbent import Incumbent

_MOST_COLUMNS = 3500
_MOST_COLUMNS_ELSEWHERE = 1400  # with its setups, a model then fits the free Gurobi licence
_NODE_LIMIT = 100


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
        plant, run, schedule = self.plant, best.run, best.schedule
        assert schedule is not None
        columns = _MOST_COLUMNS if run.solver.name == "highs" else _MOST_COLUMNS_ELSEWHERE
        kind = "cycles" if self.rng.random() < 0.4 else "window"
        items = self._choose_items(schedule, columns // 10)
        part = plant.around(schedule, items)
        current = part.assess(schedule.setup[items], schedule.supply[items])
        free = self._window(len(items)) if kind == "window" else np.ones(current.setup.shape, bool)
        new_cycles = columns if kind == "window" else int(self._size[kind])
        prices = self.prices[plant.limits_of(items)]
        model = CycleModel(
            part, current, promising_cycles(part, current, free, prices, new_cycles, columns, self.rng)
        )
        request = Request(1e-5, start=model.start, node_limit=_NODE_LIMIT, subproblem=True)
        outcome = run.solver.solve(model.problem, np.ones(len(model.start)), run.clock, request)
        self._credit -= 25 + len(model.start) / 50 + outcome.iterations / 15
        self._size[kind] = float(
            np.clip(self._size[kind] * (0.8 if outcome.status == "stopped" else 1.2), 20, 800)
        )
        if outcome.values is None:
            return False
        setup, supply = model.read(outcome.values)
        if np.array_equal(setup, current.setup):
            return False
        improved = polish(part, setup, supply, run, 1e-6)
        setup, supply = schedule.setup.copy(), schedule.supply.copy()
        setup[items], supply[items] = improved.setup, improved.supply
        is_better = best.keep(plant.assess(setup, supply))
        if is_better and len(items) < plant.items <= 4 * len(items):
            best.try_setups(setup, supply)
        return is_better

    def _choose_items(self, schedule: Schedule, most_cycles: int) -> Array:
        """As many items as the model has room for, in random order."""
        order = self.rng.permutation(self.plant.items)
        cycles = (schedule.setup.sum(axis=1)[order] + 1).cumsum()
        return order[: max(1, np.searchsorted(cycles, most_cycles))]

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
