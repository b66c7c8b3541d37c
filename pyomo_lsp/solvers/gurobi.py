"""Gurobi, through gurobipy."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from ..problem.errors import InputError, SolverError
from .clock import Clock, in_thread, run_until
from .linear import LinearProblem, Outcome, Request, Settings
from .money import in_objective_units

_OUTCOMES: dict[int, Any] = {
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
        self.settings, self._in_use = settings, threading.Lock()
        with _plain_errors():
            self.environment = gp.Env(params={"OutputFlag": 0})
            try:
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

        in_thread(dispose) if self._in_use.locked() else dispose()

    def solve(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome:
        with _plain_errors():
            return run_until(clock, lambda: self._run(problem, clock, request), patience=1.0) or Outcome(
                "stopped"
            )

    def _run(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome:
        with self._in_use, gp.Model(env=self.environment) as model:
            x = self._load(model, problem)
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
            values, bound = np.array(x.X) if model.SolCount else None, getattr(model, "ObjBound", None)
            status, limit = _OUTCOMES.get(model.Status, "stopped"), _OTHER_LIMITS.get(model.Status)
            return Outcome(status, values, bound, int(model.IterCount), limit)

    def _load(self, model: Any, problem: LinearProblem) -> Any:
        kinds = np.where(problem.integer, GRB.INTEGER, GRB.CONTINUOUS)
        x = model.addMVar(len(problem.cost), problem.lower, problem.upper, problem.cost, kinds)
        model.ObjCon = problem.offset
        matrix, equal = problem.matrix.tocsr(), problem.row_lower == problem.row_upper
        for sense, limit, rows in (
            ("=", problem.row_upper, equal),
            ("<", problem.row_upper, ~equal & np.isfinite(problem.row_upper)),
            (">", problem.row_lower, ~equal & np.isfinite(problem.row_lower)),
        ):
            if rows.any():
                model.addMConstr(matrix[rows], x, sense, limit[rows])
        return x

    def _configure(self, model: Any, clock: Clock, request: Request) -> None:
        options = {
            "TimeLimit": min(clock.left, GRB.INFINITY),
            "MIPGap": request.gap,
            "IntFeasTol": 1e-8,
            "FeasibilityTol": 1e-8,
            "NodeLimit": request.node_limit or GRB.INFINITY,
            "Seed": self.settings.seed,
            "Threads": self.settings.threads or 0,
            "LogToConsole": 0,
            "OutputFlag": int(self.settings.log is not None),
        }
        for key, value in options.items():
            model.setParam(key, value)


def _set_options(model: Any, options: Mapping[str, Any]) -> None:
    known = {name.lower(): name for name in dir(GRB.Param) if not name.startswith("_")}
    for key, value in options.items():
        try:
            _, kind, *_ = model.getParamInfo(known[key.lower()])
            model.setParam(key, kind(value))
        except (KeyError, ValueError, TypeError, gp.GurobiError):
            raise InputError(
                f"Gurobi has no option {key!r} that takes the value {value!r}; check its spelling"
            ) from None
