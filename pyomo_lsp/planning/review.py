"""The figures of a plan that was made elsewhere."""

from typing import Any

from ..problem.advice import instance_warnings, plan_warnings
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Result, Status
from ..problem.simulation import Simulation


def review(instance: Instance, plan: Plan) -> Result:
    """A plan that breaks a constraint is no solution, but keeps its figures."""
    shop = shop_of(instance)
    figures = evaluate(instance, plan)
    warnings = [*figures.violations, *plan_warnings(shop, plan, figures), *instance_warnings(shop)]
    status: Status = "feasible" if figures.feasible else "no_solution"
    return Result(
        instance,
        method="evaluate",
        solver=None,
        status=status,
        plan=plan,
        evaluation=figures,
        warnings=warnings,
    )


def review_to_dict(result: Result, simulation: Simulation) -> dict[str, Any]:
    """What `evaluate --json` gives: a result, with what the plan breaks and what the simulation shows."""
    figures = result.evaluation
    assert figures is not None
    keys = ("scenarios", "seed", "cost", "cost_interval", "service_level", "service_level_interval")
    simulated = {key: getattr(simulation, key) for key in keys}
    if levels := simulation.group_service_level:
        simulated["groups"] = [{"name": name, "service_level": level} for name, level in levels.items()]
    return {
        **result.to_dict(),
        "feasible": figures.feasible,
        "violations": list(figures.violations),
        "load": figures.load.tolist(),
        "simulation": simulated,
    }
