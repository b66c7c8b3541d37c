"""Each item's record, laid out as in MRP."""

import numpy as np

from ..problem.arrays import Floats
from ..problem.tolerance import shortfall
from .evaluated_plan import EvaluatedPlan

RECEIPTS = "receipts"
FIRM_LOTS = "of which firm"
PROJECTED_STOCK = "projected stock"
EXPECTED_BACKLOG = "expected backlog"


def records(evaluated: EvaluatedPlan) -> dict[str, Floats]:
    """The rows of a record, each of items × periods. Those that say nothing for this shop are left out."""
    shop = evaluated.shop
    lots = evaluated.plan.production
    rows = {"forecast": shop.instance.demand_mean, RECEIPTS: shop.instance.receipts, "planned lots": lots}
    if shop.firm_plan.production.any():
        rows[FIRM_LOTS] = np.minimum(shop.firm_plan.production, lots)
    if shop.arrivals.due(np.arange(shop.items), 0).any():
        rows["lots due"] = shop.arrivals.of(lots)
    supply = evaluated.supply()
    demand = shop.demand.mean[:, 1:]
    # Supply less demand, but exactly 0 where only rounding sets them apart.
    rows[PROJECTED_STOCK] = shortfall(supply, demand) - shortfall(demand, supply)
    rows[EXPECTED_BACKLOG] = evaluated.figures.expected_backlog
    return rows
