"""The primal simplex method on dense arrays, for LPs of a few dozen rows.

A call to HiGHS takes longer than such an LP's whole solve. This one has an explicit inverse, Devex pricing
and the two-pass ratio test of Harris (1973). It checks its outcome and may fail; no bound rests on it.

The LP is: minimise cost · x, where the rows' sums equal their `limit`, and 0 ≤ x ≤ `most`.
"""

from math import inf
from typing import NamedTuple

from ....compiling.arrays import Floats1, Indices1
from ....compiling.kernels.vectors import add_times

# Places in `Lp.counters`.
ROWS = 0
COLUMNS = 1
OPERATIONS = 2
"""About how many multiplications were done."""

NOT_BASIC = -1

_FEASIBILITY = 1e-9
_LEAST_PIVOT = 1e-7
_DUST = 1e-13
_ROUNDING_IN_COST = 1e-11
_MOST_RESIDUAL = 1e-6


class Lp(NamedTuple):
    """Its arrays have room for more rows and columns than the `counters` say."""

    counters: Indices1
    matrix: Floats1
    """Row after row, each with room for all columns."""
    inverse: Floats1
    """Of the basis, column after column."""

    # By column.
    cost: Floats1
    most: Floats1
    position: Indices1
    """In the basis."""
    way: Floats1
    """In which it can enter: 1 from 0, and −1 from its most. It is 0 if it is basic or cannot move."""
    reduced_cost: Floats1
    weight: Floats1
    """Devex's estimate of the squared length of its edge."""
    ratio: Floats1
    """Its entry in the tableau's pivot row."""

    # By row, or by position in the basis.
    limit: Floats1
    duals: Floats1
    basis: Indices1
    basic_value: Floats1
    direction: Floats1
    """The entering column, in terms of the basis."""


def begin(lp: Lp, inequalities: int, rows: int) -> None:
    """With a slack column for each row, as the basis. The rows after the `inequalities` allow no slack."""
    lp.counters[ROWS] = rows
    lp.counters[COLUMNS] = 0
    for entry in range(rows * rows):
        lp.inverse[entry] = 0.0
    for row in range(rows):
        add_column(lp, 0.0, inf if row < inequalities else 0.0)
        put(lp, row, 1.0)
        lp.position[row] = row
        lp.way[row] = 0.0
        lp.basis[row] = row
        lp.basic_value[row] = lp.limit[row]
        lp.inverse[row * rows + row] = 1.0


def add_column(lp: Lp, cost: float, most: float) -> int:
    """An empty one, at 0. Returns its number."""
    column = lp.counters[COLUMNS]
    lp.counters[COLUMNS] += 1
    lp.cost[column] = cost
    lp.most[column] = most
    lp.position[column] = NOT_BASIC
    lp.way[column] = 1.0
    for row in range(lp.counters[ROWS]):
        lp.matrix[row * len(lp.cost) + column] = 0.0
    return column


def put(lp: Lp, row: int, value: float) -> None:
    """Add to an entry of the newest column."""
    lp.matrix[row * len(lp.cost) + lp.counters[COLUMNS] - 1] += value


def force_in(lp: Lp, entering: int, position: int) -> None:
    """Take the place of a slack, whatever that does to the cost and to the others' bounds."""
    rows = lp.counters[ROWS]
    _find_direction(lp, entering)
    step = lp.basic_value[position] / lp.direction[position]
    add_times(lp.basic_value[:rows], -step, lp.direction[:rows])
    _exchange(lp, entering, position, step, 1.0)


def value_of(lp: Lp, column: int) -> float:
    if lp.position[column] != NOT_BASIC:
        return lp.basic_value[lp.position[column]]
    return lp.most[column] if lp.way[column] < 0 else 0.0


def objective(lp: Lp) -> float:
    total = 0.0
    for column in range(lp.counters[COLUMNS]):
        total += lp.cost[column] * value_of(lp, column)
    return total


def optimise(lp: Lp, tolerance: float, most_pivots: int) -> bool:
    """From a feasible basis, until no reduced cost is below −`tolerance`. False if that fails."""
    is_fresh = False
    entering = NOT_BASIC
    for _ in range(most_pivots):
        if entering != NOT_BASIC:
            if not _step(lp, entering):
                return False
            is_fresh = False
        elif is_fresh:
            return _keeps_rows(lp)
        else:  # at the start, and at the end since updates gather rounding errors
            _price_anew(lp)
            is_fresh = True
        entering = _entering(lp, tolerance)
    return False


def _price_anew(lp: Lp) -> None:
    rows = lp.counters[ROWS]
    columns = lp.counters[COLUMNS]
    for position in range(rows):
        lp.direction[position] = lp.cost[lp.basis[position]]
    for column in range(columns):
        lp.reduced_cost[column] = lp.cost[column]
        lp.weight[column] = 1.0
    for row in range(rows):
        dual = lp.cost[row]  # if its slack is basic
        if lp.position[row] == NOT_BASIC:
            dual = 0.0
            for position in range(rows):
                dual += lp.direction[position] * lp.inverse[row * rows + position]
        if dual != 0:
            first = row * len(lp.cost)
            add_times(lp.reduced_cost[:columns], -dual, lp.matrix[first : first + columns])
            lp.counters[OPERATIONS] += rows + columns
        lp.duals[row] = dual


