"""Lots of any size, by sequential linear programming in a trust region (Griffith and Stewart 1961).

Each cycle has its own region around its cumulative production. The region grows when a step runs to its edge
and shrinks otherwise, and the chords' error vanishes with it.
"""

import numpy as np

from ...problem.arrays import Floats
from ...problem.demand.demand import FAR
from ..plant.schedule import Schedule, better_of
from ..run import Run
from .step import Sizing

STEPS = np.array([-1, -1 / 4, -1 / 16, 0, 1 / 16, 1 / 4, 1])
"""The chords' ends, as shares of the radius. Short ones near the centre give the last digits."""

ROUGH = 1e-4
"""Above this precision the lots come from a pricing grid, and need only a small region of even chords."""

_EVEN_STEPS = np.array([-1, -0.55, -0.22, 0, 0.22, 0.55, 1])
_FINE = 1e-5  # below this precision, one step without a gain may be bad luck

# Radii are in periods of demand.
_FIRST_RADIUS = 1 / 2
_FIRST_RADIUS_IF_NEAR = 1 / 7
_LEAST_RADIUS = 1e-5
_AT_THE_EDGE = 0.9  # of the radius
_GROWTH_AT_THE_EDGE = 3  # times the step
_GROWTH_INSIDE = 2
_MOST_SHRINKING = 5

_LESS_VIOLATION = 0.98
_STALLS_WHILE_INFEASIBLE = 3


def in_any_size(sizing: Sizing, lots: Floats, run: Run, precision: float) -> Schedule:
    """The best lots found from these. Steps stop once they gain less than `precision` of the cost."""
    best = sizing.schedule(sizing.cumulative(lots), lots)
    if _is_due_before_first_setup(sizing):
        return best
    unit = sizing.plant.quantity_unit[sizing.cycles.item]
    is_near = precision > ROUGH and not best.violation
    radius = unit * (_FIRST_RADIUS_IF_NEAR if is_near else _FIRST_RADIUS)
    steps = _EVEN_STEPS if is_near else STEPS
    stalls = 0
    for _ in range(run.parameters.most_polish_rounds):
        trial = sizing.step(best, trial_points(sizing, best, radius[:, None] * steps), run)
        if trial is None:
            break
        move = np.abs(sizing.cumulative(trial.lots) - sizing.cumulative(best.lots))
        stalls = 0 if _gains(trial, best, precision) else stalls + 1
        best = better_of(trial, best)
        if stalls >= _most_stalls(best, precision):
            break
        radius = np.maximum(_next_radius(radius, move), _LEAST_RADIUS * unit)
    return best


def trial_points(sizing: Sizing, current: Schedule, moves: Floats) -> Floats:
    """For each cycle, sorted: the `moves` from its cumulative production, and the nearest kink among them.

    A plan that breaks rows or rules may be far from any that does not, so it also gets far points.
    """
    cycles = sizing.cycles
    cumulative = sizing.cumulative(current.lots)
    least = np.minimum(cycles.least, cumulative)
    most = np.maximum(cycles.most, cumulative)
    near = cumulative[:, None] + moves
    points = [near, cycles.nearest_kink(cumulative).clip(near[:, 0], near[:, -1])]
    if current.violation:
        points += [cycles.least, most, cycles.at_scores(np.array([0, FAR]))]
    return np.sort(np.column_stack(points).clip(least[:, None], most[:, None]))


def _is_due_before_first_setup(sizing: Sizing) -> bool:
    has_begun = np.logical_or.accumulate(sizing.setup.any(axis=1), axis=1)
    return bool(((sizing.plant.least_cumulative > 0) & ~has_begun).any())


def _gains(trial: Schedule, best: Schedule, precision: float) -> bool:
    if best.violation:
        return trial.violation < _LESS_VIOLATION * best.violation
    return not trial.violation and trial.cost < best.cost - precision * abs(best.cost)


def _most_stalls(best: Schedule, precision: float) -> int:
    if best.violation:
        return _STALLS_WHILE_INFEASIBLE
    return 2 if precision < _FINE else 1


def _next_radius(radius: Floats, move: Floats) -> Floats:
    inside = np.maximum(_GROWTH_INSIDE * move, radius / _MOST_SHRINKING)
    return np.where(move > _AT_THE_EDGE * radius, _GROWTH_AT_THE_EDGE * move, inside)
