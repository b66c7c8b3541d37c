"""Textbook MRP, the yardstick of a replay.

It nets the forecast against stock, keeps a safety stock, and orders for an economic number of periods.
"""

import numpy as np

from ..problem.arrays import Floats, Indices, divided
from ..problem.demand.demand import Demand
from ..problem.shop import Shop
from ..problem.tolerance import shortfall, to_packs

_ROUTE = 0  # MRP knows one way to make an item
_NEGLIGIBLE_NEED = 1e-9  # a share of supply that only rounding leaves, and that is not worth a lot

# The safety factors at which the normal loss is tabulated. Below them it is a straight line, which one far
# point gives.
_SAFETY_FACTORS = np.append(-1e6, np.linspace(-5, 5, 1001))


def mrp_lots(shop: Shop) -> Floats:
    """The lots, as items × routes × periods.

    They keep every lot rule, use each item's first route, and ignore capacity.
    """
    items = np.arange(shop.items)
    periods = np.arange(shop.periods)
    cycle = _economic_cycle(shop)
    wanted = np.maximum(shop.demand.mean[:, 1:] + _safety_stock(shop, cycle)[:, None], shop.least_supply)
    may_start = shop.is_free[:, _ROUTE] & shop.arrivals.is_in_time(shop.periods)
    least, most = (ends[:, _ROUTE] for ends in shop.lot_range)
    supply = shop.known_supply
    lots = np.nan_to_num(shop.firm_lots)
    for start in periods:
        due = shop.arrivals.due(items, start)[:, None]
        is_due = periods == due
        is_short = (is_due & (shortfall(wanted, supply, _NEGLIGIBLE_NEED) > 0)).any(axis=1)
        is_covered = (periods >= due) & (periods < due + cycle[:, None])
        need = np.where(is_covered, wanted - supply, 0).max(axis=1, keepdims=True)
        to_start = shop.arrivals.lots_for(np.where(is_due, need, 0))[:, start]
        lot = to_packs(to_start, shop.instance.lot_multiple, np.ceil).clip(least, most)

        started = np.zeros(supply.shape)
        started[:, start] = np.where(is_short & may_start[:, start], lot, 0)
        lots[:, _ROUTE] += started
        supply = supply + shop.arrivals.of(started).cumsum(axis=1)
    return lots


def _economic_cycle(shop: Shop) -> Indices:
    """By item: the periods that an economic order quantity lasts."""
    instance = shop.instance
    carrying = instance.holding_cost.mean(axis=1) * instance.demand_mean.mean(axis=1)
    cycle = np.sqrt(divided(2 * shop.setup_cost[:, _ROUTE].mean(axis=1), carrying, np.inf))
    return np.rint(cycle.clip(1, shop.periods)).astype(int)


def _safety_stock(shop: Shop, cycle: Indices) -> Floats:
    """By item: kσ from the usual formula for a fill rate, σ G(k) = (1 − β) Q.

    σ is over the time until a lot can next arrive. The stock is negative where a lot is so large that its
    cycle can end short and still keep the promise.
    """
    instance = shop.instance
    periods_exposed = np.minimum(shop.first_reached + 1, shop.periods)
    std = shop.demand.std[np.arange(shop.items), periods_exposed]
    least_lot, _ = shop.lot_range
    lot = np.maximum(instance.demand_mean.mean(axis=1) * cycle, least_lot[:, _ROUTE])
    level = np.maximum(instance.service.target or 0, instance.min_service)
    allowed_loss = divided((1 - level) * lot, std, 0.0)
    standard_normal = Demand(np.zeros(1), np.ones(1))
    factors = _SAFETY_FACTORS[::-1]  # so that the loss rises, as interpolation needs
    return std * np.interp(allowed_loss, standard_normal.backlog(factors), factors)
