"""What cycles need for β. New backorders are concave in a supply that falls short of earlier demand.

A solver would there weigh two distant levels, and claim less shortage than their mean has. So a few
thresholds cut each period's levels into ranges, and all weights must lie in one.
"""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from .cycles import spans_from, spans_into, spans_over, weighted
from .parameters import Model
from .spans import Span


def declare_thresholds(model: Model) -> None:
    model.THRESHOLDS = pyo.Set(dimen=3, initialize=[], doc="(item, period, number), ascending")
    model.threshold = pyo.Param(
        model.THRESHOLDS, within=pyo.Reals, doc="a level of each span over the period"
    )
    model.below_threshold = pyo.Var(model.THRESHOLDS, domain=pyo.Binary)
    model.weights_keep_above = pyo.Constraint(model.THRESHOLDS, rule=weights_keep_above)
    model.weights_keep_below = pyo.Constraint(model.THRESHOLDS, rule=weights_keep_below)
    model.deficit_never_grows = pyo.Constraint(
        model.CYCLE_ITEMS, model.PERIODS, [0, 1], rule=deficit_never_grows
    )


def _mean_of(m: Model, spans: list[Span], figure: Callable[[float], float]) -> Any:
    return weighted(m, spans, lambda span: map(figure, m.span_levels[*span]))


def weights_keep_above(m: Model, k: str, t: int, number: int) -> Any:
    threshold = m.threshold[k, t, number]
    below = _mean_of(m, spans_over(m, k, t), lambda level: int(level < threshold))
    return below <= m.below_threshold[k, t, number]


def weights_keep_below(m: Model, k: str, t: int, number: int) -> Any:
    threshold = m.threshold[k, t, number]
    not_above = _mean_of(m, spans_over(m, k, t), lambda level: int(level <= threshold))
    return not_above >= m.below_threshold[k, t, number]


def deficit_never_grows(m: Model, k: str, t: int, opens: int) -> Any:
    """Supply never falls, so neither does it fall further below the lowest threshold.

    This cuts off no plan. Without it, the relaxation lets a share of the supply drop to where β's shortage is
    flat, and lifts the rest with what that saves.
    """
    following = spans_from(m, k, t, opens)
    if t == 1 or not following or (k, t, 1) not in m.THRESHOLDS:
        return pyo.Constraint.Skip
    threshold = m.threshold[k, t, 1]

    def deficit(level: float) -> float:
        return max(threshold - level, 0)

    return _mean_of(m, following, deficit) <= _mean_of(m, spans_into(m, k, t, opens), deficit)
