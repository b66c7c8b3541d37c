"""The values that a plan gives to the variables of the `cycles` formulation."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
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
    path = set(path_through(k, opens_cycle, exists=lambda span: tuple(span) in model.SPANS))
    for t in periods:
        level = levels[t - 1]
        for span in spans_over(model, k, t):
            if span.first == t:
                yield from _span_values(model, span, level if span in path else None)
        number = 1
        while (k, t, number) in optional(model, "THRESHOLDS"):
            yield model.below_threshold[k, t, number], int(level < model.threshold[k, t, number])
            number += 1


def _opens_cycle(model: Model, k: str, t: int, is_ready: Sequence[bool]) -> bool:
    start = start_for(model, k, t)
    return start is not None and is_ready[start - 1] and bool(spans_from(model, k, t, opens=1))


def _span_values(model: Model, span: Span, level: float | None) -> Iterator[tuple[Any, float]]:
    """A span that is not on the path has no `level`."""
    yield model.span_used[*span], int(level is not None)
    shares = {} if level is None else shares_of(model.span_levels[*span], level)
    for number, weight in enumerate(weights_of(model, span)):
        yield weight, shares.get(number, 0.0)


def shares_of(levels: Sequence[float], level: float) -> dict[int, float]:
    """Weigh the two `levels` around this one, by their positions.

    Above the highest, the last chord goes on with a weight over 1, so that `supply` is right for any plan.
    """
    if len(levels) == 1:
        return {0: 1.0}
    if level <= (1 + _ROUNDING) * levels[-1]:
        level = min(level, levels[-1])
    upper = min(bisect_right(levels, level), len(levels) - 1)
    share = (level - levels[upper - 1]) / (levels[upper] - levels[upper - 1])
    return {upper - 1: 1 - share, upper: share}
