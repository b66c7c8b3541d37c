"""A mixed-integer linear problem as arrays, and what a solver makes of it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array

from ..problem.arrays import Floats, Indices, Mask
from ..problem.errors import InputError

Ending = Literal["finished", "stopped", "infeasible", "unbounded", "infeasible_or_unbounded"]

# In a scaled row, a big-M must not push the terms that it switches below the solver's tolerance. The largest
# of those stays at or above the first figure, for as long as that leaves the big-M at or below the second.
_LEAST_SWITCHED_TERM = 1e-3
_LARGEST_ENTRY = 1e13
# The cost at this quantile is scaled to this size, so that a few prohibitive costs set no scale.
_TYPICAL_COST_QUANTILE = 0.75
_TYPICAL_COST = 100


@dataclass(frozen=True)
class LinearProblem:
    """Minimise cost · x + offset, with row_lower ≤ matrix x ≤ row_upper and lower ≤ x ≤ upper.

    `cost`, `lower`, `upper` and `integer` are by column, as are all `values`. The rows' ends are by row.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    matrix: csc_array
    row_lower: Floats
    row_upper: Floats
    offset: float = 0.0
    money: float | None = None
    """What one unit of this objective is in the user's.

    It is negative if she maximises, and None if this is only a part of her objective, or another altogether.
    """

    def objective(self, values: Floats) -> float:
        return float(self.cost @ values + self.offset)

    def rows_hold(self, values: Floats, slack: Floats) -> bool:
        """Tell whether each row holds to within its `slack`."""
        rows = self.matrix @ values
        return bool(((rows >= self.row_lower - slack) & (rows <= self.row_upper + slack)).all())

    def fixing(self, columns: Indices, values: Floats | float) -> "LinearProblem":
        """Fix some columns, each at the value within its bounds that is nearest to the one given."""
        allowed = np.clip(values, self.lower[columns], self.upper[columns])
        lower = self.lower.copy()
        upper = self.upper.copy()
        lower[columns] = allowed
        upper[columns] = allowed
        return replace(self, lower=lower, upper=upper)

    def without_rows(self, rows: Indices) -> "LinearProblem":
        kept = np.delete(np.arange(len(self.row_lower)), rows)
        return replace(
            self, matrix=self.matrix[kept], row_lower=self.row_lower[kept], row_upper=self.row_upper[kept]
        )

    def with_only(self, columns: Indices) -> "LinearProblem":
        """Leave the other variables out, as if they were fixed at 0."""
        return replace(
            self,
            cost=self.cost[columns],
            lower=self.lower[columns],
            upper=self.upper[columns],
            integer=self.integer[columns],
            matrix=self.matrix[:, columns],
        )

    def without_fixed_terms(self) -> "LinearProblem":
        """Move fixed variables into the rows' ends, so that their coefficients set no scale."""
        is_fixed = self.lower == self.upper
        constant = self.matrix @ np.where(is_fixed, self.lower, 0)
        return replace(
            self,
            matrix=_with_zeros_in(self.matrix, is_fixed).tocsc(),
            row_lower=self.row_lower - constant,
            row_upper=self.row_upper - constant,
        )

    def scaled(self, unit: Floats) -> tuple["LinearProblem", float]:
        """Restate the problem with x in multiples of `unit` and rows near 1, and give its cost's unit too.

        Solvers' tolerances are absolute, so without this the answer would depend on the user's units.
        """
        matrix = (self.matrix @ diags_array(unit)).tocsr()
        row_unit = _row_units(matrix, self.integer)
        cost = self.cost * unit
        cost_unit = _cost_unit(cost)
        problem = LinearProblem(
            cost=cost / cost_unit,
            lower=self.lower / unit,
            upper=self.upper / unit,
            integer=self.integer,
            matrix=(diags_array(1 / row_unit) @ matrix).tocsc(),
            row_lower=self.row_lower / row_unit,
            row_upper=self.row_upper / row_unit,
            offset=self.offset / cost_unit,
            money=None if self.money is None else self.money * cost_unit,
        )
        return problem, cost_unit


def power_of_two(size: Floats) -> Floats:
    """Give the nearest scale that multiplies without rounding, and 1 for a size of 0."""
    return np.exp2(np.round(np.log2(np.where(size > 0, size, 1.0))))


def _row_units(matrix: csr_array, integer: Mask) -> Floats:
    largest = _largest_in_each_row(matrix)
    largest_continuous = _largest_in_each_row(_with_zeros_in(matrix, integer))
    sparing = np.clip(largest_continuous / _LEAST_SWITCHED_TERM, largest / _LARGEST_ENTRY, largest)
    return power_of_two(np.where(largest_continuous > 0, sparing, largest))


def _cost_unit(cost: Floats) -> float:
    sizes = np.abs(cost[cost != 0])
    if not sizes.size:
        return 1.0
    return float(power_of_two(np.quantile(sizes, _TYPICAL_COST_QUANTILE) / _TYPICAL_COST))


def _largest_in_each_row(matrix: csr_array) -> Floats:
    return abs(matrix).max(axis=1).toarray().ravel()


def _with_zeros_in(matrix: Any, columns: Mask) -> Any:
    return matrix @ diags_array(np.where(columns, 0.0, 1.0))


@dataclass(frozen=True)
class Outcome:
    """Why the solver stopped is separate from whether it has a solution."""

    status: Ending
    values: Floats | None = None
    bound: float | None = None
    iterations: int = 0
    """Simplex iterations, if the solver tells: a measure of effort that does not depend on the machine."""
    limit: str | None = None
    """What it "stopped" at, such as "limit on solutions"; None if that was the time."""


@dataclass(frozen=True)
class Settings:
    """These stay the same over all the solves of one run."""

    threads: int | None = None
    seed: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)
    log: Callable[[str], None] | None = None

    def with_log_file(self) -> "Settings":
        """Take a log file out of the options and write it here. A solver would begin it anew each time."""
        keys = [key for key in self.options if str(key).lower().replace("_", "") == "logfile"]
        if not keys or not self.options[keys[0]]:
            return self
        path = Path(str(self.options[keys[0]])).absolute()
        try:
            path.touch()
        except OSError as error:
            raise InputError(f"the log file {path} cannot be written: {error.strerror}") from None

        def log(text: str) -> None:
            with suppress(OSError), path.open("a", encoding="utf-8") as file:
                file.write(text)
            if self.log:
                self.log(text)

        others = {key: value for key, value in self.options.items() if key not in keys}
        return replace(self, options=others, log=log)


@dataclass(frozen=True)
class Request:
    """This varies from one solve to the next. Solvers that cannot use a part ignore it."""

    gap: float
    start: Floats | None = None
    node_limit: int | None = None
    subproblem: bool = False
    """One of many small solves, for which a solver's own neighbourhood searches are wasted."""
    small: bool = False
    """The model is so small and tight that more nodes pay better than more cuts."""
    tight: bool = False
    """The relaxation is so near the optimum that branching finds solutions sooner than any search does."""
    wide: bool = False
    """It is an LP with so many columns that an interior-point method is faster than the simplex."""
    on_solution: Callable[[Floats], None] | None = None
