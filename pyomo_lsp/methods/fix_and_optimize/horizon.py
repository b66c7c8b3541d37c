"""The model on a shorter horizon, as the rolling pass needs it."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from ...solvers.linear import LinearProblem
from ..piecewise import Piecewise

_BY_PERIOD = ("within_capacity", "lot_adds_to_supply", "lot_needs_setup", "demand_covered")


def first_periods(piecewise: Piecewise, horizon: int) -> LinearProblem:
    """Later periods cost nothing and obey only the caller's own constraints; targets apply to the rest."""
    problem, model = piecewise.problem, piecewise.model
    items, periods = piecewise.setup.shape
    if horizon >= periods:
        return problem
    is_later = np.zeros(len(problem.cost), bool)
    is_later[piecewise.setup[:, horizon:]] = is_later[piecewise.production[:, horizon:]] = True
    is_later[piecewise.fill] = piecewise.cell_of_segment % periods >= horizon

    row_lower, row_upper = problem.row_lower.copy(), problem.row_upper.copy()
    for name in _BY_PERIOD:
        for key, row in piecewise.rows(name).items():
            if (key[1] if isinstance(key, tuple) else key) > horizon:
                row_lower[row], row_upper[row] = -np.inf, np.inf

    base, weight = (
        piecewise.table(name).reshape(items, periods)[:, horizon:].sum(axis=1)
        for name in ("base_shortage", "service_weight")
    )
    is_service = np.zeros(len(row_upper), bool)
    for row in piecewise.rows("aggregate_service").values():
        is_service[row] = True
        row_upper[row] += base.sum() - (1 - pyo.value(model.target)) * weight.sum()
    for name, row in piecewise.rows("item_service").items():
        k = model.ITEMS.ord(name) - 1
        is_service[row] = True
        row_upper[row] += base[k] - (1 - model.floor[name]) * weight[k]

    matrix = problem.matrix.tocoo(copy=True)
    matrix.data[is_service[matrix.row] & is_later[matrix.col]] = 0
    matrix.eliminate_zeros()
    cost = np.where(is_later, 0, problem.cost)
    return replace(problem, cost=cost, matrix=matrix.tocsc(), row_lower=row_lower, row_upper=row_upper)
