"""How each promise, and each limit on stock, is eased to what a plan reaches, and how that is put."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..problem.arrays import Floats
from ..problem.errors import quoted
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.tolerance import TOLERANCE, shortfall
from ..problem.violations import missing_supply
from .figures import amount_in_full, first_few, level_rounded_down, percent_in_full, rounded_up, tidy
from .rationing import is_large_bill
from .shelf_life import cover_taken, describe_cover
from .softening import MARGIN
from .stores import added_space, at_peak, describe_space, lacking_space, with_more_space

_NOT_SET = -np.inf

StepBack = Callable[[Instance], Instance]
"""Takes back some of the change to one item, group or store; nothing once all of it is taken back."""


@dataclass(frozen=True)
class Reached:
    """What a plan gives in place of each promise. The arrays are by item."""

    target: float
    groups: dict[str, float]
    service: Floats
    alpha: Floats
    plan: Plan

    @classmethod
    def by(cls, instance: Instance, plan: Plan) -> "Reached":
        shop = shop_of(instance)
        figures = evaluate(instance, plan)
        supply = shop.supply(plan)
        levels = figures.item_service_level
        is_reached = np.arange(shop.periods) >= shop.first_reached[:, None]
        chance_of_backlog = np.where(is_reached, shop.demand[:, 1:].tail(supply)[1], 0)
        return cls(
            target=float(levels.min()) if instance.service.scope == "separate" else figures.service_level,
            groups=figures.group_service_level,
            service=levels,
            alpha=1 - chance_of_backlog.max(axis=1),
            plan=plan,
        )


def _lower_levels(promised: Floats, reached: Floats, share: float) -> Floats:
    """A level of 1 always comes down, as it is the one promise that no plan can keep nearly."""
    levels = promised.copy()
    for k in np.flatnonzero((reached < promised - TOLERANCE) | ((promised == 1) & (reached < 1))):
        lower = level_rounded_down(promised[k] - share * (promised[k] - reached[k]))
        levels[k] = lower if lower > 0 else _NOT_SET
    return levels


def _ease_target(instance: Instance, reached: Reached, share: float) -> Instance:
    (target,) = _lower_levels(np.array([instance.service.target]), np.array([reached.target]), share)
    return replace(instance, service=replace(instance.service, target=float(target) if target > 0 else None))


def _ease_groups(instance: Instance, reached: Reached, share: float) -> Instance:
    promised = _group_levels(instance)
    levels = _lower_levels(
        np.array(list(promised.values()), float), np.array([reached.groups[name] for name in promised]), share
    )
    kept = {name: float(level) for name, level in zip(promised, levels, strict=True) if level > 0}
    return instance.with_service(groups=kept)


def _group_levels(instance: Instance) -> dict[str, float]:
    return dict(instance.service.groups or {})


def lowered_groups(before: Instance, after: Instance) -> list[str]:
    return [name for name, level in _group_levels(before).items() if _group_levels(after).get(name) != level]


def _ease_min_service(instance: Instance, reached: Reached, share: float) -> Instance:
    return replace(instance, min_service=_lower_levels(instance.min_service, reached.service, share))


def _ease_min_alpha(instance: Instance, reached: Reached, share: float) -> Instance:
    is_missed = _missing(instance, "min_alpha", reached).any(axis=1)
    alpha = np.where(is_missed, reached.alpha, 1)
    return replace(instance, min_alpha=_lower_levels(instance.min_alpha, alpha, share))


def _ease_safety_stock(instance: Instance, reached: Reached, share: float) -> Instance:
    """The format has no negative safety stock, so an item that falls below mean demand loses the rule."""
    missing = share * _missing(instance, "safety_stock", reached)
    before = instance.safety_stock
    is_dropped = shortfall(missing, np.maximum(before, 0), TOLERANCE).any(axis=1, keepdims=True)
    lower = np.where(missing > 0, tidy(np.maximum(before - rounded_up(missing), 0)), before)
    return replace(instance, safety_stock=np.where(is_dropped, _NOT_SET, lower))


def _ease_cover_demand(instance: Instance, reached: Reached, _share: float) -> Instance:
    return replace(instance, cover_demand=not _missing(instance, "cover_demand", reached).any())


def _ease_stores(instance: Instance, reached: Reached, share: float) -> Instance:
    """Along a large bill, a solve seldom finds a plan for space that follows one plan's ups and downs."""
    lacking = lacking_space(shop_of(instance), reached.plan)
    return with_more_space(
        instance, share * MARGIN * (at_peak(lacking) if is_large_bill(instance) else lacking)
    )


