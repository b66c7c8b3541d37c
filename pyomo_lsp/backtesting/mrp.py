"""Textbook MRP: net the forecast against stock, keep a safety stock, and order an economic
number of periods.
"""

import numpy as np

from ..problem.arrays import Array, divided
from ..problem.demand.demand import Demand
from ..problem.instance import Instance, shop_of
from ..problem.tolerance import shortfall, to_packs

_FACTORS = np.append(-1e6, np.linspace(-5, 5, 1001))


def mrp_lots(instance: Instance) -> Array:
    """Items × routes × periods.

    It keeps every lot rule, uses each item's first route, and ignores capacity.
    """
    shop, items, lead = shop_of(instance), np.arange(len(instance.item_names)), instance.lead_time
    last = shop.periods - 1
    cycle = _economic_cycle(instance)
    wanted = np.maximum(shop.demand.mean[:, 1:] + _safety_stock(instance, cycle)[:, None], shop.least_supply)
    supply, lots = shop.known_supply.copy(), np.nan_to_num(shop.firm_lots)
    least, most = (ends[:, 0] for ends in shop.lot_range)
    for t in range(shop.periods):
        due, until = np.minimum(t + lead, last), np.minimum(t + lead + cycle - 1, last)
        is_short = (
            (shortfall(wanted[items, due], supply[items, due], 1e-9) > 0)
            & shop.is_free[:, 0, t]
            & (t + lead <= last)
        )
        covered = (np.arange(shop.periods) >= due[:, None]) & (np.arange(shop.periods) <= until[:, None])
        need = np.where(covered, wanted - supply, 0).max(axis=1)
        lot = np.where(is_short, to_packs(need, instance.lot_multiple, np.ceil).clip(least, most), 0)
        lots[:, 0, t] += lot
        supply += lot[:, None] * (np.arange(shop.periods) >= due[:, None])
    return lots


def _economic_cycle(instance: Instance) -> Array:
    """The periods that an economic order quantity lasts."""
    carrying = instance.holding_cost.mean(axis=1) * instance.demand_mean.mean(axis=1)
    cycle = np.sqrt(divided(2 * shop_of(instance).setup_cost[:, 0].mean(axis=1), carrying, np.inf))
    return np.rint(cycle.clip(1, len(instance.periods))).astype(int)


def _safety_stock(instance: Instance, cycle: Array) -> Array:
    """The usual formula for a fill rate: σ G(k) = (1 − β) Q, with σ over the time until a
    lot can next arrive.

    It is negative where a lot is so large that its cycle can end short and still keep the promise.
    """
    shop = shop_of(instance)
    reach = np.minimum(shop.first_reached + 1, shop.periods)
    std = shop.demand.std[np.arange(shop.items), reach]
    lot = np.maximum(instance.demand_mean.mean(axis=1) * cycle, shop.lot_range[0][:, 0])
    level = np.maximum(instance.service.target or 0, instance.min_service)
    loss = Demand(np.zeros(1), np.ones(1)).backlog(_FACTORS)
    return std * np.interp(divided((1 - level) * lot, std, 0.0), loss[::-1], _FACTORS[::-1])
