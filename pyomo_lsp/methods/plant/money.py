"""The parts of `Plant.money_unit`, which needs to be right only to an order of magnitude.

Costs that are meant to forbid something do not count.
"""

import numpy as np

from ...problem.arrays import Floats, Mask
from .linking_rows import LinkingRows

_FORBIDDING_COST = 1e3  # times an item's least: so high a cost is meant to forbid something
_FORBIDDING_ITEM = 100  # times the median item's cost
_SAFETY_STOCK = 0.1  # periods of demand
_TYPICAL_EXCESS = 0.01  # units of a row


def money_of_items(
    setup_cost: Floats, may_set_up: Mask, holding_cost: Floats, quantity_unit: Floats
) -> float:
    """What setups and stock cost in a period, for an item that is made in economic order quantities."""
    items, _, periods = setup_cost.shape
    setup = _typical(np.abs(setup_cost).reshape(items, -1), may_set_up.reshape(items, -1))
    carrying = _typical(holding_cost) * quantity_unit
    economic_order = np.minimum(setup, np.sqrt(2 * setup * carrying))
    item_cost = economic_order + _SAFETY_STOCK * carrying + setup / periods
    return float(min(item_cost.mean(), _FORBIDDING_ITEM * np.median(item_cost) or np.inf))


def money_of_excess(rows: LinkingRows) -> float:
    """What it costs to pass a soft row by a little."""
    is_soft = np.isfinite(rows.excess_price) & np.isfinite(rows.limit)
    if not is_soft.any():
        return 0.0
    return float(_TYPICAL_EXCESS * (rows.excess_price * rows.unit)[is_soft].mean())


def money_of_units(per_unit: Floats, quantity_unit: Floats, rows: LinkingRows) -> float:
    """What a period's demand costs at those prices, items × periods, with a unit of the dearest overtime."""
    return float((_typical(per_unit) * quantity_unit).mean() + (rows.overtime_price * rows.unit).max())


def _typical(costs: Floats, counts: Mask | bool = True) -> Floats:
    """For each line: the mean of those that count and do not forbid."""
    least = np.where(counts & (costs > 0), costs, np.inf).min(axis=1, keepdims=True)
    is_typical = counts & (costs <= _FORBIDDING_COST * least)
    return np.where(is_typical, costs, 0).sum(axis=1) / np.maximum(np.count_nonzero(is_typical, axis=1), 1)
