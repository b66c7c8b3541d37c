"""Solve the piecewise model whole."""

from ..problem.arrays import Floats
from ..problem.instance import Instance
from ..solvers.linear import Request
from .piecewise import Piecewise, finish
from .run import Finding, Run

_STAGE = "solving the model"


def find_plan(instance: Instance, run: Run) -> Finding:
    finding = Finding("milp", run.solver.name)
    piecewise = Piecewise.build(instance, run)
    if piecewise is None:
        return finding
    problem = piecewise.problem

    def report(values: Floats) -> None:
        run.report(_STAGE, model_objective=problem.objective(values))

    run.report(_STAGE)
    request = Request(gap=run.options.gap, tight=piecewise.is_tight, on_solution=report)
    outcome = run.solver.solve(problem, piecewise.unit, run.clock, request)
    finding.model_bound = outcome.bound
    if outcome.values is not None:
        finish(instance, piecewise, outcome.values, finding, run)
    return finding
