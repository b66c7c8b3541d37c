"""What the plugins share: Pyomo's legacy solver interface, which `pyomo solve` needs."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.common.config import ConfigDict, ConfigValue
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import OptSolver, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from ..methods.options import Options, Progress
from ..methods.run import Run
from ..problem.errors import InputError, suggestion
from ..solvers.clock import run_interruptibly

# What `pyomo solve` passes to every solver, and a method without files or duals has no use for.
_IGNORED = {
    "report_timing",
    "keepfiles",
    "symbolic_solver_labels",
    "file_determinism",
    "suffixes",
    "solnfile",
}
_SEARCH_OPTIONS = ("window", "time_limit", "gap", "improve", "threads", "seed")


def flag(value: object) -> bool:
    return value.lower() not in ("false", "0", "no") if isinstance(value, str) else bool(value)


def declared(*own: tuple[str, Any, Any, str]) -> ConfigDict:
    """The options that both plugins take, and their `own`: name, default, domain and meaning."""
    config = ConfigDict()
    for key, default, domain, meaning in (
        ("mip_solver", Options.solver, str, "The MILP solver for subproblems."),
        ("mip_solver_options", {}, dict, "Options for that solver."),
        ("time_limit", Options.time_limit, None, "Wall-clock seconds for everything."),
        ("gap", Options.gap, None, "Relative gap to stop at."),
        ("warmstart", True, flag, "Start from the plan that the model holds, if any."),
        ("threads", None, None, "Threads to use."),
        ("seed", Options.seed, None, "Seed for the search."),
        ("tee", False, flag, "Print the progress and the MILP solver's log."),
        ("logfile", None, None, "Add the MILP solver's log to this file."),
        ("load_solutions", True, flag, "Load the solution into the model."),
        *own,
    ):
        config.declare(key, ConfigValue(default, domain, meaning))
    return config


@dataclass(frozen=True)
class Answer:
    """`objective` and `bound` are of the problem that minimises `sense` × the model's objective."""

    ending: TerminationCondition
    solution: list[tuple[Any, float]] = field(default_factory=list)
    objective: float = np.inf
    bound: float = -np.inf
    sense: int = 1
    warnings: list[str] = field(default_factory=list)


class Plugin(ABC):
    name: ClassVar[str]
    CONFIG: ClassVar[ConfigDict]

    def __init__(self, options: dict[str, Any] | None = None, **settings: Any) -> None:
        settings.pop("solver_io", None)
        self.options = Bunch(**{**(options or {}), **settings})

    @abstractmethod
    def _answer(self, model: Any, config: ConfigDict, run: Run) -> Answer: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        return None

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
        self.options.update(_as_dict(given))

    def solve(self, model: Any, **settings: Any) -> SolverResults:
        """Load the best solution found. Ctrl-C loads it too, and then raises `KeyboardInterrupt`."""
        if not model.is_constructed():
            raise InputError("the model is abstract; call create_instance(pyomo_data(instance)) first")
        config = self._config(settings)
        with Run.start(_options(config)) as run:
            answer = run_interruptibly(lambda: self._answer(model, config, run), run.clock)
        results = self._results(answer, run)
        if answer.solution:
            _attach(answer, results)
            if config.load_solutions:
                _load(model, answer, results)
        if run.clock.signals.interrupted:
            raise KeyboardInterrupt
        return results

    def _config(self, settings: dict[str, Any]) -> ConfigDict:
        given = {**self.options, **_as_dict(settings.pop("options", None)), **settings}
        given |= _as_dict(given.pop("options_string", None))
        if limit := given.pop("timelimit", None):
            given["time_limit"] = limit
        for key in given.keys() - _IGNORED - set(self.CONFIG):
            raise InputError(f"unknown option {key!r}; {suggestion(key, self.CONFIG)}")
        config = self.CONFIG()
        for key in given.keys() - _IGNORED:
            try:
                config[key] = given[key]
            except ValueError:
                raise InputError(f"the option {key} cannot be {given[key]!r}") from None
        return config

    def _results(self, answer: Answer, run: Run) -> SolverResults:
        results = SolverResults()
        results.solver.name, results.solver.wallclock_time = self.name, run.clock.elapsed
        results.solver.termination_condition = answer.ending
        results.solver.status = SolverStatus.ok if answer.objective < np.inf else SolverStatus.warning
        results.problem.sense = pyo.minimize if answer.sense > 0 else pyo.maximize
        ends = [answer.sense * answer.bound, answer.sense * answer.objective]
        results.problem.lower_bound, results.problem.upper_bound = ends[:: answer.sense]
        for warning in (*run.warnings, *answer.warnings):
            results.solver.message = warning
            logging.getLogger("pyomo_lsp").warning(warning)
        return results


def _as_dict(given: Any) -> dict[str, Any]:
    """Options come as text, as a mapping, or as a block of a configuration file."""
    if isinstance(given, ConfigDict):
        return dict(given.value())
    if isinstance(given, str):
        try:
            return dict(OptSolver._options_string_to_dict(given) or {})
        except ValueError:
            raise InputError(f"options must be written as key=value, not {given!r}") from None
    return (
        {key: value for key, value in given.items() if value is not None}
        if isinstance(given, Mapping)
        else {}
    )


def _options(config: ConfigDict) -> Options:
    last = [""]

    def show(progress: Progress) -> None:
        figures = {
            "cost": progress.cost,
            "bound": progress.lower_bound,
            "objective": progress.model_objective,
        }
        line = "  ".join(
            [progress.stage, *(f"{key} {value:.8g}" for key, value in figures.items() if value is not None)]
        )
        if line != last[0]:
            print(f"{progress.seconds:6.1f} s  {line}", flush=True)
            last[0] = line

    return Options(
        solver=config.mip_solver,
        solver_options={
            **config.mip_solver_options,
            **({"log_file": config.logfile} if config.logfile else {}),
        },
        log=(lambda text: print(text, end="", flush=True)) if config.tee else None,
        progress=show if config.tee else None,
        **{key: config[key] for key in _SEARCH_OPTIONS if key in config},
    )


def _load(model: Any, answer: Answer, results: SolverResults) -> None:
    if hasattr(model, "solutions"):  # `pyomo solve` saves what it finds there
        model.solutions.load_from(results)
    else:  # a block
        for variable, value in answer.solution:
            variable.set_value(value, skip_validation=True)
    results.solution.clear()


def _attach(answer: Answer, results: SolverResults) -> None:
    """For `model.solutions.load_from`."""
    solution = results.solution.add()
    solution.status, solution._cuid = SolutionStatus.feasible, False
    results._smap = symbols = SymbolMap()
    for number, (variable, value) in enumerate(answer.solution):
        symbols.addSymbol(variable, f"x{number}")
        solution.variable[f"x{number}"] = {"Value": value}
