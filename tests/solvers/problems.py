"""Small linear problems, written out as lists."""

import numpy as np
from scipy.sparse import csc_array

from pyomo_lsp.solvers.linear import LinearProblem

INF = np.inf


def problem(cost, rows, *, lower=0, upper=INF, integer=False, **more):
    """Each row is its lower end, its factors and its upper end."""
    columns = len(cost)
    return LinearProblem(
        cost=np.array(cost, float),
        lower=np.full(columns, lower, float),
        upper=np.full(columns, upper, float),
        integer=np.full(columns, integer, bool),
        matrix=csc_array(np.array([factors for _, factors, _ in rows], float).reshape(-1, columns)),
        row_lower=np.array([low for low, _, _ in rows], float),
        row_upper=np.array([high for _, _, high in rows], float),
        **more,
    )


def rows_of(found):
    return list(
        zip(found.row_lower.tolist(), found.matrix.toarray().tolist(), found.row_upper.tolist(), strict=True)
    )


def lot_and_setup(*rows, most=40, cost=(1, 10), **more):
    """A continuous lot of at most `most`, and a binary."""
    return problem(cost, rows, upper=[most, 1], integer=[False, True], **more)
