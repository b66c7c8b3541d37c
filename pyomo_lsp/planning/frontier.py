"""The price of service: cost against the target."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..methods.gate import judged
from ..methods.options import Options
from ..problem.errors import InputError
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.result import Interrupted, Result
from .solving import checked, solve_with, split_options


class FrontierInterrupted(Interrupted):
    """`results` holds the points so far, the interrupted one included."""

    results: list[Result]


def frontier(
    instance: Instance, targets: Iterable[float | str], *, with_separate: bool = False, **options: Any
) -> list[Result]:
    """A result for each target, lowest first; then again with separate scope, if asked.

    `options` are those of `solve`; the time limit is for each point. Cost never falls as the target rises.
    """
    instance, solving = split_options(checked(instance), options)
    levels = sorted({instance.with_service(target=target).service.target or 0 for target in targets})
    if not levels:
        raise InputError("targets is empty; give some, such as 90%,95%,98%")
    scopes = ["aggregate", "separate"] if with_separate else [instance.service.scope]
    points: list[Result] = []
    try:
        for scope in scopes:
            for level in levels:
                points.append(
                    solve_with(instance.with_service(target=level, scope=scope), solving, explain=False)
                )
    except Interrupted as stop:
        partial = FrontierInterrupted(stop.result)
        partial.results = _shared([*points, stop.result], solving)
        raise partial from None
    return _shared(points, solving)


def _is_stricter(one: Result, other: Result) -> bool:
    """Whether every plan for `one` is also a plan for `other`."""
    a, b = one.instance.service, other.instance.service
    return (a.target or 0) >= (b.target or 0) and (
        a.scope == b.scope or (a.scope == "separate" and bool(shop_of(other.instance).weight.all()))
    )


def _shared(points: list[Result], options: Options) -> list[Result]:
    """Give each point the cheapest plan of the stricter ones, and the highest bound of the laxer ones."""
    shared = []
    for point in points:
        plans = [
            o
            for o in points
            if o.evaluation and (o.evaluation.feasible or o is point) and _is_stricter(o, point)
        ]
        bounds = [o.lower_bound for o in points if o.lower_bound is not None and _is_stricter(point, o)]
        cheapest = min(plans, key=lambda other: (other.cost, other is not point), default=point)
        bound = max(bounds, default=None)
        if (
            cheapest.plan is None
            or (cheapest is point and bound == point.lower_bound)
            or point.status == "best_effort"
        ):
            shared.append(point)
            continue
        objective = point.model_objective if cheapest is point else None
        point = replace(point, lower_bound=bound, warnings=[], model_objective=objective)
        shared.append(judged(point, cheapest.plan, evaluate(point.instance, cheapest.plan), options.gap))
    return shared
