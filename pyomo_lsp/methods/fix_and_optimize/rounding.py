"""A first solution from the linear relaxation, with every setup that it uses at all."""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Floats
from ...solvers.linear import Request
from ..run import Run
from .parameters import FixAndOptimizeParameters
from .views import View

_UNUSED = 1e-9  # of a setup


def rounded_relaxation(view: View, run: Run, parameters: FixAndOptimizeParameters) -> Floats | None:
    """Returns the model's values by column; None if setup times or lot rules leave those setups no room."""
    run.report("rounding the relaxation")
    problem = view.shrink(view.piecewise.problem).fixing(view.switch, 1)
    request = Request(gap=max(run.options.gap, parameters.rolling_gap))
    relaxed = replace(problem, integer=np.zeros_like(problem.integer))
    values = run.solver.attempt(relaxed, view.unit, run.clock, request).values
    if values is None:
        return None
    with_setups = problem.fixing(view.setup, np.where(values[view.setup] > _UNUSED, 1.0, 0.0))
    values = run.solver.attempt(with_setups, view.unit, run.clock, request).values
    return None if values is None else view.expand(values)
