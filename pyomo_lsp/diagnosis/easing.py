"""The fewest promises and limits on stock to ease that give a plan, each by about as much as that takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from ..methods.plant.translation import plan_of
from ..methods.run import Run
from ..problem.instance import Instance
from ..problem.plan import Plan
from ..problem.result import Remedy
from .cure import Cure, least_cure
from .promises import PROMISES, Reached
from .rationing import is_large_bill, plan_without_search, rationed_plan
from .softening import missing_promises, roughly_least_missed

_MOST_TO_UNDO = 6  # each takes a search
_TIME_FOR_ALL_AT_ONCE = 0.4  # of what is left
_TIME_FOR_FEWER = 0.6
_TIME_FOR_A_COMBINATION = 0.5
_TIME_FOR_FIRST_PLAN = 0.6


@dataclass(frozen=True)
class Easing:
    """`keys` are those of `PROMISES` that the cure changes."""

    keys: list[str]
    cure: Cure
    remedy: Remedy


def each_eased_alone(instance: Instance, keys: Sequence[str], run: Run) -> list[Easing]:
    """One for each key that is the whole cause."""
    easings = [_easing(instance, [key], run.share(1 / (len(keys) - done))) for done, key in enumerate(keys)]
    return [easing for easing in easings if easing]


def fewest_eased_together(instance: Instance, keys: Sequence[str], run: Run) -> list[Easing]:
    """At most one, for keys of which none is enough alone. Fewer are tried only if all together will do."""
    plan = _nearest_without(instance, keys, run.share(_TIME_FOR_ALL_AT_ONCE)) if len(keys) > 1 else None
    if plan is None:
        return []
    reached = Reached.by(instance, plan)
    missed = [key for key in keys if PROMISES[key].ease(instance, reached, 1.0) != instance]
    for_fewer = run.share(_TIME_FOR_FEWER)
    for count in range(2, len(missed)):
        for some in combinations(keys, count):
            if for_fewer.clock.expired():
                break
            if easing := _easing(instance, some, for_fewer.share(_TIME_FOR_A_COMBINATION)):
                return [easing]
    easing = eased_to_fit(instance, missed, plan, run)
    return [easing] if easing else []


def _easing(instance: Instance, keys: Sequence[str], run: Run) -> Easing | None:
    plan = _nearest_without(instance, keys, run.share(_TIME_FOR_FIRST_PLAN))
    return eased_to_fit(instance, keys, plan, run) if plan else None


def _nearest_without(instance: Instance, keys: Sequence[str], run: Run) -> Plan | None:
    """A plan that misses only what those keys ask."""
    plan = plan_without_search(instance, keys)
    if plan is None:
        if schedule := roughly_least_missed(missing_promises(instance, keys), run).schedule:
            return plan_of(instance, schedule)
        if not is_large_bill(instance):
            return None
        plan = rationed_plan(instance, keys)
    eased = _eased(instance, keys, Reached.by(instance, plan), 1.0)
    return plan if Cure.without_repair(eased, plan, run) else None


def _eased(instance: Instance, keys: Sequence[str], reached: Reached, share: float) -> Instance:
    for key in keys:
        instance = PROMISES[key].ease(instance, reached, share)
    return instance


def eased_to_fit(instance: Instance, keys: Sequence[str], plan: Plan, run: Run) -> Easing | None:
    """Ease the keys to what the plan reaches, and then take back as much as still has a plan."""
    reached = Reached.by(instance, plan)
    cure = least_cure(lambda share: _eased(instance, keys, reached, share), plan, run)
    if cure is None:
        return None
    cure = _with_needless_changes_undone(instance, keys, cure, run)
    changes = {key: change for key in keys if (change := PROMISES[key].describe(instance, cure.instance))}
    if not changes:
        return None
    message = ", and ".join(changes.values())
    return Easing(list(changes), cure, cure.remedy(instance, f"{message[0].upper()}{message[1:]}."))


def _with_needless_changes_undone(instance: Instance, keys: Sequence[str], cure: Cure, run: Run) -> Cure:
    """The nearest plan spreads its misses, although some items, groups or stores could do without."""
    steps = [step for key in keys for step in PROMISES[key].steps_back(instance, cure.instance)]
    if len(steps) > _MOST_TO_UNDO:
        return cure
    for step in steps:
        while (trial := step(cure.instance)) not in (cure.instance, instance) and not run.clock.expired():
            smaller = Cure.found(trial, run)
            if smaller is None:
                break
            cure = smaller
    return cure
