"""A mixed-integer linear problem as arrays, and what a solver makes of it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from scipy.sparse import csc_array, diags_array

from ..problem.arrays import Array
from ..problem.errors import InputError


@dataclass(frozen=True)
class LinearProblem:
    """Minimise cost · x + offset, with row_lower ≤ matrix x ≤ row_upper and lower ≤ x ≤ upper.

    `money` is what one unit of this objective is in the user's: negative if she maximises, and None if it is
    only a part of hers, or another altogether.
    """

    cost: Array
    lower: Array
    upper: Array
    integer: Array
    matrix: csc_array
    row_lower: Array
    row_upper: Array
    offset: float = 0.0
    money: float | None = None

    def objective(self, values: Array) -> float:
        return float(self.cost @ values + self.offset)

    def fixing(self, columns: Array, values: Array | float) -> "LinearProblem":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = np.clip(values, lower[columns], upper[columns])
        return replace(self, lower=lower, upper=upper)

    def without_rows(self, rows: Array) -> "LinearProblem":
        kept = np.delete(np.arange(len(self.row_lower)), rows)
        return replace(
            self, matrix=self.matrix[kept], row_lower=self.row_lower[kept], row_upper=self.row_upper[kept]
        )

    def without_fixed_terms(self) -> "LinearProblem":
        """Fixed variables go into the rows' ends, so that their coefficients set no scale."""
        is_fixed = self.lower == self.upper
        constant = self.matrix @ np.where(is_fixed, self.lower, 0)
        matrix = (self.matrix @ diags_array(1.0 * ~is_fixed)).tocsc()
        return replace(
            self, matrix=matrix, row_lower=self.row_lower - constant, row_upper=self.row_upper - constant
        )

    def scaled(self, unit: Array) -> tuple["LinearProblem", float]:
        """The same problem with x in multiples of `unit`, and rows and costs near 1; and the cost's unit.

        Solvers' tolerances are absolute, so without this the answer would depend on the user's units.
        """
        matrix = (self.matrix @ diags_array(unit)).tocsr()
        largest, continuous = (
            abs(part).max(axis=1).toarray().ravel()
            for part in (matrix, matrix @ diags_array(1.0 * ~self.integer))
        )
        # A big-M must not push the terms that it switches below the solver's tolerance.
        row_unit = power_of_two(
            np.where(continuous > 0, np.clip(1e3 * continuous, 1e-13 * largest, largest), largest)
        )
        cost = self.cost * unit
        largest = np.abs(cost[cost != 0])
        money = float(power_of_two(np.quantile(largest, 0.75) / 100)) if largest.size else 1.0
        problem = LinearProblem(
            cost / money,
            self.lower / unit,
            self.upper / unit,
            self.integer,
            (diags_array(1 / row_unit) @ matrix).tocsc(),
            self.row_lower / row_unit,
            self.row_upper / row_unit,
            self.offset / money,
            None if self.money is None else self.money * money,
        )
        return problem, money


def power_of_two(size: Array) -> Array:
    """The nearest scale that multiplies without rounding; 1 for a size of 0."""
    return np.exp2(np.round(np.log2(np.where(size > 0, size, 1.0))))


@dataclass(frozen=True)
class Outcome:
    """Why the solver stopped is separate from whether it has a solution."""

    status: Literal["finished", "stopped", "infeasible", "unbounded", "infeasible_or_unbounded"]
    values: Array | None = None
    bound: float | None = None
    iterations: int = 0
    """Simplex iterations, if the solver tells: a measure of effort that does not depend on the machine."""
    limit: str | None = None
    """What it "stopped" at, such as "limit on solutions"; None if that was the time."""


@dataclass(frozen=True)
class Settings:
    """What stays the same over all the solves of one run."""

    threads: int | None = None
    seed: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)
    log: Callable[[str], None] | None = None

    def with_log_file(self) -> "Settings":
        """Write a log file here, as a solver would begin it anew for each subproblem."""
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

        return replace(self, options={k: v for k, v in self.options.items() if k not in keys}, log=log)


@dataclass(frozen=True)
class Request:
    """What varies from one solve to the next. Solvers that cannot use a part ignore it."""

    gap: float
    start: Array | None = None
    node_limit: int | None = None
    subproblem: bool = False
    """One of many small solves, for which a solver's own neighbourhood searches are wasted."""
    small: bool = False
    """The model is so small and tight that more nodes pay better than more cuts."""
    on_solution: Callable[[Array], None] | None = None
