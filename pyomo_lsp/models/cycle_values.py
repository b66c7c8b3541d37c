"""The values that a plan gives to the variables of the `cycles` formulation."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from .cycles import spans_from, spans_over, weights_of
from .lots import start_for
from .parameters import Model, optional
from .spans import Span, path_through

_ROUNDING = 1e-9  # the share by which rounding alone may pass the highest level


def cycle_values(
    model: Model, k: str, is_ready: Sequence[bool], levels: Sequence[float]
) -> Iterator[tuple[Any, float]]:
    """Both are by period: whether a lot may start, and what free lots have brought so far."""
    periods = sorted(model.PERIODS)
    opens_cycle = [_opens_cycle(model, k, t, is_ready) for t in periods]
    path = list(path_through(k, opens_cycle, exists=lambda span: tuple(span) in model.SPANS))
    for span in path:
        share_of = shares_of(model.span_levels[*span], levels[span.first - 1])
        yield from _span_values(model, span, share_of)
        for t in span.periods:
            yield from _threshold_values(model, k, t, share_of)
    for t in periods:
        for span in spans_over(model, k, t):
            if span.first == t and span not in path:
                yield from _span_values(model, span, {})


def _opens_cycle(model: Model, k: str, t: int, is_ready: Sequence[bool]) -> bool:
    start = start_for(model, k, t)
    return start is not None and is_ready[start - 1] and bool(spans_from(model, k, t, opens=1))


def _span_values(model: Model, span: Span, share_of: dict[float, float]) -> Iterator[tuple[Any, float]]:
    """A span that is not on the path has no shares."""
    yield model.span_used[*span], int(bool(share_of))
    for level, weight in zip(model.span_levels[*span], weights_of(model, span), strict=True):
        yield weight, share_of.get(level, 0.0)


def _threshold_values(
    model: Model, k: str, t: int, share_of: dict[float, float]
) -> Iterator[tuple[Any, float]]:
    for number in count(1):
        index = (k, t, number)
        if index not in optional(model, "LEVEL_THRESHOLDS"):
            return
        is_below = min(share_of) < model.level_threshold[index]
        yield model.below_threshold[index], int(is_below)
        yield model.tie_weight[index], share_of.get(model.level_threshold[index], 0.0) if is_below else 0.0


def shares_of(levels: Sequence[float], level: float) -> dict[float, float]:
    """Weigh the two `levels` around this one, so that it is their mean.

    Above the highest, the last chord goes on with a weight over 1, so that `supply` is right for any plan.
    """
    if len(levels) == 1:
        return {levels[0]: 1.0}
    if level <= (1 + _ROUNDING) * levels[-1]:
        level = min(level, levels[-1])
    upper = min(bisect_right(levels, level), len(levels) - 1)
    share = (level - levels[upper - 1]) / (levels[upper] - levels[upper - 1])
    return {levels[upper - 1]: 1 - share, levels[upper]: share}
