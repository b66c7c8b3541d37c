"""Linear programmes that are solved by the thousand, straight on HiGHS."""

from dataclasses import dataclass

import highspy
import numpy as np
from scipy.sparse import csc_array

from ..problem.arrays import Array
from .clock import Clock
from .highs import Status, new_highs

_NO_INDEX, _NO_VALUE = np.empty(0, np.int32), np.empty(0)
_HUGE = 1e18
_WHOLE = {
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
    objective: float
    values: Array
    duals: Array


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
        self._is_warm, self._rows = False, 0
        self.effort = 0.0
        """Simplex iterations, weighted by the LP's size: a measure of time that is the same
        on any machine.
        """

    def reset(self, row_lower: Array, row_upper: Array) -> None:
        self._highs.clearModel()
        self._highs.addRows(len(row_lower), row_lower, row_upper, 0, _NO_INDEX, _NO_INDEX, _NO_VALUE)
        self._is_warm, self._rows = False, len(row_lower)

    def add_columns(
        self,
        cost: Array,
        rows: Array,
        entries: Array,
        lower: Array | float = 0.0,
        upper: Array | float = np.inf,
        column: Array | None = None,
    ) -> None:
        """`rows` and `entries` have a line for each column, or for `column[line]`, in rising order.

        Entries of 0 are padding, and those that meet in one place are added up.
        """
        if not len(cost):
            return
        used = entries != 0
        counts = used.sum(axis=1)
        if column is not None:
            counts = np.bincount(column, counts, len(cost))
        starts = np.concatenate([[0], counts.cumsum()]).astype(np.int32)
        matrix = csc_array(
            (entries[used], rows[used].astype(np.int32), starts), (max(self._rows, 1), len(cost))
        )
        matrix.sum_duplicates()
        zeros = np.zeros(len(cost))
        self._highs.addCols(
            len(cost),
            cost.clip(-_HUGE, _HUGE),
            zeros + lower,
            zeros + upper,
            matrix.nnz,
            matrix.indptr[:-1],
            matrix.indices,
            matrix.data.clip(-_HUGE, _HUGE),
        )

    def drop_columns(self, columns: Array) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def set_costs(self, columns: Array, cost: Array) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), cost.clip(-_HUGE, _HUGE))

    def reduced_costs(self) -> Array:
        return np.array(self._highs.getSolution().col_dual)

    def solve(self, clock: Clock) -> LpSolution | None:
        """None if time ran out, or HiGHS found no optimum even from a fresh start."""
        highs = self._highs
        strategies = highspy.simplex_constants
        # New columns leave the basis primal feasible.
        primal, dual = int(strategies.kSimplexStrategyPrimal), int(strategies.kSimplexStrategyDual)
        for strategy in (primal, dual) if self._is_warm else (dual, primal):
            highs.setOptionValue("simplex_strategy", strategy)
            # The limit counts all the solves of this object. Short slices let Ctrl-C through.
            while not clock.expired():
                highs.setOptionValue("time_limit", highs.getRunTime() + min(clock.left, 2.0))
                if self._run() != Status.kTimeLimit:
                    break
            else:
                return None
            if highs.getModelStatus() == Status.kOptimal:
                self._is_warm = True
                self.effort += (5 + highs.getInfoValue("simplex_iteration_count")[1]) * (
                    highs.getNumNz() + 2000
                )
                solution = highs.getSolution()
                return LpSolution(
                    highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)
                )
            highs.clearSolver()
        return None

    def set_bounds(self, columns: Array, lower: Array, upper: Array) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def solve_whole(self, whole: Array, slack: float, nodes: int, clock: Clock) -> Array | None:
        """Values within `slack` of the best, with whole numbers for some columns. Ends the LP."""
        highs = self._highs
        highs.changeColsIntegrality(len(whole), whole.astype(np.int32), np.ones(len(whole), np.uint8))
        highs.clearSolver()
        limits = {"mip_abs_gap": slack, "mip_max_nodes": nodes, "time_limit": min(clock.left, 5.0)}
        for key, value in (_WHOLE | limits).items():
            highs.setOptionValue(key, value)
        self._run()
        highs.setOptionValue("presolve", "off")
        is_solved = highs.getInfo().primal_solution_status == int(
            highspy.SolutionStatus.kSolutionStatusFeasible
        )
        return np.array(highs.getSolution().col_value) if is_solved else None

    def _run(self) -> Status:
        highs = self._highs
        if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == Status.kNotset:
            # HiGHS has run in this thread before, with another number of threads, and 0 takes that over.
            highs.setOptionValue("threads", 0)
            highs.run()
        return highs.getModelStatus()


class SwitchedLp(GrowingLp):
    """An LP whose blocks of columns are switched on and off, which leaves its basis dual feasible."""

    def switch(self, off: list[Array], on: list[Array]) -> None:
        """A block that is on has its first column at 1, and the others between 0 and 1."""
        if not (off or on):
            return
        columns = np.concatenate([*on, *off], dtype=np.int32)
        lower, upper, position = np.zeros(len(columns)), np.zeros(len(columns)), 0
        for block in on:
            lower[position], position = 1, position + len(block)
        upper[:position] = 1
        self.set_bounds(columns, lower, upper)

    def solve_below(self, cutoff: float) -> tuple[float, Array]:
        """The optimum and its duals; or infinity, as soon as the duals show that it is above `cutoff`."""
        highs = self._highs
        highs.setOptionValue("objective_bound", cutoff)
        value = highs.getObjectiveValue() if self._run() == Status.kOptimal else np.inf
        return value, np.array(highs.getSolution().row_dual)

    def values(self) -> Array:
        return np.array(self._highs.getSolution().col_value)
