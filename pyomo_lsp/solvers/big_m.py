"""Guard against huge coefficients on binaries, which solvers' tolerances turn into wrong answers."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, vstack

from ..problem.arrays import Array
from .linear import LinearProblem

_LARGE = 1e4
_PASSES = 4


def tightened(problem: LinearProblem, unit: Array) -> LinearProblem:
    """Cut such a coefficient down to the most that the rest of its row can need. No solution is lost."""
    matrix = problem.matrix.tocoo()
    row, column, size = matrix.row, matrix.col, np.abs(matrix.data) * unit[matrix.col]
    is_switch = (problem.integer & (problem.lower >= 0) & (problem.upper <= 1))[column]
    others = np.zeros(matrix.shape[0])
    np.maximum.at(others, row[~is_switch], size[~is_switch])
    sign = np.isinf(problem.row_lower).astype(int) - np.isinf(problem.row_upper)  # 1 for ≤ and −1 for ≥
    suspects = np.flatnonzero(
        is_switch & (others[row] > 0) & (size > _LARGE * others[row]) & (sign[row] != 0)
    )
    if not suspects.size:
        return problem
    lower, upper = _implied_bounds(problem)
    entry, end = matrix.data * sign[row], np.where(sign > 0, problem.row_upper, -problem.row_lower)
    with np.errstate(invalid="ignore"):
        highest = np.where(entry == 0, 0, entry * np.where(entry > 0, upper[column], lower[column]))
    highest[suspects] = 0
    rest = np.bincount(row, highest, len(end))
    for at in suspects[np.bincount(row[suspects])[row[suspects]] == 1]:
        # With the binary on its slack side, the row need only just hold.
        i, slack_end = row[at], end[row[at]] - min(entry[at], 0)
        if (cut := min(slack_end - rest[i], abs(entry[at]))) > 0:
            tight_end = end[i] - max(entry[at], 0)
            needed = max(rest[i] - tight_end, 0) if cut < abs(entry[at]) else 0
            end[i], entry[at] = (tight_end + needed, needed) if entry[at] > 0 else (end[i], -needed)
    data = np.where(sign[row] == 0, matrix.data, entry * sign[row])
    return replace(
        problem,
        matrix=coo_array((data, (row, column)), matrix.shape).tocsc(),
        row_lower=np.where(sign < 0, -end, problem.row_lower),
        row_upper=np.where(sign > 0, end, problem.row_upper),
    )


def cut_to_what_fits(problem: LinearProblem, switches: Array, limits: Array) -> LinearProblem:
    """Cut M, in the rows `switches` of the form x ≤ M y, to the most x that the rows `limits` have room for.

    No solution is lost, and the relaxation is tighter.
    """
    by_row = problem.matrix.tocsr()
    switches = switches[(np.diff(by_row.indptr)[switches] == 2) & (problem.row_upper[switches] == 0)]
    if not (switches.size and limits.size):
        return problem
    first = by_row.indptr[switches]
    of_x = np.where(by_row.data[first] > 0, first, first + 1)
    of_y = 2 * first + 1 - of_x
    x, y, load = by_row.indices[of_x], by_row.indices[of_y], by_row[limits]
    least_load = load.maximum(0) @ problem.lower + load.minimum(0) @ problem.upper
    per_unit = load[:, x].maximum(0).tocoo()
    per_unit.eliminate_zeros()
    limit, switch = per_unit.row, per_unit.col
    if not limit.size:
        return problem
    switching_on = load[limit, y[switch]].clip(0) * (1 - problem.lower[y[switch]])
    room = np.maximum((problem.row_upper[limits] - least_load)[limit] - switching_on, 0)
    most = -by_row.data[of_y]
    is_cut = np.isfinite(room) & problem.integer[y[switch]]
    fits = problem.lower[x[switch[is_cut]]] + (room / per_unit.data)[is_cut]
    np.minimum.at(most, switch[is_cut], fits)
    by_row.data[of_y] = -most
    return replace(problem, matrix=by_row.tocsc())


def _implied_bounds(problem: LinearProblem) -> tuple[Array, Array]:
    rows, end = (
        vstack([problem.matrix, -problem.matrix]).tocoo(),
        np.append(problem.row_upper, -problem.row_lower),
    )
    row, column, entry = (part[rows.data != 0] for part in (rows.row, rows.col, rows.data))
    lower, upper, is_up = problem.lower.copy(), problem.upper.copy(), entry > 0
    for _ in range(_PASSES):
        least = entry * np.where(is_up, lower[column], upper[column])
        is_open, least = np.isinf(least), np.nan_to_num(least, neginf=0)
        total, size = (np.bincount(row, terms, len(end))[row] for terms in (least, np.abs(least)))
        room = np.where(
            np.bincount(row, is_open, len(end))[row] > is_open, np.inf, end[row] - total + least + 1e-9 * size
        )
        np.minimum.at(upper, column[is_up], (room / entry)[is_up])
        np.maximum.at(lower, column[~is_up], (room / entry)[~is_up])
    return lower, upper


def is_sound(problem: LinearProblem, unit: Array, values: Array) -> bool:
    """Whether every row holds to a share of its terms' sizes. Some solvers' files carry few digits."""
    rows = problem.matrix @ values
    slack = 1e-5 * (abs(problem.matrix) @ (np.abs(values) + unit * ~problem.integer))
    return bool(
        ((rows >= problem.row_lower - slack - 1e-12) & (rows <= problem.row_upper + slack + 1e-12)).all()
    )
