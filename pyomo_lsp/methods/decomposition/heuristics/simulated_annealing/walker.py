"""A walk through choices of setups, each costed by an LP that restarts from the one before."""

from dataclasses import astuple

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from .... import effort
from ....compiling.dispatch import Dispatcher
from ....compiling.kernels.chance import MODULUS
from ....compiling.loops import Loops
from ....compiling.records import table_of
from ....plant.plant import Plant
from ....run import Run
from ...column_generation import compiled
from ...pricing.columns import Columns
from .curves import CurveTables
from .kernels.arguments import Candidate, Choice, Counts, Figures, Lp, Rules, Scratch, Stand, Walk
from .kernels.metropolis import anneal
from .patterns import draw_patterns

KERNELS = Dispatcher(Loops("annealing", (anneal,)), after=compiled.KERNELS)

_STEPS_A_MOVE_AND_CELL = 10


class Walker:
    """Its costs are in the plant's money unit, without the fixed cost. They only guide a search.

    The items that have some of the `whole_plans` only choose among those. They are by item, the best first.
    """

    def __init__(self, plant: Plant, prices: Floats, whole_plans: Columns, run: Run) -> None:
        self._plant = plant
        self._whole_plans = whole_plans
        self._tables = CurveTables(plant, whole_plans)
        parameters = run.parameters
        rng = np.random.default_rng(run.options.seed)
        patterns = draw_patterns(
            self._tables.priced_cycles(prices), parameters.pattern_heat, parameters.patterns, rng
        )
        self._rules = _rules_of(plant, patterns, np.bincount(whole_plans.item, minlength=plant.items), run)
        self.is_rigid: Mask = self._rules.plans > 0
        self._first_plan = whole_plans.item.searchsorted(np.flatnonzero(self.is_rigid))
        rows = self._tables.rows
        cycles = plant.cells + plant.items
        self._lp = _empty_lp(rows, cycles, len(self._tables.curves.amount))
        self._kept = _empty_lp(rows, cycles, len(self._tables.curves.amount))
        self._lp.counts.random[0] = rng.integers(1, MODULUS)
        self._scratch = Scratch(
            offset=np.zeros(rows),
            direction=np.zeros(rows),
            pivot_row=np.zeros(rows + 1),
            sums=np.zeros(rows + 1),
            candidates=table_of(Candidate, 2 * (cycles + rows)),
            trial=_empty_choice(plant),
        )
        self._walk = Walk(
            figures=table_of(Figures, 1, record=np.inf),
            current=_empty_choice(plant),
            record=_empty_choice(plant),
            record_cumulative=np.zeros((plant.items, plant.periods)),
        )

    def begin(self, setup: Mask, lots: Floats, penalty: float) -> None:
        """A rigid item takes its nearest plan. One that those setups leave short takes all open ones."""
        rules = self._rules
        own = (setup[:, 0] & rules.is_open) | rules.is_forced
        first = np.where(own.any(axis=1), own.argmax(axis=1), self._plant.periods)
        self._walk.current.setup[:] = own | (rules.is_open & (first > rules.first_due)[:, None])
        plans = self._whole_plans
        distance = np.abs(plans.lots - lots[plans.item]).sum(axis=(1, 2))
        nearest = np.lexsort((distance, plans.item))[self._first_plan]
        self._walk.current.plan[self.is_rigid] = nearest - self._first_plan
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
        return effort.of_annealing(len(temperatures), int(self._lp.counts.operations[0]), self._plant.cells)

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
        record = self._walk.record
        cumulative = (
            np.where(record.setup, self._walk.record_cumulative, 0) * self._plant.quantity_unit[:, None]
        )
        setup = record.setup[:, None].copy()
        lots = np.diff(np.maximum.accumulate(cumulative, axis=1), prepend=0)[:, None]
        chosen = self._whole_plans[self._first_plan + record.plan[self.is_rigid]]
        setup[self.is_rigid] = chosen.setup
        lots[self.is_rigid] = chosen.lots
        return setup, lots


def _rules_of(plant: Plant, patterns: Mask, plans: Indices, run: Run) -> Rules:
    has_setups = (plans == 0)[:, None]
    is_due = (plant.least_cumulative > 0) & has_setups
    odds = np.cumsum(astuple(run.parameters.move_odds))
    return Rules(
        is_open=plant.is_open[:, 0] & has_setups,
        is_forced=plant.must_set_up[:, 0] & has_setups,
        first_due=np.where(is_due.any(axis=1), is_due.argmax(axis=1), plant.periods),
        patterns=patterns,
        plans=plans,
        summed_odds=odds / odds[-1],
    )


def _empty_choice(plant: Plant) -> Choice:
    return Choice(setup=np.zeros((plant.items, plant.periods), bool), plan=np.zeros(plant.items, int))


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
