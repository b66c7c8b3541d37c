"""A result in plain words, for the terminal, the workbook and the report."""

from collections.abc import Mapping

from ..problem.advice import never_made_warning
from ..problem.errors import quoted
from ..problem.evaluation import Evaluation
from ..problem.formatting import amount, percent, proven
from ..problem.instance import shop_of
from ..problem.result import Change, Result
from ..problem.result_summary import service_reached
from ..problem.shop import Shop
from ..problem.warning_kinds import WarningKind, kind_of

_STOPS = {"time_limit": "The search stopped at the time limit.", "interrupted": "The search was interrupted."}
_NO_PLAN = {
    "time_limit": (
        "No plan was found within the limits. One may still exist; try a longer --time-limit, or "
        "--best-effort for the plan that comes nearest."
    ),
    "interrupted": "No plan was found before the search was interrupted. One may still exist.",
    "finished": (
        "The search ended without a plan, and without a proof that there is none. More time would not help; "
        "--best-effort gives the plan that comes nearest."
    ),
}
_MOST_GROUPS = 5


def verdict(result: Result) -> list[str]:
    """The sentences that sum a result up."""
    shop = shop_of(result.instance)
    service = result.instance.service
    if result.status == "infeasible":
        cause = result.diagnosis.message if result.diagnosis else "No plan meets the target."
        return [cause, meaning(shop)] if service.target or service.groups else [cause]
    figures = result.evaluation
    if figures is None:
        return [_NO_PLAN[result.stop_reason]]

    sentences = [f"The plan costs {amount(figures.cost)} and reaches {service_reached(shop, figures)}."]
    if service.groups:
        sentences.append(groups_against_targets(figures.group_service_level, service.groups))
    sentences.append(_standing(result, figures))
    if result.plan and (unmade := never_made_warning(shop, result.plan, figures)):
        sentences.append(unmade)
    sentences += [warning for warning in result.warnings if kind_of(warning) is WarningKind.AIM]
    if result.changes is not None:
        sentences.append(_changes(result.changes))
    if result.stop_reason in _STOPS:
        sentences.append(_STOPS[result.stop_reason])
    return [*sentences, meaning(shop)]


def other_warnings(result: Result, said: list[str]) -> list[str]:
    """The result's warnings that its verdict has not already `said`."""
    return [warning for warning in result.warnings if warning not in said]


def meaning(shop: Shop) -> str:
    is_weighted = (shop.instance.service_weight != 1).any()
    weights = " Over several items, each unit counts by its service_weight." if is_weighted else ""
    return f"The {shop.measure.title} is {shop.measure.meaning}.{weights}"


def groups_against_targets(levels: Mapping[str, float], targets: Mapping[str, float]) -> str:
    """Of many groups, those that do worst against their targets."""
    worst = set(sorted(targets, key=lambda name: levels[name] - targets[name])[:_MOST_GROUPS])
    parts = [
        f"{quoted(name)} reaches {percent(levels[name])} against {percent(target)}"
        for name, target in targets.items()
        if name in worst
    ]
    rest = (
        f"; of the other {len(targets) - len(worst):,}, none does worse" if len(targets) > len(worst) else ""
    )
    return f"Group {', '.join(parts)}{rest}."


def _standing(result: Result, figures: Evaluation) -> str:
    """Whether the plan is feasible, and how good it is proven to be."""
    broken = len(figures.violations)
    if result.status == "best_effort":
        return f"No plan was found that keeps every promise. This one comes nearest, and misses {broken:,}."
    if broken:
        return f"It is not feasible: it breaks {broken:,} {'constraint' if broken == 1 else 'constraints'}."
    if result.gap is None or result.lower_bound is None:
        return "It keeps every constraint. How far it is from optimal is not proven."
    return proven(result.gap, result.lower_bound)


def _changes(changes: list[Change]) -> str:
    if len(changes) == 1:
        return "1 lot differs from the previous plan."
    return f"{len(changes) or 'No'} lots differ from the previous plan."
