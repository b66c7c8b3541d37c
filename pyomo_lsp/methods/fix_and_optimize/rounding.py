"""First solutions from the linear relaxation, for a model with a bill or with cycles."""

from dataclasses import replace
from math import ceil

import numpy as np

from ...problem.arrays import Floats, Mask
from ...solvers.linear import LinearProblem, Request
from ..piecewise import CARRIES, SETUPS, Piecewise
from ..run import Run
from .parameters import FixAndOptimizeParameters
from .setups import Setups
from .subproblems import attempt
from .views import View

_UNUSED = 1e-9  # of a setup


def relaxation(view: View, run: Run, parameters: FixAndOptimizeParameters) -> Floats | None:
    """Solve the linear relaxation, on fewer supply levels if there are many. Returns values by column."""
    run.report("solving the relaxation")
    problem = _without_deep_backlog(view)
    relaxed = replace(problem, integer=np.zeros_like(problem.integer))
    step = min(ceil(view.paths.levels / parameters.levels_in_a_relaxation), parameters.most_thinning)
    if step > 1:
        relaxed = relaxed.fixing(view.paths.between_every(step), 0)
    values = attempt(relaxed, view, run, Request(gap=run.options.gap, wide=step > 1))
    return None if values is None else view.expand(values)


def rounded_up(relaxed: Floats, view: View, run: Run, parameters: FixAndOptimizeParameters) -> Floats | None:
    """Take every setup that the relaxation uses at all.

    Returns the model's values by column; None if setup times or lot rules leave those setups no room.
    """
    run.report("rounding the relaxation")
    used = _with_carries_paid_for(view.piecewise, relaxed)[view.setups.column]
    problem = _without_deep_backlog(view).fixing(view.setup, np.where(used > _UNUSED, 1.0, 0.0))
    return _first_solution(problem, view, run, parameters)


def completed(relaxed: Floats, view: View, run: Run, parameters: FixAndOptimizeParameters) -> Floats | None:
    """Keep the setups that are whole in the relaxation, and solve for the rest (RENS; Berthold 2014)."""
    run.report("completing the relaxation")
    is_whole = ~is_fractional(relaxed, view.setups)
    whole = relaxed[view.setups.column[is_whole]].round()
    return _first_solution(
        _without_deep_backlog(view).fixing(view.setup[is_whole], whole), view, run, parameters
    )


def is_fractional(relaxed: Floats, setups: Setups) -> Mask:
    """By setup."""
    used = relaxed[setups.column]
    return np.abs(used - used.round()) > _UNUSED


def _without_deep_backlog(view: View) -> LinearProblem:
    return view.shrink(view.piecewise.problem).fixing(view.switch, 1)


def _first_solution(
    problem: LinearProblem, view: View, run: Run, parameters: FixAndOptimizeParameters
) -> Floats | None:
    request = Request(gap=max(run.options.gap, parameters.rolling_gap), tight=view.piecewise.is_tight)
    values = attempt(problem, view, run, request)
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
    problem = _without_deep_backlog(view)
    request = Request(gap=max(run.options.gap, parameters.rolling_gap), subproblem=True)
    order = _from_products_down(view.setups)
    values = None
    for step, item in enumerate(order):
        run.report(f"first lots for item {item + 1}")
        own = view.integers_of(view.setups.item == item)
        integer = problem.integer
        if item != order[-1]:  # the last step also settles any integers that the caller has added
            integer = integer & np.isin(np.arange(len(integer)), own)
        share = max(parameters.share_for_an_item, 1 / (len(order) - step))
        values = attempt(replace(problem, integer=integer), view, run.share(share), request)
        if values is None:
            return None
        problem = problem.fixing(own, values[own])
    return None if values is None else view.expand(values)


def _from_products_down(setups: Setups) -> list[int]:
    components = dict.fromkeys(component for _, component in setups.bill)
    return [item for item in np.unique(setups.item).tolist() if item not in components] + list(components)
