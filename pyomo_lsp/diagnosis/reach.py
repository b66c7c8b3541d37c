"""What items cannot reach however much capacity there is: lead times, frozen periods and limits on lots."""

import numpy as np

from ..methods.plant.limits import FLOORS, SERVICE
from ..methods.plant.plant import Plant, made_by
from ..problem.arrays import Array
from ..problem.errors import quoted
from ..problem.instance import Instance
from ..problem.levels import amount
from ..problem.tolerance import TOLERANCE, shortfall

_MOST_NAMED = 3


def best_possible(plant: Plant, largest_lot: Array) -> tuple[Array, Array]:
    """What each item has made, and its shortage, if it makes the largest lot wherever it may."""
    made = np.minimum(made_by(np.where(plant.may_set_up, np.maximum(largest_lot, 0), 0)), plant.top[:, None])
    return made, plant.shortage(np.arange(plant.items), made).sum(axis=1)


def rule_causes(instance: Instance, plant: Plant) -> list[str]:
    """Sentences on the items whose own rules rule out every plan; none if there are no such items."""
    made, shortage = best_possible(plant, plant.most_lot)
    limits = plant.limits
    allowed = limits.size + limits.tolerance
    is_cause = (shortage > allowed[limits[FLOORS]]) | shortfall(plant.least_made, made, TOLERANCE).any(axis=1)
    if not is_cause.any() and shortage.sum() > allowed[limits[SERVICE]].sum():
        is_cause = shortage > 1e-3 * shortage.max()
    items = np.flatnonzero(is_cause)[np.argsort(-shortage[is_cause], kind="stable")]
    sentences = [_cause(instance, plant, k, made[k]) for k in items[:_MOST_NAMED]]
    others = len(items) - _MOST_NAMED
    return sentences + [f"{others:,} more item{'s are' if others > 1 else ' is'} held back like this."] * (
        others > 0
    )


def _cause(instance: Instance, plant: Plant, k: int, made: Array) -> str:
    name, periods, is_open = quoted(instance.item_names[k]), instance.periods, plant.may_set_up[k].any(axis=0)
    wanted = np.maximum(plant.least_made[k], shortfall(plant.demand.mean[k, 1:], plant.known[k]))
    is_sure = shortfall(wanted, made, TOLERANCE).any()
    for chance in (0.99, 0.9999, 1 - 1e-8, 1 - 1e-14):  # mean demand is met, so it is a peak that is not
        if not shortfall(wanted, made, TOLERANCE).any():
            wanted = shortfall(plant.demand[k, 1:].quantile(chance), plant.known[k])
    missing, first = shortfall(wanted, made), int(np.append(is_open, True).argmax())
    t = int((missing > 0).argmax())
    if t >= first:
        rule = "max_lot" if np.isfinite(plant.most_lot[k]).any() else "firm_lots"
        return (
            f"Item {name} falls up to {amount(missing.max())} behind from period {periods[t]}, as its "
            f"{rule} allows no more; ease that, or bring the rest in (receipts)."
        )
    rules = {
        "lead_time": instance.lead_time[k] > 0,
        "frozen_periods": instance.frozen_periods > 0,
        "firm_lots": first > instance.lead_time[k] + instance.frozen_periods,
    }
    when = f"before period {periods[first]}" if first < len(periods) else "within the horizon"
    lasts = f"lasts until period {periods[t - 1]}" if t else f"does not last through period {periods[0]}"
    lasts = lasts if is_sure else f"may run out in period {periods[t]}"
    return (
        f"Item {name} cannot be made {when} ({', '.join(key for key, holds in rules.items() if holds)}), and "
        f"its stock {lasts}; ease that, or bring in {amount(missing[:first].max())} from period {periods[t]} "
        "(receipts)."
    )