def _ease_max_cover(instance: Instance, reached: Reached, share: float) -> Instance:
    lacking = np.maximum(cover_taken(shop_of(instance), reached.plan) - instance.max_cover, 0)
    return replace(instance, max_cover=instance.max_cover + np.ceil(share * lacking))


def _missing(instance: Instance, rule: str, reached: Reached) -> Floats:
    return missing_supply(shop_of(instance), reached.plan, rule)


def _describe_target(before: Instance, after: Instance) -> str | None:
    if after.service.target == before.service.target:
        return None
    return (
        f"lower the target to {percent_in_full(after.service.target)}"
        if after.service.target
        else "drop the target"
    )


def _describe_groups(before: Instance, after: Instance) -> str | None:
    old, new = _group_levels(before), _group_levels(after)
    parts = [
        f"group {quoted(name)} from {percent_in_full(old[name])} to "
        + (percent_in_full(new[name]) if name in new else "none")
        for name in lowered_groups(before, after)
    ]
    return f"lower the level of {first_few(parts)}" if parts else None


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


def _no_steps(_before: Instance, _after: Instance) -> list[StepBack]:
    return []


def _items_back(key: str) -> Callable[[Instance, Instance], list[StepBack]]:
    def steps(before: Instance, after: Instance) -> list[StepBack]:
        def restored(item: int, instance: Instance) -> Instance:
            values: dict[str, Any] = {key: np.array(getattr(instance, key))}
            values[key][item] = getattr(before, key)[item]
            return replace(instance, **values)

        changed = np.unique(np.nonzero(getattr(after, key) != getattr(before, key))[0])
        return [partial(restored, item) for item in changed]

    return steps


def _groups_back(before: Instance, after: Instance) -> list[StepBack]:
    def restored(name: str, instance: Instance) -> Instance:
        return instance.with_service(groups={**_group_levels(instance), name: _group_levels(before)[name]})

    return [partial(restored, name) for name in lowered_groups(before, after)]


def _stores_back(before: Instance, after: Instance) -> list[StepBack]:
    def restored(store: int, instance: Instance) -> Instance:
        stores = list(instance.stores)
        stores[store] = before.stores[store]
        return replace(instance, stores=tuple(stores))

    enlarged = np.flatnonzero(added_space(before, after).any(axis=1))
    return [partial(restored, int(store)) for store in enlarged]


def _covers_back(before: Instance, after: Instance) -> list[StepBack]:
    def a_period_shorter(item: int, instance: Instance) -> Instance:
        cover = instance.max_cover.copy()
        cover[item] = max(cover[item] - 1, before.max_cover[item])
        return replace(instance, max_cover=cover)

    lengthened = np.flatnonzero(after.max_cover != before.max_cover)
    return [partial(a_period_shorter, int(item)) for item in lengthened]


@dataclass(frozen=True)
class _Promise:
    """`ease` goes a share of the way to what a plan reaches. The others take the instance before and after.

    `describe` is None if nothing changed.
    """

    ease: Callable[[Instance, Reached, float], Instance]
    describe: Callable[[Instance, Instance], str | None]
    steps_back: Callable[[Instance, Instance], list[StepBack]] = _no_steps


PROMISES = {
    "target": _Promise(_ease_target, _describe_target),
    "groups": _Promise(_ease_groups, _describe_groups, _groups_back),
    "min_service": _Promise(_ease_min_service, _describe_levels("min_service"), _items_back("min_service")),
    "min_alpha": _Promise(_ease_min_alpha, _describe_levels("min_alpha"), _items_back("min_alpha")),
    "safety_stock": _Promise(_ease_safety_stock, _describe_safety_stock, _items_back("safety_stock")),
    "cover_demand": _Promise(_ease_cover_demand, _describe_cover_demand),
    "stores": _Promise(_ease_stores, describe_space, _stores_back),
    "max_cover": _Promise(_ease_max_cover, describe_cover, _covers_back),
}
