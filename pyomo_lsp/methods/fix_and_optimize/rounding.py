"""First solutions from the linear relaxation, for a model with a bill."""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Floats
from ...solvers.linear import Request
from ..piecewise import CARRIES, SETUPS, Piecewise
from ..run import Run
from .parameters import FixAndOptimizeParameters
from .setups import Setups
from .views import View

_UNUSED = 1e-9  # of a setup


def rounded_relaxation(view: View, run: Run, parameters: FixAndOptimizeParameters) -> Floats | None:
    """Take every setup that the relaxation uses at all.

    Returns the model's values by column; None if setup times or lot rules leave those setups no room.
    """
    run.report("rounding the relaxation")
    problem = view.shrink(view.piecewise.problem).fixing(view.switch, 1)
    request = Request(gap=max(run.options.gap, parameters.rolling_gap))
    relaxed = replace(problem, integer=np.zeros_like(problem.integer))
    values = run.solver.attempt(relaxed, view.unit, run.clock, request).values
    if values is None:
        return None
    used = _with_carries_paid_for(view.piecewise, view.expand(values))[view.setups.column]
    with_setups = problem.fixing(view.setup, np.where(used > _UNUSED, 1.0, 0.0))
    values = run.solver.attempt(with_setups, view.unit, run.clock, request).values
    return None if values is None else view.expand(values)


def _with_carries_paid_for(piecewise: Piecewise, values: Floats) -> Floats:
    """A relaxation carries a share of many setups at once. Later passes find the one to carry whole."""
    values = values.copy()
    for carries, setups in zip(CARRIES, SETUPS, strict=True):
        for block, index, column in piecewise.columns(carries):
            paid = piecewise.extraction.columns([block._own_parts[setups][index]])
            moved = values[column] - piecewise.problem.lower[column]
            values[paid] += moved
            values[column] -= moved
    return values


def item_by_item(view: View, run: Run, parameters: FixAndOptimizeParameters) -> Floats | None:
    """Relax-and-fix from the products down, so that each component meets a need that is nearly settled."""
    problem = view.shrink(view.piecewise.problem).fixing(view.switch, 1)
    request = Request(gap=max(run.options.gap, parameters.rolling_gap), subproblem=True)
    order = _from_products_down(view.setups)
    values = None
    for step, item in enumerate(order):
        run.report(f"first lots for item {item + 1}")
        own = view.integers_of(view.setups.item == item)
        integer = problem.integer
        if item != order[-1]:  # the last step also settles any integers that the caller has added
            integer = integer & np.isin(np.arange(len(integer)), own)
        clock = run.clock.share(max(parameters.share_for_an_item, 1 / (len(order) - step)))
        values = run.solver.attempt(replace(problem, integer=integer), view.unit, clock, request).values
        if values is None:
            return None
        problem = problem.fixing(own, values[own])
    return None if values is None else view.expand(values)


def _from_products_down(setups: Setups) -> list[int]:
    components = dict.fromkeys(component for _, component in setups.bill)
    return [item for item in np.unique(setups.item).tolist() if item not in components] + list(components)
