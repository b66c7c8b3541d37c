"""Big-M tightening: solvers' tolerances turn a huge coefficient on a binary into a wrong answer.

`unit` is by column throughout, and gives a natural size for each variable.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from ..problem.arrays import Floats, Indices, divided
from .linear import LinearProblem, power_of_two

_SUSPECT_RATIO = 1e4  # a term is looked at if it is so many times the rest of its row
_PROPAGATION_PASSES = 4  # bounds travel one row further with each
_ROUNDING = 1e-9  # of a row's terms: implied bounds are this much wider, so that they cut off nothing
_FILE_PRECISION = 1e-5  # of a row's terms: some solvers' solution files carry few digits
_DUST = 1e-12  # for a row whose terms are all 0


def tightened(problem: LinearProblem, unit: Floats) -> LinearProblem:
    """Cut each huge coefficient down to the most that the rest of its row can need. No solution is lost.

    A row that has two ends, or several such coefficients, is left as it is.
    """
    matrix = problem.matrix.tocoo()
    row = matrix.row
    sign = _signs_to_upper_form(problem)
    suspects = _suspects(problem, matrix, unit)
    suspects = suspects[sign[row[suspects]] != 0]
    if not suspects.size:
        return problem

    # From here on, each row with one end reads: its entries · x ≤ its end.
    entry = matrix.data * sign[row]
    end = np.where(sign > 0, problem.row_upper, -problem.row_lower)
    lower, upper = implied_bounds(problem)
    with np.errstate(invalid="ignore"):  # 0 × ∞
        highest_term = entry * np.where(entry > 0, upper[matrix.col], lower[matrix.col])
    highest_term[entry == 0] = 0
    highest_term[suspects] = 0
    highest_rest = np.bincount(row, highest_term, len(end))

    is_alone = np.bincount(row[suspects])[row[suspects]] == 1
    for suspect in suspects[is_alone]:
        its_row = row[suspect]
        entry[suspect], end[its_row] = _cut(entry[suspect], end[its_row], highest_rest[its_row])

    data = np.where(sign[row] == 0, matrix.data, entry * sign[row])
    return replace(
        problem,
        matrix=coo_array((data, (row, matrix.col)), matrix.shape).tocsc(),
        row_lower=np.where(sign < 0, -end, problem.row_lower),
        row_upper=np.where(sign > 0, end, problem.row_upper),
    )


def _signs_to_upper_form(problem: LinearProblem) -> Indices:
    """By row, give 1 for ≤ and −1 for ≥, and 0 if it has both ends or neither."""
    has_lower = np.isfinite(problem.row_lower)
    has_upper = np.isfinite(problem.row_upper)
    return np.select([has_upper & ~has_lower, has_lower & ~has_upper], [1, -1], default=0)


def _suspects(problem: LinearProblem, matrix: coo_array, unit: Floats) -> Indices:
    """Find the entries of binaries that dwarf all the other terms of their row."""
    size = np.abs(matrix.data) * unit[matrix.col]
    is_binary = (problem.integer & (problem.lower >= 0) & (problem.upper <= 1))[matrix.col]
    largest_other = np.zeros(matrix.shape[0])
    np.maximum.at(largest_other, matrix.row[~is_binary], size[~is_binary])
    beside = largest_other[matrix.row]
    return np.flatnonzero(is_binary & (beside > 0) & (size > _SUSPECT_RATIO * beside))


def _cut(big_m: float, end: float, highest_rest: float) -> tuple[float, float]:
    """Give the new coefficient and end of the row rest + big_m × binary ≤ end.

    At one of the binary's values the row binds, and stays as it is. At the other it need only just hold.
    """
    binding_end = end - max(big_m, 0)
    slack_end = end - min(big_m, 0)
    spare = slack_end - highest_rest
    if not spare > 0:
        return big_m, end
    needed = max(highest_rest - binding_end, 0) if spare < abs(big_m) else 0
    if big_m > 0:
        return needed, binding_end + needed
    return -needed, end


def implied_bounds(problem: LinearProblem) -> tuple[Floats, Floats]:
    """Narrow the lower and upper bounds, by column, to what the rows leave room for (bound propagation)."""
    as_upper_rows = vstack([problem.matrix, -problem.matrix]).tocoo()
    as_upper_rows.eliminate_zeros()
    end = np.append(problem.row_upper, -problem.row_lower)
    row = as_upper_rows.row
    column = as_upper_rows.col
    entry = as_upper_rows.data
    is_positive = entry > 0

    def sum_of_its_row(by_entry: Floats) -> Floats:
        return np.bincount(row, by_entry, len(end))[row]

    lower = problem.lower.copy()
    upper = problem.upper.copy()
    for _ in range(_PROPAGATION_PASSES):
        least = entry * np.where(is_positive, lower[column], upper[column])
        endless = np.where(np.isinf(least), 1.0, 0.0)
        another_is_endless = sum_of_its_row(endless) > endless
        least = np.nan_to_num(least, neginf=0)
        room = end[row] - sum_of_its_row(least) + least + _ROUNDING * sum_of_its_row(np.abs(least))
        bound = np.where(another_is_endless, np.inf, room) / entry
        np.minimum.at(upper, column[is_positive], bound[is_positive])
        np.maximum.at(lower, column[~is_positive], bound[~is_positive])
    return lower, upper


def cut_to_what_fits(problem: LinearProblem, switches: Indices, limits: Indices) -> LinearProblem:
    """Cut M, in the rows `switches` of the form x ≤ M y, to the most x that the rows `limits` have room for.

    A row may have several y, each with its own M. No solution is lost, and the relaxation is tighter.
    """
    by_row = problem.matrix.tocsr()
    entry_of_y, column_of_x = _switch_entries(by_row, switches[problem.row_upper[switches] == 0])
    if not (entry_of_y.size and limits.size):
        return problem
    column_of_y = by_row.indices[entry_of_y]

    load = by_row[limits]
    terms = load.tocoo()
    terms.eliminate_zeros()  # 0 × ∞
    lightest = np.where(terms.data > 0, problem.lower[terms.col], problem.upper[terms.col])
    least_load = np.bincount(terms.row, terms.data * lightest, len(limits))
    spare = problem.row_upper[limits] - least_load
    per_unit = load[:, column_of_x].maximum(0).tocoo()  # limits × switches
    per_unit.eliminate_zeros()
    if not per_unit.nnz:
        return problem

    # These are by pair of a limit and a switch whose x loads it.
    limit = per_unit.row
    switch = per_unit.col
    x = column_of_x[switch]
    y = column_of_y[switch]
    switching_on = load[limit, y].clip(0) * (1 - problem.lower[y])
    room = np.maximum(spare[limit] - switching_on, 0)
    is_cut = np.isfinite(room) & problem.integer[y]
    most_x = problem.lower[x[is_cut]] + room[is_cut] / per_unit.data[is_cut]

    big_m = -by_row.data[entry_of_y]
    np.minimum.at(big_m, switch[is_cut], most_x)
    by_row.data[entry_of_y] = -big_m
    return replace(problem, matrix=by_row.tocsc())


def _switch_entries(by_row: csr_array, rows: Indices) -> tuple[Indices, Indices]:
    """Give each negative entry of those `rows` that have just one positive entry, and that one's column."""
    row = np.repeat(np.arange(by_row.shape[0]), np.diff(by_row.indptr))
    is_meant = np.isin(row, rows)
    of_x = np.flatnonzero(is_meant & (by_row.data > 0))
    has_one_x = np.bincount(row[of_x], minlength=by_row.shape[0]) == 1
    of_y = np.flatnonzero(is_meant & (by_row.data < 0) & has_one_x[row])
    return of_y, by_row.indices[of_x[np.searchsorted(row[of_x], row[of_y])]]


