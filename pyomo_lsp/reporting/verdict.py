"""A result in plain words, for the terminal, the workbook and the report."""

import math

import numpy as np

from ..problem.advice import never_made_warning
from ..problem.arrays import divided
from ..problem.evaluation import COST_PARTS, Evaluation
from ..problem.formatting import amount, percent
from ..problem.instance import Instance, shop_of
from ..problem.result import Result
from ..problem.warning_kinds import WarningKind, kind_of

_STOPS = {"time_limit": "The search stopped at the time limit.", "interrupted": "The search was interrupted."}
_NO_PLAN = {
    "time_limit": "No plan was found within the limits. One may still exist; try a longer --time-limit.",
    "interrupted": "No plan was found before the search was interrupted. One may still exist.",
    "finished": (
        "The search ended without a plan, and without a proof that there is none. More time would not help; "
        "--best-effort gives the plan that comes nearest."
    ),
}


def verdict(result: Result) -> list[str]:
    figures, service = result.evaluation, result.instance.service
    if result.status == "infeasible":
        cause = result.diagnosis.message if result.diagnosis else "No plan meets the target."
        return [cause, *[meaning(result.instance)] * bool(service.target)]
    if figures is None:
        return [_NO_PLAN[result.stop_reason]]
    reached = f"a {shop_of(result.instance).measure.title} of {percent(figures.service_level)}"
    target = f", against a target of {percent(service.target)}" if service.target else ""
    if service.target and service.scope == "separate":
        target += f" for each item; the lowest reaches {percent(figures.item_service_level.min())}"
    sentences = [f"The plan costs {amount(figures.cost)} and reaches {reached}{target}."]
    count = len(figures.violations)
    if result.status == "best_effort":
        sentences.append(
            f"No plan was found that keeps every promise. This one comes nearest, and misses {count:,}."
        )
    elif count:
        sentences.append(f"It is not feasible: it breaks {count:,} constraint{'s' * (count > 1)}.")
    elif result.gap is not None and result.lower_bound is not None:
        rounded_up = math.ceil(1e5 * result.gap - 1e-6) / 1e3
        sentences.append(
            f"It is at most {rounded_up + 0.0:g}% from optimal: no plan costs less than "
            f"{amount(result.lower_bound)}."
        )
    else:
        sentences.append("It keeps every constraint. How far it is from optimal is not proven.")
    unmade = result.plan and never_made_warning(shop_of(result.instance), result.plan, figures)
    sentences += [unmade] if unmade else []
    sentences += [warning for warning in result.warnings if kind_of(warning) is WarningKind.AIM]
    if result.changes is not None:
        count = len(result.changes)
        sentences.append(
            f"{count or 'No':} lot{' differs' if count == 1 else 's differ'} from the previous plan."
        )
    stops = [sentence for reason, sentence in _STOPS.items() if reason == result.stop_reason]
    return [*sentences, *stops, meaning(result.instance)]


def meaning(instance: Instance) -> str:
    measure = shop_of(instance).measure
    return f"The {measure.title} is {measure.meaning}."


def other_warnings(result: Result) -> list[str]:
    """Those that the verdict has not already given."""
    said = verdict(result)
    return [warning for warning in result.warnings if warning not in said]


def cost_parts(figures: Evaluation) -> dict[str, float]:
    """By the name that a reader sees. The last three are left out where they are 0."""
    names = ("Setups", "Holding stock", "Production", "Backlog", "Overtime")
    parts = [(name, getattr(figures, key)) for name, key in zip(names, COST_PARTS, strict=True)]
    return dict(parts[:2] + [part for part in parts[2:] if part[1]])


def busiest_first(instance: Instance, figures: Evaluation) -> list[int]:
    """The resources, by the share of their capacity that the plan uses."""
    share = divided(figures.resource_load.sum(axis=1), shop_of(instance).capacity.sum(axis=1), np.inf)
    return np.argsort(-np.where(figures.resource_load.any(axis=1), share, 0), kind="stable").tolist()
