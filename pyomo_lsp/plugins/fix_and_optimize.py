"""The plugin `SolverFactory("lsp.fix_and_optimize")`."""

from typing import Any

import numpy as np
from pyomo.common.config import ConfigDict, ConfigValue
from pyomo.opt import TerminationCondition

from ..methods.fix_and_optimize.search import fix_and_optimize
from ..methods.fix_and_optimize.setups import Setups
from ..methods.gate import faults_of_unpolished
from ..methods.options import Options
from ..methods.piecewise import CHOICES, LOTS, Piecewise
from ..methods.run import Run
from ..models.concrete import plan_from_values
from ..problem.arrays import Floats
from ..problem.errors import InputError, quoted
from .callers_terms import range_of_lot, range_of_setup
from .own_parts import check_data, check_structure, current_instance
from .plugin import Answer, Plugin, flag, shared_options

_ENDINGS = {
    "finished": TerminationCondition.feasible,
    "stopped": TerminationCondition.maxTimeLimit,
    "infeasible": TerminationCondition.infeasible,
    "unbounded": TerminationCondition.unbounded,
}


def _one_or_several(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, list | tuple) else (given,)


class FixAndOptimize(Plugin):
    """This solves any linear model that has blocks from `build_model`, or whose `setups` are named."""

    name = "lsp.fix_and_optimize"
    CONFIG = shared_options()
    CONFIG.declare("window", ConfigValue(Options.window, description="Periods in a window."))
    CONFIG.declare("improve", ConfigValue(True, flag, "Follow the rolling pass with improvement passes."))
    CONFIG.declare(
        "setups",
        ConfigValue(
            domain=_one_or_several,
            description="Indexed binary variables, or their names, whose last index is the period.",
        ),
    )

    def _answer(self, model: Any, config: ConfigDict, run: Run) -> Answer:
        piecewise = Piecewise.of(model, run.clock)
        if piecewise is None:
            return Answer(TerminationCondition.maxTimeLimit)
        sense = piecewise.extraction.sense
        setups = Setups.of(piecewise, [_variable(model, given) for given in config.setups or ()])
        start = _held_solution(piecewise, setups) if config.warmstart and config.improve else None
        outcome = fix_and_optimize(piecewise, setups, run, start)
        if outcome.values is None:
            ending = TerminationCondition.noSolution if outcome.limit else _ENDINGS[outcome.status]
            return Answer(ending, sense=sense)
        solution = piecewise.solution(outcome.values)
        return Answer(
            ending=_ENDINGS[outcome.status],
            solution=solution,
            objective=piecewise.problem.objective(outcome.values),
            sense=sense,
            warnings=_warnings_of_the_gate(piecewise.blocks, solution),
        )


def _variable(model: Any, given: Any) -> Any:
    """Look up a name, which is all that the command line can give."""
    if not isinstance(given, str):
        return given
    variable = model.find_component(given)
    if variable is None:
        raise InputError(f"setups: the model has no variable {quoted(given)}")
    return variable


def _held_solution(piecewise: Piecewise, setups: Setups) -> Floats | None:
    """Read the model's values by column, if all its setups have one."""
    values = np.array([variable.value for variable in piecewise.extraction.variables], float)
    return None if np.isnan(values[setups.column]).any() else np.nan_to_num(values)


def _warnings_of_the_gate(blocks: list[Any], solution: list[tuple[Any, float]]) -> list[str]:
    """The solution is loaded all the same, since it solves the model, which is all that was asked."""
    found = {id(variable): value for variable, value in solution}
    warnings = []
    for block in blocks:
        if faults := _exact_faults(block, found):
            warnings.append(f"The plan in {quoted(block.name)} fails the exact check: {faults[0]}")
    return warnings


def _exact_faults(block: Any, found: dict[int, float]) -> list[str]:
    """A block that the caller has changed so far that it states no instance has none."""
    try:
        check_data(block)
        plan = plan_from_values(block, lambda variable: found.get(id(variable), variable.value))
        faults = faults_of_unpolished(current_instance(block), plan)
        if faults:  # these checks take far longer than the gate, so they wait until they matter
            check_structure(block)
            _check_domains(block)
    except InputError:
        return []
    return faults


def _check_domains(block: Any) -> None:
    """Refuse setups and lots that may take values which no plan has."""
    for family in CHOICES:
        for setup in block._own_parts.get(family, {}).values():
            range_of_setup(setup)
    for family in LOTS:
        for lot in block._own_parts[family].values():
            range_of_lot(lot)
