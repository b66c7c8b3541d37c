"""Gurobi, through gurobipy."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from ..problem.arrays import Floats, Mask
from ..problem.errors import InputError, SolverError
from .clock import Clock, in_thread, run_until
from .linear import Ending, LinearProblem, Outcome, Request, Settings
from .money import in_objective_units

_PATIENCE = 1.0  # seconds past the limit, after which Gurobi is no longer waited for
_TOLERANCE = 1e-8  # at the defaults, a setup that counts as none buys a share of the largest lot

_ENDINGS: dict[int, Ending] = {
    GRB.OPTIMAL: "finished",
    GRB.INFEASIBLE: "infeasible",
    GRB.INF_OR_UNBD: "infeasible_or_unbounded",
    GRB.UNBOUNDED: "unbounded",
}
_OTHER_LIMITS = {
    GRB.CUTOFF: "cutoff",
    GRB.ITERATION_LIMIT: "limit on iterations",
    GRB.NODE_LIMIT: "limit on nodes",
    GRB.SOLUTION_LIMIT: "limit on solutions",
    GRB.USER_OBJ_LIMIT: "objective target",
    GRB.WORK_LIMIT: "limit on work",
    GRB.MEM_LIMIT: "limit on memory",
    GRB.NUMERIC: "limit of precision",
    GRB.SUBOPTIMAL: "limit of precision",
}


@contextmanager
def _plain_errors() -> Iterator[None]:
    """Turn Gurobi's errors into ours, which say what to do."""
    try:
        yield
    except gp.GurobiError as error:
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            raise SolverError(
                "Gurobi ran out of memory; with SoftMemLimit it stops and keeps its plan"
            ) from None
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            cause = "the model is too large for the free Gurobi licence (2,000 variables or constraints)"
        else:
            cause = f"Gurobi failed: {error}"
        raise SolverError(f"{cause}; use HiGHS (--solver highs), which needs no licence") from None


class Gurobi:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._in_use = threading.Lock()
        with _plain_errors():
            self.environment = gp.Env(params={"OutputFlag": 0})
            try:
                # A misspelt option is to be refused at once.
                with gp.Model(env=self.environment) as model:
                    _set_options(model, settings.options)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        """A solve that is still winding down gives the licence back when it ends."""

        def dispose() -> None:
            with self._in_use:
                self.environment.dispose()

        if self._in_use.locked():
            in_thread(dispose)
        else:
            dispose()

    def solve(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome:
        with _plain_errors():
            outcome = run_until(clock, lambda: self._run(problem, clock, request), patience=_PATIENCE)
        return outcome or Outcome("stopped")

    def _run(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome:
        with self._in_use, gp.Model(env=self.environment) as model:
            x = _load(model, problem)
            if request.start is not None:
                x.Start = request.start
            self._configure(model, clock, request)
            _set_options(model, in_objective_units(self.settings.options, problem.money))

            def listen(_: Any, where: int) -> None:
                if where == GRB.Callback.MESSAGE and self.settings.log:
                    self.settings.log(model.cbGet(GRB.Callback.MSG_STRING))
                elif where == GRB.Callback.MIPSOL and request.on_solution:
                    request.on_solution(np.array(model.cbGetSolution(x)))
                if not clock.left:
                    model.terminate()

            model.optimize(listen)
            if model.Status == GRB.INTERRUPTED and clock.left:
                clock.signals.interrupted = True  # Gurobi took the Ctrl-C for itself
            return Outcome(
                status=_ENDINGS.get(model.Status, "stopped"),
                values=np.array(x.X) if model.SolCount else None,
                bound=getattr(model, "ObjBound", None),
                iterations=int(model.IterCount),
                limit=_OTHER_LIMITS.get(model.Status),
            )

    def _configure(self, model: Any, clock: Clock, request: Request) -> None:
        options = {
            "TimeLimit": min(clock.left, GRB.INFINITY),
            "MIPGap": request.gap,
            "IntFeasTol": _TOLERANCE,
            "FeasibilityTol": _TOLERANCE,
            "NodeLimit": request.node_limit or GRB.INFINITY,
            "Seed": self.settings.seed,
            "Threads": self.settings.threads or 0,
            "LogToConsole": 0,
            "OutputFlag": 1 if self.settings.log else 0,
        }
        for key, value in options.items():
            model.setParam(key, value)


def _load(model: Any, problem: LinearProblem) -> Any:
    """Put the problem into the model, and return its vector of variables."""
    kinds = np.where(problem.integer, GRB.INTEGER, GRB.CONTINUOUS)
    x = model.addMVar(len(problem.cost), lb=problem.lower, ub=problem.upper, obj=problem.cost, vtype=kinds)
    model.ObjCon = problem.offset
    matrix = problem.matrix.tocsr()

    def add(rows: Mask, sense: str, ends: Floats) -> None:
        if rows.any():
            model.addMConstr(matrix[rows], x, sense, ends[rows])

    is_equality = problem.row_lower == problem.row_upper
    add(is_equality, "=", problem.row_upper)
    add(~is_equality & np.isfinite(problem.row_upper), "<", problem.row_upper)
    add(~is_equality & np.isfinite(problem.row_lower), ">", problem.row_lower)
    return x


def _set_options(model: Any, options: Mapping[str, Any]) -> None:
    """Set the user's options, which may come as text and in any case."""
    known = {name.lower(): name for name in dir(GRB.Param) if not name.startswith("_")}
    for key, value in options.items():
        try:
            _, kind, *_ = model.getParamInfo(known[key.lower()])
            model.setParam(key, kind(value))
        except (KeyError, ValueError, TypeError, gp.GurobiError):
            raise InputError(
                f"Gurobi has no option {key!r} that takes the value {value!r}; check its spelling"
            ) from None