def units_within_reach(problem: LinearProblem, unit: Floats) -> Floats:
    """Shrink the unit of each continuous variable that a prohibitive coefficient keeps next to 0.

    In its usual unit it would set the scale of that row, whose other terms would then count for nothing.
    """
    matrix = problem.matrix.tocoo()
    ends = np.abs([problem.row_lower, problem.row_upper])
    row_size = np.nan_to_num(ends, posinf=0).max(axis=0)
    takes_the_row = divided(np.where(row_size > 0, row_size, np.inf)[matrix.row], np.abs(matrix.data), np.inf)
    takes_a_row = np.full(len(unit), np.inf)
    np.minimum.at(takes_a_row, matrix.col, takes_the_row)
    negligible = np.where(problem.integer, 0, unit / _SUSPECT_RATIO)
    if not (takes_a_row < negligible).any():
        return unit
    lower, upper = implied_bounds(problem)
    reach = np.max([takes_a_row, np.abs(lower), np.abs(upper)], axis=0)
    return np.where(reach < negligible, power_of_two(reach), unit)


def is_sound(problem: LinearProblem, unit: Floats, values: Floats) -> bool:
    """Tell whether every row holds, to a share of the sizes of its terms."""
    size = np.abs(values) + np.where(problem.integer, 0, unit)
    slack = _FILE_PRECISION * (abs(problem.matrix) @ size) + _DUST
    return problem.rows_hold(values, slack)
