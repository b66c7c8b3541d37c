"""HiGHS, through highspy."""

from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from ..problem.arrays import Floats
from ..problem.errors import InputError, SolverError
from .clock import Clock, run_until
from .linear import Ending, LinearProblem, Outcome, Request, Settings
from .money import in_objective_units

Status = highspy.HighsModelStatus

_PATIENCE = 0.3  # seconds past the limit, after which the last solution that HiGHS reported has to do

_OTHER_LIMITS = {
    Status.kSolutionLimit: "limit on solutions or nodes",
    Status.kIterationLimit: "limit on iterations",
    Status.kMemoryLimit: "limit on memory",
    Status.kObjectiveBound: "objective bound",
    Status.kObjectiveTarget: "objective target",
    Status.kUnknown: "limit of precision",
}
_ENDINGS: dict[Any, Ending] = {
    Status.kOptimal: "finished",
    Status.kModelEmpty: "finished",
    Status.kInfeasible: "infeasible",
    Status.kUnboundedOrInfeasible: "infeasible_or_unbounded",
    Status.kUnbounded: "unbounded",
    Status.kTimeLimit: "stopped",
    Status.kInterrupt: "stopped",
    **dict.fromkeys(_OTHER_LIMITS, "stopped"),
}
_ALWAYS = {
    "mip_abs_gap": 0,
    # At the default, a setup of 1e-6 counts as none yet buys a millionth of the largest lot.
    "mip_feasibility_tolerance": 1e-8,
    "small_matrix_value": 1e-11,
}
# `Request` says why these kinds of solve want fewer of HiGHS's own searches and cuts.
_FOR_SUBPROBLEMS = {
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 2,
}
_FOR_SMALL_MODELS = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_pscost_minreliable": 2,
}
_FOR_TIGHT_MODELS = _FOR_SUBPROBLEMS | {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}


def new_highs(**options: Any) -> Any:
    """Make a silent solver object with these options, and refuse any that HiGHS does not know."""
    highs = highspy.Highs()
    highs.silent()
    for key, value in options.items():
        # HiGHS reports a misspelt option only through this status.
        text = str(value).lower() if isinstance(value, bool) else str(value)
        if highs.setOptionValue(key, text) == highspy.HighsStatus.kError:
            raise InputError(
                f"HiGHS has no option {key!r} that takes the value {value!r}; check its spelling"
            )
    return highs


def pass_problem(highs: Any, problem: LinearProblem) -> None:
    """Hand over the arrays. highspy takes them only by position."""
    matrix = problem.matrix
    rows, columns = matrix.shape
    status = highs.passModel(
        columns,
        rows,
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        problem.offset,
        problem.cost,
        problem.lower,
        problem.upper,
        problem.row_lower,
        problem.row_upper,
        matrix.indptr,
        matrix.indices,
        matrix.data,
        problem.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model; its numbers may span too many orders of magnitude")


class Highs:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        new_highs(**settings.options)  # so that a misspelt option is refused at once

    def close(self) -> None:
        """There is no licence to give back."""

    def solve(self, problem: LinearProblem, clock: Clock, request: Request) -> Outcome:
        highs = self._configured(problem, clock, request)
        pass_problem(highs, problem)
        if request.start is not None:
            columns = np.arange(len(request.start), dtype=np.int32)
            highs.setSolution(len(columns), columns, request.start)
        latest: Floats | None = None

        def keep(event: Any) -> None:
            nonlocal latest
            latest = np.array(event.data_out.mip_solution)
            if request.on_solution and clock.left:
                request.on_solution(latest)

        def stop_if_late(event: Any) -> None:
            if not clock.left:
                event.interrupt()

        highs.cbMipImprovingSolution += keep
        highs.cbMipInterrupt += stop_if_late
        if run_until(clock, lambda: _run(highs), patience=_PATIENCE) is None:
            return Outcome("stopped", latest)
        return _outcome(highs, is_mip=bool(problem.integer.any()))

    def _configured(self, problem: LinearProblem, clock: Clock, request: Request) -> Any:
        """The user's options come last, and so win over ours."""
        settings = self.settings
        options: dict[str, Any] = {
            **_ALWAYS,
            "time_limit": clock.left,
            "mip_rel_gap": request.gap,
            "random_seed": settings.seed,
            "threads": settings.threads or 0,
        }
        if request.subproblem:
            options |= _FOR_SUBPROBLEMS
        if request.small:
            options |= _FOR_SMALL_MODELS
        if request.tight:
            options |= _FOR_TIGHT_MODELS
        if request.wide:
            options["solver"] = "ipm"
        if request.node_limit:
            options["mip_max_nodes"] = request.node_limit
        if settings.log:
            options |= {"log_to_console": False, "output_flag": True}
        options |= in_objective_units(settings.options, problem.money)
        highs = new_highs(**options)
        if log := settings.log:
            highs.cbLogging += lambda event: log(event.message)
        return highs


def _run(highs: Any) -> Any:
    """After presolve, HiGHS can fail to confirm that a linear programme is infeasible."""
    status = highs.run()
    if highs.getModelStatus() != Status.kUnknown:
        return status
    highs.clearSolver()
    highs.setOptionValue("presolve", "off")
    return highs.run()


def _outcome(highs: Any, *, is_mip: bool) -> Outcome:
    status = highs.getModelStatus()
    if status not in _ENDINGS:
        raise SolverError(f"HiGHS failed: {highs.modelStatusToString(status)}")
    info = highs.getInfo()
    has_solution = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    values = np.array(highs.getSolution().col_value) if has_solution else None
    outcome = Outcome(_ENDINGS[status], values, limit=_OTHER_LIMITS.get(status))
    if is_mip:
        return replace(outcome, bound=info.mip_dual_bound, iterations=info.simplex_iteration_count)
    if status == Status.kOptimal:
        return replace(outcome, bound=info.objective_function_value)
    return outcome
