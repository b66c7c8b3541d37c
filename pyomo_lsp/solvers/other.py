"""Any other MILP solver that Pyomo knows, such as CBC or GLPK."""

import logging
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.opt import TerminationCondition as Ended

from ..problem.errors import SolverError
from .clock import Clock, run_until
from .linear import LinearProblem, Outcome, Request, Settings

# Pyomo has no common name for these options: (gap, seconds).
_OPTION_NAMES = {
    "cbc": ("ratioGap", "seconds"),
    "glpk": ("mipgap", "tmlim"),
    "scip": ("limits/gap", "limits/time"),
    "cplex": ("mipgap", "timelimit"),
}
_OUTCOMES: dict[Any, Any] = {
    Ended.optimal: "finished",
    Ended.infeasible: "infeasible",
    Ended.infeasibleOrUnbounded: "infeasible",
    Ended.unbounded: "unbounded",
}
# Two threads inside Pyomo's output capture hang each other.
_SOLVING = threading.Lock()


@contextmanager
def _pyomo_muted() -> Iterator[None]:
    """Pyomo logs to standard output when a solver is missing or stops early; we report both ourselves."""
    thread = threading.get_ident()

    def from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != thread

    loggers = [logging.getLogger(name) for name in ("pyomo.opt", "pyomo.core", "pyomo.solvers")]
    for logger in loggers:
        logger.addFilter(from_elsewhere)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(from_elsewhere)


class PyomoSolver:
    def __init__(self, name: str, settings: Settings) -> None:
        self.name, self.settings = name, settings
        with _pyomo_muted():
            usable = name in pyo.SolverFactory and pyo.SolverFactory(name).available(exception_flag=False)
        if not usable or name.startswith("lsp."):
            raise SolverError(
                f"the MILP solver {name!r} is not installed, or not known to Pyomo; "
                "use HiGHS (--solver highs), which comes with this package"
            )

    def solve(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome:
        outcome = run_until(clock, lambda: self._run(problem, clock, request), lambda: None, patience=1.0)
        return outcome or Outcome("stopped")

    def _run(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome:
        model = _as_model(problem, clock)
        if model is None:
            return Outcome("infeasible" if clock.left else "stopped")
        with _SOLVING, _pyomo_muted():
            seconds = max(1, math.floor(min(clock.left, 1e6)))  # some solvers take only whole seconds
            names = _OPTION_NAMES.get(self.name, ())
            options = {**dict(zip(names, (request.gap, seconds), strict=False)), **self.settings.options}
            try:
                results = pyo.SolverFactory(self.name).solve(
                    model, load_solutions=False, options=options, **({} if names else {"timelimit": seconds})
                )
                if len(results.solution):
                    results.solver.status = pyo.SolverStatus.ok
                    model.solutions.load_from(results)
            except Exception as error:
                if clock.expired():
                    return Outcome("stopped")
                raise SolverError(f"{self.name} failed: {error}; try HiGHS (--solver highs)") from error
        status = _OUTCOMES.get(results.solver.termination_condition, "stopped")
        values = np.array([variable.value or 0.0 for variable in model.x.values()])
        values = values.clip(problem.lower, problem.upper)
        # On a time-out some solvers hand back their relaxation as if it were a solution.
        return Outcome(status, values if len(results.solution) and _satisfies(problem, values) else None)


def _as_model(problem: LinearProblem, clock: Clock) -> Any:
    """None if time ran out, or if a row without variables cannot hold."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(problem.cost)),
        domain=lambda _, j: pyo.Integers if problem.integer[j] else pyo.Reals,
        bounds=lambda _, j: (float(problem.lower[j]), float(problem.upper[j])),
    )
    x, matrix = list(model.x.values()), problem.matrix.tocsr()
    costs = zip(problem.cost.tolist(), x, strict=True)
    model.cost = pyo.Objective(expr=problem.offset + sum(cost * variable for cost, variable in costs))
    model.rows = pyo.ConstraintList()
    for row, (low, high) in enumerate(
        zip(problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True)
    ):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = [a * x[j] for a, j in zip(matrix.data[span].tolist(), matrix.indices[span], strict=True)]
        if not clock.left or (not terms and (low > 1e-9 or high < -1e-9)):
            return None
        if terms and (low > -math.inf or high < math.inf):
            model.rows.add(sum(terms) == low if low == high else (low, sum(terms), high))
    return model


def _satisfies(problem: LinearProblem, values: np.ndarray) -> bool:
    rows, whole = problem.matrix @ values, values[problem.integer]
    slack = 1e-5 * (1 + abs(problem.matrix) @ np.abs(values))  # solution files carry few digits
    within = (rows >= problem.row_lower - slack) & (rows <= problem.row_upper + slack)
    return bool(within.all() and (np.abs(whole - whole.round()) < 1e-4).all())
