"""The `cycles` formulation: each item takes one path of spans (compare Tunc, Kilic, Tarim and Rossi 2018).

A span on the path has weights on its supply levels, which add up to 1. `spans.py` says what a span is.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import compress
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import LinearExpression

from .lots import start_for
from .parameters import Model, optional
from .spans import Span


def declare_cycles(model: Model) -> None:
    """These come before `supply`, stock and shortage, which are sums over the weights."""
    _declare_spans(model)
    model.span_used = pyo.Var(model.SPANS, domain=pyo.Binary, doc="1 if it is on its item's path")
    model.level_weight = pyo.Var(model.SPAN_LEVELS, domain=pyo.NonNegativeReals)
    model.index_spans = pyo.BuildAction(rule=_index_spans)
    cells = model.CYCLE_ITEMS, model.PERIODS
    model.weights_add_up = pyo.Constraint(model.SPANS, rule=weights_add_up)
    model.path_begins = pyo.Constraint(model.CYCLE_ITEMS, rule=path_begins)
    model.path_goes_on = pyo.Constraint(*cells, [0, 1], rule=path_goes_on)
    model.cycle_needs_setup = pyo.Constraint(*cells, rule=cycle_needs_setup)
    model.cycle_keeps_level = pyo.Constraint(*cells, rule=cycle_keeps_level)


def _declare_spans(model: Model) -> None:
    model.CYCLE_ITEMS = pyo.Set(dimen=1, initialize=[], doc="the others have segments")
    model.SPANS = pyo.Set(dimen=5, initialize=[], doc="(item, first, last, opens, closes)")
    model.span_levels = pyo.Param(model.SPANS, within=pyo.Any, doc="what free lots have brought, ascending")
    model.span_stock = pyo.Param(model.SPANS, within=pyo.Any, doc="by its period, then by its level")
    model.span_shortage = pyo.Param(model.SPANS, within=pyo.Any, doc="by its period, then by its level")
    model.SPAN_LEVELS = pyo.Set(dimen=6, initialize=_span_levels, doc="(span, level)")


def _span_levels(m: Model) -> list[tuple[Any, ...]]:
    return [(*span, number + 1) for span in m.SPANS for number in range(len(m.span_levels[span]))]


def _index_spans(m: Model) -> None:
    m._spans_over = defaultdict(list)
    m._weights_of = defaultdict(list)
    for span in m.SPANS:
        k, first, last, *_ = span
        for t in range(first, last + 1):
            m._spans_over[k, t].append(span)
    for index, weight in m.level_weight.items():
        m._weights_of[index[:-1]].append(weight)


def is_in_cycles(m: Model, k: str) -> bool:
    """Tell whether an item has spans in place of segments."""
    return bool(spans_over(m, k, 1))


def spans_over(m: Model, k: str, t: int) -> list[Span]:
    """List the spans that period `t` lies in. An item that has segments has none."""
    return [Span(*index) for index in optional(m, "_spans_over").get((k, t), ())]


def spans_from(m: Model, k: str, t: int, opens: int) -> list[Span]:
    """List the spans that begin in `t` and open a cycle, or with `opens=0` go on with one."""
    return [span for span in spans_over(m, k, t) if span.first == t and span.opens == opens]


def spans_into(m: Model, k: str, t: int, opens: int) -> list[Span]:
    """List those that `spans_from` can follow."""
    return [span for span in spans_over(m, k, t - 1) if span.last == t - 1 and span.closes == opens]


def weights_of(m: Model, span: Span) -> list[Any]:
    """List a span's weight variables, in the order of its levels."""
    return m._weights_of[span]


def weighted(m: Model, spans: Iterable[Span], by_level: Callable[[Span], Iterable[float]]) -> Any:
    """Sum a figure over the spans' levels, each by its weight."""
    figures: list[float] = []
    weights: list[Any] = []
    for span in spans:
        own = list(by_level(span))
        figures += filter(None, own)
        weights += compress(weights_of(m, span), own)
    return LinearExpression(linear_coefs=figures, linear_vars=weights) if weights else 0


def level_of(m: Model, spans: Iterable[Span]) -> Any:
    """Sum the spans' supply levels, each by its weight."""
    return weighted(m, spans, lambda span: m.span_levels[*span])


def level_in_cycles(m: Model, k: str, t: int) -> Any:
    """Give what free lots have brought by `t`. It is 0 for an item that has segments."""
    return level_of(m, spans_over(m, k, t))


def stock_in_cycles(m: Model, k: str, t: int) -> Any:
    """Give the tabulated stock at the weighted levels. It is 0 for an item that has segments."""
    return weighted(m, spans_over(m, k, t), lambda span: m.span_stock[*span][t - span.first])


def shortage_in_cycles(m: Model, k: str, t: int) -> Any:
    """Give the tabulated shortage at the weighted levels. It is 0 for an item that has segments."""
    return weighted(m, spans_over(m, k, t), lambda span: m.span_shortage[*span][t - span.first])


def _used(m: Model, spans: Iterable[Span]) -> Any:
    return sum(m.span_used[*span] for span in spans)


def weights_add_up(m: Model, *span: Any) -> Any:
    """A span's weights add up to 1 on the path, and to 0 off it."""
    return pyo.quicksum(weights_of(m, Span(*span))) == m.span_used[span]


def path_begins(m: Model, k: str) -> Any:
    """Exactly one span covers an item's first period."""
    return _used(m, spans_over(m, k, 1)) == 1


def path_goes_on(m: Model, k: str, t: int, opens: int) -> Any:
    """After a span that closes a cycle comes one that opens the next; after any other, one that goes on."""
    if t == 1:
        return pyo.Constraint.Skip
    return _used(m, spans_into(m, k, t, opens)) == _used(m, spans_from(m, k, t, opens))


def cycle_needs_setup(m: Model, k: str, t: int) -> Any:
    """Each setup opens a cycle, even if its lot is 0. With routes, a setup and a carry may share one."""
    opening = spans_from(m, k, t, opens=1)
    if not opening:
        return pyo.Constraint.Skip
    start = start_for(m, k, t)
    if k in m.CARRY_ITEMS:
        return _used(m, opening) <= m.setup[k, start] + m.carried[k, start]
    return _used(m, opening) == m.setup[k, start]


def cycle_keeps_level(m: Model, k: str, t: int) -> Any:
    """Within a long cycle no lot arrives. `lot_adds_to_supply` then makes each lot the rise between two."""
    going_on = spans_from(m, k, t, opens=0)
    if not any(m.span_levels[*span][-1] for span in going_on):
        return pyo.Constraint.Skip
    return level_of(m, going_on) == level_of(m, spans_into(m, k, t, opens=0))
