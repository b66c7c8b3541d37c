"""Any other MILP solver that Pyomo knows, such as CBC or GLPK."""

import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.tempfiles import TempfileManager
from pyomo.opt import TerminationCondition as Ended

from ..problem.arrays import Floats
from ..problem.errors import SolverError
from .clock import Clock, run_until
from .linear import Ending, LinearProblem, Outcome, Request, Settings
from .money import in_objective_units
from .names import interface_for
from .processes import scratch_folder, stop_children_working_in

_PATIENCE = 1.0  # seconds past the limit, after which the solver's program is ended
_MOST_SECONDS = 1e6  # stands for no limit, which cannot be written as a whole number
_NEARLY_ALL_THE_TIME = 0.95  # a solver that has used this share of its time has stopped for lack of more
_FILE_PRECISION = 1e-5  # of a row's terms, since solution files carry few digits
_WHOLE_ENOUGH = 1e-4
_ROUNDING = 1e-9

_ENDINGS: dict[Any, Ending] = {
    Ended.optimal: "finished",
    Ended.infeasible: "infeasible",
    Ended.infeasibleOrUnbounded: "infeasible_or_unbounded",
    Ended.unbounded: "infeasible_or_unbounded",
}
_FAILURES = (
    Ended.error,
    Ended.solverFailure,
    Ended.internalSolverError,
    Ended.licensingProblems,
    Ended.unknown,
)
_VAGUE = (Ended.feasible, Ended.other, Ended.unknown)
# Two threads inside Pyomo's output capture hang each other.
_SOLVING = threading.Lock()


@contextmanager
def _pyomo_muted() -> Iterator[None]:
    """Pyomo logs to standard output when a solver is missing or stops early; we report both ourselves."""
    thread = threading.get_ident()

    def from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != thread

    loggers = [
        logging.getLogger(name) for name in ("pyomo.opt", "pyomo.core", "pyomo.solvers", "pyomo.common")
    ]
    for logger in loggers:
        logger.addFilter(from_elsewhere)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(from_elsewhere)


@contextmanager
def _pyomo_files_in(folder: Path) -> Iterator[None]:
    """Pyomo has a manager for each thread. It leaves its files open and listed when a solver fails."""
    usual = TempfileManager.tempdir
    own = TempfileManager.push()
    TempfileManager.tempdir = str(folder)
    try:
        yield
    finally:
        TempfileManager.tempdir = usual
        while TempfileManager.pop() is not own:
            pass


def _is_available(name: str) -> bool:
    with _SOLVING, _pyomo_muted():
        try:
            return name in pyo.SolverFactory and bool(pyo.SolverFactory(name).available(exception_flag=False))
        except Exception:  # some interfaces assert on a version that they cannot read
            return False


