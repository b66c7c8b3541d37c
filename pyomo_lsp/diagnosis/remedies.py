"""What a planner can do about an infeasible instance. Every figure is backed by a plan."""

import numpy as np

from ..methods.plant.translation import plan_of, plant_of
from ..methods.run import Run
from ..methods.solve import asks_the_impossible
from ..problem.errors import listed, quoted
from ..problem.evaluation import evaluate
from ..problem.instance import Instance
from ..problem.levels import amount, percent
from ..problem.plan import Plan
from ..problem.result import Diagnosis
from ..problem.shop import shop_of
from ..problem.tolerance import TOLERANCE, shortfall
from .capacity import capacity_advice, extra_capacity
from .levels import reachable_level
from .reach import rule_causes
from .softening import least_missed, missing_promises, own_promises, without

_MOST_NAMED = 5
_NEAREST = "--best-effort gives the plan that comes nearest."


def diagnose(instance: Instance, run: Run) -> Diagnosis:
    if names := asks_the_impossible(instance):
        setting = "target" if instance.service.target == 1 else "min_service"
        return Diagnosis(
            f"A {setting} of 100% means no shortage at all, and no stock can promise that while demand is "
            f"uncertain, as it is for {listed(names)}. Choose a {setting} below 100%, such as 99%, or set "
            "demand_std to 0 if demand is certain."
        )
    run.report("diagnosing")
    plant, target = plant_of(instance), instance.service.target
    rules = rule_causes(instance, plant)
    level, whatever_the_target = reachable_level(instance, run.share(0.4)) if target else (None, True)
    goal = (
        f"meets the target of {percent(target)}"
        if target and not whatever_the_target
        else "keeps every promise"
    )
    if rules:
        sentences, extra = [f"No plan {goal}, and more capacity would not help.", *rules], None
    else:
        sentences = [
            f"No plan {goal} within the capacity.",
            *_promise_causes(instance, whatever_the_target, run.share(0.4)),
        ]
        extra = extra_capacity(plant, run)
        not_found = "No plan was found with more capacity either, so no figure is given for that."
        sentences.append(not_found if extra is None else capacity_advice(instance, extra))
    sentences += _level_advice(instance, level, whatever_the_target)
    sentences += ["A longer time limit may find better remedies."] * run.clock.signals.ran_out
    return Diagnosis(
        " ".join([*sentences, _NEAREST]),
        level if level and level > 0 else None,
        None if extra is None else extra.sum(axis=0).tolist(),
        None
        if extra is None
        else {r.name: row.tolist() for r, row in zip(instance.resources, extra, strict=False)} or None,
    )


def _level_advice(instance: Instance, level: float | None, whatever_the_target: bool) -> list[str]:
    who = "every item" if instance.service.scope == "separate" else "a plan"
    if level is None:
        return ["A lower target would not help."] * bool(whatever_the_target and instance.service.target)
    if level <= 0:
        return [f"No lower target was found to help: {who} would have to be allowed a level of 0%."]
    return [f"The highest service level that {who} was found to reach is {percent(level)}."]


def _promise_causes(instance: Instance, whatever_the_target: bool, run: Run) -> list[str]:
    """Blame a promise if a plan exists without it; or all of them together, if no lower target helps."""
    promises = own_promises(instance)
    if whatever_the_target:
        instance = without(instance, ["target"])
    for missed in [[promise] for promise in promises] + [promises] * (
        whatever_the_target and len(promises) > 1
    ):
        schedule = least_missed(missing_promises(instance, missed), run.share(1 / len(promises))).schedule
        if schedule and evaluate(without(instance, missed), plan := plan_of(instance, schedule)).feasible:
            return [cause for promise in missed if (cause := _cause(instance, promise, plan))]
    return []


def _cause(instance: Instance, promise: str, plan: Plan) -> str | None:
    shop, names = shop_of(instance), instance.item_names
    if promise == "min_service":
        levels, floors = evaluate(instance, plan).item_service_level, instance.min_service
        opening = "The items' own floors (min_service) are the cause"
        details = [
            f"{quoted(names[k])} reaches {percent(max(levels[k], 0))} of its {percent(floors[k])}"
            for k in np.flatnonzero(levels < floors - TOLERANCE)
        ]
    else:
        missing, opening = (
            shortfall(shop.supply_rules[promise], shop.supply(plan), TOLERANCE),
            f"The cause is {promise}",
        )
        details = [
            f"{quoted(names[k])} is {amount(missing[k].max())} short in period "
            f"{instance.periods[missing[k].argmax()]}"
            for k in np.flatnonzero(missing.any(axis=1))
        ]
    more = f", and {len(details) - _MOST_NAMED:,} more fall short" if len(details) > _MOST_NAMED else ""
    return f"{opening}: {', '.join(details[:_MOST_NAMED])}{more}." if details else None
