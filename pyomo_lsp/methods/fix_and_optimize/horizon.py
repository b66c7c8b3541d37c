"""The model on a shorter horizon, as the rolling pass needs it."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from ...models.shared import own_level
from ...solvers.linear import LinearProblem
from ..piecewise import Piecewise
from .setups import Setups

_VARIABLES = (
    *("setup", "production", "route_setup", "route_production", "packs_in_lot"),
    *("load_above_capacity", "resource_load_above_capacity"),
)
_CONSTRAINTS = (
    *(
        "within_capacity",
        "within_resource_capacity",
        "lot_adds_to_supply",
        "lot_needs_setup",
        "demand_covered",
    ),
)


def first_periods(piecewise: Piecewise, setups: Setups, horizon: int) -> LinearProblem:
    """In our own models, later periods cost nothing and obey only the caller's constraints.

    Targets then apply to the rest. What a model written by hand means is not known, so its later setups
    are relaxed instead.
    """
    problem = piecewise.problem
    if horizon >= setups.periods:
        return problem
    if not setups.are_all_own:
        integer = problem.integer.copy()
        integer[setups.column[setups.period >= horizon]] = False
        return replace(problem, integer=integer)
    is_later = np.zeros(len(problem.cost), bool)
    for _, index, column in piecewise.columns(*_VARIABLES):
        is_later[column] = _period(index) > horizon
    is_later[piecewise.fill] = np.array([t > horizon for *_, t in piecewise.cells])[piecewise.cell_of_segment]

    row_lower, row_upper = problem.row_lower.copy(), problem.row_upper.copy()
    for _, index, row in piecewise.rows(*_CONSTRAINTS):
        if _period(index) > horizon:
            row_lower[row], row_upper[row] = -np.inf, np.inf

    is_service = np.zeros(len(row_upper), bool)
    for block, item, row in piecewise.rows("aggregate_service", "item_service"):
        level = pyo.value(block.target if item is None else own_level(block, item))
        cells = [
            (k, t) for k in (block.ITEMS if item is None else [item]) for t in block.PERIODS if t > horizon
        ]
        if row_upper[row] < np.inf:
            is_service[row] = True
            row_upper[row] += sum(
                block.base_shortage[c] - (1 - level) * block.service_weight[c] for c in cells
            )

    matrix = problem.matrix.tocoo(copy=True)
    matrix.data[is_service[matrix.row] & is_later[matrix.col]] = 0
    matrix.eliminate_zeros()
    cost = np.where(is_later, 0, problem.cost)
    return replace(problem, cost=cost, matrix=matrix.tocsc(), row_lower=row_lower, row_upper=row_upper)


def _period(index: int | tuple) -> int:
    return index[-1] if isinstance(index, tuple) else index
