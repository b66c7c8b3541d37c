"""A change to an instance becomes a remedy only when a plan for the changed instance has passed the gate."""

from collections.abc import Callable
from dataclasses import dataclass

from ..methods.gate import passes
from ..methods.plant.translation import plan_of
from ..methods.run import Run
from ..methods.solve import asks_the_impossible
from ..problem.errors import InputError
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Remedy
from ..problem.workability import check_workable
from .patch import patch_between
from .rationing import explosion_will_do, rationed_plan
from .softening import all_promises, any_without_a_miss, missing_promises

_NEARLY_ALL = 0.93  # of a change: if that much has no plan, the change asks for little more than it takes
_MOST_TRIALS = 12


@dataclass(frozen=True)
class Cure:
    """A changed instance, for which a plan has passed the gate, if only after a repair."""

    instance: Instance
    plan: Plan

    @classmethod
    def checked(cls, instance: Instance, plan: Plan, run: Run) -> "Cure | None":
        try:
            check_workable(shop_of(instance))
        except InputError:  # its last promise was given up
            return None
        if asks_the_impossible(instance):  # a plan can come within the gate's tolerance of that
            return None
        return cls(instance, plan) if passes(instance, plan, run) else None

    @classmethod
    def without_repair(cls, instance: Instance, plan: Plan, run: Run) -> "Cure | None":
        """For a plan that no search has sized, and that may be far from any that holds."""
        return cls.checked(instance, plan, run) if evaluate(instance, plan).feasible else None

    @classmethod
    def found(cls, instance: Instance, run: Run) -> "Cure | None":
        """By explosion along the bill, or by a short search for any plan."""
        if len(shop_of(instance).bill):
            cure = cls.without_repair(instance, rationed_plan(instance), run)
            if cure or explosion_will_do(instance):
                return cure
        schedule = any_without_a_miss(missing_promises(instance, all_promises(instance)), run)
        return cls.checked(instance, plan_of(instance, schedule), run) if schedule else None

    def remedy(self, original: Instance, message: str) -> Remedy:
        return Remedy(message, patch_between(original.to_dict(), self.instance.to_dict()))


def least_cure(changed: Callable[[float], Instance], plan: Plan, run: Run) -> Cure | None:
    """The least share of a change that has a plan, by bisection. `plan` is for the whole, `changed(1)`."""
    cure = Cure.checked(changed(1.0), plan, run)
    if cure is None:
        return None
    too_little, enough = 0.0, 1.0
    share = _NEARLY_ALL
    failed = None
    for _ in range(_MOST_TRIALS):
        if too_little >= _NEARLY_ALL * enough or run.clock.expired():
            break
        trial = changed(share)
        # Rounding gives many shares the same instance.
        if trial == cure.instance:
            enough = share
        elif trial != failed and (smaller := Cure.found(trial, run)):
            cure, enough = smaller, share
        else:
            failed, too_little = trial, share
        share = (too_little + enough) / 2
    return cure
