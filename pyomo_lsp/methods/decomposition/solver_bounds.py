"""When a MILP solver's bound may stand for the exact problem's."""

import numpy as np

from ...solvers.linear import LinearProblem
from ..bounds import TrueCost
from ..run import Run
from .incumbent import Incumbent

STRONG_SOLVERS = ("highs", "gurobi")

_WIDEST_RANGE = 1e5  # of coefficients: beyond it, a solver's tolerances could make its bound false


def is_trusted(problem: LinearProblem, run: Run) -> bool:
    sizes = np.abs(problem.matrix.data)
    widest = max(np.abs(problem.cost).max(), sizes.max(), 1 / sizes[sizes > 0].min())
    return run.solver.family in STRONG_SOLVERS and bool(widest < _WIDEST_RANGE)


def take_bound(best: Incumbent, claimed: float) -> None:
    """Only with a true plan to check it against."""
    if best.schedule is None:
        return
    bound, faults = TrueCost.of_schedule(best.plant, best.schedule).check(claimed)
    if bound is not None:
        best.prove(bound)
    for fault in faults:
        best.run.notes.warn(fault)
