"""How far ahead a replay must look."""

import numpy as np

from ..problem.arrays import Indices
from ..problem.bill import Bill
from ..problem.errors import InputError, quoted
from ..problem.shop import Shop


def cumulative_lead_time(bill: Bill, lead_time: Indices) -> Indices:
    """By item: the periods from ordering what is slowest below it until its own lot arrives."""
    below = np.zeros(bill.items, int)
    for level, _ in bill.tiers_from_below:
        lines = bill.of_parents_on(level)
        np.maximum.at(below, lines.parent, (lead_time + below)[lines.component])
    return lead_time + below


def check_horizon(shop: Shop, horizon: int) -> None:
    """With a shorter one, no plan would see a reason to order the slowest item, and stock would run out."""
    own = shop.arrivals.lead_time
    cumulative = cumulative_lead_time(shop.bill, own)
    slowest = cumulative.argmax()
    needed = cumulative[slowest] + shop.instance.frozen_periods + 1
    if needed <= horizon:
        return
    cause = "its lead time"
    if cumulative[slowest] > own[slowest]:
        cause = f"its cumulative lead time of {cumulative[slowest]}, which counts its components',"
    raise InputError(
        f"no lot of item {quoted(shop.instance.item_names[slowest])} can arrive within --horizon {horizon}, "
        f"for {cause} and the frozen periods; use a horizon of {needed} at the very least"
    )
