"""Run the chosen method."""

from dataclasses import replace
from importlib import import_module

import numpy as np

from ..models.data import check_model_size, could_have_cycles
from ..models.formulations import THESIS
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..solvers.clock import run_until
from . import exact
from .run import Finding, Run

_TRY_CYCLES = "The thesis's model did not finish in time. Try --formulation cycles, which is tighter."


def find_plan(instance: Instance, run: Run, start: Plan | None = None) -> Finding:
    """Only the decomposition makes use of a `start`."""
    if asks_the_impossible(instance):
        return Finding(run.options.method, None, is_infeasible=True)
    if run.options.method == "decomposition":
        return exact.find_plan(instance, run, start)
    check_model_size(shop_of(instance), run.options.segments, run.options.formulation)
    # These two need Pyomo's modelling layer, whose import alone can outlast a short time limit.
    home = ".milp" if run.options.method == "milp" else ".fix_and_optimize.search"
    method = run_until(run.clock, lambda: import_module(home, __package__))
    finding = method.find_plan(instance, run) if method else Finding(run.options.method, None)
    thesis_ran_out = run.clock.signals.ran_out and run.options.formulation == THESIS
    if thesis_ran_out and could_have_cycles(shop_of(instance), run.options.segments):
        run.notes.warn(_TRY_CYCLES)
    return finding if finding.plan or run.clock.expired() else _second_opinion(instance, finding, run)


def asks_the_impossible(instance: Instance) -> list[str]:
    """The items that must never be short although their demand is uncertain."""
    shop = shop_of(instance)
    if not shop.weight.any():
        return []
    return [
        instance.item_names[k] for k in np.flatnonzero(shop.never_short & instance.demand_std.any(axis=1))
    ]


def _second_opinion(instance: Instance, finding: Finding, run: Run) -> Finding:
    """That an approximation has no solution proves nothing, so ask the exact problem."""
    other = exact.find_plan(instance, run)
    if other.is_infeasible or other.plan is None:
        return replace(finding, is_infeasible=other.is_infeasible)
    cause = f"The piecewise model with {run.options.segments} segments gave no plan that meets the target"
    if run.options.polish:
        return replace(other, warnings=[f"{cause}, so this plan comes from the decomposition."])
    return replace(finding, warnings=[f"{cause}, but one exists. Use more --segments, or the decomposition."])
