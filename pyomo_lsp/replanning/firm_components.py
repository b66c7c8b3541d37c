"""Firm lots take their components whether or not those can still come."""

import numpy as np

from ..problem.errors import quoted
from ..problem.formatting import amount
from ..problem.shop import Shop
from ..problem.tolerance import TOLERANCE, shortfall


def lack_of_components(shop: Shop) -> str | None:
    """Word the first case in which firm lots take more than there is before any free lot can arrive.

    None does not prove that all can be had: a free lot may in turn lack capacity or components.
    """
    may_arrive = shop.arrivals.by_arrival(np.any(shop.is_free, axis=1), False)
    is_out_of_reach = ~np.logical_or.accumulate(may_arrive, axis=1)
    there = shop.known_supply - shop.lowest_supply[:, None]
    missing = np.where(is_out_of_reach, shortfall(shop.firm_taken, there, TOLERANCE), 0.0)
    if not missing.any():
        return None
    period, component = np.argwhere(missing.T)[0]
    bill = shop.bill
    lots = shop.firm_plan.route_production[bill.parent, bill.route, period]
    line = np.where(bill.component == component, bill.quantity * lots, 0).argmax()
    return (
        f"the lot of item {shop.lot_name(bill.parent[line], bill.route[line])} in period "
        f"{shop.instance.periods[period]} is firm, but its component "
        f"{quoted(shop.instance.item_names[component])} is {amount(missing[component, period])} short by "
        "then, and no new lot of that can arrive in time"
    )
