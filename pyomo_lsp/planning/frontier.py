"""The price of service: cost against the target."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..methods.gate import judged
from ..methods.options import Options
from ..problem.arguments import checked_list
from ..problem.errors import InputError
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.result import Interrupted, Result
from .frontier_points import Frontier
from .solving import checked, solve_with, split_options


class FrontierInterrupted(Interrupted):
    """`results` holds the points so far, the interrupted one included."""

    results: Frontier


def frontier(
    instance: Instance, targets: Iterable[float | str], *, with_separate: bool = False, **options: Any
) -> Frontier:
    """Solve for each of several service targets, such as `[0.9, "95%"]`, to see what service costs.

    Gives a list with a `Result` for each target, lowest first, which prints as a table and has
    `to_dataframe()`. Cost never falls as the target rises. With `with_separate`, the targets are solved for
    all items together, and then again for each item on its own.

    `options` are those of `solve`; the time limit is for each point. Raises what `solve` does.
    """
    instance, settings = split_options(checked(instance), options)
    targets = checked_list("targets", targets, "give one such as [0.9, '95%']")
    # As in `with_service`, None is the instance's own target.
    levels = sorted({instance.with_service(target=target).service.target or 0 for target in targets})
    if not levels:
        raise InputError("targets is empty; give some, such as 90%,95%,98%")
    scopes = ["aggregate", "separate"] if with_separate else [instance.service.scope]
    points: list[Result] = []
    try:
        for scope in scopes:
            for level in levels:
                promised = instance.with_service(target=level, scope=scope)
                points.append(solve_with(promised, settings, explain=False))
    except Interrupted as stop:
        interrupted = FrontierInterrupted(stop.result)
        interrupted.results = _pooled([*points, stop.result], settings)
        raise interrupted from None
    return _pooled(points, settings)


def _pooled(points: list[Result], options: Options) -> Frontier:
    """Give each point the cheapest plan of the stricter ones, and the highest bound of the laxer ones."""
    # An item without demand has no level of its own, yet its shortage counts in the aggregate.
    # A component that is only used has no shortage either.
    shop = shop_of(points[0].instance)
    all_have_demand = bool(((shop.weight > 0) | shop.is_only_used).all())

    def is_stricter(one: Result, other: Result) -> bool:
        """Whether every plan for `one` is also a plan for `other`."""
        own = one.instance.service
        others = other.instance.service
        covers_scope = own.scope == others.scope or (own.scope == "separate" and all_have_demand)
        return covers_scope and (own.target or 0) >= (others.target or 0)

    pooled = Frontier()
    for point in points:
        stricter = [other for other in points if other is not point and is_stricter(other, point)]
        laxer = [other for other in points if is_stricter(point, other)]
        pooled.append(_improved(point, stricter, laxer, options.gap))
    return pooled


def _improved(point: Result, stricter: list[Result], laxer: list[Result], gap: float) -> Result:
    if point.status == "best_effort":
        return point
    # The point comes first, so that it keeps its own plan in a tie.
    candidates = [point] if point.evaluation else []
    candidates += [other for other in stricter if other.evaluation and other.evaluation.feasible]
    cheapest = min(candidates, key=lambda candidate: candidate.cost or 0, default=point)
    bound = max((other.lower_bound for other in laxer if other.lower_bound is not None), default=None)
    if cheapest.plan is None or (cheapest is point and bound == point.lower_bound):
        return point
    objective = point.model_objective if cheapest is point else None
    unjudged = replace(point, lower_bound=bound, warnings=[], model_objective=objective)
    return judged(unjudged, cheapest.plan, evaluate(point.instance, cheapest.plan), gap)
