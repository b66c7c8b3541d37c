"""What cycles need for β. New backorders are concave in a supply that falls short of earlier demand.

A solver would there weigh two distant levels, and claim less shortage than their mean has. So a few
thresholds cut each period's levels into ranges, and all weights must lie in one.
"""

from bisect import bisect_left
from math import inf, nextafter
from typing import Any

import pyomo.environ as pyo

from .cycles import spans_from, spans_into, spans_over, weighted, weights_of
from .parameters import Model
from .spans import Span


def declare_thresholds(model: Model) -> None:
    """Add a binary for each threshold, and the rows that keep a period's weights within one range."""
    thresholds = model.LEVEL_THRESHOLDS = pyo.Set(
        dimen=3, initialize=[], doc="(item, period, number), ascending"
    )
    model.level_threshold = pyo.Param(
        thresholds, within=pyo.Reals, doc="a level of each span over the period"
    )
    model.below_threshold = pyo.Var(thresholds, domain=pyo.Binary, doc="1 if all weights are on or below it")
    model.tie_weight = pyo.Var(
        thresholds, domain=pyo.NonNegativeReals, doc="the weight on it, if that counts as below"
    )
    model.weights_keep_to_range = pyo.Constraint(thresholds, rule=weights_keep_to_range)
    model.tie_needs_weight = pyo.Constraint(thresholds, rule=tie_needs_weight)
    model.deficit_never_grows = pyo.Constraint(
        model.CYCLE_ITEMS, model.PERIODS, [0, 1], rule=deficit_never_grows
    )


def _weight_between(m: Model, k: str, t: int, low: float, high: float) -> Any:
    """Sum the weights of the levels from `low` up to, but without, `high`."""
    weights = []
    for span in spans_over(m, k, t):
        levels = m.span_levels[*span]
        weights += weights_of(m, span)[bisect_left(levels, low) : bisect_left(levels, high)]
    return pyo.quicksum(weights)


def _strictly_below(m: Model, k: str, t: int, number: int) -> Any:
    return m.below_threshold[k, t, number] - m.tie_weight[k, t, number]


def weights_keep_to_range(m: Model, k: str, t: int, number: int) -> Any:
    """The weight below a threshold, with its tie, is 0 or 1. Each row builds on the last, to stay short."""
    if number == 1:
        return _weight_between(m, k, t, -inf, m.level_threshold[k, t, 1]) == _strictly_below(m, k, t, 1)
    in_range = _weight_between(m, k, t, m.level_threshold[k, t, number - 1], m.level_threshold[k, t, number])
    return _strictly_below(m, k, t, number - 1) + in_range == _strictly_below(m, k, t, number)


def tie_needs_weight(m: Model, k: str, t: int, number: int) -> Any:
    """No more weight counts as a tie than lies on the threshold itself."""
    threshold = m.level_threshold[k, t, number]
    return m.tie_weight[k, t, number] <= _weight_between(m, k, t, threshold, nextafter(threshold, inf))


def deficit_never_grows(m: Model, k: str, t: int, opens: int) -> Any:
    """Supply never falls, so neither does it fall further below the lowest threshold.

    This cuts off no plan. Without it, the relaxation lets a share of the supply drop to where β's shortage is
    flat, and lifts the rest with what that saves.
    """
    following = spans_from(m, k, t, opens)
    if t == 1 or not following or (k, t, 1) not in m.LEVEL_THRESHOLDS:
        return pyo.Constraint.Skip
    threshold = m.level_threshold[k, t, 1]

    def deficits(span: Span) -> list[float]:
        return [threshold - level if level < threshold else 0 for level in m.span_levels[*span]]

    return weighted(m, following, deficits) <= weighted(m, spans_into(m, k, t, opens), deficits)
