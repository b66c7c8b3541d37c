"""A walk through choices of setups, each costed by an LP that restarts from the one before."""

from dataclasses import astuple

import numpy as np

from .....problem.arrays import Floats, Mask
from .... import effort
from ....compiling.dispatch import Dispatcher
from ....compiling.kernels.chance import MODULUS
from ....compiling.loops import Loops
from ....compiling.records import table_of
from ....plant.plant import Plant
from ....run import Run
from .curves import CurveTables
from .kernels.arguments import Candidate, Counts, Figures, Lp, Rules, Scratch, Stand, Walk
from .kernels.metropolis import anneal
from .patterns import draw_patterns

KERNELS = Dispatcher(Loops("lot-shifting", (anneal,)))

_STEPS_A_MOVE_AND_CELL = 10


class Walker:
    """Its costs are in the plant's money unit, without the fixed cost. They only guide a search."""

    def __init__(self, plant: Plant, prices: Floats, run: Run) -> None:
        self._plant = plant
        self._tables = CurveTables(plant)
        parameters = run.parameters
        rng = np.random.default_rng(run.options.seed)
        patterns = draw_patterns(
            self._tables.priced_cycles(prices), parameters.pattern_heat, parameters.patterns, rng
        )
        self._rules = _rules_of(plant, patterns, run)
        rows = self._tables.rows
        cycles = plant.cells + plant.items
        self._lp = _empty_lp(rows, cycles, len(self._tables.curves.amount))
        self._kept = _empty_lp(rows, cycles, len(self._tables.curves.amount))
        self._lp.counts.random[0] = rng.integers(1, MODULUS)
        cells = (plant.items, plant.periods)
        self._scratch = Scratch(
            offset=np.zeros(rows),
            direction=np.zeros(rows),
            pivot_row=np.zeros(rows + 1),
            sums=np.zeros(rows + 1),
            candidates=table_of(Candidate, 2 * (cycles + rows)),
            trial=np.zeros(cells, bool),
        )
        self._walk = Walk(
            figures=table_of(Figures, 1, record=np.inf),
            setup=np.zeros(cells, bool),
            record_setup=np.zeros(cells, bool),
            record_cumulative=np.zeros(cells),
        )

    def begin(self, setup: Mask, penalty: float) -> None:
        """An item that those setups leave short of its rules begins with all that are open."""
        rules = self._rules
        own = (setup[:, 0] & rules.is_open) | rules.is_forced
        first = np.where(own.any(axis=1), own.argmax(axis=1), self._plant.periods)
        self._walk.setup[:] = own | (rules.is_open & (first > rules.first_due)[:, None])
        self._tables.set_penalty(penalty)
        self.forget_record()

    def walk(self, temperatures: Floats, run: Run) -> float:
        """One move at each. Returns the work."""
        self._lp.counts.operations[0] = 0
        arguments = [
            self._walk,
            temperatures,
            self._tables.curves,
            self._rules,
            self._lp,
            self._kept,
            self._scratch,
        ]
        KERNELS.call(
            anneal, arguments, _STEPS_A_MOVE_AND_CELL * (1 + len(temperatures)) * self._plant.cells, run
        )
        return effort.of_annealing(len(temperatures), int(self._lp.counts.operations[0]))

    @property
    def passes_limits(self) -> bool:
        return bool(self._walk.figures.passes_limits[0])

    @property
    def record(self) -> float:
        """The least cost so far of setups that keep the rows."""
        return float(self._walk.figures.record[0])

    def forget_record(self) -> None:
        self._walk.figures.record[0] = np.inf

    def record_plan(self) -> tuple[Mask, Floats]:
        setup = self._walk.record_setup
        cumulative = np.where(setup, self._walk.record_cumulative, 0) * self._plant.quantity_unit[:, None]
        lots = np.diff(np.maximum.accumulate(cumulative, axis=1), prepend=0)
        return setup[:, None].copy(), lots[:, None]


def _rules_of(plant: Plant, patterns: Mask, run: Run) -> Rules:
    is_due = plant.least_cumulative > 0
    odds = np.cumsum(astuple(run.parameters.move_odds))
    return Rules(
        is_open=plant.is_open[:, 0].copy(),
        is_forced=plant.must_set_up[:, 0].copy(),
        first_due=np.where(is_due.any(axis=1), is_due.argmax(axis=1), plant.periods),
        patterns=patterns,
        summed_odds=odds / odds[-1],
    )


def _empty_lp(rows: int, cycles: int, curves: int) -> Lp:
    return Lp(
        counts=table_of(Counts, 1),
        cycles=np.zeros(cycles, int),
        stands=table_of(Stand, curves),
        row=np.zeros(rows, int),
        curve=np.zeros(rows, int),
        way=np.zeros(rows, int),
        inverse=np.zeros(rows * rows),
        place=np.zeros(rows + 1, int),
        price=np.zeros(rows + 1),
        total=np.zeros(rows + 1),
    )
