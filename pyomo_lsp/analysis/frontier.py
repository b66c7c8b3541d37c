"""The price of service: cost against the target."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..methods.options import Options
from ..problem.advice import demand_warnings, plan_warnings
from ..problem.errors import InputError
from ..problem.evaluation import evaluate
from ..problem.instance import Instance
from ..problem.result import Interrupted, Result, relative_gap
from .planning import checked, solve_with, split_options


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
    levels = sorted({instance.with_service(target=target).service.target for target in targets})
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
    return a.target >= b.target and (
        a.scope == b.scope or (a.scope == "separate" and bool(other.instance._weight.all()))
    )


def _shared(points: list[Result], options: Options) -> list[Result]:
    """Give each point the cheapest plan of the stricter ones, and the highest bound of the laxer ones."""
    shared = []
    for point in points:
        plans = [other for other in points if other.plan and _is_stricter(other, point)]
        bounds = [o.lower_bound for o in points if o.lower_bound is not None and _is_stricter(point, o)]
        if not plans:
            shared.append(point)
            continue
        cheapest = min(plans, key=lambda other: (other.cost, other is not point))
        assert cheapest.plan and cheapest.cost is not None
        if cheapest is not point:
            figures = evaluate(point.instance, cheapest.plan)
            warnings = plan_warnings(point.instance, cheapest.plan, figures) + demand_warnings(point.instance)
            point = replace(
                point, plan=cheapest.plan, evaluation=figures, warnings=warnings, model_objective=None
            )
        bound = min(max(bounds), cheapest.cost) if bounds else None
        gap = relative_gap(cheapest.cost, bound)
        is_optimal = gap is not None and gap <= options.gap
        shared.append(replace(point, lower_bound=bound, status="optimal" if is_optimal else "feasible"))
    return shared
