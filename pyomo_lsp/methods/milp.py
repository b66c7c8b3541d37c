"""Solve the thesis's piecewise model whole."""

from ..problem.instance import Instance
from ..solvers.linear import Request
from .piecewise import Piecewise, finish
from .run import Finding, Run


def find_plan(instance: Instance, run: Run) -> Finding:
    finding = Finding("milp", run.solver.name)
    piecewise = Piecewise.build(instance, run)
    if piecewise is None:
        return finding
    problem, stage = piecewise.problem, "solving the model"
    run.report(stage)
    request = Request(
        run.options.gap,
        on_solution=lambda values: run.report(stage, model_objective=problem.objective(values)),
    )
    outcome = run.solver.solve(problem, piecewise.unit, run.clock, request)
    finding.model_bound = outcome.bound
    finish(instance, piecewise, outcome.values, finding, run)
    return finding
