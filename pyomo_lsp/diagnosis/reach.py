"""What items cannot reach however much capacity there is: lead times, frozen periods and limits on lots."""

from dataclasses import replace

import numpy as np

from ..methods.decomposition.pricing.branch import Branch
from ..methods.decomposition.pricing.grid import grid_size
from ..methods.decomposition.pricing.pricer import Pricer
from ..methods.plant.limits import CAPACITY, FLOORS, SERVICE
from ..methods.plant.plant import Plant, made_by
from ..methods.run import Run
from ..problem.arrays import Floats
from ..problem.errors import quoted
from ..problem.instance import Instance, shop_of
from ..problem.tolerance import TOLERANCE, shortfall
from ..solvers.clock import OutOfTime

_MOST_NAMED = 3
_MOST_ENTRIES = 100_000_000
_NOTICEABLE = 1e-3  # of the largest shortage
_PEAKS = (0.99, 0.9999, 1 - 1e-8, 1 - 1e-14)


def most_made(plant: Plant) -> Floats:
    """By each period, if an item has the machines to itself and makes the largest lot wherever it may."""
    lots = np.where(plant.is_open, plant.largest_lot, 0)
    return np.minimum(made_by(lots), plant.top[:, None])


def least_shortage(plant: Plant, run: Run) -> Floats:
    """Of each item with the machines to itself, keeping its rules on supply as far as it can.

    More supply does not always mean less shortage, so beside the largest lots the pricing has its try.
    """
    items, made = np.arange(plant.items), most_made(plant)
    shortage = plant.shortage(items, made).sum(axis=1)
    limits = plant.limits.changing(np.unique(plant.limits.shortage_rows), size=np.inf)
    alone = replace(plant, limits=limits, least_made=np.minimum(plant.least_made, made))
    prices = np.zeros(len(limits))
    prices[limits.floor_row] = 1
    pricer = Pricer(alone, grid_size(alone, _MOST_ENTRIES), run, proves=False, holds_tables=False)
    try:
        plans, _ = pricer.price(prices, Branch.root(alone), with_costs=False)
    except OutOfTime:
        return shortage
    priced = np.where(np.isfinite(plans.cost), plant.shortage(items, plans.made).sum(axis=1), np.inf)
    return np.minimum(shortage, priced)


def rule_causes(instance: Instance, plant: Plant, run: Run) -> list[str]:
    """Sentences on the items that their own rules hold back, for a plant that no capacity would help."""
    limits = plant.limits.changing(plant.limits[CAPACITY], size=np.inf)
    plant = plant.within(limits)
    made, shortage = most_made(plant), least_shortage(plant, run.share(0.2))
    allowed = limits.size + limits.tolerance
    is_cause = (shortage > allowed[limits[FLOORS]]) | shortfall(plant.least_made, made, TOLERANCE).any(axis=1)
    if shortage.sum() > allowed[limits[SERVICE]].sum():
        is_cause |= shortage > _NOTICEABLE * shortage.max()
    items = np.flatnonzero(is_cause)[np.argsort(-shortage[is_cause], kind="stable")]
    sentences = [_cause(instance, plant, k, made[k]) for k in items[:_MOST_NAMED]]
    if (others := len(items) - _MOST_NAMED) > 0:
        sentences.append(f"{others:,} more item{'s are' if others > 1 else ' is'} held back like this.")
    return sentences


def _cause(instance: Instance, plant: Plant, k: int, made: Floats) -> str:
    name, periods = quoted(instance.item_names[k]), instance.periods
    is_open = plant.may_set_up[k].any(axis=0)
    first_open = int(is_open.argmax()) if is_open.any() else len(periods)
    t, is_sure = _first_short(plant, k, made)
    if t >= first_open:
        rule = "max_lot" if np.isfinite(plant.most_lot[k]).any() else "firm_lots"
        falls = "falls" if is_sure else "may fall"
        return f"Item {name} {falls} behind in period {periods[t]}, as its {rule} allows no more."
    rules = {
        "lead_time": instance.lead_time[k] > 0,
        "frozen_periods": instance.frozen_periods > 0,
        "firm_lots": first_open > instance.lead_time[k] + instance.frozen_periods,
    }
    keys = ", ".join(key for key, holds in rules.items() if holds)
    when = f"before period {periods[first_open]}" if is_open.any() else "within the horizon"
    lasts = f"lasts until period {periods[t - 1]}" if t else f"does not last through period {periods[0]}"
    if not is_sure:
        lasts = f"may run out in period {periods[t]}"
    has_firm_lots = shop_of(instance).firm_plan.production[k].any()
    cannot = "can get no further lot" if has_firm_lots else "cannot be made"
    return f"Item {name} {cannot} {when} ({keys}), and its stock {lasts}."


def _first_short(plant: Plant, k: int, made: Floats) -> tuple[int, bool]:
    """The period, and whether it is short of mean demand or a rule there, and not only of a peak."""
    demand, known = plant.demand[k, 1:], plant.known[k]
    is_short = shortfall(np.maximum(plant.least_made[k], shortfall(demand.mean, known)), made, TOLERANCE) > 0
    is_sure = bool(is_short.any())
    for chance in _PEAKS:
        if not is_short.any():
            is_short = shortfall(shortfall(demand.quantile(chance), known), made, TOLERANCE) > 0
    return int(is_short.argmax()), is_sure
