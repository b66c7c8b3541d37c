"""What a planner can do about an infeasible instance. Every remedy is backed by a plan."""

from dataclasses import dataclass, replace

from ..methods.plant.translation import plant_of
from ..methods.run import Run
from ..methods.solve import asks_the_impossible
from ..problem.errors import listed, quoted
from ..problem.formatting import percent
from ..problem.instance import Instance, shop_of
from ..problem.result import Diagnosis, Remedy
from .capacity import MoreCapacity, more_capacity
from .chains import component_causes
from .cure import Cure
from .easing import Easing, each_eased_alone, eased_to_fit, fewest_eased_together
from .figures import first_few
from .firm_lots import firm_lots_lack_components, no_promise_is_to_blame, smaller_firm_lots
from .lead_times import shorter_lead_times
from .levels import LowerTarget, lower_target
from .promises import lowered_groups
from .reach import rule_causes
from .shelf_life import cover_causes, rules_against_cover
from .softening import all_promises, limits_on_stock, own_promises, without
from .stock import more_stock, stock_advice, stock_by_explosion
from .stores import lacking_space, store_causes, with_more_space, with_priced_overflow

_NEAREST = "--best-effort gives the plan that comes nearest."
_NOT_EVEN_NEAREST = "No lot may start without its components, so no lower promise helps, nor --best-effort."
_NO_PROMISE_TO_BLAME = "There is no plan even without any promise, so --best-effort gives none."

# Each is a share of the time that is then left.
_TIME_FOR_FIRM_LOTS = 0.3
_TIME_FOR_EXPLOSION = 0.3
_TIME_FOR_TARGET = 0.3
_TIME_FOR_TARGET_OF_1 = 0.5
_TIME_FOR_CAPACITY = 0.4
_TIME_FOR_PROMISES = 0.5
_TIME_FOR_SINGLE_PROMISES = 0.7
_TIME_FOR_ONE_KIND = 0.6
_TIME_FOR_STOCK_WITHIN_LIMITS = 0.4
_TIME_FOR_STOCK_BEYOND_LIMITS = 0.6
_TIME_FOR_LEAD_TIMES = 0.3


@dataclass(frozen=True)
class _Findings:
    """`is_beyond_promises` if no lower promise can help, as where the firm lots `lack_components`."""

    lack_components: bool
    is_beyond_promises: bool
    target: LowerTarget
    capacity: MoreCapacity
    easings: list[Easing]
    causes: list[str]
    remedies: list[Remedy]


def diagnose(instance: Instance, run: Run) -> Diagnosis:
    run.report("diagnosing")
    if names := asks_the_impossible(instance):
        return _of_certainty(instance, names, run)
    found = _findings(instance, run)
    closing = _NO_PROMISE_TO_BLAME if found.is_beyond_promises else _NEAREST
    sentences = [
        *_what_fails(instance, found),
        *found.causes,
        *_causes_in_limits(instance, found.easings),
        *_advice(found.remedies, run),
        _NOT_EVEN_NEAREST if found.lack_components else closing,
    ]
    extra = found.capacity.extra
    return Diagnosis(
        message=" ".join(sentences),
        reachable_service_level=found.target.level,
        extra_capacity=None if extra is None else extra.sum(axis=0).tolist(),
        extra_by_resource=None if extra is None else shop_of(instance).by_resource_name(extra),
        remedies=found.remedies,
    )


def _findings(instance: Instance, run: Run) -> _Findings:
    has_bill = len(shop_of(instance).bill) > 0
    plant = plant_of(instance)
    lack_components = firm_lots_lack_components(instance, run.share(_TIME_FOR_FIRM_LOTS))
    is_beyond_promises = lack_components or no_promise_is_to_blame(instance, run.share(_TIME_FOR_FIRM_LOTS))
    # This is quick and hardly fails, while the searches below may take all the time that there is.
    stock_without_search = stock_by_explosion(instance, run.share(_TIME_FOR_EXPLOSION)) if has_bill else None
    target = LowerTarget() if is_beyond_promises else lower_target(instance, run.share(_TIME_FOR_TARGET))
    capacity = more_capacity(instance, plant, run.share(_TIME_FOR_CAPACITY))
    causes = _causes(instance, capacity, run)
    easings = []
    if not lack_components:
        easings = _easings(instance, target, run.share(_TIME_FOR_PROMISES), is_beyond_promises)
    eased = [target.remedy, *_remedies_of(instance, easings, run)]
    sooner = shorter_lead_times(instance, run.share(_TIME_FOR_LEAD_TIMES)) if has_bill else None
    freed = smaller_firm_lots(instance, run.share(_TIME_FOR_FIRM_LOTS)) if lack_components else None
    has_last_resort = bool(limits_on_stock(instance)) and not any([capacity.remedy, sooner, freed, *eased])
    for_stock = run.share(_TIME_FOR_STOCK_WITHIN_LIMITS) if has_last_resort else run
    stocked = more_stock(instance, plant, for_stock, stock_without_search)
    stock = stocked.remedy(instance, stock_advice(instance, stocked.instance)) if stocked else None
    if has_last_resort and not stock:
        easings = _stock_beyond_limits(instance, run)
        eased = [easing.remedy for easing in easings]
    remedies = [remedy for remedy in (capacity.remedy, stock, sooner, freed, *eased) if remedy]
    return _Findings(lack_components, is_beyond_promises, target, capacity, easings, causes, remedies)


