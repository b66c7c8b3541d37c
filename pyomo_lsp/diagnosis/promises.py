"""The fewest promises to ease that give a plan, each brought down to what that plan reaches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from ..methods.plant.translation import plan_of
from ..methods.run import Run
from ..problem.arrays import Floats
from ..problem.errors import quoted
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Remedy
from ..problem.tolerance import TOLERANCE, shortfall
from ..problem.violations import missing_supply
from .cure import Cure, least_cure
from .figures import amount_in_full, first_few, level_rounded_down, percent_in_full, rounded_up, tidy
from .rationing import is_large_bill, plan_without_search, rationed_plan
from .softening import all_promises, missing_promises, own_promises, roughly_least_missed

_NOT_SET = -np.inf
_BY_ITEM = ("min_service", "min_alpha", "safety_stock")
_MOST_TO_UNDO = 6  # each takes a search
_TIME_FOR_A_COMBINATION = 0.5  # of what is left
_TIME_FOR_FIRST_PLAN = 0.6


def each_eased_alone(instance: Instance, run: Run) -> list[Remedy]:
    """A remedy for each promise, beside the target, that is the whole cause."""
    promises = own_promises(instance)
    remedies = [
        _easing(instance, [promise], run.share(1 / (len(promises) - done)))
        for done, promise in enumerate(promises)
    ]
    return [remedy for remedy in remedies if remedy]


def fewest_eased_together(instance: Instance, run: Run) -> Remedy | None:
    promises = all_promises(instance)
    for count in range(2, len(promises) + 1):
        for some in combinations(promises, count):
            if remedy := _easing(
                instance, some, run.share(_TIME_FOR_A_COMBINATION) if count < len(promises) else run
            ):
                return remedy
    return None


def _easing(instance: Instance, promises: Sequence[str], run: Run) -> Remedy | None:
    plan, is_searched = _nearest_without(instance, promises, run.share(_TIME_FOR_FIRST_PLAN))
    if plan is None:
        return None
    reached = _Reached.by(instance, plan)

    def eased(share: float) -> Instance:
        changed = instance
        for promise in promises:
            changed = _PROMISES[promise].ease(changed, reached, share)
        return changed

    if not is_searched and not Cure.without_repair(eased(1.0), plan, run):
        return None
    cure = least_cure(eased, plan, run)
    if cure is None:
        return None
    cure = _with_needless_changes_undone(instance, cure, run)
    changes = [change for key in promises if (change := _PROMISES[key].describe(instance, cure.instance))]
    if not changes:
        return None
    message = ", and ".join(changes)
    return cure.remedy(instance, f"{message[0].upper()}{message[1:]}.")


def _nearest_without(instance: Instance, promises: Sequence[str], run: Run) -> tuple[Plan | None, bool]:
    """A plan that misses only those promises, and whether a search found it. Other plans are not checked."""
    if plan := plan_without_search(instance, promises):
        return plan, False
    if schedule := roughly_least_missed(missing_promises(instance, promises), run).schedule:
        return plan_of(instance, schedule), True
    if is_large_bill(instance):
        return rationed_plan(instance, promises), False
    return None, False


def _with_needless_changes_undone(instance: Instance, cure: Cure, run: Run) -> Cure:
    """The nearest plan spreads its misses, although some items could keep their promises."""
    changes = [
        (key, k)
        for key in _BY_ITEM
        for k in np.unique(np.nonzero(getattr(cure.instance, key) != getattr(instance, key))[0])
    ]
    if len(changes) > _MOST_TO_UNDO:
        return cure
    for key, k in changes:
        restored: dict[str, Any] = {key: np.array(getattr(cure.instance, key))}
        restored[key][k] = getattr(instance, key)[k]
        trial = replace(cure.instance, **restored)
        if trial != instance and not run.clock.expired():
            cure = Cure.found(trial, run) or cure
    return cure


@dataclass(frozen=True)
class _Reached:
    """What a plan gives in place of each promise. The arrays are by item."""

    target: float
    service: Floats
    alpha: Floats
    plan: Plan

    @classmethod
    def by(cls, instance: Instance, plan: Plan) -> "_Reached":
        shop = shop_of(instance)
        figures = evaluate(instance, plan)
        supply = shop.supply(plan)
        levels = figures.item_service_level
        is_reached = np.arange(shop.periods) >= shop.first_reached[:, None]
        chance_of_backlog = np.where(is_reached, shop.demand[:, 1:].tail(supply)[1], 0)
        target = float(levels.min()) if instance.service.scope == "separate" else figures.service_level
        return cls(target=target, service=levels, alpha=1 - chance_of_backlog.max(axis=1), plan=plan)


def _lower_levels(promised: Floats, reached: Floats, share: float) -> Floats:
    """A level of 1 always comes down, as it is the one promise that no plan can keep nearly."""
    levels = promised.copy()
    for k in np.flatnonzero((reached < promised - TOLERANCE) | ((promised == 1) & (reached < 1))):
        lower = level_rounded_down(promised[k] - share * (promised[k] - reached[k]))
        levels[k] = lower if lower > 0 else _NOT_SET
    return levels


def _ease_target(instance: Instance, reached: _Reached, share: float) -> Instance:
    (target,) = _lower_levels(np.array([instance.service.target]), np.array([reached.target]), share)
    return replace(instance, service=replace(instance.service, target=float(target) if target > 0 else None))


def _ease_min_service(instance: Instance, reached: _Reached, share: float) -> Instance:
    return replace(instance, min_service=_lower_levels(instance.min_service, reached.service, share))


def _ease_min_alpha(instance: Instance, reached: _Reached, share: float) -> Instance:
    is_missed = _missing(instance, "min_alpha", reached).any(axis=1)
    alpha = np.where(is_missed, reached.alpha, 1)
    return replace(instance, min_alpha=_lower_levels(instance.min_alpha, alpha, share))


def _ease_safety_stock(instance: Instance, reached: _Reached, share: float) -> Instance:
    """The format has no negative safety stock, so an item that falls below mean demand loses the rule."""
    missing = share * _missing(instance, "safety_stock", reached)
    before = instance.safety_stock
    is_dropped = shortfall(missing, np.maximum(before, 0), TOLERANCE).any(axis=1, keepdims=True)
    lower = np.where(missing > 0, tidy(np.maximum(before - rounded_up(missing), 0)), before)
    return replace(instance, safety_stock=np.where(is_dropped, _NOT_SET, lower))


def _ease_cover_demand(instance: Instance, reached: _Reached, _share: float) -> Instance:
    return replace(instance, cover_demand=not _missing(instance, "cover_demand", reached).any())


def _missing(instance: Instance, rule: str, reached: _Reached) -> Floats:
    return missing_supply(shop_of(instance), reached.plan, rule)


def _describe_target(before: Instance, after: Instance) -> str | None:
    if after.service.target == before.service.target:
        return None
    return (
        f"lower the target to {percent_in_full(after.service.target)}"
        if after.service.target
        else "drop the target"
    )


def _describe_levels(key: str) -> Callable[[Instance, Instance], str | None]:
    def describe(before: Instance, after: Instance) -> str | None:
        old, new = getattr(before, key), getattr(after, key)
        parts = [
            f"{quoted(before.item_names[k])} from {percent_in_full(old[k])} to "
            + (percent_in_full(new[k]) if new[k] > 0 else "none")
            for k in np.flatnonzero(new != old)
        ]
        return f"lower {key} of {first_few(parts)}" if parts else None

    return describe


def _describe_safety_stock(before: Instance, after: Instance) -> str | None:
    old, new = before.safety_stock, after.safety_stock
    parts = []
    for k in np.flatnonzero((new != old).any(axis=1)):
        cut = old[k] - new[k]
        change = "to none"
        if np.isfinite(cut).all():
            change = f"by up to {amount_in_full(cut.max())} (in period {before.periods[cut.argmax()]})"
        parts.append(f"{quoted(before.item_names[k])} {change}")
    return f"lower safety_stock of {first_few(parts)}" if parts else None


def _describe_cover_demand(_before: Instance, after: Instance) -> str | None:
    return None if after.cover_demand else "turn cover_demand off"


@dataclass(frozen=True)
class _Promise:
    """`ease` goes a share of the way to what a plan reaches. `describe` is None if nothing changed."""

    ease: Callable[[Instance, _Reached, float], Instance]
    describe: Callable[[Instance, Instance], str | None]


_PROMISES = {
    "target": _Promise(_ease_target, _describe_target),
    "min_service": _Promise(_ease_min_service, _describe_levels("min_service")),
    "min_alpha": _Promise(_ease_min_alpha, _describe_levels("min_alpha")),
    "safety_stock": _Promise(_ease_safety_stock, _describe_safety_stock),
    "cover_demand": _Promise(_ease_cover_demand, _describe_cover_demand),
}
