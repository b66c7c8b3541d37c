"""Linear programmes that are solved by the thousand, straight on HiGHS."""

from dataclasses import dataclass

import highspy
import numpy as np

from ..problem.loss import Array
from .clock import Clock
from .highs import Status, new_highs

_NO_INDEX, _NO_VALUE = np.empty(0, np.int32), np.empty(0)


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
        self._is_warm = False

    def reset(self, row_lower: Array, row_upper: Array) -> None:
        self._highs.clearModel()
        self._highs.addRows(len(row_lower), row_lower, row_upper, 0, _NO_INDEX, _NO_INDEX, _NO_VALUE)
        self._is_warm = False

    def add_columns(self, cost: Array, rows: Array, entries: Array, lower: Array, upper: Array) -> None:
        """`rows` and `entries` have a line for each column; entries of 0 are padding."""
        used = entries != 0
        counts = used.sum(axis=1)
        starts = (counts.cumsum() - counts).astype(np.int32)
        values = entries[used].clip(-1e19, 1e19)
        self._highs.addCols(
            len(cost), cost, lower, upper, len(values), starts, rows[used].astype(np.int32), values
        )

    def drop_columns(self, columns: Array) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def set_costs(self, columns: Array, cost: Array) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), cost)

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
                highs.run()
                if highs.getModelStatus() != Status.kTimeLimit:
                    break
            else:
                return None
            if highs.getModelStatus() == Status.kOptimal:
                self._is_warm = True
                solution = highs.getSolution()
                return LpSolution(
                    highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)
                )
            highs.clearSolver()
        return None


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
        self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def solve_below(self, cutoff: float) -> tuple[float, Array]:
        """The optimum and its duals; or infinity, as soon as the duals show that it is above `cutoff`."""
        highs = self._highs
        highs.setOptionValue("objective_bound", cutoff)
        highs.run()
        value = highs.getObjectiveValue() if highs.getModelStatus() == Status.kOptimal else np.inf
        return value, np.array(highs.getSolution().row_dual)

    def values(self) -> Array:
        return np.array(self._highs.getSolution().col_value)
