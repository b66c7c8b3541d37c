"""`SolverFactory("lsp.fix_and_optimize")`, in the legacy style that `pyomo solve` needs."""

import sys
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.common.config import ConfigDict, ConfigValue
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import OptSolver, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from ...problem.errors import InputError, suggestion
from ...solvers.clock import run_interruptibly
from ...solvers.linear import Outcome
from ..options import Options
from ..piecewise import Piecewise
from ..run import Run
from .search import fix_and_optimize

_ENDINGS = {
    "finished": TerminationCondition.feasible,
    "stopped": TerminationCondition.maxTimeLimit,
    "infeasible": TerminationCondition.infeasible,
    "unbounded": TerminationCondition.unbounded,
}
# What `pyomo solve` passes to every solver, and a heuristic without files or duals has no use for.
_IGNORED = {
    "report_timing",
    "keepfiles",
    "symbolic_solver_labels",
    "file_determinism",
    "suffixes",
    "logfile",
    "solnfile",
}


def _flag(value: object) -> bool:
    return value.lower() not in ("false", "0", "no") if isinstance(value, str) else bool(value)


class FixAndOptimize:
    """Fix-and-optimize for a model from `build_model`, with any linear additions of the caller's."""

    name = "lsp.fix_and_optimize"
    CONFIG = ConfigDict()
    for _key, _default, _domain, _meaning in (
        ("mip_solver", Options.solver, str, "The MILP solver for subproblems."),
        ("mip_solver_options", {}, dict, "Options for that solver."),
        ("window", Options.window, None, "Periods in a window."),
        ("time_limit", Options.time_limit, None, "Wall-clock seconds for everything."),
        ("gap", Options.gap, None, "Relative gap at which a subproblem stops."),
        ("improve", True, _flag, "Follow the rolling pass with improvement passes."),
        ("warmstart", True, _flag, "Improve the plan that the model holds, if any, in place of rolling."),
        ("threads", None, None, "Threads for the MILP solver."),
        ("seed", Options.seed, None, "Seed for the MILP solver."),
        ("tee", False, _flag, "Print the MILP solver's log."),
        ("load_solutions", True, _flag, "Load the solution into the model."),
    ):
        CONFIG.declare(_key, ConfigValue(_default, _domain, _meaning))

    def __init__(self, options: dict[str, Any] | None = None, **settings: Any) -> None:
        settings.pop("solver_io", None)
        self.options = Bunch(**{**(options or {}), **settings})

    def __enter__(self) -> "FixAndOptimize":
        return self

    def __exit__(self, *_: object) -> None:
        """There is nothing to release."""

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def config_block(self, init: bool = False) -> Any:
        from pyomo.scripting.solve_config import default_config_block

        return default_config_block(self, init)[0]

    def set_options(self, given: Any) -> None:
        options = OptSolver._options_string_to_dict(given) if given and isinstance(given, str) else given
        self.options.update(dict(options or {}))

    def solve(self, model: Any, **settings: Any) -> SolverResults:
        """Load the best solution found. Ctrl-C loads it too, and then raises `KeyboardInterrupt`."""
        if not model.is_constructed():
            raise InputError("the model is abstract; call create_instance(pyomo_data(instance)) first")
        config = self._config(settings)
        run = Run.start(
            Options(
                solver=config.mip_solver,
                solver_options=config.mip_solver_options,
                log=(lambda text: print(text, end="", file=sys.stdout)) if config.tee else None,
                **{key: config[key] for key in ("window", "time_limit", "gap", "improve", "threads", "seed")},
            )
        )

        def work() -> tuple[Piecewise | None, Outcome]:
            piecewise = Piecewise.of(model, run.clock)
            if piecewise is None:
                return None, Outcome("stopped")
            start = _held_solution(piecewise) if config.warmstart and config.improve else None
            return piecewise, fix_and_optimize(piecewise, run, start)

        piecewise, outcome = run_interruptibly(work, run.clock)
        results = self._results(piecewise, outcome, run)
        if piecewise and outcome.values is not None:
            _attach_solution(piecewise, outcome.values, results)
            if config.load_solutions:
                model.solutions.load_from(results)
                results.solution.clear()
        if run.clock.signals.interrupted:
            raise KeyboardInterrupt
        return results

    def _config(self, settings: dict[str, Any]) -> ConfigDict:
        given = {**self.options, **(settings.pop("options", None) or {}), **settings}
        if limit := given.pop("timelimit", None):
            given["time_limit"] = limit
        for key in given.keys() - _IGNORED - set(self.CONFIG):
            raise InputError(f"unknown option {key!r}; {suggestion(key, self.CONFIG)}")
        return self.CONFIG({key: value for key, value in given.items() if key not in _IGNORED})

    def _results(self, piecewise: Piecewise | None, outcome: Outcome, run: Run) -> SolverResults:
        results = SolverResults()
        results.solver.name = self.name
        results.solver.wallclock_time = run.clock.elapsed
        results.solver.termination_condition = _ENDINGS[outcome.status]
        results.solver.status = SolverStatus.warning if outcome.values is None else SolverStatus.ok
        results.problem.lower_bound, results.problem.upper_bound = -np.inf, np.inf
        if piecewise and outcome.values is not None:
            sense = piecewise.extraction.sense
            results.problem.sense = pyo.minimize if sense > 0 else pyo.maximize
            objective = sense * piecewise.problem.objective(outcome.values)
            setattr(results.problem, "upper_bound" if sense > 0 else "lower_bound", objective)
        return results


def _held_solution(piecewise: Piecewise) -> np.ndarray | None:
    values = np.array([variable.value for variable in piecewise.extraction.variables], float)
    return None if np.isnan(values[piecewise.setup]).any() else np.nan_to_num(values)


def _attach_solution(piecewise: Piecewise, values: np.ndarray, results: SolverResults) -> None:
    solution = results.solution.add()
    solution.status, solution._cuid = SolutionStatus.feasible, False
    results._smap = symbols = SymbolMap()
    for number, (variable, value) in enumerate(
        zip(piecewise.extraction.variables, values.tolist(), strict=True)
    ):
        if not variable.fixed:
            symbols.addSymbol(variable, f"x{number}")
            solution.variable[f"x{number}"] = {"Value": value}
