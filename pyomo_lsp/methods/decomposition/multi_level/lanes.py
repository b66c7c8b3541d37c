"""One of the two sequences of heuristics that run side by side."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import ceil

import numpy as np

from ....problem.arrays import Floats, Mask
from ....solvers.clock import OutOfTime
from ... import effort
from ...plant.plant import Plant
from ...plant.schedule import Schedule
from ...plant.terms import Quantity
from ...run import Run
from ...sizing.polish import is_polished_at_once, polish
from ..heuristics.large_neighbourhood_search.repair import Repair
from ..heuristics.simulated_annealing.annealing import Annealing, suits_annealing
from ..incumbent import Incumbent
from .annealing.cooling import Cooling
from .annealing.state import Layout
from .milp.fix_and_optimize import FixAndOptimize
from .milp.sweep import Sweep, suits_sweep

_POLISH_TIME = 0.6  # of what is left
_NEAR = 1.02  # times the best cost: a dearer plan is not worth its polish
_SECONDS_FOR_A_FIRST_PLAN = 0.5  # past the time limit


class Lane:
    """It has random numbers of its own, and keeps what it learns from round to round."""

    def __init__(self, layout: Layout, run: Run, number: int) -> None:
        self.has_missed = False
        """Whether its last cooling gave no plan."""
        self._layout = layout
        self._plant = layout.plant
        self._parameters = parameters = run.parameters
        self._rng = np.random.default_rng([run.options.seed, number])
        self._run = run.with_seed_from(self._rng)
        self._penalty = parameters.first_level_penalty
        self._fix_and_optimize = FixAndOptimize(self._plant, run, self._rng)
        self._annealing_by_lp: Annealing | None = None
        self._sweep: Sweep | None = None
        self._repair: Repair | None = None
        self._poor_coolings = 0

    @property
    def anneals_well(self) -> bool:
        """Where a full machine and not the setups make the cost, only LPs share it out well."""
        return self._poor_coolings < self._parameters.poor_coolings

    def anneal(
        self, best: Incumbent, work: float, prices: Floats | None, start: Schedule | None = None
    ) -> None:
        """In one cooling, or in several if the plant is too small to gain by so long a one.

        Each reheats the `start`, if there is one.
        """
        plant = self._plant
        parameters = self._parameters
        moves = work / effort.of_level_moves(1, plant)
        coolings = ceil(moves / (parameters.most_level_moves_a_cell * plant.cells))
        for _ in range(coolings):
            if not best.is_worth_improving:
                return
            cooling = Cooling(self._layout, prices, self._penalty, self._rng, start)
            cooled = cooling.run(int(moves / coolings), best.run.share(parameters.cooling_time))
            found = self._polished(cooled, best)
            best.keep(found)
            is_poor = best.schedule is not None and cooled.cost > parameters.poor_cooling * best.cost
            self._poor_coolings = self._poor_coolings + 1 if is_poor else 0
            self.has_missed = found.violation > 0
            if self.has_missed:
                self._penalty = min(
                    parameters.level_penalty_growth * self._penalty, parameters.highest_level_penalty
                )

    def _polished(self, found: Schedule, best: Incumbent) -> Schedule:
        """Annealing sizes whole packs about as well as the polish, and is far quicker."""
        plant = self._plant
        run = best.run.share(_POLISH_TIME)
        precision = self._parameters.level_polish_precision
        if found.violation:
            run = run if best.schedule else run.grace(_SECONDS_FOR_A_FIRST_PLAN)
            return polish(plant, found.setup, found.lots, run, precision, only_mend=True)
        if plant.pack.all() or not is_polished_at_once(plant, run) or found.cost > _NEAR * best.cost:
            return found
        return polish(plant, found.setup | _free_setups(plant), found.lots, run, precision)

    @property
    def may_anneal_by_lp(self) -> bool:
        is_small = self._plant.cells <= self._parameters.most_cells_of_a_small_bill
        return is_small and suits_annealing(self._plant, self._parameters)

    def anneal_by_lp(self, best: Incumbent, work: float) -> None:
        """Each choice of setups is costed by an LP, which finds what a full machine allows."""
        if self._annealing_by_lp is None:
            plant = self._plant
            parameters = self._parameters
            slowly = replace(
                parameters,
                warm=parameters.hot,
                first_moves_a_cell=parameters.moves_a_cell_by_lp,
                most_moves_a_cell=parameters.moves_a_cell_by_lp,
            )
            # To miss a component must be dearer than any overtime.
            prices = plant.rows.overtime_price
            self._annealing_by_lp = Annealing(
                plant.with_implied_rules(), prices, replace(self._run, parameters=slowly)
            )
        self._annealing_by_lp.search(best, work)

    def sweep(self, best: Incumbent, work: float) -> float:
        """Once in all, over as many rounds as it takes. Returns the work that is left over."""
        if not suits_sweep(self._plant, self._run):
            return work
        if self._sweep is None:
            self._sweep = Sweep(self._plant, best.best, self._run)
        return self._sweep.go_on(best, work)

    def fix_and_optimize(self, best: Incumbent, work: float) -> None:
        """Without a plan, it repairs the nearest miss."""
        parameters = self._parameters
        if best.schedule and parameters.large_neighbourhood_search:
            self._fix_and_optimize.search(best, work)
        elif best.schedule is None and parameters.repair:
            if self._repair is None:
                improvement = partial(FixAndOptimize, run=self._run, rng=self._rng)
                self._repair = Repair(self._plant, self._plant.rows.overtime_price, self._run, improvement)
            self._repair.search(best, work)


def side_by_side(run: Run, *tasks: Callable[[], None]) -> None:
    """Each goes on until it is done or out of time."""

    def until_out_of_time(task: Callable[[], None]) -> None:
        with suppress(OutOfTime):
            task()

    run.map(until_out_of_time, tasks)


def _free_setups(plant: Plant) -> Mask:
    """Those that cost nothing and bind nothing, so that the polish may as well have them."""
    terms = plant.rows.entries(Quantity.SETUP)
    uses_rows = np.zeros(plant.shape, bool)
    uses_rows.flat[terms.column[np.isfinite(plant.rows.limit[terms.row])]] = True
    return plant.is_open & (plant.setup_cost == 0) & (plant.least_lot == 0) & ~uses_rows
