"""Linear programmes that are solved by the thousand, straight on HiGHS."""

from dataclasses import dataclass

import highspy
import numpy as np

from ..problem.arrays import Floats, Indices
from .clock import Clock
from .highs import Status, new_highs
from .sparse import Entries

_NO_INDEX = np.empty(0, np.int32)
_NO_VALUE = np.empty(0)
_HUGE = 1e18  # HiGHS takes 1e20 for infinity
_PRIMAL_SIMPLEX = int(highspy.simplex_constants.kSimplexStrategyPrimal)
_DUAL_SIMPLEX = int(highspy.simplex_constants.kSimplexStrategyDual)
_SECONDS_A_SLICE = 2.0  # between slices, Ctrl-C gets through
_MOST_SECONDS_FOR_INTEGERS = 5.0
_FOR_A_TINY_MILP = {
    "presolve": "on",
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
}


@dataclass(frozen=True)
class LpSolution:
    """`iterations` and `nonzeros` tell how long it took, in a way that is the same on any machine."""

    objective: float
    values: Floats
    duals: Floats
    iterations: int
    nonzeros: int


class GrowingLp:
    """A minimisation that gains columns between solves and restarts from its last basis."""

    def __init__(self, tolerance: float = 1e-8) -> None:
        self._highs = new_highs(
            presolve="off",
            threads=1,
            small_matrix_value=1e-12,
            large_matrix_value=1e20,
            primal_feasibility_tolerance=tolerance,
            dual_feasibility_tolerance=1e-8,
        )
        self._has_basis = False
        self.column_count = 0

    def reset(self, row_lower: Floats, row_upper: Floats) -> None:
        """Begin again, with those rows and no columns."""
        self._highs.clearModel()
        self._highs.addRows(len(row_lower), row_lower, row_upper, 0, _NO_INDEX, _NO_INDEX, _NO_VALUE)
        self._has_basis = False
        self.column_count = 0

    def add_columns(
        self, cost: Floats, entries: Entries, *, lower: Floats | float = 0.0, upper: Floats | float = np.inf
    ) -> Indices:
        """The entries count the new columns from 0. Returns their numbers in the LP."""
        count = len(cost)
        if count:
            entries = entries.merged()
            self._highs.addCols(
                count,
                cost.clip(-_HUGE, _HUGE),
                np.full(count, lower, float),
                np.full(count, upper, float),
                len(entries),
                entries.column.searchsorted(np.arange(count)).astype(np.int32),
                entries.row.astype(np.int32),
                entries.value.clip(-_HUGE, _HUGE),
            )
        self.column_count += count
        return np.arange(self.column_count - count, self.column_count)

    def drop_columns(self, columns: Indices) -> None:
        """The later columns move up."""
        self._highs.deleteCols(len(columns), columns.astype(np.int32))
        self.column_count -= len(columns)

    def set_costs(self, columns: Indices, cost: Floats) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), cost.clip(-_HUGE, _HUGE))

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def reduced_costs(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def solve(self, clock: Clock) -> LpSolution | None:
        """None if time ran out, or HiGHS found no optimum even from a fresh start."""
        # New columns leave a basis primal feasible.
        strategies = (_PRIMAL_SIMPLEX, _DUAL_SIMPLEX) if self._has_basis else (_DUAL_SIMPLEX, _PRIMAL_SIMPLEX)
        for strategy in strategies:
            self._highs.setOptionValue("simplex_strategy", strategy)
            status = self._run_in_slices(clock)
            if status == Status.kTimeLimit:
                return None
            if status == Status.kOptimal:
                self._has_basis = True
                return self._solution()
            self._highs.clearSolver()
        return None

    def solve_with_integers(self, columns: Indices, slack: float, nodes: int, clock: Clock) -> Floats | None:
        """Values that cost within `slack` of the best, with whole numbers for some columns. Ends the LP."""
        highs = self._highs
        highs.changeColsIntegrality(len(columns), columns.astype(np.int32), np.ones(len(columns), np.uint8))
        highs.clearSolver()
        seconds = min(clock.left, _MOST_SECONDS_FOR_INTEGERS)
        limits = {"mip_abs_gap": slack, "mip_max_nodes": nodes, "time_limit": seconds}
        for key, value in (_FOR_A_TINY_MILP | limits).items():
            highs.setOptionValue(key, value)
        self._run()
        highs.setOptionValue("presolve", "off")
        is_solved = highs.getInfo().primal_solution_status == int(highspy.kSolutionStatusFeasible)
        return self.values() if is_solved else None

    def _solution(self) -> LpSolution:
        solution = self._highs.getSolution()
        _, iterations = self._highs.getInfoValue("simplex_iteration_count")
        return LpSolution(
            objective=self._highs.getObjectiveValue(),
            values=np.array(solution.col_value),
            duals=np.array(solution.row_dual),
            iterations=iterations,
            nonzeros=self._highs.getNumNz(),
        )

    def _run_in_slices(self, clock: Clock) -> Status:
        while not clock.expired():
            # HiGHS's limit counts all the solves of this object.
            seconds = self._highs.getRunTime() + min(clock.left, _SECONDS_A_SLICE)
            self._highs.setOptionValue("time_limit", seconds)
            if (status := self._run()) != Status.kTimeLimit:
                return status
        return Status.kTimeLimit

    def _run(self) -> Status:
        highs = self._highs
        if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == Status.kNotset:
            # HiGHS has run in this thread before, with another number of threads, and 0 takes that over.
            highs.setOptionValue("threads", 0)
            highs.run()
        return highs.getModelStatus()