def _entering(lp: Lp, tolerance: float) -> int:
    """The column with the steepest edge downwards, if there is one."""
    entering = NOT_BASIC
    steepest = 0.0
    for column in range(lp.counters[COLUMNS]):
        gain = -lp.way[column] * lp.reduced_cost[column]
        is_steeper = gain * abs(gain) > steepest * lp.weight[column]
        if is_steeper and gain > tolerance + _ROUNDING_IN_COST * abs(lp.cost[column]):
            entering = column
            steepest = gain * gain / lp.weight[column]
    return entering


def _step(lp: Lp, entering: int) -> bool:
    """Move a column as far as the bounds allow. False if they never stop it."""
    rows = lp.counters[ROWS]
    way = lp.way[entering]
    _find_direction(lp, entering)
    position = _leaving(lp, way)
    length = inf if position == NOT_BASIC else max(_room(lp, position, way, 0.0), 0.0)
    if min(length, lp.most[entering]) == inf:
        return False
    add_times(lp.basic_value[:rows], -way * min(length, lp.most[entering]), lp.direction[:rows])
    if lp.most[entering] <= length:
        lp.way[entering] = -way
    else:
        value = value_of(lp, entering) + way * length
        _exchange(lp, entering, position, value, 1.0 if way * lp.direction[position] > 0 else -1.0)
        _update_prices(lp, entering, position)
    return True


def _leaving(lp: Lp, way: float) -> int:
    """Of the positions that reach a bound first, give or take the tolerance, that with the largest pivot."""
    rows = lp.counters[ROWS]
    longest = inf
    for position in range(rows):
        if abs(lp.direction[position]) > _LEAST_PIVOT:
            longest = min(longest, _room(lp, position, way, _FEASIBILITY))
    leaving = NOT_BASIC
    largest = _LEAST_PIVOT
    for position in range(rows if longest < inf else 0):
        if abs(lp.direction[position]) > largest and _room(lp, position, way, 0.0) <= longest:
            leaving = position
            largest = abs(lp.direction[position])
    return leaving


def _room(lp: Lp, position: int, way: float, tolerance: float) -> float:
    """How far the entering column can move before this basic one passes a bound."""
    fall = way * lp.direction[position]
    to_bound = (
        lp.basic_value[position] if fall > 0 else lp.most[lp.basis[position]] - lp.basic_value[position]
    )
    return (to_bound + tolerance) / abs(fall)


def _find_direction(lp: Lp, entering: int) -> None:
    rows = lp.counters[ROWS]
    for position in range(rows):
        lp.direction[position] = 0.0
    for row in range(rows):
        entry = lp.matrix[row * len(lp.cost) + entering]
        if entry != 0:
            add_times(lp.direction[:rows], entry, lp.inverse[row * rows : (row + 1) * rows])


def _exchange(lp: Lp, entering: int, position: int, value: float, way_back: float) -> None:
    rows = lp.counters[ROWS]
    leaving = lp.basis[position]
    lp.position[leaving] = NOT_BASIC
    lp.way[leaving] = way_back if lp.most[leaving] > 0 else 0.0
    lp.position[entering] = position
    lp.way[entering] = 0.0
    lp.basis[position] = entering
    lp.basic_value[position] = value
    reciprocal = 1 / lp.direction[position]
    for row in range(rows):
        own = lp.inverse[row * rows : (row + 1) * rows]
        factor = own[position] * reciprocal
        if abs(factor) > _DUST:
            add_times(own, -factor, lp.direction[:rows])
            lp.counters[OPERATIONS] += 2 * rows
        else:
            factor = 0.0
        own[position] = factor


def _update_prices(lp: Lp, entered: int, position: int) -> None:
    rows = lp.counters[ROWS]
    columns = lp.counters[COLUMNS]
    ratio = lp.ratio[:columns]
    for column in range(columns):
        ratio[column] = 0.0
    for row in range(rows):
        factor = lp.inverse[row * rows + position]
        if factor != 0:
            first = row * len(lp.cost)
            add_times(ratio, factor, lp.matrix[first : first + columns])
            lp.counters[OPERATIONS] += columns
    add_times(lp.reduced_cost[:columns], -lp.reduced_cost[entered], ratio)
    weights = lp.weight[:columns]
    entered_weight = weights[entered]
    for column in range(columns):
        weights[column] = max(weights[column], ratio[column] * ratio[column] * entered_weight)
    weights[entered] = 1.0


def _keeps_rows(lp: Lp) -> bool:
    """Whether the values still solve the rows. The inverse is never computed anew, and may have drifted."""
    rows = lp.counters[ROWS]
    left = lp.direction[:rows]
    for row in range(rows):
        left[row] = lp.limit[row]
    for column in range(lp.counters[COLUMNS]):
        value = value_of(lp, column)
        for row in range(rows if value > 0 else 0):
            left[row] -= value * lp.matrix[row * len(lp.cost) + column]
    for row in range(rows):  # noqa: SIM110  (Numba has no generators)
        if not abs(left[row]) <= _MOST_RESIDUAL * (1 + abs(lp.limit[row])):
            return False
    return True
