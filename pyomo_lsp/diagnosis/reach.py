"""What items cannot reach however much capacity there is: lead times, frozen periods and limits on lots."""

from dataclasses import replace

import numpy as np

from ..methods.decomposition.column_generation.lagrangian_bound import least_short_plans
from ..methods.decomposition.pricing.columns import Columns
from ..methods.plant.linking_rows import CAPACITY, FLOORS, MATERIAL
from ..methods.plant.plant import Plant
from ..methods.plant.terms import Quantity
from ..methods.plant.translation import plant_of
from ..methods.run import Run
from ..problem.arrays import Floats, least_to_the_end
from ..problem.bill import Bill
from ..problem.errors import quoted
from ..problem.instance import Instance, shop_of
from ..problem.shop import Shop
from ..problem.tolerance import TOLERANCE, shortfall
from ..solvers.clock import OutOfTime
from .figures import MOST_CAUSES, more_held_back
from .softening import limits_on_stock, without

_TIME_FOR_PRICING = 0.2  # of what is left
_NOTICEABLE = 1e-3  # of the largest shortage
_ROUNDING = 1e-9  # of a level
_PEAKS = (0.99, 0.9999, 1 - 1e-8, 1 - 1e-14)  # chances of meeting demand


def most_cumulative_alone(plant: Plant) -> Floats:
    """By each period, if an item has machines and components to itself, and makes the largest lots it may."""
    routes = plant.modes.routes
    # A route makes no more in several modes than in the best of them.
    by_mode = np.where(plant.is_open, plant.largest_lot, 0).reshape(plant.items, -1, routes, plant.periods)
    by_route = by_mode.max(axis=1).cumsum(axis=2)
    most = np.minimum(by_route.sum(axis=1), np.minimum(plant.most_useful[:, None], plant.most_cumulative))
    bill = plant.bill
    if not len(bill):
        return most
    stock = plant.rows.room[plant.rows[MATERIAL]]
    for level, tier in bill.tiers_from_below:
        lines = bill.of_parents_on(level)
        there = least_to_the_end(stock[lines.component] + most[lines.component]).clip(0)
        start = (np.arange(plant.periods) - plant.lead_time[lines.parent, None]).clip(0)
        allowed = np.take_along_axis(there, start, axis=1) / lines.quantity[:, None]
        np.minimum.at(by_route, (lines.parent, lines.route % routes), allowed)
        most[tier] = np.minimum(most[tier], by_route[tier].sum(axis=1))
    return most


def is_out_of_reach(plant: Plant, run: Run) -> bool:
    """Whether it is proven, with no search, that there is no plan even if each item has all to itself."""
    most = most_cumulative_alone(plant)
    slack = TOLERANCE * plant.quantity_unit[:, None]
    if shortfall(plant.implied_least_cumulative, most + slack, TOLERANCE).any():
        return True
    if not _is_too_short(plant, plant.shortage(np.arange(plant.items), most + slack).sum(axis=1)):
        return False
    if plant.measure.is_convex:
        return True
    try:  # less supply may mean less shortage
        return _is_too_short(plant, _least_short_plans(plant, most + slack, run, proves=True).total_shortage)
    except OutOfTime:
        return False


def _is_too_short(plant: Plant, shortage: Floats) -> bool:
    rows = plant.rows
    use = rows.use({Quantity.TOTAL_SHORTAGE: shortage})
    return bool(np.any(rows.is_on_shortage & (use > rows.room + TOLERANCE * rows.magnitude)))


def with_ample_capacity(plant: Plant) -> Plant:
    return plant.within(plant.rows.changing(plant.rows[CAPACITY], limit=np.inf))


def least_shortage(plant: Plant, run: Run) -> Floats:
    """Of each item with the machines to itself, keeping its rules on supply as far as it can.

    More supply does not always mean less shortage, so beside the largest lots the pricing has its try.
    """
    items = np.arange(plant.items)
    most = most_cumulative_alone(plant)
    shortage = plant.shortage(items, most).sum(axis=1)
    try:
        plans = _least_short_plans(plant, most, run, proves=False)
    except OutOfTime:
        return shortage
    priced = np.where(np.isfinite(plans.cost), plant.shortage(items, plans.cumulative).sum(axis=1), np.inf)
    return np.minimum(shortage, priced)


def _least_short_plans(plant: Plant, most: Floats, run: Run, *, proves: bool) -> Columns:
    """Of each item alone, whose components limit its cumulative production to `most`."""
    is_parent = np.any(plant.bill.takes_components, axis=1)
    alone = replace(
        plant,
        rows=plant.rows.changing(plant.rows.is_on_shortage, limit=np.inf),
        bill=Bill.empty(plant.items, plant.routes),
        least_cumulative=np.minimum(plant.least_cumulative, most),
        most_cumulative=np.where(is_parent[:, None], most, plant.most_cumulative),
    )
    return least_short_plans(
        alone, run.share(_TIME_FOR_PRICING), run.parameters.points_a_period, proves=proves
    )


def rule_causes(instance: Instance, run: Run) -> list[str]:
    """Sentences on the items that their own rules hold back, for a plant that no capacity would help."""
    shop = shop_of(instance)
    plant = with_ample_capacity(plant_of(without(instance, limits_on_stock(instance))))
    rows = plant.rows
    most = most_cumulative_alone(plant)
    shortage = least_shortage(plant, run)
    allowed = rows.limit + rows.tolerance
    is_cause = (shortage > allowed[rows[FLOORS]]) | shortfall(plant.least_cumulative, most, TOLERANCE).any(
        axis=1
    )
    for target in shop.joint_targets:
        if target.level < 1 and target.reached(shortage) < target.level - _ROUNDING:
            counted = target.counts_for * shortage[target.items]
            is_cause[target.items] |= counted > _NOTICEABLE * counted.max()
    items = np.flatnonzero(is_cause)[np.argsort(-shortage[is_cause], kind="stable")]
    return [*(_cause(shop, plant, k, most[k]) for k in items[:MOST_CAUSES]), *more_held_back(len(items))]


def _cause(shop: Shop, plant: Plant, k: int, most: Floats) -> str:
    instance = shop.instance
    name = quoted(instance.item_names[k])
    periods = instance.periods
    is_open = (plant.may_set_up[k] & (plant.most_lot[k] > 0)).any(axis=0)
    first_open = int(is_open.argmax()) if is_open.any() else len(periods)
    t, is_sure = _first_short(plant, k, most)
    if t >= first_open:
        rule = "max_lot" if np.isfinite(shop.max_lot[k]).any() else "firm_lots"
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
