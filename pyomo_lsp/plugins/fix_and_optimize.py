"""`SolverFactory("lsp.fix_and_optimize")`."""

from typing import Any

import numpy as np
from pyomo.common.config import ConfigDict
from pyomo.opt import TerminationCondition

from ..methods.fix_and_optimize.search import fix_and_optimize
from ..methods.fix_and_optimize.setups import Setups
from ..methods.options import Options
from ..methods.piecewise import Piecewise
from ..methods.run import Run
from ..problem.arrays import Array
from ..problem.errors import InputError, quoted
from .plugin import Answer, Plugin, declared, flag

_ENDINGS = {
    "finished": TerminationCondition.feasible,
    "stopped": TerminationCondition.maxTimeLimit,
    "infeasible": TerminationCondition.infeasible,
    "unbounded": TerminationCondition.unbounded,
}


class FixAndOptimize(Plugin):
    """Fix-and-optimize for any linear model: with blocks from `build_model`, or with `setups` named."""

    name = "lsp.fix_and_optimize"
    CONFIG = declared(
        ("window", Options.window, None, "Periods in a window."),
        ("improve", True, flag, "Follow the rolling pass with improvement passes."),
        (
            "setups",
            None,
            lambda given: tuple(given) if isinstance(given, list | tuple) else (given,),
            "Indexed binary variables, or their names, whose last index is the period.",
        ),
    )

    def _answer(self, model: Any, config: ConfigDict, run: Run) -> Answer:
        if (piecewise := Piecewise.of(model, run.clock)) is None:
            return Answer(TerminationCondition.maxTimeLimit)
        setups = Setups.of(piecewise, [_found(model, given) for given in config.setups or ()])
        start = _held_solution(piecewise, setups) if config.warmstart and config.improve else None
        outcome, sense = fix_and_optimize(piecewise, setups, run, start), piecewise.extraction.sense
        if outcome.values is None:
            ending = TerminationCondition.noSolution if outcome.limit else _ENDINGS[outcome.status]
            return Answer(ending, sense=sense)
        objective = piecewise.problem.objective(outcome.values)
        return Answer(_ENDINGS[outcome.status], piecewise.solution(outcome.values), objective, sense=sense)


def _found(model: Any, given: Any) -> Any:
    """The command line can only give a name."""
    if isinstance(given, str) and model.find_component(given) is None:
        raise InputError(f"setups: the model has no variable {quoted(given)}")
    return model.find_component(given) if isinstance(given, str) else given


def _held_solution(piecewise: Piecewise, setups: Setups) -> Array | None:
    values = np.array([variable.value for variable in piecewise.extraction.variables], float)
    return None if np.isnan(values[setups.column]).any() else np.nan_to_num(values)
