"""Each item's record, laid out as in MRP."""

import numpy as np

from ..problem.arrays import Floats
from ..problem.shop import Shop
from ..problem.tolerance import shortfall
from .evaluated_plan import EvaluatedPlan

FORECAST = "forecast"
TAKEN = "taken by parents"
RECEIPTS = "receipts"
FIRM_LOTS = "of which firm"
PROJECTED_STOCK = "projected stock"
KEPT = "kept for parents"
EXPECTED_BACKLOG = "expected backlog"


def records(evaluated: EvaluatedPlan) -> dict[str, Floats]:
    """The rows of a record, each of items × periods. Those that say nothing for this shop are left out."""
    shop = evaluated.shop
    lots = evaluated.plan.production
    rows = {FORECAST: shop.instance.demand_mean}
    if shop.bill.is_component.any():
        rows[TAKEN] = evaluated.taken()
    rows[RECEIPTS] = shop.instance.receipts
    rows["planned lots"] = lots
    if shop.firm_plan.production.any():
        rows[FIRM_LOTS] = np.minimum(shop.firm_plan.production, lots)
    if (shop.arrivals.yields < 1).any():
        rows["due after yield"] = shop.arrivals.of(lots)
    elif shop.arrivals.due(np.arange(shop.items), 0).any():
        rows["lots due"] = shop.arrivals.of(lots)
    rows[PROJECTED_STOCK] = _projected_stock(evaluated)
    if (shop.bill.is_component & shop.is_sold).any():
        rows[KEPT] = evaluated.kept_for_parents()
    rows[EXPECTED_BACKLOG] = evaluated.figures.expected_backlog
    return rows


def record_of(item: int, shop: Shop, rows: dict[str, Floats]) -> dict[str, Floats]:
    """One item's part of the `records`. A product has no parents, and most components have no demand."""
    left_out: tuple[str, ...] = ()
    if not shop.bill.is_component[item]:
        left_out = (TAKEN, KEPT)
    elif shop.is_only_used[item]:
        left_out = (FORECAST, KEPT, EXPECTED_BACKLOG)
    return {name: table[item] for name, table in rows.items() if name not in left_out}


def _projected_stock(evaluated: EvaluatedPlan) -> Floats:
    """All that has come in less all that has gone out, but exactly 0 where only rounding sets them apart."""
    taken = evaluated.taken().cumsum(axis=1)
    come_in = evaluated.net_supply() + taken
    gone_out = evaluated.shop.demand.mean[:, 1:] + taken
    return shortfall(come_in, gone_out) - shortfall(gone_out, come_in)
