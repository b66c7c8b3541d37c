"""What items cannot reach however much capacity there is: lead times, frozen periods and limits on lots."""

from dataclasses import replace

import numpy as np

from ..methods.decomposition.column_generation.lagrangian_bound import least_short_plans
from ..methods.plant.linking_rows import CAPACITY, FLOORS, SERVICE
from ..methods.plant.plant import Plant, cumulative_production
from ..methods.run import Run
from ..problem.arrays import Floats
from ..problem.errors import quoted
from ..problem.shop import Shop
from ..problem.tolerance import TOLERANCE, shortfall
from ..solvers.clock import OutOfTime

_MOST_NAMED = 3
_TIME_FOR_PRICING = 0.2  # of what is left
_NOTICEABLE = 1e-3  # of the largest shortage
_PEAKS = (0.99, 0.9999, 1 - 1e-8, 1 - 1e-14)  # chances of meeting demand


def most_cumulative_alone(plant: Plant) -> Floats:
    """By each period, if an item has the machines to itself and makes the largest lot wherever it may."""
    lots = np.where(plant.is_open, plant.largest_lot, 0)
    return np.minimum(cumulative_production(lots), plant.most_useful[:, None])


def least_shortage(plant: Plant, run: Run) -> Floats:
    """Of each item with the machines to itself, keeping its rules on supply as far as it can.

    More supply does not always mean less shortage, so beside the largest lots the pricing has its try.
    """
    items = np.arange(plant.items)
    most = most_cumulative_alone(plant)
    shortage = plant.shortage(items, most).sum(axis=1)
    alone = replace(
        plant,
        rows=plant.rows.changing(plant.rows.is_on_shortage, limit=np.inf),
        least_cumulative=np.minimum(plant.least_cumulative, most),
    )
    try:
        plans = least_short_plans(
            alone, run.share(_TIME_FOR_PRICING), run.parameters.points_a_period, proves=False
        )
    except OutOfTime:
        return shortage
    priced = np.where(np.isfinite(plans.cost), plant.shortage(items, plans.cumulative).sum(axis=1), np.inf)
    return np.minimum(shortage, priced)


def rule_causes(shop: Shop, plant: Plant, run: Run) -> list[str]:
    """Sentences on the items that their own rules hold back, for a plant that no capacity would help."""
    rows = plant.rows.changing(plant.rows[CAPACITY], limit=np.inf)
    plant = plant.within(rows)
    most = most_cumulative_alone(plant)
    shortage = least_shortage(plant, run)
    allowed = rows.limit + rows.tolerance
    is_cause = (shortage > allowed[rows[FLOORS]]) | shortfall(plant.least_cumulative, most, TOLERANCE).any(
        axis=1
    )
    if shortage.sum() > allowed[rows[SERVICE]].sum():
        is_cause |= shortage > _NOTICEABLE * shortage.max()
    items = np.flatnonzero(is_cause)[np.argsort(-shortage[is_cause], kind="stable")]
    sentences = [_cause(shop, plant, k, most[k]) for k in items[:_MOST_NAMED]]
    if (others := len(items) - _MOST_NAMED) > 0:
        sentences.append(f"{others:,} more item{'s are' if others > 1 else ' is'} held back like this.")
    return sentences


def _cause(shop: Shop, plant: Plant, k: int, most: Floats) -> str:
    instance = shop.instance
    name = quoted(instance.item_names[k])
    periods = instance.periods
    is_open = plant.may_set_up[k].any(axis=0)
    first_open = int(is_open.argmax()) if is_open.any() else len(periods)
    t, is_sure = _first_short(plant, k, most)
    if t >= first_open:
        rule = "max_lot" if np.isfinite(plant.most_lot[k]).any() else "firm_lots"
        falls = "falls" if is_sure else "may fall"
        return f"Item {name} {falls} behind in period {periods[t]}, as its {rule} allows no more."
    rules = {
        "lead_time": instance.lead_time[k] > 0,
        "frozen_periods": instance.frozen_periods > 0,
        "firm_lots": first_open > shop.first_reached[k],
    }
    keys = ", ".join(key for key, holds in rules.items() if holds)
    when = f"before period {periods[first_open]}" if is_open.any() else "within the horizon"
    lasts = f"lasts until period {periods[t - 1]}" if t else f"does not last through period {periods[0]}"
    if not is_sure:
        lasts = f"may run out in period {periods[t]}"
    has_firm_lots = shop.firm_plan.production[k].any()
    cannot = "can get no further lot" if has_firm_lots else "cannot be made"
    return f"Item {name} {cannot} {when} ({keys}), and its stock {lasts}."


def _first_short(plant: Plant, k: int, most: Floats) -> tuple[int, bool]:
    """The period, and whether it is short of mean demand or a rule there, and not only of a peak."""
    demand = plant.demand[k, 1:]
    known = plant.known_supply[k]
    is_short = (
        shortfall(np.maximum(plant.least_cumulative[k], shortfall(demand.mean, known)), most, TOLERANCE) > 0
    )
    is_sure = bool(is_short.any())
    for chance in _PEAKS:
        if not is_short.any():
            is_short = shortfall(shortfall(demand.quantile(chance), known), most, TOLERANCE) > 0
    return int(is_short.argmax()), is_sure