def _causes(instance: Instance, capacity: MoreCapacity, run: Run) -> list[str]:
    if capacity.cause:
        return [capacity.cause]
    if len(shop_of(instance).bill):
        return component_causes(instance)
    return rule_causes(instance, run) if capacity.is_of_no_use else []


def _causes_in_limits(instance: Instance, easings: list[Easing]) -> list[str]:
    """A limit on stock is a cause where easing it is part of a cure, or where a rule is at odds with it."""
    causes = {"stores": store_causes, "max_cover": cover_causes}
    cures = {key: easing.cure for easing in easings for key in easing.keys if key in causes}
    sentences = [] if "max_cover" in cures else rules_against_cover(instance)
    shop = shop_of(instance)
    if "stores" not in cures and (lacking := lacking_space(shop, shop.firm_plan)).any():
        sentences += store_causes(instance, with_more_space(instance, lacking), shop.firm_plan)
    for key, cure in cures.items():
        sentences += causes[key](instance, cure.instance, cure.plan)
    return sentences


def _of_certainty(instance: Instance, names: list[str], run: Run) -> Diagnosis:
    setting = "min_service"
    if instance.service.target == 1:
        setting = "target"
    elif 1 in (instance.service.groups or {}).values():
        setting = "group's level"
    cause = (
        f"A {setting} of 100% means no shortage at all, and no stock can promise that while demand is "
        f"uncertain, as it is for {listed(names)}. Choose a {setting} below 100%, or set demand_std to 0 "
        "if demand is certain."
    )
    target = lower_target(instance, run.share(_TIME_FOR_TARGET_OF_1))
    eased = _remedies_of(instance, _easings(instance, target, run), run)
    remedies = [target.remedy, *eased] if target.remedy else eased
    return Diagnosis(" ".join([cause, *_advice(remedies, run)]), remedies=remedies)


def _easings(
    instance: Instance, target: LowerTarget, run: Run, is_beyond_promises: bool = False
) -> list[Easing]:
    """Several promises are eased at once only where no single one is enough, and likewise limits on stock.

    The two kinds are mixed only where neither is enough.
    """
    promises = all_promises(instance)
    limits = limits_on_stock(instance)
    keys = limits if is_beyond_promises else [*own_promises(instance), *limits]
    easings = each_eased_alone(instance, keys, run.share(_TIME_FOR_SINGLE_PROMISES))
    enough_alone = {easing.keys[0] for easing in easings}
    kinds = [limits] if target.remedy or is_beyond_promises else [promises, limits]
    for kind in kinds:
        if enough_alone.isdisjoint(kind):
            is_last_try = not limits or (kind is limits and bool(easings))
            share = run if is_last_try else run.share(_TIME_FOR_ONE_KIND)
            easings += fewest_eased_together(instance, kind, share)
    if limits and not easings and not target.remedy:
        return fewest_eased_together(instance, [*promises, *limits], run)
    return easings


def _stock_beyond_limits(instance: Instance, run: Run) -> list[Easing]:
    """The last resort: stock to bring in, with the space or the cover that it then takes."""
    limits = limits_on_stock(instance)
    unlimited = without(instance, limits)
    stock = more_stock(unlimited, plant_of(unlimited), run.share(_TIME_FOR_STOCK_BEYOND_LIMITS))
    if stock is None:
        return []
    stocked = replace(instance, receipts=stock.instance.receipts)
    easing = eased_to_fit(stocked, limits, stock.plan, run)
    if easing is None:
        return []
    advice = easing.remedy.message
    message = f"{stock_advice(instance, stocked)} With it, {advice[0].lower()}{advice[1:]}"
    return [replace(easing, remedy=easing.cure.remedy(instance, message))]


def _remedies_of(instance: Instance, easings: list[Easing], run: Run) -> list[Remedy]:
    """Where more space is a cure, so is a price on overflow."""
    remedies = []
    for easing in easings:
        remedies.append(easing.remedy)
        if easing.keys == ["stores"]:
            priced, advice = with_priced_overflow(instance, easing.cure.instance)
            if cure := Cure.checked(priced, easing.cure.plan, run):
                remedies.append(cure.remedy(instance, advice))
    return remedies


def _what_fails(instance: Instance, found: _Findings) -> list[str]:
    """That something would not help is said only where it is proven."""
    goal = _goal(instance, found)
    if found.capacity.is_of_no_use:
        sentences = [f"No plan {goal}, and more capacity alone would not help."]
    elif found.capacity.remedy:
        sentences = [f"No plan {goal} within the capacity."]
    else:
        sentences = [f"No plan {goal}, and none was found with more capacity either."]
    if found.target.is_of_no_use:
        sentences.append("A lower target alone would not help.")
    elif instance.service.target and not found.target.remedy and not found.is_beyond_promises:
        sentences.append("No plan was found for a lower target either.")
    return sentences


def _goal(instance: Instance, found: _Findings) -> str:
    """What no plan does: the promise that is known to be the cause, if there is one."""
    service = instance.service
    if found.lack_components:
        return "gives the firm lots their components"
    if found.is_beyond_promises:
        firm_lots = " and the firm lots" if shop_of(instance).firm_plan.production.any() else ""
        return f"has room for the stock{firm_lots} that the instance gives"
    if service.target and (found.target.remedy or not own_promises(instance)):
        return f"meets the target of {percent(service.target)}"
    for easing in found.easings:
        if easing.keys == ["groups"] and service.groups:
            names = lowered_groups(instance, easing.cure.instance)
            parts = [f"{percent(service.groups[name])} for group {quoted(name)}" for name in names]
            return f"reaches {first_few(parts, rest='more')}"
    return "keeps every promise"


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
