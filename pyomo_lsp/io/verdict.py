"""A result in plain words, for the terminal, the workbook and the report."""

import math

from ..problem.levels import amount, percent
from ..problem.result import Result

_STOPS = {"time_limit": "The search stopped at the time limit.", "interrupted": "The search was interrupted."}


def verdict(result: Result) -> list[str]:
    figures, service = result.evaluation, result.instance.service
    if result.status == "infeasible":
        return [result.diagnosis.message if result.diagnosis else "No plan meets the target."]
    if figures is None:
        cause = (
            "before the search was interrupted"
            if result.stop_reason == "interrupted"
            else "within the limits"
        )
        return [f"No plan was found {cause}. One may still exist; try a longer --time-limit."]
    reached = f"a {service.measure} service level of {percent(figures.service_level)}"
    target = f"a target of {percent(service.target)}"
    if service.scope == "separate":
        target += f" for each item; the lowest reaches {percent(figures.item_service_level.min())}"
    sentences = [f"The plan costs {amount(figures.cost)} and reaches {reached}, against {target}."]
    if count := len(figures.violations):
        sentences.append(f"It is not feasible: it breaks {count:,} constraint{'s' * (count > 1)}.")
    elif result.gap is not None and result.lower_bound is not None:
        rounded_up = math.ceil(1e5 * result.gap - 1e-6) / 1e3
        sentences.append(
            f"It is at most {rounded_up + 0.0:g}% from optimal: no plan costs less than "
            f"{amount(result.lower_bound)}."
        )
    else:
        sentences.append("It keeps every constraint. How far it is from optimal is not proven.")
    return sentences + [sentence for reason, sentence in _STOPS.items() if reason == result.stop_reason]
