"""What a planner can do about an infeasible instance. Every remedy is backed by a plan."""

from ..methods.plant.plant import Plant
from ..methods.plant.translation import plant_of
from ..methods.run import Run
from ..methods.solve import asks_the_impossible
from ..problem.errors import listed
from ..problem.formatting import percent
from ..problem.instance import Instance, shop_of
from ..problem.result import Diagnosis, Remedy
from .capacity import MoreCapacity, more_capacity
from .chains import component_causes
from .firm_lots import firm_lots_lack_components, smaller_firm_lots
from .lead_times import shorter_lead_times
from .levels import LowerTarget, lower_target
from .promises import each_eased_alone, fewest_eased_together
from .reach import rule_causes
from .softening import own_promises
from .stock import more_stock, stock_by_explosion

_NEAREST = "--best-effort gives the plan that comes nearest."
_NOT_EVEN_NEAREST = "No lot may start without its components, so no lower promise helps, nor --best-effort."

# Each is a share of the time that is then left.
_TIME_FOR_FIRM_LOTS = 0.3
_TIME_FOR_EXPLOSION = 0.3
_TIME_FOR_TARGET = 0.3
_TIME_FOR_TARGET_OF_1 = 0.5
_TIME_FOR_CAPACITY = 0.4
_TIME_FOR_PROMISES = 0.5
_TIME_FOR_SINGLE_PROMISES = 0.7
_TIME_FOR_LEAD_TIMES = 0.3


def diagnose(instance: Instance, run: Run) -> Diagnosis:
    run.report("diagnosing")
    if names := asks_the_impossible(instance):
        return _of_certainty(instance, names, run)
    shop = shop_of(instance)
    has_bill = len(shop.bill) > 0
    plant = plant_of(instance)
    lacks_components = firm_lots_lack_components(instance, run.share(_TIME_FOR_FIRM_LOTS))
    # This is quick and hardly fails, while the searches below may take all the time that there is.
    stock_without_search = stock_by_explosion(instance, run.share(_TIME_FOR_EXPLOSION)) if has_bill else None
    target = LowerTarget() if lacks_components else lower_target(instance, run.share(_TIME_FOR_TARGET))
    capacity = more_capacity(instance, plant, run.share(_TIME_FOR_CAPACITY))
    causes = _causes(instance, plant, capacity, run)
    eased = [] if lacks_components else _eased(instance, target, run.share(_TIME_FOR_PROMISES))
    sooner = shorter_lead_times(instance, run.share(_TIME_FOR_LEAD_TIMES)) if has_bill else None
    freed = smaller_firm_lots(instance, run.share(_TIME_FOR_FIRM_LOTS)) if lacks_components else None
    stock = more_stock(instance, plant, run, stock_without_search)
    remedies = [remedy for remedy in (capacity.remedy, stock, sooner, freed, *eased) if remedy]
    sentences = [
        *_what_fails(instance, target, capacity, lacks_components),
        *causes,
        *_advice(remedies, run),
        _NOT_EVEN_NEAREST if lacks_components else _NEAREST,
    ]
    return Diagnosis(
        message=" ".join(sentences),
        reachable_service_level=target.level,
        extra_capacity=None if capacity.extra is None else capacity.extra.sum(axis=0).tolist(),
        extra_by_resource=None if capacity.extra is None else shop.by_resource_name(capacity.extra),
        remedies=remedies,
    )


def _causes(instance: Instance, plant: Plant, capacity: MoreCapacity, run: Run) -> list[str]:
    shop = shop_of(instance)
    if capacity.cause:
        return [capacity.cause]
    if len(shop.bill):
        return component_causes(instance)
    return rule_causes(shop, plant, run) if capacity.is_of_no_use else []


def _of_certainty(instance: Instance, names: list[str], run: Run) -> Diagnosis:
    setting = "target" if instance.service.target == 1 else "min_service"
    cause = (
        f"A {setting} of 100% means no shortage at all, and no stock can promise that while demand is "
        f"uncertain, as it is for {listed(names)}. Choose a {setting} below 100%, or set demand_std to 0 "
        "if demand is certain."
    )
    remedies = _eased(instance, lower_target(instance, run.share(_TIME_FOR_TARGET_OF_1)), run)
    return Diagnosis(" ".join([cause, *_advice(remedies, run)]), remedies=remedies)


def _eased(instance: Instance, target: LowerTarget, run: Run) -> list[Remedy]:
    """Several promises are eased at once only where no single one is enough."""
    alone = [
        remedy
        for remedy in (target.remedy, *each_eased_alone(instance, run.share(_TIME_FOR_SINGLE_PROMISES)))
        if remedy
    ]
    if alone:
        return alone
    together = fewest_eased_together(instance, run)
    return [together] if together else []


def _what_fails(
    instance: Instance, target: LowerTarget, capacity: MoreCapacity, lacks_components: bool
) -> list[str]:
    """That something would not help is said only where it is proven."""
    level = instance.service.target
    goal = "keeps every promise"
    if lacks_components:
        goal = "gives the firm lots their components"
    elif level and (target.remedy or not own_promises(instance)):
        goal = f"meets the target of {percent(level)}"
    if capacity.is_of_no_use:
        sentences = [f"No plan {goal}, and more capacity alone would not help."]
    elif capacity.remedy:
        sentences = [f"No plan {goal} within the capacity."]
    else:
        sentences = [f"No plan {goal}, and none was found with more capacity either."]
    if target.is_of_no_use:
        sentences.append("A lower target alone would not help.")
    elif level and not target.remedy and not lacks_components:
        sentences.append("No plan was found for a lower target either.")
    return sentences


def _advice(remedies: list[Remedy], run: Run) -> list[str]:
    sentences = []
    if len(remedies) == 1:
        sentences = ["This gives a plan:", remedies[0].message]
    elif remedies:
        numbered = (f"({number}) {remedy.message}" for number, remedy in enumerate(remedies, 1))
        sentences = ["Any one of these gives a plan:", *numbered]
    if run.clock.signals.ran_out:
        sentences.append("A longer time limit may find more remedies, or smaller ones.")
    return sentences
