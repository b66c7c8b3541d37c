"""The families of linking rows that an instance has. A new family is a function here, and in the list."""

import numpy as np

from ...problem.shop import Shop
from ...solvers.sparse import Entries
from .linking_rows import CAPACITY, FLOORS, ROW_TOLERANCE, SERVICE, Family, LinkingRows
from .terms import Quantity

_SERVICE_TOLERANCE = 0.1 * ROW_TOLERANCE  # it is a share of all demand, of which little may be short


def linking_rows(shop: Shop) -> LinkingRows:
    rows = LinkingRows(shop.setup_cost.shape)
    for family in (capacity, service, floors):
        rows = rows.adding(family(shop))
    return rows


def capacity(shop: Shop) -> Family:
    """A lot loads its resources in the period when it starts. Firm lots have had their part."""
    terms = {}
    loaded = shop.arrivals.by_arrival(shop.cell_loaded)
    for quantity, time_by_start in ((Quantity.SETUP, shop.setup_time), (Quantity.LOT, shop.unit_time)):
        time = shop.arrivals.by_arrival(time_by_start)
        item, route, _, period = at = np.nonzero(time)
        variable = np.ravel_multi_index((item, route, period), shop.setup_cost.shape)
        terms[quantity] = Entries(loaded[at], variable, time[at])
    return Family(
        CAPACITY,
        limit=np.maximum(shop.capacity - shop.firm_load, -shop.overtime),
        terms=terms,
        magnitude=np.nan_to_num(shop.capacity, posinf=0) + np.nan_to_num(shop.overtime, posinf=0),
        overtime=shop.overtime,
        overtime_price=shop.overtime_cost,
    )


def service(shop: Shop) -> Family:
    """A target of 1 is kept as a least supply, which needs no price."""
    target = shop.aggregate_target
    weight = shop.weight.sum()
    return Family(
        SERVICE,
        limit=np.array([(1 - target) * weight if target and target < 1 else np.inf]),
        terms={
            Quantity.TOTAL_SHORTAGE: Entries.filled(np.zeros(shop.items, int), np.arange(shop.items), 1.0)
        },
        magnitude=weight,
        tolerance_share=_SERVICE_TOLERANCE,
    )


def floors(shop: Shop) -> Family:
    """Each item has its row, which is switched off if it has no floor, or one of 1."""
    items = np.arange(shop.items)
    has_floor = np.isfinite(shop.floor) & ~shop.never_short
    return Family(
        FLOORS,
        limit=np.where(has_floor, (1 - np.maximum(shop.floor, 0)) * shop.weight, np.inf),
        terms={Quantity.TOTAL_SHORTAGE: Entries.filled(items, items, 1.0)},
        magnitude=shop.weight,
        tolerance_share=_SERVICE_TOLERANCE,
    )