class PyomoSolver:
    def __init__(self, name: str, settings: Settings) -> None:
        self.name = name
        self.settings = settings
        self.interface = interface_for(name)
        if not _is_available(self.interface.name):
            raise SolverError(
                f"the MILP solver {name!r} is not installed, or not known to Pyomo; "
                f"{self.interface.other_way}use HiGHS (--solver highs), which comes with this package"
            )

    def close(self) -> None:
        """Each solve has a solver object of its own."""

    def solve(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome:
        """A program that outlasts the clock is ended. One that has yet to start will not find its files."""
        with scratch_folder() as folder:
            outcome = run_until(clock, lambda: self._run(problem, clock, request, folder), patience=_PATIENCE)
            if outcome is None:
                stop_children_working_in(folder)
        return outcome or Outcome("stopped")

    def _run(self, problem: LinearProblem, clock: Clock, request: Request, folder: Path) -> Outcome:
        model = _as_model(problem, clock)
        if model is None:
            return Outcome("infeasible" if clock.left else "stopped")
        with _SOLVING, _pyomo_muted():
            seconds = max(
                1, math.floor(min(clock.left, _MOST_SECONDS))
            )  # some solvers take only whole seconds
            late = time.monotonic() + _NEARLY_ALL_THE_TIME * seconds
            options = in_objective_units(self.settings.options, problem.money)
            try:
                results = self._call(model, self.interface.keywords(request, seconds, options), folder)
            except Exception as error:
                if time.monotonic() >= late or clock.expired():
                    return Outcome("stopped")
                raise self._failure(error) from error
        is_early = time.monotonic() < late and clock.left > 0
        return self._outcome(problem, model, results, is_early=is_early)

    def _outcome(self, problem: LinearProblem, model: Any, results: Any, *, is_early: bool) -> Outcome:
        ended = results.solver.termination_condition
        held = np.array([x.value or 0.0 for x in model.x.values()]).clip(problem.lower, problem.upper)
        # On a time-out some solvers hand back their relaxation as if it were a solution.
        values = held if len(results.solution) and _satisfies(problem, held) else None
        if ended in _ENDINGS:
            return Outcome(_ENDINGS[ended], values)
        if not is_early or ended == Ended.maxTimeLimit:
            return Outcome("stopped", values)
        if values is None and ended in _FAILURES:
            raise self._failure(results.solver.termination_message or ended)
        # GLPK words a stop at the gap like one at the time limit.
        if values is not None and ended in _VAGUE and not self.interface.is_optimal_at_the_gap:
            return Outcome("finished", values)
        return Outcome("stopped", values, limit="limit on solutions, nodes or memory")

    def _call(self, model: Any, keywords: dict[str, Any], folder: Path) -> Any:
        """Run the solver, and load into the model whatever it calls a solution."""
        log = folder / "solver.log"
        if self.settings.log and self.interface.writes_log:
            keywords = {**keywords, "logfile": str(log)}
        with _pyomo_files_in(folder), pyo.SolverFactory(self.interface.name) as solver:
            results = solver.solve(model, load_solutions=False, **keywords)
            if self.settings.log and log.exists():
                self.settings.log(log.read_text(errors="replace"))
        if len(results.solution):
            results.solver.status = pyo.SolverStatus.ok  # or Pyomo will not load that of a stopped solve
            model.solutions.load_from(results)
        return results

    def _failure(self, cause: object) -> SolverError:
        text = str(cause).strip() or f"its answer could not be read ({type(cause).__name__})"
        advice = "try HiGHS (--solver highs)"
        if self.settings.options:
            advice = f"check the solver options {', '.join(self.settings.options)}, or {advice}"
        return SolverError(f"{self.name} failed: {text}; {advice}")


def _as_model(problem: LinearProblem, clock: Clock) -> Any:
    """State the arrays in Pyomo; None if time ran out, or if a row without variables cannot hold."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(problem.cost)),
        domain=lambda _, column: pyo.Integers if problem.integer[column] else pyo.Reals,
        bounds=lambda _, column: (float(problem.lower[column]), float(problem.upper[column])),
    )
    x = list(model.x.values())
    costs = zip(problem.cost.tolist(), x, strict=True)
    model.cost = pyo.Objective(expr=problem.offset + sum(cost * variable for cost, variable in costs))

    model.rows = pyo.ConstraintList()
    matrix = problem.matrix.tocsr()
    ends = zip(problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True)
    for row, (low, high) in enumerate(ends):
        if not clock.left:
            return None
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        entries = zip(matrix.data[span].tolist(), matrix.indices[span], strict=True)
        terms = [factor * x[column] for factor, column in entries]
        if not terms:
            if low > _ROUNDING or high < -_ROUNDING:
                return None
        elif low == high:
            model.rows.add(sum(terms) == low)
        elif low > -math.inf or high < math.inf:
            model.rows.add((low, sum(terms), high))
    return model


def _satisfies(problem: LinearProblem, values: Floats) -> bool:
    integers = values[problem.integer]
    are_whole = bool((np.abs(integers - integers.round()) < _WHOLE_ENOUGH).all())
    slack = _FILE_PRECISION * (1 + abs(problem.matrix) @ np.abs(values))
    return are_whole and problem.rows_hold(values, slack)
